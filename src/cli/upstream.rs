//! `relx upstream`.

use super::{Context, Exit, help};
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::report::{Reporter, Result};
use crate::upstream;
use crate::upstream::{Comparison, proposal_branch};

#[derive(clap::Args)]
#[command(after_help = help::UPSTREAM)]
pub struct Args {
    /// Run the `regenerate` commands, record the new versions, and commit
    #[arg(long)]
    commit: bool,
    /// Like `--commit`, but commit to a separate branch and open a pull request
    #[arg(long)]
    pr: bool,
    /// The target branch of the pull request, if HEAD is detached
    #[arg(long, value_name = "NAME", requires = "pr")]
    branch: Option<String>,
    /// Print the plan; run only the commands that print the versions of the inputs
    #[arg(long)]
    dry_run: bool,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (config, console) = (context.config()?, &context.console);
    let repo = Repo::discover()?;
    let commits = args.commit || args.pr;
    let _lock = if commits && !args.dry_run { Some(upstream::begin(&repo, &config.forge, console)?) } else { None };
    let comparison = Comparison::read(&repo, &config.upstreams, config.release.shell(console))?;
    if !commits {
        return report(&comparison, &repo, args.dry_run, context);
    }
    let Some(message) = comparison.commit_message(&repo)? else {
        console.note("no input has changed");
        return Ok(Exit::Done);
    };
    let branch = Project::open(&repo, config.project(), console)?
        .branch(&Selection { branch: args.branch, ..Selection::default() })?;
    let base = if args.pr { Some(branch.require_name()?) } else { None };

    console.result(&message);
    if args.dry_run {
        comparison.commands().iter().for_each(|(command, _)| console.note(&format!("would run `{command}`")));
        console.note(&base.map_or("would record the versions and commit".to_owned(), |base| {
            format!("would record the versions on {}, and open a pull request into {base}", proposal_branch(base))
        }));
    } else if let Some(base) = base {
        let pull_request = upstream::propose(&comparison, &repo, &message, base, &config.forge, console)?;
        console.note(&format!("the pull request is {}", pull_request.url));
    } else {
        upstream::commit(&comparison, &repo, &message, console)?;
        console.note(&format!("committed {}", repo.head()?.short()));
    }
    Ok(Exit::Done)
}

fn report(comparison: &Comparison<'_>, repo: &Repo, dry_run: bool, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let unrecorded_inputs = comparison.unrecorded_inputs().collect::<Vec<_>>().join(", ");
    if !unrecorded_inputs.is_empty() && dry_run {
        console.note(&format!("would record {unrecorded_inputs}"));
    } else if !unrecorded_inputs.is_empty() {
        comparison.record_new_inputs(repo)?;
        console.note(&format!("recorded {unrecorded_inputs}; commit .relx-upstream.toml"));
    }
    match comparison.message() {
        Some(message) => console.result(&message),
        None if unrecorded_inputs.is_empty() => console.note("no input has changed"),
        None => {}
    }
    Ok(Exit::Done)
}
