//! Changelogs in reStructuredText. The second suite has docutils read them.

use predicates::str::contains;

use super::{since_release, without_ids};
use crate::support::Repo;
use crate::support::forge::{Hosted, Kind, Merge};

/// The file after two runs, without commit ids and with `DATE......` for today.
#[track_caller]
fn written(repo: &Repo, path: &str) -> String {
    repo.relx(&["changelog", "--write"]).success();
    let again = repo.relx(&["changelog", "--write"]).success();
    assert_eq!(again.stderr.trim_end(), format!("{path} is up to date"));
    let json = repo.relx(&["changelog", "--format", "json"]).json();
    without_ids(&repo.read(path)).replace(json["releases"][0]["date"].as_str().unwrap(), "DATE......")
}

#[test]
fn the_notes_go_above_the_newest_entry_and_its_label_in_the_files_style() {
    let title = "1.0.1 (DATE......)";
    let rule = |mark: &str| mark.repeat(title.len());
    for (above, heading, mark, below) in [
        (
            "Changes\n=======\n\n",
            format!("{title}\n{}", rule("-")),
            "^",
            ".. _a:\n.. _b:\n\n1.0.0\n-----\n\nAdded\n^^^^^\n",
        ),
        (
            "#####\n Log\n#####\n\n.. start\n\n",
            format!("{0}\n{title}\n{0}", rule("*")),
            "=",
            "********\n v1.0.0\n********\n",
        ),
        (
            "Log\n---\n\n*unreleased*\n~~~~~~~~~~~~\n\n* soon\n\n",
            format!("{title}\n{}", rule("~")),
            "=",
            "1.0 - 2023-01-01\n~~~~~~~~~~~~~~~~\n",
        ),
        (
            "",
            format!("{title}\n{}", rule("=")),
            "-",
            "`v1.0.0 <https://a.example>`__\n==============================\n",
        ),
    ] {
        let repo = since_release(&["fix: a"]);
        repo.write("CHANGELOG.rst", format!("{above}{below}"));
        let expected = format!("{above}{heading}\n\nBug Fixes\n{}\n\n- a\n\n{below}", mark.repeat(9));
        assert_eq!(written(&repo, "CHANGELOG.rst"), expected);
        assert!(!repo.path("CHANGELOG.md").exists());
    }
}

#[test]
fn a_new_file_gets_a_title_and_text_stays_text() {
    let repo = since_release(&[
        "fix(io): keep *args, name_ and `code`s",
        "fix!: 1. b::\n\nBREAKING CHANGE: use\n\n```\nx\n```",
    ]);
    repo.config("[changelog]\npath = 'NEWS.rst'");
    assert_eq!(
        written(&repo, "NEWS.rst"),
        "Changelog\n=========\n\n2.0.0 (DATE......)\n------------------\n\nBREAKING CHANGES\n~~~~~~~~~~~~~~~~\n\n\
         - \\1. b\\::\n\n  use\n\n  ::\n\n      x\n\nBug Fixes\n~~~~~~~~~\n\n- \\1. b\\::\n\
         - **io:** keep \\*args, name\\_ and ``code``\\ s\n"
    );
}

#[test]
fn it_is_found_only_if_no_other_changelog_is_there_or_named() {
    let target = |files: &[(&str, &str)], config: &str| {
        let repo = since_release(&["fix: a"]);
        files.iter().for_each(|(path, text)| repo.write(path, text));
        repo.config(config);
        repo.relx(&["changelog", "--write"]).success().stderr.trim_end().rsplit(' ').next().unwrap().to_owned()
    };
    let (real, stub) = ("1.0.0\n=====\n", ".. include:: other.rst\n");
    assert_eq!(target(&[("History.rst", stub)], ""), "History.rst");
    assert_eq!(target(&[("CHANGELOG.rst", stub), ("docs/changelog.rst", real)], ""), "docs/changelog.rst");
    assert_eq!(target(&[("docs/changelog.rst", stub)], ""), "CHANGELOG.md");
    assert_eq!(target(&[("CHANGES.rst", real), ("CHANGELOG.md", "")], ""), "CHANGELOG.md");
    assert_eq!(target(&[("CHANGES.rst", real)], "[changelog]\npath = 'CHANGELOG.md'"), "CHANGELOG.md");
}

#[test]
fn all_adds_the_missing_versions_in_their_places() {
    let repo = since_release(&["fix: a"]);
    repo.tag("v1.0.1");
    repo.commit("feat: b");
    repo.write("CHANGES.rst", "Log\n===\n\n.. _v1.0.1:\n\n1.0.1\n-----\n\n- mine\n");
    repo.relx(&["changelog", "--all", "--write"]).success();
    let changelog = repo.read("CHANGES.rst");
    let versions: Vec<_> =
        changelog.lines().filter_map(|line| line.get(..5)).filter(|it| it.starts_with("1.")).collect();
    assert_eq!(versions, ["1.1.0", "1.0.1", "1.0.0"]);
}

#[test]
fn a_template_writes_markdown_unless_its_name_says_otherwise() {
    let repo = since_release(&["fix: a"]);
    repo.write("notes.md", "#### New\n\n* _{{ sections[0].entries[0].subject }}_, see [it](https://a.example)");
    repo.write("notes.rst", "{{ version }}\n=====\n\n.. note:: Mine.");
    for (template, expected) in [
        ("notes.md", "1.0.1\n=====\n\nNew\n---\n\n- *a*, see `it <https://a.example>`__\n\n"),
        ("notes.rst", "1.0.1\n=====\n\n.. note:: Mine.\n\n"),
    ] {
        repo.config(&format!("[changelog]\ntemplate = '{template}'"));
        repo.write("CHANGES.rst", "1.0.0\n=====\n");
        assert_eq!(written(&repo, "CHANGES.rst"), format!("{expected}1.0.0\n=====\n"));
    }
}

#[test]
fn a_legacy_code_page_is_refused_if_the_notes_do_not_fit_it() {
    let repo = since_release(&["fix: café"]);
    repo.write("CHANGES.rst", b"1.0.0\n=====\n\n\xCF\xF0\n");
    repo.relx(&["changelog", "--write"]).code(2).stderr(contains("save it as UTF-8"));
}

#[test]
fn a_release_pull_request_shows_and_publishes_markdown_with_the_edits() {
    let hosted = Hosted::with_files(Kind::Github, &[("CHANGES.rst", "Log\n===\n\n1.0.0\n-----\n")], &["v1.0.0"]);
    hosted.land("fix(io): keep <b>, *a*, @me, `x` and https://a.example/b_c (#3)");
    hosted.propose().success();
    hosted.edit_on_branch("CHANGES.rst", |text| {
        text.replace("Bug Fixes\n", "See :func:`~a.run` and the guide__::\n\n    run()\n\n.. a comment\n\nBug Fixes\n")
            .replace("the guide__", "`the guide <https://a.example>`_")
    });
    hosted.land("fix!: b\n\nBREAKING CHANGE: one\ntwo\n\n- three");
    let generated = hosted.relx(&["changelog"]).success().stdout;
    hosted.propose().success();
    let added = "See `a.run` and [the guide](https://a.example):\n\n```\nrun()\n```\n\n";
    assert!(hosted.pull(1).body.contains(added), "{}", hosted.pull(1).body);
    hosted.merge(1, Merge::Squash);
    hosted.publish().success();
    let published = hosted.forge.releases()[0].notes.replace(added, "");
    assert!(published.starts_with(generated.split_once("\n\n").unwrap().1.trim_end()), "{published}\n{generated}");
}
