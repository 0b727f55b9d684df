//! Which forge, where, and which repository: from the settings, then the CI system and the git remote.

use super::profile::Profile;
use super::url::Url;
use super::{ForgeKind, ForgeSettings, is_trusted_host};
use crate::changelog::{Remote, RemoteKind};
use crate::ci::CiForge;
use crate::report::{Error, Result};

const KINDS: [ForgeKind; 3] = [ForgeKind::Github, ForgeKind::Gitlab, ForgeKind::Gitea];

pub struct Site {
    pub kind: ForgeKind,
    pub api: Url,
    pub repository: String,
    /// The kind of forge whose CI this is running in, and whether that is this very forge.
    pub ci_kind: Option<ForgeKind>,
    pub runs_this_job: bool,
    /// Whether the remote or the CI system names the API's server, and not the config alone.
    pub is_known: bool,
}

/// Finds the forge. It holds what the clone and the environment say, which no branch can change.
pub struct Locator {
    remote: Option<Remote>,
    remote_url: String,
    job: Option<Job>,
}

struct Job {
    kind: ForgeKind,
    api: Url,
    repository: String,
}

impl Locator {
    pub fn new(remote_url: Option<&str>, ci: Option<CiForge>) -> Self {
        let job = ci.and_then(|CiForge { kind, api_url, repository }| {
            Some(Job { kind: forge_kind(kind)?, api: Url::parse(api_url.trim_end_matches('/'))?, repository })
        });
        Self {
            remote: remote_url.and_then(|url| Remote::parse(url, None)),
            remote_url: remote_url.unwrap_or_default().to_owned(),
            job,
        }
    }

    pub fn kind(&self, settings: &ForgeSettings) -> Option<ForgeKind> {
        (settings.kind)
            .or_else(|| kind_of_api(&settings.api_url.as_ref()?.0))
            .or_else(|| Some(self.job_at_remote()?.kind))
            .or_else(|| forge_kind(self.remote.as_ref()?.kind?))
    }

    pub fn site(&self, settings: &ForgeSettings) -> Result<Site> {
        let kind = self.kind(settings).ok_or_else(|| self.unknown_kind())?;
        let job = self.job_at_remote().filter(|job| job.kind == kind);
        let api = match (&settings.api_url, job, &self.remote) {
            (Some(configured), ..) => configured.0.clone(),
            (None, Some(job), _) => private(job.api.clone())?,
            (None, None, Some(remote)) => private(api_of(remote, kind)?)?,
            (None, None, None) => return Err(missing("the forge's address", "api-url")),
        };
        let repository = match (&settings.repository, &self.remote, job) {
            (Some(configured), ..) => configured.as_str().to_owned(),
            (None, Some(remote), _) => repository_of(remote, kind, &api),
            (None, None, Some(job)) => job.repository.clone(),
            (None, None, None) => return Err(missing("the repository's name on the forge", "repository")),
        };
        if kind != ForgeKind::Gitlab && repository.split('/').count() != 2 {
            return Err(Error::new(format!("`{repository}` cannot be a repository on {kind}"))
                .hint("set `repository = \"owner/name\"` under [forge]"));
        }
        let is_ci_server = self.job.as_ref().is_some_and(|job| job.api.has_origin_of(&api));
        let ci_kind = self.job.as_ref().map(|job| job.kind);
        // A runner may know its forge under another name than the settings do.
        let runs_this_job = ci_kind == Some(kind) && (is_ci_server || is_trusted_host(api.as_str()));
        let is_known = settings.api_url.is_none() || is_ci_server || self.is_remote_forge(kind, &api);
        Ok(Site { kind, api, repository, ci_kind, runs_this_job, is_known })
    }

    fn is_remote_forge(&self, kind: ForgeKind, api: &Url) -> bool {
        let Some(remote) = &self.remote else {
            return false;
        };
        // An SSH address says nothing about the port of the web server.
        let is_ssh = Url::parse_with_login(&self.remote_url).is_none();
        api_of(remote, kind).is_ok_and(|usual| usual.has_origin_of(api))
            || is_ssh && api.is_https() && is_host_of(&remote.host, api)
    }

