//! The pull request's description: the notes, and whatever people wrote among them.
//!
//! A hidden last line lists the fingerprints of the lines that relx wrote, which is how the next run
//! tells them from the others. Nothing about a release depends on it.

use super::edits::{self, Fingerprint};
use crate::changelog::truncate;

const INTRODUCTION: &str =
    "Merge this pull request to release what follows. relx refreshes it as the branch moves, and keeps your edits.";
const MARK_START: &str = "<!-- relx:release-pr format=1 lines=";
const MARK_END: &str = " -->";
/// Holds the mark's place among the lines, so that text below it stays below the notes.
const PLACEHOLDER: &str = "<!-- relx:release-pr -->";
/// Tells a pull request of `separate-pull-requests` from one that `--package` asked for, once the setting is off.
pub const SEPARATE_MARK: &str = "<!-- relx:separate -->";
const DIGITS: usize = 8;

/// The description for `notes` in at most `limit` bytes, with the edits in the `present` one. The notes are
/// cut to make room; what people wrote never is.
pub fn describe(notes: &str, present: Option<&str>, limit: usize) -> String {
    let mut room = limit;
    loop {
        let description = with_edits(&truncate(notes.trim(), room, None), present);
        let excess = description.len().saturating_sub(limit);
        if excess == 0 || room == 0 {
            return description;
        }
        // Cutting also shortens the mark, so the excess overstates what has to go.
        room = room.min(notes.len()).saturating_sub(excess.div_ceil(2).max(100));
    }
}

/// The lines that relx last wrote into a description, unless its mark is gone.
pub fn written_lines(description: &str) -> Option<Vec<Fingerprint>> {
    take_mark(description).0
}

fn with_edits(notes: &str, present: Option<&str>) -> String {
    let fresh = format!("{INTRODUCTION}\n\n{}\n\n{PLACEHOLDER}\n", notes.trim_end());
    let merged = match present.map(take_mark) {
        None => fresh.clone().into_bytes(),
        Some((Some(base), edited)) => edits::carry(&base, edited.as_bytes(), fresh.as_bytes()),
        Some((None, edited)) => edits::carry_additions(edited.as_bytes(), fresh.as_bytes(), |_| true),
    };
    let listed: String = Fingerprint::of_lines(fresh.as_bytes()).iter().map(|line| format!("{:08x}", line.0)).collect();
    let mark = format!("{MARK_START}{listed}{MARK_END}");
    let merged = String::from_utf8_lossy(&merged);
    let (above, below) = merged.rsplit_once(PLACEHOLDER).unwrap_or((&merged, ""));
    format!("{above}{mark}{below}").trim_end().to_owned()
}

/// The fingerprints in the mark, and the text with the placeholder for it on a line of its own.
fn take_mark(description: &str) -> (Option<Vec<Fingerprint>>, String) {
    let found = description.rsplit_once(MARK_START).and_then(|(above, rest)| {
        let (listed, below) = rest.split_once(MARK_END)?;
        let read = |digits| u32::from_str_radix(std::str::from_utf8(digits).ok()?, 16).ok().map(Fingerprint);
        let base = listed.as_bytes().chunks(DIGITS).map(read).collect::<Option<_>>()?;
        let before = if above.is_empty() || above.ends_with('\n') { "" } else { "\n" };
        Some((Some(base), format!("{above}{before}{PLACEHOLDER}\n{}", below.strip_prefix('\n').unwrap_or(below))))
    });
    found.unwrap_or_else(|| (None, format!("{}\n\n", description.trim_end()).trim_start().to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edited_description_is_stable_from_run_to_run() {
        let first = describe("## 1.0.1\n\n- a\n- b", None, 1000);
        let edited = format!("Hold on.\n\n{}\nThanks!", first.replace("- b\n", "- b, reworded\n"));
        let second = describe("## 1.1.0\n\n- c\n- a\n- b", Some(&edited), 1000);
        assert!(second.starts_with("Hold on.\n\nMerge") && second.ends_with("-->\nThanks!"), "{second}");
        assert!(second.contains("## 1.1.0\n\n- c\n- a\n- b, reworded\n\n<!--"), "{second}");
        assert_eq!(describe("## 1.1.0\n\n- c\n- a\n- b", Some(&second), 1000), second);
    }

    #[test]
    fn long_notes_give_way_to_what_people_wrote() {
        let notes: String = (0..500).map(|number| format!("- change {number}\n")).collect();
        let words = "word ".repeat(100) + "end";
        let description = describe(&notes, Some(&words), 2000);
        assert!(description.len() <= 2000 && description.contains(&words) && description.contains("- change 0\n"));
    }
}
