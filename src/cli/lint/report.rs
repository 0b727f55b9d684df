//! The findings of a run, as data and as text.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::Serialize;

use super::preview::PreviewedRelease;
use crate::cli::output::{Console, Diagnostic};
use crate::git::Oid;
use crate::lint::{Finding, Severity, Skip, Verdict};
use crate::report::{Reporter, SourceLocation};
use crate::text::{Position, Span, counted};

/// What `relx lint --format json` prints.
#[derive(Debug, Default, Serialize, JsonSchema)]
pub struct Report {
    /// How many messages were looked at, those that were skipped included.
    pub checked: usize,
    /// How many findings are errors.
    pub errors: usize,
    /// How many findings are warnings.
    pub warnings: usize,
    /// The messages that have findings or were skipped.
    pub messages: Vec<CheckedMessage>,
    /// The corrected message; only under `--fix`, when there is no file to write it to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed: Option<String>,
    /// The team's line of help, to print under a rejection.
    #[serde(skip)]
    pub help: Option<String>,
    /// The rules that have found fault with a branch, with their labels. Each such finding is reported once.
    #[serde(skip)]
    pub(super) branch_findings: Vec<(Cow<'static, str>, Option<String>)>,
    /// What the target branch would release after the merge; only under `--ci`, for a pull request, if relx can tell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub releases: Option<Vec<PreviewedRelease>>,
}

/// A message, with what was found in it.
#[derive(Debug, Serialize, JsonSchema)]
pub struct CheckedMessage {
    /// The commit's id; null for a title, and for a message that is not a commit.
    pub commit: Option<Oid>,
    /// The message's first line.
    pub header: String,
    /// Why it was not checked; null if it was.
    pub skipped: Option<Skip>,
    /// In the order of their places.
    pub findings: Vec<LocatedFinding>,
    #[serde(skip)]
    pub is_title: bool,
    /// The file that the message was read from.
    #[serde(skip)]
    pub file: Option<String>,
}

/// One mistake, at its place.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "Finding")]
pub struct LocatedFinding {
    /// The rule's name.
    pub rule: Cow<'static, str>,
    /// Only an error fails the message, unless `--deny-warnings` is given.
    pub level: Severity,
    /// What is wrong.
    pub message: String,
    /// Starts at 1.
    pub line: usize,
    /// Starts at 1, in characters.
    pub column: usize,
    /// The header with every clear correction made; null if there is none.
    pub fix: Option<String>,
    #[serde(skip)]
    pub label: Option<String>,
    #[serde(skip)]
    pub help: Option<String>,
    #[serde(skip)]
    is_about_branch: bool,
    #[serde(skip)]
    excerpt: String,
    #[serde(skip)]
    underlined: Span,
}

impl LocatedFinding {
    pub(super) fn new(finding: Finding, text: &str) -> Self {
        let SourceLocation { position, excerpt, span, .. } = SourceLocation::new(String::new(), text, finding.span);
        let Finding { rule, severity, message, fix, label, help, is_about_branch, .. } = finding;
        let (line, column) = (position.line, position.column);
        Self {
            rule,
            level: severity,
            message,
            line,
            column,
            fix,
            label,
            help,
            is_about_branch,
            excerpt,
            underlined: span,
        }
    }

    /// The message with what to do about it, for a reader who sees only one line; and the rest of the help.
    fn headline(&self) -> (String, Option<&str>) {
        let (advice, rest) = match (&self.fix, self.help.as_deref()) {
            (Some(fix), help) => (format!("write `{fix}`"), help),
            (None, Some(help)) => {
                let (first, rest) = help.split_once('\n').map_or((help, None), |(first, rest)| (first, Some(rest)));
                (first.to_owned(), rest)
            }
            (None, None) => return (self.message.clone(), None),
        };
        (format!("{}; {advice}", self.message), rest)
    }
}

impl CheckedMessage {
    pub(super) fn new(verdict: Verdict<'_>, text: &str) -> Self {
        let findings = verdict.findings.into_iter().map(|finding| LocatedFinding::new(finding, text)).collect();
        let header = verdict.header.to_owned();
        Self { commit: None, header, skipped: verdict.skipped, findings, is_title: false, file: None }
    }

    /// Whether there is more to say than that it passes.
    pub(super) fn is_notable(&self) -> bool {
        self.skipped.is_some() || !self.findings.is_empty()
    }

    /// What a reader knows it by; empty for a message that they have just given.
    fn source(&self) -> String {
        self.commit.map(|id| id.short()).or_else(|| self.file.clone()).unwrap_or_default()
    }
}

impl Report {
    /// Takes in a message that [`checked`](Self::checked) has counted.
    pub(super) fn add(&mut self, mut checked: CheckedMessage) {
        checked.findings.retain(|finding| !finding.is_about_branch || self.is_first_about_branch(finding));
        checked.findings.iter().for_each(|finding| self.count(finding));
        if checked.is_notable() {
            self.messages.push(checked);
        }
    }

