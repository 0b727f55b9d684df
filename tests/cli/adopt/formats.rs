//! Finding a tool's config where the tool looks, in each language that it may be written in.

use predicates::prelude::*;
use predicates::str::contains;
use proptest::prelude::*;

use super::{init, left, npm, table, with_files};
use crate::support::{Repo, seeded};

const TYPES: &str = r#"commit.types = ["one", "two"]"#;

#[test]
fn every_place_and_language_gives_the_same_config() {
    let json =
        r#"{"extends": "@commitlint/config-conventional", "rules": {"type-enum": [2, "always", ["one", "two"]]}}"#;
    let yaml = "extends: ['@commitlint/config-conventional']\nrules:\n  type-enum: [2, always, [one, two]] # ours\n";
    let typescript = "import { RuleConfigSeverity, type UserConfig } from '@commitlint/types';\n\
        const types = ['one', `two`] as const;\n\
        const config: UserConfig = {\n  extends: ['@commitlint/config-conventional'], // usual\n  \
        rules: { 'type-enum': [RuleConfigSeverity.Error, 'always', [...types]] },\n};\nexport default config;\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{json}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let repo = Repo::new();
    for (file, content) in [
        ("package.json", format!(r#"{{"name": "a", "commitlint": {json}}}"#).into_bytes()),
        (".commitlintrc", json.into()),
        (".commitlintrc", yaml.into()),
        (".commitlintrc.json", format!("// ours\n{json}").into()),
        (".commitlintrc.json", utf16),
        (".commitlintrc.yml", yaml.replace('\n', "\r\n").into()),
        (".config/commitlintrc.yaml", yaml.into()),
        (".commitlintrc.cjs", format!("module.exports = {json};").into()),
        ("commitlint.config.mjs", format!("export default {json}").into()),
        ("commitlint.config.ts", typescript.into()),
    ] {
        repo.write(file, content);
        let outcome =
            repo.relx(&["init", "--dry-run"]).success().stderr(contains("not imported").not()).stderr(contains(file));
        assert_eq!(table(&outcome.stdout), table(TYPES), "{file}");
        std::fs::remove_file(repo.path(file)).unwrap();
    }
}

#[test]
fn a_legacy_code_page_stops_the_import_only_if_a_setting_depends_on_it() {
    // `?` represents three bytes that spell a word in one code page and other letters in the next.
    let legacy =
        |text: &str| text.as_bytes().split(|&byte| byte == b'?').collect::<Vec<_>>().join(&b"\xEA\xFD\xF8"[..]);
    let scopes = r#"{"rules": {"scope-enum": [2, "always", ["?"]]}}"#;
    let repo = Repo::new();
    for (file, text) in [
        (".commitlintrc.json", scopes.to_owned()),
        ("commitlint.config.js", format!("module.exports = {scopes}")),
        ("package.json", format!(r#"{{"commitlint": {scopes}}}"#)),
    ] {
        repo.write(file, legacy(&text));
        repo.relx(&["init"]).code(2).stderr(contains(file)).stderr(contains("save it as UTF-8"));
        assert!(!repo.path(".relx.toml").exists());
        std::fs::remove_file(repo.path(file)).unwrap();
    }
    repo.write("commitlint.config.js", legacy(&format!("// ?\nmodule.exports = {}", scopes.replace('?', "cache"))));
    repo.write("package.json", legacy(r#"{"author": "?", "devDependencies": {"semantic-release": "24"}}"#));
    repo.relx(&["init", "--dry-run"])
        .success()
        .stdout(contains(r#"scopes = ["cache"]"#))
        .stderr(contains("imported semantic-release"));
}

#[test]
fn code_is_listed_and_never_run_while_the_rest_is_carried_over() {
    let repo = with_files(&[(
        "commitlint.config.js",
        "require('fs').writeFileSync('ran', '');\n\
         module.exports = { ...require('base'), rules: {\n\
           'scope-enum': [2, 'always', fs.readdirSync('src')],\n\
           'type-enum': [2, 'always', ['one', 'two']],\n\
         }, ignores: [(message) => /^wip/.test(message)] };",
    )]);
    let (config, outcome) = init(&repo);
    assert_eq!(config, table(TYPES));
    assert_eq!(
        left(&outcome),
        ["...require('base')", "rules.scope-enum", "ignores"].map(|setting| format!("commitlint.config.js: {setting}"))
    );
    assert!(!repo.path("ran").exists());
}

#[test]
fn a_module_that_computes_its_config_is_listed_whole_and_nothing_is_assumed() {
    for module in ["module.exports = async () => ({ branches: ['x'] })", "export default { a: 'never closed }"] {
        let repo = with_files(&[("release.config.js", module)]);
        repo.tag("v1.0.0");
        let (config, outcome) = init(&repo);
        assert!(config.is_empty(), "{config}");
        assert_eq!(left(&outcome), ["release.config.js"]);
    }
}

#[test]
fn a_second_config_that_the_tool_never_read_is_named() {
    let (_, outcome) =
        init(&with_files(&[(".releaserc", "branches: main"), ("release.config.js", "export default {}")]));
    assert_eq!(left(&outcome), ["release.config.js"]);
}

#[test]
fn a_malformed_config_is_pointed_at_and_nothing_is_written() {
    for (file, content) in [(".releaserc.json", "{\n  \"branches\": [}"), (".releaserc.yml", "a: 1\nb: [c}\n")] {
        let repo = with_files(&[(file, content)]);
        repo.relx(&["init"]).code(2).stderr(contains(format!("{file}:2:")));
        assert!(!repo.path(".relx.toml").exists());
    }
}

#[test]
fn shared_configs_in_the_work_tree_are_followed_and_the_nearest_setting_wins() {
    let repo = with_files(&[
        (
            ".commitlintrc.json",
            r#"{"extends": ["@acme/lint", "./config/base", "missing"], "rules": {"header-max-length": [2, "always", 50]}}"#,
        ),
        ("config/base.js", "module.exports = { rules: { 'type-enum': [2, 'always', ['one', 'two']] }, odd: 1 }"),
        ("node_modules/@acme/lint/package.json", r#"{"main": "lib/rules.json"}"#),
        (
            "node_modules/@acme/lint/lib/rules.json",
            r#"{"rules": {"type-enum": [0], "header-max-length": [0], "subject-case": [0]}}"#,
        ),
    ]);
    let (config, outcome) = init(&repo);
    let rules = r#"lint.rules = { header-max-length = { level = "error", value = 50 }, subject-case = "off" }"#;
    assert_eq!(config, table(&format!("{TYPES}\n{rules}")));
    assert_eq!(left(&outcome), [r#".commitlintrc.json: extends["missing"]"#, "config/base.js: odd"]);
}

#[test]
fn cycles_depth_and_size_are_bounded() {
    let repo = Repo::new();
    repo.write(".releaserc.json", r#"{"extends": ["./.releaserc.json", "./.releaserc.json"]}"#);
    repo.relx(&["init", "--dry-run"]).success().stderr(contains("extend each other"));
    repo.write(".releaserc.json", "[".repeat(200_000));
    repo.relx(&["init", "--dry-run"]).code(2).stderr(contains("limit of 128 levels"));
    repo.write(".releaserc.json", " ".repeat(2 << 20));
    repo.relx(&["init", "--dry-run"]).code(2).stderr(contains("1 MiB"));
}

fn any_value() -> impl Strategy<Value = serde_json::Value> {
    let keys = "rules type-enum header-max-length parserPreset parserOpts headerPattern headerCorrespondence branches name \
        prerelease channel range plugins tagFormat releaseRules release type preset assets path message packages component \
        extra-files changelog-sections section hidden projects tagTemplate changelog sections publish \
        fixed ignore version command groups projectsRelationship git hooks bumpFiles version_files branches match exclude-paths";
    let texts = [
        "",
        "always",
        "main",
        "a b",
        "(",
        "../x",
        "${version}",
        "{version}",
        "\"'\n",
        "patch",
        "@semantic-release/git",
    ];
    let leaf = prop_oneof![
        prop::sample::select(texts.to_vec()).prop_map(serde_json::Value::from),
        (-1..4).prop_map(serde_json::Value::from),
        any::<Option<bool>>().prop_map(serde_json::Value::from),
    ];
    let key = move || prop::sample::select(keys.split_whitespace().collect::<Vec<_>>());
    let value = leaf.prop_recursive(3, 200, 12, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(serde_json::Value::from),
            prop::collection::vec((key(), inner), 0..16).prop_map(serde_json::Value::from_iter),
        ]
    });
    prop::collection::vec((key(), value), 20).prop_map(serde_json::Value::from_iter)
}

/// The configs that may be JSON, each with the key that the settings are under.
const RELEASE_TOOLS: [(&str, &str); 10] = [
    (".releaserc.json", ""),
    ("release-please-config.json", ""),
    (".versionize", ""),
    (".changeset/config.json", ""),
    ("lerna.json", ""),
    ("nx.json", "release"),
    (".release-it.json", ""),
    (".versionrc.json", ""),
    (".cz.json", "commitizen"),
    ("releaserc.json", "semantic_release"),
];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn whatever_a_config_holds_what_is_written_loads(config in any_value()) {
        let repo = Repo::new();
        repo.write("package.json", r#"{"name": "root", "private": true, "workspaces": ["a", "main"]}"#);
        ["a", "main"].into_iter().for_each(|name| repo.write(&format!("{name}/package.json"), npm(name, "0.1.0", "")));
        repo.write(".commitlintrc.json", config.to_string());
        repo.git(&["add", "--all"]);
        for (file, table) in RELEASE_TOOLS {
            let content = if table.is_empty() { config.clone() } else { serde_json::json!({ table: config }) };
            repo.write(file, content.to_string());
            repo.relx(&["init", "--dry-run"]).success();
            std::fs::remove_file(repo.path(file)).unwrap();
        }
    }
}
