//! What a release leaves in the clone.

use predicates::str::contains;

use super::{assert_released_once, at_1_2_0, committed, project, snapshot, status, subjects};
use crate::support::{Repo, Run};

#[test]
fn one_commit_holds_the_version_and_the_changelog_and_a_rerun_adds_nothing() {
    let repo = project("");
    repo.relx(&["release"])
        .success()
        .stdout("v1.3.0\n")
        .stderr(contains("released 1.3.0 (minor, from 1.2.0: 1 feature)"));
    assert_released_once(&repo);
    assert_eq!(subjects(&repo)[0], "chore(release): 1.3.0");
    assert_eq!(committed(&repo), "CHANGELOG.md version.txt");

    let after = snapshot(&repo);
    repo.relx(&["release"]).success().stdout("").stderr(contains("nothing to release"));
    repo.relx(&["release", "--require-release"]).code(3);
    assert_eq!(snapshot(&repo), after);
}

#[test]
fn a_dry_run_prints_the_plan_with_a_diff_and_touches_nothing() {
    let repo = project("[release]\nprepare = [\"touch ran\"]\n");
    let before = super::files_under(&repo.root);
    let plan = repo.relx(&["release", "--dry-run"]).success().stdout;
    assert_eq!(super::files_under(&repo.root), before);
    for part in ["release 1.3.0", "+++ b/CHANGELOG.md", "-1.2.0\n+1.3.0", "run `touch ran`", "tag v1.3.0"] {
        assert!(plan.contains(part), "{part} in {plan}");
    }
}

#[test]
fn the_diff_of_a_dry_run_is_what_the_real_run_commits() {
    let repo = project("");
    let plan = repo.relx(&["release", "--dry-run"]).success().stdout;
    repo.git(&["checkout", "--quiet", "--detach"]);
    repo.command("git").args(["apply", "--index"]).run_with(plan).success();
    let planned = repo.git(&["write-tree"]);
    repo.git(&["checkout", "--quiet", "--force", "main"]);
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["rev-parse", "HEAD^{tree}"]), planned);
}

#[test]
fn headings_survive_in_the_tag_and_the_commit() {
    let repo = project("[release]\ntag-notes = true\nmessage = \"chore(release): {tag}\\n\\n{notes}\"\n");
    repo.git(&["config", "commit.cleanup", "strip"]);
    repo.relx(&["release"]).success();
    for object in ["v1.3.0", "HEAD"] {
        let text = repo.git(&["cat-file", "-p", object]);
        assert!(text.contains("\n### Features\n") && text.contains("add paging"), "{text}");
    }
    assert_eq!(subjects(&repo)[0], "chore(release): v1.3.0");
}

#[test]
fn the_tag_holds_what_a_later_run_needs() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    repo.relx(&["release"]).success();
    assert_eq!(
        repo.git(&["tag", "--list", "--format=%(contents)", "v1.3.0-beta.1"]),
        "Release 1.3.0-beta.1\n\nRelx-Release: format=1 version=1.3.0-beta.1 previous=1.2.0 branch=beta channel=beta"
    );
}

#[test]
fn notes_that_were_written_by_hand_for_the_version_are_kept_and_used() {
    let repo = project("[release]\ntag-notes = true\n");
    let changelog = "# Changelog\n\n## 1.3.0\n\nPaging, at last.\n";
    repo.write("CHANGELOG.md", changelog);
    repo.commit("docs: write the notes");
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("CHANGELOG.md"), changelog);
    assert!(repo.git(&["cat-file", "-p", "v1.3.0"]).contains("Paging, at last."));
}

#[test]
fn it_works_from_a_subfolder_of_a_linked_worktree_with_an_odd_name() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--detach"]);
    let linked = repo.beside("wörk tree [1]");
    repo.git(&["worktree", "add", "--quiet", linked.root.to_str().unwrap(), "main"]);
    linked.within("deep/down").relx(&["release"]).success();
    assert_released_once(&linked);
    assert_eq!(status(&linked), "");
}

#[cfg(unix)]
#[test]
fn modes_and_links_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let repo = project("");
    repo.write("docs/changes.md", "# Changes\n");
    symlink("docs/changes.md", repo.path("CHANGELOG.md")).unwrap();
    std::fs::set_permissions(repo.path("version.txt"), PermissionsExt::from_mode(0o750)).unwrap();
    repo.commit("docs: move the changelog");
    repo.relx(&["release"]).success();
    assert_eq!(committed(&repo), "docs/changes.md version.txt");
    assert_eq!(repo.path("version.txt").metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!(status(&repo), "");
}

#[test]
fn line_ends_that_git_converts_stay_converted() {
    let repo = project("");
    repo.git(&["config", "core.autocrlf", "true"]);
    std::fs::remove_file(repo.path("version.txt")).unwrap();
    repo.git(&["checkout", "version.txt"]);
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("version.txt"), "1.3.0\r\n");
    repo.try_git(&["show", "HEAD:version.txt"]).stdout("1.3.0\n");
    assert_eq!(status(&repo), "");
}

#[test]
fn what_a_hook_stages_is_committed_and_leaves_a_clean_tree() {
    let repo = project("");
    repo.script(".git/hooks/pre-commit", "echo formatted >> docs.md && git add docs.md");
    repo.relx(&["release"]).success();
    assert_eq!(committed(&repo), "CHANGELOG.md docs.md version.txt");
    assert_eq!(status(&repo), "");
}

#[test]
fn a_maven_project_is_tagged_at_the_version_and_moves_on_to_a_snapshot() {
    let repo = at_1_2_0(Repo::new(), "");
    let pom = |version| {
        format!("<project>\n<groupId>a</groupId><artifactId>b</artifactId>\n<version>{version}</version>\n</project>\n")
    };
    repo.write("pom.xml", pom("1.2.1-SNAPSHOT"));
    repo.git(&["rm", "--quiet", "version.txt"]);
    repo.commit("feat: add paging");
    let remote = repo.add_remote();

    repo.relx(&["release", "--push"]).success();
    assert_eq!(subjects(&remote)[..2], ["chore(release): 1.3.1-SNAPSHOT", "chore(release): 1.3.0"]);
    assert_eq!(remote.git(&["show", "v1.3.0:pom.xml"]), pom("1.3.0").trim_end());
    assert_eq!(repo.read("pom.xml"), pom("1.3.1-SNAPSHOT"));
    repo.relx(&["release", "--push"]).success().stderr(contains("nothing to release"));
}
