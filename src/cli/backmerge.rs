//! `relx backmerge`.

use super::{Context, Exit, help};
use crate::backmerge::{self, Backmerge, Branches, Source};
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::worktree::lock::Lock;

#[derive(clap::Args)]
#[command(after_help = help::BACKMERGE)]
pub struct Args {
    /// The name of the released branch, if HEAD is detached
    #[arg(long, value_name = "NAME")]
    branch: Option<String>,
    /// Print the plan without changing anything
    #[arg(long)]
    dry_run: bool,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (config, console) = (context.config()?, &context.console);
    if config.backmerge.branches.is_empty() {
        return Err(Error::new("the config names no branch to merge back into")
            .hint("list them under `[backmerge]`, as in `branches = [\"develop\"]`"));
    }
    let repo = Repo::discover()?;
    let project = Project::open(&repo, config.project(), console)?;
    let selection = Selection { branch: args.branch, ..Selection::default() };
    let branch = project.branch(&selection)?;
    let name = branch.require_name()?;

    if backmerge::hops(&config.backmerge, name).is_empty() {
        console.note(&format!("no entry of `[backmerge] branches` applies to {name}"));
        return Ok(Exit::Done);
    }

    config.release.shell(console).check(&repo)?;
    let _lock = if args.dry_run { None } else { Some(Lock::take(&repo)?) };
    let (commit, remote) = (repo.head()?, Remote::find(&repo, &config.forge, console)?);
    let branches = Branches::read(&repo, remote.as_ref())?;
    if !args.dry_run {
        branches.check_is_pushed(name, commit)?;
    }
    let mut backmerge = Backmerge::new(&project, &config.backmerge, branches, config.release.shell(console));
    let source = Source { branch: name, commit, values: &backmerge::variables(&project, &selection)? };
    for (hop, is_done) in backmerge.hops(name, Some(commit))? {
        if is_done {
            console.note(&format!("{} already has {}", hop.to, hop.from));
        } else if args.dry_run {
            backmerge.check(&hop)?;
            console.result(&hop.details);
        } else {
            backmerge.run(&hop, &source);
        }
    }
    backmerge.finish().map(|()| Exit::Done)
}
