//! `relx change`.

use predicates::str::contains;

use super::*;
#[cfg(unix)]
use crate::commit::terminal::Terminal;

/// The content of the file that the command writes.
#[track_caller]
fn change(repo: &Repo, args: &[&str]) -> String {
    repo.read(repo.relx(&[&["change"], args].concat()).success().line())
}

#[test]
fn flags_write_a_file_that_the_next_release_uses() {
    let repo = workspace(ALONE);
    let args =
        ["--package", "core", "--package", "@acme/app:patch", "--bump", "minor", "-m", "Add paging.", "-m", "- more"];
    let expected = "---\n\"@acme/core\": minor\n\"@acme/app\": patch\n---\n\nAdd paging.\n\n- more\n";
    assert_eq!([change(&repo, &args), change(&repo, &args)], [expected; 2]);
    assert_eq!(change(&repo, &["--empty"]), "---\n---\n");
    repo.commit("Add paging");
    let names = pending(&repo);
    assert!(names.len() == 3 && names[1].starts_with("add-paging-") && names[2].starts_with("change-"), "{names:?}");
    repo.relx(&["next"]).success().stdout("core 1.1.0\napp 1.0.1\n");
}

#[test]
fn the_only_package_needs_no_name() {
    assert_eq!(change(&library(ALONE), &["--bump", "patch", "-m", "A."]), "---\n\"lib\": patch\n---\n\nA.\n");
    let repo = Repo::new();
    let written = repo.within("src").relx(&["change", "--bump", "major", "-m", "修正"]).success();
    assert_eq!(repo.read(written.line()), "---\n\"default\": major\n---\n\n修正\n");
    written.stderr(contains("releases will ignore it until `sources`"));
}

#[test]
fn what_is_missing_or_wrong_is_named_and_nothing_is_written() {
    let repo = workspace(ALONE);
    for (args, message) in [
        (&["-m", " "][..], "needs `--package` and `--bump` and `-m`"),
        (&["--package", "core:patch", "--package", "app", "-m", "A."], "the change file needs `--bump`\n"),
        (&["--package", "croe"], "did you mean `core`?"),
        (&["--package", "core", "--package", "@acme/core"], "names `@acme/core` twice"),
    ] {
        repo.relx(&[&["change"], args].concat()).code(2).stderr(contains(message));
    }
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
}

#[cfg(unix)]
#[test]
fn prompts_start_from_the_packages_that_the_branch_changes() {
    let repo = workspace(ALONE);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    repo.write("packages/app/index.js", "");
    repo.commit("Work");
    Terminal::run(&repo, &["change"]).sees("[x] @acme/app").types("\x03").code(2);
    let mut terminal = Terminal::run(&repo, &["change"]);
    terminal.sees("[x] @acme/app").types(" ").answers("select at least one", "");
    terminal.types("zz\x15core ").answers("[x] @acme/core", "").sees("Bump of @acme/core").types("\x03").code(2);
    assert_eq!(repo.git(&["status", "--porcelain"]), "");

    let mut terminal = Terminal::run(&repo, &["change"]);
    terminal.sees("[ ] @acme/core").answers("[x] @acme/app", "").answers("Bump of @acme/app", "min");
    terminal.answers("Release note", "").answers("say what changed", "Add paging.").success();
    repo.commit("Add the note");
    assert_eq!(
        repo.read(&format!(".changeset/{}", pending(&repo)[0])),
        "---\n\"@acme/app\": minor\n---\n\nAdd paging.\n"
    );
}
