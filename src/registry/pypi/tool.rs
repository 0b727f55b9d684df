//! The programs that build and upload: uv, or else build and twine.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::login::Login;
use crate::process::child::{self, ChildOutput};
use crate::registry::Context;
use crate::report::{Error, Result};

/// An empty file, which both programs refuse only after they have said where it would go.
const PROBE: &str = "probe-0-py3-none-any.whl";

/// relx reads these itself, and hands the outcome to whichever program runs.
const URL_VARIABLES: [&str; 4] = ["UV_PUBLISH_URL", "UV_PUBLISH_INDEX", "TWINE_REPOSITORY_URL", "TWINE_REPOSITORY"];
const OTHER_VARIABLES: [&str; 6] = [
    "UV_PUBLISH_CHECK_URL",
    "UV_PUBLISH_TOKEN",
    "UV_PUBLISH_USERNAME",
    "UV_PUBLISH_PASSWORD",
    "TWINE_USERNAME",
    "TWINE_PASSWORD",
];

/// A program, with the arguments that come first.
type Program = Vec<&'static str>;

enum Kind {
    Uv,
    Twine { build: Program, twine: Program },
}

pub struct Tool {
    kind: Kind,
    /// Where uv finds none of the checkout's settings.
    outside: PathBuf,
    /// Where Python runs: `python -m build` would take a `build.py` from its current folder.
    scratch: TempDir,
}

impl Tool {
    /// Runs nothing that the checkout supplies.
    pub fn find(context: Context<'_>) -> Result<Self> {
        let mut tool = Self { kind: Kind::Uv, outside: context.folder_outside()?, scratch: tempfile::tempdir()? };
        fs_err::write(tool.scratch.path().join(PROBE), "")?;
        fs_err::write(tool.scratch.path().join("pypirc"), "")?;
        if tool.starts(&["uv"]) {
            return Ok(tool);
        }
        let find = |script, module| {
            let ways = [vec![script], vec!["python3", "-m", module], vec!["python", "-m", module]];
            ways.into_iter().find(|program| tool.starts(program)).ok_or_else(|| {
                Error::new(format!("cannot publish a Python package: neither uv nor {module} is installed"))
                    .hint("install uv, or run `python3 -m pip install build twine`")
            })
        };
        tool.kind = Kind::Twine { build: find("pyproject-build", "build")?, twine: find("twine", "twine")? };
        Ok(tool)
    }

    pub fn is_uv(&self) -> bool {
        matches!(self.kind, Kind::Uv)
    }

    /// Builds the sdist, and the wheel from that.
    pub fn build(&self, project: &Path, output: &Path) -> (&'static str, Command) {
        let mut command = match &self.kind {
            Kind::Uv => self.command(&["uv", "build", "--out-dir"]),
            Kind::Twine { build, .. } => self.command(&[build, &["--outdir"][..]].concat()),
        };
        command.arg(output).arg(project);
        if self.is_uv() {
            command.current_dir(project);
        }
        (if self.is_uv() { "uv build" } else { "python -m build" }, command)
    }

    /// Where the program uploads to under the user's settings, outside the checkout.
    pub fn configured_url(&self) -> Result<String> {
        let mut command = self.rehearsal();
        let set = URL_VARIABLES.into_iter().filter_map(|name| Some((name, super::variable(name)?)));
        command.envs(set);
        self.announced_url(command)
    }

    /// Where the program uploads to without any settings: the public index.
    pub fn default_url(&self) -> Result<String> {
        let mut command = self.rehearsal();
        match self.kind {
            Kind::Uv => command.arg("--no-config").env_remove("UV_CONFIG_FILE"),
            Kind::Twine { .. } => command.args(["--config-file", "pypirc"]),
        };
        self.announced_url(command)
    }

    /// The password that uv's own store or the system's keyring has.
    pub fn stored_password(&self, url: &str, user: &str) -> Option<String> {
        let mut ways = vec![vec!["keyring", "get", "--", url, user]];
        let user_flag = format!("--username={user}");
        match &self.kind {
            Kind::Uv => ways.insert(0, vec!["uv", "auth", "token", &user_flag, url]),
            Kind::Twine { twine, .. } if twine.len() > 1 => {
                ways.push(vec![twine[0], "-m", "keyring", "get", url, user])
            }
            Kind::Twine { .. } => {}
        }
        ways.iter().find_map(|words| {
            let output = child::ask(self.command(words)).ok().filter(|output| output.status.success())?;
            Some(String::from_utf8(output.stdout).ok()?.trim_end_matches(['\r', '\n']).to_owned())
                .filter(|password| !password.is_empty())
        })
    }

