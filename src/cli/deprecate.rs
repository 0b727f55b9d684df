//! `relx deprecate`.

use super::context::trust;
use super::{Context, Exit, help};
use crate::deprecate::{Commands, Deprecator, Plan};
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::registry;
use crate::report::{Error, Reporter, Result};
use crate::text::counted;

#[derive(clap::Args)]
#[command(after_help = help::DEPRECATE)]
pub struct Args {
    /// Deprecate the versions on npm; without this flag, relx only prints the plan
    #[arg(long)]
    apply: bool,
    /// Print the plan without running the commands of `command` rules
    #[arg(long)]
    dry_run: bool,
    /// Select this package of a monorepo; can be repeated
    #[arg(long = "package", value_name = "NAME")]
    packages: Vec<String>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (config, console) = (context.config()?, &context.console);
    let repo = Repo::discover()?;
    let project = Project::open(&repo, config.project(), console)?;

    let shell = config.release.shell(console);
    shell.check(&repo)?;
    let deprecator = Deprecator {
        project: &project,
        settings: config.deprecate.as_ref(),
        publish: &config.publish,
        context: registry::Context { repo: &repo, trust: trust(args.dry_run), shell },
    };
    let commands = if args.dry_run { Commands::Skip } else { Commands::Run };
    let mut plans = Vec::new();
    for index in project.chosen(&Selection { packages: args.packages, ..Selection::default() })? {
        plans.extend(deprecator.plan(index, commands)?);
    }
    if plans.is_empty() {
        return Err(Error::new("there is no npm package here to deprecate versions of")
            .hint("it needs a package.json with a `name` and without `private`, at the root or in a `[[package]]`")
            .hint("if `path` in `[[publish]]` names a build folder, build it first"));
    }
    plans.iter().for_each(|plan| console.result(&plan.to_string()));

    match plans.iter().flat_map(Plan::pending).count() {
        0 => console.note("nothing to deprecate"),
        _ if args.apply && !args.dry_run => plans.iter().try_for_each(|plan| plan.apply(console))?,
        count => console.note(&format!("`relx deprecate --apply` would deprecate {}", counted(count, "version"))),
    }
    Ok(Exit::Done)
}
