//! Comments on what a release holds: once each, and never at the release's cost.

use predicates::prelude::*;
use predicates::str::contains;

use super::assert_holds;
use crate::support::forge::{Access, Comment, Fault, Hosted, Kind, Merge, Pull, When};

fn closing_two_issues(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.config("comment = true");
    hosted.forge.state().issues.extend([7, 8]);
    hosted.land("fix: a\n\nCloses #7\nCloses #8");
    hosted
}

fn commented(hosted: &Hosted) -> Vec<u64> {
    let state = hosted.forge.state();
    let mut numbers: Vec<_> = state.comments.iter().filter(|it| it.body.contains("v1.")).map(|it| it.number).collect();
    numbers.sort_unstable();
    numbers
}

#[test]
fn issues_and_pull_requests_hear_of_the_release_once_however_long_their_threads() {
    for kind in Kind::ALL {
        let hosted = closing_two_issues(kind);
        hosted.forge.state().comments.extend(vec![Comment { number: 8, body: "+1".to_owned() }; 230]);
        hosted.repo.git(&["checkout", "--quiet", "-b", "topic"]);
        hosted.land("feat: b");
        hosted.repo.git(&["checkout", "--quiet", "main"]);
        let pull = Pull { head: "topic".to_owned(), base: "main".to_owned(), ..Pull::default() };
        let number = hosted.forge.state().add_pull(pull);
        hosted.merge(number, Merge::Rebase);

        hosted.publish().success().stderr(contains("warning").not());
        hosted.publish().success();
        assert_eq!(commented(&hosted), [7, 8, number], "{kind:?}");
        assert_holds(&hosted.forge.state().comments[230].body, "[v1.1.0](https://forge.example.com/acme/widget/");
    }
}

#[test]
fn an_issue_that_does_not_exist_is_a_warning() {
    for kind in Kind::ALL {
        let hosted = closing_two_issues(kind);
        hosted.forge.state().issues.remove(0);
        hosted.publish().success().stderr(contains("warning: no comment on #7")).stderr(contains("404"));
        assert!(!hosted.forge.releases()[0].draft);
        assert_eq!(commented(&hosted), [8]);
    }
}

#[test]
fn a_rate_limit_is_a_warning_and_nothing_more_is_sent_until_a_rerun() {
    for kind in Kind::ALL {
        let hosted = closing_two_issues(kind);
        hosted.forge.fail(When::Once("POST", "/issues/7/"), Fault::RateLimit(3600));
        hosted.publish().success().stderr(contains("warning: no comment on #7")).stderr(contains("rate limit"));
        assert!(!hosted.forge.releases()[0].draft);
        assert_holds(&hosted.forge.requests().last().unwrap().path, "/issues/7/");

        hosted.publish().success();
        assert_eq!(commented(&hosted), [7, 8]);
    }
}

#[test]
fn a_gitlab_job_token_cannot_comment_and_the_release_is_kept() {
    let hosted = closing_two_issues(Kind::Gitlab);
    hosted.forge.state().access = Access::Job;
    hosted.publish().success().stderr(contains("does not let CI_JOB_TOKEN comment"));
    assert_eq!(hosted.forge.releases().len(), 1);
}

#[test]
fn a_thread_that_cannot_be_read_is_commented_on_only_by_the_run_that_publishes() {
    for kind in Kind::ALL {
        let hosted = closing_two_issues(kind);
        hosted.forge.fail(When::Always("GET", "/issues/"), Fault::Status(404));
        hosted.publish().success().stderr(contains("warning").not());
        hosted.publish().success().stderr(contains("nothing to release"));
        hosted.land("fix: b");
        hosted.publish().success().stdout("v1.0.2\n");
        assert_eq!(commented(&hosted), [7, 8], "{kind:?}");
    }
}

#[test]
fn a_rate_limit_on_the_comments_of_the_last_release_does_not_leave_the_next_half_done() {
    for kind in Kind::ALL {
        let hosted = closing_two_issues(kind);
        hosted.publish().success();
        hosted.land("fix: b");
        hosted.forge.fail(When::Always("GET", "/issues/"), Fault::RateLimit(3600));
        hosted.publish().success().stdout("v1.0.2\n");
        assert_eq!(hosted.forge.releases().iter().filter(|release| !release.draft).count(), 2, "{kind:?}");
    }
}

#[test]
fn a_rate_limit_that_those_comments_reveal_stops_the_next_release_before_any_write() {
    let hosted = closing_two_issues(Kind::Github);
    hosted.publish().success();
    let head = hosted.land("fix: b");
    // The first two ask about the token and the last release.
    hosted.forge.fail(When::From(3), Fault::RateLimit(3600));
    hosted.publish().code(2).stderr(contains("rate limit"));
    assert_eq!((hosted.repo.head(), hosted.commit_of("main")), (head.clone(), head));
}
