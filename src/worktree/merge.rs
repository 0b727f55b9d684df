//! Joins two sets of changes to one file. Unlike git's merge, it lets them lie on neighbouring lines.

use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag};

/// Past this the diff gets coarser, which can only turn a merge into a conflict.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(PartialEq)]
struct Hunk<'a> {
    replaces: Range<usize>,
    lines: &'a [&'a [u8]],
}

/// `base` with the changes of both sides, where `None` is a file that does not exist.
/// Gives nothing if they change the same line differently.
pub fn merge(base: Option<&[u8]>, one: Option<&[u8]>, other: Option<&[u8]>) -> Option<Option<Vec<u8>>> {
    if one == base || one == other {
        Some(other.map(Vec::from))
    } else if other == base {
        Some(one.map(Vec::from))
    } else {
        merge_lines(&lines(base?), &lines(one?), &lines(other?)).map(Some)
    }
}

fn merge_lines(base: &[&[u8]], one: &[&[u8]], other: &[&[u8]]) -> Option<Vec<u8>> {
    let mut hunks: Vec<Hunk<'_>> = hunks(base, one).chain(hunks(base, other)).collect();
    hunks.sort_by_key(|hunk| (hunk.replaces.start, hunk.replaces.end));
    hunks.dedup();
    if hunks
        .windows(2)
        .any(|pair| pair[0].replaces.end > pair[1].replaces.start || pair[0].replaces == pair[1].replaces)
    {
        return None;
    }
    let mut merged = Vec::new();
    let mut done = 0;
    for hunk in hunks {
        merged.extend(&base[done..hunk.replaces.start]);
        merged.extend(hunk.lines);
        done = hunk.replaces.end;
    }
    merged.extend(&base[done..]);
    Some(merged.into_iter().flat_map(|line: &&[u8]| line.iter().copied()).collect())
}

fn hunks<'a>(base: &[&[u8]], changed: &'a [&'a [u8]]) -> impl Iterator<Item = Hunk<'a>> {
    let deadline = Some(Instant::now() + PATIENCE);
    let steps = similar::capture_diff_slices_deadline(Algorithm::Myers, base, changed, deadline);
    steps.into_iter().map(|step| step.as_tag_tuple()).filter(|(tag, ..)| *tag != DiffTag::Equal).flat_map(
        move |(_, old, new)| {
            // Lines replaced one for one are changes of their own, so that a shared one is seen as shared.
            let (count, old_step, new_step) =
                if old.len() == new.len() { (old.len(), 1, 1) } else { (1, old.len(), new.len()) };
            (0..count).map(move |at| Hunk {
                replaces: old.start + at..old.start + at + old_step,
                lines: &changed[new.start + at..new.start + at + new_step],
            })
        },
    )
}

fn lines(bytes: &[u8]) -> Vec<&[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n').collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn merged(base: &str, one: &str, other: &str) -> Option<String> {
        let [base, one, other] = [base, one, other].map(|text| Some(text.as_bytes()));
        merge(base, one, other).map(|bytes| String::from_utf8(bytes.unwrap()).unwrap())
    }

    #[test]
    fn neighbouring_and_shared_changes_are_joined() {
        assert_eq!(merged("a\nv1\n", "A\nv1\nz\n", "a\nv2\n").unwrap(), "A\nv2\nz\n");
        assert_eq!(merged("a\nv1\n", "A\nv2\n", "a\nv2\n").unwrap(), "A\nv2\n");
    }

    #[test]
    fn different_changes_at_one_place_conflict() {
        assert_eq!(merged("a\nv1\n", "a\nv3\n", "a\nv2\n"), None);
        assert_eq!(merged("a\n", "a\nx\n", "a\ny\n"), None);
        assert_eq!(merge(Some(b"a"), None, Some(b"b")), None);
    }
}
