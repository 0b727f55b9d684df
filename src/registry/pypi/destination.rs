//! Where a project goes, and with which login.

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use percent_encoding::percent_decode_str;
use toml::Value;

use super::index::{Index, test_url_of};
use super::login::{Login, Section, TOKEN_USER, read_pypirc};
use super::tool::Tool;
use super::variable;
use crate::forge::{Trust, is_trusted_host};
use crate::manifest::upwards;
use crate::registry::toml_file::{self, get};
use crate::report::{Error, Kind, Reporter, Result};

const LOGIN_HINT: &str = "set PYPI_TOKEN, or UV_PUBLISH_USERNAME and UV_PUBLISH_PASSWORD, or add it to ~/.pypirc";

/// An index as the checkout names it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Address {
    upload: String,
    simple: Option<String>,
}

impl Address {
    /// The table's `registry`, or else what uv's settings say for the project in `folder`.
    pub fn in_checkout(registry: Option<&str>, root: &Path, folder: &str) -> Option<Self> {
        if let Some(registry) = registry {
            return Some(Self { upload: registry.to_owned(), simple: None });
        }
        if named_by_environment().is_some() {
            return None;
        }
        upwards(folder).map(|folder| root.join(folder)).find_map(|folder| {
            let in_pyproject =
                || get(&toml_file::read_settings(&folder.join("pyproject.toml"))?, &["tool", "uv"]).cloned();
            let settings = toml_file::read_settings(&folder.join("uv.toml")).or_else(in_pyproject)?;
            let text = |table: &Value, key: &str| Some(table.get(key)?.as_str()?.to_owned());
            let Some(name) = variable("UV_PUBLISH_INDEX") else {
                return Some(Self { upload: text(&settings, "publish-url")?, simple: text(&settings, "check-url") });
            };
            let index =
                settings.get("index")?.as_array()?.iter().find(|it| text(it, "name").as_ref() == Some(&name))?;
            Some(Self { upload: text(index, "publish-url")?, simple: text(index, "url") })
        })
    }
}

pub struct Destination {
    pub index: Index,
    /// Unset for trusted publishing, and if there is none or it is withheld.
    login: Option<Login>,
    /// Why no login is sent.
    pub withheld: Option<String>,
    tool: Rc<Tool>,
    trust: Trust,
    exchanged: OnceCell<Login>,
}

impl Destination {
    pub fn new(tool: Rc<Tool>, address: Option<Address>, trust: Trust) -> Result<Self> {
        let is_own = address.is_none();
        let Address { upload, simple } = match address {
            Some(address) => address,
            None => Address { upload: own_url(&tool)?, simple: variable("UV_PUBLISH_CHECK_URL") },
        };
        let index = Index::new(&upload, simple.as_deref())?;
        let mut this = Self { index, login: None, withheld: None, tool, trust, exchanged: OnceCell::new() };
        let section = this.section_of_pypirc();
        let is_trusted = trust == Trust::Config
            || is_own
            || section.is_some()
            || is_trusted_host(&upload)
            || own_url(&this.tool).is_ok_and(|own| this.index.is_on_server_of(&own));
        if is_trusted {
            this.login = this.find_login(&upload, section.unwrap_or_default());
        } else {
            let url = &this.index.upload_url;
            this.withheld =
                Some(format!("only the checkout names {url}, and RELX_TRUSTED_HOSTS does not list its host"));
        }
        Ok(this)
    }

    /// The login for reading the index.
    pub fn login(&self) -> Option<&Login> {
        self.login.as_ref()
    }

    /// `None` if the program gets its own token by trusted publishing.
    pub fn login_for_upload(&self) -> Result<Option<&Login>> {
        if let Some(login) = self.login.as_ref().or(self.exchanged.get()) {
            return Ok(Some(login));
        }
        match self.identity()? {
            Identity::Gitlab => {
                let login = self.index.exchange_gitlab_token().map_err(|error| self.not_trusted(error))?;
                Ok(Some(self.exchanged.get_or_init(|| login)))
            }
            Identity::OnRequest => Ok(None),
        }
    }

    /// Fails if there is no login, or the index refuses it.
    pub fn check_access(&self, reporter: &dyn Reporter) -> Result<()> {
        let url = &self.index.upload_url;
        if let Some(reason) = &self.withheld {
            reporter.warn(&format!("the login for the Python index is not checked: {reason}"));
        } else if let Some(login) = &self.login {
            match self.index.refuses(login) {
                Ok(false) => {}
                Ok(true) => {
                    return Err(Error::new(format!("{url} refuses the login from {}", login.source))
                        .with_kind(Kind::Forbidden)
                        .hint("give it a valid token or password, with the right to upload"));
                }
                // uv and twine may have certificates that relx lacks.
                Err(error) => reporter.warn(&format!("the login for the Python index is not checked: {error}")),
            }
        } else if self.trust == Trust::Environment {
            self.identity()?;
            reporter.note(&format!("trusted publishing to {url} is not checked: that would create a token"));
        } else if self.login_for_upload()?.is_none() {
            self.tool.check_trusted_publishing(url).map_err(|error| self.not_trusted(error))?;
        }
        Ok(())
    }

