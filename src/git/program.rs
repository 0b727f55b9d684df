//! Runs the `git` program.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use crate::report::{Error, Result};

/// The variables that tie git to one repository, whatever folder it runs in.
const LOCATING: [&str; 5] = ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_INDEX_FILE", "GIT_PREFIX"];

/// One run of `git`. [`Repo::git`](super::Repo::git) makes one for a repository.
#[must_use]
pub struct Git {
    command: Command,
    input: Option<Vec<u8>>,
}

/// What git did, whether or not it succeeded.
pub struct Output {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    /// Without the credentials of any URL in it.
    pub stderr: String,
    name: String,
    command_line: String,
}

impl Git {
    pub(super) fn new(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        let mut command = Command::new("git");
        // Callers recognise git's messages. Unlike `LC_ALL`, this leaves the user's hooks their locale.
        command.args(args).env("LANGUAGE", "en").stdin(Stdio::null());
        Self { command, input: None }
    }

    pub fn arg(mut self, arg: impl AsRef<OsStr>) -> Self {
        self.command.arg(arg);
        self
    }

    pub fn args(mut self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.command.args(args);
        self
    }

    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.command.env(name, value);
        self
    }

    /// Gives git `input` on standard input, which is otherwise empty.
    pub fn stdin(mut self, input: impl Into<Vec<u8>>) -> Self {
        self.command.stdin(Stdio::piped());
        self.input = Some(input.into());
        self
    }

    /// Gives git an open file as standard input. A lock on it is then held until git ends, even if relx is killed.
    pub fn stdin_file(mut self, file: std::fs::File) -> Self {
        self.command.stdin(file);
        self
    }

    /// Runs in another work tree, forgetting what the environment says about this one.
    pub fn in_worktree(mut self, folder: &Path) -> Self {
        forget_repository(&mut self.command);
        self.in_folder(folder)
    }

    pub(super) fn in_folder(mut self, folder: &Path) -> Self {
        self.command.current_dir(folder);
        self
    }

    /// Git must succeed. Returns what it printed, without the final line ends.
    pub fn run(self) -> Result<String> {
        Ok(self.output()?.success()?.text())
    }

    /// Git must succeed. Returns exactly what it printed.
    pub fn bytes(self) -> Result<Vec<u8>> {
        Ok(self.output()?.success()?.stdout)
    }

    /// Fails only if git could not be run: the caller checks the exit status.
    pub fn output(mut self) -> Result<Output> {
        self.command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let output = self.finish()?;
        let stderr = without_credentials(String::from_utf8_lossy(&output.stderr).trim_end());
        Ok(Output {
            status: output.status,
            stdout: output.stdout,
            stderr,
            name: self.name(),
            command_line: command_line(&self.command),
        })
    }

    /// Runs with the user's own streams and language, so that git can open an editor.
    pub fn interactive(mut self) -> Result<ExitStatus> {
        match std::env::var_os("LANGUAGE") {
            Some(language) => self.command.env("LANGUAGE", language),
            None => self.command.env_remove("LANGUAGE"),
        };
        if self.input.is_none() {
            self.command.stdin(Stdio::inherit());
        }
        Ok(self.finish()?.status)
    }

    /// Starts a git that stays to answer requests.
    pub(super) fn serve(mut self, stderr: Stdio) -> Result<Child> {
        self.command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(stderr);
        self.spawn()
    }

    fn spawn(&mut self) -> Result<Child> {
        log::debug!("{}", command_line(&self.command));
        self.command.spawn().map_err(cannot_run)
    }

    fn finish(&mut self) -> Result<std::process::Output> {
        let mut child = self.spawn()?;
        let feed = child.stdin.take().zip(self.input.take());
        std::thread::scope(|scope| {
            if let Some((mut stdin, input)) = feed {
                // A git that stops reading says why through its exit status.
                scope.spawn(move || stdin.write_all(&input).is_ok());
            }
            child.wait_with_output().map_err(cannot_run)
        })
    }

    /// `git push`: the command without its options, which may hold URLs or long messages.
    fn name(&self) -> String {
        let mut args = self.command.get_args().map(OsStr::to_string_lossy);
        while let Some(arg) = args.next() {
            if arg == "-c" || arg == "-C" {
                args.next();
            } else if !arg.starts_with('-') {
                return format!("git {arg}");
            }
        }
        "git".to_owned()
    }
}

impl Output {
    /// Standard output as text, without the final line ends.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).trim_end_matches(['\n', '\r']).to_owned()
    }

    pub fn success(self) -> Result<Self> {
        if self.status.success() { Ok(self) } else { Err(self.error()) }
    }

    /// The failure with git's own message, with the remedy if the cause is a well-known one.
    pub fn error(&self) -> Error {
        let words = if self.stderr.is_empty() { without_credentials(&self.text()) } else { self.stderr.clone() };
        let error = match words.as_str() {
            "" => Error::new(format!("`{}` failed ({})", self.name, self.status)),
            _ => Error::new(format!("`{}` failed: {}", self.name, words.trim_start_matches("fatal: "))),
        };
        let error = error.with_source(format!("`{}` ended with {}", self.command_line, self.status));
        let said = |phrase| words.contains(phrase);
        if said(".lock': File exists") {
            error.hint("wait for the other git process to end; if there is none, delete the lock file")
        } else if said("Please tell me who you are") || said("empty ident name") {
            error.hint("set `user.name` and `user.email` with `git config`")
        } else if said("No space left on device") {
            error.hint("free some disk space, then run the command again")
        } else {
            error
        }
    }
}

/// Leaves git, wherever `command` runs it, to find the repository by its folder.
pub(super) fn forget_repository(command: &mut Command) {
    for name in LOCATING {
        command.env_remove(name);
    }
}

/// A program and its arguments, for `--verbose`. Its environment, where tokens travel, is left out.
pub fn command_line(command: &Command) -> String {
    let show = |word: &OsStr| {
        let word = word.to_string_lossy();
        if word.is_empty() || word.contains(char::is_whitespace) { format!("'{word}'") } else { word.into_owned() }
    };
    std::iter::once(command.get_program()).chain(command.get_args()).map(show).collect::<Vec<_>>().join(" ")
}

fn cannot_run(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new("cannot run `git`: it is not on PATH")
            .with_source(error)
            .hint("install git, or add its folder to PATH"),
        _ => Error::from(error).context("cannot run `git`"),
    }
}

/// `text` with the user and password taken out of every URL. A token often stands in for the user.
pub fn without_credentials(text: &str) -> String {
    let mut pieces = text.split("://");
    let mut clean = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let authority = piece.split(|c: char| c == '/' || c.is_whitespace()).next().unwrap_or_default();
        let is_ssh_user = clean.ends_with("ssh") && !authority.split('@').next().unwrap_or_default().contains(':');
        let host = authority.rfind('@').filter(|_| !is_ssh_user).map_or(0, |at| at + 1);
        clean.push_str("://");
        clean.push_str(&piece[host..]);
    }
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn urls_lose_their_credentials_and_nothing_else() {
        assert_eq!(
            without_credentials("to 'https://me:p@ss@example.com/a@b' or http://token@example.com, dev@example.com"),
            "to 'https://example.com/a@b' or http://example.com, dev@example.com"
        );
        assert_eq!(without_credentials("ssh://git@example.com/a"), "ssh://git@example.com/a");
    }
}
