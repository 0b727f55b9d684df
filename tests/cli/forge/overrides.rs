//! Override blocks in the descriptions of merged pull requests.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks};
use crate::support::forge::{Hosted, Kind, Merge, Pull};

/// Two commits of a pull request called `fix: a`, whose description corrects it.
fn merged_with_override(kind: Kind, how: Merge) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.config("overrides = true");
    hosted.repo.git(&["checkout", "--quiet", "-b", "topic"]);
    hosted.repo.commit("fix: a");
    hosted.land("fix: a again");
    hosted.repo.git(&["checkout", "--quiet", "main"]);
    let body = "Why.\r\n\r\nBEGIN_COMMIT_OVERRIDE\r\nfeat: what it really does\r\nEND_COMMIT_OVERRIDE".to_owned();
    let [title, head, base] = ["fix: a", "topic", "main"].map(str::to_owned);
    hosted.forge.state().add_pull(Pull { title, head, base, body, ..Pull::default() });
    hosted.merge(1, how);
    hosted
}

#[test]
fn the_description_of_a_squashed_pull_request_corrects_the_release() {
    for kind in Kind::ALL {
        let hosted = merged_with_override(kind, Merge::Squash);
        hosted.propose().success();
        let pull = hosted.pull(2);
        assert_eq!(pull.title, "chore(release): 1.1.0");
        assert_holds(&pull.body, "- what it really does");
        assert_lacks(&pull.body, "- a");
    }
}

#[test]
fn it_replaces_all_the_commits_of_a_merge() {
    for kind in Kind::ALL {
        let hosted = merged_with_override(kind, Merge::Commit);
        hosted
            .relx(&["changelog"])
            .success()
            .stdout(contains("1.1.0"))
            .stdout(contains("what it really does"))
            .stdout(contains("a again").not());
    }
}

#[test]
fn a_commit_that_the_forge_has_never_seen_keeps_its_message() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        hosted.config("overrides = true");
        hosted.repo.commit("fix: local");
        hosted.relx(&["next"]).success().stdout("1.0.1\n");
    }
}

#[test]
fn only_a_public_repository_is_read_without_a_token() {
    for kind in Kind::ALL {
        let hosted = merged_with_override(kind, Merge::Squash);
        hosted.repo.relx(&["next"]).code(2).stderr(contains(hosted.forge.token_variable()));
        hosted.forge.state().is_public = true;
        hosted.repo.relx(&["next"]).success().stdout("1.1.0\n");
    }
}

#[test]
fn without_the_setting_and_in_lint_the_forge_is_not_asked() {
    let hosted = merged_with_override(Kind::Github, Merge::Squash);
    hosted.relx(&["lint"]).success();
    hosted.config("");
    hosted.relx(&["next"]).success().stdout("1.0.1\n");
    assert!(hosted.forge.requests().is_empty());
}