    /// Fails unless this CI job could use trusted publishing.
    fn identity(&self) -> Result<Identity> {
        let missing = Error::new(format!("there is no login for {}", self.index.upload_url)).hint(LOGIN_HINT);
        let has_id_token = || std::env::vars_os().any(|(name, _)| name.to_string_lossy().ends_with("_ID_TOKEN"));
        if variable("GITLAB_CI").is_some() && has_id_token() {
            return Ok(Identity::Gitlab);
        }
        if ["ACTIONS_ID_TOKEN_REQUEST_URL", "BUILDKITE", "CIRCLECI"].into_iter().all(|name| variable(name).is_none()) {
            return Err(
                missing.hint("for trusted publishing, give the job `id-token: write`, or `id_tokens` on GitLab")
            );
        }
        let is_public = |public: String| self.index.is_at(&public) || self.index.is_at(&test_url_of(&public));
        if !self.tool.is_uv() && !is_public(self.tool.default_url()?) {
            return Err(missing.hint("twine has trusted publishing only for the public index; install uv"));
        }
        Ok(Identity::OnRequest)
    }

    fn not_trusted(&self, error: Error) -> Error {
        error
            .context(format_args!("trusted publishing to {} failed", self.index.upload_url))
            .hint(format!("add this job as a trusted publisher there, or {LOGIN_HINT}"))
    }

    fn section_of_pypirc(&self) -> Option<Section> {
        let mut sections: Vec<_> = read_pypirc().into_iter().collect();
        // Several may hold tokens for one index.
        let chosen = variable("TWINE_REPOSITORY").unwrap_or_else(|| "pypi".to_owned());
        sections.sort_by_key(|(name, _)| *name != chosen);
        let is_ours = |(name, section): &(String, Section)| {
            url_of_section(&self.tool, name, section).is_some_and(|url| self.index.is_at(&url))
        };
        sections.into_iter().find(is_ours).map(|(_, section)| section)
    }

    fn find_login(&self, written_url: &str, section: Section) -> Option<Login> {
        let url = url::Url::parse(written_url).ok()?;
        let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        if let Some(password) = url.password() {
            return Some(Login::new(Some(decode(url.username())), decode(password), "its URL"));
        }
        if let Some(login) = Login::from_environment(self.tool.is_uv()) {
            return Some(login);
        }
        let in_url = Some(decode(url.username())).filter(|user| !user.is_empty());
        let user =
            variable("UV_PUBLISH_USERNAME").or_else(|| variable("TWINE_USERNAME")).or(in_url).or(section.username);
        if let Some(password) = section.password {
            return Some(Login::new(user, password, "~/.pypirc"));
        }
        let password = self.tool.stored_password(&self.index.upload_url, user.as_deref().unwrap_or(TOKEN_USER))?;
        Some(Login::new(user, password, "the keyring"))
    }
}

/// How a CI job proves who it is.
enum Identity {
    /// With the one token in its variables.
    Gitlab,
    /// With a new token whenever uv or twine asks.
    OnRequest,
}

fn named_by_environment() -> Option<String> {
    ["UV_PUBLISH_URL", "TWINE_REPOSITORY_URL", "TWINE_REPOSITORY"].into_iter().find_map(variable)
}

/// The upload URL that the environment and the user's own settings give.
fn own_url(tool: &Tool) -> Result<String> {
    match named_by_environment() {
        None => tool.configured_url(),
        Some(url) if url.contains("://") => Ok(url),
        Some(name) => url_of_section(tool, &name, &read_pypirc().remove(&name).unwrap_or_default()).ok_or_else(|| {
            Error::new(format!("`{name}` is neither a URL nor a repository in ~/.pypirc"))
                .hint("correct TWINE_REPOSITORY, TWINE_REPOSITORY_URL or UV_PUBLISH_URL")
        }),
    }
}

fn url_of_section(tool: &Tool, name: &str, section: &Section) -> Option<String> {
    match name {
        _ if section.repository.is_some() => section.repository.clone(),
        "pypi" => tool.default_url().ok(),
        "testpypi" => Some(test_url_of(&tool.default_url().ok()?)),
        _ => None,
    }
}
