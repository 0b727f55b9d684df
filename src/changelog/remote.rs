//! A remote's URL to the repository's web address, and links in its forge's way.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use url::{Host, Url};

/// All but these is encoded, so that a link can end no Markdown destination.
const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemoteKind {
    Github,
    Gitlab,
    Gitea,
    Bitbucket,
    Azure,
}

/// Where a repository is on the web. It never holds credentials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remote {
    /// `None` if neither the host nor the config tells; there are no links then.
    pub kind: Option<RemoteKind>,
    /// Scheme, host and port, as in `https://example.com:8443`.
    pub origin: String,
    /// In lower case, without the port.
    pub host: String,
    /// Such as `owner/name`, with any subgroups; not percent-encoded.
    pub path: String,
}

impl Remote {
    /// Reads an http(s), ssh, git or scp-style URL; a local path gives `None`. `kind` overrules the host.
    pub fn parse(url: &str, kind: Option<RemoteKind>) -> Option<Self> {
        let (scheme, address) = scheme_and_address(url.trim())?;
        // With git's own scheme, the library keeps a usual port and a host that is not ASCII, as links always had them.
        let url = Url::parse(&format!("git://{address}")).ok()?;
        let (host, port) = (host_of(&url)?, url.port());
        let path = percent_decode_str(url.path()).decode_utf8_lossy();
        let path = path.trim_matches('/');
        let path = path.strip_suffix(".git").unwrap_or(path).trim_end_matches('/');
        if path.is_empty() {
            return None;
        }
        let (origin, host, path) = if matches!(scheme.as_str(), "http" | "https") {
            let port = port.map(|port| format!(":{port}")).unwrap_or_default();
            (format!("{scheme}://{host}{port}"), host, path.to_owned())
        } else {
            // An SSH port says nothing about the web server's.
            let (host, path) = web_address_of_ssh(&host, path);
            (format!("https://{host}"), host, path)
        };
        Some(Self { kind: kind.or_else(|| kind_of(&host, &path)), origin, host, path })
    }

    /// The repository `path` on the forge whose API is at `api_url`.
    pub fn from_api(api_url: &str, path: &str, kind: Option<RemoteKind>) -> Option<Self> {
        let root = api_url.trim_end_matches('/');
        let apis = [("/api/v1", RemoteKind::Gitea), ("/api/v3", RemoteKind::Github), ("/api/v4", RemoteKind::Gitlab)];
        match apis.into_iter().find_map(|(api, usual)| Some((root.strip_suffix(api)?, usual))) {
            Some((root, usual)) => Self::parse(&format!("{root}/{path}"), kind.or(Some(usual))),
            None => Self::parse(&format!("{}/{path}", root.replacen("://api.", "://", 1)), kind),
        }
    }

    /// The repository's page.
    pub fn url(&self) -> String {
        format!("{}/{}", self.origin, encoded(&self.path))
    }

    /// The text before a commit's id in its link.
    pub fn commit_prefix(&self) -> Option<String> {
        Some(match self.kind? {
            RemoteKind::Gitlab => self.url() + "/-/commit/",
            RemoteKind::Bitbucket => self.url() + "/commits/",
            _ => self.url() + "/commit/",
        })
    }

    /// The text before a pull request's number in its link.
    pub fn pull_request_prefix(&self) -> Option<String> {
        let page = match self.kind? {
            RemoteKind::Github => "/pull/",
            RemoteKind::Gitlab => "/-/merge_requests/",
            RemoteKind::Gitea => "/pulls/",
            RemoteKind::Bitbucket => "/pull-requests/",
            RemoteKind::Azure => "/pullrequest/",
        };
        Some(self.url() + page)
    }

    /// The text before an issue's number in its link.
    pub fn issue_prefix(&self) -> Option<String> {
        Some(match self.kind? {
            RemoteKind::Gitlab => self.url() + "/-/issues/",
            RemoteKind::Azure => {
                // Work items belong to the project; `ORG/_git/NAME` is short for a project of that name.
                let (project, name) = self.path.split_once("/_git/").unwrap_or((&self.path, ""));
                let is_short = self.host == "dev.azure.com" && !project.contains('/');
                let project = if is_short { format!("{project}/{name}") } else { project.to_owned() };
                format!("{}/{}/_workitems/edit/", self.origin, encoded(&project))
            }
            _ => self.url() + "/issues/",
        })
    }

