//! Runs the rules in force over a message.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::{Check, RuleContext};
use super::rules::{AUTOSQUASH, HEADER_FORMAT, MESSAGE_SIZE, SCOPE_PATHS, SUPERSEDED, TYPE_ENUM};
use super::{ActiveRule, Finding, Level, LintSettings, RULES, Skip, Stage, Submission, Verdict, When};
use crate::message::{Change, CommitSettings, Generated, Message, Parser, Syntax};
use crate::scheme::Scheme;

/// A list of a thousand faulty changes is still one kind of mistake.
const MOST_PER_RULE: usize = 20;

pub struct Linter<'s> {
    commit: &'s CommitSettings,
    settings: &'s LintSettings,
    rules: Vec<ActiveRule<'s>>,
    schemes: Vec<Scheme>,
}

impl<'s> Linter<'s> {
    pub fn new(commit: &'s CommitSettings, settings: &'s LintSettings) -> Self {
        let rules = RULES.iter().map(|&rule| ActiveRule::new(rule, settings)).collect();
        Self { commit, settings, rules, schemes: vec![Scheme::Semver] }
    }

    /// Lets `Release-As` name a version in any of these schemes.
    #[must_use]
    pub fn with_schemes(self, schemes: Vec<Scheme>) -> Self {
        Self { schemes, ..self }
    }

    /// Obeys `--strict` or `--no-strict`, which beat the config.
    pub fn set_strict(&mut self, strict: bool) {
        for active in self.rules.iter_mut().filter(|active| active.rule.name == HEADER_FORMAT) {
            active.level = if strict { Level::Error } else { active.level.min(Level::Warning) };
        }
    }

    /// Every rule, those that are off included.
    pub fn rules(&self) -> &[ActiveRule<'s>] {
        &self.rules
    }

    pub fn level_of(&self, name: &str) -> Level {
        self.rules.iter().find(|active| active.rule.name == name).map_or(Level::Off, |active| active.level)
    }

    /// Whether a rule looks at the changed paths, which take time to find.
    pub fn needs_paths(&self) -> bool {
        self.level_of(SCOPE_PATHS) != Level::Off
    }

