//! Runs the commands of the config. They get values through `RELX_*` variables, never in their text.

use std::collections::{BTreeSet, VecDeque};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use tempfile::NamedTempFile;

use super::child;
use super::child::ChildOutput;
use super::dialect::Dialect;
use crate::forge::TOKEN_VARIABLES;
use crate::git::Repo;
use crate::report::{Error, Reporter, Result};

const DEFAULT_SHELL: &str = if cfg!(windows) { "cmd" } else { "sh" };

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
    shell: Shell<'a>,
    repo: &'a Repo,
    values: &'a Variables,
    notes: NamedTempFile,
    sees_forge_tokens: bool,
}

impl<'a> Shell<'a> {
    /// Fails if the config names a shell that is missing, so that this is known before any write.
    pub fn check(self, repo: &Repo) -> Result<()> {
        locate(self.program, repo).map(drop)
    }

    /// A session whose commands do not see the forge's token.
    pub fn session(self, repo: &'a Repo, values: &'a Variables) -> Result<Session<'a>> {
        let mut notes = tempfile::Builder::new().prefix("relx-notes-").suffix(".md").tempfile()?;
        notes.write_all(values.notes.as_bytes())?;
        Ok(Session { shell: self, repo, values, notes, sees_forge_tokens: false })
    }

    /// Warns, once in a run, if the command `text` is written for another kind of shell.
    pub fn warn_of_other_syntax(self, text: &str) {
        static WARNED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        if let Some(warning) = self.dialect().warning(text)
            && WARNED.lock().is_ok_and(|mut warned| warned.insert(warning.clone()))
        {
            self.reporter.warn(&warning);
        }
    }

    fn dialect(self) -> Dialect {
        Dialect::of(Path::new(self.program.unwrap_or(DEFAULT_SHELL)))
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
        self.shell.reporter.note(&format!("running `{text}`"));
        self.shell.reporter.working(text);
        child::run(self.command(text)?, Some(self.shell.reporter))?.check(text)
    }

    /// Runs a test, unseen. A command that could not run at all gave no answer, and is an error.
    pub fn succeeds(&self, text: &str) -> Result<bool> {
        self.shell.reporter.working(text);
        let ended = child::run(self.command(text)?, None)?;
        if self.shell.dialect().could_not_run(&ended) {
            ended.check(text)?;
        }
        Ok(ended.status.success())
    }

    /// As [`succeeds`](Self::succeeds), where only exit code 1 is a "no": a command that broke, such as `grep` without
    /// its file, could otherwise deprecate the very versions that it was to protect.
    pub fn says_yes(&self, text: &str) -> Result<bool> {
        let ended = child::run(self.command(text)?, None)?;
        if ended.status.code() != Some(1) || self.shell.dialect().could_not_run(&ended) {
            ended.check(text).map_err(|error| error.hint("a rule's command exits 0 for yes and 1 for no"))?;
        }
        Ok(ended.status.success())
    }

    /// Runs a command that must succeed, unseen, for the last line of its standard output.
    pub fn last_line(&self, text: &str) -> Result<String> {
        self.shell.reporter.working(text);
        let output = child::ask(self.command(text)?)?;
        let lines = |bytes| {
            String::from_utf8_lossy(bytes).trim().lines().map(|line| line.trim().to_owned()).collect::<VecDeque<_>>()
        };
        ChildOutput { status: output.status, tail: lines(&output.stderr) }.check(text)?;
        Ok(lines(&output.stdout).pop_back().unwrap_or_default())
    }

    fn command(&self, text: &str) -> Result<Command> {
        self.shell.warn_of_other_syntax(text);
        let mut command = Command::new(locate(self.shell.program, self.repo)?);
        self.shell.dialect().add_arguments(&mut command, text);
        self.repo.set_up_command(&mut command)?;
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

/// A name is looked up on PATH, since Windows would else prefer its own `bash`. A path is relative to the repository.
fn locate(program: Option<&str>, repo: &Repo) -> Result<PathBuf> {
    let Some(program) = program else { return Ok(DEFAULT_SHELL.into()) };
    let folders = if program.contains(std::path::is_separator) {
        vec![repo.root()?.to_owned()]
    } else {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect()
    };
    let names = [program.to_owned(), format!("{program}{}", std::env::consts::EXE_SUFFIX)];
    let mut files = folders.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
    match files.find(|file| is_executable(file)) {
        Some(file) => Ok(std::path::absolute(file)?),
        None => Err(Error::new(format!("cannot find the shell `{program}`"))
            .hint("install it, or correct `shell` under `[release]`: one program's name or path, with no arguments")),
    }
}

fn is_executable(file: &Path) -> bool {
    let Ok(metadata) = file.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::PermissionsExt::mode(&metadata.permissions()) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
