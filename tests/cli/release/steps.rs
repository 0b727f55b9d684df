//! A release is one list of steps: a dry run prints it, and a rerun takes what is left of it.

use predicates::prelude::*;
use predicates::str::contains;

use super::{hosted, logged, pushed, refs};
use crate::support::forge::{FakeForge, Kind, Release, TOKEN};
use crate::support::{Outcome, RELX, Repo, Run};

const ONE: &str = "[[publish]]\ncommand = 'echo one >> \"$HOME/published\"'\n";
const TWO: &str = "[[publish]]\ncommand = 'test -e \"$HOME/up\" && echo two >> \"$HOME/published\"'\n";
const PUBLISH: [&str; 2] = ["release", "--publish"];

fn json(forge: &FakeForge, repo: &Repo, flags: &[&str]) -> Outcome {
    forge.relx(repo, &[&PUBLISH[..], &["--format=json"], flags].concat()).success()
}

fn bring_up(repo: &Repo) {
    repo.beside("home").write("up", "");
}

#[test]
fn after_a_failure_the_dry_run_shows_all_that_is_left_and_then_nothing() {
    let (repo, remote, forge) = hosted(Kind::Github, &format!("{ONE}{TWO}[backmerge]\nbranches = ['develop']\n"));
    repo.git(&["push", "--quiet", "origin", "main:develop"]);
    forge.relx(&repo, &PUBLISH).code(2);
    bring_up(&repo);
    forge.relx(&repo, &["release", "--publish", "--dry-run"]).success().stdout(
        "publish v1.3.0 with `test -e \"$HOME/up\" && echo two >> \"$HOME/published\"`\n\
         publish the release v1.3.0, as the latest\n\
         merge main into develop\n",
    );

    let (planned, taken) = (json(&forge, &repo, &["--dry-run"]).json(), json(&forge, &repo, &[]).json());
    assert_eq!(planned, taken);
    assert_eq!(remote.git(&["rev-parse", "develop"]), repo.head());
    for clone in [repo, remote.clone_as("fresh", &[])] {
        forge.relx(&clone, &["release", "--publish", "--dry-run"]).success().stdout("").stderr("nothing to release\n");
    }
}

#[test]
fn a_step_that_is_done_stays_done_when_the_tables_change_places() {
    let (repo, _remote) = pushed("");
    let publish = |config: String| {
        repo.beside("home").write("relx.toml", config);
        repo.relx(&["release", "--publish", "--config", "../home/relx.toml"])
    };
    publish(format!("{ONE}{TWO}")).code(2);
    bring_up(&repo);
    publish(format!("{TWO}{ONE}")).success().stdout("v1.3.0\n");
    assert_eq!(logged(&repo, "published"), "one\ntwo\n");
}

#[test]
fn the_same_command_in_two_tables_runs_twice() {
    let (repo, _remote) = pushed(&format!("{ONE}{ONE}"));
    repo.relx(&PUBLISH).success();
    repo.relx(&PUBLISH).success().stdout("");
    assert_eq!(logged(&repo, "published"), "one\none\n");
}

#[test]
fn a_release_that_nothing_can_vouch_for_is_said_to_be_perhaps_unpublished() {
    let (repo, remote) = pushed(TWO);
    repo.relx(&PUBLISH).code(2);
    bring_up(&repo);
    repo.commit("docs: go on");
    repo.git(&["push", "--quiet"]);

    let fresh = remote.clone_as("fresh", &[]);
    fresh
        .relx(&PUBLISH)
        .success()
        .stderr(contains("warning: v1.3.0 may be unpublished"))
        .stderr(contains("check out v1.3.0"));
    fresh.git(&["checkout", "--quiet", "v1.3.0"]);
    fresh.relx(&PUBLISH).success().stdout("v1.3.0\n");
    assert_eq!(logged(&repo, "published"), "two\n");
    fresh.git(&["checkout", "--quiet", "main"]);
    fresh.relx(&PUBLISH).success().stderr("nothing to release\n");
}

#[test]
fn a_draft_that_became_public_early_vouches_for_no_other_step() {
    for kind in [Kind::Github, Kind::Gitea] {
        let (repo, remote, forge) = hosted(kind, TWO);
        forge.relx(&repo, &PUBLISH).code(2);
        forge.state().releases[0].draft = false;
        bring_up(&repo);
        let later = remote.clone_as("later", &[]);
        later.commit("docs: go on");
        forge.relx(&later, &PUBLISH).success().stdout("v1.3.0\n");
        assert!(!forge.releases()[0].notes.contains("<!--"));

        // The clone that failed learns from the forge that another has finished.
        forge.relx(&repo, &PUBLISH).success().stdout("");
        assert_eq!(logged(&repo, "published"), "two\n");
    }
}

