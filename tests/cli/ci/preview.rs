//! What `relx lint --ci` says that merging a pull request would release.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::Checkout;
use crate::support::Repo;

/// A pull request into `main`, which is at `tags`. Each commit has a message, and a file that it adds.
fn pull_request(config: &str, tags: &[&str], commits: &[(&str, &str)]) -> Checkout {
    let repo = Repo::new();
    repo.config(config);
    ["a/start", "b/start"].iter().for_each(|path| repo.write(path, ""));
    let base = repo.commit("feat: begin");
    tags.iter().for_each(|tag| repo.tag(tag));
    repo.git(&["update-ref", "refs/remotes/origin/main", "HEAD"]);
    repo.git(&["switch", "--quiet", "--detach"]);
    repo.git(&["branch", "--delete", "main"]);
    for (message, path) in commits {
        repo.write(path, message);
        repo.commit(message);
    }
    Checkout { head: repo.head(), repo, base }
}

/// Adds a commit to the target, after the pull request began.
fn land(run: &Checkout, message: &str, path: &str) {
    run.repo.git(&["switch", "--quiet", "--detach", "origin/main"]);
    run.repo.write(path, message);
    run.repo.git(&["update-ref", "refs/remotes/origin/main", &run.repo.commit(message)]);
    run.repo.git(&["switch", "--quiet", "--detach", &run.head]);
}

fn releases(run: &Checkout, title: &str) -> Value {
    run.pull_request(title, &["--format", "json"]).success().json()["releases"].take()
}

fn versions(run: &Checkout, title: &str) -> Vec<String> {
    releases(run, title).as_array().unwrap().iter().map(|release| release["tag"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_log_the_step_summary_and_the_json_have_the_version_and_the_notes_of_a_real_merge() {
    let run = pull_request("", &["v1.2.0"], &[("feat: add paging", "paging")]);
    land(&run, "fix: trim it", "trim");
    let (said, found) = (run.pull_request("feat: add paging", &[]).success(), releases(&run, "feat: add paging"));
    let line = "merging into main would release 1.3.0 (minor, from 1.2.0: 1 feature, 1 fix); without it, 1.2.1";
    said.assert().stderr(contains(line)).stderr(contains("  | - add paging (")).stdout("");
    let summary = run.repo.beside("runner").read("summary.md");
    assert!(
        summary.contains(&format!("### Release preview\n\n{line}\n")) && summary.contains("> - trim it ("),
        "{summary}"
    );

    run.repo.git(&["switch", "--quiet", "--create", "main", "origin/main"]);
    run.repo.git(&["merge", "--quiet", "--no-edit", &run.head]);
    let notes = run.repo.relx(&["changelog"]).success().stdout;
    let expected = json!([{"package": null, "current": "1.2.0", "next": "1.3.0", "next_without": "1.2.1", "bump": "minor", "tag": "v1.3.0", "notes": notes}]);
    assert_eq!(found, expected);
}

#[test]
fn a_release_that_the_target_made_meanwhile_is_the_base() {
    let run = pull_request("", &["v1.2.0"], &[("fix: a", "x")]);
    land(&run, "feat!: b", "x");
    run.repo.git(&["tag", "v2.0.0", "origin/main"]);
    assert_eq!(versions(&run, "fix: a"), ["v2.0.1"]);
}

#[test]
fn a_team_that_lints_only_the_title_gets_the_squash() {
    let commits = [("feat!: a", "x"), ("junk", "y")];
    let run = pull_request("lint.ci = ['title']", &["v1.2.0"], &commits);
    let said = run.pull_request("Draft: fix: the title", &[]).success().stderr;
    assert!(said.contains("squashing into main would release 1.2.1 "), "{said}");
    assert!(said.contains(&format!("- the title ({})", &run.head[..7])), "{said}");
    assert_eq!(versions(&pull_request("lint.ci = ['title']", &["v1.2.0"], &commits[..1]), "fix: a"), ["v2.0.0"]);
}

#[test]
fn each_package_has_its_own_settings_and_only_the_pull_requests_files_count() {
    let config = "lint.ci = ['title']\n[[package]]\nname = 'a'\npath = 'a'\n\
                  [[package]]\nname = 'b'\npath = 'b'\nversion.zero-feature = 'patch'";
    let run = pull_request(config, &["a-v0.1.0", "b-v0.1.0"], &[("x", "b/x"), ("y", "b/y")]);
    land(&run, "docs: a", "a/x");
    assert_eq!(versions(&run, "feat: x"), ["b-v0.1.1"]);
}

#[test]
fn a_target_that_cannot_release_the_change_is_named() {
    let run = pull_request("", &["v1.2.0"], &[("feat!: a", "x")]);
    let into = |branch: &str, flags: &[&str]| {
        run.repo.git(&["update-ref", &format!("refs/remotes/origin/{branch}"), &run.base]);
        run.github("pull_request", &run.pull_request_event("feat!: a"), &[("GITHUB_BASE_REF", branch)], flags).success()
    };
    let said = into("1.x", &[]).stderr;
    assert!(said.contains("warning: 1.x cannot release this: 2.0.0 is outside 1.x"), "{said}");
    let refusal = into("1.x", &["--format=json"]).json()["releases"][0]["refusal"].take();
    assert!(refusal.as_str().unwrap().starts_with("2.0.0 is outside 1.x"), "{refusal}");
    into("develop", &[]).stderr(contains("develop is not a release branch; merging into develop would make"));
    into("beta", &[]).stderr(contains("merging into beta would release 2.0.0-beta.1 "));
}

#[test]
fn no_release_is_said_and_a_push_gets_no_preview() {
    let run = pull_request("", &["v1.2.0"], &[("docs: a", "x")]);
    run.pull_request("docs: a", &[]).success().stderr(contains("merging into main would release nothing"));
    assert_eq!(releases(&run, "docs: a"), json!([]));
    run.push("topic", &run.base).success().stderr(contains("release").not());
}

#[test]
fn the_check_never_fails_for_the_preview_and_no_forge_is_asked() {
    let run = pull_request("forge.overrides = true", &["v1.2.0"], &[("fix: a", "x")]);
    assert_eq!(versions(&run, "fix: a"), ["v1.2.1"]);
    run.repo.config("changelog.template = 'missing.md'");
    let said = run.pull_request("fix: a", &[]).success().stderr;
    assert!(said.contains("cannot tell what merging would release: ") && said.contains("missing.md"), "{said}");
    assert_eq!(releases(&run, "fix: a"), Value::Null);
}

#[test]
fn other_systems_name_the_target_by_their_variables() {
    let run = pull_request("", &["v1.2.0"], &[("feat: a", "x")]);
    let gitlab =
        [("GITLAB_CI", "true"), ("CI_MERGE_REQUEST_IID", "7"), ("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "main")];
    let circle = [("CIRCLECI", "true"), ("CIRCLE_PULL_REQUEST", "7"), ("CIRCLE_BRANCH", "topic")];
    for variables in [gitlab, circle] {
        let said = run.lint(&variables, &["--format", "gitlab"]).success().stdout("[]\n").stderr;
        assert!(said.contains("merging into main would release 1.3.0 "), "{said}");
    }
}
