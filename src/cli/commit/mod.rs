//! `relx commit`.

mod composer;
mod flags;
mod form;
mod git_commit;
mod interview;
mod prefill;

use std::ffi::OsString;
use std::io::IsTerminal;

use super::help::{self, GlobalOptionsLast};
use super::prompt::{self, Suggestion};
use super::{Context, Exit};
use crate::git::Repo;
use crate::hooks::{self, CommitArguments, Drafts, Operation, PendingCommit};
use crate::lint::{Severity, Stage};
use crate::report::{Error, Kind, Reporter, Result};
use crate::text::decode;
use composer::{Composer, Parts};
use flags::Flags;
use git_commit::CommitTarget;
use interview::Interview;

#[derive(clap::Args)]
#[command(after_help = help::COMMIT, global_options_last())]
pub struct Args {
    #[command(flatten)]
    flags: Flags,
    /// Print the message instead of committing
    #[arg(long)]
    dry_run: bool,
    /// Arguments for `git commit`, such as `--all` or `--signoff`
    #[arg(last = true, value_name = "GIT_ARGS")]
    git: Vec<OsString>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    // A mistake in the config is reported before any other.
    context.config()?;
    let git = CommitArguments::parse(&args.git);
    // A dry run needs no repository, and uses one only for its suggestions.
    let repo = if args.dry_run { Repo::find()? } else { Some(Repo::discover()?) };
    let target = match &repo {
        Some(repo) if !args.dry_run => {
            // A bare repository is refused before any question.
            repo.root()?;
            Some(CommitTarget { repo, commit: PendingCommit::new(repo, git.has("amend"))?, git_arguments: &args.git })
        }
        _ => None,
    };
    let staged = match &repo {
        Some(repo) if !git.choose_content() => repo.staged_paths()?,
        _ => Vec::new(),
    };
    let composer = Composer::new(context, repo.as_ref(), &git, &staged)?;

    let missing = args.flags.missing(&composer);
    let can_ask = std::io::stdin().is_terminal() && std::io::stderr().is_terminal();
    if !missing.is_empty() && !can_ask {
        return Err(Error::new(format!(
            "there is no terminal for prompts, and the message needs {}",
            missing.join(" and ")
        ))
        .hint("for example: relx commit --type fix --subject 'trim the buffer'"));
    }
    let parts = args.flags.parts(&composer)?;
    if let Some(target) = &target
        && staged.is_empty()
        && !git.choose_content()
        && !matches!(target.commit.operation, Operation::Merge(_))
    {
        return Err(Error::new("nothing is staged").hint("stage changes with `git add`, or run `relx commit -- --all`"));
    }

    let session = Session { context, composer, target };
    let text = if missing.is_empty() {
        session.compose(&parts)?
    } else {
        session.ask(parts, &args.flags).map_err(not_committed)?
    };
    match &session.target {
        Some(target) => target.commit(&text)?,
        None => context.console.result(&text),
    }
    Ok(Exit::Done)
}

/// A rejection says so itself.
fn not_committed(error: Error) -> Error {
    if error.kind == Kind::Rejected { error } else { error.context("nothing was committed") }
}

struct Session<'a> {
    context: &'a Context,
    composer: Composer<'a>,
    /// `None` in a dry run.
    target: Option<CommitTarget<'a>>,
}

