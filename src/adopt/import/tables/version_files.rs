//! Other tools' lists of files that hold the version, as `[[file]]` tables.

use regex::Regex;

use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::Setting;

/// A regex for a version in running text. relx itself finds where the version ends.
pub const VERSION: &str = r"(?<version>\d[\w.+-]*)";

pub fn at(path: &str) -> Row {
    Row::of("path", path.trim_start_matches("./"))
}

/// A regex for exactly this text, with no more backslashes than it needs.
pub fn escape(text: &str) -> String {
    text.split_inclusive(['-', '#', '&', '~']).map(escape_piece).collect()
}

fn escape_piece(piece: &str) -> String {
    let plain = piece.trim_end_matches(['-', '#', '&', '~']);
    regex::escape(plain) + &piece[plain.len()..]
}

/// Lists a file, unless relx changes it anyway. One that would stop a release is skipped.
pub fn add(origin: Setting<'_>, file: Row, facts: &RepoFacts<'_>, draft: &mut Draft) {
    if origin.or_skip(facts.check_file("", &file)).is_some() && !facts.is_needless(&file) {
        draft.add(origin, "file", file);
    }
}

/// For a tool that replaces the current version wherever it is, on the lines that `lines` matches.
///
/// A pattern of relx sets whatever version it finds, so each line gets one that finds no other thing's version.
pub fn add_occurrences(
    origin: Setting<'_>,
    path: &str,
    lines: Option<&Regex>,
    versions: &[String],
    facts: &RepoFacts<'_>,
    draft: &mut Draft,
) {
    let mut is_found = false;
    for file in facts.files.matching(path.trim_start_matches("./")) {
        let Some(text) = facts.files.text(&file) else { continue };
        let chosen = || text.lines().filter(|line| lines.is_none_or(|regex| regex.is_match(line)));
        let Some(version) = versions.iter().find(|version| chosen().any(|line| line.contains(*version))) else {
            continue;
        };
        is_found = true;
        for line in chosen().filter(|line| line.contains(version)).take(MOST_LINES) {
            for (start, _) in line.match_indices(version).take(MOST_LINES) {
                match pattern_at(&text, line, start, version, lines) {
                    Some(pattern) => add(origin, at(&file).with("pattern", pattern), facts, draft),
                    None => origin.skip(format!(
                        "relx cannot tell this version from others in {file}; mark its line with `relx-version`"
                    )),
                }
            }
        }
    }
    if !is_found {
        origin.skip("no tracked file has the current version there");
    }
}

const MOST_LINES: usize = 50;

/// The shortest pattern for the version at `start` of `line` that matches only where the tool made its change.
fn pattern_at(text: &str, line: &str, start: usize, version: &str, lines: Option<&Regex>) -> Option<String> {
    const CONTEXT: usize = 40;
    let literal = |part: &str| part.split(version).map(escape).collect::<Vec<_>>().join(r"\d[\w.+-]*");
    let (before, after) = (&line[..start], &line[start + version.len()..]);
    // Cut between words, since a part of an earlier version would not match again.
    let cut = before[..before.floor_char_boundary(start.saturating_sub(CONTEXT))].rfind(' ');
    let opening = cut.map_or_else(|| format!("^{}", literal(before)), |cut| literal(&before[cut + 1..]));
    let candidates = [format!("{opening}{VERSION}"), format!("^{}{VERSION}{}$", literal(before), literal(after))];
    candidates.into_iter().find(|pattern| {
        let Ok(regex) = Regex::new(pattern) else { return false };
        text.lines().all(|line| {
            let is_chosen = || lines.is_none_or(|chosen| chosen.is_match(line));
            regex.captures_iter(line).all(|found| found["version"].starts_with(version) && is_chosen())
        })
    })
}
