//! Makes the findings' corrections: all of them for the suggested header, the safe ones for `--fix`.

use super::finding::{Action, Edit};
use super::{Finding, Linter, Submission};
use crate::message::{Cleanup, CleanupMode, Message};
use crate::text::{Span, line_start};

/// A longer line would not be shown whole, so it gets no suggestion.
const LONGEST_SUGGESTION: usize = 1000;

/// When the edits do not help all at once, those of this many findings are tried one by one.
const MOST_SINGLE_TRIES: usize = 16;

/// Each round makes all the edits that it can, so only a list of hundreds of changes could need more.
const MOST_ROUNDS: usize = 32;

/// Tells whether the second message may stand in for the first.
type Guard<'g> = &'g dyn Fn(&Message<'_>, &Message<'_>) -> bool;

/// The submitted file with the corrections that cannot change its meaning; comments and line ends stay.
///
/// `same_bump` has the last word, as the user's version rules may turn on a letter's case.
pub fn fix(linter: &Linter<'_>, file: &Submission<'_>, cleanup: Cleanup<'_>, same_bump: Guard<'_>) -> String {
    let keeps =
        |old: &Message<'_>, new: &Message<'_>| keeps_meaning(old, new) && (!old.matches() || same_bump(old, new));
    improve(linter, file, cleanup, |edit| edit.is_safe, &keeps)
}

pub(super) fn add_corrected_headers(
    linter: &Linter<'_>,
    message: &Message<'_>,
    submission: &Submission<'_>,
    findings: &mut [Finding],
) {
    let text = submission.text;
    for finding in findings {
        let Some((edit, new)) = finding.edits.first().and_then(|edit| Some((edit, edit.inline_text()?))) else {
            continue;
        };
        let line = line_around(text, edit.span);
        let holds = |part: &str| line.range().contains(&message.span(part).start);
        let is_header = holds(message.header) || message.changes.iter().any(|change| holds(change.header));
        if !is_header || line.range().len() > LONGEST_SUGGESTION {
            continue;
        }
        let corrected = [&text[line.start..edit.span.start], new, &text[edit.span.end..line.end]].concat();
        let verbatim = Cleanup::new(CleanupMode::Verbatim, None, "");
        let alone = Submission { text: &corrected, ..*submission };
        // Only the rest of the message could tell whether a `!` belongs.
        let keeps_marker = |old: &Message<'_>, new: &Message<'_>| is_breaking(old) == is_breaking(new);
        finding.fix = Some(improve(linter, &alone, verbatim, |edit| edit.inline_text().is_some(), &keeps_marker));
    }
}

/// Makes edits for as long as they leave fewer findings. So it ends, and a second run finds nothing to do,
/// even under rules that contradict each other.
fn improve(
    linter: &Linter<'_>,
    file: &Submission<'_>,
    cleanup: Cleanup<'_>,
    allowed: fn(&Edit) -> bool,
    keeps: Guard<'_>,
) -> String {
    let mut source = file.text.to_owned();
    for _ in 0..MOST_ROUNDS {
        let cleaned = cleanup.apply(&source);
        let submission = Submission { text: &cleaned.text, ..*file };
        let parsed = linter.parse(&submission);
        let findings = linter.findings(&parsed, &submission).unwrap_or_default();
        let in_source = |edit: &Edit| {
            let start = cleaned.source_offset(edit.span.start);
            Edit { span: Span::new(start, start + edit.span.range().len()), ..edit.clone() }
        };
        let fixable = findings.iter().filter(|found| !found.edits.is_empty() && found.edits.iter().all(allowed));
        let groups: Vec<Vec<Edit>> = fixable.map(|found| found.edits.iter().map(in_source).collect()).collect();
        let mut all = groups.concat();
        all.sort_by_key(|edit| edit.span);
        let is_better = |candidate: &String| {
            let cleaned = cleanup.apply(candidate);
            let submission = Submission { text: &cleaned.text, ..*file };
            let new = linter.parse(&submission);
            let left = match linter.findings(&new, &submission) {
                Ok(left) => left,
                // A merge or an `amend!` commit, say, whose other lines now pass.
                Err(_) if new.message.header == parsed.message.header => Vec::new(),
                Err(_) => return false,
            };
            faults(new.final_message(), &left) < faults(parsed.final_message(), &findings)
                && keeps(parsed.final_message(), new.final_message())
                && comment_count(candidate, cleanup) == comment_count(&source, cleanup)
        };
        let tries = std::iter::once(&all).chain(groups.iter().take(MOST_SINGLE_TRIES));
        match tries.filter(|edits| !edits.is_empty()).map(|edits| apply(&source, edits)).find(is_better) {
            Some(better) => source = better,
            None => break,
        }
    }
    source
}

/// How far a message is from passing. Once its header parses, more rules apply, yet that is progress.
fn faults(message: &Message<'_>, findings: &[Finding]) -> (bool, usize) {
    (!message.head().is_some_and(|head| head.matches()), findings.iter().map(|found| found.occurrences).sum())
}

/// Git would drop a wrapped line that happens to start with the comment mark.
fn comment_count(file: &str, cleanup: Cleanup<'_>) -> usize {
    match cleanup.mode {
        CleanupMode::Strip => file.lines().filter(|line| line.starts_with(cleanup.comment)).count(),
        CleanupMode::Whitespace | CleanupMode::Verbatim => 0,
    }
}

fn is_breaking(message: &Message<'_>) -> bool {
    message.changes.iter().any(|change| change.breaking)
}

fn keeps_meaning(old: &Message<'_>, new: &Message<'_>) -> bool {
    let effects = |message: &Message<'_>| {
        message.changes.iter().map(|change| (change.impact(), change.breaking)).collect::<Vec<_>>()
    };
    let same_effects = if old.matches() { effects(old) == effects(new) } else { !is_breaking(old) || is_breaking(new) };
    same_effects && old.release_as == new.release_as
}

/// Of two edits that overlap, only the first is made. Added lines end as the text's first line does.
fn apply(text: &str, sorted: &[Edit]) -> String {
    let has_crlf = text.split_inclusive('\n').next().is_some_and(|line| line.ends_with("\r\n"));
    let mut edited = String::with_capacity(text.len() + sorted.len());
    let mut done = 0;
    for edit in sorted {
        if edit.span.start < done || text.get(edit.span.range()).is_none() {
            continue;
        }
        match &edit.action {
            Action::Replace(new) => {
                edited.push_str(&text[done..edit.span.start]);
                edited.push_str(&new.replace('\n', if has_crlf { "\r\n" } else { "\n" }));
                done = edit.span.end;
            }
            Action::RemoveLine => {
                edited.push_str(&text[done..line_start(text, edit.span.start).max(done)]);
                done = text[edit.span.end..].find('\n').map_or(text.len(), |offset| edit.span.end + offset + 1);
                close_gap(&mut edited, text, done);
            }
        }
    }
    edited + &text[done..]
}

/// After a line is removed that ended at `end`: drops the blank line above a paragraph that is now gone.
fn close_gap(edited: &mut String, text: &str, end: usize) {
    if !text[end..].lines().next().unwrap_or_default().trim().is_empty() {
        return;
    }
    let last = edited.trim_end().len();
    let line_end = edited[last..].find('\n').filter(|_| text[..end].ends_with('\n'));
    edited.truncate(line_end.map_or(last, |offset| last + offset + 1));
}

/// The line that holds `span`, without its line end.
fn line_around(text: &str, span: Span) -> Span {
    let tail = text[span.end..].lines().next().unwrap_or_default();
    Span::new(line_start(text, span.start), span.end + tail.len())
}
