//! Brings one commit into one branch, in a scratch worktree.

use super::conflicts::{Resolver, Side};
use super::settings::{BackmergeSettings, Conflicts, FastForward, Strategy};
use crate::git::{Git, Oid, Repo};
use crate::process::shell::{Shell, Variables};
use crate::project::Project;
use crate::report::{Error, Reporter, Result};
use crate::worktree::commit;
use crate::worktree::scratch::Scratch;
use crate::worktree::{GitPath, Index, Status, listed};

/// What relx resolves must not be replayed in the user's own merges.
const WITHOUT_RERERE: [&str; 2] = ["-c", "rerere.enabled=false"];

pub struct BranchMerge<'a> {
    pub settings: &'a BackmergeSettings,
    pub source: Oid,
    pub target: Oid,
    pub message: String,
    /// How to do the same by hand.
    pub by_hand: String,
}

impl BranchMerge<'_> {
    /// Returns the branch's new tip. No branch is moved.
    pub fn run(&self, project: &Project<'_>, values: &Variables, shell: Shell<'_>) -> Result<Oid> {
        let scratch = Scratch::new(project.repo(), self.target)?;
        self.combine(project, &scratch.repo, shell.reporter)?;
        if !self.settings.prepare.is_empty() {
            self.prepare(&scratch, values, shell)?;
        }
        scratch.repo.head()
    }

    /// Runs the commands, and commits what they change.
    fn prepare(&self, scratch: &Scratch<'_>, values: &Variables, shell: Shell<'_>) -> Result<()> {
        let (repo, lent) = (&scratch.repo, scratch.prepare_for_build([""])?);
        let session = shell.session(repo, values)?;
        self.settings.prepare.iter().try_for_each(|command| session.run(command))?;
        for path in &lent {
            if repo.trees().entry_at(repo.head()?, path)?.is_some() {
                return Err(Error::new(format!(
                    "`prepare` committed {path}, which is only a copy from your work tree"
                ))
                .hint("do not commit in `prepare`: relx commits what `prepare` changes and stages"));
            }
        }
        repo.git(["add", "--update"]).run()?;
        Index::of(repo).reset(&lent.iter().map(GitPath::new).collect::<Vec<_>>())?;
        if !repo.staged_paths()?.is_empty() {
            commit::with_message(repo, &self.message, None)?.run()?;
        }
        Ok(())
    }

    fn combine(&self, project: &Project<'_>, scratch: &Repo, reporter: &dyn Reporter) -> Result<()> {
        let BackmergeSettings { strategy, conflicts, .. } = *self.settings;
        // In a rebase, git's "ours" is the side that is built upon: the release.
        let favored = match (conflicts, strategy) {
            (Conflicts::Fail, _) => None,
            (Conflicts::Ours, Strategy::Merge) | (Conflicts::Theirs, Strategy::Rebase) => Some(Side::Ours),
            (Conflicts::Theirs, Strategy::Merge) | (Conflicts::Ours, Strategy::Rebase) => Some(Side::Theirs),
        };
        let resolver = Resolver { project, scratch, favored, reporter };
        match strategy {
            Strategy::Merge => self.merge(&resolver),
            Strategy::Rebase => self.rebase(&resolver),
        }
    }

    fn merge(&self, resolver: &Resolver<'_>) -> Result<()> {
        let (scratch, source) = (resolver.scratch, self.source.to_string());
        let git = scratch
            .git(commit::IN_UTF_8)
            .args(WITHOUT_RERERE)
            .args(["merge", "--quiet", "--no-edit", "--no-log", "--cleanup=whitespace", "--message", &self.message])
            .arg(match self.settings.fast_forward {
                FastForward::Ff => "--ff",
                FastForward::NoFf => "--no-ff",
                FastForward::FfOnly => "--ff-only",
            });
        if stops_at_conflicts(scratch, git.arg(&source))? {
            let base = scratch.resolve(&scratch.git(["merge-base", "HEAD", &source]).run()?)?;
            self.resolve(resolver, [base, self.target, self.source])?;
            commit::with_message(scratch, &self.message, None)?.run()?;
        }
        Ok(())
    }

    fn rebase(&self, resolver: &Resolver<'_>) -> Result<()> {
        let scratch = resolver.scratch;
        let rebase = || scratch.git(WITHOUT_RERERE).arg("rebase");
        // The user's settings must not fold commits together, or move their local branches along.
        let flags = ["--quiet", "--no-autosquash", "--no-update-refs", "--no-fork-point"];
        let mut git = rebase().args(flags).arg(self.source.to_string());
        while stops_at_conflicts(scratch, git)? {
            let picked = scratch.resolve("REBASE_HEAD")?;
            self.resolve(resolver, [scratch.resolve("REBASE_HEAD^")?, scratch.head()?, picked])?;
            git = if scratch.staged_paths()?.is_empty() {
                rebase().arg("--skip")
            } else {
                // Left to commit by itself, git would open an editor, and drop the message's lines that start with `#`.
                commit::replayed(scratch, None).args(["--reuse-message", &picked.to_string()]).run()?;
                rebase().arg("--continue")
            };
        }
        Ok(())
    }

    fn resolve(&self, resolver: &Resolver<'_>, commits: [Oid; 3]) -> Result<()> {
        resolver.resolve(commits)?;
        let unmerged = Status::read(resolver.scratch)?.unmerged;
        if unmerged.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!("conflicts in {}", listed(&unmerged))).hint(&self.by_hand))
    }
}

/// Any other failure of `git` is an error.
fn stops_at_conflicts(scratch: &Repo, git: Git) -> Result<bool> {
    let output = git.output()?;
    if output.status.success() {
        return Ok(false);
    }
    if Status::read(scratch)?.unmerged.is_empty() { Err(output.error()) } else { Ok(true) }
}
