//! What holds for any commit text, any changelog and any remote's URL.

use proptest::prelude::*;

use super::notes::{Entry, Section};
use super::*;
use crate::scheme::Version;

/// Strings put together from `pieces`, which are chosen to meet in awkward ways.
fn text_of(pieces: &'static [&'static str], most: usize) -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(pieces), 0..most).prop_map(|pieces| pieces.concat())
}

const TYPED: &[&str] = &[
    "`",
    "``",
    "```",
    "~~~",
    "<b>",
    "<!--",
    "-->",
    "@a",
    "\\",
    "[",
    "](",
    ")",
    "# ",
    "## 9.9.9",
    "9.9.9",
    "\n",
    "\n\n",
    "\r",
    " ",
    "    ",
    "- ",
    "---",
    "===",
    "é",
    "\u{1b}",
    "_",
    "*",
    "&",
    "http://a.b/",
    "a",
];

const SAVED: &[&str] = &[
    "## 1.0.0",
    "# v0.9",
    "## Unreleased",
    "### Added",
    "---",
    "===",
    "```",
    "````",
    "~~~",
    "<!--",
    "-->",
    "\n",
    "\n",
    "\n\n",
    "\r\n",
    "\r",
    " ",
    "text é",
    "[a]: b",
    "<a name=\"x\"></a>",
    "- ",
    "## 2020-01-01",
];

const TWO: Version = Version::new(2, 0, 0);

fn notes(subjects: &[String], note: &str) -> Notes {
    let entry =
        |subject: &String| Entry { subject: subject.replace('\n', " "), commit: "1234567".into(), ..Entry::default() };
    let breaking = Entry { breaking_notes: vec![note.to_owned()], ..entry(&"drop v1".to_owned()) };
    let section =
        Section { kind: "fix".into(), title: "Bug Fixes".into(), entries: subjects.iter().map(entry).collect() };
    Notes { version: Some(TWO), breaking: vec![breaking], sections: vec![section], ..Notes::default() }
}

fn inserted(old: &[u8], markdown: &str) -> Vec<u8> {
    let mut document = Document::read("a.md", Some(old));
    document.add(&notes(&[], ""), markdown, Placement::Top, &ChangelogSettings::default());
    document.finish().unwrap().unwrap()
}

/// A line without what CommonMark reads as escapes and code spans, found the slow and obvious way.
fn live_text(mut line: &str) -> String {
    let mut live = String::new();
    while let Some(c) = line.chars().next() {
        let run = line.len() - line.trim_start_matches('`').len();
        let is_closer = |&at: &usize| {
            let (before, rest) = line.as_bytes().split_at(at);
            !before.ends_with(b"`") && rest.iter().take_while(|&&byte| byte == b'`').count() == run
        };
        line = match c {
            '\\' if line[1..].starts_with(|c: char| c.is_ascii_punctuation()) => &line[2..],
            '<' if line.starts_with("<http://") => line.split_once('>').unwrap().1,
            '`' => &line[(run..line.len()).find(is_closer).unwrap_or(0) + run..],
            _ => {
                live.push(c);
                line = &line[c.len_utf8()..];
                continue;
            }
        };
        live.push(' ');
    }
    live
}

