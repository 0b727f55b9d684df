//! Brings one commit into one branch, in a scratch worktree.

use super::settings::{BackmergeSettings, Conflicts, FastForward, Strategy};
use crate::git::{Oid, Repo};
use crate::release::command::{Shell, Values};
use crate::release::scratch::Scratch;
use crate::report::{Error, Reporter, Result};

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
    pub fn run(&self, repo: &Repo, values: &Values, reporter: &dyn Reporter) -> Result<Oid> {
        let scratch = Scratch::new(repo, self.target)?;
        self.combine(&scratch.repo)?;
        if !self.settings.prepare.is_empty() {
            scratch.equip([""])?;
            let shell = Shell::new(scratch.root(), values, reporter)?;
            self.settings.prepare.iter().try_for_each(|command| shell.run(command))?;
            scratch.repo.git(["add", "--update"]).run()?;
            if !scratch.repo.staged_paths()?.is_empty() {
                scratch.repo.git(["commit", "--quiet", "--cleanup=whitespace", "--message", &self.message]).run()?;
            }
        }
        scratch.repo.head()
    }

    fn combine(&self, scratch: &Repo) -> Result<()> {
        let BackmergeSettings { strategy, conflicts, fast_forward, .. } = *self.settings;
        let git = match strategy {
            Strategy::Merge => scratch
                .git(["merge", "--quiet", "--no-edit", "--no-log", "--cleanup=whitespace", "--message", &self.message])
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
        let unmerged = scratch.git(["diff-files", "--name-only", "--diff-filter=U", "-z"]).run()?;
        let mut paths: Vec<&str> = unmerged.split_terminator('\0').collect();
        paths.dedup();
        Err(match paths.as_slice() {
            [] => output.error(),
            paths => Error::new(format!("conflicts in {}", paths.join(", "))).hint(&self.by_hand),
        })
    }
}
