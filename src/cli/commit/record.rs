//! Hands a message to `git commit`, and keeps it if that fails.

use std::ffi::OsStr;

use super::words::GitWords;
use crate::git::{Oid, Repo};
use crate::hooks::Draft;
use crate::report::{Error, Result};

pub fn commit(repo: &Repo, text: &str, words: &GitWords<'_>) -> Result<()> {
    let draft = Draft::of(repo);
    draft.save(text.as_bytes())?;
    // Paths among the words count from where the user stands.
    let mut git =
        repo.git([OsStr::new("-C"), std::env::current_dir()?.as_os_str()]).args(["-c", "i18n.commitEncoding=UTF-8"]);
    if !words.open_editor() {
        // A line such as `#8 explains why` is the user's text, not a comment.
        git = git.args(["-c", "commit.cleanup=whitespace"]);
    }
    let before = repo.try_resolve("HEAD")?;
    let status = git.args(["commit", "--file"]).arg(draft.path()).args(words.0).interactive()?;
    if status.success() || is_committed(repo, text, before) {
        return draft.discard();
    }
    // The commit-msg hook discards a draft that passes, and git can fail after that.
    if draft.read()?.is_none() {
        draft.save(text.as_bytes())?;
    }
    Err(Error::new("git did not commit").hint(retry_advice(repo)))
}

/// Git also fails after it has committed, when it prints its summary into a closed pipe.
fn is_committed(repo: &Repo, text: &str, before: Option<Oid>) -> bool {
    let moved_to = repo.try_resolve("HEAD").ok().flatten().filter(|&head| Some(head) != before);
    moved_to
        .and_then(|head| repo.commit(head).ok())
        .is_some_and(|new| new.message.lines().next() == text.lines().next())
}

pub fn keep(repo: &Repo, text: &str) -> Result<String> {
    Draft::of(repo).save(text.as_bytes()).map(|()| retry_advice(repo))
}

fn retry_advice(repo: &Repo) -> String {
    let draft = Draft::of(repo);
    format!(
        "the message is saved in {}; `relx commit` offers it again, and `git commit` opens it in the editor",
        draft.shown(repo)
    )
}
