//! What commit-msg says about the next release.

use predicates::prelude::*;
use predicates::str::contains;

use super::installed;
use crate::git::in_every_format;
use crate::support::{Repo, Run};

const MAJOR: &str = "relx: this commit makes the next release a major:";

fn released(repo: Repo, tags: &[&str]) -> Repo {
    repo.commit("chore: start");
    tags.iter().for_each(|tag| repo.tag(tag));
    installed(repo)
}

/// What a commit that succeeds prints on standard error. No test depends on the machine's speed.
#[track_caller]
fn said(repo: &Repo, arguments: &[&str]) -> String {
    let mut git = repo.command("git");
    git.args(["commit", "--quiet", "--allow-empty"]).args(arguments).env("RELX_PREVIEW_MS", "600000");
    git.run().success().stderr.trim_end().to_owned()
}

#[test]
fn only_the_commit_that_makes_a_major_says_so() {
    in_every_format(|repo| {
        let repo = released(repo, &["v1.2.0"]);
        assert_eq!(said(&repo, &["-m", "feat: a"]), "");
        let expected = format!("{MAJOR} 2.0.0 (major, from 1.2.0: 1 breaking change, 1 feature)");
        assert_eq!(said(&repo, &["-m", "fix: b\n\nBREAKING CHANGE: c"]), expected);
        assert_eq!(said(&repo, &["-m", "feat!: d"]), "");
        assert_eq!(repo.relx(&["next"]).line(), "2.0.0");
    });
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux shows git's arguments to a hook")]
fn an_amend_takes_the_place_of_its_commit() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.commit("feat: a");
    assert_eq!(
        said(&repo, &["--amend", "-m", "feat!: a"]),
        format!("{MAJOR} 2.0.0 (major, from 1.2.0: 1 breaking change)")
    );
}

#[test]
fn the_version_rules_decide_what_is_a_major() {
    for tags in [&[][..], &["v0.3.0"]] {
        assert_eq!(said(&released(Repo::new(), tags), &["-m", "feat!: a"]), "", "{tags:?}");
    }
    let repo = released(Repo::new(), &["v0.3.0"]);
    assert!(said(&repo, &["-m", "fix: a\n\nRelease-As: 1.0.0"]).starts_with(&format!("{MAJOR} 1.0.0 ")));
    let repo = released(Repo::new(), &["v1.0.0"]);
    repo.config("[[version.rule]]\ntype = 'perf'\nbump = 'major'");
    assert!(said(&repo, &["-m", "perf: a"]).starts_with(&format!("{MAJOR} 2.0.0 ")));
    let repo = released(Repo::new(), &["v1.0.0"]);
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    assert!(said(&repo, &["-m", "feat!: a"]).starts_with(&format!("{MAJOR} 2.0.0-beta.1 ")));
    repo.tag("v2.0.0-beta.1");
    assert_eq!(said(&repo, &["-m", "feat!: b"]), "");
}

#[test]
fn a_maintenance_branch_hears_that_it_cannot_release_it() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.git(&["switch", "--quiet", "--create", "1.x"]);
    let said = said(&repo, &["-m", "feat!: a"]);
    let refusal = "which `relx release` will refuse: 2.0.0 is outside 1.x, the range of the branch `1.x`, because of:";
    assert!(said.contains(refusal) && said.contains("(new)"), "{said}");
}

#[test]
fn the_files_of_this_commit_pick_the_packages_and_each_has_its_own_settings() {
    let repo = Repo::new();
    repo.config(
        "[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'b'\npath = 'b'\n\
         [[package]]\nname = 'c'\npath = 'c'\nversion.max-bump = 'minor'",
    );
    let write_all = |content| ["a/x", "b/x", "c/x"].map(|path| repo.write(path, content));
    write_all("1");
    let repo = released(repo.clone(), &["a-v1.0.0", "b-v3.0.0", "c-v1.0.0"]);
    write_all("2");
    assert_eq!(
        said(&repo, &["-m", "feat!: x", "b", "c"]),
        format!("{MAJOR} b 4.0.0 (major, from 3.0.0: 1 breaking change)")
    );
    assert_eq!(said(&repo, &["-am", "feat!: y"]), format!("{MAJOR} a 2.0.0 (major, from 1.0.0: 1 breaking change)"));
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

#[test]
fn it_can_be_always_or_never() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.config("hooks.preview = 'always'");
    assert_eq!(said(&repo, &["-m", "docs: a"]), "relx: this commit releases nothing");
    assert_eq!(said(&repo, &["-m", "fix: b"]), "relx: next version 1.2.1 (patch, from 1.2.0: 1 fix)");
    repo.config("hooks.preview = 'never'");
    assert_eq!(said(&repo, &["-m", "feat!: c"]), "");
}

#[test]
fn a_history_that_gives_no_answer_stops_no_commit() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.commit("fix: a");
    let shallow = installed(repo.clone_as("shallow", &["--depth=1"]));
    assert_eq!(said(&shallow, &["-m", "feat!: b"]), "");
}

#[test]
#[cfg_attr(windows, ignore = "a script cannot stand in for git.exe")]
fn an_answer_that_does_not_come_is_not_waited_for() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    // This git represents a huge repository. It answers only once the hook has ended.
    let slow = repo.beside("slow");
    slow.script("git", r#"while [ -d "$HOME" ] && [ ! -e "$HOME/ended" ]; do sleep 0.1; done"#);
    let path = format!("{}:{}", slow.root.display(), std::env::var("PATH").unwrap());
    repo.write("../message", "feat!: a\n");
    let mut hook = repo.command(crate::support::RELX);
    let ended = hook.args(["--verbose", "hooks", "run", "commit-msg", "../message"]).env("PATH", path).run().success();
    repo.write("../home/ended", "");
    ended.stderr(contains("no preview: it takes more than 200 ms")).stderr(contains(MAJOR).not());
}

#[test]
fn a_usual_commit_starts_no_program_and_writes_nothing() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.write("../message", "feat: a\n");
    let objects = repo.git(&["count-objects"]);
    repo.relx(&["--verbose", "hooks", "run", "commit-msg", "../message"]).success().stderr("");
    assert_eq!(repo.git(&["count-objects"]), objects);
}

#[test]
fn a_change_file_can_make_the_major() {
    let repo = released(Repo::new(), &["v1.2.0"]);
    repo.config("version.sources = ['change-files']");
    assert_eq!(said(&repo, &["-m", "feat!: only the files count"]), "");
    repo.relx(&["change", "--bump", "major", "-m", "Lists come in pages."]).success();
    repo.git(&["add", "--all"]);
    assert_eq!(said(&repo, &["-m", "docs: a"]), format!("{MAJOR} 2.0.0 (major, from 1.2.0: 1 change file)"));
}

#[test]
fn always_names_only_the_packages_that_the_commit_changes() {
    let repo = Repo::new();
    repo.config("hooks.preview = 'always'\n[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'b'\npath = 'b'");
    ["a/x", "b/x"].iter().for_each(|path| repo.write(path, ""));
    let repo = released(repo, &["a-v1.0.0", "b-v1.0.0"]);
    for (path, content, expected) in [("a/x", "1", "a 1.0.1"), ("b/x", "1", "b 1.0.1"), ("b/x", "2", "b 1.0.1")] {
        repo.write(path, content);
        let said = said(&repo, &["-am", "fix: x"]);
        assert!(said.starts_with(&format!("relx: next version {expected} ")) && !said.contains('\n'), "{said}");
    }
}