proptest! {
    #![proptest_config(crate::seeded::cases(1000))]

    #[test]
    fn escaped_text_holds_no_tag_link_or_mention(typed in text_of(TYPED, 10)) {
        let escaped = escaped(&typed);
        let live = live_text(&escaped);
        let mentions = live.match_indices("@a").any(|(at, _)| !live[..at].ends_with(|c: char| c.is_ascii_alphanumeric()));
        prop_assert!(!mentions && !live.contains(['<', '\n', '\r', '\u{1b}', '*']) && !live.contains("]("), "{escaped}");
    }

    #[test]
    fn notes_are_read_back_whole_and_hide_no_older_release(subject in text_of(TYPED, 6), note in text_of(TYPED, 14)) {
        let markdown = markdown(&notes(&[subject], &note));
        let document = Document::read("a.md", Some(&inserted(b"## 1.0.0\n\n```\nold\n```\n-->\n", &markdown)));
        prop_assert_eq!(document.section(None, &TWO), Some(body(&markdown).to_owned()));
        prop_assert_eq!(document.section(None, &Version::new(1, 0, 0)), Some("```\nold\n```\n-->".to_owned()));
    }

    #[test]
    fn a_change_files_text_is_read_back_whole_and_hides_no_older_release(
        subject in text_of(TYPED, 6),
        text in text_of(TYPED, 14),
    ) {
        let mut notes = notes(&[subject.replace('\r', " ")], "");
        let entry = &mut notes.sections[0].entries[0];
        (entry.change_file, entry.body) = (Some("a.md".to_owned()), Some(text + "a"));
        let markdown = markdown(&notes);
        let document = Document::read("a.md", Some(&inserted(b"## 1.0.0\n\n```\nold\n```\n-->\n", &markdown)));
        prop_assert_eq!(document.section(None, &TWO), Some(body(&markdown).to_owned()));
        prop_assert_eq!(document.section(None, &Version::new(1, 0, 0)), Some("```\nold\n```\n-->".to_owned()));
    }

    #[test]
    fn an_insertion_keeps_every_old_byte_and_is_found_again(old in text_of(SAVED, 14)) {
        let new = inserted(old.as_bytes(), "## 2.0.0\n\n- a\n");
        let kept = old.bytes().zip(&new).take_while(|(old, new)| old == *new).count();
        prop_assert!(new.ends_with(&old.as_bytes()[kept..]));
        prop_assert!(Document::read("a.md", Some(&new)).section(None, &TWO).is_some());
    }

    #[test]
    fn a_release_is_found_again_whatever_its_name_and_its_template(
        name in text_of(&["a", "v1.2", "1.2.3", "-", "_", " b", "@", "/", "release", "changelog", "unreleased"], 4),
        template in prop::sample::select(&["", "# Notes\n\n## 2.0.0\n\n- a", "## 2020-01-01\n\n- a"][..]),
        (path, old) in prop::sample::select(&[("a.md", "## 1.0.0\n"), ("a.rst", "1.0.0\n=====\n")][..]),
    ) {
        let package = Some(name.trim()).filter(|name| !name.is_empty());
        let notes = Notes { package: package.map(str::to_owned), ..notes(&["a".to_owned()], "") };
        let text = if template.is_empty() { markdown(&notes) } else { template.to_owned() };
        let mut document = Document::read(path, Some(old.as_bytes()));
        document.add(&notes, &text, Placement::Top, &ChangelogSettings::default());
        let section = Document::read(path, document.finish().unwrap().as_deref()).section(package, &TWO);
        prop_assert!(section.is_some_and(|section| section.contains("- a") && !section.contains("1.0.0")));
    }

    #[test]
    fn any_text_can_be_read_as_either_markup(text in text_of(TYPED, 14), more in text_of(&["::", "\n", ".. ", "`", "_", ":a:", "é", "\\", "~~~~", " "], 10)) {
        let text = text + &more;
        let mut document = Document::read("a.rst", Some(format!("1.0.0\n=====\n\n{text}").as_bytes()));
        prop_assert!(document.section(None, &Version::new(1, 0, 0)).is_some());
        document.add(&notes(&[], ""), &text, Placement::Top, &ChangelogSettings::default());
        prop_assert!(Document::read("a.rst", document.finish().unwrap().as_deref()).has(None, &TWO));
    }

    #[test]
    fn any_bytes_can_be_inserted_into(old in prop::collection::vec(any::<u8>(), 0..24)) {
        prop_assert!(inserted(&old, "## 2.0.0\n\n- 修\n").len() > old.len());
    }

    #[test]
    fn cut_notes_fit_and_keep_whole_lines(
        subjects in prop::collection::vec(text_of(TYPED, 8), 0..20),
        note in text_of(TYPED, 14),
        limit in 0..700_usize,
    ) {
        let markdown = markdown(&notes(&subjects, &note));
        let short = truncate(&markdown, limit, Some("https://example.com"));
        prop_assert!(short.len() <= limit);
        if limit >= 150 && short != markdown {
            prop_assert!(short.contains("### BREAKING CHANGES\n\n- drop v1") && short.ends_with("(https://example.com).\n"));
            prop_assert!(short.lines().rev().skip(1).all(|line| markdown.lines().any(|whole| whole.trim_end() == line.trim_end())));
        }
    }

    #[test]
    fn no_url_keeps_its_password(
        scheme in prop::sample::select(&["https://", "ssh://", "git+https://"][..]),
        password in text_of(&["/", "@", ":", "%", "a", "1", "#", "?", "é"], 4),
        rest in text_of(&["example.com", "/", "/r", ":", "22", "[", "]", ".git", " ", ")"], 6),
    ) {
        let url = Remote::parse(&format!("{scheme}user:secret{password}secret@{rest}"), None).map(|remote| remote.url());
        prop_assert!(!url.unwrap_or_default().contains("secret"));
    }
}

#[test]
fn breaking_changes_are_kept_wherever_they_stand() {
    let fixes = "- a fix that takes some room\n".repeat(9);
    let markdown =
        format!("### Fixes\n\n{fixes}\n### Docs\n\n- c\n\n### Breaking changes\n\n- b\n\n  how to move on\n");
    assert_eq!(
        truncate(&markdown, 170, None),
        "### Fixes\n\n- a fix that takes some room\n- a fix that takes some room\n\
         ### Breaking changes\n\n- b\n\n  how to move on\n\n8 more changes did not fit here; see the changelog.\n"
    );
}
