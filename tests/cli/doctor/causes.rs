//! The cause that is given for a difference has to be the true one, and its fix has to work.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::Value;

use super::{Project, agreement, doctor, problems, text};
use crate::support::Repo;

/// Each as `tag kind files: cause`.
fn differences(report: &Value) -> Vec<String> {
    let line =
        |it: &Value| format!("{} {} {}: {}", text(&it["tag"]), text(&it["kind"]), it["files"], text(&it["cause"]));
    report["history"]["differences"].as_array().unwrap().iter().map(line).collect()
}

fn write_member(repo: &Repo, name: &str, version: &str, more: &str) {
    let manifest = format!("{{\n  \"name\": \"{name}\",\n  \"version\": \"{version}\"{more}\n}}\n");
    repo.write(&format!("{name}/package.json"), manifest);
}

fn workspace() -> Repo {
    let repo = Repo::new();
    repo.write("package.json", r#"{"private": true, "workspaces": ["a", "b"]}"#);
    repo
}

/// Lerna leaves `b` out while it has no change, and then takes it along for a dev-dependency.
fn released_by_lerna() -> Repo {
    let repo = workspace();
    for (version, of_b) in [("1.0.0", "1.0.0"), ("1.0.1", "1.0.0"), ("1.0.2", "1.0.2")] {
        repo.write("a/code", version);
        repo.commit("fix: a");
        repo.write("lerna.json", format!(r#"{{"version": "{version}"}}"#));
        write_member(&repo, "a", version, "");
        write_member(&repo, "b", of_b, ",\n  \"devDependencies\": {\"a\": \"workspace:^\"}");
        repo.commit(&format!("v{version}"));
        repo.tag(&format!("v{version}"));
    }
    repo
}

#[test]
fn a_member_that_lerna_picks_in_another_way_needs_no_file_table() {
    let repo = released_by_lerna();
    repo.relx(&["init"]).success().stderr(contains("[[file]]").not());
    let report = doctor(&repo, 0);
    assert_eq!(
        differences(&report),
        [
            "v1.0.2 missed-files [\"b/package.json\"]: a member that is behind gets the new version only if it is \
             published, and it or what it needs at run time has changed",
            "v1.0.1 extra-files [\"b/package.json\"]: under one tag, each member at the last release's version gets \
             the next one, whether it changed or not",
        ]
    );
    assert!(!problems(&report).iter().any(|problem| problem.contains("b/package.json")), "{report}");
}

#[test]
fn without_lockstep_a_member_that_is_behind_names_it() {
    let repo = released_by_lerna();
    repo.config("release.changelog = false\n");
    let report = doctor(&repo, 0);
    let fix = &report["history"]["differences"][0]["fix"];
    assert_eq!(fix, "set `lockstep = true` under `[version]`, for the members that changed");
}

#[test]
fn a_requirement_on_a_member_that_stays_behind_needs_no_file_table() {
    let repo = workspace();
    for (version, of_b) in [("1.0.1", "1.0.0"), ("1.0.2", "1.0.2")] {
        repo.write("a/code", version);
        repo.commit("fix: a");
        write_member(&repo, "a", version, &format!(",\n  \"dependencies\": {{\"b\": \"^{of_b}\"}}"));
        write_member(&repo, "b", of_b, "");
        repo.commit("chore: publish");
        repo.tag(&format!("v{version}"));
    }
    repo.config("version.lockstep = true\nrelease.changelog = false\n");
    let report = doctor(&repo, 0);
    let expected = "v1.0.2 missed-files [\"a/package.json\"]: it has a requirement on a member that relx would have \
                    left behind";
    assert_eq!(differences(&report)[0], expected);
    assert!(!report.to_string().contains("[[file]]"), "{report}");
}

#[test]
fn a_requirement_that_was_once_raised_names_dependants() {
    let repo = workspace();
    for (version, required) in [("1.0.0", "1.0.0"), ("1.0.1", "1.0.1"), ("1.0.2", "1.0.1")] {
        let of_b = if required == "1.0.0" { "2.0.0" } else { "2.0.1" };
        repo.write("a/code", version);
        repo.write("b/code", of_b);
        repo.commit("fix: a");
        write_member(&repo, "a", version, "");
        write_member(&repo, "b", of_b, &format!(",\n  \"dependencies\": {{\"a\": \"^{required}\"}}"));
        repo.commit("chore: publish");
        repo.tag(&format!("a-v{version}"));
        if version == required {
            repo.tag(&format!("b-v{of_b}"));
        }
    }
    let packages = "package = [{ name = 'a', path = 'a' }, { name = 'b', path = 'b' }]\nrelease.changelog = false\n";
    repo.config(&format!("{packages}version.dependants = 'never'\n"));
    let expected = "a-v1.0.1 missed-files [\"b/package.json\"]: it has a requirement on a released package, and \
                    `dependants` leaves that as it is";
    assert_eq!(differences(&doctor(&repo, 0)), [expected]);
    repo.config(&format!("{packages}version.dependants = 'always'\n"));
    assert!(!differences(&doctor(&repo, 0)).iter().any(|it| it.starts_with("a-v1.0.1")));
}

#[test]
fn advice_to_bump_a_file_does_not_explain_a_release_that_left_it_alone() {
    let project = Project::at("1.0.0", &[("app.ini", "a={}\nb={}\n")]);
    let repo = &project.release("fix: a", "1.0.1").repo;
    repo.commit("fix: b");
    project.write("1.0.2");
    repo.write("app.ini", "a=1.0.1\nb=1.0.1\n");
    repo.commit("chore: release 1.0.2");
    repo.tag("v1.0.2");
    repo.config("[[file]]\npath = 'app.ini'\npattern = '^a=(?<version>.+)'\n");
    let found = differences(&doctor(repo, 0));
    assert!(found[0].starts_with("v1.0.2 extra-files [\"app.ini\"]: it has the version or a"), "{found:?}");
}

#[test]
fn a_pre_release_of_a_larger_step_names_the_step() {
    let project = Project::at("1.0.0", &[]);
    let report = doctor(&project.release("fix: a", "2.0.0-next.1").repo, 0);
    assert_eq!(agreement(&report), "0 of 1");
    assert_eq!(report["history"]["differences"][0]["fix"], "pass `--bump major`, or say so in the commit's message");
}

#[test]
fn the_text_gives_each_cause_once() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.release("fix: a", "1.1.0").release("fix: b", "1.2.0").repo;
    let stdout = repo.relx(&["doctor"]).success().stdout;
    let expected = "v1.2.0: relx would have released v1.1.1\nv1.1.0: relx would have released v1.0.1\n  cause: ";
    assert!(stdout.starts_with(expected) && stdout.matches("cause:").count() == 1, "{stdout}");
}
