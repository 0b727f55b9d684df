//! Regexes for a `[[file]]` table that find the places where a release put its version, and no others.

use crate::manifest::{versions_in, versions_matching};
use crate::replay::version_lines::around;
use crate::text::{Pattern, Span, line_start};

const VERSION: &str = r"(?<version>\d[\w.+-]*)";

/// A file that needs more patterns is better served by markers.
const MOST_PATTERNS: usize = 12;

/// The most characters of a line that a pattern spells out.
const LONGEST_CONTEXT: usize = 80;

/// Patterns that together match exactly `wanted` in `text`. Those that match in `others`, which are the same file at
/// other times, are preferred: they do not depend on a date or a checksum beside the version.
pub fn find(text: &str, wanted: &[Span], others: &[&str]) -> Option<Vec<Pattern>> {
    let (mut open, mut patterns) = (wanted.to_vec(), Vec::new());
    while let Some(&span) = open.first() {
        let mut best: Option<((usize, usize), Pattern, Vec<Span>)> = None;
        for pattern in candidates(text, span).into_iter().filter_map(|source| Pattern::try_from(source).ok()) {
            let matched = versions_matching(text, &pattern);
            if !matched.contains(&span) || !matched.iter().all(|span| wanted.contains(span)) {
                continue;
            }
            let lasts = others.iter().filter(|other| !versions_matching(other, &pattern).is_empty()).count();
            let score = (lasts, open.iter().filter(|span| matched.contains(span)).count());
            if best.as_ref().is_none_or(|(highest, ..)| score > *highest) {
                best = Some((score, pattern, matched));
            }
            if score == (others.len(), open.len()) {
                break;
            }
        }
        let (_, pattern, matched) = best.filter(|_| patterns.len() < MOST_PATTERNS)?;
        open.retain(|span| !matched.contains(span));
        patterns.push(pattern);
    }
    Some(patterns)
}

/// The stricter ones first: a loose pattern may one day match a version that is not the project's.
fn candidates(text: &str, span: Span) -> Vec<String> {
    let (before, after) = around(text, span);
    let lead = after_other_versions(before);
    let is_whole_line = lead.len() == before.len() && lead.trim_start().len() <= LONGEST_CONTEXT;
    let mut starts = Vec::new();
    if is_whole_line {
        let indent = if lead.starts_with([' ', '\t']) { r"\s*" } else { "" };
        starts.push(format!("^{indent}{}", escape(lead.trim_start())));
    }
    starts.extend(word_starts(lead).into_iter().rev().map(|start| escape(&lead[start..])));

    let line_above = text[..line_start(text, span.start)].trim_end().lines().next_back().map(after_other_versions);
    let above = line_above.map(str::trim).filter(|above| is_whole_line && (1..=LONGEST_CONTEXT).contains(&above.len()));
    let rest = &after[..versions_in(after, &[]).first().map_or(after.len(), |next| next.start)];
    let end =
        if after.is_empty() { "$".to_owned() } else { escape(&rest[..rest.floor_char_boundary(LONGEST_CONTEXT / 4)]) };

    // A bare version at the start of a line could be anything, so there the rest of the line has to fit too.
    let mut found: Vec<String> =
        starts.iter().filter(|_| lead.contains(char::is_alphabetic)).map(|start| format!("{start}{VERSION}")).collect();
    found.extend(starts.iter().map(|start| format!("{start}{VERSION}{end}")));
    found.extend(above.map(|above| format!(r"{}\s+{}{VERSION}", escape(above), escape(lead.trim_start()))));
    found
}

/// The end of `line` that holds no version.
fn after_other_versions(line: &str) -> &str {
    &line[versions_in(line, &[]).last().map_or(0, |last| last.end)..]
}

/// Where the last few words of `lead` start, the last one first. A lone `v` is no word.
fn word_starts(lead: &str) -> Vec<usize> {
    const WORDS: usize = 3;
    let is_part = |c: char| c.is_alphanumeric() || "_-".contains(c);
    let is_start = |&(at, c): &(usize, char)| {
        is_part(c) && !lead[..at].ends_with(is_part) && !lead[at..].eq_ignore_ascii_case("v")
    };
    let near = lead.char_indices().rev().take(LONGEST_CONTEXT);
    near.filter(is_start).map(|(at, _)| at).take(WORDS).collect()
}

/// Escapes only what has to be, so that people can read the pattern.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '\t' => escaped.push_str(r"\t"),
            _ if r"\.+*?()|[]{}^$".contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The patterns for the places of 1.2.0 that `«` marks, with `V` for the version's group.
    fn patterns(marked: &str, other: &str) -> Option<Vec<String>> {
        let text = marked.replace('«', "");
        let starts = marked.match_indices('«').enumerate().map(|(count, (at, mark))| at - count * mark.len());
        let wanted: Vec<Span> = starts.map(|start| Span::new(start, start + 5)).collect();
        Some(find(&text, &wanted, &[other])?.iter().map(|pattern| pattern.as_str().replace(VERSION, "V")).collect())
    }

    #[test]
    fn a_pattern_takes_as_much_context_as_tells_the_version_from_others() {
        for (marked, expected) in [
            ("VERSION = \"«1.2.0\"\nMIN_VERSION = \"1.0.0\"\n", "^VERSION = \"V"),
            ("«1.2.0\n", "^V$"),
            ("rev: v«1.2.0 # ours\nrev: v1.2.0\n", "^rev: vV # ours"),
            ("repo: a\n  rev: «1.2.0\nrepo: b\n  rev: 3.0.0\n", r"repo: a\s+rev: V"),
            ("run app@«1.2.0\nor use app@«1.2.0\n", "app@V"),
        ] {
            assert_eq!(patterns(marked, ""), Some(vec![expected.to_owned()]), "{marked}");
        }
    }

    #[test]
    fn a_pattern_does_not_depend_on_what_changes_beside_the_version() {
        assert_eq!(patterns("May: app «1.2.0\n", "April: app 1.1.0\n"), Some(vec!["app V".to_owned()]));
    }

    #[test]
    fn there_is_no_pattern_where_the_same_text_holds_another_version() {
        assert_eq!(patterns("x\nv = «1.2.0\nx\nv = 3.0.0\n", ""), None);
    }
}
