//! Puts messages, titles and commits before the linter, with what it needs to know about them.

use rustc_hash::FxHashMap;

use super::input::Input;
use super::report::{CheckedMessage, LocatedFinding, Report};
use crate::cli::Context;
use crate::cli::output::Console;
use crate::config::Config;
use crate::git::{Commit, Oid, Repo};
use crate::lint::{Finding, Linter, Stage, Submission};
use crate::message::{Cleanup, Message, check_size};
use crate::report::{Error, Reporter, Result};
use crate::text::{Span, counted};

/// Verdicts that were reached ahead of their turn; `None` where there is nothing to tell.
type Early = FxHashMap<Oid, Option<Box<CheckedMessage>>>;

pub struct Checker<'a> {
    pub linter: Linter<'a>,
    config: &'a Config,
    console: &'a Console,
    /// The name and the address that git hands to its hooks.
    author: Option<(String, String)>,
}

impl<'a> Checker<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let config = context.config()?;
        let author = std::env::var("GIT_AUTHOR_NAME").ok().zip(std::env::var("GIT_AUTHOR_EMAIL").ok());
        Ok(Self {
            linter: Linter::new(&config.commit, &config.lint).with_schemes(config.schemes()),
            config,
            console: &context.console,
            author,
        })
    }

    /// Checks a message as git will store it. `paths` are needed only if the linter says so.
    pub fn message(&self, text: &str, stage: Stage, paths: Option<&[String]>) -> Result<Report> {
        check_size(text)?;
        let verdict = self.linter.lint(&self.submission(text, stage, paths));
        Ok(Report::of(CheckedMessage { is_title: stage == Stage::Title, ..CheckedMessage::new(verdict, text) }))
    }

    pub fn title(&self, title: &str) -> Result<Report> {
        self.message(title, Stage::Title, None)
    }

    /// The findings stand at their places in the input, comments included.
    pub(super) fn input(&self, input: &Input, paths: Option<&[String]>) -> Report {
        let cleaned = input.cleanup().apply(&input.text);
        let mut verdict = self.linter.lint(&self.submission(&cleaned.text, input.stage, paths));
        for Finding { span, .. } in &mut verdict.findings {
            *span = Span::new(cleaned.source_offset(span.start), cleaned.source_offset(span.end));
        }
        let file = input.file.as_ref().map(|file| file.display().to_string());
        Report::of(CheckedMessage {
            file,
            is_title: input.stage == Stage::Title,
            ..CheckedMessage::new(verdict, &input.text)
        })
    }

    /// `text` with the safe corrections, none of which changes a bump under the version rules in force.
    pub(super) fn fix(&self, text: &str, stage: Stage, cleanup: Cleanup<'_>, paths: Option<&[String]>) -> String {
        let bumps = |message: &Message<'_>| {
            let mut bumps = Vec::new();
            for settings in self.config.project().version_tables() {
                bumps.extend(message.changes.iter().map(|change| settings.bump_rules().verdict(change).bump));
            }
            bumps
        };
        self.linter.fix(&self.submission(text, stage, paths), cleanup, &|old, new| bumps(old) == bumps(new))
    }

    /// Checks `A..B`, `A...B`, or all that one revision reaches. An end that is left out is `HEAD`.
    pub fn range(&self, repo: &Repo, range: &str) -> Result<Report> {
        if range.is_empty() {
            return Err(Error::new("the range is empty").hint("give it as `A..B`, such as `origin/main..HEAD`"));
        }
        let resolve = |end: &str| repo.resolve(if end.is_empty() { "HEAD" } else { end });
        let since = self.since(repo)?;
        // A long range is checked while a second thread still reads it.
        let (mut early, needs_paths) = (Early::default(), self.linter.needs_paths());
        let mut preview = |commit: Commit| {
            if !needs_paths {
                early.insert(commit.id, self.commit(&commit, Stage::Range, None).map(Box::new));
            }
        };
        self.console.working("checking the commits");
        range.split_once("..").map(|(base, _)| repo.preview_steps(base, &mut preview)).transpose()?;
        let mut between = |base: Option<Oid>, tip| {
            repo.range_with_preview(&[tip], &base.into_iter().chain(since).collect::<Vec<_>>(), &mut preview)
        };
        let ids = if let Some((left, right)) = range.split_once("...") {
            let (left, right) = (resolve(left)?, resolve(right)?);
            [between(Some(left), right)?, between(Some(right), left)?].concat()
        } else if let Some((base, tip)) = range.split_once("..") {
            between(Some(resolve(base)?), resolve(tip)?)?
        } else {
            between(None, resolve(range)?)?
        };
        if let Some(since) = &self.config.lint.since {
            self.console.note(&format!("the commits that {since} reaches are left out, by `since`"));
        }
        self.each(repo, &ids, Stage::Range, early)
    }

    /// Checks those of the commits that `since` does not reach.
    pub fn commits(&self, repo: &Repo, ids: &[Oid], stage: Stage) -> Result<Report> {
        let Some(since) = self.since(repo)? else {
            return self.each(repo, ids, stage, Early::default());
        };
        let mut older = repo.ancestry(since)?;
        let mut newer = Vec::new();
        for &id in ids {
            newer.extend((!older.contains(id)?).then_some(id));
        }
        if newer.len() < ids.len() {
            self.console.note(&format!("{} left out, by `since`", counted(ids.len() - newer.len(), "commit")));
        }
        self.each(repo, &newer, stage, Early::default())
    }

    /// Adds the finding of a rule that the linter cannot check alone, at the level that the rule has.
    pub fn add_to_title(&self, report: &mut Report, title: &str, rule: &'static str, message: String, help: String) {
        let Some(severity) = self.linter.level_of(rule).severity() else {
            return;
        };
        let mut finding = Finding::new(Span::new(0, title.len()), message).help(help);
        (finding.rule, finding.severity) = (rule, severity);
        report.add_to_title(title, LocatedFinding::new(finding, title));
    }

    fn submission<'t>(&'t self, text: &'t str, stage: Stage, paths: Option<&'t [String]>) -> Submission<'t> {
        let author = self.author.as_ref().filter(|_| stage == Stage::Commit);
        Submission {
            paths,
            author: author.map(|(name, address)| (&**name, &**address)),
            ..Submission::new(text, stage)
        }
    }

    fn since(&self, repo: &Repo) -> Result<Option<Oid>> {
        let resolve = |since| repo.resolve(since).map_err(|error| error.context("cannot use `since` in `[lint]`"));
        self.config.lint.since.as_deref().map(resolve).transpose()
    }

    fn each(&self, repo: &Repo, ids: &[Oid], stage: Stage, mut early: Early) -> Result<Report> {
        const COMMITS_PER_NOTICE: usize = 1000;
        let mut report = Report { checked: ids.len(), ..Report::default() };
        for (index, &id) in ids.iter().enumerate() {
            if ids.len() > 1 && index.is_multiple_of(COMMITS_PER_NOTICE) {
                self.console.working(&format!("checking commit {} of {}", index + 1, ids.len()));
            }
            let checked = match early.remove(&id) {
                Some(checked) => checked.map(|checked| *checked),
                None => {
                    let commit = repo.commit(id)?;
                    let paths = self.linter.needs_paths().then(|| repo.changed_paths(&commit)).transpose()?;
                    self.commit(&commit, stage, paths.as_deref())
                }
            };
            checked.into_iter().for_each(|checked| report.add(checked));
        }
        Ok(report)
    }

    /// `None` if the commit passes with nothing to tell.
    fn commit(&self, commit: &Commit, stage: Stage, paths: Option<&[String]>) -> Option<CheckedMessage> {
        let corrected = self.config.overrides.iter().find(|entry| commit.id.to_string().starts_with(&entry.commit));
        let text = corrected.map_or(&commit.message, |entry| &entry.message);
        let verdict = self.linter.lint(&Submission {
            text,
            stage,
            paths,
            author: Some((&commit.author_name, &commit.author_email)),
            is_oversized: commit.oversized && corrected.is_none(),
        });
        Some(CheckedMessage { commit: Some(commit.id), ..CheckedMessage::new(verdict, text) })
            .filter(CheckedMessage::is_notable)
    }
}
