//! Which version the files call for.

use predicates::str::contains;

use super::*;

#[test]
fn alone_the_largest_file_decides_and_commits_count_for_nothing() {
    let repo = library(&format!("{ALONE}strict = true\n"));
    repo.commit("feat!: a commit");
    repo.commit("fixup! feat!: a commit");
    repo.relx(&["next"]).success().stdout("").stderr("nothing to release\n");
    add(&repo, "a", "lib: minor", "A.");
    add(&repo, "b", "default: patch", "B.");
    repo.relx(&["next"]).success().stdout("1.1.0\n").stderr("");
    let files = &repo.relx(&["next", "--format", "json"]).json()["releases"][0]["change_files"];
    let file = |path, summary, bump| serde_json::json!({"path": path, "summary": summary, "bump": bump, "reason": "a change file"});
    assert_eq!(
        *files,
        serde_json::json!([file(".changeset/b.md", "B.", "patch"), file(".changeset/a.md", "A.", "minor")])
    );
    repo.commit("chore: go on\n\nRelease-As: 3.0.0");
    repo.relx(&["next"]).success().stdout("3.0.0\n");
}

#[test]
fn beside_commits_the_largest_bump_of_both_wins() {
    let repo = library(BESIDE);
    write(&repo, "a", "lib: patch", "A.");
    let id = repo.commit("feat: a");
    let explained = repo.relx(&["next", "--explain"]).success().stdout;
    assert_holds(&explained, &format!("  {}          minor  feat: a  (", &id[..7]));
    assert_holds(&explained, "; its note is in .changeset/a.md)\n  .changeset/a.md  patch  A.       (a change file)\n");
    repo.relx(&["next"]).success().stdout("1.1.0\n");
    add(&repo, "b", "lib: major", "B.");
    repo.relx(&["next", "--strict"]).success().stdout("2.0.0\n");
}

#[test]
fn an_empty_file_and_none_release_nothing() {
    let repo = library(ALONE);
    repo.write(".changeset/empty.md", "---\n---\n");
    add(&repo, "none", "lib: none", "Inside only.");
    repo.relx(&["next", "--require-release"]).code(3);
}

#[test]
fn a_file_that_is_edited_deleted_or_reverted_counts_in_its_last_state() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: major", "A.");
    add(&repo, "a", "lib: patch", "A.");
    let reverted = add(&repo, "b", "lib: major", "B.");
    add(&repo, "c", "lib: minor", "C.");
    repo.git(&["revert", "--no-edit", &reverted]);
    repo.git(&["rm", "--quiet", ".changeset/c.md"]);
    repo.commit("Take it back");
    repo.relx(&["next"]).success().stdout("1.0.1\n");
    repo.relx(&["next", "--to", "HEAD~1"]).success().stdout("1.1.0\n");
    repo.clone_as("bare", &["--bare"])
        .relx(&["next", "--to", "HEAD~2", "--config", "../repo/.relx.toml"])
        .success()
        .stdout("2.0.0\n");
}

#[test]
fn from_and_scope_choose_files_by_the_commit_that_added_them() {
    let repo = library(ALONE);
    write(&repo, "a", "lib: minor", "A.");
    repo.commit("chore(ui): a");
    write(&repo, "b", "lib: patch", "B.");
    repo.commit("chore(api): b");
    repo.relx(&["next", "--from", "HEAD~1"]).success().stdout("1.0.1\n");
    repo.relx(&["release", "--scope", "api"]).success().stdout("v1.0.1\n");
    assert_eq!(pending(&repo), ["a.md"]);
    repo.relx(&["next"]).success().stdout("1.1.0\n");
}

#[test]
fn a_package_goes_by_either_name_and_its_dependants_follow() {
    let repo = workspace(ALONE);
    add(&repo, "a", "'@acme/core': minor", "A.");
    repo.relx(&["next"]).success().stdout("core 1.1.0\n");
    add(&repo, "b", "core: major", "B.");
    repo.relx(&["next"]).success().stdout("core 2.0.0\napp 1.0.1\n");
}

#[test]
fn without_tags_a_file_is_a_step_from_the_manifest() {
    let repo = untagged_workspace(&format!("{ALONE}{PACKAGES}"));
    add(&repo, "a", "core: major", "A.");
    repo.relx(&["release"]).success().stdout("core-v2.0.0\napp-v1.0.1\n");
    assert_holds(&repo.read("packages/app/CHANGELOG.md"), "- update core to 2.0.0");
    repo.relx(&["next"]).success().stdout("");
}

