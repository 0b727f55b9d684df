//! What reaches git, and what is kept when git or lint says no.

use predicates::str::contains;

use super::{commit, last_message, staged};
use crate::git::in_every_format;
use crate::support::{RELX, Repo};

#[test]
fn the_message_is_stored_as_composed_whatever_git_would_clean_away() {
    let repo = staged();
    repo.relx(&["hooks", "install"]).success();
    repo.git(&["config", "commit.cleanup", "strip"]);
    commit(&repo, "fix", "trim $HOME `now`", &["--body", "#8 explains why"]).success();
    assert_eq!(last_message(&repo), "fix: trim $HOME `now`\n\n#8 explains why");
    assert!(!repo.path(".git/relx/draft").exists());
}

#[test]
fn a_dry_run_commits_and_saves_nothing() {
    let repo = staged();
    commit(&repo, "fix", "a", &["--dry-run"]).success().stdout("fix: a\n");
    commit(&repo, "feta", "a", &["--dry-run"]).code(1);
    assert_eq!(last_message(&repo), "chore: start");
    assert!(!repo.path(".git/relx").exists());
}

#[test]
fn arguments_after_the_dashes_go_to_git_and_paths_are_relative_to_the_current_folder() {
    let repo = staged();
    repo.config("lint.rules.signed-off-by = 'error'");
    repo.write("other.rs", "");
    repo.git(&["add", "other.rs"]);
    commit(&repo.within("api"), "feat", "add paging", &["--", "--signoff", "paging.rs"]).success();
    assert_eq!(last_message(&repo), "feat: add paging\n\nSigned-off-by: Test <test@example.com>");
    assert_eq!(repo.git(&["status", "--porcelain"]), "A  other.rs");
}

#[test]
fn nothing_staged_is_said_unless_the_words_give_git_something() {
    let repo = staged();
    repo.commit("feat: add paging");
    repo.write("api/paging.rs", "changed");
    commit(&repo, "fix", "a", &["--", "--signoff"]).code(2).stderr(contains("nothing is staged"));
    for (subject, word) in [("b", "-sa"), ("c", "--amend"), ("d", "--allow-empty")] {
        commit(&repo, "fix", subject, &["--", word]).success();
    }
    assert_eq!(repo.git(&["log", "--format=%s", "-3"]), "fix: d\nfix: c\nfeat: add paging");
}

#[test]
fn a_message_that_lint_rejects_is_kept_as_the_draft() {
    let repo = staged();
    commit(&repo, "feta", "add paging", &["--body", "A long story."])
        .code(1)
        .stderr(contains("type-enum"))
        .stderr(contains(".git/relx/draft"));
    assert_eq!(repo.read(".git/relx/draft"), "feta: add paging\n\nA long story.\n");
    assert_eq!(last_message(&repo), "chore: start");
}

#[test]
fn a_commit_that_fails_even_after_the_hooks_loses_nothing() {
    let repo = staged();
    repo.relx(&["hooks", "install"]).success();
    repo.git(&["config", "gpg.program", "false"]);
    commit(&repo, "feat", "add paging", &["--", "--gpg-sign"]).code(2).stderr(contains("the message is saved"));
    repo.git(&["commit", "--file", ".git/relx/draft"]);
    assert_eq!(last_message(&repo), "feat: add paging");
}

#[test]
fn a_commit_whose_summary_meets_a_closed_pipe_is_done() {
    in_every_format(|repo| {
        repo.commit("chore: start");
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let args = ["--quiet", "commit", "--type", "fix", "--subject", "a", "--", "--allow-empty"];
        let ended = repo.command(RELX).args(args).stdout(writer).output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
        assert_eq!(last_message(&repo), "fix: a");
        assert!(!repo.path(".git/relx/draft").exists());
    });
}

#[test]
fn a_bare_repository_is_refused_at_once() {
    let bare = Repo::new().add_remote();
    commit(&bare, "fix", "a", &["--", "--allow-empty"]).code(2).stderr(contains("is a bare repository"));
    assert!(!bare.path("relx").exists());
}

#[test]
fn scope_paths_sees_the_staged_files() {
    let repo = staged();
    repo.config("lint.rules.scope-paths = { level = 'error', value = { api = ['api/**'], ui = ['ui/**'] } }");
    commit(&repo, "fix", "a", &["--scope", "ui"]).code(1).stderr(contains("scope-paths"));
    commit(&repo, "fix", "a", &["--scope", "api"]).success();
}

#[test]
fn the_last_word_on_signing_off_counts() {
    let repo = staged();
    commit(&repo, "fix", "a", &["--dry-run", "--", "-s", "--no-signoff"]).stdout("fix: a\n");
    commit(&repo, "fix", "a", &["--dry-run", "--", "--no-signoff", "-s"]).stdout(contains("Signed-off-by: Test"));
}

#[test]
fn the_ticket_and_the_sign_off_are_added_before_lint_asks_for_them() {
    let repo = staged();
    repo.git(&["switch", "--quiet", "--create", "AB-12-paging"]);
    let rules = "lint.rules = { signed-off-by = 'error', ticket-reference = 'error' }";
    repo.config(&format!("hooks = {{ insert-ticket = true, sign-off = true }}\n{rules}"));
    let signed = "Signed-off-by: Test <test@example.com>";
    commit(&repo, "fix", "a", &["--dry-run"]).stdout(format!("fix: a\n\nRefs: AB-12\n{signed}\n"));
    commit(&repo, "fix", "a", &["--dry-run", "--ticket", "AB-7"]).stdout(format!("fix: a\n\nRefs: AB-7\n{signed}\n"));
    repo.config("commit.ticket-position = 'prefix'");
    commit(&repo, "fix", "a", &["--dry-run", "--ticket", "AB-7"]).stdout("[AB-7] fix: a\n");
    commit(&repo, "fix", "a", &["--ticket", "seven"]).code(2).stderr(contains("`seven` is not a ticket"));
}
