//! The events of GitHub Actions, and what `[lint] ci` makes of them.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use super::{Checkout, ZEROS};

#[test]
fn a_pull_request_has_its_title_and_its_own_commits_checked() {
    let run = Checkout::new(&["feat: a", "fix: b"]);
    run.pull_request("feat: a", &[])
        .success()
        .stderr(contains("GitHub Actions, pull request #7"))
        .stderr(contains("checking the title, from pull_request.title"))
        .stderr(contains(format!(
            "checking 2 commits: from {} (pull_request.base.sha) to {} (pull_request.head.sha)",
            &run.base[..7],
            &run.head[..7]
        )));
    run.pull_request("Add a thing", &[]).code(1).stdout(contains("header-format"));
    run.pull_request("", &[]).code(1);
    Checkout::new(&["feat: a", "fixup! feat: a"])
        .pull_request("feat: a", &[])
        .code(1)
        .stdout(contains("fixup! feat: a"));
}

#[test]
fn drafts_and_reverts_are_good_titles() {
    let run = Checkout::new(&["fix: a"]);
    for title in ["Draft: feat: a", "[WIP] feat: a", "Revert \"feat: a\""] {
        let report = run.pull_request(title, &["--format", "json"]).success().json();
        assert_eq!([&report["checked"], &report["warnings"]], [2, 0], "{title}");
    }
}

#[test]
fn under_pull_request_target_the_checkout_is_not_what_is_checked() {
    let mut run = Checkout::new(&["junk"]);
    run.repo.git(&["switch", "--quiet", "--detach", &run.base]);
    let target = |run: &Checkout| {
        run.github("pull_request_target", &run.pull_request_event("fix: a"), &[("GITHUB_SHA", &run.base)], &[])
    };
    target(&run).code(1).stderr(contains("checking 1 commit:"));
    run.head = "1".repeat(40);
    target(&run).code(2).stderr(contains("git fetch origin refs/pull/NUMBER/head"));
}

#[test]
fn commits_merged_in_from_the_target_are_not_checked_but_a_merged_request_still_is() {
    let mut run = Checkout::new(&["newer junk on main"]);
    run.repo.git(&["update-ref", "refs/remotes/origin/main", "HEAD"]);
    run.head = run.repo.commit("fix: a");
    run.pull_request("fix: a", &[]).success().stderr(contains("checking 1 commit:"));
    run.push("topic", &run.base).success().stderr(contains("checking 1 commit:"));
    run.push("main", &run.base).code(1).stderr(contains("checking 2 commits:"));
    run.repo.git(&["update-ref", "refs/remotes/origin/main", "HEAD"]);
    run.pull_request("fix: a", &[]).code(1).stderr(contains("checking 2 commits:"));
}

#[test]
fn a_merge_group_has_commits_and_no_title() {
    let run = Checkout::new(&["fix: a", "junk"]);
    let event = json!({"merge_group": {"base_sha": run.base, "head_sha": run.head, "base_ref": "refs/heads/main"}});
    run.github("merge_group", &event, &[], &[])
        .code(1)
        .stderr(contains("no title to check"))
        .stderr(contains("checking 2 commits"));
}

#[test]
fn a_push_has_the_commits_since_the_last_one() {
    let run = Checkout::new(&["junk", "fix: a"]);
    run.push("topic", &run.repo.git(&["rev-parse", "HEAD~1"]))
        .success()
        .stderr(contains("checking 1 commit:"))
        .stderr(contains("(before)"));
    run.push("topic", &run.head).success().stderr(contains("0 commits"));
    run.github("push", &json!({"deleted": true, "after": ZEROS}), &[], &[]).success().stderr(contains("0 commits"));
}

#[test]
fn a_new_or_forced_push_has_the_commits_not_on_the_default_branch() {
    let run = Checkout::new(&["fix: a", "fix: b"]);
    let said = "checking 2 commits: those not on the default branch, main, since `before`";
    run.push("topic", ZEROS).success().stderr(contains(said)).stderr(contains("all zeros"));
    run.push("topic", &"1".repeat(40)).success().stderr(contains(said)).stderr(contains("force push"));
    run.repo.git(&["update-ref", "-d", "refs/remotes/origin/main"]);
    run.push("topic", ZEROS).code(2).stderr(contains("git fetch origin +refs/heads/main:refs/remotes/origin/main"));
}

