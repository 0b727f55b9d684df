//! Files that are wrong, and files that are not used.

use predicates::str::contains;

use super::*;

#[test]
fn a_wrong_file_stops_with_its_place_and_a_remedy() {
    let repo = workspace(ALONE);
    let cases: [(&[u8], &[&str]); 10] = [
        (b"\n", &["the change file .changeset/a.md is empty", "leave nothing between"]),
        (b"Just text.\n", &["does not start with `---`", ".changeset/a.md:1:1"]),
        (b"---\ncore: minor\n\nText.\n", &["has no closing `---`"]),
        (b"---\ncore: minr\n---\n", &["`minr` is not a bump", "did you mean `minor`?", ".changeset/a.md:2:7"]),
        (b"---\ncore:\n---\n", &["gives `core` no bump", "write `major`, `minor`, `patch` or `none`"]),
        (b"---\n@acme/core: minor\n---\n", &["as YAML", "put a name that starts with `@` in quotes"]),
        (b"---\n- core\n---\n", &["is not a list of `package: bump` lines"]),
        (b"---\ncore: minor\ncore: patch\n---\n", &["names `core` twice", ".changeset/a.md:3:1"]),
        (b"---\n'@acme/croe': minor\n---\n", &["no package named `@acme/croe`", "did you mean `@acme/core`?"]),
        (b"---\ncore: minor\n---\ncaf\xE9", &["legacy code page", "save it as UTF-8"]),
    ];
    for (content, parts) in cases {
        repo.write(".changeset/a.md", content);
        repo.commit("Try again");
        let stderr = repo.relx(&["next"]).code(2).stdout("").stderr;
        parts.iter().for_each(|part| assert_holds(&stderr, part));
    }
    // The mistakes that are in the history stop nothing.
    repo.write(".changeset/a.md", "\u{FEFF}\n---\r\n\"core\": 'minor' # why\r\n---");
    repo.commit("Get it right");
    repo.relx(&["release"]).success().stdout("core-v1.1.0\n");
}

#[test]
fn guides_and_other_files_in_the_folder_are_left_alone() {
    let repo = library(ALONE);
    let others = [".hidden.md", "AGENTS.md", "config.json", "old/a.md", "readme.md"];
    others.iter().for_each(|name| repo.write(&format!(".changeset/{name}"), "text"));
    add(&repo, "a", "lib: patch", "A.");
    repo.relx(&["release"]).success().stdout("v1.0.1\n");
    assert_eq!(pending(&repo), others);
}

#[test]
fn files_that_are_no_source_are_reported_and_stay() {
    let repo = library("");
    write(&repo, "a", "lib: major", "A.");
    repo.commit("fix: a");
    repo.relx(&["release"])
        .success()
        .stdout("v1.0.1\n")
        .stderr(contains("1 change file in .changeset is ignored; add \"change-files\" to `sources`"));
    assert_eq!(pending(&repo), ["a.md"]);
    repo.config(ALONE);
    repo.relx(&["next"]).success().stdout("2.0.0\n");
}

#[test]
fn a_line_for_a_package_that_is_held_back_is_reported_and_waits() {
    let core = "[[package]]\nname = 'core'\npath = 'packages/core'\n";
    let by_commits = format!("{PACKAGES}[package.version]\nsources = ['commits']\n");
    for (packages, cause) in [(core, "no `[[package]]` contains it"), (&by_commits, "its `sources` do not include")] {
        let repo = workspace(ALONE);
        repo.config(&format!("{ALONE}{packages}"));
        add(&repo, "a", "core: patch\n'@acme/app': minor", "A.");
        repo.relx(&["release"])
            .success()
            .stdout("core-v1.0.1\n")
            .stderr(contains(format!("`@acme/app` is not released for its 1 change file: {cause}")));
        assert_eq!(repo.read(".changeset/a.md"), "---\n'@acme/app': minor\n---\n\nA.\n");
    }
}

