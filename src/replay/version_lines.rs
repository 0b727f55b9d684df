//! Where a file names a version, and which of those places held another version before.

use std::time::Duration;

use similar::TextDiff;

use crate::manifest::versions_in;
use crate::scheme::Version;
use crate::text::{Span, line_start};

/// The places at which a version took the place of another.
#[derive(Clone, Default)]
pub struct Replacements {
    /// In the new text.
    pub spans: Vec<Span>,
    /// What each held before.
    pub old_versions: Vec<String>,
    /// Whether the two strings differ in nothing else.
    pub is_whole_change: bool,
}

/// How often `text` names `version` itself, and not a longer one.
pub fn mentions(text: &str, version: &Version) -> usize {
    const CONTEXT: usize = 64;
    let (spelled, known) = (version.to_string(), std::slice::from_ref(version));
    let is_whole = |&start: &usize| {
        let from = text.floor_char_boundary(start.saturating_sub(2));
        let around = &text[from..text.floor_char_boundary(start + CONTEXT)];
        versions_in(around, known).contains(&Span::new(start - from, start - from + spelled.len()))
    };
    memchr::memmem::find_iter(text.as_bytes(), spelled.as_bytes()).filter(is_whole).count()
}

/// A line that is only added, such as `Since 1.2.0`, replaces nothing.
pub fn replacements(old: &str, new: &str, version: &Version) -> Replacements {
    /// Past this the diff is coarser, but still right.
    const PATIENCE: Duration = Duration::from_secs(1);
    let mut found = Replacements::default();
    if mentions(new, version) <= mentions(old, version) {
        return found;
    }
    let (spelled, known) = (version.to_string(), std::slice::from_ref(version));
    let [old_lines, new_lines] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let starts: Vec<usize> =
        new_lines.iter().scan(0, |end, line| Some(std::mem::replace(end, *end + line.len()))).collect();
    for op in TextDiff::configure().timeout(PATIENCE).diff_slices(&old_lines, &new_lines).ops() {
        let mut removed = old_lines[op.old_range()].to_vec();
        for at in op.new_range().filter(|&at| op.tag() == similar::DiffTag::Replace && new_lines[at].contains(&spelled))
        {
            let line = new_lines[at];
            let spans = versions_in(line, known);
            let Some(first) = spans.first() else { continue };
            let Some(earlier) = removed.iter().position(|earlier| has_version_after(earlier, &line[..first.start]))
            else {
                continue;
            };
            let earlier = removed.remove(earlier);
            for (span, was) in spans.iter().zip(versions_in(earlier, known)) {
                if span.of(line) == spelled && was.of(earlier) != spelled {
                    found.spans.push(span.shifted(starts[at]));
                    found.old_versions.push(was.of(earlier).to_owned());
                }
            }
        }
    }
    let mut undone = String::new();
    let mut copied = 0;
    for (span, was) in found.spans.iter().zip(&found.old_versions) {
        undone.extend([&new[copied..span.start], was]);
        copied = span.end;
    }
    Replacements { is_whole_change: undone + &new[copied..] == old, ..found }
}

fn has_version_after(line: &str, prefix: &str) -> bool {
    line.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The text before and after `span` on its line.
pub fn around(text: &str, span: Span) -> (&str, &str) {
    (&text[line_start(text, span.start)..span.start], text[span.end..].lines().next().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION: Version = Version::new(1, 2, 0);

    #[test]
    fn a_longer_version_is_no_mention() {
        assert_eq!(mentions("11.2.0 0.1.2.0 1.2.01 1.2.0-rc.1 1.2.0-SNAPSHOT", &VERSION), 0);
        assert_eq!(mentions("é1.2.0, v1.2.0/app-1.2.0-linux.zip", &VERSION), 3);
    }

    #[test]
    fn only_a_line_that_had_a_version_in_that_place_is_a_replacement() {
        let (old, new) = ("a 1.1.0 needs 3.0.0\nb\n", "a 1.2.0 needs 3.0.0\nb\n");
        let found = replacements(old, new, &VERSION);
        assert_eq!((found.spans, found.old_versions), (vec![Span::new(2, 7)], vec!["1.1.0".to_owned()]));
        assert!(found.is_whole_change);
        assert!(!replacements(old, &format!("{new}c\n"), &VERSION).is_whole_change);
        assert_eq!(replacements("since 1.1.0\n", "since 1.2.0\nsince 1.1.0\n", &VERSION).spans, []);
    }
}
