//! Pre-releases keep the files, and the stable release holds them all.

use super::*;

#[test]
fn each_pre_release_has_the_new_files_and_the_stable_one_has_all() {
    let repo = library(ALONE);
    add(&repo, "a", "lib: patch", "A.");
    repo.relx(&["release", "--pre", "rc"]).success().stdout("v1.0.1-rc.1\n");
    add(&repo, "a", "lib: patch", "A, corrected.");
    repo.relx(&["next", "--pre", "rc"]).success().stdout("");
    add(&repo, "b", "lib: minor", "B.");
    repo.relx(&["release", "--pre", "rc"]).success().stdout("v1.1.0-rc.1\n");
    assert_eq!(pending(&repo), ["a.md", "b.md"]);
    repo.relx(&["release"]).success().stdout("v1.1.0\n");
    assert!(pending(&repo).is_empty());
    let notes = |version| repo.relx(&["changelog", version]).success().stdout;
    let listed = |version| ["- A.", "- A, corrected.", "- B."].map(|note| notes(version).contains(note));
    assert_eq!(listed("1.0.1-rc.1"), [true, false, false]);
    assert_eq!(listed("1.1.0-rc.1"), [false, false, true]);
    assert_eq!(listed("1.1.0"), [false, true, true]);
}

#[test]
fn merging_the_stable_release_back_brings_no_file_again() {
    let repo = library(ALONE);
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    add(&repo, "a", "lib: minor", "A.");
    repo.relx(&["release"]).success().stdout("v1.1.0-beta.1\n");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--no-ff", "--no-edit", "beta"]);
    repo.relx(&["release"]).success().stdout("v1.1.0\n");
    repo.git(&["switch", "--quiet", "beta"]);
    repo.git(&["merge", "--no-ff", "--no-edit", "main"]);
    repo.relx(&["next"]).success().stdout("");
}

#[test]
fn the_pre_mode_of_changesets_goes_on_and_ends() {
    for used in [".changeset/pre/a.md", ".changeset/a.md"] {
        let repo = library(&format!("{ALONE}prerelease-start = 0\n"));
        add(&repo, "a", "lib: minor", "A.");
        repo.write(".changeset/pre.json", r#"{"mode": "pre", "tag": "next"}"#);
        repo.write("package.json", r#"{"name": "lib", "version": "1.1.0-next.0"}"#);
        repo.within(".changeset/pre");
        std::fs::rename(repo.path(".changeset/a.md"), repo.path(used)).unwrap();
        repo.commit("Version Packages (next)");
        repo.tag("v1.1.0-next.0");
        repo.relx(&["next"]).success().stdout("");

        add(&repo, "b", "lib: patch", "B.");
        repo.relx(&["release"]).success().stdout("v1.1.0-next.1\n");
        assert!(!repo.read("CHANGELOG.md").contains("- A."));
        repo.write(".changeset/pre.json", r#"{"mode": "exit", "tag": "next"}"#);
        repo.commit("Exit pre mode");
        repo.relx(&["release"]).success().stdout("v1.1.0\n");
        assert_holds(&repo.read("CHANGELOG.md"), "- A.");
        assert_eq!(pending(&repo), [""; 0]);
    }
}
