//! How git gets into the remote: with the user's own credentials, or failing that the forge's token.

use std::cell::Cell;

use crate::forge;
use crate::forge::{ForgeSettings, GitLogin};
use crate::git::{Git, Output, Repo, without_credentials};
use crate::report::Result;

/// Reads the login from git's environment, so that no argument and no file holds it.
const HELPER: &str =
    r#"!f() { test "$1" = get && printf 'username=%s\npassword=%s\n' "$RELX_GIT_USER" "$RELX_GIT_PASSWORD"; }; f"#;

const TURNED_AWAY: [&str; 8] = [
    "could not read Username",
    "could not read Password",
    "Authentication failed",
    "returned error: 401",
    "returned error: 403",
    "HTTP 401",
    "HTTP 403",
    // How forges answer for a private repository.
    "' not found",
];

pub struct Access {
    /// The remote's `url`, and its `pushurl` if it has one, as the config spells them.
    fetch_url: String,
    push_url: Option<String>,
    /// Where pushes really go.
    destination: String,
    login: Option<GitLogin>,
    needs_login: Cell<bool>,
}

impl Access {
    pub fn new(repo: &Repo, remote: &str, url: &str, settings: &ForgeSettings) -> Result<Self> {
        let key = format!("remote.{remote}.pushurl");
        let push_url = repo.config()?.entries().find(|&(name, _)| name == key).map(|(_, url)| url.to_owned());
        let destination = repo.rewritten_url(push_url.as_deref().unwrap_or(url))?;
        let login = forge::git_login(settings, &destination);
        Ok(Self { fetch_url: url.to_owned(), push_url, destination, login, needs_login: Cell::new(false) })
    }

    /// Runs a git that reads, from where pushes go: a mirror to fetch from may lag.
    pub fn read(&self, git: impl Fn() -> Git) -> Result<Output> {
        self.run(git, &self.fetch_url)
    }

    pub fn write(&self, git: impl Fn() -> Git) -> Result<Output> {
        self.run(git, self.push_url.as_ref().unwrap_or(&self.fetch_url))
    }

    fn run(&self, git: impl Fn() -> Git, url: &str) -> Result<Output> {
        let redirected = self.push_url.is_some().then(|| (format!("url.{}.insteadOf", self.destination), url));
        let as_set_up = || with_settings(git(), redirected.clone());
        let Some(login) = &self.login else {
            return as_set_up().output();
        };
        if !self.needs_login.get() {
            let output = as_set_up().env("GIT_TERMINAL_PROMPT", "0").output()?;
            if output.status.success() || !TURNED_AWAY.iter().any(|words| output.stderr.contains(words)) {
                return Ok(output);
            }
            self.needs_login.set(true);
        }

        // Credentials in the URL or in a header, as CI systems leave them, would be sent in the token's place.
        let plain = without_credentials(&self.destination);
        let origin = plain.splitn(4, '/').take(3).collect::<Vec<_>>().join("/");
        let settings = [
            (format!("url.{plain}.insteadOf"), url),
            (format!("http.{plain}.extraHeader"), ""),
            // Git would hand a login that worked to the other helpers, to store.
            ("credential.helper".to_owned(), ""),
            (format!("credential.{origin}.helper"), HELPER),
        ];
        with_settings(git(), settings)
            .env("GIT_TERMINAL_PROMPT", "0")
            .env("RELX_GIT_USER", login.user)
            .env("RELX_GIT_PASSWORD", &login.password)
            .output()
    }
}

/// Adds to git's config through the environment, after what that holds already.
fn with_settings<'v>(mut git: Git, settings: impl IntoIterator<Item = (String, &'v str)>) -> Git {
    let given = std::env::var("GIT_CONFIG_COUNT").ok().and_then(|count| count.parse().ok()).unwrap_or(0_u64);
    for (index, (key, value)) in (given..u64::MAX).zip(settings) {
        git = git
            .env(&format!("GIT_CONFIG_KEY_{index}"), key)
            .env(&format!("GIT_CONFIG_VALUE_{index}"), value)
            .env("GIT_CONFIG_COUNT", (index + 1).to_string());
    }
    git
}
