//! The other six systems.

use predicates::prelude::*;
use predicates::str::contains;

use super::{Checkout, ZEROS};
use crate::support::{RELX, Repo, Run};

#[test]
fn each_system_finds_a_pull_requests_commits() {
    let run = Checkout::new(&["junk", "fix: a"]);
    // As on most of them, the checkout is a trial merge.
    let merge = run.repo.commit("not the request's own");
    let (base, head, merge) = (run.base.as_str(), run.head.as_str(), merge.as_str());
    let gitlab = [("GITLAB_CI", "true"), ("CI_MERGE_REQUEST_IID", "7"), ("CI_MERGE_REQUEST_TITLE", "Draft: fix: a")];
    let detached = [
        ("CI_MERGE_REQUEST_DIFF_BASE_SHA", base),
        ("CI_COMMIT_SHA", head),
        ("CI_MERGE_REQUEST_TARGET_BRANCH_SHA", ""),
        ("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA", ""),
    ];
    let merged = [
        ("CI_MERGE_REQUEST_TARGET_BRANCH_SHA", base),
        ("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA", head),
        ("CI_COMMIT_SHA", merge),
    ];
    let azure = [
        ("TF_BUILD", "True"),
        ("SYSTEM_PULLREQUEST_PULLREQUESTID", "7"),
        ("SYSTEM_PULLREQUEST_TARGETBRANCH", "refs/heads/main"),
        ("SYSTEM_PULLREQUEST_SOURCECOMMITID", head),
        ("BUILD_SOURCEVERSION", merge),
    ];
    let bitbucket =
        [("BITBUCKET_COMMIT", head), ("BITBUCKET_PR_ID", "7"), ("BITBUCKET_PR_DESTINATION_COMMIT", &base[..12])];
    let jenkins = [
        ("JENKINS_URL", "http://localhost/"),
        ("CHANGE_ID", "7"),
        ("CHANGE_TARGET", "main"),
        ("CHANGE_TITLE", "fix: a"),
        ("GIT_COMMIT", head),
    ];
    let circle = [("CIRCLECI", "true"), ("CIRCLE_PULL_REQUEST", "https://example.com/pull/7"), ("CIRCLE_SHA1", head)];
    for (variables, opening, origin, has_title) in [
        (&[&gitlab[..], &detached].concat()[..], "GitLab CI, merge request !7", "CI_MERGE_REQUEST_DIFF_BASE_SHA", true),
        (&[gitlab, merged].concat(), "GitLab CI, merge request !7", "CI_MERGE_REQUEST_TARGET_BRANCH_SHA", true),
        (&azure, "Azure Pipelines, pull request #7", "SYSTEM_PULLREQUEST_TARGETBRANCH", false),
        (&bitbucket, "Bitbucket Pipelines, pull request #7", "BITBUCKET_PR_DESTINATION_COMMIT", false),
        (&jenkins, "Jenkins, pull request #7", "CHANGE_TARGET", true),
        (&circle, "CircleCI, pull request #7", "not on the default branch, main", false),
    ] {
        let title = if has_title { "checking the title, from" } else { "does not report the pull request's title" };
        run.lint(variables, &[])
            .code(1)
            .stderr(contains(opening))
            .stderr(contains("checking 2 commits"))
            .stderr(contains(origin))
            .stderr(contains(title))
            .stderr(contains("1 error"));
    }
}

#[test]
fn gitea_and_forgejo_are_told_from_github() {
    let run = Checkout::new(&["fix: a"]);
    for (variable, name) in [("GITEA_ACTIONS", "Gitea Actions"), ("FORGEJO_ACTIONS", "Forgejo Actions")] {
        run.github("pull_request", &run.pull_request_event("WIP: fix: a"), &[(variable, "true")], &[])
            .success()
            .stderr(contains(name));
    }
}

