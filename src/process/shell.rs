//! Runs the commands of the config. They get values through `RELX_*` variables, never in their text.

use std::collections::VecDeque;
use std::io::Write;
use std::process::Command;

use tempfile::NamedTempFile;

use super::child;
use super::child::Ended;
use crate::forge::TOKEN_VARIABLES;
use crate::git::Repo;
use crate::report::{Reporter, Result};

/// What a command is told. Every variable is set; one with no value is empty.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub version: String,
    pub previous_version: String,
    pub tag: String,
    pub package: String,
    pub channel: String,
    /// `major`, `minor` or `patch`.
    pub bump: String,
    /// The content of the file that `RELX_NOTES_FILE` names.
    pub notes: String,
}

/// The program that runs the commands.
#[derive(Clone, Copy)]
pub struct Shell<'a> {
    /// `[release] shell`; unset for the system's own.
    pub program: Option<&'a str>,
    pub reporter: &'a dyn Reporter,
}

/// A work tree and an environment to run commands in.
pub struct Session<'a> {
    program: Option<&'a str>,
    repo: &'a Repo,
    values: &'a Variables,
    notes: NamedTempFile,
    sees_forge_tokens: bool,
    reporter: &'a dyn Reporter,
}

impl<'a> Shell<'a> {
    /// A session whose commands do not see the forge's token.
    pub fn session(self, repo: &'a Repo, values: &'a Variables) -> Result<Session<'a>> {
        let mut notes = tempfile::Builder::new().prefix("relx-notes-").suffix(".md").tempfile()?;
        notes.write_all(values.notes.as_bytes())?;
        Ok(Session { program: self.program, repo, values, notes, sees_forge_tokens: false, reporter: self.reporter })
    }
}

impl Session<'_> {
    /// For commands that publish, which often do so on the forge.
    #[must_use]
    pub fn with_forge_tokens(self) -> Self {
        Self { sees_forge_tokens: true, ..self }
    }

    /// Runs a command that must succeed, showing its output.
    pub fn run(&self, text: &str) -> Result<()> {
        self.reporter.note(&format!("running `{text}`"));
        self.reporter.working(text);
        child::run(self.command(text)?, Some(self.reporter))?.check(text)
    }

    /// Runs a test, unseen. A command that could not run at all gave no answer, and is an error.
    pub fn succeeds(&self, text: &str) -> Result<bool> {
        const CANNOT_RUN: [i32; 2] = [126, 127];
        self.reporter.working(text);
        let ended = child::run(self.command(text)?, None)?;
        if ended.status.code().is_none_or(|code| CANNOT_RUN.contains(&code)) {
            ended.check(text)?;
        }
        Ok(ended.status.success())
    }

    /// As [`succeeds`](Self::succeeds), where only exit code 1 is a "no": a command that broke, such as `grep` without
    /// its file, could otherwise deprecate the very versions that it was to protect.
    pub fn says_yes(&self, text: &str) -> Result<bool> {
        let ended = child::run(self.command(text)?, None)?;
        if ended.status.code() != Some(1) {
            ended.check(text).map_err(|error| error.hint("a rule's command exits 0 for yes and 1 for no"))?;
        }
        Ok(ended.status.success())
    }

    /// Runs a command that must succeed, unseen, for the last line of its standard output.
    pub fn last_line(&self, text: &str) -> Result<String> {
        self.reporter.working(text);
        let output = child::ask(self.command(text)?)?;
        let lines = |bytes| {
            String::from_utf8_lossy(bytes).trim().lines().map(|line| line.trim().to_owned()).collect::<VecDeque<_>>()
        };
        Ended { status: output.status, tail: lines(&output.stderr) }.check(text)?;
        Ok(lines(&output.stdout).pop_back().unwrap_or_default())
    }

    fn command(&self, text: &str) -> Result<Command> {
        let mut command = match self.program {
            Some(program) => {
                let mut command = Command::new(program);
                command.args(["-c", text]);
                command
            }
            None => system_shell(text),
        };
        self.repo.host(&mut command)?;
        command
            .env("RELX_VERSION", &self.values.version)
            .env("RELX_PREVIOUS_VERSION", &self.values.previous_version)
            .env("RELX_TAG", &self.values.tag)
            .env("RELX_PACKAGE", &self.values.package)
            .env("RELX_CHANNEL", &self.values.channel)
            .env("RELX_BUMP", &self.values.bump)
            .env("RELX_NOTES_FILE", self.notes.path());
        if !self.sees_forge_tokens {
            for variable in TOKEN_VARIABLES {
                command.env_remove(variable);
            }
        }
        Ok(command)
    }
}

#[cfg(not(windows))]
fn system_shell(text: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", text]);
    command
}

#[cfg(windows)]
fn system_shell(text: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut command = Command::new("cmd");
    command.args(["/d", "/s", "/c"]).raw_arg(format!("\"{text}\""));
    command
}