#[test]
fn the_default_branch_is_never_passed_for_having_nothing_that_it_lacks() {
    let run = Checkout::new(&[]);
    run.push("main", ZEROS).code(1).stderr(contains("checking 2 commits: all of the new default branch"));
    run.push("main", &"1".repeat(40))
        .code(2)
        .stderr(contains("cannot tell which commits"))
        .stderr(contains("RELX_BASE"));
}

#[test]
fn a_shallow_clone_is_never_a_pass() {
    let run = Checkout::new(&["junk", "fix: a"]).shallow();
    for outcome in [run.pull_request("fix: a", &[]), run.push("main", &run.base), run.push("topic", ZEROS)] {
        outcome.code(2).stderr(contains("git fetch --unshallow")).stderr(contains("fetch-depth: 0"));
    }
}

#[test]
fn a_team_that_squashes_has_only_the_title_checked_unless_there_is_one_commit() {
    let (two, one) = (Checkout::new(&["wip", "more"]), Checkout::new(&["wip"]));
    let (shallow_two, shallow_one) = (two.shallow(), one.shallow());
    for run in [&two, &one, &shallow_two, &shallow_one] {
        run.repo.config("[lint]\nci = ['title']");
    }
    two.pull_request("fix: a", &[]).success().stderr(contains("checked 1 message"));
    two.push("topic", &two.base).success().stderr(contains("the commits are not checked"));
    one.pull_request("fix: a", &[]).code(1).stderr(contains("GitHub may squash with its message"));
    shallow_two.pull_request("fix: a", &[]).success().stderr(contains("not compared"));
    let mut event = one.pull_request_event("fix: a");
    event["pull_request"]["commits"] = 1.into();
    shallow_one.github("pull_request", &event, &[], &[]).code(1).stderr(contains("GitHub may squash"));
}

#[test]
fn the_title_can_be_left_out_and_since_is_honoured() {
    let run = Checkout::new(&["junk", "fix: a"]);
    run.repo.git(&["tag", "adopted", "HEAD~1"]);
    run.repo.config("[lint]\nci = ['commits']\nsince = 'adopted'");
    run.pull_request("Anything", &[]).success().stdout(contains("title").not()).stderr(contains("title").not());
}

#[test]
fn a_title_with_a_smaller_bump_than_its_commits_is_warned_of() {
    let mut run = Checkout::new(&["fix: a", "feat!: b"]);
    run.pull_request("fix: a", &[])
        .success()
        .stdout(contains("warning[title-bump]: the title gives a patch bump, but its commits give a major bump"))
        .stdout(contains("feat!: b"));
    run.pull_request("docs: a", &["--deny-warnings"]).code(1).stdout(contains("the title gives no release"));
    run.pull_request("Draft: fix!: a", &[])
        .success()
        .stdout(contains("title-bump").not())
        .stderr(contains("title-bump").not());
    run.repo.config("[lint.rules]\ntitle-bump = 'error'");
    run.pull_request("fix: a", &[]).code(1);
    run.head = run.repo.commit(&format!("Revert \"feat!: b\"\n\nThis reverts commit {}.", run.head));
    run.pull_request("fix: a", &[]).success();
}

#[test]
fn what_cannot_be_worked_out_is_exit_2() {
    let run = Checkout::new(&["fix: a"]);
    run.lint(&[], &[]).code(2).stderr(contains("no CI system")).stderr(contains("--range"));
    run.lint(&[("GITHUB_ACTIONS", "true")], &[]).code(2).stderr(contains("GITHUB_EVENT_NAME is not set"));
    run.github("push", &json!({}), &[("GITHUB_EVENT_PATH", "gone.json")], &[]).code(2).stderr(contains("gone.json"));
    run.repo.write("bad.json", "{");
    run.github("push", &json!({}), &[("GITHUB_EVENT_PATH", "bad.json")], &[]).code(2).stderr(contains("is not JSON"));
    run.github("pull_request", &json!([1]), &[], &[]).code(2).stderr(contains("has no `pull_request.head.sha`"));
    run.github("schedule", &json!({}), &[], &[]).code(2).stderr(contains("`schedule` event"));
    run.github("schedule", &json!({}), &[("RELX_BASE", "HEAD~1")], &[])
        .success()
        .stderr(contains("checking 1 commit:"));
}
