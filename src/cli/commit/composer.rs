//! A message's parts to its text, with what lint and the version rules say of it.

use super::form::{Choice, Form};
use crate::cli::Context;
use crate::cli::lint::Checker;
use crate::config::Config;
use crate::git::Repo;
use crate::hooks::{self, CommitArguments};
use crate::lint::{ActiveRule, Finding, Level, Value, When};
use crate::message::{Cleanup, CleanupMode, CommitSettings, Footer, Lines, Parser, wrap};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::version::Bump;

/// Git's custom, which leaves `git log` its indent on a narrow terminal.
const WIDTH: usize = 72;

#[derive(Clone, Default, PartialEq)]
pub struct Parts {
    pub form: Form,
    pub kind: String,
    pub scope: String,
    pub subject: String,
    pub body: String,
    /// Empty if the change breaks something and the subject says what.
    pub breaking: Option<String>,
    pub footers: Vec<String>,
    /// Empty if there is none, or if a footer has it.
    pub ticket: String,
}

pub struct Composer<'a> {
    config: &'a Config,
    pub checker: Checker<'a>,
    staged: &'a [String],
    /// The last release, since changes do less to a 0.x version.
    current: Version,
    sign_off: Option<String>,
    /// The ticket that the branch is named after.
    pub branch_ticket: Option<String>,
}

impl<'a> Composer<'a> {
    /// `repo` tells the last release, the ticket and the sign-off: lint must see what git and the hook will add.
    pub fn new(context: &'a Context, repo: Option<&Repo>, git: &CommitArguments, staged: &'a [String]) -> Result<Self> {
        let config = context.config()?;
        let (mut current, mut sign_off, mut branch_ticket) = (None, None, None);
        let checker = match repo {
            Some(repo) => {
                current = last_release(repo, config, &context.console);
                branch_ticket = hooks::branch_ticket(repo, &config.commit)?;
                if git.has("signoff") || config.hooks.sign_off {
                    sign_off = Some(hooks::sign_off(repo)?);
                }
                Checker::for_commit(context, repo)?
            }
            None => Checker::new(context)?,
        };
        let current = current.unwrap_or(Version::new(1, 0, 0));
        Ok(Self { config, checker, staged, current, sign_off, branch_ticket })
    }

