//! `relx init`.

use super::pipeline::PipelineArgs;
use super::{Context, Exit, help};
use crate::adopt::{self, InferredSettings, NotImported};
use crate::config::{Config, FILE_NAME};
use crate::disk;
use crate::git::{Repo, apply_line_ends};
use crate::hooks::{HookCommands, Setup};
use crate::project::files::WorkTree;
use crate::project::{Project, Selection};
use crate::replay;
use crate::report::{Error, Reporter, Result};
use crate::text::counted;

#[derive(clap::Args)]
#[command(after_help = help::INIT)]
pub struct Args {
    /// Print the files instead of writing them
    #[arg(long)]
    dry_run: bool,
    /// Overwrite an existing config
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    pipeline: PipelineArgs,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let repo = Repo::discover()?;
    let (path, name) = match context.config_file() {
        Some(path) => (path.to_owned(), path.display().to_string()),
        None => (repo.root()?.join(FILE_NAME), FILE_NAME.to_owned()),
    };
    let exists = path.symlink_metadata().is_ok() || WorkTree::new(&repo)?.hidden()?.contains_key(&name);
    if exists && !args.force && args.pipeline.is_wanted() {
        args.pipeline.run(&repo, context.config()?, args.dry_run, context)?;
        return Ok(Exit::Done);
    }
    if exists && !args.force && !args.dry_run {
        return Err(Error::new(format!("{name} already exists"))
            .hint("see what would replace it with `relx init --dry-run`; replace it with `relx init --force`"));
    }

    console.working("looking at the repository");
    let proposal = adopt::propose(&repo, console)?;
    for imported in &proposal.imported {
        console.note(&format!("imported {} from {}", imported.tool, imported.file));
    }
    proposal.observations.iter().for_each(|observation| console.note(observation));
    if !proposal.not_imported.is_empty() {
        console.warn(&listing(&proposal.not_imported));
    }
    report_inferred_settings(&proposal.inferred, console);
    // First, so that a pipeline that is in the way leaves the config unwritten too.
    args.pipeline.run(&repo, &proposal.config, args.dry_run, context)?;
    if args.dry_run && args.pipeline.is_wanted() {
        console.result(&format!("# {name}\n{}", proposal.text));
    } else if args.dry_run {
        console.result(&proposal.text);
    } else {
        let mut bytes = proposal.text.into_bytes();
        apply_line_ends(&repo, [(FILE_NAME, &mut bytes)])?;
        disk::replace(&path, bytes.as_slice())?;
        // Without the flag, the old manager keeps the hooks, and still calls the old linter.
        if let Some(tool) = proposal.hook_manager {
            console.note(&format!("wrote {name}; to replace {tool}, run `relx hooks install --allow-commands`"));
        } else if Setup::of(&repo, &HookCommands::default()).is_ok_and(|setup| setup.was_installed()) {
            console.note(&format!("wrote {name}"));
        } else {
            console.note(&format!("wrote {name}; run `relx hooks install` to check your commits with it"));
        }
    }
    // A dry run's result is the config alone, so that it can be saved.
    let say = |text: &str| if args.dry_run { console.note(text) } else { console.result(text) };
    match versions(&repo, &proposal.config, console) {
        Ok(versions) => say(&versions),
        Err(error) => {
            let hints: String = error.hints.iter().map(|hint| format!("\n  {hint}")).collect();
            console.warn(&format!("cannot calculate the versions: {error}{hints}"));
        }
    }
    if let Some(summary) = proposal.inferred.comparison.summary() {
        say(&summary);
    }
    Ok(Exit::Done)
}

fn report_inferred_settings(inferred: &InferredSettings, reporter: &dyn Reporter) {
    const SHOWN: usize = 5;
    inferred.taken.iter().for_each(|evidence| reporter.note(&format!("learned: {evidence}")));
    inferred.left.iter().for_each(|reason| reporter.warn(reason));
    let differences = &inferred.comparison.differences;
    if !differences.is_empty() {
        let groups = replay::grouped(differences);
        let lines = groups.iter().take(SHOWN).map(|(tags, first)| format!("\n  {tags}: {}", first.summary()));
        let all = if groups.len() > SHOWN { "all of them, with their causes" } else { "the causes" };
        let lines: String = lines.collect();
        reporter
            .warn(&format!("past releases differ from what this config gives:{lines}\n  `relx doctor` shows {all}"));
    }
}

/// Neighbours with one reason are together above it.
fn listing(not_imported: &[NotImported]) -> String {
    let mut text = format!("{} not imported:", counted(not_imported.len(), "setting"));
    for alike in not_imported.chunk_by(|one, next| one.reason == next.reason) {
        for NotImported { file, setting, .. } in alike {
            text.push_str(&if setting.is_empty() { format!("\n  {file}") } else { format!("\n  {file}: {setting}") });
        }
        text.extend(alike.first().map(|entry| format!("\n      {}", entry.reason)));
    }
    text
}

fn versions(repo: &Repo, config: &Config, reporter: &dyn Reporter) -> Result<String> {
    if repo.try_resolve("HEAD")?.is_none() {
        return Ok("current version: none; there are no commits yet".to_owned());
    }
    let decisions = Project::open(repo, config.project(), reporter)?.decide(&Selection::default())?;
    let lines = decisions.iter().map(|decision| {
        let name = decision.package.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        let current = decision.current.as_ref().map_or("none".to_owned(), ToString::to_string);
        let next = decision.next.as_ref().map_or("none (nothing to release)".to_owned(), ToString::to_string);
        format!("{name}current version {current}, next version {next}\n")
    });
    Ok(lines.collect())
}
