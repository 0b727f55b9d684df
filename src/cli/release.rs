//! `relx release`.

use schemars::JsonSchema;
use serde::Serialize;

use super::context::trust;
use super::help::{self, GlobalOptionsLast};
use super::selection::{Releases, SelectionArgs};
use super::{Context, Exit};
use crate::ci::Output;
use crate::git::Repo;
use crate::release::{self, Options, ReleaseSettings, Settings, Step};
use crate::report::{Reporter, Result};
use crate::worktree::lock::Lock;

const PUBLISHING: &str = "Publishing";
const SKIPPING: &str = "Skipping steps";

#[derive(clap::Args)]
#[command(after_help = help::RELEASE, global_options_last())]
pub struct Args {
    /// Print the plan and a diff of each file, without changing anything
    #[arg(long)]
    dry_run: bool,
    /// Push the branch and the tags in one atomic push
    #[arg(long, help_heading = PUBLISHING)]
    push: bool,
    /// Push, create the release on the forge, and run each `[[publish]]`
    ///
    /// The forge is GitHub, GitLab or Gitea. After a failure, run the same command again to finish the release.
    #[arg(long, help_heading = PUBLISHING)]
    publish: bool,
    /// Publish only if a release pull request was merged, or a release is unfinished
    #[arg(long, help_heading = PUBLISHING)]
    if_merged: bool,
    /// Do not commit the changed files; tag HEAD instead
    #[arg(long, help_heading = SKIPPING)]
    no_commit: bool,
    /// Do not create a tag
    #[arg(long, help_heading = SKIPPING)]
    no_tag: bool,
    /// Do not update the changelog
    #[arg(long, help_heading = SKIPPING)]
    no_changelog: bool,
    /// Do not update the version files
    #[arg(long, help_heading = SKIPPING)]
    no_files: bool,
    /// Release even if there are uncommitted changes; they stay uncommitted
    #[arg(long)]
    allow_dirty: bool,
    /// Sign the commit and the tags, even if signing is off in git's config
    #[arg(long)]
    sign: bool,
    /// Also set CI outputs: the version, the tag, and whether there is a release
    #[arg(long, value_name = "SYSTEM", help_heading = help::OUTPUT)]
    output: Option<Output>,
    #[command(flatten)]
    selection: SelectionArgs,
}

impl Args {
    fn applied_to(&self, settings: &ReleaseSettings) -> ReleaseSettings {
        ReleaseSettings {
            commit: settings.commit && !self.no_commit,
            tag: settings.tag && !self.no_tag,
            changelog: settings.changelog && !self.no_changelog,
            files: settings.files && !self.no_files,
            sign: self.sign.then_some(true).or(settings.sign),
            push: settings.push || self.push,
            publish: settings.publish || self.publish || self.if_merged,
            ..settings.clone()
        }
    }
}

/// What `relx release` prints under `--format json`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Report<'a> {
    #[serde(flatten)]
    releases: Releases<'a>,
    /// The steps that a dry run would take, or that a real run took, in order.
    steps: &'a [Step],
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let config = context.config()?;
    let settings = Settings { release: &args.applied_to(&config.release), ..config.releasing(trust(args.dry_run)) };
    let options = Options {
        selection: args.selection.selection(None),
        dry_run: args.dry_run,
        allow_dirty: args.allow_dirty,
        if_merged: args.if_merged,
    };
    args.selection.check_output(context, args.output)?;

    let repo = Repo::discover()?;
    let shell = config.release.shell(&context.console);
    shell.check(&repo)?;
    // Here, and not only when each command runs, so that a dry run warns too.
    let publishing = config.publish.iter().flat_map(|publish| publish.target.commands());
    for command in config.release.prepare.iter().chain(publishing) {
        shell.warn_of_other_syntax(command);
    }
    let _lock = if args.dry_run { None } else { Some(Lock::take(&repo)?) };
    let outcome = release::run(&repo, settings, &options, &context.console)?;
    let mut tags: Vec<_> = outcome.decisions.iter().filter_map(|decision| decision.tag.as_deref()).collect();
    if tags.is_empty() && (outcome.steps.is_empty() || !args.dry_run) {
        context.console.note("nothing to release");
    }
    if !settings.release.tag {
        // A run that makes no tag may still have pushed an earlier release's.
        let existing = repo.tags()?;
        tags.retain(|&name| existing.iter().any(|tag| tag.name == name));
    }
    let text = if args.dry_run { outcome.plan() } else { tags.join("\n") };
    let report = Report { releases: Releases::new(&outcome.decisions), steps: &outcome.steps };
    args.selection.report(context, &outcome.decisions, args.output, &text, &report)?;
    Ok(args.selection.exit(&outcome.decisions))
}
