//! `relx rules`, the examples that it gives, and the page that is made from them.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;

use super::{configured, report, rules_in};
use crate::support::{Repo, assert_generated};

fn all_rules() -> Vec<Value> {
    Repo::folder().relx(&["rules", "--all", "--format", "json"]).json()["rules"].as_array().unwrap().clone()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
fn the_list_shows_the_effective_rules() {
    let folder = configured("commit.scopes = ['io']\n[lint.rules]\nheader-trim = 'off'\nbody-max-length.value = 500");
    let list = folder.relx(&["rules"]).success().stdout(contains("header-trim").not());
    let rows: Vec<String> =
        list.stdout.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in ["body-max-length error 500", "scope-enum error always io", "body-leading-blank warning always"] {
        assert!(rows.iter().any(|shown| shown == row), "{row} is not in {rows:#?}");
    }
    folder.relx(&["rules", "--all"]).stdout(contains("header-trim"));
}

#[test]
fn one_rule_is_explained_with_its_examples() {
    let folder = Repo::folder();
    folder
        .relx(&["rules", "type-enum"])
        .success()
        .stdout(contains("cause a missed release"))
        .stdout(contains("    feta(api): add paging"));
    folder.relx(&["rules", "type-enun"]).code(2).stderr(contains("did you mean `type-enum`?"));
}

#[test]
fn each_rules_examples_pass_and_fail_as_they_claim() {
    let repo = Repo::new();
    repo.write("src/api/paging.rs", "");
    repo.git(&["add", "."]);
    let rules: Vec<Value> = all_rules().into_iter().filter(|rule| !rule["example"].is_null()).collect();
    assert!(rules.len() >= 38, "only {} rules have an example", rules.len());
    for rule in &rules {
        let (name, example) = (text(&rule["name"]), &rule["example"]);
        repo.config(&format!("[lint.rules]\n{}", text(&example["setting"])));
        let source = if name == "autosquash" { "--pr-title" } else { "-m" };
        let found =
            |message: &Value| rules_in(&report(&repo, &[source, text(message)])).concat().replace(['(', ')'], "");
        assert_eq!(found(&example["good"]), "", "{name}");
        assert_eq!(found(&example["bad"]), name);
    }
}

#[test]
fn the_printed_settings_load_again_with_every_kind_of_value() {
    let settings: Vec<String> =
        all_rules().iter().filter_map(|rule| rule["example"]["setting"].as_str().map(String::from)).collect();
    let delimited = "scope-case.value = { cases = ['kebab-case'], delimiters = ['+'] }";
    let folder =
        configured(&format!("[lint.rules]\n{}", settings.join("\n").replace("scope-case = \"error\"", delimited)));
    let in_force = folder.relx(&["rules", "--format", "json"]).success().json();
    folder.config(&folder.relx(&["config"]).success().stdout);
    assert_eq!(folder.relx(&["rules", "--format", "json"]).json(), in_force);
}

const INTRODUCTION: &str = "\
# Lint rules

This page is generated from the rules themselves; `relx rules NAME` prints the same. All 38 rules of
commitlint are here under their names. [Linting](lint.md) tells how to set a rule, and where relx differs.

Each summary is for the default `when`; the other `when` asks for the opposite. A rule that shows no `when` ignores it.

| Rule | Default | What it asks |
|---|---|---|
";

#[test]
fn the_page_of_rules_is_up_to_date() {
    let mut page = INTRODUCTION.to_owned();
    let rules = all_rules();
    for rule in &rules {
        let (name, summary) = (text(&rule["name"]), text(&rule["summary"]));
        page += &format!("| [`{name}`](#{name}) | {} | {summary} |\n", text(&rule["level"]));
    }
    for rule in &rules {
        page += &format!("\n## {}\n\n{} {}\n\n", text(&rule["name"]), text(&rule["summary"]), text(&rule["reason"]));
        let is_given = |key: &&str| !rule[key].is_null() && rule[key] != serde_json::json!({});
        let defaults =
            ["level", "when", "value"].into_iter().filter(is_given).map(|key| format!("`{key} = {}`", rule[key]));
        page += &format!("Default: {}.", defaults.collect::<Vec<_>>().join(", "));
        page += &rule["takes"].as_str().map_or("\n".to_owned(), |takes| format!(" The value is {takes}.\n"));
        if let Some(example) = rule["example"].as_object() {
            let [setting, good, bad] = ["setting", "good", "bad"].map(|key| text(&example[key]));
            page += &format!("\n```toml\n[lint.rules]\n{setting}\n```\n");
            page += &format!("\nPasses:\n\n```text\n{good}\n```\n\nDoes not:\n\n```text\n{bad}\n```\n");
        }
    }
    assert_generated("docs/rules.md", &page);
}
