//! Git LFS, whose pre-push uploads the large files.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_guarded, tool, with_remote};
use crate::support::Repo;

/// Pushes a new large file, and says whether its content reached the remote.
fn large_file_arrives(repo: &Repo, content: &str) -> bool {
    repo.write(".gitattributes", "*.bin filter=lfs diff=lfs merge=lfs -text\n");
    repo.write("large.bin", content);
    repo.commit("fix: change the large file");
    repo.try_git(&["push"]).success().stderr(contains("next version"));
    let id = repo.git(&["lfs", "ls-files", "--long"])[..64].to_owned();
    repo.beside("origin.git").path(format!("lfs/objects/{}/{}/{id}", &id[..2], &id[2..4])).exists()
}

#[test]
fn its_hook_is_kept_running_and_put_back() {
    let repo = with_remote();
    tool(&repo, "git-lfs", &["install", "--local"]);
    let theirs = repo.read(".git/hooks/pre-push");
    repo.relx(&["hooks", "install"]).success();
    assert!(large_file_arrives(&repo, "one"));
    assert_guarded(&repo);
    repo.relx(&["hooks", "uninstall"]).success();
    assert_eq!(repo.read(".git/hooks/pre-push"), theirs);
}

#[test]
fn large_files_arrive_when_lfs_comes_after_relx_and_cannot_install_its_hook() {
    let repo = with_remote();
    repo.relx(&["hooks", "install"]).success();
    tool(&repo, "git-lfs", &["install", "--skip-repo"]);
    assert!(large_file_arrives(&repo, "one"));
    repo.relx(&["hooks", "status"]).success();
}

#[test]
fn a_forced_reinstall_is_noticed_and_mended() {
    let repo = with_remote();
    tool(&repo, "git-lfs", &["install", "--local"]);
    repo.relx(&["hooks", "install"]).success();
    tool(&repo, "git-lfs", &["install", "--local", "--force"]);
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("pre-push is another hook"));
    repo.relx(&["hooks", "install"]).success().stderr(contains("saved").not());
    assert!(large_file_arrives(&repo, "one"));
}

#[test]
fn its_other_hooks_run_where_the_configs_commands_have_taken_their_place() {
    let repo = with_remote();
    repo.config("[hooks.run]\npost-commit = ['echo ours >> ../ran']");
    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    tool(&repo, "git-lfs", &["install", "--skip-repo"]);
    assert!(large_file_arrives(&repo, "one"));
    // post-commit makes a file that can be locked read-only.
    repo.write(".gitattributes", "*.bin filter=lfs diff=lfs merge=lfs -text lockable\n");
    repo.write("large.bin", "two");
    repo.git(&["commit", "-am", "fix: lock it"]);
    assert!(repo.path("large.bin").metadata().unwrap().permissions().readonly());
    assert_eq!(repo.read("../ran"), "ours\n");
}
