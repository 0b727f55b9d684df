//! The release commit holds what the release wrote, whatever hooks and commands do.
#![cfg(unix)]

use predicates::str::contains;

use super::{project, status};
use crate::support::Repo;

/// The same project twice: `script` is its pre-commit hook, and its `prepare` command.
fn running(script: &str) -> [Repo; 2] {
    let [hooked, prepared] = ["", "[release]\nprepare = ['sh \"$HOME/script\"']\n"].map(project);
    hooked.script(".git/hooks/pre-commit", script);
    prepared.beside("home").write("script", script);
    [hooked, prepared]
}

#[track_caller]
fn assert_refused(repo: &Repo, path: &str) {
    let before = repo.head();
    repo.relx(&["release"]).code(2).stderr(contains(format!("undid the release's change to {path}\n")));
    assert_eq!([repo.head(), status(repo), repo.git(&["tag"])], [&before, "", "v1.2.0"]);
}

#[test]
fn a_version_that_is_put_back_is_refused() {
    for script in ["git checkout HEAD -- version.txt", "printf 1.2.0 >version.txt; git add version.txt"] {
        running(script).iter().for_each(|repo| assert_refused(repo, "version.txt"));
    }
}

#[test]
fn another_version_in_its_place_is_refused() {
    for script in ["echo 1.3.1 >version.txt; git add version.txt", ": >version.txt; git add version.txt"] {
        running(script).iter().for_each(|repo| assert_refused(repo, "version.txt"));
    }
    for spelling in ["1.3", "v1.3.0+build.7", "1.3.0.45"] {
        let repo = &running(&format!("printf {spelling} >version.txt"))[1];
        repo.relx(&["release"]).success();
        assert_eq!(repo.try_git(&["show", "v1.3.0:version.txt"]).stdout, spelling);
    }
}

#[test]
fn a_file_that_a_hook_takes_from_git_is_refused() {
    assert_refused(&running("git rm --quiet --cached version.txt")[0], "version.txt");
}

#[test]
fn a_file_that_a_hook_unstages_is_refused() {
    for path in ["version.txt", "CHANGELOG.md"] {
        assert_refused(&running(&format!("git reset --quiet -- {path}"))[0], path);
    }
}

#[test]
fn a_file_may_be_formatted() {
    let script = "printf 1.3.0 >version.txt; tr '*' - <CHANGELOG.md >new; mv new CHANGELOG.md; git add --all";
    for repo in running(script) {
        repo.relx(&["release"]).success();
        repo.try_git(&["show", "v1.3.0:version.txt"]).stdout("1.3.0");
    }
}
