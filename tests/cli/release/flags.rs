//! Each flag and key that turns a part of the release off or on.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_released_once, committed, project, pushed, status, subjects};
use crate::support::{RELX, Run};

#[test]
fn no_changelog_and_no_files_each_leave_their_part_out() {
    for (flag, left) in [("--no-changelog", "version.txt"), ("--no-files", "CHANGELOG.md")] {
        let repo = project("");
        repo.relx(&["release", flag]).success();
        assert_eq!(committed(&repo), left);
    }
}

#[test]
fn with_nothing_to_write_the_tag_goes_on_head() {
    let repo = project("[release]\nchangelog = false\nfiles = false\n");
    let head = repo.head();
    repo.relx(&["release"]).success();
    assert_eq!([repo.head(), repo.git(&["rev-parse", "v1.3.0^{}"])], [head.clone(), head]);
}

#[test]
fn no_commit_leaves_the_files_changed_and_says_what_the_tag_lacks() {
    let repo = project("");
    let head = repo.head();
    repo.relx(&["release", "--no-commit"]).success().stderr(contains("the tag does not include them"));
    assert_eq!(status(&repo), " M version.txt\n?? CHANGELOG.md");
    assert_eq!([repo.head(), repo.git(&["rev-parse", "v1.3.0^{}"])], [head.clone(), head]);
}

#[test]
fn a_release_without_a_tag_is_committed_once_and_tagged_later() {
    let repo = project("");
    repo.relx(&["release", "--no-tag"]).success().stdout("").stderr(contains("nothing to release").not());
    repo.relx(&["release", "--no-tag"]).success();
    repo.commit("docs: go on");
    repo.relx(&["release", "--no-tag", "--dry-run"]).success().stdout(contains("commit `").not());
    repo.relx(&["release", "--no-tag"]).success();
    assert_eq!(repo.git(&["tag"]), "v1.2.0");
    repo.relx(&["release"]).success().stdout("v1.3.0\n");
    assert_released_once(&repo);
}

#[test]
fn with_neither_commit_nor_tag_nothing_is_pushed() {
    let (repo, _remote) = pushed("");
    repo.relx(&["release", "--no-commit", "--no-tag", "--push"])
        .success()
        .stdout("")
        .stdout(contains("push").not())
        .stderr(contains("prepared 1.3.0"));
    assert_eq!(repo.read("version.txt"), "1.3.0\n");
}

#[test]
fn an_untagged_pre_release_is_marked_by_a_commit_even_with_nothing_to_write() {
    let repo = project("[release]\ntag = false\nchangelog = false\nfiles = false\n");
    let remote = repo.add_remote();
    repo.relx(&["release", "--pre", "rc"]).success();
    repo.relx(&["release", "--pre", "rc", "--push"]).success();
    assert_eq!(subjects(&remote)[..2], ["chore(release): 1.3.0-rc.1", "feat(api): add paging"]);
}

#[test]
fn the_version_can_be_forced() {
    let repo = project("");
    repo.relx(&["release", "--bump", "major"]).success().stdout("v2.0.0\n");
    repo.relx(&["release", "--as", "3.1.4"]).success().stdout("v3.1.4\n");
    assert_eq!(repo.read("version.txt"), "3.1.4\n");
}

#[test]
fn the_result_comes_as_json_and_as_step_outputs() {
    let repo = project("");
    let outputs = repo.beside("home").path("outputs");
    let mut relx = repo.command(RELX);
    relx.args(["release", "--format", "json", "--output", "github"]).env("GITHUB_OUTPUT", &outputs);
    let release = &relx.run().success().json()["releases"][0];
    assert_eq!([&release["current"], &release["next"], &release["tag"]], ["1.2.0", "1.3.0", "v1.3.0"]);
    assert_eq!(std::fs::read_to_string(outputs).unwrap(), "released=true\nversion=1.3.0\ntag=v1.3.0\n");
}

#[test]
fn outputs_that_cannot_be_delivered_stop_the_release_before_it_starts() {
    let repo = project("");
    repo.relx(&["release", "--output", "github"]).code(2).stderr(contains("GITHUB_OUTPUT"));
    assert_eq!(repo.git(&["tag"]), "v1.2.0");
}

#[test]
fn signing_can_be_turned_off_and_on_against_the_settings_of_git() {
    let repo = project("[release]\nsign = false\n");
    for (key, value) in [
        ("commit.gpgSign", "true"),
        ("tag.gpgSign", "true"),
        ("tag.forceSignAnnotated", "true"),
        ("gpg.program", "false"),
    ] {
        repo.git(&["config", key, value]);
    }
    repo.relx(&["release", "--sign"]).code(2).stderr(contains("failed to sign")).stderr(contains("rolled back"));
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
}

#[test]
fn settings_that_make_no_sense_are_refused_at_their_place() {
    let cases = [
        ("[release]\nmessage = \"chore: {verison}\"\n", "unknown placeholder `{verison}`"),
        ("[release]\nmessage = \"{notes}\"\n", "a first line of its own"),
        ("[[publish]]\n", "needs `kind"),
        ("[[publish]]\nkind = \"npm\"\ncommand = \"x\"\n", "exclude each other"),
        ("[[publish]]\nkind = \"npm\"\ndone-if = \"x\"\n", "`done-if` is only for `command`"),
        ("[[publish]]\nkind = \"npm\"\npath = \"../x\"\n", "within the package"),
        ("[[publish]]\nkind = \"cargo\"\npath = \"x\"\n", "`path` is only for"),
        ("[[publish]]\nkind = \"pypi\"\nregistry = \"testpypi\"\n", "is the upload URL"),
        ("[[publish]]\ncommand = \" \"\n", "an empty command"),
    ];
    let repo = project("");
    for (config, complaint) in cases {
        repo.write(".relx.toml", config);
        repo.relx(&["release"]).code(2).stderr(contains(complaint)).stderr(contains(".relx.toml:"));
    }
}
