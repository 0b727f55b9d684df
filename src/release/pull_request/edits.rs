//! Carries what people changed in a generated text over to its next version, a line at a time.
//!
//! Unlike a textual merge this never conflicts, which it would whenever an edit is next to a new entry.

use std::collections::BTreeSet;

use similar::{Algorithm, DiffOp, capture_diff_slices};

/// Identifies a line, whatever white space ends it. Descriptions store these, so the hash never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fingerprint(pub u32);

impl Fingerprint {
    /// 32-bit FNV-1a.
    pub fn of(line: &[u8]) -> Self {
        let hash = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        Self(line.trim_ascii_end().iter().fold(0x811C_9DC5, hash))
    }

    pub fn of_lines(text: &[u8]) -> Vec<Self> {
        lines(text).into_iter().map(Self::of).collect()
    }
}

/// `fresh`, with the changes that turned the text with the fingerprints `base` into `edited`.
///
/// An added line follows the line that it followed. A line that was removed or reworded stays so, unless
/// it is a heading, under which new entries may come.
pub fn carry(base: &[Fingerprint], edited: &[u8], fresh: &[u8]) -> Vec<u8> {
    let (edited_lines, fresh_lines) = (lines(edited), lines(fresh));
    let (fresh_prints, blank) = (Fingerprint::of_lines(fresh), Fingerprint::of(b""));
    let places = places(base, &fresh_prints);
    let mut is_removed = vec![false; fresh_lines.len()];
    // What goes before each fresh line, and after the last.
    let mut added: Vec<Vec<&[u8]>> = vec![Vec::new(); fresh_lines.len() + 1];
    let mut last_gap = 0;
    for change in diff(base, &Fingerprint::of_lines(edited)) {
        if matches!(change, DiffOp::Equal { .. }) {
            continue;
        }
        for place in &places[change.old_range()] {
            if let Some(index) = place.same.filter(|&index| is_entry(fresh_lines[index])) {
                is_removed[index] = true;
            }
        }
        // Blank lines are all alike, so only the last line with text says where this is.
        let end = change.old_range().end;
        let anchor = base[..end].iter().rposition(|&line| line != blank);
        let (after, blanks) = anchor.map_or((0, end), |anchor| (places[anchor].after, end - anchor - 1));
        let gap = after + fresh_prints[after..].iter().take(blanks).take_while(|&&line| line == blank).count();
        last_gap = gap.max(last_gap);
        added[last_gap].extend(&edited_lines[change.new_range()]);
    }
    let mut text = Vec::new();
    for (index, added) in added.into_iter().enumerate() {
        for line in added.into_iter().chain(fresh_lines.get(index).copied().filter(|_| !is_removed[index])) {
            // Either text may have ended without a line end.
            if !text.is_empty() && !text.ends_with(b"\n") {
                text.push(b'\n');
            }
            text.extend(line);
        }
    }
    text
}

/// As [`carry`] where the base is unknown: a line counts as added if `fresh` lacks it and it `may_be_added`.
pub fn carry_additions(edited: &[u8], fresh: &[u8], may_be_added: impl Fn(&Fingerprint) -> bool) -> Vec<u8> {
    let known: BTreeSet<_> = Fingerprint::of_lines(fresh).into_iter().collect();
    let (prints, blank) = (Fingerprint::of_lines(edited), Fingerprint::of(b""));
    let is_added = |index: usize| prints.get(index).is_some_and(|line| !known.contains(line) && may_be_added(line));
    // A blank line goes with the paragraph that it sets apart.
    let is_base = |&index: &usize| !(is_added(index) || prints[index] == blank && is_added(index + 1));
    let base: Vec<_> = (0..prints.len()).filter(is_base).map(|index| prints[index]).collect();
    carry(&base, edited, fresh)
}

/// Where a line of the base is in the fresh text.
struct LinePosition {
    same: Option<usize>,
    /// How many fresh lines come before whatever followed it.
    after: usize,
}

fn places(base: &[Fingerprint], fresh: &[Fingerprint]) -> Vec<LinePosition> {
    let of_change = |change: DiffOp| {
        let (is_equal, new) = (matches!(change, DiffOp::Equal { .. }), change.new_range());
        // A changed line, such as a heading with a new version, takes the place of the old one.
        (new.start..).take(change.old_range().len()).map(move |index| LinePosition {
            same: is_equal.then_some(index),
            after: (index + 1).min(new.end).min(fresh.len()),
        })
    };
    diff(base, fresh).into_iter().flat_map(of_change).collect()
}

/// Patience diff aligns on lines that occur once, as entries do, rather than on blank lines.
fn diff(old: &[Fingerprint], new: &[Fingerprint]) -> Vec<DiffOp> {
    capture_diff_slices(Algorithm::Patience, old, new)
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

fn is_entry(line: &[u8]) -> bool {
    !matches!(line.trim_ascii(), [] | [b'#', ..])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const BASE: &str = "Intro\n\n## 1.0.1\n\n### Fixes\n\n- a\n- b\n";
    const FRESH: &str = "Intro\n\n## 1.1.0\n\n### Features\n\n- c\n\n### Fixes\n\n- d\n- a\n- b\n";

    fn carried(base: &str, edited: &str, fresh: &str) -> String {
        String::from_utf8(carry(&Fingerprint::of_lines(base.as_bytes()), edited.as_bytes(), fresh.as_bytes())).unwrap()
    }

    #[test]
    fn a_paragraph_stays_under_the_heading_when_the_version_changes() {
        let edited = BASE.replace("### Fixes", "Read this first.\n\n### Fixes");
        assert_eq!(carried(BASE, &edited, FRESH), FRESH.replace("### Features", "Read this first.\n\n### Features"));
    }

    #[test]
    fn reworded_and_removed_entries_stay_so() {
        let edited = BASE.replace("- a\n- b\n", "- a, in better words");
        assert_eq!(carried(BASE, &edited, FRESH), FRESH.replace("- a\n- b\n", "- a, in better words"));
    }

    #[test]
    fn without_a_base_only_additions_are_known() {
        let carried = carry_additions(b"### Fixes\n\n- a\n\nThanks!\n", b"### Fixes\n\n- d\n- a\n", |_| true);
        assert_eq!(String::from_utf8(carried).unwrap(), "### Fixes\n\n- d\n- a\n\nThanks!\n");
    }

    #[test]
    fn stored_fingerprints_keep_their_meaning() {
        assert_eq!(Fingerprint::of(b"a \r\n"), Fingerprint(0xE40C_292C));
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(256))]

        #[test]
        fn no_added_line_is_lost_and_no_edit_changes_nothing(base in "([a-e#]?\n){0,12}", edited in "([a-eX-Z#]?\n){0,12}", fresh in "([a-h#]?\n){0,12}") {
            let own = |text: &str| text.chars().filter(char::is_ascii_uppercase).collect::<String>();
            prop_assert_eq!(own(&carried(&base, &edited, &fresh)), own(&edited));
            prop_assert_eq!(carried(&base, &base, &fresh), fresh);
        }
    }
}
