//! `relx lint` and `relx rules`.

mod conditions;
mod consistency;
mod conventions;
mod custom;
mod defaults;
mod diagnostics;
mod fix;
mod limits;
mod merges;
mod range;
mod registry;
mod settings;
mod sources;
mod tickets;

use serde_json::Value;

use crate::support::Repo;

/// A folder that is no repository, with this config.
fn configured(toml: &str) -> Repo {
    let folder = Repo::folder();
    folder.config(toml);
    folder
}

/// Runs `relx lint` for its JSON, and checks that the exit code agrees with it.
#[track_caller]
fn report(repo: &Repo, args: &[&str]) -> Value {
    let outcome = repo.relx(&[&["lint", "--format", "json"], args].concat());
    let report = outcome.json();
    outcome.code(i32::from(report["errors"] != 0));
    report
}

/// The rules that have findings, in order; a warning's is in parentheses.
fn rules_in(report: &Value) -> Vec<String> {
    let findings =
        report["messages"].as_array().unwrap().iter().flat_map(|checked| checked["findings"].as_array().unwrap());
    let name = |finding: &Value| match finding["rule"].as_str().unwrap() {
        rule if finding["level"] == "warning" => format!("({rule})"),
        rule => rule.to_owned(),
    };
    findings.map(name).collect()
}

/// Each message is checked, and has just these findings.
#[track_caller]
fn finds(repo: &Repo, messages: &[&str], expected: &[&str]) {
    for message in messages {
        let report = report(repo, &["-m", message]);
        assert_eq!(rules_in(&report), expected, "{message:?} gave {report:#}");
        assert!(report["messages"][0]["skipped"].is_null(), "{message:?} was skipped");
    }
}

#[track_caller]
fn accepts(repo: &Repo, messages: &[&str]) {
    finds(repo, messages, &[]);
}