    /// Has uv exchange the job's identity for a token. twine cannot do that without uploading.
    pub fn check_trusted_publishing(&self, url: &str) -> Result<()> {
        if !self.is_uv() {
            return Ok(());
        }
        let mut command = self.uploader(url, None);
        command.arg("--dry-run").arg(self.scratch.path().join(PROBE));
        let ended = run(command)?;
        if !ended.said("token for trusted publishing") {
            return Ok(());
        }
        let causes = ended.tail.iter().skip_while(|line| !line.starts_with("error"));
        let causes: Vec<_> = causes.map(|line| line.trim().trim_start_matches("error: ")).collect();
        Err(Error::new(causes.join("; ")))
    }

    /// Without a `login`, the program uses trusted publishing. uv reads the settings of `project`.
    pub fn upload(&self, file: &Path, url: &str, login: Option<&Login>, project: &Path) -> Result<(&str, ChildOutput)> {
        let mut command = self.uploader(url, login);
        command.arg(file);
        if self.is_uv() {
            command.current_dir(project);
        }
        Ok((if self.is_uv() { "uv publish" } else { "twine upload" }, run(command)?))
    }

    fn uploader(&self, url: &str, login: Option<&Login>) -> Command {
        let mut command = self.bare_uploader(login);
        command.arg(if self.is_uv() { "--publish-url" } else { "--repository-url" }).arg(url);
        command
    }

    fn bare_uploader(&self, login: Option<&Login>) -> Command {
        let (mut command, prefix) = match &self.kind {
            Kind::Uv => {
                let trusted =
                    if login.is_some() { "--trusted-publishing=never" } else { "--trusted-publishing=always" };
                (self.command(&["uv", "publish", "--keyring-provider=disabled", trusted]), "UV_PUBLISH")
            }
            Kind::Twine { twine, .. } => {
                // Only `--verbose` shows why an index refused a file.
                let flags = ["upload", "--non-interactive", "--disable-progress-bar", "--verbose"];
                (self.command(&[twine, &flags[..]].concat()), "TWINE")
            }
        };
        if let Some(Login { user, password, .. }) = login {
            command.env(format!("{prefix}_USERNAME"), user).env(format!("{prefix}_PASSWORD"), password);
        }
        command
    }

    fn rehearsal(&self) -> Command {
        let mut command = self.bare_uploader(Some(&Login::of_token("none".to_owned(), "nowhere")));
        if self.is_uv() {
            command.arg("--dry-run");
        }
        command.arg(self.scratch.path().join(PROBE));
        command
    }

    fn announced_url(&self, command: Command) -> Result<String> {
        let ended = run(command)?;
        let announcement = if self.is_uv() { "Checking 1 file against " } else { "Uploading distributions to " };
        if let Some(url) = ended.tail.iter().find_map(|line| line.strip_prefix(announcement)) {
            return Ok(url.trim().to_owned());
        }
        let name = if self.is_uv() { "uv publish --dry-run" } else { "twine upload" };
        let error = ended.check(name).err().unwrap_or_else(|| Error::new(format!("`{name}` names no URL")));
        Err(error.context("cannot tell where Python packages go").hint("upgrade that program, or set `registry`"))
    }

    fn starts(&self, program: &[&str]) -> bool {
        child::ask(self.command(&[program, &["--version"]].concat())).is_ok_and(|output| output.status.success())
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).current_dir(if words[0] == "uv" { &self.outside } else { self.scratch.path() });
        for variable in URL_VARIABLES.iter().chain(&OTHER_VARIABLES).chain(&["FORCE_COLOR", "CLICOLOR_FORCE"]) {
            command.env_remove(variable);
        }
        // relx searches what they print, so a line must come whole and plain.
        command.env("NO_COLOR", "1").env("COLUMNS", "1000").env("UV_NO_WRAP", "1");
        command
    }
}

/// In GitHub Actions, uv prints a token of trusted publishing for the runner to hide. That line must not be passed on.
fn run(command: Command) -> Result<ChildOutput> {
    let mut ended = child::run(command, None)?;
    ended.tail.retain(|line| !line.contains("::add-mask::"));
    Ok(ended)
}
