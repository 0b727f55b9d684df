//! `relx release` from end to end: put right a killed run, finish what is unfinished, then release what is due.

mod afterwards;
mod due;
mod earlier;
mod new;
mod push;
mod resume;

use std::cell::RefCell;

use super::decisions::check_allowed;
use super::publish::Publisher;
use super::settings::Settings;
use super::survey::Survey;
use super::transaction;
use super::transaction::Recovered;
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::version::Decision;
use crate::worktree::lock::Lock;
use crate::worktree::scratch::Scratch;

/// What the command line adds to the settings.
pub struct Options {
    pub selection: Selection,
    pub dry_run: bool,
    pub allow_dirty: bool,
    /// Make no release but that of a merged release pull request.
    pub if_merged: bool,
}

pub struct Outcome {
    /// One for each package: its new release, else the highest that this run finished, else the lack of one.
    pub decisions: Vec<Decision>,
    /// For a dry run, what a real one would do.
    pub plan: String,
}

struct Run<'a> {
    project: &'a Project<'a>,
    settings: Settings<'a>,
    options: &'a Options,
    /// Set under `--push`.
    survey: Option<Survey<'a>>,
    /// Set under `--publish`.
    publisher: Option<&'a Publisher<'a>>,
    plan: RefCell<String>,
    reporter: &'a dyn Reporter,
}

pub fn run(repo: &Repo, settings: Settings<'_>, options: &Options, reporter: &dyn Reporter) -> Result<Outcome> {
    let (pushes, publishes) = (settings.release.push || settings.release.publish, settings.release.publish);
    if publishes && !settings.release.tag {
        return Err(Error::new("a release without a tag cannot be published: a rerun finds it by its tag")
            .hint("drop `--no-tag`, or set `tag = true` in `[release]`"));
    }
    repo.root().and_then(|_| repo.head())?;
    let project = Project::open(repo, settings.project, reporter)?;
    settings.publish.iter().try_for_each(|table| table.check_packages(&project))?;

    let _lock = (!options.dry_run).then(|| Lock::take(repo)).transpose()?;
    let mut recovered = Recovered::Nothing;
    if !options.dry_run {
        Scratch::sweep(repo)?;
        recovered = transaction::recover(repo, settings.project.forge, reporter)?;
    } else if transaction::is_interrupted(repo) {
        reporter
            .warn("a release is under way or did not end; a real run puts that right first, so its plan may differ");
    }

    let branch = project.branch(&options.selection)?;
    if branch.is_pull_request || branch.name.is_some() && !branch.releases {
        check_allowed(&project.decide(&options.selection)?)?;
    }
    let remote = pushes.then(|| Remote::require(repo, settings.project.forge, reporter)).transpose()?;
    let publisher =
        remote.as_ref().filter(|_| publishes).map(|remote| Publisher::new(&project, settings, remote, reporter));
    let publisher = publisher.transpose()?;
    let mut run = Run {
        project: &project,
        settings,
        options,
        survey: None,
        publisher: publisher.as_ref(),
        plan: RefCell::default(),
        reporter,
    };
    let refs = remote.as_ref().map(|remote| run.vet(remote.refs())).transpose()?.flatten().unwrap_or_default();
    let branch = branch.name.as_deref();
    run.survey = remote.as_ref().map(|remote| Survey { project: &project, remote, refs: &refs, branch, reporter });

    let decisions = run.release(recovered)?;
    Ok(Outcome { decisions, plan: run.plan.take() })
}

impl Run<'_> {
    fn release(&self, recovered: Recovered) -> Result<Vec<Decision>> {
        let mut resumed = self.resume(recovered)?;
        let (mut decisions, merged) = self.decide(&resumed)?;
        let published = self.release_new(&decisions, merged, &mut resumed)?;
        if let Some(batch) = published.as_ref().or(resumed.batches.last()) {
            self.afterwards(batch, &resumed.batches)?;
        }
        for finished in resumed.finished {
            match decisions.iter_mut().find(|decision| decision.index == finished.index) {
                Some(decision) if decision.commit == finished.commit || decision.next < finished.next => {
                    *decision = finished
                }
                Some(_) => {}
                None => decisions.push(finished),
            }
        }
        Ok(decisions)
    }

    /// A dry run goes on past what depends on this machine and this moment, to show the plan all the same.
    fn vet<T>(&self, checked: Result<T>) -> Result<Option<T>> {
        match checked {
            Err(error) if self.options.dry_run => {
                let hints: String = error.hints.iter().map(|hint| format!("; {hint}")).collect();
                self.reporter.warn(&format!("a real run would stop here: {error}{hints}"));
                Ok(None)
            }
            checked => checked.map(Some),
        }
    }

    /// Adds a line to a dry run's plan.
    fn would(&self, step: impl std::fmt::Display) {
        let mut plan = self.plan.borrow_mut();
        plan.push_str(step.to_string().trim_end_matches('\n'));
        plan.push('\n');
    }
}
