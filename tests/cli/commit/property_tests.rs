//! What `relx commit` composes from sound parts, lint accepts, and no word of it is lost or changes meaning.

use predicates::str::contains;
use proptest::prelude::*;

use super::commit;
use crate::support::{RELX, Repo, Run, seeded};

/// A convention, a type of it that makes a patch release, and whether it has scopes.
const FORMS: [(&str, &str, bool); 7] = [
    ("conventional", "fix", true),
    ("angular", "perf", true),
    ("gitmoji", "🐛", true),
    ("atom", ":racehorse:", false),
    ("ember", "BUGFIX", true),
    ("eslint", "Fix", false),
    ("jshint", "FIX", false),
];

/// Sentences with the words in them that would mean something at the start of a line.
fn prose() -> impl Strategy<Value = String> {
    let awkward = vec![
        "BREAKING CHANGE: x",
        "Refs: 4",
        "Closes #8",
        "feat: y",
        "-",
        "`a b c`",
        "修正缓存的问题",
        "https://example.com/a/b/c/d/e/f/g",
    ];
    let word =
        prop_oneof![3 => "[a-z]{1,11}", 1 => prop::sample::select(awkward).prop_map(|word| format!("{word} then"))];
    (prop::sample::select(vec!["So", "- so", "1. so"]), prop::collection::vec(word, 1..50))
        .prop_map(|(start, words)| format!("{start} {}", words.join(" ")))
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_composed_message_passes_lint_and_keeps_its_meaning(
        (convention, kind, has_scope) in prop::sample::select(FORMS.to_vec()),
        scope in "[a-z]{0,8}",
        subject in "[a-z]{2,9}( [a-z0-9]{1,9}){0,4}",
        body in prop::collection::vec(prose(), 0..3),
        breaking in prop::option::of(prose()),
        footers in prop::sample::subsequence(vec!["Refs: #4", "Closes #8", "Reviewed-by: Test <dev@example.com>"], 0..3),
    ) {
        let folder = Repo::folder();
        folder.config(&format!("commit = {{ conventions = ['{convention}'], multiple-changes = true }}"));
        let mut flags = vec!["--dry-run", "--scope", if has_scope { &scope } else { "" }];
        flags.extend(body.iter().flat_map(|paragraph| ["--body", paragraph]));
        flags.extend(breaking.iter().flat_map(|note| ["--breaking", note]));
        flags.extend(footers.iter().flat_map(|footer| ["--footer", footer]));
        let composed = commit(&folder, kind, &subject, &flags).success();
        let message = composed.stderr(contains(if breaking.is_some() { "bump: major" } else { "bump: patch" })).stdout;

        folder.command(RELX).args(["lint", "-"]).run_with(message.clone()).success();
        let solid = |text: &str| text.split_whitespace().collect::<String>();
        for part in body.iter().chain(&breaking).chain([&subject]) {
            prop_assert!(solid(&message).contains(&solid(part)), "{message}");
        }
    }
}
