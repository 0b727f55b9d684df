//! `relx release-pr`: one pull request, which follows its branch.

use predicates::str::contains;
use serde_json::json;

use super::{assert_holds, assert_once};
use crate::support::Run;
use crate::support::forge::{Fault, Hosted, Kind, Pull, PullState, RELEASE_BRANCH, Response, When};

#[test]
fn one_pull_request_is_opened_left_alone_and_refreshed() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        hosted.propose().success().stdout("").stderr(contains("nothing to release"));
        let fix = hosted.land("fix: a");
        let opened = hosted.propose().success().stderr(contains("opened the release pull request for 1.0.1"));
        assert!(opened.line().starts_with("https://forge.example.com/acme/widget/") && opened.line().ends_with("/1"));
        let pull = hosted.pull(1);
        assert_eq!((&*pull.title, &*pull.head, &*pull.base), ("chore(release): 1.0.1", RELEASE_BRANCH, "main"));
        assert_eq!(pull.labels, ["autorelease: pending"]);
        assert_eq!(hosted.commit_of(&format!("{RELEASE_BRANCH}^")), fix);
        assert_eq!(hosted.file(RELEASE_BRANCH, "version.txt"), "1.0.1");

        let (tip, writes) = (hosted.commit_of(RELEASE_BRANCH), hosted.forge.writes());
        hosted.propose().success().stderr(contains("up to date"));
        assert_eq!((hosted.commit_of(RELEASE_BRANCH), hosted.forge.writes()), (tip, writes));

        let feature = hosted.land("feat: b");
        hosted.propose().success().stderr(contains("updated the release pull request"));
        let [pull] = &hosted.forge.pulls()[..] else { panic!("{kind:?}") };
        assert_eq!(pull.title, "chore(release): 1.1.0");
        for text in [&pull.body, &hosted.file(RELEASE_BRANCH, "CHANGELOG.md")] {
            ["- a (", "- b (", "\n## "].into_iter().for_each(|part| assert_once(text, part));
        }
        assert_eq!(hosted.commit_of(&format!("{RELEASE_BRANCH}^")), feature);
        assert_eq!((hosted.commit_of("main"), hosted.remote.git(&["tag"])), (feature, "v1.0.0".to_owned()));
    }
}

#[test]
fn the_clone_is_left_as_it_was_and_prepare_joins_the_commit() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config("[release]\nprepare = ['echo $RELX_VERSION$GITHUB_TOKEN > docs.txt']");
    hosted.repo.write("docs.txt", "old\n");
    let head = hosted.land("fix: a");
    hosted.repo.write("version.txt", "my own change");
    hosted.propose().success();
    assert_eq!(hosted.file(RELEASE_BRANCH, "docs.txt"), "1.0.1");
    assert_eq!((hosted.repo.head(), hosted.repo.git(&["status", "--short"])), (head, " M version.txt".to_owned()));
    assert_eq!(hosted.repo.git(&["branch"]), "* main");
    assert_eq!(hosted.repo.git(&["worktree", "list"]).lines().count(), 1);

    hosted.config("[release]\nprepare = ['exit 9']");
    let tip = hosted.commit_of(RELEASE_BRANCH);
    hosted.propose().code(2).stderr(contains("exit 9"));
    assert_eq!((hosted.commit_of(RELEASE_BRANCH), hosted.repo.git(&["worktree", "list"]).lines().count()), (tip, 1));
}

#[test]
fn it_is_found_on_page_three_among_forks_and_under_a_stale_label() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        hosted.land("fix: a");
        hosted.propose().success();
        hosted.forge.state().labels.push("autorelease: tagged".to_owned());
        hosted.forge.state().pull(1).labels = vec!["autorelease: tagged".to_owned()];
        // A fork's branch of the same name passes every filter but GitHub's.
        let fork =
            Pull { head: RELEASE_BRANCH.to_owned(), base: "main".to_owned(), is_from_fork: true, ..Pull::default() };
        for _ in 0..if kind == Kind::Gitea { 120 } else { 220 } {
            hosted.forge.state().add_pull(fork.clone());
        }
        hosted.land("feat: b");
        hosted.propose().success();

        let pulls = hosted.forge.pulls();
        assert_eq!(
            (&*pulls[0].title, &pulls[0].labels[..]),
            ("chore(release): 1.1.0", &["autorelease: pending".to_owned()][..])
        );
        assert!(pulls[1..].iter().all(|pull| pull.is_from_fork && pull.title.is_empty()));
        let reached_page_three = hosted.forge.requests().iter().any(|request| request.parameter("page") == Some("3"));
        assert_eq!(reached_page_three, kind != Kind::Github);
    }
}

