//! `.gitlint`.

use predicates::str::contains;

use super::{init, left, lints, with_files};

const BODY: &str = "\n\nThe buffer grew without end.";

#[test]
fn its_default_rules_ask_for_a_body_and_for_no_convention() {
    let repo = with_files(&[(".gitlint", "[general]\n")]);
    assert_eq!(left(&init(&repo).1), [""; 0]);
    for passing in [
        format!("Trim the buffer{BODY}"),
        format!("net: Trim it{BODY}"),
        "Trim it\n\nReviewed-by: Test <dev@example.com>".into(),
    ] {
        lints(&repo, &passing, 0);
    }
    for header in ["Trim", "Trim the buffer!", "Trim the wip buffer", "Trim\tthe buffer", &"a".repeat(73)] {
        lints(&repo, &format!("{header}{BODY}"), 1);
    }
    for body in ["", "\n\nToo short.", "\nThe buffer grew without end.", "\n\nThe buffer\tgrew without end."] {
        lints(&repo, &format!("Trim the buffer{body}"), 1);
    }
}

#[test]
fn rules_are_set_by_id_or_name_and_those_with_no_counterpart_are_named() {
    let config = "# ours\n[general]\nignore = B6,\n  body-min-length\ncontrib: CT1, contrib-body-requires-signed-off-by\n\
        extra-path = rules\n[T1]\nline-length = 30\n[contrib-title-conventional-commits]\ntypes = fix,epic\n\
        [title-match-regex]\nregex = #\\d+$\n[ignore-by-title]\nregex = Release\n[body-changed-file-mention]\nfiles = a\n";
    let repo = with_files(&[(".gitlint", config)]);
    assert_eq!(left(&init(&repo).1), [".gitlint: general.extra-path", ".gitlint: body-changed-file-mention"]);
    let signed = |header: &str| format!("{header}\n\nSigned-off-by: Test <dev@example.com>");
    lints(&repo, &signed("epic: Add paging #1"), 0);
    lints(&repo, "Release 1.0.0", 0);
    lints(&repo, "epic: add paging #1", 1);
    for header in ["feat: add paging #1", "epic: add paging", "epic: add paging to every list #1", "A Release #1"] {
        lints(&repo, &signed(header), 1);
    }
}

#[test]
fn rules_on_the_author_are_carried_over() {
    let config = "[general]\nignore = B6\n[author-valid-email]\nregex = [^@]+@acme\\.test$\n\
        [ignore-by-author-name]\nregex = (dependabot|renovate)\\[bot\\]\n";
    let repo = with_files(&[(".gitlint", config)]);
    assert_eq!(left(&init(&repo).1), [""; 0]);
    for (author, code) in [("A <a@acme.test>", 0), ("A <a@acme.test.example>", 1), ("renovate[bot] <a@example.com>", 0)]
    {
        repo.git(&["commit", "--quiet", "--allow-empty", "--author", author, "--message", "Trim the buffer"]);
        repo.relx(&["lint"]).code(code);
    }
}

#[test]
fn a_malformed_line_is_pointed_at() {
    let repo = with_files(&[(".gitlint", "[general]\nignore\n")]);
    repo.relx(&["init"]).code(2).stderr(contains(".gitlint:2:"));
}
