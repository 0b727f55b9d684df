//! Merges a release back into the branches that follow the released one.

mod branches;
mod conflicts;
mod merge;
mod route;
mod settings;
mod variables;
mod versions;

pub use branches::Branches;
pub use route::{Hop, hops};
pub use settings::BackmergeSettings;
pub use variables::variables;

use crate::git::Oid;
use crate::process::shell::{Shell, Variables};
use crate::project::Project;
use crate::report::{Error, Result};
use crate::text::fill;
use merge::BranchMerge;
use settings::{FastForward, Strategy};

/// The release to merge back.
pub struct Source<'a> {
    pub branch: &'a str,
    pub commit: Oid,
    pub values: &'a Variables,
}

pub struct Backmerge<'a> {
    project: &'a Project<'a>,
    settings: &'a BackmergeSettings,
    branches: Branches<'a>,
    shell: Shell<'a>,
    /// The branches that did not get the release in this run, and why.
    failures: Vec<(String, Error)>,
}

impl<'a> Backmerge<'a> {
    pub fn new(
        project: &'a Project<'a>,
        settings: &'a BackmergeSettings,
        branches: Branches<'a>,
        shell: Shell<'a>,
    ) -> Self {
        Self { project, settings, branches, shell, failures: Vec::new() }
    }

    /// The merges that follow a release from `branch`, each with whether it is done. A release that is still to be
    /// made has no `commit`. Nothing is fetched: a branch whose tip the clone lacks counts as not done.
    pub fn hops(&self, branch: &str, commit: Option<Oid>) -> Result<Vec<(Hop, bool)>> {
        let (repo, mut hops) = (self.project.repo(), Vec::<(Hop, bool)>::new());
        for hop in route::hops(self.settings, branch) {
            let source = match hops.iter().rfind(|(earlier, _)| earlier.to == hop.from) {
                _ if hop.from == branch => commit,
                Some((_, true)) => Some(self.branches.tip(&hop.from)?),
                Some((_, false)) => None,
                None => continue,
            };
            let is_done = match (self.branches.tip(&hop.to), source) {
                (Err(missing), _) if hop.is_optional => {
                    self.shell.reporter.warn(&format!("{missing}, so there is no back-merge into it"));
                    continue;
                }
                (Ok(tip), Some(source)) => repo.peel(tip)?.is_some() && repo.history().is_ancestor(source, tip)?,
                _ => false,
            };
            hops.push((hop, is_done));
        }
        Ok(hops)
    }

    /// Fails if the branch does not exist, so that a mistyped name is known before a release.
    pub fn check(&self, hop: &Hop) -> Result<()> {
        self.branches.tip(&hop.to).map(drop)
    }

    /// Takes one hop. A failure holds up only the hops that go on from it; [`finish`](Self::finish) reports it.
    pub fn run(&mut self, hop: &Hop, source: &Source<'_>) {
        if let Err(error) = self.merge(hop, source) {
            self.failures.push((hop.to.clone(), error.context(format_args!("cannot {}", hop.description))));
        }
    }

    pub fn finish(self) -> Result<()> {
        if self.failures.is_empty() {
            return Ok(());
        }
        let causes: Vec<&str> = self.failures.iter().map(|(_, error)| error.message.as_str()).collect();
        let error = Error::new(format!("back-merge pending: {}", causes.join("\n")));
        let error = self.failures.iter().flat_map(|(_, cause)| &cause.hints).fold(error, Error::hint);
        Err(error.hint("then run `relx backmerge` to finish"))
    }

    fn merge(&mut self, hop: &Hop, release: &Source<'_>) -> Result<()> {
        let (Hop { from, to, .. }, repo) = (hop, self.project.repo());
        if self.failures.iter().any(|(branch, _)| branch == from) {
            return Err(Error::new(format!("it waits for {from}")));
        }
        let source = if from == release.branch { release.commit } else { self.branches.fetched_tip(from)? };
        let target = self.branches.fetched_tip(to)?;
        if repo.history().is_ancestor(source, target)? {
            self.shell.reporter.note(&format!("{to} already has {from}"));
            return Ok(());
        }
        let has_own_commits = !repo.history().is_ancestor(target, source)?;
        let rewrites = has_own_commits && self.settings.strategy == Strategy::Rebase;
        if has_own_commits && self.settings.fast_forward == FastForward::FfOnly {
            return Err(Error::new(format!("{to} has commits of its own, and `fast-forward` is \"ff-only\""))
                .hint(self.by_hand(hop)));
        }
        if rewrites && !self.settings.force_push {
            return Err(Error::new(format!("that would rewrite the commits of {to}"))
                .hint("set `force-push = true` under `[backmerge]`, or use `strategy = \"merge\"`"));
        }

        let Source { branch, values, .. } = *release;
        let names = [
            ("from", from.as_str()),
            ("to", to),
            ("branch", branch),
            ("version", &values.version),
            ("tag", &values.tag),
        ];
        let message = fill(&self.settings.message, &names);
        self.shell.reporter.working(&format!("back-merging into {to}"));
        let join = BranchMerge { settings: self.settings, source, target, message, by_hand: self.by_hand(hop) };
        let tip = join.run(self.project, values, self.shell)?;
        self.branches.advance(to, tip, rewrites)?;
        self.shell.reporter.note(&format!("back-merged {from} into {to}"));
        Ok(())
    }

    fn by_hand(&self, Hop { from, to, .. }: &Hop) -> String {
        let verb = if self.settings.strategy == Strategy::Merge { "merge" } else { "rebase" };
        match self.branches.remote_name() {
            Some(remote) => format!("do it by hand: on an up-to-date {to}, run `git {verb} {remote}/{from}` and push"),
            None => format!("do it by hand: on {to}, run `git {verb} {from}`"),
        }
    }
}
