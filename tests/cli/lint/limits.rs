//! Large and broken input. Work that grew faster than the input would never end here.

use predicates::str::contains;
use proptest::prelude::*;

use super::{configured, report, rules_in};
use crate::support::{RELX, Repo, Run, seeded};

const MIB: usize = 1 << 20;

#[test]
fn a_message_may_fill_the_limit_but_not_pass_it() {
    let folder = Repo::folder();
    let of_length = |length: usize| format!("fix: a\n\nhttps://{}\n", "x".repeat(length - 17));
    folder.write("message", of_length(MIB));
    folder.relx(&["lint", "message"]).success();
    for length in [MIB + 1, 9 * MIB] {
        folder.write("message", of_length(length));
        folder.relx(&["lint", "message"]).code(2).stderr(contains("1 MiB"));
    }
    folder.command(RELX).args(["lint", "-"]).run_with(of_length(MIB + 1)).code(2).stderr(contains("1 MiB"));
}

#[test]
fn the_diff_under_the_scissors_does_not_count() {
    let folder = Repo::folder();
    folder.write("message", format!("Fix: a\n# {0} >8 {0}\n{1}", "-".repeat(24), "+x\n".repeat(2 * MIB)));
    let length = folder.read("message").len();
    folder.relx(&["lint", "--fix", "message"]).success();
    assert_eq!(folder.read("message").len(), length);
}

#[test]
fn an_oversized_commit_is_reported_and_blocks_nothing() {
    let repo = Repo::new();
    repo.commit(&format!("fix: a\n\n{}", "x".repeat(MIB)));
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["(message-size)"]);
}

#[test]
fn a_full_message_of_one_repeated_thing_gets_a_short_answer() {
    let folder = configured(
        "[commit]\nconventions = ['conventional', 'gitmoji', 'ember']\nmultiple-changes = true\n\
         [lint.rules]\nbody-case = 'error'\nreferences-empty = 'error'",
    );
    for (start, piece) in [
        ("fix", "("),
        ("", "["),
        ("fix: A", "`"),
        ("fix: a\n\na", " '`["),
        ("fix: a\n\nBREAKING CHANGE: a", "\n<details>"),
        ("fix: a\n", "\n- fix: A much longer line that ends in a stop."),
    ] {
        folder.write("message", start.to_owned() + &piece.repeat((MIB - 100) / piece.len()));
        let outcome = folder.relx(&["lint", "message"]).code(1);
        assert!(outcome.stdout.len() < 20_000, "{piece:?} gave {} bytes", outcome.stdout.len());
    }
}

#[test]
fn any_bytes_get_a_verdict() {
    let folder = Repo::folder();
    let start = prop::sample::select(vec![&b""[..], b"fix: ", b"\xFF\xFE", b"\xEF\xBB\xBF", b"Fix("]);
    proptest!(seeded(40), |(start in start, bytes in prop::collection::vec(any::<u8>(), 0..60))| {
        let outcome = folder.command(RELX).args(["lint", "--fix", "-"]).run_with([start, &bytes].concat());
        prop_assert!(matches!(outcome.code, Some(0 | 1)), "{outcome:?}");
    });
}
