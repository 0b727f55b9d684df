//! Where the hooks go, and what `status` says of them.

use predicates::prelude::*;
use predicates::str::contains;

use super::{HOOKS, assert_guarded, commit, installed, names_in};
use crate::git::in_every_format;
use crate::support::{RELX, Repo, Run};

#[test]
fn install_guards_and_uninstall_leaves_no_trace() {
    in_every_format(|repo| {
        let before = (names_in(&repo, ".git"), names_in(&repo, ".git/hooks"), repo.read(".git/config"));
        repo.relx(&["hooks", "status"]).code(1).stdout(contains("will not run")).stdout(contains("relx hooks install"));
        repo.relx(&["hooks", "install"]).success().stderr(contains(".git/hooks/commit-msg"));
        repo.relx(&["hooks", "uninstall"]).success();
        assert_eq!((names_in(&repo, ".git"), names_in(&repo, ".git/hooks"), repo.read(".git/config")), before);
        repo.relx(&["hooks", "uninstall"]).success().stderr(contains("no hook of relx"));
        assert_guarded(&installed(repo));
    });
}

#[test]
fn the_hooks_go_where_core_hooks_path_says_and_hold_no_local_path() {
    for folder in [".git/hooks", ".githooks", "tools/git hooks"] {
        let repo = Repo::new();
        repo.git(&["config", "core.hooksPath", folder]);
        installed(repo.within("sub"));
        assert_guarded(&repo);
        for hook in HOOKS {
            assert!(!repo.read(&format!("{folder}/{hook}")).contains(RELX));
        }
        assert_eq!(repo.git(&["config", "core.hooksPath"]), folder);
    }
}

#[test]
fn a_folder_that_other_repositories_share_is_refused_and_left_alone() {
    let ways: [fn(&Repo, &str); 3] = [
        |repo, shared| drop(repo.git(&["config", "--global", "core.hooksPath", shared])),
        |repo, _| drop(repo.git(&["config", "core.hooksPath", "../shared"])),
        |repo, shared| {
            drop(repo.command("sh").args(["-c", "rm -rf .git/hooks; ln -s \"$0\" .git/hooks", shared]).run())
        },
    ];
    // The last way needs a symbolic link.
    for share in &ways[..if cfg!(unix) { 3 } else { 2 }] {
        let repo = Repo::new();
        let shared = repo.beside("shared");
        share(&repo, shared.root.to_str().unwrap());
        repo.relx(&["hooks", "install"])
            .code(2)
            .stderr(contains("shared with other"))
            .stderr(contains("relx hooks run commit-msg \"$@\""));
        repo.relx(&["hooks", "status"]).code(1);
        assert!(names_in(&shared, ".").is_empty());
        HOOKS.iter().for_each(|hook| shared.script(hook, &format!("relx hooks run {hook} \"$@\"")));
        assert_guarded(&installed(repo));
    }
}

#[test]
fn a_global_folder_is_shared_even_if_it_lies_in_this_work_tree() {
    let home = Repo::new();
    home.git(&["config", "--global", "core.hooksPath", home.path("all-hooks").to_str().unwrap()]);
    home.relx(&["hooks", "install"]).code(2).stderr(contains("git config core.hooksPath"));
    home.git(&["config", "--global", "core.hooksPath", ".githooks"]);
    assert_guarded(&installed(home));
}

#[test]
#[cfg_attr(windows, ignore = "needs /dev/null")]
fn hooks_that_are_switched_off_are_not_called_installed() {
    let repo = Repo::new();
    for path in ["/dev/null", "", ".", "./"] {
        repo.git(&["config", "core.hooksPath", path]);
        repo.relx(&["hooks", "install"]).code(2).stderr(contains("git runs no hooks here"));
        repo.relx(&["hooks", "status"]).code(1);
    }
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    // In a linked worktree `.git` is a file.
    repo.commit("feat: a");
    repo.git(&["worktree", "add", "-q", "../linked"]);
    repo.git(&["config", "core.hooksPath", ".git/hooks"]);
    repo.beside("linked").relx(&["hooks", "install"]).code(2).stderr(contains("git runs no hooks here"));
}

