//! Rules on how a breaking change is marked.

use crate::lint::finding::quoted;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Stage, When};
use crate::message::{Change, Footer, Lines};
use crate::text::Span;

pub const EXCLAMATION_MARK: Rule = Rule {
    name: "breaking-change-exclamation-mark",
    summary: "A breaking change has both the `!` and the footer.",
    reason: "The `!` shows in a one-line log, and the footer says what to do. With `never`, a breaking change has \
             only one of the two. A change that breaks nothing passes either way.",
    good: "feat!: drop the v1 API\n\nBREAKING CHANGE: call /v2 instead",
    bad: "feat!: drop the v1 API",
    when: Some(When::Always),
    check: Check::Change(exclamation_mark),
    ..Rule::OFF
};

pub const FORMAT: Rule = Rule {
    name: "breaking-change-format",
    summary: "The keyword for a breaking change is written correctly.",
    reason: "The keyword counts only in upper case, first on its line and with its colon. With any other spelling, \
             the breaking change is released as a minor or a patch. `--fix` does not correct it, because that would \
             change the version.",
    setting: r#""warning""#,
    good: "feat: drop the v1 API\n\nBREAKING CHANGE: call /v2 instead",
    bad: "feat: drop the v1 API\n\nbreaking change: call /v2 instead",
    level: Level::Warning,
    check: Check::Message(near_miss),
    ..Rule::OFF
};

/// A finding at the colon, with the `!` put in.
pub fn missing_marker(context: &RuleContext<'_>, change: &Change<'_>, message: &str) -> Finding {
    let (start, end) = (context.span(change.header).start, context.span(change.subject).start);
    let typed = change.scope.or(change.kind).map_or(start, |part| context.span(part).end);
    match Span::new(typed, end).of(context.message.text).find(':').filter(|_| change.kind.is_some()) {
        Some(colon) => Finding::new(Span::at(typed + colon), message).replace("!", false),
        None => context.at(change.header, message),
    }
}

fn exclamation_mark(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let keywords = &context.commit.breaking_keywords;
    let has_footer =
        Lines::new(change.details).any(|line| Footer::on(&line, keywords).is_some_and(|footer| footer.breaking));
    let keyword = keywords.first().map_or("BREAKING CHANGE", String::as_str);
    match (context.is_always(), change.marker, has_footer) {
        (true, Some(marker), false) if context.submission.stage != Stage::Title => {
            Some(context.at(marker, format!("the `!` needs a `{keyword}:` footer that says what breaks")))
        }
        (true, None, true) => Some(missing_marker(context, change, "a breaking footer needs a `!` in the header")),
        (false, Some(marker), true) => {
            Some(context.at(marker, "a breaking change may have the `!` or the footer, not both"))
        }
        _ => None,
    }
}

fn near_miss(context: &RuleContext<'_>) -> Option<Finding> {
    let keywords = &context.commit.breaking_keywords;
    let keyword = keywords.first().filter(|_| !context.message.changes.iter().any(|change| change.breaking))?;
    if let Some(finding) = in_scope(context).or_else(|| in_subject(context, keywords)) {
        return Some(finding);
    }
    let mut lines = Lines::new(context.message.rest);
    let mut hidden = None;
    while let Some(line) = lines.next() {
        if line.quoted {
            let is_keyword = keywords
                .iter()
                .any(|keyword| line.content.strip_prefix(keyword).is_some_and(|rest| rest.starts_with(':')));
            hidden = hidden.or(is_keyword.then_some(line.content)).filter(|_| lines.is_inside_block());
        } else if let Some(written) = misspelt(line.content, keywords).or_else(|| misplaced(line.content, keywords)) {
            let finding = context.at(written, format!("{} does not mark a breaking change", quoted(written)));
            return Some(finding.label(format!("did you mean `{keyword}:`, first on its line?")));
        }
    }
    let finding = context.at(hidden?, "this breaking change does not count, as it is in a block that is never closed");
    Some(finding.help("close the code fence or the `<details>` element above it"))
}

/// `feat(api!): drop v1`.
fn in_scope(context: &RuleContext<'_>) -> Option<Finding> {
    let scope = context.message.head().filter(|head| head.matches())?.scope?;
    let mark = scope.matches('!').next().filter(|_| scope.starts_with('!') || scope.ends_with('!'))?;
    let finding = context.at(mark, "a `!` in the scope does not mark a breaking change");
    Some(finding.help("put it after the scope, just before the colon"))
}

/// `feat: ! drop v1`, and `feat: BREAKING CHANGE: drop v1`.
fn in_subject(context: &RuleContext<'_>, keywords: &[String]) -> Option<Finding> {
    let head = context.message.head().filter(|head| head.matches())?;
    let marker = head.subject.starts_with("! ").then(|| &head.subject[..1]);
    let written = marker.or_else(|| misplaced(head.header, keywords))?;
    let finding = context.at(written, format!("{} in the subject does not mark a breaking change", quoted(written)));
    Some(finding.help("put a `!` before the colon, or the keyword first on a line of the footer"))
}

/// The line's opening, if it is a keyword in another case or spelling, in Markdown, or without its colon.
fn misspelt<'a>(line: &'a str, keywords: &[String]) -> Option<&'a str> {
    let is_markdown = |c| matches!(c, '*' | '_' | '#' | '-' | '[' | ']' | ' ');
    let bare = line.trim_start_matches(is_markdown);
    let initial = bare.chars().next()?.to_ascii_uppercase();
    let mut candidates = keywords.iter().filter(|keyword| keyword.starts_with(initial));
    let through = |length: usize| &line[..line.len() - bare.len() + length];
    candidates.find_map(|keyword| {
        let slack = keyword.len() / 7;
        let opening = &bare[..bare.floor_char_boundary(keyword.len() + 8)];
        let Some((colon, mark)) = opening.char_indices().find(|(_, c)| matches!(c, ':' | '：')) else {
            let is_heading = line.starts_with('#') && bare.eq_ignore_ascii_case(keyword);
            return (is_heading || bare.starts_with(keyword)).then(|| through(keyword.len()));
        };
        let written = opening[..colon].trim_end_matches(is_markdown).to_uppercase();
        let is_near = strsim::osa_distance(&written, keyword) <= slack || keyword.split(' ').next() == Some(&written);
        // Pull request templates ask the question, and most answers are no.
        let answer = bare[colon + mark.len_utf8()..].trim_matches(|c| is_markdown(c) || c == '.');
        let is_denied = ["none", "no", "n/a"].iter().any(|denial| denial.eq_ignore_ascii_case(answer));
        (is_near && !is_denied).then(|| through(colon + mark.len_utf8()))
    })
}

/// A keyword with its colon in the middle of a line, unless it is quoted there.
fn misplaced<'a>(line: &'a str, keywords: &[String]) -> Option<&'a str> {
    line.contains(':').then_some(())?;
    keywords.iter().filter(|keyword| line.contains(*keyword)).find_map(|keyword| {
        let (before, after) = line.split_once(keyword.as_str())?;
        let is_meant = after.starts_with(':') && before.ends_with(' ') && !before.contains(['`', '"']);
        is_meant.then(|| &line[before.len()..=before.len() + keyword.len()])
    })
}
