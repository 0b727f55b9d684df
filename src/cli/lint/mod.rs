//! `relx lint`, and the checking that hooks and `relx commit` share with it.

mod change_file;
mod checker;
mod ci;
mod ci_formats;
mod destination;
mod input;
mod preview;
mod range;
mod report;

use std::path::PathBuf;

use clap::{ArgGroup, ValueEnum};

use super::help::{self, GlobalOptionsLast};
use super::{Context, Exit};
use crate::ci::Ci;
use crate::git::Repo;
use crate::lint::{Level, NO_MERGE_COMMITS, Stage};
use crate::report::{Error, Reporter, Result};
pub(super) use checker::Checker;
pub(super) use destination::Destination;
use input::Input;
use preview::Preview;
use range::CommitRange;
pub(super) use report::{CheckedMessage, Report};

const INPUT: &str = "What to check (instead of FILE)";
const RULES: &str = "Rule options";

#[derive(clap::Args)]
#[command(after_help = help::LINT, global_options_last())]
#[command(group = ArgGroup::new("source").args(["file", "message", "range", "pr_title", "ci"]))]
pub struct Args {
    /// A message file, or `-` for standard input [default: the last commit]
    ///
    /// relx cleans up the file as git does before it commits. It follows `core.commentChar`, `core.commentString` and
    /// `commit.cleanup`, and stops at the scissors line.
    file: Option<PathBuf>,
    /// Check this message; repeat it for more paragraphs, as with `git commit`
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, help_heading = INPUT)]
    message: Vec<std::ffi::OsString>,
    /// Check the commits that are reachable from B but not from A
    ///
    /// `A...B` selects both sides. A single revision selects its whole history. If A is all zeros, as git gives it for
    /// a new branch, relx checks the commits that no other branch has.
    #[arg(long, value_name = "A..B", conflicts_with = "fix", help_heading = INPUT)]
    range: Option<String>,
    /// Check this pull request title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = INPUT)]
    pr_title: Option<std::ffi::OsString>,
    /// Check the pull request title and the commits of the current CI run
    #[arg(long, conflicts_with = "fix", help_heading = INPUT)]
    ci: bool,
    /// The target branch, for rules that depend on the branch
    ///
    /// The default is the end of the range, the branch of the CI run, or the current branch.
    #[arg(long, value_name = "NAME", help_heading = RULES)]
    branch: Option<String>,
    /// Report an error if a header matches no convention; overrides the config
    #[arg(long, overrides_with = "no_strict", help_heading = RULES)]
    strict: bool,
    /// Only warn if a header matches no convention; overrides the config
    #[arg(long, overrides_with = "strict", help_heading = RULES)]
    no_strict: bool,
    /// Fail on warnings too
    #[arg(long, help_heading = RULES)]
    deny_warnings: bool,
    /// Apply the fixes that cannot change the meaning
    ///
    /// A FILE is changed in place, and keeps its comments, line ends and encoding. Any other fixed message is printed
    /// to standard output, and the remaining findings go to standard error.
    #[arg(long)]
    fix: bool,
    /// The output format [default: text]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// A Code Quality report for GitLab
    Gitlab,
    /// Logging commands for Azure Pipelines
    Azure,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let mut checker = Checker::new(context)?;
    if args.strict || args.no_strict {
        checker.linter.set_strict(args.strict);
    }
    let format = args.format.unwrap_or(Format::Text);
    super::rules::warn_of_unknown_types(&checker.linter, context)?;
    let range = match &args.range {
        Some(range) => Some(CommitRange::parse(range)?),
        None => None,
    };
    if checker.linter.needs_branch() {
        let repo = Repo::find()?;
        let destination = destination(&args, range.as_ref(), repo.as_ref())?;
        let unchecked = checker.linter.rules_on_branch();
        if destination.branch.is_none() && !unchecked.is_empty() {
            let names = unchecked.join(", ");
            console.warn(&format!("the branch is not known, which these rules need: {names}; name it with `--branch`"));
        }
        checker.set_destination(repo.as_ref(), destination)?;
    }
    let mut report = if args.ci {
        ci::run(context, &mut checker)?
    } else if let Some(range) = &range {
        checker.range(&Repo::discover()?, range)?
    } else if let Some(input) = input(&args)? {
        check_input(input, &mut checker, args.fix, context)?
    } else {
        last_commit(&checker, args.fix)?
    };
    let preview = if args.ci { Preview::of_pull_request(context) } else { None };
    report.releases = preview.as_ref().map(|preview| preview.releases.clone());
    match (format, &report.fixed) {
        (Format::Json, _) => console.json(&report)?,
        (_, Some(fixed)) => {
            console.result(fixed);
            report.show(console);
        }
        (Format::Text, None) => report.print(console),
        (Format::Github | Format::Gitlab | Format::Azure, None) => ci_formats::print(format, &report, context)?,
    }
    if args.ci && args.format.is_none() {
        ci::annotate(&report, context)?;
    }
    if format != Format::Json {
        report.report_skipped(console);
        if args.ci || args.range.is_some() {
            console.note(&report.summary(if args.ci { "message" } else { "commit" }));
        }
    }
    if let Some(preview) = &preview {
        if format != Format::Json {
            preview.show(console);
        }
        if matches!(args.format, None | Some(Format::Github)) {
            preview.add_to_step_summary(console);
        }
    }
    let is_denied = args.deny_warnings && report.warnings > 0;
    if is_denied && report.passes() {
        console.alert("warnings fail the check because of `--deny-warnings`");
    }
    Ok(if report.passes() && !is_denied { Exit::Done } else { Exit::Rejected })
}