#[test]
fn nor_does_a_release_that_something_else_made_for_the_tag() {
    let (repo, _remote, forge) = hosted(Kind::Github, TWO);
    forge.state().add_release(Release { tag: "v1.3.0".to_owned(), ..Release::default() });
    forge.relx(&repo, &PUBLISH).code(2);
    bring_up(&repo);
    forge.relx(&repo, &PUBLISH).success().stdout("v1.3.0\n");
    assert_eq!(logged(&repo, "published"), "two\n");
}

#[test]
fn a_draft_that_is_left_for_a_person_is_finished_once() {
    let (repo, remote, forge) = hosted(Kind::Github, &format!("draft = true\n{TWO}"));
    forge.relx(&repo, &PUBLISH).code(2);
    bring_up(&repo);
    forge.relx(&remote.clone_as("second", &[]), &PUBLISH).success().stdout("v1.3.0\n");
    forge.relx(&remote.clone_as("third", &[]), &PUBLISH).success().stdout("");
    assert_eq!((logged(&repo, "published"), forge.releases()[0].draft), ("two\n".to_owned(), true));
}

#[test]
fn a_retried_job_s_dry_run_sees_past_the_commits_and_tags_that_it_lacks() {
    let (repo, remote, forge) = hosted(Kind::Github, TWO);
    let retry = remote.clone_as("retry", &["--no-tags"]);
    forge.relx(&repo, &PUBLISH).code(2);
    bring_up(&repo);
    let before = refs(&retry);
    let planned = json(&forge, &retry, &["--dry-run"]).steps();
    assert_eq!(refs(&retry), before);
    let kinds: Vec<_> = planned.iter().map(|id| id.split(':').next().unwrap()).collect();
    assert_eq!(kinds, ["fast-forward", "fetch-tags", "publish", "release"]);
    assert_eq!(json(&forge, &retry, &[]).steps(), planned);
}

#[test]
fn a_new_release_that_is_refused_does_not_hold_up_the_last_and_the_dry_run_says_so() {
    let (repo, _remote, forge) = hosted(Kind::Github, TWO);
    forge.relx(&repo, &PUBLISH).code(2);
    bring_up(&repo);
    repo.write("package.json", "{\"version\": ");
    repo.commit("fix: break the manifest");
    forge
        .relx(&repo, &["release", "--publish", "--dry-run"])
        .code(2)
        .stderr(contains("a real run would:"))
        .stderr(contains("publish the release v1.3.0"));
    forge.relx(&repo, &PUBLISH).code(2).stderr(contains("package.json"));
    assert!(!forge.releases()[0].draft);
}

#[test]
fn a_forced_bump_is_spent_only_if_done_if_shows_the_last_release_unfinished() {
    let (repo, remote) = pushed(super::publishing::UPLOAD);
    repo.beside("home").write("down", "");
    let forced = ["release", "--publish", "--bump", "minor"];
    repo.relx(&forced).code(2);
    std::fs::remove_file(repo.beside("home").path("down")).unwrap();
    remote.clone_as("second", &[]).relx(&forced).success().stdout("v1.3.0\n");
    remote.clone_as("third", &[]).relx(&forced).success().stdout("v1.4.0\n");
}

#[test]
fn a_dry_run_runs_no_done_if_and_does_not_claim_that_a_token_it_kept_back_is_missing() {
    let table = "[[publish]]\ncommand = 'false'\ndone-if = 'echo asked >> \"$HOME/asked\"; false'\n";
    let (repo, _remote, forge) = hosted(Kind::Github, table);
    forge.relx(&repo, &PUBLISH).code(2);
    let (asked, requests) = (logged(&repo, "asked"), forge.requests().len());
    repo.command(RELX)
        .args(PUBLISH)
        .arg("--dry-run")
        .env("GITHUB_TOKEN", TOKEN)
        .run()
        .success()
        .stdout(contains("publish v1.3.0 with `false`, unless"))
        .stderr(contains("not checked"))
        .stderr(contains("would stop").not());
    assert_eq!((logged(&repo, "asked"), forge.requests().len()), (asked, requests));
}

#[test]
fn a_rerun_tells_its_commands_the_same_bump() {
    let table = "[[publish]]\ncommand = 'echo $RELX_BUMP >> \"$HOME/bumps\"; test -e \"$HOME/up\"'\n";
    let (repo, remote) = pushed(table);
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    repo.relx(&["release", "--push"]).success().stdout("v1.3.0-beta.1\n");
    repo.commit("fix: one more");
    repo.relx(&PUBLISH).code(2);
    bring_up(&repo);
    remote.clone_as("fresh", &["--branch", "beta"]).relx(&PUBLISH).success().stdout("v1.3.0-beta.2\n");
    assert_eq!(logged(&repo, "bumps"), "minor\nminor\n");
}
