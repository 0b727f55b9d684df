//! `relx next`.

use rustc_hash::FxHashSet;

use super::args::Format;
use super::help::{self, GlobalOptionsLast};
use super::selection::{SelectionArgs, package_line};
use super::{Context, Exit};
use crate::ci::Output;
use crate::git::Repo;
use crate::project::Project;
use crate::report::{Reporter, Result};
use crate::text::counted;
use crate::version::{Bump, Decision, short_id};

#[derive(clap::Args)]
#[command(after_help = help::NEXT, global_options_last())]
pub struct Args {
    /// Print the tag name instead of the version
    #[arg(long)]
    tag: bool,
    /// Also show each commit, its bump and the reason
    #[arg(long)]
    explain: bool,
    /// Also set CI outputs: the version, the tag, and whether there is a release
    #[arg(long, value_name = "SYSTEM", help_heading = help::OUTPUT)]
    output: Option<Output>,
    /// Use REV instead of HEAD
    #[arg(long, value_name = "REV", help_heading = help::COMMITS)]
    to: Option<String>,
    #[command(flatten)]
    shared: SelectionArgs,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (console, config) = (&context.console, context.config()?);
    args.shared.check_output(context, args.output)?;
    let repo = Repo::discover()?;
    let selection = args.shared.selection(args.to);
    let decisions = Project::open(&repo, config.project(), console)?.decide(&selection)?;
    let mut text = String::new();
    let is_for_people = args.shared.format == Format::Text && !args.output.is_some_and(Output::replaces_result);
    let explained = || decisions.iter().map(explanation).collect::<Vec<_>>().join("\n");
    match (args.explain, is_for_people) {
        (true, true) => text = explained() + "\n",
        (true, false) => console.alert(&explained()),
        (false, true) => print_notes(&decisions, console),
        (false, false) => {}
    }
    for decision in &decisions {
        let value = if args.tag { decision.tag.clone() } else { decision.next.as_ref().map(ToString::to_string) };
        text.extend(value.map(|value| package_line(&selection, decision.package.as_deref(), &value)));
    }
    args.shared.report(
        context,
        &decisions,
        args.output,
        text.trim_end(),
        &super::selection::Releases::new(&decisions),
    )?;
    Ok(args.shared.exit(&decisions))
}

/// What the bare version does not tell.
fn print_notes(decisions: &[Decision], reporter: &dyn Reporter) {
    let changes = decisions.iter().flat_map(|decision| &decision.changes);
    let unread = changes.filter(|entry| entry.is_unknown() && entry.bump() == Bump::None);
    let unread = unread.filter_map(|entry| Some(&entry.commit()?.id)).collect::<FxHashSet<_>>().len();
    if unread > 0 {
        reporter
            .note(&format!("skipped {} matching no convention; `--explain` shows which", counted(unread, "commit")));
    }
    if decisions.iter().all(|decision| decision.next.is_none()) {
        reporter.note("nothing to release");
    } else if decisions.iter().any(|decision| decision.branch.name.is_none() && decision.branch.prerelease.is_none()) {
        reporter.note(
            "HEAD is detached, so this is the result for a stable branch; use `--branch NAME` for another branch",
        );
    }
    // To ask on a topic branch is usual, and needs no warning.
    for decision in decisions.iter().filter(|decision| decision.branch.releases && !decision.branch.is_pull_request) {
        if let Some(refusal) = &decision.refusal {
            reporter.warn(&format!("`relx release` would refuse: {}", refusal.message));
        }
    }
}

fn explanation(decision: &Decision) -> String {
    const WIDEST_HEADER: usize = 60;
    let mut lines: Vec<String> = decision.package.iter().map(|name| format!("package: {name}")).collect();
    lines.push(format!("branch: {}", decision.branch));
    lines.push(match &decision.previous {
        Some(last) => match &last.tag {
            Some(tag) => format!("since: {tag}"),
            None => format!("since: {} (release commit {})", last.version, short_id(&last.commit)),
        },
        None => "since: no release yet".to_owned(),
    });
    // A dependency is among the reasons.
    let listed = || decision.changes.iter().filter(|change| change.dependency().is_none());
    let widths = listed().map(|entry| entry.summary().chars().count());
    let width = widths.filter(|&width| width <= WIDEST_HEADER).max().unwrap_or(0);
    let origin_width = listed().map(|entry| entry.origin().chars().count()).max().unwrap_or(0);
    lines.extend(listed().map(|entry| {
        format!(
            "  {:origin_width$}  {:5}  {:width$}  ({})",
            entry.origin(),
            entry.bump(),
            entry.summary(),
            entry.reason()
        )
    }));
    lines.extend(decision.reasons.iter().cloned());
    lines.extend(decision.refusal.iter().map(|refusal| format!("`relx release` would refuse: {}", refusal.message)));
    lines.join("\n") + "\n"
}