#[test]
fn it_is_closed_when_nothing_is_left_and_a_new_one_follows() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        let fix = hosted.land("fix: a");
        hosted.propose().success();
        hosted.edit_on_branch("old.txt", |_| "left behind".to_owned());
        hosted.land(&format!("Revert \"fix: a\"\n\nThis reverts commit {fix}."));
        hosted.relx(&["release-pr", "--require-release"]).code(3).stdout("").stderr(contains("closed"));
        assert_eq!(hosted.pull(1).state, PullState::Closed);

        hosted.land("fix: b");
        hosted.propose().success().stderr(contains("opened"));
        assert_eq!(hosted.remote.git(&["diff", "--name-only", "main", RELEASE_BRANCH]), "CHANGELOG.md\nversion.txt");
    }
}

#[test]
fn a_dry_run_shows_the_plan_without_a_token_and_changes_nothing() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config("[release]\nprepare = ['touch ran']");
    hosted.land("feat: a");
    let plan = hosted.repo.relx(&["release-pr", "--dry-run"]).success().stdout;
    for step in [
        "propose 1.1.0",
        "-1.0.0\n+1.1.0",
        "run `touch ran`",
        "push relx/release/main",
        "`chore(release): 1.1.0` into main",
    ] {
        assert_holds(&plan, step);
    }
    let planned = hosted.repo.relx(&["release-pr", "--dry-run", "--format=json"]).success().json();
    assert_eq!((&planned["pull_request"]["state"], &planned["pull_request"]["url"]), (&json!("planned"), &json!(null)));
    assert!(hosted.forge.requests().is_empty());
    assert_eq!(
        (hosted.remote.git(&["branch"]), hosted.repo.git(&["status", "--short"])),
        ("* main".to_owned(), String::new())
    );
}

#[test]
fn json_has_the_releases_and_the_pull_request() {
    let hosted = Hosted::new(Kind::Github);
    let report = || hosted.relx(&["release-pr", "--format", "json"]).success().json();
    assert_eq!(report()["pull_request"], json!(null));
    hosted.land("feat: a");
    let opened = report();
    assert_eq!(opened["releases"][0]["tag"], "v1.1.0");
    let expected = json!({
        "state": "opened", "number": 1, "url": "https://forge.example.com/acme/widget/pull/1",
        "title": "chore(release): 1.1.0", "branch": RELEASE_BRANCH, "base": "main", "packages": [],
    });
    assert_eq!(opened["pull_request"], expected);
    assert_eq!(report()["pull_request"]["state"], "unchanged");
}

#[test]
fn an_older_commit_never_overwrites_the_pull_request_of_a_newer_one() {
    let hosted = Hosted::new(Kind::Github);
    let older = hosted.land("fix: a");
    hosted.land("feat: b");
    hosted.propose().success();
    hosted.repo.git(&["reset", "--quiet", "--hard", &older]);
    hosted.propose().code(2).stderr(contains("main is behind origin/main")).stderr(contains("git pull"));
    hosted
        .forge
        .command(&hosted.repo)
        .arg("release-pr")
        .env("CIRCLECI", "true")
        .run()
        .success()
        .stderr(contains("newer commit"));
    assert_eq!(hosted.file(RELEASE_BRANCH, "version.txt"), "1.1.0");
}

#[test]
fn a_detached_clone_without_tags_proposes_the_right_version() {
    let hosted = Hosted::new(Kind::Gitlab);
    hosted.land("fix: a");
    let job = hosted.remote.clone_as("job", &["--no-tags"]);
    job.config(&hosted.forge.config());
    job.git(&["checkout", "--quiet", "--detach"]);
    hosted.forge.relx(&job, &["release-pr", "--branch", "main"]).success();
    assert_eq!(hosted.pull(1).title, "chore(release): 1.0.1");
}

#[test]
fn what_cannot_be_released_is_not_proposed() {
    let hosted = Hosted::new(Kind::Github);
    hosted.repo.git(&["checkout", "--quiet", "-b", "topic"]);
    hosted.land("feat: a");
    hosted.propose().code(2).stderr(contains("`topic` is not a release branch"));
    hosted.relx(&["release-pr", "--branch", "1.0.x"]).code(2).stderr(contains("outside"));
    hosted.relx(&["release-pr", "--branch", "beta"]).code(2).stderr(contains("origin has no branch beta"));
    hosted.config("[release]\ncommit = false");
    hosted.propose().code(2).stderr(contains("needs a commit"));
    assert_eq!(hosted.forge.writes(), [""; 0]);
}

#[test]
fn a_label_that_is_refused_is_a_warning_and_a_pull_request_that_is_refused_has_its_remedy() {
    let hosted = Hosted::new(Kind::Github);
    hosted.land("fix: a");
    let refusal = Response::error(403, "GitHub Actions is not permitted to create or approve pull requests.");
    hosted.forge.fail(When::Once("POST", "/pulls"), Fault::Reply(refusal));
    hosted.forge.fail(When::Always("POST", "/labels"), Fault::Status(403));
    hosted.propose().code(2).stderr(contains("Actions > General"));
    hosted.propose().success().stderr(contains("warning: cannot label"));
}