#[test]
fn each_system_finds_a_branchs_commits_and_the_branch() {
    let run = Checkout::new(&["fix: a", "fix: b"]);
    let (before, head) = (run.repo.git(&["rev-parse", "HEAD~1"]), run.head.as_str());
    let gitlab = |before| [("GITLAB_CI", "true"), ("CI_COMMIT_BRANCH", "beta"), ("CI_COMMIT_BEFORE_SHA", before)];
    for (variables, count) in [
        (&gitlab(before.as_str())[..], "1 commit:"),
        (&gitlab(ZEROS), "2 commits: those not on the default branch"),
        (&[("TF_BUILD", "True"), ("BUILD_SOURCEBRANCH", "refs/heads/beta")], "2 commits"),
        (&[("BITBUCKET_COMMIT", head), ("BITBUCKET_BRANCH", "beta")], "2 commits"),
        (
            &[("JENKINS_URL", "x"), ("GIT_BRANCH", "origin/beta"), ("GIT_PREVIOUS_SUCCESSFUL_COMMIT", &before)],
            "1 commit:",
        ),
        (&[("CIRCLECI", "true"), ("CIRCLE_BRANCH", "beta")], "2 commits"),
    ] {
        run.lint(variables, &[])
            .success()
            .stderr(contains(format!("checking {count}")))
            .stdout(contains("warning:").not())
            .stderr(contains("warning:").not());

        run.repo.command(RELX).arg("next").envs(variables.iter().copied()).run().stdout("0.1.0-beta.1\n");
    }
}

#[test]
fn a_build_of_the_default_branch_with_no_start_is_exit_2_until_one_is_passed() {
    let run = Checkout::new(&[]);
    let azure = [("TF_BUILD", "True"), ("BUILD_SOURCEBRANCH", "refs/heads/main")];
    run.lint(&azure, &[]).code(2).stderr(contains("this is the default branch"));
    run.lint(&[&azure[..], &[("RELX_BASE", "HEAD~1")]].concat(), &[]).success().stderr(contains("checking 1 commit:"));
    let scheduled = [
        ("GITLAB_CI", "true"),
        ("CI_PIPELINE_SOURCE", "schedule"),
        ("CI_COMMIT_BRANCH", "main"),
        ("CI_COMMIT_BEFORE_SHA", ZEROS),
    ];
    run.lint(&scheduled, &[]).code(2).stderr(contains("schedule pipeline"));
}

#[test]
fn a_title_that_is_all_there_is_to_check_must_be_passed_in() {
    let run = Checkout::new(&["junk"]);
    run.repo.config("[lint]\nci = ['title']");
    let circle =
        |title| run.lint(&[("CIRCLECI", "true"), ("CIRCLE_PULL_REQUEST", "x/7"), ("RELX_PR_TITLE", title)], &[]);
    circle("").code(2).stderr(contains("RELX_PR_TITLE"));
    circle("fix: a").success().stderr(contains("checking the title, from RELX_PR_TITLE"));
    circle("junk").code(1);
}

#[test]
fn a_target_branch_that_was_not_fetched_is_named_with_the_command() {
    let run = Checkout::new(&["fix: a"]);
    run.lint(&[("JENKINS_URL", "x"), ("CHANGE_ID", "7"), ("CHANGE_TARGET", "develop")], &[])
        .code(2)
        .stderr(contains("develop (CHANGE_TARGET)"))
        .stderr(contains("git fetch origin +refs/heads/develop:refs/remotes/origin/develop"));
}

#[test]
fn a_short_ref_name_is_the_branch_unless_it_is_a_tag() {
    let repo = Repo::new();
    repo.commit("feat: a");
    repo.git(&["switch", "--quiet", "--detach"]);
    for (system, name, tag) in [
        ("GITHUB_ACTIONS", "GITHUB_REF_NAME", ("GITHUB_REF_TYPE", "tag")),
        ("GITHUB_ACTIONS", "GITHUB_REF_NAME", ("GITHUB_REF", "refs/tags/beta")),
        ("GITLAB_CI", "CI_COMMIT_REF_NAME", ("CI_COMMIT_TAG", "beta")),
    ] {
        let variables = [(system, "true"), (name, "beta"), tag];
        let next = |told: usize| repo.command(RELX).arg("next").envs(variables.into_iter().take(told)).run();
        next(2).stdout("0.1.0-beta.1\n");
        next(3).stdout("0.1.0\n");
    }
}
