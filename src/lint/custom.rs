//! Checks a message against a custom rule.

use super::settings::{CustomRule, Mode, Part};
use super::{Finding, Skip, Stage, Submission};
use crate::message::{Change, Footer, Message, Sections};
use crate::text::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Header {
    Checked,
    /// A tool wrote it, or it will not stay in the history.
    Skipped,
}

/// A header such as `Revert "…"` excuses its own form. It must not be a way around the policy on the rest.
pub(super) fn applies_to_skipped(
    rule: &CustomRule,
    skip: Skip,
    message: &Message<'_>,
    submission: &Submission<'_>,
) -> bool {
    // The lines of the first are checked as the replacement. Those of the second are another project's.
    if message.header.starts_with("amend! ") || message.is_subtree_squash() && rule.part != Part::Footer {
        return false;
    }
    // Only a stored commit is sure to have one parent.
    let is_squashed_merge = skip == Skip::Merge
        && !submission.is_merge
        && submission.stage != Stage::Commit
        && !message.is_subtree_squash();
    let is_lasting_change = matches!(skip, Skip::Revert | Skip::Version) || is_squashed_merge;
    match (rule.part, rule.mode) {
        // A forge that squashes a release pull request credits the bot that wrote it.
        (Part::Footer, Mode::Forbid) => skip != Skip::Release || message.pull_request.is_none(),
        // A release commit may hold the notes.
        (Part::Body | Part::Message, Mode::Forbid) => skip != Skip::Release,
        (Part::Footer, Mode::Require) | (Part::Author, _) => is_lasting_change,
        _ => false,
    }
}

pub(super) fn check(
    rule: &CustomRule,
    message: &Message<'_>,
    sections: &Sections<'_>,
    submission: &Submission<'_>,
    header: Header,
) -> Vec<Finding> {
    let check = CustomCheck { rule, message };
    let header_end = Span::at(message.span(message.header).end);
    let changes = || message.checked_changes().filter(|change| rule.conditions.select(change));
    // A title has no body, no footers and no author of its own, so it cannot be asked for them.
    let is_title = submission.stage == Stage::Title;
    match rule.part {
        Part::Header => check.text(message.header, header_end).into_iter().collect(),
        Part::Type => changes().filter_map(|change| check.of_change(change, change.kind)).collect(),
        Part::Subject => changes().filter_map(|change| check.of_change(change, Some(change.subject))).collect(),
        Part::Scope => changes().filter_map(|change| check.scopes(change)).collect(),
        Part::Message if is_title && rule.mode == Mode::Require => Vec::new(),
        Part::Message if header == Header::Skipped => {
            check.text(message.rest.trim_end(), header_end).into_iter().collect()
        }
        Part::Message => check.text(message.text.trim_end(), message.end(sections)).into_iter().collect(),
        Part::Branch => {
            let finding = submission.source_branch.or(submission.branch).and_then(|name| check.outside(name));
            finding.map(|finding| Finding { is_about_branch: true, ..finding }).into_iter().collect()
        }
        Part::Body | Part::Footer | Part::Author if is_title => Vec::new(),
        Part::Body => check.text(sections.body, header_end).into_iter().collect(),
        Part::Footer => check.footers(sections),
        Part::Author => {
            let author = submission.author.map(|(name, address)| format!("{name} <{address}>"));
            author.and_then(|author| check.outside(&author)).into_iter().collect()
        }
    }
}

struct CustomCheck<'a> {
    rule: &'a CustomRule,
    message: &'a Message<'a>,
}

impl CustomCheck<'_> {
    /// An empty `part` is one that the message lacks, and `missing` is where it would go.
    fn text(&self, part: &str, missing: Span) -> Option<Finding> {
        let found = self.rule.pattern.search(part);
        let first_line = |text: &str| self.message.span(text.lines().next().unwrap_or(text));
        match (self.rule.mode, found) {
            (Mode::Forbid, Some(found)) if !part.is_empty() => Some(self.finding(first_line(&part[found.range()]))),
            (Mode::Require, None) if part.is_empty() || self.rule.part == Part::Message => Some(self.finding(missing)),
            (Mode::Require, None) => Some(self.finding(first_line(part))),
            _ => None,
        }
    }

    fn of_change(&self, change: &Change<'_>, part: Option<&str>) -> Option<Finding> {
        self.text(part.unwrap_or_default(), self.message.span(change.header))
    }

    fn scopes(&self, change: &Change<'_>) -> Option<Finding> {
        if change.scopes().next().is_none() {
            return self.of_change(change, None);
        }
        change.scopes().find_map(|scope| self.of_change(change, Some(scope)))
    }

    fn footers(&self, sections: &Sections<'_>) -> Vec<Finding> {
        let written = |footer: &Footer<'_>| {
            let (token, value) = (self.message.span(footer.token), self.message.span(footer.value));
            Span::new(token.start, value.end).of(self.message.text)
        };
        let footers = self.message.trailers(sections);
        let mut matching = footers.iter().filter(|footer| {
            let (written, normalized) = (written(footer), footer.normalized());
            let has_odd_spacing = written != normalized && written[footer.token.len()..].trim_start().starts_with(':');
            self.rule.pattern.is_match(written) || has_odd_spacing && self.rule.pattern.is_match(&normalized)
        });
        match self.rule.mode {
            Mode::Forbid => matching.map(|footer| self.forbidden_footer(footer, written(footer))).collect(),
            Mode::Require if matching.next().is_some() => Vec::new(),
            Mode::Require => vec![self.finding(self.message.end(sections))],
        }
    }

    fn forbidden_footer(&self, footer: &Footer<'_>, written: &str) -> Finding {
        let first_line = self.message.span(written.lines().next().unwrap_or(written));
        let finding = self.finding(first_line);
        // Lines that are not indented may be text that only happens to follow the footer.
        let is_whole = written.lines().skip(1).all(|line| line.starts_with([' ', '\t']));
        if self.rule.fix.is_none() || footer.breaking || !is_whole {
            return finding;
        }
        finding.label("remove this footer").remove_lines(written.lines().map(|line| self.message.span(line)))
    }

    /// For what is not in the message, the finding is at the header.
    fn outside(&self, text: &str) -> Option<Finding> {
        if self.rule.pattern.is_match(text) == (self.rule.mode == Mode::Require) {
            return None;
        }
        let finding = self.finding(self.message.span(self.message.header));
        Some(finding.label(format!("the {} is `{text}`", self.rule.part.name())))
    }

    fn finding(&self, span: Span) -> Finding {
        let finding = Finding::new(span, self.rule.summary());
        // The underline shows what is forbidden, but only the regex shows what is wanted.
        let needs_regex = self.rule.mode == Mode::Require && self.rule.message.is_some();
        if needs_regex { finding.help(self.rule.requirement()) } else { finding }
    }
}
