//! Brings one commit into one branch, in a scratch worktree.

use super::settings::{BackmergeSettings, Conflicts, FastForward, Strategy};
use crate::git::{Oid, Repo};
use crate::process::shell::{Shell, Variables};
use crate::report::{Error, Result};
use crate::worktree::commit;
use crate::worktree::scratch::Scratch;
use crate::worktree::{GitPath, Index, Status, listed};

pub struct Join<'a> {
    pub settings: &'a BackmergeSettings,
    pub source: Oid,
    pub target: Oid,
    pub message: String,
    /// How to do the same by hand.
    pub by_hand: String,
}

impl Join<'_> {
    /// Returns the branch's new tip. No branch is moved.
    pub fn run(&self, repo: &Repo, values: &Variables, shell: Shell<'_>) -> Result<Oid> {
        let scratch = Scratch::new(repo, self.target)?;
        self.combine(&scratch.repo)?;
        if !self.settings.prepare.is_empty() {
            self.prepare(&scratch, values, shell)?;
        }
        scratch.repo.head()
    }

    /// Runs the commands, and commits what they change.
    fn prepare(&self, scratch: &Scratch<'_>, values: &Variables, shell: Shell<'_>) -> Result<()> {
        let (repo, lent) = (&scratch.repo, scratch.equip([""])?);
        let session = shell.session(repo, values)?;
        self.settings.prepare.iter().try_for_each(|command| session.run(command))?;
        for path in &lent {
            if repo.entry_at(repo.head()?, path)?.is_some() {
                return Err(Error::new(format!(
                    "`prepare` committed {path}, which is only a copy from your work tree"
                ))
                .hint("leave the commit to relx: what `prepare` changes and stages is committed"));
            }
        }
        repo.git(["add", "--update"]).run()?;
        Index::of(repo).reset(&lent.iter().map(GitPath::new).collect::<Vec<_>>())?;
        if !repo.staged_paths()?.is_empty() {
            commit::with_message(repo, &self.message, None)?.run()?;
        }
        Ok(())
    }

    fn combine(&self, scratch: &Repo) -> Result<()> {
        let BackmergeSettings { strategy, conflicts, fast_forward, .. } = *self.settings;
        let git = match strategy {
            Strategy::Merge => scratch
                .git(commit::IN_UTF_8)
                .args(["merge", "--quiet", "--no-edit", "--no-log", "--cleanup=whitespace", "--message", &self.message])
                .arg(match fast_forward {
                    FastForward::Ff => "--ff",
                    FastForward::NoFf => "--no-ff",
                    FastForward::FfOnly => "--ff-only",
                }),
            // The user's settings must not fold commits together, or move their local branches along.
            Strategy::Rebase => {
                scratch.git(["rebase", "--quiet", "--no-autosquash", "--no-update-refs", "--no-fork-point"])
            }
        };
        // In a rebase, git's "ours" is the side that is built upon: the release.
        let side = match (conflicts, strategy) {
            (Conflicts::Fail, _) => None,
            (Conflicts::Ours, Strategy::Merge) | (Conflicts::Theirs, Strategy::Rebase) => {
                Some("--strategy-option=ours")
            }
            (Conflicts::Theirs, Strategy::Merge) | (Conflicts::Ours, Strategy::Rebase) => {
                Some("--strategy-option=theirs")
            }
        };
        let output = git.args(side).arg(self.source.to_string()).output()?;
        if output.status.success() {
            return Ok(());
        }
        let unmerged = Status::read(scratch)?.unmerged;
        if unmerged.is_empty() {
            return Err(output.error());
        }
        Err(Error::new(format!("conflicts in {}", listed(&unmerged))).hint(&self.by_hand))
    }
}