#[test]
fn what_changeset_version_has_prepared_is_tagged_under_its_version() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: minor", "A.");
    repo.git(&["rm", "--quiet", ".changeset/a.md"]);
    repo.write("package.json", r#"{"name": "lib", "version": "1.1.0"}"#);
    repo.commit("Version Packages");
    repo.relx(&["next"]).success().stdout("1.1.0\n");
    // A tag that is made later does not swallow a file that came in between.
    add(&repo, "b", "lib: patch", "B.");
    repo.tag("v1.1.0");
    repo.relx(&["next"]).success().stdout("1.1.1\n");
    let notes = repo.relx(&["changelog", "1.1.0"]).success().stdout;
    assert!(notes.contains("- A.") && !notes.contains("- B."), "{notes}");
}

#[test]
fn a_file_that_outlives_a_bare_tag_is_not_released_twice() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: minor", "A.");
    repo.tag("v1.1.0");
    repo.relx(&["next"]).success().stdout("").stderr(contains("1.1.0 already has the change: .changeset/a.md"));
    repo.relx(&["changelog", "1.1.0"]).success().stdout(contains("- A."));
    add(&repo, "b", "lib: patch", "B.");
    repo.relx(&["release"]).success().stdout("v1.1.1\n");
    assert!(!repo.read("CHANGELOG.md").contains("- A.") && pending(&repo).is_empty());
}

#[test]
fn the_push_hook_names_the_same_version() {
    let repo = library(ALONE);
    repo.add_remote();
    repo.relx(&["hooks", "install"]).success();
    write(&repo, "a", "lib: minor", "A.");
    repo.commit("chore: a");
    repo.try_git(&["push", "--quiet", "origin", "main"])
        .success()
        .stderr(contains("next version 1.1.0 (minor, from 1.0.0: 1 change file)"));
}

#[test]
fn an_updated_dev_dependency_does_not_release_a_dependant_whose_range_still_fits() {
    let repo = workspace(&format!("{ALONE}[[package]]\nname = 'tool'\npath = 'packages/tool'\n"));
    repo.write("packages/tool/package.json", r#"{"name": "tool", "version": "1.0.0"}"#);
    let needs = r#""dependencies": {"@acme/core": "workspace:^"}, "devDependencies": {"tool": "1.0.0"}"#;
    repo.write("packages/app/package.json", format!(r#"{{"name": "@acme/app", "version": "1.0.0", {needs}}}"#));
    repo.commit("Add a tool");
    repo.tag("tool-v1.0.0");
    add(&repo, "a", "core: minor\ntool: patch", "A.");
    repo.relx(&["release"]).success().stdout("tool-v1.0.1\ncore-v1.1.0\n");
    assert_holds(&repo.read("packages/app/package.json"), r#""tool": "1.0.1""#);
    repo.relx(&["next"]).success().stdout("");
}

#[test]
fn a_file_that_was_released_as_a_copy_is_not_released_again() {
    let repo = workspace(ALONE);
    repo.git(&["switch", "--quiet", "--create", "develop"]);
    let picked = add(&repo, "a", "core: minor", "A.");
    add(&repo, "b", "core: patch", "B.");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["cherry-pick", &picked]);
    repo.relx(&["release"]).success().stdout("core-v1.1.0\n");
    repo.git(&["merge", "--no-edit", "develop"]);
    assert_eq!(pending(&repo), ["a.md", "b.md"]);
    repo.relx(&["release"])
        .success()
        .stdout("core-v1.1.1\n")
        .stderr(contains("core 1.1.0 already has the change: .changeset/a.md"));
    assert!(pending(&repo).is_empty());
    assert_eq!(repo.read("packages/core/CHANGELOG.md").matches("- A.").count(), 1);
}

#[test]
fn a_fix_from_a_maintenance_branch_is_released_on_main_too() {
    let repo = library(ALONE);
    repo.git(&["branch", "1.x"]);
    add(&repo, "a", "lib: major", "A.");
    repo.relx(&["release"]).success().stdout("v2.0.0\n");
    repo.git(&["switch", "--quiet", "1.x"]);
    add(&repo, "b", "lib: patch", "B.");
    repo.relx(&["release"]).success().stdout("v1.0.1\n");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--no-edit", "--strategy-option=ours", "1.x"]);
    repo.relx(&["release"]).success().stdout("v2.0.1\n");
    repo.relx(&["changelog", "2.0.1"]).success().stdout(contains("- B."));
}
