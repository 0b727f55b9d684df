//! Gives the linter messages, titles and commits, with what it needs to know about them.

use rustc_hash::FxHashMap;

use super::destination::{Destination, MaintenanceBranch};
use super::input::Input;
use super::range::CommitRange;
use super::report::{CheckedMessage, LocatedFinding, Report};
use crate::cli::Context;
use crate::cli::output::Console;
use crate::config::Config;
use crate::git::{Commit, Oid, Repo};
use crate::hooks::PendingCommit;
use crate::lint::{Finding, Level, Linter, RELEASE_RANGE, ReleaseRange, Stage, Submission};
use crate::message::{Cleanup, CleanupMode, Message, check_size};
use crate::report::{Reporter, Result};
use crate::text::{Span, counted};

/// The commits that were checked while the range was still being read; `None` where there is nothing to tell.
type CheckedAhead = FxHashMap<Oid, Option<Box<CheckedMessage>>>;

pub struct Checker<'a> {
    pub linter: Linter<'a>,
    config: &'a Config,
    console: &'a Console,
    /// The name and the address of whoever writes the message or the title. A stored commit has its own.
    author: Option<(String, String)>,
    /// Whether the message is that of a merge in progress.
    is_merging: bool,
    destination: Destination,
    maintenance_branch: Option<MaintenanceBranch<'a>>,
}

impl<'a> Checker<'a> {
    /// It knows no branch until [`set_destination`](Self::set_destination) names one.
    pub fn new(context: &'a Context) -> Result<Self> {
        Ok(Self::with_config(context.config()?, &context.console))
    }

    pub fn with_config(config: &'a Config, console: &'a Console) -> Self {
        Self {
            linter: Linter::new(&config.commit, &config.lint).with_schemes(config.schemes()),
            config,
            console,
            // Git hands these to its hooks.
            author: std::env::var("GIT_AUTHOR_NAME").ok().zip(std::env::var("GIT_AUTHOR_EMAIL").ok()),
            is_merging: false,
            destination: Destination::default(),
            maintenance_branch: None,
        }
    }

    /// For the commit that is being made in `repo`, with its branch, its author and its parents.
    pub fn for_commit(context: &'a Context, repo: &Repo) -> Result<Self> {
        let mut checker = Self::new(context)?;
        if checker.linter.needs_branch() {
            checker.set_destination(Some(repo), Destination::checked_out(repo)?)?;
        }
        checker.read_author(repo)?;
        checker.is_merging = repo.git_dir().join("MERGE_HEAD").exists();
        Ok(checker)
    }

    /// Names the branch for all that is checked from now on.
    pub fn set_destination(&mut self, repo: Option<&Repo>, destination: Destination) -> Result<()> {
        self.maintenance_branch = match &destination.branch {
            Some(name) if self.linter.level_of(RELEASE_RANGE) != Level::Off => {
                MaintenanceBranch::find(repo, self.config, name)?
            }
            _ => None,
        };
        self.destination = destination;
        Ok(())
    }

    /// Names the author of a pull request, for the checks on its title.
    pub(super) fn set_author(&mut self, author: Option<(String, String)>) {
        self.author = author;
    }

    /// Outside a hook, git's settings tell who the author will be.
    pub(super) fn read_author(&mut self, repo: &Repo) -> Result<()> {
        if self.author.is_none() && self.linter.needs_author() {
            let config = repo.config()?;
            let setting = |variable, key: &str| {
                let configured = config.get(&format!("author.{key}")).or_else(|| config.get(&format!("user.{key}")));
                std::env::var(variable).ok().or(configured.map(str::to_owned))
            };
            self.author = setting("GIT_AUTHOR_NAME", "name").zip(setting("GIT_AUTHOR_EMAIL", "email"));
        }
        Ok(())
    }

    /// Finds out which commit git runs the hook for, which may be an amend. Returns its paths if a rule needs them.
    pub fn read_pending_commit(&mut self, repo: &Repo) -> Result<Option<Vec<String>>> {
        let commit = PendingCommit::in_hook(repo)?;
        self.is_merging = commit.parents(repo)?.len() > 1;
        if self.needs_paths() { commit.changed_paths(repo).map(Some) } else { Ok(None) }
    }

