//! `--allow-dirty` neither commits nor loses the user's own changes.

use predicates::str::contains;

use super::{committed, project, snapshot, status};
use crate::support::Repo;

/// Staged, unstaged, both at once, new, deleted and untracked.
pub fn make_dirty(repo: &Repo) {
    repo.write("gone.txt", "gone\n");
    repo.commit("chore: add a file");
    std::fs::remove_file(repo.path("gone.txt")).unwrap();
    repo.write("docs.md", "staged\n");
    repo.write("new.txt", "new\n");
    repo.git(&["add", "docs.md", "new.txt"]);
    repo.write("docs.md", "staged\nunstaged\n");
    repo.write("untracked.txt", "untracked\n");
}

#[test]
fn changes_of_every_kind_stay_as_they_are_even_if_a_command_stages_them() {
    for config in ["", "[release]\nprepare = ['git add --all']\n"] {
        let repo = project(config);
        make_dirty(&repo);
        let own = |repo: &Repo| [status(repo), repo.git(&["diff"]), repo.git(&["diff", "--cached"])];
        let before = own(&repo);
        repo.relx(&["release", "--allow-dirty"]).success();
        assert_eq!(committed(&repo), "CHANGELOG.md version.txt");
        assert_eq!(own(&repo), before);
    }
}

fn manifest(before: &str, version: &str, after: &str) -> String {
    format!("{{\n  \"name\": \"{before}\",\n  \"version\": \"{version}\",\n  \"license\": \"{after}\"\n}}\n")
}

fn with_manifest(config: &str) -> Repo {
    let repo = project(config);
    repo.write("package.json", manifest("a", "1.2.0", "b"));
    repo.commit("build: add a manifest");
    repo
}

#[test]
fn changes_beside_the_version_are_kept_apart_from_it() {
    let repo = with_manifest("");
    repo.write("package.json", manifest("staged", "1.2.0", "b"));
    repo.git(&["add", "package.json"]);
    repo.write("package.json", manifest("staged", "1.2.0", "unstaged"));

    repo.relx(&["release", "--allow-dirty"]).success();
    let shown = |name| repo.try_git(&["show", name]).success().stdout;
    assert_eq!(shown("HEAD:package.json"), manifest("a", "1.3.0", "b"));
    assert_eq!(shown(":package.json"), manifest("staged", "1.3.0", "b"));
    assert_eq!(repo.read("package.json"), manifest("staged", "1.3.0", "unstaged"));
}

#[test]
fn changes_to_a_released_file_survive_a_refused_push() {
    let repo = with_manifest("");
    repo.add_remote().script("hooks/pre-receive", "exit 1");
    repo.write("package.json", manifest("staged", "1.2.0", "b"));
    repo.git(&["add", "package.json"]);
    repo.write("package.json", manifest("staged", "1.2.0", "unstaged"));
    let before = snapshot(&repo);
    repo.relx(&["release", "--allow-dirty", "--push"]).code(2).stderr(contains("rolled back"));
    assert_eq!(snapshot(&repo), before);
}

#[test]
fn a_change_to_the_version_itself_is_refused() {
    let repo = with_manifest("");
    repo.write("package.json", manifest("a", "1.2.5", "b"));
    let before = snapshot(&repo);
    repo.relx(&["release", "--allow-dirty"]).code(2).stderr(contains("touch the same lines of package.json"));
    assert_eq!(snapshot(&repo), before);
}

#[test]
fn a_command_or_a_hook_that_would_mix_them_in_is_refused() {
    let by_command = project("[release]\nprepare = ['echo more >> docs.md']\n");
    let by_hook = project("");
    by_hook.script(".git/hooks/pre-commit", "git add --update");
    for repo in [by_command, by_hook] {
        make_dirty(&repo);
        let before = snapshot(&repo);
        repo.relx(&["release", "--allow-dirty"]).code(2).stderr(contains("docs.md")).stderr(contains("stash"));
        assert_eq!(snapshot(&repo), before);
    }
}
