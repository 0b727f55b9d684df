//! `--write`: the changelog is only inserted into.

use std::fs;

use predicates::prelude::*;
use predicates::str::contains;

use super::since_release;
use crate::support::Repo;

/// A repository with one fix to release, and the section that it gets.
fn with_a_fix() -> (Repo, String) {
    let repo = since_release(&["fix: café"]);
    let section = repo.relx(&["changelog"]).success().stdout;
    (repo, section)
}

/// The changelog after two runs, of which the second must change nothing.
#[track_caller]
fn written(repo: &Repo, old: impl AsRef<[u8]>) -> Vec<u8> {
    repo.write("CHANGELOG.md", old);
    repo.relx(&["changelog", "--write"]).success().stdout("");
    let once = fs::read(repo.path("CHANGELOG.md")).unwrap();
    repo.relx(&["changelog", "--write"]).success().stderr(contains("up to date")).stderr(contains("warning").not());
    assert_eq!(fs::read(repo.path("CHANGELOG.md")).unwrap(), once);
    once
}

#[test]
fn a_new_file_gets_the_header_and_its_folder() {
    let (repo, section) = with_a_fix();
    assert_eq!(written(&repo, ""), format!("# Changelog\n\n{section}").as_bytes());
    repo.config("[changelog]\npath = 'docs/NEWS.md'\nheader = \"# News\\n\\nAll of it.\\n\"");
    repo.within("src").relx(&["changelog", "--write"]).success().stderr(contains("added 1.0.1 to docs/NEWS.md"));
    assert_eq!(repo.read("docs/NEWS.md"), format!("# News\n\nAll of it.\n\n{section}"));
}

#[test]
fn the_notes_go_above_the_first_version_heading_of_any_style() {
    let (repo, section) = with_a_fix();
    for (above, below) in [
        (
            "---\ntitle: 0.9.0\n# 0.9.0\n---\n# Changelog\n\nWe follow SemVer 2.0.0.\n\n## [Unreleased]\n\n### Node 20.1.0\n\n- soon\n\n",
            "## [1.0.0] - 2023-01-01\n\n- corrected  \n\n[1.0.0]: https://example.com",
        ),
        ("# Log\n\n```md\n## 1.0.1\n```\n\n<!--\n## 1.0.1\n-->\n\n", "### [1.0.0](https://example.com/1.0.1)\n"),
        ("# Change Log\n\n", "<a name=\"1.0.0\"></a>\n## 1.0.0 (2023-01-01)\n"),
        ("", "1.0.0 / 2023-01-01\n==================\n"),
        ("```\nnever closed\n\n", "# v1.0.1-rc.1\n"),
        ("# Log\n\n", "## 2023-01-01\n"),
        ("# Log\n\n## Unreleased\n\n", "[Unreleased]: https://example.com\n"),
    ] {
        let new = String::from_utf8(written(&repo, format!("{above}{below}"))).unwrap();
        assert_eq!(new, format!("{above}{section}\n{below}"));
    }
    assert_eq!(written(&repo, "No line end"), format!("No line end\n\n{section}").as_bytes());
}

#[test]
fn the_notes_go_on_top_of_entries_that_have_no_version_and_end_there() {
    let (repo, section) = with_a_fix();
    let end = "<!-- relx: older entries -->\n\n";
    for (above, between, below) in [
        ("# Changelog\n\n", "", "## v2\n\n- old\n\n## v1\n"),
        ("# Changelog\n\n## About\n\n", "", "## Version 7\n\n- old\n\n## 0.9.0\n"),
        ("", "", "March 5th, 2023\n---------------\n\n- old\n"),
        ("# Log\n\n## 2023\n\n", "", "### 1.0.0\n\n- old\n"),
        ("# Log\n\n", end, "### 2023-01-01\n\n- old\n"),
        ("# Widget\n\n## Unreleased\n\n### Ideas\n\n", end, "## Spring\n\n- old\n\n## Winter\n"),
        ("", "", "# Spring\n\n- old\n\n# Winter\n"),
    ] {
        let new = String::from_utf8(written(&repo, format!("{above}{below}"))).unwrap();
        assert_eq!(new, format!("{above}{section}\n{between}{below}"));
    }
    repo.config("[release]\ntag-notes = true");
    written(&repo, "# Log\n\n## Spring\n\n- old\n");
    repo.commit("docs: write the notes");
    repo.relx(&["release"]).success();
    let tag = repo.git(&["cat-file", "tag", "v1.0.1"]);
    assert!(tag.contains("café") && !tag.contains("old"), "{tag}");
}

#[test]
fn the_path_may_name_the_branch() {
    let (repo, section) = with_a_fix();
    repo.config("[changelog]\npath = 'changes/{branch}.md'\n[[branch]]\nname = 'lts/a'");
    repo.commit("chore: keep a changelog for each branch");
    repo.git(&["switch", "--detach"]);
    repo.relx(&["changelog", "--write"]).code(2).stderr(contains("needs a branch")).stderr(contains("--branch"));
    repo.git(&["switch", "--create", "lts/a"]);
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("changes/lts-a.md"), format!("# Changelog\n\n{section}"));
}

