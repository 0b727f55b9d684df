//! `unreleased = "move"`.

use predicates::str::contains;

use super::{notes, since_release, without_ids};
use crate::support::Repo;
use crate::support::forge::{Hosted, Kind, Merge};

const OLD: &str = "# Changelog\n\n## [Unreleased]\n\nRead this first.\n\n### Added\n\n- by hand\n\n### Removed\n\n\
    ### Bug Fixes\n\n- also by hand\n\n## [1.0.0] - 2023-01-01\n\n- old\n\n\
    [unreleased]: https://example.com/a/b/compare/v1.0.0...HEAD\n[1.0.0]: https://example.com/a/b/tag/v1.0.0\n";
const MERGED: &str = "Read this first.\n\n### Added\n\n- by hand\n\n### Bug Fixes\n\n- also by hand\n- a\n";

fn project(path: &str, old: &str) -> Repo {
    let repo = since_release(&["fix: a"]);
    repo.config("[changelog]\nunreleased = 'move'\n[release]\ntag-notes = true");
    repo.write(path, old);
    repo.commit("docs: keep a changelog");
    repo
}

fn today(repo: &Repo) -> String {
    repo.relx(&["changelog", "--format", "json"]).json()["releases"][0]["date"].as_str().unwrap().to_owned()
}

#[test]
fn the_text_goes_into_the_release_and_the_links_are_renewed() {
    for line_end in ["\n", "\r\n"] {
        let repo = project("CHANGELOG.md", &OLD.replace('\n', line_end));
        let date = today(&repo);
        assert_eq!(notes(&repo, &[]), format!("## 1.0.1 ({date})\n\n{MERGED}"));
        repo.relx(&["release"]).success();
        let expected = format!(
            "# Changelog\n\n## [Unreleased]\n\n### Removed\n\n## [1.0.1] - {date}\n\n{MERGED}\n\
             ## [1.0.0] - 2023-01-01\n\n- old\n\n\
             [unreleased]: https://example.com/a/b/compare/v1.0.1...HEAD\n\
             [1.0.1]: https://example.com/a/b/compare/v1.0.0...v1.0.1\n[1.0.0]: https://example.com/a/b/tag/v1.0.0\n"
        );
        assert_eq!(without_ids(&repo.read("CHANGELOG.md")), expected.replace('\n', line_end));
        assert!(without_ids(&repo.git(&["cat-file", "tag", "v1.0.1"])).contains(MERGED));
    }
}

#[test]
fn a_pre_release_shows_the_text_and_leaves_it_for_the_stable_one() {
    let repo = project("CHANGELOG.md", "## Unreleased\n\n- by hand");
    repo.relx(&["release", "--pre", "rc"]).success();
    assert!(repo.read("CHANGELOG.md").starts_with("## Unreleased\n\n- by hand\n\n## 1.0.1-rc.1 "));
    repo.relx(&["release"]).success();
    let changelog = repo.read("CHANGELOG.md");
    assert!(changelog.starts_with("## Unreleased\n\n## 1.0.1 "), "{changelog}");
    assert_eq!(changelog.matches(")\n\n- by hand\n\n### Bug Fixes").count(), 2, "{changelog}");
}

#[test]
fn restructured_text_is_moved_as_it_is() {
    let title = |tag: &str| format!("`Unreleased <https://example.com/compare/{tag}...HEAD>`__");
    let (rule, moved) = ("-".repeat(title("1.0").len()), "Added\n~~~~~\n\n- :func:`run`");
    let repo = project("CHANGES.rst", &format!("{}\n{rule}\n\n{moved}\n\n1.0.0\n-----\n", title("1.0")));
    let date = today(&repo);
    repo.relx(&["release"]).success();
    let expected = format!(
        "{}\n{rule}---\n\n1.0.1 ({date})\n------------------\n\n{moved}\n\nBug Fixes\n~~~~~~~~~\n\n- a\n\n1.0.0\n-----\n",
        title("v1.0.1")
    );
    assert_eq!(without_ids(&repo.read("CHANGES.rst")), expected);
    assert!(repo.git(&["cat-file", "tag", "v1.0.1"]).contains("### Added\n\n- `run`\n\n### Bug Fixes"));
}

#[test]
fn text_in_a_legacy_code_page_keeps_its_bytes_and_is_shown_with_a_warning() {
    let repo = project("CHANGELOG.md", "");
    repo.write("CHANGELOG.md", b"## Unreleased\n\n- \xCF\xF0\n");
    for flags in [&["changelog"][..], &["changelog", "--write"]] {
        repo.relx(flags).success().stderr(contains("save it as UTF-8"));
    }
    let written = std::fs::read(repo.path("CHANGELOG.md")).unwrap();
    assert!(written.windows(7).any(|part| part == b")\n\n- \xCF\xF0"));
}

#[test]
fn a_corrected_pull_request_keeps_the_text_and_drops_the_old_link() {
    let hosted = Hosted::with_files(Kind::Gitea, &[("CHANGELOG.md", OLD)], &["v1.0.0"]);
    hosted.config("[changelog]\nunreleased = 'move'");
    hosted.land("fix: a");
    hosted.propose().success();
    hosted.land("feat: b");
    hosted.merge(1, Merge::Squash);
    hosted.publish().code(2);
    hosted.merge(2, Merge::Squash);
    hosted.publish().success();
    let changelog = hosted.file("main", "CHANGELOG.md");
    let links = "/v1.1.0...HEAD\n[1.1.0]: https://example.com/a/b/compare/v1.0.0...v1.1.0\n[1.0.0]:";
    assert!(changelog.contains(links) && !changelog.contains("1.0.1"), "{changelog}");
    assert_eq!(changelog.matches("- by hand").count(), 1, "{changelog}");
    assert!(hosted.forge.releases()[0].notes.contains("### Added\n\n- by hand"), "{changelog}");
}
