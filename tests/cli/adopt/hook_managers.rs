//! The commands of husky and simple-git-hooks.

use predicates::prelude::*;
use predicates::str::contains;

use super::{init, left, table, with_files};

#[test]
fn huskys_scripts_become_commands_without_commitlint() {
    let repo = with_files(&[
        (
            ".husky/pre-commit",
            "#!/usr/bin/env sh\r\n. \"$(dirname -- \"$0\")/_/husky.sh\"\r\n\r\n# Fast\r\nlint-staged\r\nnpm test\r\n",
        ),
        (".husky/commit-msg", "npx --no -- commitlint --edit \"$1\" && ./check \"$1\"\n"),
        (".husky/pre-merge-commit", "pnpm exec commitlint --last\n"),
        (".husky/pre-push", "# relx: begin\nsh \"${0%/*}/relx.sh\" pre-push\n# relx: end\ncd web\nnpm test\n"),
        (".husky/post-merge", "if [ -f a ]; then\n  npm ci\nfi\n"),
    ]);
    let (config, outcome) = init(&repo);
    let expected = r#"
        pre-commit = ["lint-staged", "npm test"]
        commit-msg = ['./check "$1"']
        pre-push = ["cd web\nnpm test"]
        post-merge = ["if [ -f a ]; then\n  npm ci\nfi"]"#;
    assert_eq!(config["hooks"]["run"].as_table(), Some(&table(expected)));
    outcome
        .assert()
        .stderr(contains("imported husky from .husky\n"))
        .stderr(contains("wrote .relx.toml; to replace husky, run `relx hooks install --allow-commands`\n"))
        .stderr(contains("relx hooks install").count(1));
    assert_eq!(left(&outcome), [""; 0]);
}

#[test]
fn a_script_that_would_break_is_named() {
    let repo = with_files(&[
        (".gitignore", ".husky/pre-push\n"),
        (".husky/pre-push", "deploy --token open-sesame\n"),
        (".husky/pre-commit", ". \"$(dirname \"$0\")/common.sh\"\ncheck\n"),
        (".husky/commit-msg", "if [ -z \"$CI\" ]; then\n  npx commitlint --edit $1\nfi\n"),
    ]);
    let (config, outcome) = init(&repo);
    assert_eq!(config["hooks"]["run"].as_table().unwrap().keys().collect::<Vec<_>>(), ["commit-msg"]);
    assert_eq!(left(&outcome), [".husky/pre-commit", ".husky/commit-msg", ".husky/pre-push"]);
    outcome.stdout(contains("open-sesame").not()).stderr(contains("open-sesame").not());
}

#[test]
fn the_tables_of_simple_git_hooks_and_of_old_husky_are_imported() {
    let hooks = r#"{"pre-commit": "npx lint-staged", "commit-msg": "commitlint -E HUSKY_GIT_PARAMS", "update": "x"}"#;
    for (file, text) in [
        ("package.json", format!(r#"{{"simple-git-hooks": {hooks}}}"#)),
        (".simple-git-hooks.cjs", format!("module.exports = {hooks}")),
        ("simple-git-hooks.json", hooks.to_owned()),
        ("package.json", format!(r#"{{"husky": {{"hooks": {hooks}}}}}"#)),
    ] {
        let (config, outcome) = init(&with_files(&[(file, &text)]));
        assert_eq!(config["hooks"]["run"].as_table(), Some(&table("pre-commit = ['npx lint-staged']")));
        assert!(matches!(left(&outcome)[..], [only] if only.ends_with("update")), "{outcome:?}");
    }
}
