//! The comparison with past releases.

use serde_json::json;

use super::{Project, agreement, doctor, text};
use crate::support::Repo;

#[test]
fn a_version_that_was_chosen_by_hand_is_a_difference_and_no_error() {
    let project = Project::at("1.2.0", &[]);
    let repo = &project.release("feat: a", "1.3.0").release("fix: b", "1.4.0").release("fix: c", "1.4.1").repo;
    let difference = json!({
        "kind": "version", "tag": "v1.4.0", "predicted": "v1.3.1", "package": null, "files": [],
        "cause": "no change needs a minor release, so a person or a tool that reads the code chose it",
        "fix": "pass `--bump minor`, or say so in the commit's message",
    });
    assert_eq!(doctor(repo, 0)["history"], json!({"checked": 3, "agreed": 2, "differences": [difference]}));
    let newest = repo.relx(&["doctor", "--releases", "1", "--format", "json"]).success().json();
    assert_eq!(agreement(&newest), "1 of 1");
}

#[test]
fn a_version_that_is_too_high_names_its_commit() {
    let project = Project::at("1.0.0", &[]);
    let report = doctor(&project.release("feat!: drop x", "1.1.0").repo, 0);
    let cause = text(&report["history"]["differences"][0]["cause"]);
    assert!(cause.ends_with("`feat!: drop x` needs a major release, and the real one was a minor release"), "{cause}");
}

#[test]
fn the_setting_that_is_named_removes_the_differences() {
    let project = Project::at("0.1.0", &[]);
    let repo = &project.release("feat: a", "0.1.1").release("feat: b", "0.1.2").repo;
    let report = doctor(repo, 0);
    assert_eq!(agreement(&report), "0 of 2");
    assert_eq!(report["history"]["differences"][1]["fix"], "set `zero-feature = \"patch\"` under `[version]`");
    repo.config("[version]\nzero-feature = \"patch\"\n");
    assert_eq!(agreement(&doctor(repo, 0)), "2 of 2");
}

#[test]
fn releases_that_are_only_tags_count_their_own_commit() {
    let repo = Repo::new();
    repo.write("package.json", r#"{"name": "app", "version": "0.0.0-development"}"#);
    for (message, tag) in [("feat: start", "v1.0.0"), ("fix: release the lock", "v1.0.1"), ("feat: b", "v1.1.0")] {
        repo.commit(message);
        repo.tag(tag);
    }
    repo.tag("v1");
    repo.tag("v1.1");
    assert_eq!(agreement(&doctor(&repo, 0)), "2 of 2");
}

#[test]
fn the_release_commit_is_found_behind_a_merge_or_a_later_commit() {
    let project = Project::at("1.0.0", &[("app.ini", "v={}\n")]);
    let repo = &project.repo;
    repo.commit("fix: a");
    repo.git(&["switch", "--quiet", "--create", "release"]);
    project.write("1.0.1");
    repo.commit("Version Packages");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--quiet", "--no-ff", "release"]);
    repo.tag("v1.0.1");

    repo.commit("fix: b");
    project.write("1.0.2");
    repo.commit("chore: release 1.0.2");
    repo.commit("feat(ci): publish again");
    repo.tag("v1.0.2");

    project.write("1.1.0");
    repo.commit("feat: c, with its version");
    repo.tag("v1.1.0");

    let report = doctor(repo, 1);
    let differences = report["history"]["differences"].as_array().unwrap();
    let found: Vec<_> = differences.iter().map(|it| (text(&it["tag"]), text(&it["files"][0]))).collect();
    assert_eq!(found, [("v1.1.0", "app.ini"), ("v1.0.2", "app.ini"), ("v1.0.1", "app.ini")]);
}

#[test]
fn pre_releases_are_made_again_under_their_label_and_other_branches_are_left_out() {
    let project = Project::at("1.0.0", &[]);
    project.release("feat: a", "1.1.0-rc.1").release("fix: b", "1.1.0-rc.2").release("docs: c", "1.1.0");
    project.repo.git(&["switch", "--quiet", "--create", "1.0.x", "v1.0.0"]);
    project.release("docs: d", "1.0.7");
    project.repo.git(&["switch", "--quiet", "main"]);
    assert_eq!(agreement(&doctor(&project.repo, 0)), "3 of 3");
}

#[test]
fn a_listed_file_that_is_newer_than_a_release_does_not_stop_it() {
    let mut project = Project::at("1.0.0", &[]);
    project.release("fix: a", "1.0.1");
    project.files.push(("app.ini", "v={}\n"));
    project.repo.write("app.ini", "v=1.0.1\n");
    project.release("fix: b", "1.0.2");
    project.repo.config("[[file]]\npath = \"app.ini\"\npattern = 'v=(?<version>.+)'\n");
    assert_eq!(agreement(&doctor(&project.repo, 0)), "2 of 2");
}

#[test]
fn a_package_that_was_held_back_is_a_difference_unless_each_has_its_own_pull_request() {
    let repo = Repo::new();
    let change = |message: &str| {
        repo.write("a/code", message);
        repo.write("b/code", message);
        repo.commit(message);
    };
    change("feat: start");
    repo.tag("a-v1.0.0");
    repo.tag("b-v1.0.0");
    change("fix: both");
    repo.tag("a-v1.0.1");
    repo.write("c/code", "new");
    repo.commit("feat: a package that did not exist then");
    let packages: String =
        ["a", "b", "c"].map(|name| format!("[[package]]\nname = '{name}'\npath = '{name}'\n")).concat();
    repo.config(&packages);
    let differences = &doctor(&repo, 0)["history"]["differences"];
    assert_eq!(differences.as_array().unwrap().len(), 1);
    assert_eq!([&differences[0]["kind"], &differences[0]["predicted"]], ["extra-package", "b-v1.0.1"]);

    repo.config(&format!("[release]\nseparate-pull-requests = true\n{packages}"));
    assert_eq!(agreement(&doctor(&repo, 0)), "1 of 1");
}

#[test]
fn history_older_than_the_compared_releases_is_not_read() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.repo;
    let lost = repo.git(&["rev-parse", "HEAD~"]);
    (1..=8).for_each(|patch| _ = project.release("fix: a", &format!("1.0.{patch}")));
    std::fs::remove_file(repo.path(format!(".git/objects/{}/{}", &lost[..2], &lost[2..]))).unwrap();
    let report = repo.relx(&["doctor", "--releases", "3", "--format", "json"]).success().json();
    assert_eq!(agreement(&report), "3 of 3");
}

#[test]
fn a_version_that_another_branch_had_taken_by_then_is_seen() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.release("feat: a", "1.1.0-rc.1").repo;
    repo.git(&["switch", "--quiet", "--create", "stable"]);
    project.release("docs: b", "1.1.0");
    repo.git(&["switch", "--quiet", "main"]);
    let report = doctor(&project.release("fix: c", "1.1.0-rc.2").repo, 1);
    assert_eq!(agreement(&report), "1 of 2");
    assert!(text(&report["history"]["differences"][0]["cause"]).contains("1.1.0 is already released"));
    assert_eq!(report["history"]["differences"][0]["predicted"], "v1.1.1-rc.1");
}
