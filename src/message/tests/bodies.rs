//! Bodies and footers.

use super::{outline, settings};
use crate::message::Parser;

fn notes(body: &str) -> Option<Vec<String>> {
    let (settings, text) = (settings(""), format!("fix: a\n\n{body}"));
    let change = Parser::new(&settings).parse(&text).changes.remove(0);
    change.breaking.then(|| change.notes.iter().map(ToString::to_string).collect())
}

#[test]
fn a_breaking_note_runs_to_the_next_footer() {
    for (body, expected) in [
        ("Refs: 4\r\n\r\nBREAKING CHANGE: drops\r\nv1\r\n", &["drops\nv1"][..]),
        ("text\n  BREAKING-CHANGE: one\n  two\nTicket: 4", &["one\ntwo"]),
        ("BREAKING CHANGES:\n\n* one\n* two\n\nCloses #1", &["* one\n* two"]),
        ("BREAKING CHANGE: one\n\nBefore: x\nAfter: y\nBREAKING CHANGE: two", &["one\n\nBefore: x\nAfter: y", "two"]),
        ("* feat: b\n\nBREAKING CHANGE: one\n\n* mend the tests\n\n---------\n\nCo-authored-by: Test", &["one"]),
        ("```\nx\n```\n<details>\n<details></details>\n</details>\nBREAKING\u{A0}CHANGE: one", &["one"]),
        ("close the <details> element\n```x``` is code\nBREAKING CHANGE:", &[]),
    ] {
        assert_eq!(notes(body).expect(body), expected, "{body}");
    }
}

#[test]
fn a_keyword_that_is_quoted_or_misspelt_breaks_nothing() {
    for body in [
        "we avoided a\nbreaking change in the API",
        "breaking change: x",
        "> BREAKING CHANGE: x",
        "````\n```\nBREAKING CHANGE: x\n````",
        "~~~\nBREAKING CHANGE: x\n~~~",
        "<details>\n<summary>Notes</summary>\n<details></details>\n\nBREAKING CHANGE: x\n</details>",
        "<blockquote>\nBREAKING CHANGE: x\n</blockquote>",
    ] {
        assert_eq!(notes(body), None, "{body}");
    }
}

#[test]
fn the_keywords_are_the_configured_ones() {
    let own = "breaking-keywords = ['INCOMPATIBLE']";
    assert_eq!(outline(own, "docs: a\n\nINCOMPATIBLE: x"), "docs||a !");
    assert_eq!(outline(own, "docs: a\n\nBREAKING CHANGE: x"), "docs||a");
}

#[test]
fn the_footer_is_the_trailers_at_the_end() {
    let settings = settings("");
    for (rest, body, footer) in [
        ("The cache grew\nas noted in #8 last week.", "The cache grew\nas noted in #8 last week.", ""),
        ("Since #8 it grew.\n\nNote: slowly", "Since #8 it grew.\n\nNote: slowly", ""),
        (
            "Cause: a leak\n\nIt grew.\n\nTicket: 4\n  and 5\nCloses #8\n",
            "Cause: a leak\n\nIt grew.",
            "Ticket: 4\n  and 5\nCloses #8",
        ),
        ("It grew.\nSigned-off-by: Test", "It grew.", "Signed-off-by: Test"),
    ] {
        let text = format!("fix: a\n\n{rest}");
        let sections = Parser::new(&settings).parse(&text).sections();
        assert_eq!((sections.body, sections.footer), (body, footer));
    }
}

#[test]
fn references_are_found_outside_code_and_addresses() {
    let text = "fix: #1 again (#2)\n\nCloses #3, a/b#4 and GH-5; see #6.\n`#7` x.org/a#8 #09f &#10;\n> #11";
    let settings = settings("");
    let found = Parser::new(&settings).parse(text).references();
    let found: Vec<_> = found.iter().map(|reference| (reference.text, reference.closes)).collect();
    assert_eq!(found, [("#1", false), ("#3", true), ("a/b#4", true), ("GH-5", true), ("#6", false)]);
}

#[test]
fn release_as_is_read_in_any_case_but_not_in_a_quote() {
    let settings = settings("");
    let version = |text| Parser::new(&settings).parse(text).release_as;
    assert_eq!(version("junk\n\nRelease-As: 1.0.0\nrelease-as: v2.0.0\r\n"), Some("2.0.0"));
    assert_eq!(version("fix: a\n\n```\nRelease-As: 1.0.0\n```"), None);
}
