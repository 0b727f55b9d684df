//! What a sparse checkout hides is read from git, and never released wrongly.

use predicates::str::contains;

use super::{project, status};
use crate::support::Repo;

fn hide(repo: &Repo, path: &str) {
    repo.git(&["sparse-checkout", "set", "--no-cone", "/*", &format!("!/{path}")]);
    assert!(repo.path(path).symlink_metadata().is_err());
}

#[test]
fn a_hidden_config_is_used() {
    let repo = project("[version]\ntag = 'app-{version}'\n[lint.rules]\nscope-empty = { when = 'never' }\n");
    repo.git(&["tag", "app-1.2.0", "v1.2.0^{}"]);
    let linked = repo.beside("linked");
    repo.git(&["worktree", "add", "--quiet", "--detach", linked.root.to_str().unwrap()]);
    for checkout in [&linked, &repo] {
        hide(checkout, ".relx.toml");
        checkout.relx(&["next", "--tag", "--branch", "main"]).success().stdout("app-1.3.0\n");
    }
    repo.relx(&["init"]).code(2).stderr(contains("already exists"));
    repo.relx(&["release"]).success().stdout("app-1.3.0\n");
}

#[cfg(unix)]
#[test]
fn a_hidden_template_and_the_target_of_a_linked_config_are_used() {
    let repo = project("");
    repo.write("tools/relx.toml", "[changelog]\ntemplate = 'tools/link.md'\n");
    repo.write("tools/notes.md", "Now {{ version }}\n");
    std::fs::remove_file(repo.path(".relx.toml")).unwrap();
    std::os::unix::fs::symlink("tools/relx.toml", repo.path(".relx.toml")).unwrap();
    std::os::unix::fs::symlink("notes.md", repo.path("tools/link.md")).unwrap();
    repo.commit("chore: move the config");
    repo.git(&["sparse-checkout", "set", "--sparse-index", "src"]);
    repo.relx(&["changelog"]).success().stdout("Now 1.3.0\n");
}

#[test]
fn a_release_that_would_change_a_hidden_file_is_refused() {
    for hidden in ["version.txt", "CHANGELOG.md", "lib/package.json"] {
        let repo = project("");
        repo.write("CHANGELOG.md", "# Changelog\n");
        repo.write("package.json", r#"{"version": "1.2.0", "workspaces": ["lib"]}"#);
        repo.write("lib/package.json", r#"{"version": "1.2.0"}"#);
        repo.commit("chore: add a workspace");
        hide(&repo, hidden);
        repo.relx(&["release"]).code(2).stderr(contains(hidden)).stderr(contains("sparse"));
        assert_eq!([status(&repo), repo.git(&["tag"])], ["", "v1.2.0"]);
    }
}

#[test]
fn writing_a_hidden_changelog_keeps_its_old_text() {
    let repo = project("");
    repo.write("CHANGELOG.md", "# Changelog\n\n## 1.2.0\n\nThe start.\n");
    repo.commit("docs: add a changelog");
    hide(&repo, "CHANGELOG.md");
    repo.relx(&["changelog", "--write"]).success();
    assert!(repo.read("CHANGELOG.md").contains("add paging") && repo.read("CHANGELOG.md").ends_with("The start.\n"));
}

#[test]
fn a_scratch_worktree_has_all_the_files() {
    let repo = project("[backmerge]\nbranches = ['develop']\nprepare = ['echo built >>generated.txt']\n");
    repo.write("generated.txt", "old\n");
    repo.commit("build: generate");
    repo.git(&["branch", "develop"]);
    hide(&repo, "generated.txt");
    repo.relx(&["release"]).success();
    repo.relx(&["backmerge"]).success();
    assert_eq!(repo.git(&["show", "develop:generated.txt"]), "old\nbuilt");
}