    /// The CI job, unless the remote is on another forge than the one that runs it.
    fn job_at_remote(&self) -> Option<&Job> {
        self.job.as_ref().filter(|job| {
            self.remote.as_ref().is_none_or(|remote| {
                let is_other_kind = remote.kind.is_some_and(|kind| kind != job.kind.into());
                is_host_of(&remote.host, &job.api)
                    || !is_other_kind && remote.path.eq_ignore_ascii_case(&job.repository)
            })
        })
    }

    fn unknown_kind(&self) -> Error {
        let hint = "set `kind` under [forge] to \"github\", \"gitlab\" or \"gitea\"";
        match &self.remote {
            Some(Remote { kind: Some(_), host, .. }) => {
                Error::new(format!("relx has no releases or pull requests on {host}, only on GitHub, GitLab and Gitea"))
                    .hint("to use a mirror on one of those, set `kind`, `api-url` and `repository` under [forge]")
            }
            Some(Remote { host, .. }) => Error::new(format!("cannot tell which kind of forge {host} is")).hint(hint),
            None => Error::new("cannot find a forge: no remote has a web or SSH address")
                .hint(format!("add the remote, or {hint}, with `api-url` and `repository`")),
        }
    }
}

impl Site {
    pub fn profile(&self) -> &'static Profile {
        Profile::of(self.kind)
    }

    /// Whether git, talking to `remote_url`, talks to this forge, and no less privately than its API does.
    pub fn serves(&self, remote_url: &str) -> bool {
        Url::parse_with_login(remote_url).is_some_and(|url| {
            is_host_of(url.host(), &self.api) && url.port() == self.api.port() && url.is_https() == self.api.is_https()
        })
    }
}

fn is_host_of(host: &str, api: &Url) -> bool {
    api.host() == host.trim_matches(['[', ']']) || api.host().strip_prefix("api.") == Some(host)
}

fn forge_kind(kind: RemoteKind) -> Option<ForgeKind> {
    KINDS.into_iter().find(|&forge| kind == forge.into())
}

/// Whether GitHub runs `host` itself, with the API on a host of its own.
fn is_github_cloud(host: &str) -> bool {
    host == "github.com" || host.ends_with(".ghe.com")
}

fn kind_of_api(api: &Url) -> Option<ForgeKind> {
    if api.host().strip_prefix("api.").is_some_and(is_github_cloud) {
        return Some(ForgeKind::Github);
    }
    KINDS.into_iter().find(|&kind| api.path().ends_with(Profile::of(kind).api_suffix))
}

fn api_of(remote: &Remote, kind: ForgeKind) -> Result<Url> {
    let host = remote.host.strip_prefix("www.").unwrap_or(&remote.host);
    let url = if kind == ForgeKind::Github && is_github_cloud(host) {
        format!("https://api.{host}")
    } else {
        // Gitea has no subgroups, so what is before `owner/name` is the folder that it is served from.
        let folder = remote.path.rsplitn(3, '/').nth(2).filter(|_| kind == ForgeKind::Gitea);
        format!(
            "{}{}{}",
            remote.origin,
            folder.map(|folder| format!("/{folder}")).unwrap_or_default(),
            Profile::of(kind).api_suffix
        )
    };
    Url::parse(&url).ok_or_else(|| missing("the forge's address", "api-url"))
}

/// The remote's path without the folder that the forge is served from.
fn repository_of(remote: &Remote, kind: ForgeKind, api: &Url) -> String {
    let folder = api.path().strip_suffix(Profile::of(kind).api_suffix).unwrap_or_default().trim_matches('/');
    let below =
        remote.path.strip_prefix(folder).and_then(|path| path.strip_prefix('/')).filter(|path| path.contains('/'));
    below.unwrap_or(&remote.path).to_owned()
}

/// An address that relx worked out itself must not carry the token in the clear.
fn private(api: Url) -> Result<Url> {
    if api.is_https() || api.is_loopback() {
        return Ok(api);
    }
    Err(Error::new(format!("the token would be sent unencrypted to {api}"))
        .hint(format!("use the forge's https address, or allow this with `api-url = \"{api}\"` under [forge]")))
}

