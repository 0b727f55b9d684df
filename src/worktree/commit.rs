//! Runs `git commit`, the same way for every command that commits.

use super::in_flight;
use crate::git::{Git, Repo};
use crate::report::Result;

/// relx's messages are UTF-8, whatever the user's own are written in.
pub const IN_UTF_8: [&str; 2] = ["-c", "i18n.commitEncoding=UTF-8"];

pub const WITHOUT_HOOKS: [&str; 2] = ["-c", "core.hooksPath=/dev/null"];

/// Commits what is staged, even if that is nothing, through the user's hooks. With no `sign`, git's settings decide.
pub fn with_message(repo: &Repo, message: &str, sign: Option<bool>) -> Result<Git> {
    // Git's own clean-up may drop the notes' `###` lines.
    let git = commit(repo.git(IN_UTF_8), sign).args(["--allow-empty", "--cleanup=whitespace", "--file=-"]);
    Ok(git.stdin_file(in_flight::input(repo, message)?))
}

/// Commits past the hooks, as a rebase does. The caller adds the message.
pub fn replayed(repo: &Repo, sign: Option<bool>) -> Git {
    commit(repo.git(IN_UTF_8).args(WITHOUT_HOOKS), sign).arg("--cleanup=verbatim")
}

pub fn header(message: &str) -> &str {
    message.lines().next().unwrap_or_default()
}

fn commit(git: Git, sign: Option<bool>) -> Git {
    git.args(["commit", "--quiet"]).args(sign.map(|sign| if sign { "--gpg-sign" } else { "--no-gpg-sign" }))
}
