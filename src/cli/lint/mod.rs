//! `relx lint`, and the checking that hooks and `relx commit` share with it.

mod checker;
mod ci;
mod ci_formats;
mod input;
mod report;

use std::path::PathBuf;

use clap::{ArgGroup, ValueEnum};

use super::{Context, Exit};
use crate::git::Repo;
use crate::lint::Stage;
use crate::report::{Error, Reporter, Result};
pub(super) use checker::Checker;
use input::Input;
pub(super) use report::Report;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("source").args(["file", "message", "range", "pr_title", "ci"]))]
pub struct Args {
    /// A message file, read as git would store it, or `-` for standard input. With no source, the last commit
    file: Option<PathBuf>,
    /// Check TEXT; given several times, each is a paragraph, as for `git commit`
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    message: Vec<std::ffi::OsString>,
    /// Check the commits that B reaches and A does not; a single revision stands for its whole history
    #[arg(long, value_name = "A..B", conflicts_with = "fix")]
    range: Option<String>,
    /// Check a pull request's title
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pr_title: Option<std::ffi::OsString>,
    /// Check the title and the commits that the CI system names
    #[arg(long, conflicts_with = "fix")]
    ci: bool,
    /// A header that matches no convention is an error, whatever the config says
    #[arg(long, overrides_with = "no_strict")]
    strict: bool,
    /// A header that matches no convention is only a warning
    #[arg(long, overrides_with = "strict")]
    no_strict: bool,
    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Make the corrections that cannot change the meaning: in place for FILE, else to standard output
    #[arg(long)]
    fix: bool,
    /// How to print the findings [default: text]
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
    let report = if args.ci {
        ci::run(context, &checker)?
    } else if let Some(range) = &args.range {
        checker.range(&Repo::discover()?, range)?
    } else if let Some(input) = input(&args)? {
        check_input(input, &checker, args.fix, context)?
    } else {
        last_commit(&checker, args.fix)?
    };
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
        report.tell_skipped(console);
        if args.ci || args.range.is_some() {
            console.note(&report.summary(if args.ci { "message" } else { "commit" }));
        }
    }
    let is_denied = args.deny_warnings && report.warnings > 0;
    if is_denied && report.passes() {
        console.tell("warnings fail the check under `--deny-warnings`");
    }
    Ok(if report.passes() && !is_denied { Exit::Done } else { Exit::Rejected })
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

fn check_input(mut input: Input, checker: &Checker<'_>, fix: bool, context: &Context) -> Result<Report> {
    input.check_size()?;
    let paths = match input.stage == Stage::Commit && checker.linter.needs_paths() {
        true => Repo::find()?.map(|repo| repo.staged_paths()).transpose()?,
        false => None,
    };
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
    let mut input = Input::from_text(commit.message, Stage::Push);
    input.text = checker.fix(&input.text, input.stage, input.cleanup(), None);
    Ok(Report { fixed: Some(input.text.clone()), ..checker.input(&input, None) })
}
