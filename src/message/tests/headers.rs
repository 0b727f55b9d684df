//! Headers, in each convention.

use super::{outline, settings};
use crate::message::{Emoji, GITMOJIS, Generated, Gitmoji, Parser};

#[test]
fn a_conventional_header_is_taken_apart() {
    for (header, expected) in [
        ("feat(api)!: add paging", "feat|api|add paging ! Minor"),
        ("FIX: a: b", "FIX||a: b Patch"),
        ("fix(a(b)): c (d): e", "fix|a(b)|c (d): e Patch"),
        ("\n\u{FEFF} fix:\u{A0}a \r\n", "fix||a Patch"),
        ("🐛 fix(io): a", "fix|io|a Patch"),
        (":bug: fix: a", "fix||a Patch"),
        ("fix: 🧑‍💻 a", "fix||a Patch"),
        ("Merged PR 12: deps: bump x (#12)", "deps||bump x Patch"),
        ("BREAKING CHANGE: drop v1", "||drop v1 !"),
        ("fix:trim", "||fix:trim"),
        ("src/io.c: trim", "||src/io.c: trim"),
        ("", "||"),
    ] {
        assert_eq!(outline("", header), expected, "{header}");
    }
}

#[test]
fn each_other_convention_has_its_own_form_and_bumps() {
    for (convention, header, expected) in [
        ("gitmoji", "✨ Add a thing.", "||Add a thing. Minor"),
        ("gitmoji", "⚡ (io): Read ahead", "|io|Read ahead Patch"),
        ("gitmoji", ":collision:(api) Drop v1", "|api|Drop v1 ! Major"),
        ("gitmoji", "✨ feat!: drop v1", "||feat!: drop v1 ! Minor"),
        ("gitmoji", "📝 Explain", "||Explain"),
        ("gitmoji", "🦄 Surprise", "||🦄 Surprise"),
        ("angular", "perf(io): read ahead", "perf|io|read ahead Patch"),
        ("atom", ":racehorse: Read ahead", "||Read ahead Patch"),
        ("atom", "🐧 Find the fonts", "||Find the fonts Patch"),
        ("atom", ":arrow_up: Bump x", "||Bump x"),
        ("codemirror", "[css mode] Indent", "mode|css|Indent"),
        ("codemirror", "[css feat] Indent", "feat|css|Indent Minor"),
        ("ember", "[FEATURE query-params] Add", "FEATURE|query-params|Add Minor"),
        ("ember", "[BUGFIX] Mend", "BUGFIX||Mend Patch"),
        ("eslint", "Breaking: Drop v1", "Breaking||Drop v1 ! Major"),
        ("eslint", "Update: Report more", "Update||Report more Minor"),
        ("express", "deps: qs@6.5.0", "deps||qs@6.5.0 Patch"),
        ("jquery", "CSS, Event: Mend", "CSS, Event|CSS, Event|Mend"),
        ("jshint", "[[FEAT]] Add", "FEAT||Add Minor"),
    ] {
        assert_eq!(outline(&format!("conventions = ['{convention}']"), header), expected, "{header}");
    }
}

#[test]
fn of_several_conventions_the_one_that_knows_the_type_reads_the_header() {
    let several = "conventions = ['conventional', 'eslint', 'gitmoji']";
    assert_eq!(outline(several, "New: Paging"), "New||Paging Minor");
    assert_eq!(outline(several, "✨ fix: paging"), "fix||paging Patch");
    assert_eq!(outline(several, "✨ Paging: add it"), "||Paging: add it Minor");
}

#[test]
fn a_pattern_comes_first_and_its_other_groups_are_fields() {
    let settings =
        settings(r"patterns = ['^\[(?<ticket>\S+)\] (?<type>\w+)(?<breakingChangeMarker>!)?: (?<subject>.+)']");
    let message = Parser::new(&settings).parse("[AB-1] feat!: a (#3)");
    let change = &message.changes[0];
    assert_eq!((change.kind, change.subject, change.breaking), (Some("feat"), "a", true));
    assert_eq!((change.field("ticket"), change.pull_request), (Some("AB-1"), Some(3)));
}

#[test]
fn a_merge_yields_its_title_and_its_pull_request() {
    let settings = settings("");
    for (text, number) in [
        ("Merge pull request #7 from a/b\n\nfeat: a", Some(7)),
        ("Merge branch 'b' into 'main'\n\nfeat: a\n\nCloses #1\n\nSee merge request a/b!7", Some(7)),
        ("Merge pull request 'feat: a' (#7) from b into main\n\nReviewed-on: x", Some(7)),
        ("Merged in b (pull request #7)\n\nfeat: a", Some(7)),
        ("Merge remote-tracking branch 'origin/b'\n\nfeat: a", None),
    ] {
        let message = Parser::new(&settings).parse(text);
        assert_eq!(message.generated, Some(Generated::Merge), "{text}");
        assert_eq!((message.changes[0].header, message.changes[0].pull_request), ("feat: a", number), "{text}");
    }
}

#[test]
fn a_revert_names_what_it_undoes() {
    let settings = settings("");
    let undone = |text| Parser::new(&settings).parse(text).changes[0].revert.clone().unwrap();
    let of_git =
        undone("Revert \"feat: a\" (#9)\n\nThis reverts commit 1a2b3c4d, reversing\nchanges made to 5e6f7a8b.");
    assert_eq!((of_git.header, of_git.commits), ("feat: a", vec!["1a2b3c4d"]));
    assert_eq!(undone("revert: a\n\nRefs: 676104e, a215868").commits, ["676104e", "a215868"]);
    assert_eq!(undone("Revert \"feat: a\"\n\nReverts a/b#7").pull_request, Some(7));
    assert!(undone("Reapply \"feat: a\"").reapplies);
}

#[test]
fn every_name_that_github_has_for_a_gitmoji_finds_it() {
    for gitmoji in GITMOJIS {
        for code in emojis::get(gitmoji.emoji).unwrap().shortcodes() {
            assert_eq!(Gitmoji::find(&format!(":{code}:")), Some(gitmoji), "{code}");
            assert!(Emoji::new(gitmoji.emoji.trim_end_matches('\u{FE0F}')).is(code), "{code}");
        }
    }
}

#[test]
fn every_emoji_is_split_off_whole() {
    let is_text = |emoji: &str| emoji.starts_with(|c: char| c.is_ascii() || "©®™".contains(c));
    for emoji in emojis::iter().map(emojis::Emoji::as_str).filter(|emoji| !is_text(emoji)) {
        let header = format!("{emoji}🐛 a");
        assert_eq!(Emoji::split(&header).map(|(found, _)| found.text), Some(emoji));
    }
}