impl Session<'_> {
    /// The message, if lint accepts it and it means what was asked for.
    fn compose(&self, parts: &Parts) -> Result<String> {
        let text = self.composer.text(parts);
        match self.check(&text, parts.breaking.is_some()) {
            Ok(()) => Ok(text),
            Err(error) => Err(self.save_draft(parts, error)),
        }
    }

    fn check(&self, text: &str, must_break: bool) -> Result<()> {
        let report = self.composer.checker.message(text, Stage::Commit, self.composer.paths())?;
        report.show(&self.context.console);
        if !report.passes() {
            return Err(Error::rejected("the message does not pass lint; nothing was committed"));
        }
        if must_break && !self.composer.breaks(text) {
            return Err(Error::rejected("this message would not be read as a breaking change; nothing was committed")
                .hint("close any code fence in the body, and keep a word in `commit.breaking-keywords`"));
        }
        let (bump, why) = self.composer.bump(text);
        self.context.console.note(&format!("bump: {bump} ({why})"));
        Ok(())
    }

    fn ask(&self, mut parts: Parts, flags: &Flags) -> Result<String> {
        self.context.console.pause();
        prompt::set_colored(self.context.console.colors_stderr());
        let draft = self.draft()?;
        if let Some(draft) = &draft
            && self.offer(draft, flags)?
        {
            return Ok(draft.clone());
        }
        if let Some(earlier) = draft.or(self.amended_message()?) {
            parts = flags.over(parts, prefill::parts_of(&earlier, self.composer.settings()));
        }
        let start = parts.clone();
        match self.ask_until_confirmed(&mut parts, flags) {
            // With nothing new typed, the earlier text stays as it was written.
            Err(error) if parts != start || !flags.are_empty() => Err(self.save_draft(&parts, error)),
            ended => ended,
        }
    }

    fn ask_until_confirmed(&self, parts: &mut Parts, flags: &Flags) -> Result<String> {
        let interview = Interview { composer: &self.composer, scopes: self.scopes()? };
        let mut given = Some(flags);
        loop {
            interview.run(parts, given.take())?;
            let text = self.composer.text(parts);
            self.show(&text);
            match self.check(&text, parts.breaking.is_some()) {
                Ok(()) if self.target.is_none() || prompt::confirm("Commit?")? => return Ok(text),
                _ if prompt::confirm("Change your answers?")? => {}
                Ok(()) => return Err(prompt::cancelled()),
                Err(error) => return Err(error),
            }
        }
    }

    fn draft(&self) -> Result<Option<String>> {
        let Some(CommitTarget { repo, commit, .. }) = &self.target else { return Ok(None) };
        let Some(bytes) = Drafts::of(repo).open(commit)? else { return Ok(None) };
        Ok(Some(match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => decode(error.as_bytes(), repo.config()?.get("i18n.commitEncoding")).into_owned(),
        }))
    }

    fn amended_message(&self) -> Result<Option<String>> {
        match &self.target {
            Some(target) if target.commit.operation == Operation::Amend => {
                Ok(Some(target.commit.original_message(target.repo)?))
            }
            _ => Ok(None),
        }
    }

    /// Shows the draft. True if it passes lint, and the user wants to commit it as it is.
    fn offer(&self, draft: &str, flags: &Flags) -> Result<bool> {
        self.context.console.alert("This draft was not committed:");
        self.show(draft);
        let passes = self.composer.findings(draft).iter().all(|finding| finding.severity != Severity::Error);
        if passes && flags.are_empty() && prompt::confirm("Commit it?")? {
            return Ok(true);
        }
        self.context.console.alert("The answers are filled in from it. Ctrl-U clears one.");
        Ok(false)
    }

    /// Those that fit the staged paths, then the others that the config names.
    fn scopes(&self) -> Result<Vec<Suggestion>> {
        let config = self.context.config()?;
        let mut scopes =
            hooks::likely_scopes(self.composer.paths().unwrap_or_default(), &config.commit, &config.packages);
        let allowed = config.commit.scopes.iter().filter(|scope| scope.is_literal()).map(ToString::to_string);
        scopes.extend(allowed.filter(|scope| !scopes.contains(scope)).collect::<Vec<_>>());
        let described = |value: String| Suggestion {
            description: self.composer.description(&value).unwrap_or_default().to_owned(),
            value,
        };
        Ok(scopes.into_iter().map(described).collect())
    }

    fn show(&self, text: &str) {
        let lines: String = text.lines().map(|line| format!("    {line}\n")).collect();
        self.context.console.alert(&format!("\n{lines}\n"));
    }

    /// Saves what was written so far, and adds to `error` where it is.
    fn save_draft(&self, parts: &Parts, error: Error) -> Error {
        let has_text = !parts.subject.is_empty() || !parts.body.is_empty() || parts.breaking.is_some();
        let Some(target) = self.target.as_ref().filter(|_| has_text || !parts.footers.is_empty()) else { return error };
        match target.save_draft(&self.composer.text(parts)) {
            Ok(advice) => error.hint(advice),
            Err(failure) => error.hint(format!("the message could not be saved: {failure}")),
        }
    }
}