    /// What `descriptions` says of a type or a scope.
    pub fn description(&self, name: &str) -> Option<&'a str> {
        self.settings().descriptions.get(name).map(String::as_str)
    }

    pub fn settings(&self) -> &'a CommitSettings {
        &self.config.commit
    }

    /// The types to pick from; `type-enum` may have a list of its own.
    pub fn choices(&self) -> Vec<Choice> {
        let mut settings = self.settings().clone();
        if let Some(active) = self.rule("type-enum").filter(|active| active.when == When::Always)
            && let Value::Words(Some(types)) = &*active.value
        {
            settings.types = types.clone().into();
        }
        Form::choices(&settings)
    }

    /// The whole message, with its ticket and sign-off.
    pub fn text(&self, parts: &Parts) -> String {
        let (mut text, verbatim) = (self.typed_text(parts), Cleanup::new(CleanupMode::Verbatim, None, ""));
        if let Some(ticket) = self.branch_ticket.as_ref().filter(|_| self.config.hooks.insert_ticket) {
            text = hooks::add_ticket(&text, verbatim, ticket, self.settings()).unwrap_or(text);
        }
        match &self.sign_off {
            Some(trailer) => hooks::add_sign_off(&text, verbatim, trailer),
            None => text,
        }
    }

    fn typed_text(&self, parts: &Parts) -> String {
        let marked = self.assemble(parts, parts.breaking.is_some());
        // The footer alone says it too, where a rule forbids the `!`.
        let forbids_mark = || self.findings(&marked).iter().any(|finding| finding.rule == "subject-exclamation-mark");
        if parts.breaking.is_some() && forbids_mark() { self.assemble(parts, false) } else { marked }
    }

    fn assemble(&self, parts: &Parts, marked: bool) -> String {
        let keywords = &self.settings().breaking_keywords;
        let header = parts.form.header(&parts.kind, &parts.scope, marked, &parts.subject);
        let note = match parts.breaking.as_deref() {
            Some("") if !self.breaks(&header) => Some(parts.subject.as_str()),
            note => note.filter(|note| !note.is_empty()),
        };
        let note = note.map(|note| match keywords.first() {
            Some(keyword) => format!("{}: {note}", keyword.trim_end_matches(':')),
            None => note.to_owned(),
        });
        let note = note.map(|note| wrap(&note, self.width("footer-max-line-length"), keywords));
        let body = wrap(&parts.body, self.width("body-max-line-length"), keywords);
        // Git takes a paragraph for trailers only if all its lines are, and a breaking note's are not.
        let paragraphs =
            [header, body.trim_matches('\n').to_owned(), note.unwrap_or_default(), parts.footers.join("\n")];
        let text =
            paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n\n") + "\n";
        match parts.ticket.as_str() {
            "" => text,
            ticket => {
                hooks::insert_ticket(&text, Cleanup::new(CleanupMode::Verbatim, None, ""), ticket, self.settings())
            }
        }
    }

    fn width(&self, rule: &str) -> usize {
        self.limit(rule).map_or(WIDTH, |limit| limit.min(WIDTH))
    }

    /// The number that a length rule has, if the rule is on.
    pub fn limit(&self, rule: &str) -> Option<usize> {
        if let Value::Length(limit) = *self.rule(rule)?.value { Some(limit) } else { None }
    }

    fn rule(&self, name: &str) -> Option<&ActiveRule<'a>> {
        self.checker.linter.rules().iter().find(|active| active.rule.name == name && active.level != Level::Off)
    }

    pub fn findings(&self, text: &str) -> Vec<Finding> {
        self.checker.findings(text, self.paths())
    }

    /// What the commit changes, if that is known.
    pub fn paths(&self) -> Option<&'a [String]> {
        Some(self.staged).filter(|staged| !staged.is_empty())
    }

    pub fn breaks(&self, text: &str) -> bool {
        Parser::new(self.settings()).parse(text).changes.iter().any(|change| change.breaking)
    }

    /// The bump that the message causes, and why.
    pub fn bump(&self, text: &str) -> (Bump, String) {
        let message = Parser::new(self.settings()).parse(text);
        let mut verdicts = Vec::new();
        for change in &message.changes {
            let scopes: Vec<String> = change.scopes().map(str::to_owned).collect();
            let tables = self.config.project().version_tables_for(self.staged, &scopes);
            verdicts.extend(tables.into_iter().map(|rules| (rules, rules.bump_rules().verdict(change))));
        }
        let Some((rules, verdict)) = verdicts.into_iter().max_by_key(|(_, verdict)| verdict.bump) else {
            let reason = if message.changes.is_empty() { "" } else { "touches only excluded files" };
            return (Bump::None, reason.to_owned());
        };
        match (rules.limit(verdict.bump, &self.current), message.release_as) {
            (bump, Some(version)) => (bump, format!("{verdict}; `Release-As` makes the version {version}")),
            (bump, None) if bump == verdict.bump => (bump, verdict.to_string()),
            (bump, None) if self.current.major == 0 => (bump, format!("{verdict}, from {}", self.current)),
            (bump, None) => (bump, format!("{verdict}, limited by `max-bump`")),
        }
    }

    /// Text that is no ticket would become part of the type, before a header. A footer may also name an issue.
    pub fn check_ticket(&self, answer: &str) -> Result<()> {
        let tickets = self.settings().tickets();
        let is_read = |answer: &str| tickets.split_prefix(&format!("[{answer}] x")).1 == "x";
        if answer.is_empty() || !tickets.is_configured() || is_read(answer) {
            return Ok(());
        }
        Err(Error::new(format!("`{answer}` is not a ticket")).hint(match tickets.pattern {
            Some(pattern) => format!("write one that matches `{}`", pattern.as_str()),
            None => "write a key such as `PROJ-123`".to_owned(),
        }))
    }

    pub fn is_footer(&self, text: &str) -> bool {
        Lines::new(text).next().is_some_and(|line| Footer::on(&line, &self.settings().breaking_keywords).is_some())
    }
}

/// Only the size of the bump depends on it, so a failure to find it stops no commit.
fn last_release(repo: &Repo, config: &Config, reporter: &dyn Reporter) -> Option<Version> {
    if config.packages.len() > 1 {
        return None;
    }
    let found = Project::open(repo, config.project(), reporter).ok()?.current(&Selection::default()).ok()?;
    Some(found.into_iter().next()?.release?.version)
}
