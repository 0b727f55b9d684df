//! After importing commitlint's config, lint gives commitlint's verdicts.

use predicates::str::contains;

use super::{init, left, lints, table, with_files};

#[test]
fn the_usual_shared_config_is_relxs_default() {
    let (config, outcome) = init(&with_files(&[(".commitlintrc.yml", "extends: ['@commitlint/config-conventional']")]));
    assert!(config.is_empty() && left(&outcome).is_empty(), "{config}");
}

#[test]
fn rules_keep_their_level_condition_and_value() {
    let repo = with_files(&[(
        "commitlint.config.js",
        "export default { extends: ['@commitlint/config-conventional'], rules: {
            'type-enum': [2, 'always', ['feat', 'fix', 'wip']],
            'scope-enum': [1, 'always', ['api', 'ui']],
            'scope-empty': [2, 'never'],
            'header-max-length': [2, 'always', 30],
            'body-max-line-length': [2, 'always', Infinity],
            'subject-case': [0],
            'subject-full-stop': [2, 'never', '.'],
        } }",
    )]);
    let (config, outcome) = init(&repo);
    assert!(left(&outcome).is_empty() && config["lint"]["rules"].get("subject-full-stop").is_none());
    lints(&repo, &format!("wip(api): Add Paging\n\n{}", "word ".repeat(40).trim()), 0);
    repo.relx(&["lint", "-m", "fix(db): trim"]).success().stdout(contains("warning[scope-enum]"));
    lints(&repo, "docs(api): add paging", 1);
    lints(&repo, "fix: trim", 1);
    lints(&repo, "fix(api): trim the buffer at once", 1);
}

#[test]
fn without_a_shared_config_only_the_named_rules_are_on() {
    let repo = with_files(&[(".commitlintrc.json", r#"{"rules": {"header-max-length": [2, "always", 20]}}"#)]);
    init(&repo);
    lints(&repo, "Any: Add Paging.", 0);
    lints(&repo, "fix: trim the whole buffer", 1);
}

#[test]
fn the_angular_and_workspace_configs_are_known() {
    let repo = with_files(&[
        (
            "package.json",
            r#"{"private": true, "workspaces": ["packages/*"], "commitlint": {"extends": ["@commitlint/config-angular", "@commitlint/config-workspace-scopes"]}}"#,
        ),
        ("packages/core/package.json", r#"{"name": "@acme/core", "version": "1.0.0"}"#),
    ]);
    init(&repo);
    lints(&repo, "fix(core): trim", 0);
    for message in ["fix(other): trim", "chore: tidy", "feat!: drop v1"] {
        lints(&repo, message, 1);
    }
}

#[test]
fn a_header_pattern_becomes_the_only_form_and_keeps_the_rules() {
    let repo = with_files(&[(
        ".commitlintrc.js",
        r"module.exports = { extends: ['@commitlint/config-conventional'], parserPreset: { parserOpts: {
            headerPattern: /^\[([A-Z]+-\d+)\] (\w+)!?: (.*)$/, headerCorrespondence: ['ticket', 'type', 'subject'] } } }",
    )]);
    init(&repo);
    repo.tag("v1.0.0");
    lints(&repo, "[AB-1] fix: trim", 0);
    lints(&repo, "[AB-1] feta: trim", 1);
    lints(&repo, "fix: trim", 1);
    assert_eq!(super::next_after(&repo, "[AB-2] fix!: drop v1"), "2.0.0");
}

#[test]
fn what_relx_would_refuse_is_listed_with_its_reason() {
    let repo = with_files(&[(
        ".commitlintrc.json",
        r#"{"extends": ["@commitlint/config-conventional"], "novel": 1,
            "parserPreset": {"parserOpts": {"headerPattern": "^(?!wip)(\\w+): (.*)$"}},
            "rules": {"made-up": [2], "plugin/rule": [2], "header-max-length": [2, "always", "long"], "type-case": [7]}}"#,
    )]);
    let (config, outcome) = init(&repo);
    assert_eq!(config, table(""));
    let settings = [
        "novel",
        "parserPreset.parserOpts.headerPattern",
        "rules.made-up",
        "rules.plugin/rule",
        "rules.header-max-length",
        "rules.type-case",
    ];
    assert_eq!(left(&outcome), settings.map(|setting| format!(".commitlintrc.json: {setting}")));
    outcome.stderr(contains("look-around")).stderr(contains("unknown rule `made-up`"));
}

#[test]
fn the_help_url_is_printed_under_a_rejection() {
    let config = r#"{"extends": ["@commitlint/config-conventional"], "helpUrl": "https://example.com/commits"}"#;
    let repo = with_files(&[(".commitlintrc.json", config)]);
    init(&repo);
    repo.relx(&["lint", "-m", "oops"]).code(1).stdout(contains("See https://example.com/commits"));
}

#[test]
fn a_required_reference_keeps_its_prefixes() {
    let config = "rules: { references-empty: [2, never] }\nparserPreset: { parserOpts: { issuePrefixes: [AB-] } }";
    let repo = with_files(&[(".commitlintrc.yml", config)]);
    init(&repo);
    lints(&repo, "fix: trim\n\nRefs: AB-12", 0);
    lints(&repo, "fix: trim\n\nRefs: #12", 1);
}

#[test]
fn of_two_shared_configs_the_later_wins_whether_it_is_known_or_read() {
    let (own, usual) = ("'./base.yml'", "'@commitlint/config-conventional'");
    for (first, second, code) in [(own, usual, 0), (usual, own, 1)] {
        let repo = with_files(&[
            (".commitlintrc.yml", &format!("extends: [{first}, {second}]")),
            ("base.yml", "rules: {header-max-length: [2, always, 20]}"),
        ]);
        init(&repo);
        lints(&repo, "fix: trim the whole buffer", code);
    }
}

#[test]
fn a_shared_configs_rules_stand_under_rules_that_are_null_or_code() {
    for (rules, listed) in [("null", &[][..]), ("require('./rules')", &["commitlint.config.js: rules"])] {
        let module = format!("export default {{ extends: ['@commitlint/config-angular'], rules: {rules} }}");
        let repo = with_files(&[("commitlint.config.js", &module)]);
        assert_eq!(left(&init(&repo).1), listed);
        lints(&repo, "fix: trim", 0);
        lints(&repo, "chore: trim", 1);
    }
}