    /// The changes between two tags.
    pub fn compare_url(&self, old: &str, new: &str) -> Option<String> {
        let (url, old, new) = (self.url(), encoded(old), encoded(new));
        Some(match self.kind? {
            RemoteKind::Github | RemoteKind::Gitea => format!("{url}/compare/{old}...{new}"),
            RemoteKind::Gitlab => format!("{url}/-/compare/{old}...{new}"),
            RemoteKind::Bitbucket => format!("{url}/branches/compare/{new}%0D{old}"),
            RemoteKind::Azure => format!("{url}/branchCompare?baseVersion=GT{old}&targetVersion=GT{new}"),
        })
    }

    /// The file at `path` as of `tag`.
    pub fn file_url(&self, tag: &str, path: &str) -> Option<String> {
        let (url, tag, path) = (self.url(), encoded(tag), encoded(path));
        Some(match self.kind? {
            RemoteKind::Github => format!("{url}/blob/{tag}/{path}"),
            RemoteKind::Gitlab => format!("{url}/-/blob/{tag}/{path}"),
            RemoteKind::Gitea => format!("{url}/src/tag/{tag}/{path}"),
            RemoteKind::Bitbucket => format!("{url}/src/{tag}/{path}"),
            RemoteKind::Azure => format!("{url}?path=/{path}&version=GT{tag}"),
        })
    }
}

pub(super) fn encoded(text: &str) -> String {
    utf8_percent_encode(text, IN_PATH).to_string()
}

/// The scheme in lower case, and what follows `://`. `git@host:path`, which is no URL, is `ssh://git@host/path`.
fn scheme_and_address(url: &str) -> Option<(String, String)> {
    if let Some((scheme, rest)) = url.split_once("://") {
        let scheme = scheme.to_ascii_lowercase();
        let scheme = scheme.trim_start_matches("git+").trim_end_matches("+git");
        // A token may hold a slash, which no URL allows; a repository's path holds no `@` after a colon.
        let user = rest.rfind('@').filter(|&at| rest[..at].split(['/', '?', '#']).next().is_some_and(has_password));
        let address = &rest[user.map_or(0, |at| at + 1)..];
        return matches!(scheme, "http" | "https" | "ssh" | "git").then(|| (scheme.to_owned(), address.to_owned()));
    }
    let after_address = url.find("]:").map_or(0, |bracket| bracket + 1);
    let colon = after_address + url[after_address..].find(':')?;
    let (authority, path) = (&url[..colon], &url[colon + 1..]);
    let is_local = authority.len() < 2 || authority.contains(['/', '\\']) || path.starts_with(':');
    (!is_local).then(|| ("ssh".to_owned(), format!("{authority}/{path}")))
}

fn has_password(authority: &str) -> bool {
    authority.rsplit_once(':').is_some_and(|(_, after)| after.parse::<u16>().is_err() && !after.ends_with(']'))
}

/// In lower case.
fn host_of(url: &Url) -> Option<String> {
    match url.host()? {
        Host::Domain(name) => {
            Some(percent_decode_str(name).decode_utf8().ok()?.to_lowercase()).filter(|it| is_host_name(it))
        }
        address => Some(address.to_string()),
    }
}

/// Whether `name` can be written into a Markdown link as it is.
fn is_host_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '-' | '_'))
}

/// The host and path on the web of a repository that is reached through SSH.
fn web_address_of_ssh(host: &str, path: &str) -> (String, String) {
    if let ["v3", organization, project, name] = path.split('/').collect::<Vec<_>>()[..] {
        if host.starts_with("ssh.dev.azure.com") {
            return ("dev.azure.com".to_owned(), format!("{organization}/{project}/_git/{name}"));
        }
        if host == "vs-ssh.visualstudio.com" && is_host_name(organization) {
            return (format!("{}.visualstudio.com", organization.to_lowercase()), format!("{project}/_git/{name}"));
        }
    }
    // `github.com-work` is how people name a second key in their SSH config.
    let public = ["github.com", "gitlab.com", "bitbucket.org", "codeberg.org"].into_iter().find(|public| {
        let host = host.trim_start_matches("altssh.").trim_start_matches("ssh.");
        host.strip_prefix(public).is_some_and(|rest| rest.is_empty() || rest.starts_with('-') && !rest.contains('.'))
    });
    (public.unwrap_or(host).to_owned(), path.to_owned())
}

