//! Places where relx cannot work, and what it says there.

use predicates::str::contains;

use super::in_every_format;
use crate::support::{RELX, Repo, Run};

#[test]
fn outside_a_repository_the_error_says_so() {
    for command in [&["next"][..], &["hooks", "install"]] {
        Repo::folder().relx(command).code(2).stderr(contains("not a git repository")).stderr(contains("-C DIR"));
    }
}

#[test]
fn an_empty_repository_has_no_commit_to_check() {
    in_every_format(|repo| drop(repo.relx(&["lint"]).code(2).stderr(contains("no commits yet"))));
}

#[test]
fn a_bare_repository_answers_questions_but_has_no_work_tree() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.tag("v1.0.0");
        repo.commit("fix: b");
        let bare = repo.clone_as("bare.git", &["--bare"]);
        bare.relx(&["next"]).success().stdout("1.0.1\n");
        bare.relx(&["hooks", "install"]).code(2).stderr(contains("bare repository"));
    });
}

#[test]
fn an_unknown_revision_is_named() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        for revision in ["nope", "HEAD~5", "HEAD^{tree}", "--all", "@{upstream}"] {
            repo.relx(&["next", &format!("--from={revision}")])
                .code(2)
                .stderr(contains(format!("`{revision}` names no commit")));
        }
    });
}

#[test]
fn without_git_an_ordinary_repository_is_read_and_another_says_what_is_missing() {
    let without_git = |repo: Repo| {
        repo.commit("feat: a");
        repo.command(RELX).arg("next").env("PATH", repo.beside("empty").root).run()
    };
    without_git(Repo::new()).stdout("0.1.0\n");
    without_git(Repo::init(&["--object-format=sha256"]))
        .code(2)
        .stderr(contains("cannot run `git`"))
        .stderr(contains("PATH"));
}

#[test]
fn another_users_repository_is_refused_until_it_is_called_safe() {
    // Only root can give a repository away; others use git's own way to pretend, which libgit2 does not know.
    let is_root = cfg!(unix) && Repo::folder().command("id").arg("-u").run().line() == "0";
    let repo = Repo::init(if is_root { &[] } else { &["--object-format=sha256"] });
    repo.commit("feat: a");
    if is_root {
        repo.command("chown").args(["-R", "12345", "."]).run().success();
    }
    let next = || repo.command(RELX).arg("next").env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1").run();
    next()
        .code(2)
        .stderr(contains("another user owns it"))
        .stderr(contains("git config --global --add safe.directory"));
    repo.beside("home").git(&["config", "--global", "safe.directory", repo.root.to_str().unwrap()]);
    next().stdout("0.1.0\n");
}

#[test]
fn a_lost_commit_is_an_error_and_never_a_guess() {
    in_every_format(|repo| {
        let lost = repo.commit("feat: a");
        repo.commit("fix: b");
        std::fs::remove_file(repo.path(format!(".git/objects/{}/{}", &lost[..2], &lost[2..]))).unwrap();
        repo.relx(&["next"]).code(2).stderr(contains(&lost)).stderr(contains("git fsck"));
    });
}
