//! Puts messages, titles and commits before the linter, with what it needs to know about them.

use super::batch::Batch;
use super::input::Input;
use super::report::{Judged, Located, Report};
use crate::cli::Context;
use crate::cli::output::Console;
use crate::config::Config;
use crate::git::{Follow, Oid, Repo};
use crate::lint::{Finding, Linter, Stage, Submission};
use crate::message::{Cleanup, Message, check_size};
use crate::report::{Error, Reporter, Result};
use crate::text::{Span, counted};

pub struct Judge<'a> {
    pub linter: Linter<'a>,
    config: &'a Config,
    console: &'a Console,
    /// The name and the address that git hands to its hooks.
    author: Option<(String, String)>,
}

impl<'a> Judge<'a> {
    pub fn new(context: &'a Context) -> Result<Self> {
        let config = context.config()?;
        let author = std::env::var("GIT_AUTHOR_NAME").ok().zip(std::env::var("GIT_AUTHOR_EMAIL").ok());
        Ok(Self { linter: Linter::new(&config.commit, &config.lint), config, console: &context.console, author })
    }

    /// Judges a message as git will store it. `paths` are needed only if the linter says so.
    pub fn message(&self, text: &str, stage: Stage, paths: Option<&[String]>) -> Result<Report> {
        check_size(text)?;
        let verdict = self.linter.judge(&self.submission(text, stage, paths));
        Ok(Report::of(Judged { is_title: stage == Stage::Title, ..Judged::new(verdict, text) }))
    }

    pub fn title(&self, title: &str) -> Result<Report> {
        self.message(title, Stage::Title, None)
    }

    /// The findings stand at their places in the input, comments included.
    pub(super) fn input(&self, input: &Input, paths: Option<&[String]>) -> Report {
        let cleaned = input.cleanup().apply(&input.text);
        let mut verdict = self.linter.judge(&self.submission(&cleaned.text, input.stage, paths));
        for Finding { span, .. } in &mut verdict.findings {
            *span = Span::new(cleaned.source_offset(span.start), cleaned.source_offset(span.end));
        }
        let file = input.file.as_ref().map(|file| file.display().to_string());
        Report::of(Judged { file, is_title: input.stage == Stage::Title, ..Judged::new(verdict, &input.text) })
    }

    /// `text` with the safe corrections, none of which changes a bump under the version rules in force.
    pub(super) fn fix(&self, text: &str, stage: Stage, cleanup: Cleanup<'_>, paths: Option<&[String]>) -> String {
        let bumps = |message: &Message<'_>| {
            message.changes.iter().map(|change| self.config.version.judge(change).bump).collect::<Vec<_>>()
        };
        self.linter.fix(&self.submission(text, stage, paths), cleanup, &|old, new| bumps(old) == bumps(new))
    }

    /// Judges `A..B`, `A...B`, or all that one revision reaches. An end that is left out is `HEAD`.
    pub fn range(&self, repo: &Repo, range: &str) -> Result<Report> {
        if range.is_empty() {
            return Err(Error::new("the range is empty").hint("give it as `A..B`, such as `origin/main..HEAD`"));
        }
        let resolve = |end: &str| repo.resolve(if end.is_empty() { "HEAD" } else { end });
        let since = self.since(repo)?;
        let between = |base: Option<Oid>, tip| {
            repo.range(&[tip], &base.into_iter().chain(since).collect::<Vec<_>>(), Follow::AllParents)
        };
        self.console.working("finding the commits");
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
        self.each(repo, &ids, Stage::Range)
    }

    /// Judges those of the commits that `since` does not reach.
    pub fn commits(&self, repo: &Repo, ids: &[Oid], stage: Stage) -> Result<Report> {
        let Some(since) = self.since(repo)? else {
            return self.each(repo, ids, stage);
        };
        let mut older = repo.ancestry(since)?;
        let mut newer = Vec::new();
        for &id in ids {
            newer.extend((!older.contains(id)?).then_some(id));
        }
        if newer.len() < ids.len() {
            self.console.note(&format!("{} left out, by `since`", counted(ids.len() - newer.len(), "commit")));
        }
        self.each(repo, &newer, stage)
    }

    /// Adds the finding of a rule that the linter cannot check alone, at the level that the rule has.
    pub fn add_to_title(&self, report: &mut Report, title: &str, rule: &'static str, message: String, help: String) {
        let Some(severity) = self.linter.level_of(rule).severity() else {
            return;
        };
        let mut finding = Finding::new(Span::new(0, title.len()), message).help(help);
        (finding.rule, finding.severity) = (rule, severity);
        report.add_to_title(title, Located::new(finding, title));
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

    fn each(&self, repo: &Repo, ids: &[Oid], stage: Stage) -> Result<Report> {
        let mut report = Report::default();
        let mut unread = ids.iter();
        while unread.len() > 0 {
            if ids.len() > 1 {
                self.console.working(&format!("judging commit {} of {}", report.checked + 1, ids.len()));
            }
            let batch = Batch::read(repo, &mut unread, self.linter.needs_paths())?;
            batch.judge(&self.linter, &self.config.overrides, stage).into_iter().for_each(|judged| report.add(judged));
        }
        Ok(report)
    }
}
