//! What a release does to the files.

use predicates::str::contains;

use super::*;

#[test]
fn a_stable_release_removes_the_files_in_its_commit() {
    let repo = workspace(ALONE);
    repo.write(".changeset/empty.md", "---\n---\n");
    add(&repo, "none", "app: none", "Inside only.");
    add(&repo, "a", "core: minor", "A.");
    repo.relx(&["release", "--dry-run"]).success().stdout(contains("remove .changeset/a.md\n"));
    assert_eq!(pending(&repo).len(), 3);
    repo.relx(&["release"]).success().stdout("core-v1.1.0\n");
    assert!(pending(&repo).is_empty() && repo.path(".changeset/README.md").exists());
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    repo.relx(&["next"]).success().stdout("");
}

#[test]
fn a_failed_release_puts_them_back() {
    let repo = library(&format!("{ALONE}[release]\nprepare = ['test ! -e .changeset && exit 7']\n"));
    add(&repo, "a", "lib: minor", "A.");
    let (head, before) = (repo.head(), repo.read(".changeset/a.md"));
    repo.relx(&["release"]).code(2).stderr(contains("7"));
    assert_eq!((repo.head(), repo.read(".changeset/a.md")), (head, before));
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn a_release_that_was_killed_is_made_by_the_next_run() {
    let repo = library(&format!("{ALONE}[release]\nprepare = ['if mkdir ../once; then kill -9 $PPID; fi']\n"));
    add(&repo, "a", "lib: minor", "A.");
    repo.relx(&["release"]).interrupted();
    assert!(!repo.path(".changeset/a.md").exists());
    repo.relx(&["release"]).success().stdout("v1.1.0\n");
    assert!(pending(&repo).is_empty() && repo.read("CHANGELOG.md").contains("- A."));
}

#[test]
fn releasing_one_package_leaves_the_lines_of_the_others() {
    let repo = workspace(ALONE);
    repo.write(
        ".changeset/lines.md",
        "---\r\n# why\r\n'@acme/core': minor\r\n'@acme/app': patch\r\n---\r\n\r\nBoth.\r\n",
    );
    add(&repo, "flow", "{core: patch, app: minor}", "Also both.");
    repo.relx(&["release", "--package", "core"]).success().stdout("core-v1.1.0\n");
    assert_eq!(repo.read(".changeset/lines.md"), "---\r\n# why\r\n'@acme/app': patch\r\n---\r\n\r\nBoth.\r\n");
    assert_eq!(repo.read(".changeset/flow.md"), "---\n\"app\": minor\n---\n\nAlso both.\n");
    repo.relx(&["release"]).success().stdout("app-v1.1.0\n");
    assert!(pending(&repo).is_empty());
    for tag in ["core-v1.1.0", "app-v1.1.0"] {
        let notes = repo.relx(&["changelog", tag]).success().stdout;
        assert!(notes.contains("- Both.") && notes.contains("- Also both."), "{notes}");
    }
}

#[test]
fn a_file_that_is_not_committed_is_reported_and_stops_a_release() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: patch", "A.");
    write(&repo, "b", "lib: major", "B.");
    repo.relx(&["next"])
        .success()
        .stdout("1.0.1\n")
        .stderr(contains("a change file counts only when it is committed: .changeset/b.md"));
    repo.relx(&["release"]).code(2).stderr(contains("would miss a change file that is not committed: .changeset/b.md"));
    repo.relx(&["release", "--allow-dirty"]).success().stdout("v1.0.1\n");
    assert_eq!(repo.git(&["status", "--porcelain", "--untracked-files=all"]), "?? .changeset/b.md");

    repo.commit("Work on b");
    write(&repo, "b", "lib: minor", "B.");
    repo.relx(&["next"])
        .success()
        .stdout("2.0.0\n")
        .stderr(contains("an edit of a change file counts only when it is committed"));
    repo.relx(&["release", "--allow-dirty"]).code(2).stderr(contains("has your uncommitted changes"));
}

#[test]
fn a_release_without_a_commit_does_not_come_again() {
    let repo = library(&format!("{ALONE}[release]\ncommit = false\n"));
    add(&repo, "a", "lib: minor", "A.");
    repo.relx(&["release"]).success().stdout("v1.1.0\n");
    repo.relx(&["next"]).success().stdout("");
    repo.commit("chore(release): 1.1.0");
    repo.relx(&["next"]).success().stdout("").stderr("nothing to release\n");
}

#[test]
fn under_one_tag_a_file_names_the_members_that_changed() {
    let repo = untagged_workspace(&format!("{ALONE}lockstep = true\n"));
    repo.write("packages/core/package.json", r#"{"name": "@acme/core", "version": "0.9.0"}"#);
    repo.write("packages/app/package.json", r#"{"name": "@acme/app", "version": "1.0.0"}"#);
    repo.commit("chore: lag");
    repo.tag("v1.0.0");
    add(&repo, "a", "'@acme/core': minor\n'@acme/app': patch", "A.");
    repo.relx(&["release"]).success().stdout("v1.1.0\n");
    assert_holds(&repo.read("packages/core/package.json"), "1.1.0");
    assert_eq!(repo.read("CHANGELOG.md").matches("- A.").count(), 1);
    assert!(pending(&repo).is_empty());
}
