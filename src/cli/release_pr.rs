//! `relx release-pr`.

use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::context::trust;
use super::selection::{Releases, SelectionArgs};
use super::{Context, Exit};
use crate::git::Repo;
use crate::project::Project;
use crate::release::pull_request::{self, Job, Outcome, Proposal, State};
use crate::report::{Reporter, Result};
use crate::version::Decision;

#[derive(clap::Args)]
pub struct Args {
    /// Print what the pull request would hold, and change nothing, here or on the forge
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    selection: SelectionArgs,
}

/// What `relx release-pr` prints under `--format json`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Report<'a> {
    #[serde(flatten)]
    releases: Releases<'a>,
    /// The release pull request; null if there is none, or if this run left it alone.
    pull_request: Option<&'a Proposal>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (repo, settings, console) =
        (Repo::discover()?, context.config()?.releasing(trust(args.dry_run)), &context.console);
    settings.release.shell(console).check(&repo)?;
    let project = Project::open(&repo, settings.project, console)?;
    let job = Job { project: &project, settings, selection: &args.selection.selection(None), reporter: console };
    let Outcome { decisions, proposal, plan } =
        if args.dry_run { pull_request::preview(&job)? } else { pull_request::run(&job)? };
    if let Some(news) = news(proposal.as_ref(), &decisions) {
        console.note(&news);
    }
    match args.selection.format {
        Format::Json => {
            console.json(&Report { releases: Releases::new(&decisions), pull_request: proposal.as_ref() })?
        }
        Format::Text => {
            let open = proposal.filter(|proposal| proposal.state != State::Closed);
            console.result(&open.and_then(|proposal| proposal.url).unwrap_or(plan));
        }
    }
    Ok(args.selection.exit(&decisions))
}

fn news(proposal: Option<&Proposal>, decisions: &[Decision]) -> Option<String> {
    let due = decisions.iter().filter_map(Decision::summary).collect::<Vec<_>>().join(", ");
    let Some(proposal) = proposal else {
        return due.is_empty().then(|| "nothing to release".to_owned());
    };
    Some(match proposal.state {
        State::Planned => return None,
        State::Opened => format!("opened the release pull request for {due}"),
        State::Updated => format!("refreshed the release pull request for {due}"),
        State::Unchanged => format!("the release pull request is up to date for {due}"),
        State::Closed => format!("nothing to release; closed {}", proposal.url.as_deref().unwrap_or_default()),
        State::Merged => format!("the release pull request for {due} is merged; `relx release --publish` tags it"),
    })
}