fn missing(what: &str, key: &str) -> Error {
    Error::new(format!("cannot tell {what} from the git remote")).hint(format!("set `{key}` under [forge]"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(toml: &str, remote: &str, ci: Option<(RemoteKind, &str, &str)>) -> Result<Site> {
        let ci = ci.map(|(kind, api, name)| CiForge { kind, api_url: api.to_owned(), repository: name.to_owned() });
        Locator::new(Some(remote), ci).site(&toml::from_str(toml).unwrap())
    }

    fn shown(site: Result<Site>) -> String {
        site.map_or_else(|error| error.message, |site| format!("{} {} {}", site.kind, site.api, site.repository))
    }

    #[test]
    fn the_remote_names_the_api_and_the_repository() {
        for (toml, remote, expected) in [
            ("", "git@github.com:o/r.git", "GitHub https://api.github.com o/r"),
            ("", "https://acme.ghe.com/o/r", "GitHub https://api.acme.ghe.com o/r"),
            ("kind = 'github'", "ssh://git@git.example.com:22/o/r", "GitHub https://git.example.com/api/v3 o/r"),
            ("", "https://u:p@gitlab.com/g/s/r.git", "GitLab https://gitlab.com/api/v4 g/s/r"),
            ("", "https://codeberg.org/o/r", "Gitea https://codeberg.org/api/v1 o/r"),
            ("kind = 'gitea'", "https://example.com:3000/git/o/r", "Gitea https://example.com:3000/git/api/v1 o/r"),
            (
                "api-url = 'https://example.com/gl/api/v4/'",
                "https://example.com/gl/g/r",
                "GitLab https://example.com/gl/api/v4 g/r",
            ),
            ("", "https://example.com/o/r", "cannot tell which kind of forge example.com is"),
            ("kind = 'gitea'", "/srv/r.git", "cannot tell the forge's address from the git remote"),
        ] {
            assert_eq!(shown(site(toml, remote, None)), expected);
        }
    }

    #[test]
    fn plain_http_needs_loopback_or_a_setting() {
        let remote = "http://gitea.example.com/o/r";
        assert!(shown(site("", remote, None)).contains("unencrypted"));
        assert!(
            shown(site("", "/srv/r", Some((RemoteKind::Gitlab, "http://example.com/api/v4", "o/r"))))
                .contains("unencrypted")
        );
        assert!(site("api-url = 'http://gitea.example.com/api/v1'", remote, None).is_ok());
        assert!(site("kind = 'gitea'", "http://localhost:3000/o/r", None).is_ok());
    }

    #[test]
    fn ci_variables_apply_only_to_their_own_forge() {
        let ci = Some((RemoteKind::Gitlab, "https://code.example.com/api/v4", "g/r"));
        let own = site("", "git@ssh.example.com:g/r", ci).unwrap();
        assert!(own.runs_this_job && own.api.host() == "code.example.com");
        let mirror = site("", "git@github.com:g/r", ci).unwrap();
        assert!(!mirror.runs_this_job && mirror.api.host() == "api.github.com");
        assert!(!site("", "git@gitlab.com:other/r", ci).unwrap().runs_this_job);
    }

    #[test]
    fn an_api_url_is_known_only_on_the_forge_of_the_remote_or_of_the_ci_job() {
        let ci = Some((RemoteKind::Gitlab, "https://ci.example.com/api/v4", "g/r"));
        for (api, remote, is_known) in [
            ("https://api.github.com", "https://github.com/g/r", true),
            ("https://example.com/gl/api/v4", "https://u:p@example.com/gl/g/r", true),
            ("https://example.com:8443/api/v4", "git@example.com:g/r", true),
            ("https://ci.example.com/api/v4", "/srv/r.git", true),
            ("https://example.com:8443/api/v4", "https://example.com/g/r", false),
            ("http://example.com/api/v4", "git@example.com:g/r", false),
            ("https://example.org/api/v4", "https://example.com/g/r", false),
        ] {
            let site = site(&format!("api-url = '{api}'\nrepository = 'g/r'"), remote, ci).unwrap();
            assert_eq!((site.is_known, site.runs_this_job), (is_known, api.contains("//ci.")), "{api} for {remote}");
        }
    }

    #[test]
    fn git_gets_the_token_only_for_the_forge_itself() {
        let github = site("", "git@github.com:o/r", None).unwrap();
        assert!(github.serves("https://github.com/o/r.git"));
        for url in
            ["http://github.com/o/r", "https://github.com:8443/o/r", "git@github.com:o/r", "https://example.com/o/r"]
        {
            assert!(!github.serves(url), "{url}");
        }
    }
}
