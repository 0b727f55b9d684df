//! What a pull request tells the rules: its author, its source and its target.

use predicates::str::contains;
use serde_json::json;

use super::Checkout;

#[test]
fn the_title_of_an_ignored_author_is_skipped_and_that_is_said() {
    let mut run = Checkout::new(&[]);
    run.repo.git(&["config", "user.name", "dependabot[bot]"]);
    run.repo.git(&["config", "user.email", "bot@example.com"]);
    run.head = run.repo.commit("feat: bump x from 1 to 2");
    let title = "Bump x from 1 to 2";
    let opened_by = |login: &str| {
        let mut event = run.pull_request_event(title);
        event["pull_request"]["user"] = json!({"login": login});
        run.github("pull_request", &event, &[], &[])
    };
    for glob in ["dependabot[bot]", "bot@*"] {
        run.repo.config(&format!("lint.ignore-authors = ['{glob}']"));
        opened_by("dependabot[bot]")
            .success()
            .stderr(contains(format!("skipped (its author matches `ignore-authors`): {title}")))
            .stderr(contains("0 errors, 0 warnings"));
        opened_by("someone").code(1);
    }

    // GitLab does not tell who opened it, so the commits do.
    let gitlab = [
        ("GITLAB_CI", "true"),
        ("CI_MERGE_REQUEST_IID", "7"),
        ("CI_MERGE_REQUEST_TITLE", title),
        ("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "main"),
    ];
    run.lint(&gitlab, &[]).success();
    run.repo.git(&["config", "user.email", "dev@example.com"]);
    run.repo.commit("fix: follow x");
    run.lint(&gitlab, &[]).code(1);
}

#[test]
fn conditions_and_exemptions_go_by_the_target_and_a_rule_on_names_by_the_source() {
    let run = Checkout::new(&["feat: a", "fix: b"]);
    let rules = |target: &str| {
        let branches = [("GITHUB_HEAD_REF", "wip/a"), ("GITHUB_BASE_REF", target)];
        let report =
            run.github("pull_request", &run.pull_request_event("feat: a"), &branches, &["--format", "json"]).json();
        let findings = report["messages"].as_array().unwrap().iter().flat_map(|it| it["findings"].as_array().unwrap());
        findings.map(|finding| finding["rule"].as_str().unwrap().to_owned()).collect::<Vec<_>>().join(" ")
    };
    run.repo.config("lint.ignore-branches = ['wip/*']\nlint.rules.body-empty.branches = ['main', 'wip/*']");
    assert_eq!([rules("main"), rules("other"), rules("wip/b")], ["body-empty body-empty", "", ""]);
    run.repo.config("[[lint.custom]]\nname = 'names'\npart = 'branch'\nforbid = '^wip/'");
    assert_eq!(rules("main"), "names");
    run.repo.config("lint.rules.release-range = 'error'");
    run.repo.git(&["tag", "v1.2.0", &run.base]);
    assert_eq!([rules("1.2.x"), rules("1.x")], ["release-range release-range", ""]);
}
