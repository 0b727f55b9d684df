//! Python's versions, with and without `scheme = "pep440"`.

use predicates::str::contains;

use super::{branch, decision, history, next, release};
use crate::support::Repo;
use crate::support::forge::{Hosted, Kind, Merge};

const PEP440: &str = "[version]\nscheme = 'pep440'";

fn pyproject(version: &str) -> String {
    format!("[project]\nname = \"app\"\nversion = \"{version}\"\n")
}

/// A Python project that is released as `version`, with a fix after that.
fn project(config: &str, version: &str) -> Repo {
    let repo = history("v1.0.0", config, &[]);
    repo.write("pyproject.toml", pyproject(version));
    repo.commit("feat: a");
    repo.tag(&format!("v{version}"));
    repo.commit("fix: b");
    repo
}

#[test]
fn a_python_pre_release_is_not_released_twice() {
    for config in ["", PEP440] {
        let repo = project(config, "1.1.0rc1");
        repo.relx(&["current"]).success().stdout("1.1.0rc1\n");
        assert_eq!(release(&repo, &["--pre", "rc"]), "v1.1.0rc2");
        assert_eq!(repo.read("pyproject.toml"), pyproject("1.1.0rc2"));
        next(&repo, &["--pre", "rc"]).stdout("");
        assert_eq!(release(&repo, &[]), "v1.1.0");
    }
}

#[test]
fn every_form_is_read_in_tags_and_files() {
    for (last, stable) in [
        ("1.1.0a1", "1.1.0"),
        ("1.1.0.dev3", "1.1.0"),
        ("1.1rc1.dev2", "1.1.0"),
        ("1.1.0.RC_2", "1.1.0"),
        ("1.1", "1.1.1"),
        ("1.1.0.post1", "1.1.1"),
        ("1.1.0.4", "1.1.1"),
        ("1!0.1.0", "1!0.1.1"),
    ] {
        for config in ["", PEP440] {
            let repo = project(config, last);
            assert_eq!(release(&repo, &[]), format!("v{stable}"), "after {last}");
            assert_eq!(repo.read("pyproject.toml"), pyproject(stable));
        }
    }
}

#[test]
fn labels_and_named_versions_take_the_normal_form() {
    let repo = history("v1.2.0", PEP440, &["feat: a"]);
    for (flags, version) in [
        (["--pre", "alpha"], "1.3.0a1"),
        (["--pre", "b"], "1.3.0b1"),
        (["--pre", "dev"], "1.3.0.dev1"),
        (["--branch", "next"], "1.3.0rc1"),
        (["--as", "2.0"], "2.0.0"),
        (["--as", "2.0.0-rc.1"], "2.0.0rc1"),
        (["--as", "1.2.0.post1"], "1.2.0.post1"),
    ] {
        next(&repo, &flags).stdout(format!("{version}\n"));
    }
    repo.relx(&["next", "--pre", "canary"]).code(2).stderr(contains("PEP 440 has no pre-release label `canary`"));
    repo.relx(&["next", "--as", "2.0.0-next.1"]).code(2).stderr(contains("not a PEP 440 version"));
    repo.commit("chore: aim higher\n\nRelease-As: 2.0.0b1");
    repo.relx(&["lint", "--range", "HEAD~1..HEAD"]).success();
    let forced = decision(&repo, &[]);
    assert_eq!([&forced["tag"], &forced["channel"]], ["v2.0.0b1", "beta"]);
}

#[test]
fn a_series_of_semver_tags_goes_on_in_the_new_scheme() {
    let repo = history("v1.3.0-beta.4", PEP440, &["fix: a"]);
    branch(&repo, "beta");
    next(&repo, &["--tag"]).stdout("v1.3.0b5\n");
}

#[test]
fn notes_markers_and_other_ecosystems_follow() {
    let repo = project(PEP440, "1.1.0rc1");
    repo.write("package.json", r#"{"version": "1.1.0-rc.1"}"#);
    repo.write("README.md", "pip install app==1.1.0rc1 <!-- relx-version -->\n");
    repo.commit("docs: c");
    release(&repo, &["--pre", "rc"]);
    assert_eq!(repo.read("package.json"), r#"{"version": "1.1.0-rc.2"}"#);
    assert_eq!(repo.read("README.md"), "pip install app==1.1.0rc2 <!-- relx-version -->\n");
    let notes = repo.read("CHANGELOG.md");
    assert!(notes.contains("## 1.1.0rc2"), "{notes}");
    repo.relx(&["changelog", "1.1.0rc2", "--write"]).success();
    assert_eq!(repo.read("CHANGELOG.md"), notes);
    let id = repo.commit("fix: d");
    repo.relx(&["current", "--describe"]).success().stdout(format!("1.1.0rc3.dev1+g{id:.12}\n"));
    repo.relx(&["release", "--as", "1.1.0.post1"]).code(2).stderr(contains("package.json cannot hold the version"));
}

#[test]
fn a_merged_release_pull_request_is_tagged_as_a_python_pre_release() {
    let hosted = Hosted::with_files(Kind::Github, &[("pyproject.toml", &pyproject("1.0.0"))], &["v1.0.0"]);
    hosted.config(&format!("{PEP440}\n[[branch]]\nname = 'main'\nprerelease = 'b'"));
    hosted.land("feat: a");
    hosted.propose().success();
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success();
    assert_eq!([hosted.commit_of("v1.1.0b1"), hosted.commit_of("main")], [&*merged; 2]);
}
