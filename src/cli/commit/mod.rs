//! `relx commit`.

mod composer;
mod flags;
mod form;
mod interview;
mod prompt;
mod record;
mod words;

use std::ffi::OsString;
use std::io::IsTerminal;

use super::lint::Checker;
use super::{Context, Exit};
use crate::git::Repo;
use crate::hooks::{self, Draft};
use crate::lint::{Severity, Stage};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::text::decode;
use composer::{Composer, Parts};
use flags::Flags;
use interview::Interview;
pub(super) use prompt::set_colored;
use words::GitWords;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    flags: Flags,
    /// Print the message in place of committing
    #[arg(long)]
    dry_run: bool,
    /// Words for `git commit`, such as `--all` or `--signoff`
    #[arg(last = true, value_name = "GIT_ARGS")]
    git: Vec<OsString>,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let config = context.config()?;
    let words = GitWords(&args.git);
    // A dry run needs no repository, and uses one only for its suggestions.
    let repo = if args.dry_run { Repo::find()? } else { Some(Repo::discover()?) };
    if let Some(repo) = repo.as_ref().filter(|_| !args.dry_run) {
        // A bare repository is refused before any question.
        repo.root()?;
    }
    let staged = match &repo {
        Some(repo) if !words.choose_content() => repo.staged_paths()?,
        _ => Vec::new(),
    };
    let current = repo.as_ref().and_then(|repo| last_release(repo, context));
    let sign_off = repo.as_ref().map(|repo| words.sign_off(repo)).transpose()?.flatten();
    let session = Session {
        context,
        composer: Composer::new(config, &staged, current, sign_off),
        repo: repo.as_ref(),
        dry_run: args.dry_run,
    };

    let missing = args.flags.missing(&session.composer);
    let can_ask = std::io::stdin().is_terminal() && std::io::stderr().is_terminal();
    if !missing.is_empty() && !can_ask {
        return Err(Error::new(format!(
            "there is no terminal to ask on, and the message needs {}",
            missing.join(" and ")
        ))
        .hint("for example: relx commit --type fix --subject 'trim the buffer'"));
    }
    let mut parts = args.flags.parts(&session.composer)?;
    if let Some(repo) = session.target()
        && staged.is_empty()
        && !words.choose_content()
        && !repo.git_dir().join("MERGE_HEAD").exists()
    {
        return Err(Error::new("nothing is staged").hint("stage changes with `git add`, or run `relx commit -- --all`"));
    }

    let text = if missing.is_empty() { session.check(&parts)? } else { session.ask(&mut parts, &args.flags)? };
    match session.target() {
        Some(repo) => record::commit(repo, &text, &words)?,
        None => context.console.result(&text),
    }
    Ok(Exit::Done)
}

/// Only the size of the bump hangs on it, so a failure to find it stops no commit.
fn last_release(repo: &Repo, context: &Context) -> Option<Version> {
    let config = context.config().ok().filter(|config| config.packages.len() <= 1)?;
    let found = Project::open(repo, config.project(), &context.console).ok()?.current(&Selection::default()).ok()?;
    Some(found.into_iter().next()?.release?.version)
}

struct Session<'a> {
    context: &'a Context,
    composer: Composer<'a>,
    repo: Option<&'a Repo>,
    dry_run: bool,
}

impl Session<'_> {
    /// The repository that is committed to.
    fn target(&self) -> Option<&Repo> {
        self.repo.filter(|_| !self.dry_run)
    }

    /// The message, if lint accepts it and it means what was asked for.
    fn check(&self, parts: &Parts) -> Result<String> {
        let text = self.composer.text(parts);
        self.judge(&text, parts.breaking.is_some()).map(|()| text).map_err(|error| self.keep(parts, error))
    }

    fn judge(&self, text: &str, must_break: bool) -> Result<()> {
        let checker = match self.repo {
            Some(repo) => Checker::for_commit(self.context, repo)?,
            None => Checker::new(self.context)?,
        };
        let report = checker.message(text, Stage::Commit, self.composer.paths())?;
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

    fn ask(&self, parts: &mut Parts, flags: &Flags) -> Result<String> {
        self.context.console.pause();
        prompt::set_colored(self.context.console.colors_stderr());
        if let Some(draft) = self.offer_draft()? {
            return Ok(draft);
        }
        let interview = self.interview()?;
        let mut given = Some(flags);
        let mut round = || loop {
            interview.run(parts, given.take())?;
            let text = self.composer.text(parts);
            self.show(&text);
            match self.judge(&text, parts.breaking.is_some()) {
                Ok(()) if self.dry_run || prompt::confirm("Commit?")? => return Ok(text),
                _ if prompt::confirm("Change your answers?")? => {}
                Ok(()) => return Err(prompt::cancelled()),
                Err(error) => return Err(error),
            }
        };
        round().map_err(|error| self.keep(parts, error))
    }

    /// The message of a commit that failed, if it passes lint and the user wants it.
    fn offer_draft(&self) -> Result<Option<String>> {
        let Some(repo) = self.target() else { return Ok(None) };
        let Some(bytes) = Draft::of(repo).pending(repo)? else { return Ok(None) };
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            decode(error.as_bytes(), repo.config().ok().and_then(|config| config.get("i18n.commitencoding")))
                .into_owned()
        });
        self.context.console.tell("The last message was not committed:");
        self.show(&text);
        if self.composer.findings(&text).iter().any(|finding| finding.severity == Severity::Error) {
            self.context.console.tell("It does not pass lint. To correct it, stop here and run `git commit`.");
            return Ok(None);
        }
        Ok(prompt::confirm("Commit it?")?.then_some(text))
    }

    fn interview(&self) -> Result<Interview<'_>> {
        let config = self.context.config()?;
        let mut scopes =
            hooks::likely_scopes(self.composer.paths().unwrap_or_default(), &config.commit, &config.packages);
        let allowed = config.commit.scopes.iter().filter(|scope| scope.is_literal()).map(ToString::to_string);
        scopes.extend(allowed.filter(|scope| !scopes.contains(scope)).collect::<Vec<_>>());
        let branch = self.repo.map(Repo::branch).transpose()?.flatten();
        Ok(Interview { composer: &self.composer, scopes, ticket: branch.as_deref().and_then(hooks::ticket) })
    }

    fn show(&self, text: &str) {
        let lines: String = text.lines().map(|line| format!("    {line}\n")).collect();
        self.context.console.tell(&format!("\n{lines}\n"));
    }

    /// Saves what was written so far, and adds to `error` where it is.
    fn keep(&self, parts: &Parts, error: Error) -> Error {
        match self
            .target()
            .filter(|_| !parts.subject.is_empty())
            .map(|repo| record::keep(repo, &self.composer.text(parts)))
        {
            Some(Ok(advice)) => error.hint(advice),
            Some(Err(failure)) => error.hint(format!("the message could not be saved: {failure}")),
            None => error,
        }
    }
}
