//! Runs the effective rules over a message.

use rustc_hash::{FxHashMap, FxHashSet};

use super::custom::Header;
use super::fix::add_corrected_headers;
use super::rule::{Check, RuleContext};
use super::rules::{
    AUTOSQUASH, HEADER_FORMAT, LOCAL_ONLY, MESSAGE_SIZE, NO_MERGE_COMMITS, RELEASE_RANGE, SCOPE_PATHS, SUPERSEDED,
    TYPE_ENUM, TYPE_PATHS,
};
use super::{
    ActiveRule, Conditions, CustomRule, Finding, Level, LintSettings, Part, RULES, Severity, Skip, Stage, Submission,
    Verdict, When, custom,
};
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

/// A parsed submission.
pub(super) struct Parsed<'a> {
    pub message: Message<'a>,
    /// What an `amend!` commit will make of its target's message.
    pub replacement: Option<Message<'a>>,
}

impl<'a> Parsed<'a> {
    /// The message that will stay in the history.
    pub fn final_message(&self) -> &Message<'a> {
        self.replacement.as_ref().unwrap_or(&self.message)
    }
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

    /// Every built-in rule, those that are off included.
    pub fn rules(&self) -> &[ActiveRule<'s>] {
        &self.rules
    }

    pub fn level_of(&self, name: &str) -> Level {
        self.rules.iter().find(|active| active.rule.name == name).map_or(Level::Off, |active| active.level)
    }

    /// The severity of a rule that is checked elsewhere; `None` if it is off, or does not apply to this message.
    pub fn severity_for(&self, name: &str, submission: &Submission<'_>) -> Option<Severity> {
        let active = self.rules.iter().find(|active| active.rule.name == name)?;
        let message = self.parse(submission).message;
        let holds = active.conditions.is_none_or(|conditions| conditions.hold_for(&message, submission.branch));
        active.level.severity().filter(|_| holds && self.exemption(&message, submission).is_none())
    }

    /// The name and the conditions of each rule that is on and that the config sets.
    pub fn conditions(&self) -> impl Iterator<Item = (&str, &Conditions)> {
        let built_in = self.rules.iter().filter(|active| active.level != Level::Off);
        let built_in = built_in.filter_map(|active| Some((active.rule.name, active.conditions?)));
        built_in.chain(self.custom_rules().map(|rule| (rule.name.as_str(), &rule.conditions)))
    }

    /// Whether a rule looks at the changed paths, which take time to find.
    pub fn needs_paths(&self) -> bool {
        [SCOPE_PATHS, TYPE_PATHS].iter().any(|name| self.level_of(name) != Level::Off)
    }

    /// The rules that cannot be checked without knowing the branch.
    pub fn rules_on_branch(&self) -> Vec<&str> {
        let limited = self.conditions().filter(|(_, conditions)| !conditions.branches.is_empty());
        let mut names: Vec<&str> = limited.map(|(name, _)| name).collect();
        names.extend(self.custom_rules().filter(|rule| rule.part == Part::Branch).map(|rule| rule.name.as_str()));
        names.extend((self.level_of(RELEASE_RANGE) != Level::Off).then_some(RELEASE_RANGE));
        names.sort_unstable();
        names.dedup();
        names
    }

    pub fn needs_branch(&self) -> bool {
        !self.settings.ignore_branches.is_empty() || !self.rules_on_branch().is_empty()
    }

    pub fn needs_author(&self) -> bool {
        self.custom_rules().any(|rule| rule.part == Part::Author)
    }

    pub fn lint<'a>(&self, submission: &Submission<'a>) -> Verdict<'a>
    where
        's: 'a,
    {
        let parsed = self.parse(submission);
        let is_custom_warning = |found: &Finding| {
            found.severity == Severity::Warning && self.custom_rules().any(|rule| rule.name == found.rule)
        };
        let (skipped, mut findings) = match self.findings(&parsed, submission) {
            // It passes, and no finding is about its header, so the reader must still learn if that was skipped.
            Ok(findings) if !findings.is_empty() && findings.iter().all(is_custom_warning) => {
                (self.header_skip(&parsed.message, submission), findings)
            }
            Ok(findings) => (None, findings),
            Err(skip) => (Some(skip), Vec::new()),
        };
        if findings.len() > MOST_PER_RULE {
            keep_first_of_each_rule(&mut findings);
        }
        add_corrected_headers(self, parsed.final_message(), submission, &mut findings);
        let header = if submission.stage == Stage::Title { submission.text.lines().next() } else { None };
        Verdict { header: header.unwrap_or(parsed.message.first_line), skipped, findings }
    }

    pub(super) fn parse<'a>(&self, submission: &Submission<'a>) -> Parsed<'a>
    where
        's: 'a,
    {
        let parser = Parser::new(self.commit);
        let message = match submission.stage {
            Stage::Title => parser.parse_title(submission.text),
            Stage::Commit | Stage::Push | Stage::Range => parser.parse(submission.text),
        };
        Parsed { replacement: parser.parse_replacement(&message), message }
    }

    /// All findings, or why the message is not checked.
    pub(super) fn findings(&self, parsed: &Parsed<'_>, submission: &Submission<'_>) -> Result<Vec<Finding>, Skip> {
        let own = self.findings_in(&parsed.message, submission);
        let (Some(replacement), Ok(_) | Err(Skip::Autosquash)) = (&parsed.replacement, &own) else {
            return own;
        };
        // The target's files are not this commit's.
        let more = self.findings_in(replacement, &Submission { paths: None, ..*submission }).unwrap_or_default();
        if more.is_empty() { own } else { Ok([own.unwrap_or_default(), more].concat()) }
    }

    fn findings_in(&self, message: &Message<'_>, submission: &Submission<'_>) -> Result<Vec<Finding>, Skip> {
        if let Some(skip) = self.exemption(message, submission) {
            return Err(skip);
        }
        let Some(skip) = self.header_skip(message, submission) else {
            let is_wanted =
                |name: &str| !submission.is_oversized || [MESSAGE_SIZE, HEADER_FORMAT, TYPE_ENUM].contains(&name);
            return Ok(self.run(message, submission, is_wanted));
        };
        // relx's own commit must pass under any rules; where it meets them, there is nothing to excuse.
        if skip == Skip::Release && self.run(message, submission, |_| true).is_empty() {
            return Ok(Vec::new());
        }
        let own_rule = match skip {
            Skip::Autosquash => Some(AUTOSQUASH),
            Skip::LocalOnly => Some(LOCAL_ONLY),
            Skip::Merge => Some(NO_MERGE_COMMITS),
            _ => None,
        };
        let still_applies = |rule: &CustomRule| custom::applies_to_skipped(rule, skip, message, submission);
        let is_wanted = |name: &str| {
            own_rule == Some(name) || self.custom_rules().any(|rule| rule.name == name && still_applies(rule))
        };
        let findings = self.run_on(message, submission, Header::Skipped, is_wanted);
        if findings.is_empty() { Err(skip) } else { Ok(findings) }
    }

    /// Why the header is not checked, if it is not.
    fn header_skip(&self, message: &Message<'_>, submission: &Submission<'_>) -> Option<Skip> {
        let is_free_merge = submission.is_merge && !message.head().is_some_and(Change::matches);
        match message.generated {
            Some(Generated::Autosquash) => Some(Skip::Autosquash),
            _ if message.header_matches(&self.settings.local_only) => Some(Skip::LocalOnly),
            _ if is_free_merge || message.is_subtree_squash() => Some(Skip::Merge),
            generated => generated.map(Skip::from),
        }
    }

    /// Why the config exempts the message from every rule, if it does.
    fn exemption(&self, message: &Message<'_>, submission: &Submission<'_>) -> Option<Skip> {
        let is_ignored = |name: &str| self.settings.ignore_authors.iter().any(|glob| glob.matches(name));
        if submission.branch.is_some_and(|branch| self.settings.ignores_branch(branch)) {
            Some(Skip::IgnoredBranch)
        } else if submission.author.is_some_and(|(name, address)| is_ignored(name) || is_ignored(address)) {
            Some(Skip::IgnoredAuthor)
        } else {
            message.header_matches(&self.settings.ignore).then_some(Skip::Ignored)
        }
    }

    fn run(&self, message: &Message<'_>, submission: &Submission<'_>, wanted: impl Fn(&str) -> bool) -> Vec<Finding> {
        self.run_on(message, submission, Header::Checked, wanted)
    }

    fn run_on(
        &self,
        message: &Message<'_>,
        submission: &Submission<'_>,
        header: Header,
        wanted: impl Fn(&str) -> bool,
    ) -> Vec<Finding> {
        let sections = message.sections();
        let changes: Vec<&Change<'_>> = message.checked_changes().collect();
        let (listed_types, is_strict) = (self.listed_types(), self.level_of(HEADER_FORMAT) == Level::Error);
        let hold = |conditions: &Conditions| conditions.hold_for(message, submission.branch);
        let mut findings = Vec::new();
        for active in &self.rules {
            let name = active.rule.name;
            let Some(severity) = active.level.severity().filter(|_| wanted(name) && active.conditions.is_none_or(hold))
            else {
                continue;
            };
            let context = RuleContext {
                active,
                message,
                sections: &sections,
                submission,
                commit: self.commit,
                settings: self.settings,
                schemes: &self.schemes,
                listed_types,
                is_strict,
            };
            let of_rule =
                |found: Finding| Finding { rule: name.into(), severity: severity.min(found.severity), ..found };
            match active.rule.check {
                Check::Commit(_) if submission.stage == Stage::Title => {}
                Check::Message(check) | Check::Commit(check) => findings.extend(check(&context).map(of_rule)),
                Check::Change(check) => {
                    let selected = changes.iter().filter(|change| {
                        active.applies_to(style(message, change))
                            && active.conditions.is_none_or(|conditions| conditions.select(change))
                    });
                    findings.extend(selected.filter_map(|change| check(&context, change)).map(of_rule));
                }
                Check::Elsewhere => {}
            }
        }
        for rule in self.custom_rules().filter(|rule| wanted(&rule.name) && hold(&rule.conditions)) {
            let Some(severity) = rule.level.severity() else { continue };
            let of_rule = |found: Finding| Finding { rule: rule.name.clone().into(), severity, ..found };
            findings.extend(custom::check(rule, message, &sections, submission, header).into_iter().map(of_rule));
        }
        if findings.len() > 1 {
            self.drop_duplicates(&mut findings);
            findings.sort_by_key(|finding| finding.span.start);
        }
        findings
    }

    /// Those that are on.
    fn custom_rules(&self) -> impl Iterator<Item = &'s CustomRule> {
        self.settings.custom.iter().filter(|rule| rule.level != Level::Off)
    }

    /// The types that `type-enum` insists on, if it does.
    pub fn listed_types(&self) -> Option<&[String]> {
        let active = self.rules.iter().find(|active| active.rule.name == TYPE_ENUM)?;
        let types = active.value.words().unwrap_or(&self.commit.types);
        (active.level == Level::Error && active.when == When::Always && !types.is_empty()).then_some(types)
    }

    /// One mistake gives one finding: of two rules that see it, the more severe is kept, then the one that the user set.
    fn drop_duplicates(&self, findings: &mut Vec<Finding>) {
        let is_set = |name: &str| self.settings.rules.get(name).is_some();
        for &(first, second) in SUPERSEDED {
            let rank = |name: &str| {
                findings.iter().find(|found| found.rule == name).map(|found| (found.severity, is_set(name)))
            };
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
    findings.retain(|finding| {
        *counts.entry(finding.rule.clone()).and_modify(|count| *count += 1).or_insert(1) <= MOST_PER_RULE
    });
}
