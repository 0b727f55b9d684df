//! `relx release-pr`.

use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::context::trust;
use super::help::{self, GlobalOptionsLast};
use super::selection::{Releases, SelectionArgs};
use super::{Context, Exit};
use crate::git::Repo;
use crate::project::Project;
use crate::release::pull_request::{self, Inputs, Outcome, Proposal, State};
use crate::report::{Reporter, Result};
use crate::version::Decision;

#[derive(clap::Args)]
#[command(after_help = help::RELEASE_PR, global_options_last())]
pub struct Args {
    /// Print what the pull request would contain, without changing anything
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
    /// The release pull request; null if there is none, or if this run left it alone. With separate pull
    /// requests, also null if there are several.
    pull_request: Option<&'a Proposal>,
    /// Every pull request that this run dealt with.
    pull_requests: Vec<&'a Proposal>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (repo, settings, console) =
        (Repo::discover()?, context.config()?.releasing(trust(args.dry_run)), &context.console);
    settings.release.shell(console).check(&repo)?;
    let project = Project::open(&repo, settings.project, console)?;
    let inputs = Inputs { project: &project, settings, selection: &args.selection.selection(None), reporter: console };
    let Outcome { decisions, proposals, replaced, plan } =
        if args.dry_run { pull_request::preview(&inputs)? } else { pull_request::run(&inputs)? };
    if proposals.is_empty() && decisions.iter().all(|decision| decision.next.is_none()) {
        console.note("nothing to release");
    }
    proposals
        .iter()
        .filter_map(|proposal| describe_proposal(proposal, &decisions))
        .for_each(|line| console.note(&line));
    for url in replaced.iter().filter_map(|proposal| proposal.url.as_ref()) {
        console.note(&format!("closed {url}, since its packages now go into other pull requests; its branch stays"));
    }
    match args.selection.format {
        Format::Json => console.json(&Report {
            releases: Releases::new(&decisions),
            pull_request: proposals.first().filter(|_| proposals.len() == 1),
            pull_requests: proposals.iter().chain(&replaced).collect(),
        })?,
        Format::Text => {
            let open = proposals.iter().filter(|proposal| proposal.state != State::Closed);
            let urls: Vec<_> = open.filter_map(|proposal| proposal.url.as_deref()).collect();
            console.result(&if urls.is_empty() { plan } else { urls.join("\n") });
        }
    }
    Ok(args.selection.exit(&decisions))
}

fn describe_proposal(proposal: &Proposal, decisions: &[Decision]) -> Option<String> {
    let own = decisions.iter().filter(|it| it.package.as_ref().is_none_or(|name| proposal.packages.contains(name)));
    let due = own.filter_map(Decision::summary).collect::<Vec<_>>().join(", ");
    Some(match proposal.state {
        State::Planned => return None,
        State::Opened => format!("opened the release pull request for {due}"),
        State::Updated => format!("updated the release pull request for {due}"),
        State::Unchanged => format!("the release pull request is up to date for {due}"),
        State::Closed => format!("nothing to release; closed {}", proposal.url.as_deref().unwrap_or_default()),
        State::Merged => format!("the release pull request for {due} is merged; `relx release --publish` tags it"),
    })
}