    pub(super) fn add_to_title(&mut self, title: &str, finding: LocatedFinding) {
        self.count(&finding);
        match self.messages.iter_mut().find(|checked| checked.is_title) {
            Some(checked) => checked.findings.push(finding),
            None => {
                let checked =
                    CheckedMessage::new(Verdict { header: title, skipped: None, findings: Vec::new() }, title);
                self.messages.insert(0, CheckedMessage { is_title: true, findings: vec![finding], ..checked });
            }
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.checked += other.checked;
        self.help = self.help.take().or(other.help);
        other.messages.into_iter().for_each(|message| self.add(message));
    }

    /// Keeps the findings of the wanted rules, and only the messages that have some.
    pub fn retain_rules(&mut self, is_wanted: impl Fn(&str) -> bool) {
        (self.errors, self.warnings) = (0, 0);
        self.branch_findings.clear();
        for mut message in std::mem::take(&mut self.messages) {
            message.findings.retain(|finding| is_wanted(&finding.rule));
            message.skipped = None;
            self.add(message);
        }
    }

    pub fn passes(&self) -> bool {
        self.errors == 0
    }

    pub(super) fn findings(&self) -> impl Iterator<Item = (&CheckedMessage, &LocatedFinding)> {
        self.messages.iter().flat_map(|checked| checked.findings.iter().map(move |finding| (checked, finding)))
    }

    /// How many messages were not checked.
    pub fn skipped(&self) -> usize {
        self.messages.iter().filter(|checked| checked.skipped.is_some()).count()
    }

    /// Prints the findings to standard error.
    pub fn show(&self, console: &Console) {
        self.draw(|diagnostic| console.diagnostic(diagnostic), |text| console.alert(text));
    }

    /// Prints the findings as the command's result.
    pub(super) fn print(&self, console: &Console) {
        self.draw(|diagnostic| console.diagnostic_result(diagnostic), |text| console.result(text));
    }

    /// Names what was skipped; where many share a reason, only the first.
    pub(super) fn report_skipped(&self, console: &Console) {
        const MOST_NAMED: usize = 3;
        const LONGEST_HEADER: usize = 200;
        let mut skipped: Vec<_> =
            self.messages.iter().filter_map(|checked| Some((checked.skipped?, checked))).collect();
        skipped.sort_by_key(|&(skip, _)| skip);
        let opening = |&(skip, checked): &(Skip, &CheckedMessage)| {
            let id = checked.commit.map(|id| format!(" {}", id.short())).unwrap_or_default();
            format!("skipped{id} ({})", skip.reason())
        };
        for alike in skipped.chunk_by(|one, other| one.0 == other.0) {
            if alike.len() > MOST_NAMED {
                console.note(&format!("{}, and {} more for that reason", opening(&alike[0]), alike.len() - 1));
                continue;
            }
            for entry @ (_, CheckedMessage { header, .. }) in alike {
                console.note(&format!("{}: {}", opening(entry), &header[..header.floor_char_boundary(LONGEST_HEADER)]));
            }
        }
    }

    pub(super) fn summary(&self, noun: &str) -> String {
        let skipped = if self.skipped() > 0 { format!(", {} skipped", self.skipped()) } else { String::new() };
        let (errors, warnings) = (counted(self.errors, "error"), counted(self.warnings, "warning"));
        format!("checked {}: {errors}, {warnings}{skipped}", counted(self.checked, noun))
    }

    fn is_first_about_branch(&mut self, finding: &LocatedFinding) -> bool {
        let key = (finding.rule.clone(), finding.label.clone());
        let is_first = !self.branch_findings.contains(&key);
        self.branch_findings.extend(is_first.then_some(key));
        is_first
    }

    fn count(&mut self, finding: &LocatedFinding) {
        match finding.level {
            Severity::Error => self.errors += 1,
            Severity::Warning => self.warnings += 1,
        }
    }

    /// Errors come first, and the first says what to do: an editor may show only that one line.
    fn draw(&self, output: impl Fn(&Diagnostic<'_>), print: impl Fn(&str)) {
        let mut findings: Vec<_> = self.findings().collect();
        findings.sort_by_key(|(_, finding)| finding.level != Severity::Error);
        for (index, (checked, finding)) in findings.into_iter().enumerate() {
            if index > 0 {
                print("\n");
            }
            let (title, help) = match finding.level {
                Severity::Error if index == 0 => finding.headline(),
                _ => (finding.message.clone(), finding.help.as_deref()),
            };
            let place = SourceLocation {
                file: if checked.is_title && self.checked > 1 { "title".to_owned() } else { checked.source() },
                position: Position { line: finding.line, column: finding.column },
                excerpt: finding.excerpt.clone(),
                span: finding.underlined,
            };
            let remedies = [("help", help), ("try", finding.fix.as_deref())];
            output(&Diagnostic {
                severity: finding.level,
                code: Some(&finding.rule),
                title: &title,
                place: Some(&place),
                label: finding.label.as_deref(),
                remedies: remedies.into_iter().filter_map(|(name, text)| Some((name, text?))).collect(),
            });
        }
        if let Some(help) = self.help.as_ref().filter(|help| !self.passes() && !help.trim().is_empty()) {
            print(&format!("\n{help}"));
        }
    }
}
