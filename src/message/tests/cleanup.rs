//! Git's clean-up of a message file.

use crate::message::{Cleanup, CleanupMode};

const FILE: &str = "# hint\n\nfix: a \r\n\n\n#7 b\n# ------------------------ >8 ------------------------\n+diff\n";

#[test]
fn each_mode_keeps_what_git_keeps() {
    let cleaned = |setting, edited| Cleanup::new(CleanupMode::of(setting, edited), None, FILE).apply(FILE).text;
    assert_eq!(cleaned(None, true), "fix: a\n");
    assert_eq!(cleaned(None, false), "# hint\n\nfix: a\n\n#7 b\n");
    assert_eq!(cleaned(Some("scissors"), true), cleaned(None, false));
    assert_eq!(cleaned(Some("strip"), false), cleaned(None, true));
    assert_eq!(cleaned(Some("verbatim"), true), "# hint\n\nfix: a \r\n\n\n#7 b\n");
}

#[test]
fn the_automatic_comment_mark_is_the_one_that_ends_the_file() {
    let comment = |file| Cleanup::new(CleanupMode::Strip, Some("auto"), file).comment;
    assert_eq!(comment("fix: a\n\n#7 b\n; Please enter\n;\n"), ";");
    assert_eq!(comment("#7 b\n"), ";");
    assert_eq!(comment(FILE), "#");
}

#[test]
fn a_place_in_the_message_leads_back_to_the_file() {
    let cleaned = Cleanup::new(CleanupMode::Strip, None, FILE).apply(FILE);
    assert!(FILE[cleaned.source_offset(5)..].starts_with("a \r\n"));
}
