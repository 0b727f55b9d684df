//! How git gets into the remote: with the credentials that it has, or with the forge's token.

use std::cell::Cell;

use crate::forge::{self, ForgeSettings, GitLogin, LoginPriority};
use crate::git::{Git, Output, Repo, without_credentials};
use crate::report::Result;

/// Reads the login from git's environment, so that no argument and no file holds it.
const HELPER: &str =
    r#"!f() { test "$1" = get && printf 'username=%s\npassword=%s\n' "$RELX_GIT_USER" "$RELX_GIT_PASSWORD"; }; f"#;

/// What git says when its credentials do not let it in. Its exit code is the same for every failure.
const DENIALS: [&str; 8] = [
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
    /// What is tried first: what worked last.
    preferred: Cell<Credentials>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Credentials {
    /// What the user or the CI system set git up with.
    OfGit,
    Token,
}

impl Access {
    pub fn new(repo: &Repo, remote: &str, url: &str, settings: &ForgeSettings) -> Result<Self> {
        let key = format!("remote.{remote}.pushurl");
        let push_url = repo.config()?.entries().find(|&(name, _)| name == key).map(|(_, url)| url.to_owned());
        let destination = repo.rewritten_url(push_url.as_deref().unwrap_or(url))?;
        let login = forge::git_login(settings, &destination);
        let preferred = match &login {
            Some(GitLogin { priority: LoginPriority::First, .. }) => Credentials::Token,
            _ => Credentials::OfGit,
        };
        Ok(Self { fetch_url: url.to_owned(), push_url, destination, login, preferred: Cell::new(preferred) })
    }

    /// Runs a git that reads, from where pushes go: a mirror to fetch from may lag.
    pub fn read(&self, git: impl Fn() -> Git) -> Result<Output> {
        self.run(git, &self.fetch_url)
    }

    pub fn write(&self, git: impl Fn() -> Git) -> Result<Output> {
        self.run(git, self.push_url.as_ref().unwrap_or(&self.fetch_url))
    }

    fn run(&self, git: impl Fn() -> Git, url: &str) -> Result<Output> {
        let Some(login) = &self.login else {
            return self.as_set_up(git(), url).output();
        };
        let attempt = |credentials| {
            let git = match credentials {
                Credentials::OfGit => self.as_set_up(git(), url),
                Credentials::Token => self.with_token(git(), url, login),
            };
            git.env("GIT_TERMINAL_PROMPT", "0").output()
        };
        let first = attempt(self.preferred.get())?;
        // A protected branch lets a job's token in, and then rejects the push. The remote is then as it was.
        let is_rejected = login.priority != LoginPriority::IfDenied && first.text().contains("\t[remote rejected]");
        if !is_denied(&first) && !is_rejected {
            return Ok(first);
        }
        let other = match self.preferred.get() {
            Credentials::OfGit => Credentials::Token,
            Credentials::Token => Credentials::OfGit,
        };
        let second = attempt(other)?;
        // If neither gets in, the failure to report is the token's: that is what the user can change.
        if is_denied(&second) && (is_rejected || other == Credentials::OfGit) {
            return Ok(first);
        }
        self.preferred.set(other);
        Ok(second)
    }

    fn as_set_up(&self, git: Git, url: &str) -> Git {
        match self.push_url {
            Some(_) => with_settings(git, [(format!("url.{}.insteadOf", self.destination), url)]),
            None => git,
        }
    }

    /// Credentials in the URL or in a header, as CI systems leave them, would be sent in the token's place.
    fn with_token(&self, git: Git, url: &str, login: &GitLogin) -> Git {
        log::debug!("the next git command gets the forge's token");
        let plain = without_credentials(&self.destination);
        // Not in the normal form: git compares this with the host as the remote spells it.
        let origin = plain.splitn(4, '/').take(3).collect::<Vec<_>>().join("/");
        let settings = [
            (format!("url.{plain}.insteadOf"), url),
            // GitLab's runner has an `insteadOf` for the whole URL, which wins the tie with the one above. Its token
            // can read, and for a push this rule comes before both.
            (format!("url.{plain}.pushInsteadOf"), url),
            (format!("http.{plain}.extraHeader"), ""),
            // Git would hand a login that worked to the other helpers, to store.
            ("credential.helper".to_owned(), ""),
            (format!("credential.{origin}.helper"), HELPER),
        ];
        with_settings(git, settings).env("RELX_GIT_USER", login.user).env("RELX_GIT_PASSWORD", &login.password)
    }
}

fn is_denied(output: &Output) -> bool {
    !output.status.success() && DENIALS.iter().any(|words| output.stderr.contains(words))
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
