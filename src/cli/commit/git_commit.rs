//! Hands a message to `git commit`, and keeps it as a draft if that fails.

use std::ffi::{OsStr, OsString};

use crate::git::Repo;
use crate::hooks::{CommitArguments, Drafts, Operation, PendingCommit};
use crate::report::{Error, Result};

/// The commit that `relx commit` makes.
pub struct CommitTarget<'a> {
    pub repo: &'a Repo,
    pub commit: PendingCommit,
    pub git_arguments: &'a [OsString],
}

impl CommitTarget<'_> {
    pub fn commit(&self, text: &str) -> Result<()> {
        let drafts = Drafts::of(self.repo);
        drafts.save(&self.commit, text.as_bytes())?;
        // Paths among the arguments are relative to the user's folder.
        let mut git = self.repo.git([OsStr::new("-C"), std::env::current_dir()?.as_os_str()]);
        git = git.args(["-c", "i18n.commitEncoding=UTF-8"]);
        if !CommitArguments::parse(self.git_arguments).has("edit") {
            // A line such as `#8 explains why` is the user's text, not a comment.
            git = git.args(["-c", "commit.cleanup=whitespace"]);
        }
        let status = git.args(["commit", "--file"]).arg(drafts.newest()).args(self.git_arguments).interactive()?;
        if status.success() || self.is_committed(text) {
            return drafts.close(&self.commit, text.as_bytes());
        }
        // The commit-msg hook closes a draft that passes, and git can fail after that.
        if !drafts.newest().exists() {
            drafts.save(&self.commit, text.as_bytes())?;
        }
        Err(Error::new("git did not commit").hint(self.retry_advice()))
    }

    /// Returns the advice for the next try.
    pub fn save_draft(&self, text: &str) -> Result<String> {
        Drafts::of(self.repo).save(&self.commit, text.as_bytes())?;
        Ok(self.retry_advice())
    }

    /// Git also fails after it has committed, when it prints its summary into a closed pipe.
    fn is_committed(&self, text: &str) -> bool {
        let moved_to = self.repo.try_resolve("HEAD").ok().flatten().filter(|&head| Some(head) != self.commit.head);
        let new = moved_to.and_then(|head| self.repo.commit(head).ok());
        new.is_some_and(|new| new.message.lines().next() == text.lines().next())
    }

    fn retry_advice(&self) -> String {
        let drafts = Drafts::of(self.repo);
        let again = if self.commit.operation == Operation::Amend { "relx commit -- --amend" } else { "relx commit" };
        format!("the message is saved in {}; run `{again}` to continue with it", drafts.shown(drafts.newest()))
    }
}