    /// Whether a rule looks at the changed paths. In a monorepo, they pick the version rules.
    pub fn needs_paths(&self) -> bool {
        self.linter.needs_paths() || self.maintenance_branch.is_some() && !self.config.packages.is_empty()
    }

    /// Checks a message as git will store it. `paths` are needed only if [`needs_paths`](Self::needs_paths) says so.
    pub fn message(&self, text: &str, stage: Stage, paths: Option<&[String]>) -> Result<Report> {
        check_size(text)?;
        let verdict = self.linter.lint(&self.submission(text, stage, paths));
        Ok(self.report_of(CheckedMessage { is_title: stage == Stage::Title, ..CheckedMessage::new(verdict, text) }))
    }

    /// The findings in a message that is still being written.
    pub fn findings(&self, text: &str, paths: Option<&[String]>) -> Vec<Finding> {
        self.linter.lint(&self.submission(text, Stage::Commit, paths)).findings
    }

    /// The findings are at their places in the input, comments included.
    pub(super) fn input(&self, input: &Input, paths: Option<&[String]>) -> Report {
        let cleaned = input.cleanup().apply(&input.text);
        let mut verdict = self.linter.lint(&self.submission(&cleaned.text, input.stage, paths));
        for Finding { span, .. } in &mut verdict.findings {
            *span = Span::new(cleaned.source_offset(span.start), cleaned.source_offset(span.end));
        }
        let file = input.file.as_ref().map(|file| file.display().to_string());
        self.report_of(CheckedMessage {
            file,
            is_title: input.stage == Stage::Title,
            ..CheckedMessage::new(verdict, &input.text)
        })
    }

    /// `text` with the safe corrections, none of which changes a bump under the effective version rules.
    pub fn fix(&self, text: &str, stage: Stage, cleanup: Cleanup<'_>, paths: Option<&[String]>) -> String {
        self.fix_submission(&self.submission(text, stage, paths), cleanup)
    }

    /// A stored commit's message with the safe corrections, and the findings that remain.
    pub(super) fn fix_commit(&self, repo: &Repo, commit: &Commit) -> Result<Report> {
        let paths = if self.needs_paths() { Some(repo.trees().changed_paths(commit)?) } else { None };
        let stored = self.stored(commit, &commit.message, Stage::Push, paths.as_deref());
        let fixed = self.fix_submission(&stored, Cleanup::new(CleanupMode::Verbatim, None, ""));
        let checked = CheckedMessage::new(self.linter.lint(&Submission { text: &fixed, ..stored }), &fixed);
        Ok(Report { fixed: Some(fixed), ..self.report_of(checked) })
    }