#[test]
fn line_ends_byte_order_mark_and_encoding_stay() {
    let (repo, section) = with_a_fix();
    let (old, new) = ("\u{FEFF}## 1.0.0\r\n", format!("\u{FEFF}{section}\n## 1.0.0\n").replace('\n', "\r\n"));
    assert_eq!(written(&repo, old), new.as_bytes());
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let utf16 = |text: &str| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
        assert_eq!(written(&repo, utf16(old)), utf16(&new));
    }
    let legacy = b"## 1.0.0\n\n- \xCF\xF0\xE8\n";
    assert_eq!(written(&repo, legacy), [section.replace('é', "&#233;").as_bytes(), b"\n", legacy].concat());
}

#[test]
fn a_section_that_was_edited_stays_and_newer_commits_are_warned_of() {
    let (repo, section) = with_a_fix();
    let edited = section.replace("café", "better words");
    repo.write("CHANGELOG.md", &edited);
    repo.commit("fix: later");
    repo.relx(&["changelog", "--write"])
        .success()
        .stderr(contains("has 1.0.1 already"))
        .stderr(contains("without 1 of its commits;"));
    assert_eq!(repo.read("CHANGELOG.md"), edited);
}

#[test]
fn with_no_release_no_file_is_made() {
    let repo = since_release(&["chore: a"]);
    repo.relx(&["changelog", "--write"]).success().stderr(contains("no release"));
    assert!(!repo.path("CHANGELOG.md").exists());
}

#[test]
fn a_path_out_of_the_repository_or_into_gits_folder_is_refused() {
    let (repo, _) = with_a_fix();
    for path in ["../out.md", "a/../../out.md", ".git/out.md", repo.beside("other").path("out.md").to_str().unwrap()] {
        repo.config(&format!("[changelog]\npath = '{path}'"));
        repo.relx(&["changelog", "--write"]).code(2).stderr(contains(".relx.toml:2:8"));
    }
    repo.config("[changelog]\npath = 'docs'");
    repo.within("docs");
    repo.relx(&["changelog", "--write"]).code(2).stderr(contains("cannot write docs: it is not a file"));
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_inside_the_repository_and_the_mode_stays() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (repo, section) = with_a_fix();
    let other = repo.beside("other");
    other.write("log.md", "theirs");
    symlink("../other/log.md", repo.path("CHANGELOG.md")).unwrap();
    repo.relx(&["changelog", "--write"]).code(2).stderr(contains("outside the repository"));
    assert_eq!(other.read("log.md"), "theirs");

    fs::remove_file(repo.path("CHANGELOG.md")).unwrap();
    symlink("docs/log.md", repo.path("CHANGELOG.md")).unwrap();
    repo.write("docs/log.md", "# Log\n");
    let set_mode = |mode| fs::set_permissions(repo.path("docs/log.md"), fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0o444);
    repo.relx(&["changelog", "--write"]).code(2).stderr(contains("read-only"));
    set_mode(0o640);
    repo.relx(&["changelog", "--write"]).success();
    assert_eq!(repo.read("docs/log.md"), format!("# Log\n\n{section}"));
    assert_eq!(fs::metadata(repo.path("docs/log.md")).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(repo.path("CHANGELOG.md").is_symlink());
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_old_file_and_no_other() {
    use crate::support::Run;
    let (repo, _) = with_a_fix();
    let old = "An introduction.\n".repeat(1000);
    repo.write("CHANGELOG.md", &old);
    let with_a_full_disk = "trap '' XFSZ; ulimit -f 4; relx changelog --write";
    repo.command("sh").args(["-c", with_a_full_disk]).run().code(2).stderr(contains("cannot write CHANGELOG.md"));
    assert_eq!(repo.read("CHANGELOG.md"), old);
    assert_eq!(repo.git(&["status", "--porcelain"]), "?? CHANGELOG.md");
}

#[test]
fn a_release_inserts_the_same_notes_and_keeps_their_headings_in_the_tag() {
    let (repo, section) = with_a_fix();
    repo.config("[release]\ntag-notes = true");
    let (above, below) =
        ("---\ntitle: Log\n---\nIntroduction.\n\n## [Unreleased]\n\nSoon.\n\n", "## 1.0.0\n\n- corrected\n");
    repo.write("CHANGELOG.md", format!("{above}{below}"));
    repo.commit("docs: keep a changelog");
    repo.relx(&["release"]).success();
    repo.relx(&["changelog", "--all", "--write"]).success().stderr(contains("up to date"));
    assert_eq!(repo.read("CHANGELOG.md"), format!("{above}{section}\n{below}"));
    assert!(repo.git(&["cat-file", "tag", "v1.0.1"]).contains("\n### Bug Fixes\n"));
    repo.relx(&["changelog", "1.0.1"]).success().stdout(section.clone());
}

#[test]
fn a_changelog_whose_name_is_in_another_case_gets_no_twin() {
    let repo = since_release(&[]);
    repo.write("Changelog.md", "## 1.0.0\n");
    repo.commit("fix: a");
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["ls-files"]), "Changelog.md");
    assert!(repo.read("Changelog.md").starts_with("## 1.0.1 "));
}
