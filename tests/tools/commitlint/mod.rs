//! Each of commitlint's rules, beside the real commitlint.

mod cases;

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Value, json};

use crate::support::{Repo, Run, tools};
use cases::{AGREED, FALSE_ALARMS};

#[derive(Debug, Serialize)]
struct Trial {
    rule: &'static str,
    when: &'static str,
    value: Value,
    message: &'static str,
}

impl Trial {
    fn new(rule: &'static str, when: &'static str, value: &str, message: &'static str) -> Self {
        Self { rule, when, value: serde_json::from_str(value).unwrap(), message }
    }

    /// The default rules stay on, as they would for a user: none of them may silence the one that is set.
    fn passes_in_relx(&self, folder: &Repo) -> bool {
        let mut setting = json!({ "level": "error", "when": self.when, "value": self.value });
        setting.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        folder.config(&toml::to_string(&json!({ "lint": { "rules": { self.rule: setting } } })).unwrap());
        let report = folder.relx(&["lint", "--format", "json", "-m", self.message]).json();
        let mut findings = report["messages"][0]["findings"].as_array().into_iter().flatten();
        findings.all(|finding| finding["rule"] != self.rule)
    }
}

/// The names of all commitlint's rules, and its verdict on each trial.
fn ask_commitlint(folder: &Repo, trials: &[&Trial]) -> (BTreeSet<String>, Vec<bool>) {
    folder.write("lint.mjs", include_str!("lint.mjs"));
    let mut node = folder.command("node");
    let answer = node.arg("lint.mjs").arg(tools()).run_with(serde_json::to_vec(trials).unwrap()).success().json();
    serde_json::from_value(json!([answer["rules"], answer["passes"]])).unwrap()
}

#[test]
fn every_rule_passes_and_fails_what_commitlint_does_but_for_its_false_alarms() {
    let agreed: Vec<Trial> = AGREED
        .iter()
        .flat_map(|&(rule, value, messages)| ["always", "never"].map(|when| (rule, when, value, messages)))
        .flat_map(|(rule, when, value, messages)| {
            messages.iter().map(move |message| Trial::new(rule, when, value, message))
        })
        .collect();
    let alarms: Vec<Trial> =
        FALSE_ALARMS.iter().map(|&(rule, when, value, message)| Trial::new(rule, when, value, message)).collect();
    let folder = Repo::folder();
    let (rules, passes) = ask_commitlint(&folder, &agreed.iter().chain(&alarms).collect::<Vec<_>>());
    let (of_agreed, of_alarms) = passes.split_at(agreed.len());

    let verdicts = || agreed.iter().zip(of_agreed.iter().copied());
    let differing: Vec<_> = verdicts().filter(|(trial, passes)| trial.passes_in_relx(&folder) != *passes).collect();
    assert!(differing.is_empty(), "relx differs from these verdicts of commitlint: {differing:#?}");

    let seen: BTreeSet<_> = verdicts().map(|(trial, passes)| (trial.rule, trial.when, passes)).collect();
    assert_eq!(rules.len(), 38);
    for rule in &rules {
        for outcome in [("always", true), ("always", false), ("never", true), ("never", false)] {
            assert!(seen.contains(&(rule.as_str(), outcome.0, outcome.1)), "{rule} has no case for {outcome:?}");
        }
    }

    for (trial, &passes) in alarms.iter().zip(of_alarms) {
        assert!(!passes && trial.passes_in_relx(&folder), "this is no difference: {trial:?}");
    }
}