#[test]
fn a_linked_worktree_with_spaces_in_its_path_is_guarded_from_a_subfolder() {
    in_every_format(|repo| {
        repo.commit("feat: a");
        repo.git(&["worktree", "add", "-q", "../my work tree", "-b", "topic"]);
        assert_guarded(&installed(repo.beside("my work tree").within("sub folder")));
        assert_guarded(&repo);
    });
}

#[test]
fn a_submodule_has_hooks_of_its_own() {
    let library = Repo::new();
    library.commit("feat: a");
    let parent = library.beside("parent project");
    parent.git(&["init", "-q"]);
    parent.git(&["submodule", "add", "-q", &library.url(), "lib"]);
    assert_guarded(&installed(parent.within("lib")));
    commit(&parent, "added stuff").success();
}

#[test]
fn status_names_the_damage_to_a_shim_and_install_repairs_it() {
    let repo = installed(Repo::new());
    let sound = repo.read(".git/hooks/commit-msg");
    let damages: [(&dyn Fn(), &str); 3] = [
        (&|| drop(repo.command("chmod").args(["a-x", ".git/hooks/commit-msg"]).run()), "not executable"),
        (&|| repo.write(".git/hooks/commit-msg", sound.replace('\n', "\r\n")), "CRLF"),
        (&|| std::fs::remove_file(repo.path(".git/hooks/commit-msg")).unwrap(), "does not exist"),
    ];
    // Windows has no executable bit.
    for (damage, words) in damages.into_iter().skip(usize::from(cfg!(windows))) {
        damage();
        repo.relx(&["hooks", "status"]).code(1).stdout(contains(words));
        assert_guarded(&installed(repo.clone()));
    }
    assert!(
        !names_in(&repo, ".git/hooks").iter().any(|name| name.starts_with("commit-msg.") && !name.ends_with("sample"))
    );
}

#[test]
fn an_edited_shim_is_saved_before_it_is_replaced() {
    let repo = installed(Repo::new());
    let edited = repo.read(".git/hooks/pre-push") + "my-check\n";
    repo.write(".git/hooks/pre-push", &edited);
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("edited"));
    repo.relx(&["hooks", "install"]).success().stderr(contains("pre-push.saved-1"));
    assert_eq!(repo.read(".git/hooks/pre-push.saved-1"), edited);
}

#[test]
fn an_older_shim_is_replaced_and_a_newer_one_is_kept() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "# relx-shim 0");
    repo.script(".git/hooks/pre-push", "# relx-shim 999");
    assert_guarded(&installed(repo.clone()));
    assert_eq!(repo.read(".git/hooks/pre-push"), "#!/bin/sh\n# relx-shim 999\n");
}

#[test]
fn from_an_npm_script_install_never_fails_or_reaches_into_another_project() {
    let prepare =
        |repo: &Repo| repo.command(RELX).args(["hooks", "install"]).env("npm_lifecycle_event", "prepare").run();
    prepare(&Repo::folder()).success().stdout("").stderr(contains("not a git repository"));
    let repo = Repo::new();
    prepare(&repo.within("node_modules/dependency")).success();
    repo.relx(&["hooks", "status"]).code(1);
    repo.git(&["config", "core.hooksPath", "../shared"]);
    prepare(&repo).success().stderr(contains("could not install")).stderr(contains("are installed").not());
    repo.git(&["config", "--unset", "core.hooksPath"]);
    prepare(&repo).success().stdout("");
    assert_guarded(&repo);
}

#[test]
fn install_warns_while_a_new_work_tree_would_lack_the_hooks_folder() {
    let repo = Repo::new();
    let warnings = |command| repo.relx(&["hooks", command]).success().stderr;
    repo.commit("feat: start");
    assert!(!warnings("install").contains("warning"));
    repo.git(&["config", "core.hooksPath", ".githooks"]);
    assert!(warnings("install").contains("`git worktree add` is not checked, because .githooks is not committed"));
    repo.git(&["worktree", "add", "-q", "../linked"]);
    assert!(warnings("status").contains("linked is not checked"));
    repo.commit("chore: add hooks");
    repo.beside("linked").git(&["merge", "-q", "main"]);
    assert!(!warnings("install").contains("warning"));
    assert_guarded(&repo.beside("linked"));
}