#[test]
fn a_wrong_pre_mode_file_and_an_empty_list_of_sources_are_refused() {
    let repo = library(ALONE);
    repo.write(".changeset/pre.json", r#"{"mode": "pre"}"#);
    repo.commit("Enter pre mode");
    repo.relx(&["next"]).code(2).stderr(contains(".changeset/pre.json needs a `mode` of `pre` or `exit`, and a `tag`"));
    repo.config("version.sources = []");
    repo.relx(&["next"]).code(2).stderr(contains("with no source, nothing is ever released"));
}

#[cfg(unix)]
#[test]
fn a_link_is_not_followed() {
    let repo = library(ALONE);
    repo.write("elsewhere/a.md", "---\nlib: major\n---\n");
    std::os::unix::fs::symlink("elsewhere", repo.path(".changeset")).unwrap();
    repo.commit("Link the folder");
    repo.relx(&["next"]).code(2).stderr(contains(".changeset is not a folder of this repository"));
    std::fs::remove_file(repo.path(".changeset")).unwrap();
    std::os::unix::fs::symlink("../elsewhere/a.md", repo.within(".changeset").path("a.md")).unwrap();
    repo.commit("Link the file");
    repo.relx(&["next"]).code(2).stderr(contains("the change file .changeset/a.md is a link"));
}

#[test]
fn files_in_a_folder_below_the_root_are_reported() {
    let file = "---\nlib: major\n---\n";
    for config in ["", ALONE] {
        let repo = library(config);
        for path in ["web/.changeset/a.md", "sdk/js/.changeset/a.md", "sdk/js/.changeset/b.md"] {
            repo.write(path, file);
        }
        for path in ["tests/one/.changeset/a.md", "docs/.changeset/README.md"] {
            repo.write(path, file);
        }
        repo.commit("chore: add files");
        let stderr = repo.relx(&["next"]).success().stderr;
        assert_holds(&stderr, "1 change file in web/.changeset is ignored, as relx reads only the .changeset at");
        assert_holds(&stderr, "2 change files in sdk/js/.changeset are ignored");
        assert_eq!(stderr.matches("ignored").count(), 2, "{stderr}");
        repo.config("[version]\nexclude = ['web/.changeset', 'sdk']\n");
        let stderr = repo.relx(&["next"]).success().stderr;
        assert!(!stderr.contains("ignored"), "{stderr}");
    }

    let repo = library(&format!("{ALONE}[[package]]\nname = 'lib'\npath = 'a/b/c/lib'\n"));
    repo.write("a/b/c/lib/index.js", "");
    repo.write("a/b/c/.changeset/a.md", file);
    repo.commit("chore: add files");
    repo.relx(&["next"]).stderr(contains("1 change file in a/b/c/.changeset is ignored"));
    repo.config(&format!("{ALONE}exclude = ['a/b/c/.changeset']\n[[package]]\nname = 'lib'\npath = 'a/b/c/lib'\n"));
    let stderr = repo.relx(&["next"]).success().stderr;
    assert!(!stderr.contains("ignored"), "{stderr}");
}

/// What `changeset version` does, with no tag after it.
fn release_without_a_tag(repo: &Repo, version: &str) {
    add(repo, version, "lib: patch", "Old.");
    std::fs::remove_file(repo.path(format!(".changeset/{version}.md"))).unwrap();
    repo.write("package.json", format!(r#"{{"name": "lib", "version": "{version}"}}"#));
    repo.commit("Version Packages");
}

#[test]
fn releases_without_tags_never_lead_to_a_lower_version() {
    let repo = library(ALONE);
    ["1.0.1", "1.0.2"].iter().for_each(|version| release_without_a_tag(&repo, version));
    let last = repo.head();
    add(&repo, "a", "lib: patch", "New.");
    let stderr = repo.relx(&["release"]).code(2).stderr;
    assert_holds(&stderr, "1.0.1 is below 1.0.2, a release that has no tag");
    assert_holds(&stderr, "tag the commit that set that version as `v1.0.2`");
    repo.relx(&["release", "--dry-run", "--as", "1.0.1"]).success();
    repo.git(&["tag", "v1.0.2", &last]);
    repo.relx(&["release"]).stdout("v1.0.3\n");
    assert!(!repo.read("CHANGELOG.md").contains("Old."));
}

#[test]
fn a_release_without_a_tag_is_not_joined_to_the_next_in_silence() {
    let repo = library(ALONE);
    release_without_a_tag(&repo, "1.0.1");
    let stderr = repo.relx(&["next"]).success().stdout("1.0.1\n").stderr;
    assert!(!stderr.contains("warning"), "{stderr}");
    add(&repo, "a", "lib: patch", "New.");
    repo.relx(&["next"])
        .success()
        .stdout("1.0.1\n")
        .stderr(contains("1.0.1 has no tag, so its change files count again"));
}

#[test]
fn a_major_that_is_not_confirmed_is_corrected_in_its_file() {
    let repo = library(&format!("{ALONE}major = 'confirm'\n"));
    add(&repo, "a", "lib: major", "A.");
    repo.relx(&["release"]).code(2).stderr(contains("lower it in that file"));
}
