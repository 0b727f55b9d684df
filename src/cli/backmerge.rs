//! `relx backmerge`.

use super::{Context, Exit};
use crate::backmerge;
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The released branch's name, for a detached HEAD
    #[arg(long, value_name = "NAME")]
    branch: Option<String>,
    /// Print the plan, and change nothing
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

    let plan = backmerge::plan(&config.backmerge, name);
    if plan.is_empty() {
        console.note(&format!("no entry of `[backmerge] branches` applies to {name}"));
    } else if args.dry_run {
        backmerge::check(&project, &config.backmerge, name, console)?;
        console.result(&plan.join("\n"));
    } else {
        backmerge::run_alone(&project, &config.backmerge, &selection, config.release.shell(console))?;
    }
    Ok(Exit::Done)
}
