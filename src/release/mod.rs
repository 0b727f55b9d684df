//! A release as one list of steps: `observe` reads, `plan` lists what is not done, and `execute` takes the steps.

pub mod pull_request;
pub mod transaction;

mod assets;
mod catch_up;
mod checkout;
mod comments;
mod context;
mod decisions;
mod execute;
mod local_plan;
mod message;
mod observe;
mod plan;
mod progress;
mod settings;
mod state;
mod step;
mod tag_metadata;
mod tags;

use std::collections::BTreeSet;

pub use context::Options;
pub use local_plan::LocalPlanner;
pub use settings::{ReleaseSettings, Settings};
pub use step::Step;

use crate::git::Repo;
use crate::project::{PastReleases, Project};
use crate::report::{Reporter, Result};
use crate::text::counted;
use crate::version::Decision;
use context::Context;
use observe::Observation;
use state::{NextRelease, ReleaseState};

pub struct Outcome {
    /// One for each package: its new release, else the highest that this run finished, else the lack of one.
    pub decisions: Vec<Decision>,
    pub steps: Vec<Step>,
    next: NextRelease,
}

impl Outcome {
    /// The steps as a dry run prints them, with a diff of each file.
    pub fn plan(&self) -> String {
        self.steps.iter().map(|step| step.show(self.next.release())).collect::<Vec<_>>().join("\n")
    }
}

/// `relx release`. For a real run, the caller holds the clone's lock.
pub fn run(repo: &Repo, settings: Settings<'_>, options: &Options, reporter: &dyn Reporter) -> Result<Outcome> {
    let (mut outcome, later) = run_once(repo, settings, options, reporter)?;
    if later > 0 && options.dry_run {
        reporter
            .note(&format!("a real run then releases {} in the same way", counted(later, "more merged pull request")));
    } else if settings.release.tag {
        // Separate pull requests are each tagged at their own commit, in the order of their merges.
        let options = Options { if_merged: true, selection: options.selection.clone(), ..*options };
        for _ in 0..later {
            let (next, _) = run_once(repo, settings, &options, reporter)?;
            outcome.steps.extend(next.steps);
            for decision in next.decisions.into_iter().filter(|decision| decision.next.is_some()) {
                outcome.decisions.retain(|other| other.package_id != decision.package_id);
                outcome.decisions.push(decision);
            }
        }
    }
    Ok(outcome)
}

/// Also says how many merged pull requests are left for further runs.
fn run_once(
    repo: &Repo,
    settings: Settings<'_>,
    options: &Options,
    reporter: &dyn Reporter,
) -> Result<(Outcome, usize)> {
    let project = Project::open(repo, settings.project, reporter)?;
    let context = Context::open(&project, settings, options, reporter)?;
    let observation = observe::observe(&context)?;
    let Observation { state, decisions, .. } = &observation;
    let steps = plan::plan(state, decisions, context.forge_options());
    for upload in plan::unverified(state, context.forge_options()) {
        reporter.warn(&format!(
            "{tag} may be unpublished: relx cannot tell whether an earlier run got to {}; if none did, check out \
             {tag} and run `relx release --publish` there. With a `done-if`, relx can find out",
            upload.description,
            tag = upload.package.tag
        ));
    }

    let advanced = if options.dry_run {
        execute::dry_run(&context, &observation, &steps)?;
        steps.iter().filter_map(Step::advanced_batch).collect()
    } else {
        execute::execute(&context, &observation, &steps)?
    };
    let Observation { state, decisions, later_pull_requests, .. } = observation;
    let decisions = with_finished(&context, &state, decisions, &advanced);
    Ok((Outcome { decisions, steps, next: state.next }, later_pull_requests))
}

/// `decisions`, with the earlier releases that this run brought further wherever there is no higher one.
fn with_finished(
    context: &Context<'_>,
    state: &ReleaseState,
    mut decisions: Vec<Decision>,
    advanced: &BTreeSet<usize>,
) -> Vec<Decision> {
    let batches = advanced.iter().map(|&batch| &state.batches[batch]);
    let published = batches.flat_map(|batch| batch.items.iter().filter_map(|item| item.tag(batch)));
    let tags: Vec<_> = state.adopted.iter().chain(&state.unpushed).cloned().chain(published).collect();
    if tags.is_empty() {
        return decisions;
    }
    let selection = context.unforced();
    let past = PastReleases::new(context.project, &selection).ok();
    for tag in &tags {
        let Some(index) = tag.metadata.package_id_in(context.project) else { continue };
        let finished = tag.decision(index, past.as_ref());
        match decisions.iter_mut().find(|decision| decision.package_id == index) {
            Some(decision) if decision.next < finished.next => *decision = finished,
            Some(_) => {}
            None => decisions.push(finished),
        }
    }
    decisions
}