    pub fn lint<'a>(&self, submission: &Submission<'a>) -> Verdict<'a>
    where
        's: 'a,
    {
        let message = self.parse(submission);
        let (skipped, mut findings) = match self.findings(&message, submission) {
            Ok(findings) => (None, findings),
            Err(skip) => (Some(skip), Vec::new()),
        };
        if findings.len() > MOST_PER_RULE {
            keep_first_of_each_rule(&mut findings);
        }
        self.add_corrected_headers(&message, submission, &mut findings);
        let header = if submission.stage == Stage::Title { submission.text.lines().next() } else { None };
        Verdict { header: header.unwrap_or(message.first_line), skipped, findings }
    }

    pub(super) fn parse<'a>(&self, submission: &Submission<'a>) -> Message<'a>
    where
        's: 'a,
    {
        let parser = Parser::new(self.commit);
        match submission.stage {
            Stage::Title => parser.parse_title(submission.text),
            Stage::Commit | Stage::Push | Stage::Range => parser.parse(submission.text),
        }
    }

    /// All findings, or why the message is not checked.
    pub(super) fn findings(&self, message: &Message<'_>, submission: &Submission<'_>) -> Result<Vec<Finding>, Skip> {
        let is_ignored = |name| self.settings.ignore_authors.iter().any(|glob| glob.matches(name));
        if submission.author.is_some_and(|(name, address)| is_ignored(name) || is_ignored(address)) {
            return Err(Skip::IgnoredAuthor);
        }
        if self.settings.ignore.iter().any(|regex| regex.is_match(message.first_line) || regex.is_match(message.header))
        {
            return Err(Skip::Ignored);
        }
        let findings = match message.generated {
            Some(Generated::Autosquash) => self.run(message, submission, |name| name == AUTOSQUASH),
            None if submission.is_oversized => {
                self.run(message, submission, |name| [MESSAGE_SIZE, HEADER_FORMAT, TYPE_ENUM].contains(&name))
            }
            Some(Generated::Release) | None => self.run(message, submission, |_| true),
            Some(generated) => return Err(generated.into()),
        };
        match message.generated {
            Some(Generated::Autosquash) if findings.is_empty() => Err(Skip::Autosquash),
            // relx's own commit must pass under any rules; where it meets them, there is nothing to excuse.
            Some(Generated::Release) if !findings.is_empty() => Err(Skip::Release),
            _ => Ok(findings),
        }
    }

    fn run(&self, message: &Message<'_>, submission: &Submission<'_>, wanted: impl Fn(&str) -> bool) -> Vec<Finding> {
        let sections = message.sections();
        let checked = match message.head() {
            Some(head) if head.matches() => &message.changes[..],
            _ => &[],
        };
        let (listed_types, is_strict) = (self.listed_types(), self.level_of(HEADER_FORMAT) == Level::Error);
        let mut findings = Vec::new();
        for active in &self.rules {
            let Some(severity) = active.level.severity().filter(|_| wanted(active.rule.name)) else {
                continue;
            };
            let context = RuleContext {
                active,
                message,
                sections: &sections,
                submission,
                commit: self.commit,
                schemes: &self.schemes,
                listed_types,
                is_strict,
            };
            let of_rule =
                |found: Finding| Finding { rule: active.rule.name, severity: severity.min(found.severity), ..found };
            match active.rule.check {
                Check::Commit(_) if submission.stage == Stage::Title => {}
                Check::Message(check) | Check::Commit(check) => findings.extend(check(&context).map(of_rule)),
                Check::Change(check) => {
                    let applicable =
                        checked.iter().filter(|change| change.matches() && active.applies_to(style(message, change)));
                    findings.extend(applicable.filter_map(|change| check(&context, change)).map(of_rule));
                }
                Check::Elsewhere => {}
            }
        }
        if findings.len() > 1 {
            self.drop_duplicates(&mut findings);
            findings.sort_by_key(|finding| finding.span.start);
        }
        findings
    }

    fn listed_types(&self) -> Option<&[String]> {
        let active = self.rules.iter().find(|active| active.rule.name == TYPE_ENUM)?;
        let types = active.value.words().unwrap_or(&self.commit.types);
        (active.level == Level::Error && active.when == When::Always && !types.is_empty()).then_some(types)
    }

    /// One mistake gives one finding: of two rules that see it, the graver speaks, then the one that the user set.
    fn drop_duplicates(&self, findings: &mut Vec<Finding>) {
        let is_set = |name| self.settings.rules.get(name).is_some();
        for &(first, second) in SUPERSEDED {
            let rank =
                |name| findings.iter().find(|found| found.rule == name).map(|found| (found.severity, is_set(name)));
            let (Some(of_first), Some(of_second)) = (rank(first), rank(second)) else {
                continue;
            };
            let (winner, loser) = if of_first >= of_second { (first, second) } else { (second, first) };
            let places: FxHashSet<usize> =
                findings.iter().filter(|found| found.rule == winner).map(|found| found.span.start).collect();
            findings.retain(|found| found.rule != loser || !places.contains(&found.span.start));
        }
    }
}

/// A `- text` line that takes the default type is prose, and owes nothing to the style of Conventional Commits.
fn style(message: &Message<'_>, change: &Change<'_>) -> Syntax {
    let is_written = |kind: &str| message.span(kind).of(message.text).as_ptr() == kind.as_ptr();
    if change.kind.is_none_or(is_written) { change.syntax } else { Syntax::Pattern }
}

fn keep_first_of_each_rule(findings: &mut Vec<Finding>) {
    let mut counts = FxHashMap::default();
    findings
        .retain(|finding| *counts.entry(finding.rule).and_modify(|count| *count += 1).or_insert(1) <= MOST_PER_RULE);
}