fn destination(args: &Args, range: Option<&CommitRange<'_>>, repo: Option<&Repo>) -> Result<Destination> {
    let of_ci = Ci::detect().map(Destination::of_ci);
    if let Some(name) = &args.branch {
        let name = name.strip_prefix("refs/heads/").unwrap_or(name);
        return Ok(Destination { branch: Some(name.to_owned()), source: of_ci.and_then(|ci| ci.source) });
    }
    // A pull request may come from a branch of any name, so its checkout says nothing.
    if let Some(of_ci) = of_ci.clone().filter(|ci| args.ci || ci.source.is_some()) {
        return Ok(of_ci);
    }
    let Some(repo) = repo else {
        return Ok(of_ci.unwrap_or_default());
    };
    if let Some(range) = range
        && let Some(named) = range.destination(repo)?
    {
        return Ok(named);
    }
    let checked_out = Destination::checked_out(repo)?;
    Ok(if checked_out.branch.is_some() { checked_out } else { of_ci.unwrap_or_default() })
}

fn input(args: &Args) -> Result<Option<Input>> {
    Ok(Some(match (&args.file, &args.pr_title, &args.message[..]) {
        (Some(file), ..) if file.as_os_str() == "-" => Input::from_stdin()?,
        (Some(file), ..) => Input::from_file(file)?,
        (_, Some(title), _) => Input::from_text(title.to_string_lossy().into_owned(), Stage::Title),
        (_, _, []) => return Ok(None),
        (_, _, paragraphs) => {
            Input::from_text(paragraphs.join("\n\n".as_ref()).to_string_lossy().into_owned(), Stage::Commit)
        }
    }))
}

fn check_input(mut input: Input, checker: &mut Checker<'_>, fix: bool, context: &Context) -> Result<Report> {
    input.check_size()?;
    let is_file = input.file.is_some();
    let needs_parents = is_file && checker.linter.level_of(NO_MERGE_COMMITS) != Level::Off;
    let repo =
        if input.stage == Stage::Commit && (checker.needs_paths() || checker.linter.needs_author() || needs_parents) {
            Repo::find()?
        } else {
            // Opening the repository costs more than the lint. It can only excuse a file: as a merge, or by its comments.
            let report = checker.input(&input, None);
            if !fix && (!is_file || report.findings().next().is_none()) {
                return Ok(report);
            }
            if is_file { Repo::find().ok().flatten() } else { None }
        };
    let mut paths = None;
    if let Some(repo) = &repo {
        checker.read_author(repo)?;
        if is_file {
            input.use_settings_of(repo)?;
            paths = checker.read_pending_commit(repo)?;
        } else if checker.needs_paths() {
            paths = Some(repo.staged_paths()?);
        }
    }
    let mut fixed = None;
    if fix {
        let corrected = checker.fix(&input.text, input.stage, input.cleanup(), paths.as_deref());
        match input.file.clone() {
            Some(_) if corrected == input.text => {}
            Some(file) => {
                input.rewrite(corrected)?;
                context.console.note(&format!("corrected {}", file.display()));
            }
            None => (input.text, fixed) = (corrected.clone(), Some(corrected)),
        }
    }
    Ok(Report { fixed, ..checker.input(&input, paths.as_deref()) })
}

/// It is stored but may not be pushed yet, so a `fixup!` there is only a warning.
fn last_commit(checker: &Checker<'_>, fix: bool) -> Result<Report> {
    let repo = Repo::find()?.ok_or_else(|| {
        Error::new("not a git repository, so there is no last commit to check")
            .hint("name a message: a FILE, `-` for standard input, or `-m TEXT`")
    })?;
    let head = repo.head()?;
    if !fix {
        return checker.commits(&repo, &[head], Stage::Push);
    }
    let commit = repo.commit(head)?;
    if commit.oversized {
        return Err(Error::new("the last commit's message is over the limit of 1 MiB")
            .hint("shorten it with `git commit --amend`"));
    }
    // A merge's message, or an ignored author's, is left as it is.
    let stored = checker.commits(&repo, &[head], Stage::Push)?;
    if stored.skipped() > 0 && stored.warnings == 0 {
        return Ok(Report { fixed: Some(commit.message), ..stored });
    }
    checker.fix_commit(&repo, &commit)
}