fn kind_of(host: &str, path: &str) -> Option<RemoteKind> {
    if host == "dev.azure.com" || host.ends_with(".visualstudio.com") || path.contains("/_git/") {
        return Some(RemoteKind::Azure);
    }
    match host {
        "bitbucket.org" => Some(RemoteKind::Bitbucket),
        "codeberg.org" => Some(RemoteKind::Gitea),
        _ if host.ends_with(".ghe.com") => Some(RemoteKind::Github),
        // A name without a dot is an SSH alias, which no browser can open.
        _ if !host.contains('.') => None,
        _ => host.split(['.', '-']).find_map(|word| match word {
            "github" => Some(RemoteKind::Github),
            "gitlab" => Some(RemoteKind::Gitlab),
            "gitea" | "forgejo" => Some(RemoteKind::Gitea),
            _ => None,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::RemoteKind::*;
    use super::*;

    #[test]
    fn every_form_of_url_gives_the_web_address_without_credentials() {
        for (url, web, kind) in [
            ("https://user:secret@GitHub.com/o/r.git/", "https://github.com/o/r", Some(Github)),
            ("https://user:se/cr@et@github.com/o/r", "https://github.com/o/r", Some(Github)),
            ("git@github.com:o/r.git", "https://github.com/o/r", Some(Github)),
            ("git@github.com-work:o/r", "https://github.com/o/r", Some(Github)),
            ("ssh://git@ssh.github.com:443/o/r.git", "https://github.com/o/r", Some(Github)),
            ("git+ssh://git@gitlab.example.com:2222/g/s/r.git", "https://gitlab.example.com/g/s/r", Some(Gitlab)),
            ("http://gitea.example.com:3000/o/r?token=x", "http://gitea.example.com:3000/o/r", Some(Gitea)),
            ("git@bitbucket.org:o/r.git", "https://bitbucket.org/o/r", Some(Bitbucket)),
            ("https://o@dev.azure.com/o/My%20P/_git/r", "https://dev.azure.com/o/My%20P/_git/r", Some(Azure)),
            ("git@ssh.dev.azure.com:v3/o/p/r", "https://dev.azure.com/o/p/_git/r", Some(Azure)),
            ("o@vs-ssh.visualstudio.com:v3/o/p/r", "https://o.visualstudio.com/p/_git/r", Some(Azure)),
            ("https://me@Bücher.example:443/o/r", "https://bücher.example:443/o/r", None),
            ("git@example.com:/srv/é", "https://example.com/srv/%C3%A9", None),
            ("git@[::1]:o/r", "https://[::1]/o/r", None),
            ("http://[::1]:8080/o/r (1)", "http://[::1]:8080/o/r%20%281%29", None),
        ] {
            let remote = Remote::parse(url, None).unwrap();
            assert_eq!((remote.url().as_str(), remote.kind), (web, kind), "{url}");
        }
    }

    #[test]
    fn a_local_path_is_no_remote() {
        for url in ["/srv/r.git", "../a:b", r"C:\r", "file:///srv/r", "ext::ssh x", "https://example.com/", ""] {
            assert_eq!(Remote::parse(url, Some(Github)), None, "{url}");
        }
    }

    #[test]
    fn an_api_url_leads_to_the_web_address() {
        let web = |api| Remote::from_api(api, "o/r", None).unwrap().url();
        assert_eq!(web("https://api.github.com/"), "https://github.com/o/r");
        assert_eq!(web("https://example.com/git/api/v4"), "https://example.com/git/o/r");
    }

    #[test]
    fn a_host_after_the_start_of_a_query_or_fragment_is_not_the_remote() {
        for url in ["https://example.com#@github.com/o/r", "https://example.com:443?@github.com/o/r"] {
            assert_eq!(Remote::parse(url, None), None, "{url}");
        }
    }
}
