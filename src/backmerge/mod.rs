//! Merges a release back into the branches that follow the released one.

mod alone;
mod branches;
mod join;
mod route;
mod settings;

use std::collections::BTreeMap;

pub use alone::run_alone;
pub use settings::BackmergeSettings;

use crate::git::{Oid, Repo};
use crate::process::shell::{Shell, Variables};
use crate::project::Project;
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::text::fill;
use branches::Branches;
use join::Join;
use route::Step;
use settings::{FastForward, Strategy};

/// The release to merge back.
pub struct Source<'a> {
    pub branch: &'a str,
    pub commit: Oid,
    pub values: &'a Variables,
}

/// What [`run`] would do, a line for each thing. It asks nobody and changes nothing.
pub fn plan(settings: &BackmergeSettings, branch: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for step in route::steps(settings, branch) {
        lines.push(wording(settings.strategy, &step));
        lines.extend(settings.prepare.iter().map(|command| format!("run `{command}` on {}", step.to)));
    }
    lines
}

/// Fails if a branch that must exist does not, so that a mistyped name is known before a release.
pub fn check(project: &Project<'_>, settings: &BackmergeSettings, branch: &str, reporter: &dyn Reporter) -> Result<()> {
    let repo = project.repo();
    let steps = route::steps(settings, branch);
    if steps.is_empty() {
        return Ok(());
    }
    let branches = Branches::read(repo, Remote::find(repo, project.settings().forge, reporter)?)?;
    let is_sure = |step: &&Step| !step.is_optional && (step.from == branch || branches.tip(&step.from).is_ok());
    steps.iter().filter(is_sure).try_for_each(|step| branches.tip(&step.to).map(drop))
}

/// Brings `source` into each branch that lacks it. One that fails holds up only those that cascade from it.
pub fn run(project: &Project<'_>, settings: &BackmergeSettings, source: &Source<'_>, shell: Shell<'_>) -> Result<()> {
    let (repo, reporter) = (project.repo(), shell.reporter);
    let steps = route::steps(settings, source.branch);
    if steps.is_empty() {
        return Ok(());
    }
    let branches = Branches::read(repo, Remote::find(repo, project.settings().forge, reporter)?)?;
    let mut backmerge = Backmerge { repo, shell, settings, source, branches, reporter };
    backmerge.branches.check_is_pushed(source.branch, source.commit)?;

    // What each branch that has the release passes on; `None` if it is still waiting for it.
    let mut carried = BTreeMap::from([(source.branch, Some(source.commit))]);
    let mut pending = Vec::new();
    for step in &steps {
        let Some(&commit) = carried.get(step.from.as_str()) else { continue };
        if let Err(missing) = backmerge.branches.tip(&step.to)
            && step.is_optional
        {
            reporter.warn(&format!("{missing}, so there is no back-merge into it"));
            continue;
        }
        let ended = commit.map_or_else(
            || Err(Error::new(format!("it waits for {}", step.from))),
            |commit| backmerge.take(step, commit),
        );
        carried.insert(&step.to, ended.as_ref().ok().copied());
        pending.extend(ended.err().map(|error| error.context(format!("cannot {}", wording(settings.strategy, step)))));
    }
    if pending.is_empty() {
        return Ok(());
    }
    let causes: Vec<&str> = pending.iter().map(|error| error.message.as_str()).collect();
    let error = Error::new(format!("back-merge pending: {}", causes.join("\n")));
    let error = pending.iter().flat_map(|cause| &cause.hints).fold(error, Error::hint);
    Err(error.hint("then `relx backmerge` does what is left"))
}

fn wording(strategy: Strategy, Step { from, to, .. }: &Step) -> String {
    match strategy {
        Strategy::Merge => format!("merge {from} into {to}"),
        Strategy::Rebase => format!("rebase {to} onto {from}"),
    }
}

struct Backmerge<'a> {
    repo: &'a Repo,
    shell: Shell<'a>,
    settings: &'a BackmergeSettings,
    source: &'a Source<'a>,
    branches: Branches<'a>,
    reporter: &'a dyn Reporter,
}

impl Backmerge<'_> {
    /// Returns the target's tip, which has `source` in it.
    fn take(&mut self, step: &Step, source: Oid) -> Result<Oid> {
        let Step { from, to, .. } = step;
        let target = self.branches.fetched_tip(to)?;
        if self.repo.is_ancestor(source, target)? {
            self.reporter.note(&format!("{to} already has {from}"));
            return Ok(target);
        }
        let has_own_commits = !self.repo.is_ancestor(target, source)?;
        let rewrites = has_own_commits && self.settings.strategy == Strategy::Rebase;
        if has_own_commits && self.settings.fast_forward == FastForward::FfOnly {
            return Err(Error::new(format!("{to} has commits of its own, and `fast-forward` is \"ff-only\""))
                .hint(self.by_hand(step)));
        }
        if rewrites && !self.settings.force_push {
            return Err(Error::new(format!("that would rewrite the commits of {to}"))
                .hint("set `force-push = true` under `[backmerge]`, or use `strategy = \"merge\"`"));
        }

        let Source { branch, values, .. } = *self.source;
        let names = [
            ("from", from.as_str()),
            ("to", to),
            ("branch", branch),
            ("version", &values.version),
            ("tag", &values.tag),
        ];
        let message = fill(&self.settings.message, &names);
        self.reporter.working(&format!("back-merging into {to}"));
        let join = Join { settings: self.settings, source, target, message, by_hand: self.by_hand(step) };
        let tip = join.run(self.repo, values, self.shell)?;
        self.branches.advance(to, tip, rewrites)?;
        self.reporter.note(&format!("back-merged {from} into {to}"));
        Ok(tip)
    }

    fn by_hand(&self, Step { from, to, .. }: &Step) -> String {
        let verb = if self.settings.strategy == Strategy::Merge { "merge" } else { "rebase" };
        match self.branches.remote_name() {
            Some(remote) => format!("do it by hand: on an up-to-date {to}, run `git {verb} {remote}/{from}` and push"),
            None => format!("do it by hand: on {to}, run `git {verb} {from}`"),
        }
    }
}