    fn fix_submission(&self, submission: &Submission<'_>, cleanup: Cleanup<'_>) -> String {
        let bumps = |message: &Message<'_>| {
            let mut bumps = Vec::new();
            for settings in self.config.project().version_tables() {
                bumps.extend(message.changes.iter().map(|change| settings.bump_rules().verdict(change).bump));
            }
            bumps
        };
        crate::lint::fix(&self.linter, submission, cleanup, &|old, new| bumps(old) == bumps(new))
    }

    pub(super) fn range(&self, repo: &Repo, range: &CommitRange<'_>) -> Result<Report> {
        let since = self.since(repo)?;
        // A long range is checked while a second thread still reads it.
        let (mut ahead, needs_paths) = (CheckedAhead::default(), self.needs_paths());
        let mut preview = |commit: Commit| {
            if !needs_paths {
                ahead.insert(commit.id, self.commit(&commit, Stage::Range, None).map(Box::new));
            }
        };
        self.console.working("checking the commits");
        let ids = range.commits(repo, since, &mut preview, self.console)?;
        if let Some(since) = &self.config.lint.since {
            self.console.note(&format!("the commits that are reachable from {since} are skipped because of `since`"));
        }
        self.each(repo, &ids, Stage::Range, ahead)
    }

    /// Checks those of the commits that are not reachable from `since`.
    pub fn commits(&self, repo: &Repo, ids: &[Oid], stage: Stage) -> Result<Report> {
        let Some(since) = self.since(repo)? else {
            return self.each(repo, ids, stage, CheckedAhead::default());
        };
        let mut older = repo.history().ancestry(since)?;
        let mut newer = Vec::new();
        for &id in ids {
            newer.extend((!older.contains(id)?).then_some(id));
        }
        if newer.len() < ids.len() {
            self.console.note(&format!("{} skipped because of `since`", counted(ids.len() - newer.len(), "commit")));
        }
        self.each(repo, &newer, stage, CheckedAhead::default())
    }

    /// Adds the finding of a rule that the linter cannot check alone, at the level that the rule has.
    pub fn add_to_title(&self, report: &mut Report, title: &str, rule: &'static str, message: String, help: String) {
        let Some(severity) = self.linter.severity_for(rule, &self.submission(title, Stage::Title, None)) else {
            return;
        };
        let mut finding = Finding::new(Span::new(0, title.len()), message).help(help);
        (finding.rule, finding.severity) = (rule.into(), severity);
        report.add_to_title(title, LocatedFinding::new(finding, title));
    }

    fn submission<'t>(&'t self, text: &'t str, stage: Stage, paths: Option<&'t [String]>) -> Submission<'t> {
        let author = self.author.as_ref().filter(|_| matches!(stage, Stage::Commit | Stage::Title));
        Submission {
            paths,
            author: author.map(|(name, address)| (&**name, &**address)),
            branch: self.destination.branch.as_deref(),
            source_branch: self.destination.source.as_deref(),
            release_range: self.maintenance_branch.as_ref().map(|branch| branch as &dyn ReleaseRange),
            is_merge: self.is_merging && stage == Stage::Commit,
            ..Submission::new(text, stage)
        }
    }

    /// `text` as the message of `commit`.
    fn stored<'t>(
        &'t self,
        commit: &'t Commit,
        text: &'t str,
        stage: Stage,
        paths: Option<&'t [String]>,
    ) -> Submission<'t> {
        Submission {
            author: Some((&commit.author_name, &commit.author_email)),
            is_merge: commit.parents.len() > 1,
            ..self.submission(text, stage, paths)
        }
    }

    fn empty_report(&self, checked: usize) -> Report {
        Report { checked, help: self.config.lint.help.clone(), ..Report::default() }
    }

    fn report_of(&self, message: CheckedMessage) -> Report {
        let mut report = self.empty_report(1);
        report.add(message);
        report
    }

    fn since(&self, repo: &Repo) -> Result<Option<Oid>> {
        let Some(since) = &self.config.lint.since else { return Ok(None) };
        repo.resolve(since).map(Some).map_err(|error| error.context("cannot use `since` in `[lint]`"))
    }

    fn each(&self, repo: &Repo, ids: &[Oid], stage: Stage, mut ahead: CheckedAhead) -> Result<Report> {
        const COMMITS_PER_NOTICE: usize = 1000;
        let mut report = self.empty_report(ids.len());
        for (index, &id) in ids.iter().enumerate() {
            if ids.len() > 1 && index.is_multiple_of(COMMITS_PER_NOTICE) {
                self.console.working(&format!("checking commit {} of {}", index + 1, ids.len()));
            }
            let checked = match ahead.remove(&id) {
                Some(checked) => checked.map(|checked| *checked),
                None => {
                    let commit = repo.commit(id)?;
                    let paths = if self.needs_paths() { Some(repo.trees().changed_paths(&commit)?) } else { None };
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
        let is_oversized = commit.oversized && corrected.is_none();
        let verdict = self.linter.lint(&Submission { is_oversized, ..self.stored(commit, text, stage, paths) });
        Some(CheckedMessage { commit: Some(commit.id), ..CheckedMessage::new(verdict, text) })
            .filter(CheckedMessage::is_notable)
    }
}
