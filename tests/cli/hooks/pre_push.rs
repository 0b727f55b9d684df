//! Which commits a push is checked on, and the version that it is told.

use predicates::prelude::*;
use predicates::str::{contains, starts_with};

use super::installed;
use crate::git::in_every_format;
use crate::support::{RELX, Repo, Run};

/// Gives `repo` the hooks and a remote that has v1.2.0.
fn released(repo: Repo) -> Repo {
    repo.add_remote();
    repo.commit("feat: start");
    repo.tag("v1.2.0");
    repo.git(&["push", "-q", "--set-upstream", "origin", "main", "v1.2.0"]);
    installed(repo)
}

#[test]
fn a_push_prints_the_next_version() {
    in_every_format(|repo| {
        let repo = released(repo);
        repo.commit("docs: a");
        repo.try_git(&["push"]).success().stderr(contains("relx: nothing to release since 1.2.0"));
        ["feat: b", "feat: c", "fix: d"].iter().for_each(|message| drop(repo.commit(message)));
        repo.try_git(&["push", "--porcelain"])
            .success()
            .stderr("relx: next version 1.3.0 (minor, from 1.2.0: 2 features, 1 fix)\n");
    });
}

#[test]
fn the_version_is_that_of_the_pushed_commit_under_the_remotes_branch() {
    let repo = released(Repo::new());
    repo.commit("fix: a");
    repo.commit("junk that stays here");
    repo.try_git(&["push", "origin", "HEAD~1:main"]).success().stderr(contains("next version 1.2.1 "));
    repo.try_git(&["push", "origin", "HEAD~1:refs/heads/beta"])
        .success()
        .stderr(contains("next version 1.2.1-beta.1 "));
}

#[test]
fn a_version_outside_a_maintenance_branch_s_range_is_said_to_be_refused() {
    let repo = released(Repo::new());
    repo.commit("feat!: a");
    repo.try_git(&["push", "origin", "HEAD:refs/heads/1.x"])
        .success()
        .stderr(contains("2.0.0"))
        .stderr(contains("will refuse"));
    repo.try_git(&["push", "origin", "HEAD:refs/heads/topic"])
        .success()
        .stderr(contains("2.0.0"))
        .stderr(contains("refuse").not());
}

#[test]
fn each_package_that_would_be_released_has_its_line() {
    let repo = released(Repo::new());
    repo.config(&["a", "b", "c"].map(|name| format!("[[package]]\nname = '{name}'\npath = '{name}'\n")).concat());
    ["a/x", "b/x", "c/x"].iter().for_each(|path| repo.write(path, ""));
    repo.commit("chore: start");
    ["a-v1.0.0", "b-v2.0.0", "c-v3.0.0"].iter().for_each(|tag| repo.tag(tag));
    ["a/x", "b/x"].iter().for_each(|path| repo.write(path, "new"));
    repo.commit("feat: both");
    repo.try_git(&["push"])
        .success()
        .stderr(contains("next version a 1.1.0"))
        .stderr(contains("next version b 2.1.0"))
        .stderr(contains("3.0.0").not());
}

#[test]
fn what_slipped_past_commit_msg_is_stopped() {
    in_every_format(|repo| {
        let repo = released(repo);
        repo.git(&["switch", "-qc", "side"]);
        repo.write("a", "");
        let junk = repo.commit("added stuff");
        repo.git(&["switch", "-q", "main"]);
        repo.git(&["cherry-pick", &junk]);
        repo.try_git(&["push"])
            .code(1)
            .stderr(contains("added stuff"))
            .stderr(contains("nothing was pushed"))
            .stderr(contains("next version").not());
        repo.tag("carrier");
        repo.try_git(&["push", "origin", "carrier"]).code(1);
        repo.config("[hooks]\npre-push-lint = false");
        repo.try_git(&["push"]).success().stderr(contains("nothing to release"));
    });
}

#[test]
fn a_fixup_commit_only_warns() {
    let repo = released(Repo::new());
    super::commit(&repo, "fixup! feat: start").success();
    repo.try_git(&["push"]).success().stderr(contains("warning")).stderr(contains("fixup! feat: start"));
}

#[test]
fn commits_from_before_the_first_install_never_block() {
    in_every_format(|repo| {
        repo.add_remote();
        repo.commit("old junk");
        repo.git(&["switch", "-qc", "side"]);
        repo.commit("old junk on a side branch");
        repo.git(&["switch", "-q", "main"]);
        installed(repo.clone()).commit("new junk");
        installed(repo.clone())
            .try_git(&["push", "origin", "main"])
            .code(1)
            .stderr(contains("new junk"))
            .stderr(contains("old junk").not());
        repo.try_git(&["push", "origin", "side"]).success().stderr(contains("old junk").not());
    });
}

#[test]
fn junk_that_others_published_is_not_the_pushers() {
    in_every_format(|repo| {
        let repo = released(repo);
        repo.git(&["switch", "-qc", "topic"]);
        repo.write("a", "");
        repo.commit("fix: mine");
        repo.git(&["push", "-q", "origin", "topic"]);
        let other = repo.beside("origin.git").clone_as("other", &[]);
        other.commit("junk");
        other.git(&["push", "-q"]);
        repo.git(&["pull", "-q", "--rebase", "origin", "main"]);
        repo.try_git(&["push", "--force", "origin", "topic"]).success().stderr(contains("junk").not());
        other.git(&["push", "-q", "origin", "HEAD:refs/heads/unseen"]);
        repo.git(&["remote", "rename", "origin", "upstream"]);
        let fork = repo.beside("fork.git");
        fork.git(&[
            "init",
            "-q",
            "--bare",
            &format!("--object-format={}", repo.git(&["rev-parse", "--show-object-format"])),
        ]);
        repo.try_git(&["push", &fork.url(), "topic"]).success().stderr(contains("junk").not());
    });
}

#[test]
fn unusual_pushes_are_no_error() {
    in_every_format(|repo| {
        let repo = released(repo);
        let quiet = |args: &[&str]| {
            drop(
                repo.try_git(&[&["push"], args].concat())
                    .success()
                    .stderr(contains("error").not())
                    .stderr(contains("warning").not()),
            )
        };
        quiet(&[]);
        repo.commit("fix: a");
        quiet(&[&repo.beside("origin.git").url(), "main:old"]);
        quiet(&["origin", ":old"]);
        repo.git(&["tag", "tree", "HEAD^{tree}"]);
        repo.git(&["notes", "add", "-m", "a note"]);
        quiet(&["origin", "tree", "refs/notes/commits"]);
        quiet(&["origin", "main@{0 seconds ago}:refs/heads/spaced"]);
        let other = repo.beside("origin.git").clone_as("other", &[]);
        other.commit("fix: not fetched");
        other.git(&["push", "-q"]);
        quiet(&["--force"]);
        repo.command(RELX).args(["hooks", "run", "pre-push"]).run_with(&b"\n\xFF junk\n"[..]).success();
    });
}

#[test]
fn a_version_that_cannot_be_worked_out_blocks_nothing() {
    let repo = released(Repo::new());
    repo.commit("fix: a");
    repo.git(&["push", "-q"]);
    let shallow = installed(repo.beside("origin.git").clone_as("shallow", &["--depth=1"]));
    shallow.commit("fix: b");
    shallow
        .try_git(&["push"])
        .success()
        .stderr(contains("cannot calculate the version"))
        .stderr(contains("git fetch --unshallow"));
    shallow.commit("junk");
    shallow.try_git(&["push"]).code(1).stderr(contains("junk"));
}

#[test]
fn old_commits_stay_excused_when_the_tip_above_them_is_amended_and_pruned() {
    let repo = Repo::new();
    repo.add_remote();
    repo.commit("old junk");
    repo.commit("more junk");
    installed(repo.clone()).git(&["commit", "--amend", "--allow-empty", "-m", "fix: a"]);
    repo.git(&["reflog", "expire", "--expire=now", "--all"]);
    repo.git(&["gc", "-q", "--prune=now"]);
    repo.try_git(&["push", "origin", "main"]).success();
}

#[test]
fn what_was_just_fetched_from_the_remote_is_not_the_pushers_even_with_no_tracking_branch() {
    in_every_format(|repo| {
        let repo = released(repo);
        let url = repo.git(&["remote", "get-url", "origin"]);
        let other = repo.clone_as("other", &[]);
        other.commit("junk");
        repo.git(&["pull", "-q", &other.url(), "main"]);
        repo.commit("fix: a");
        repo.try_git(&["push", "origin", "main:topic"]).code(1).stderr(contains("junk"));
        other.git(&["push", "-q", &url, "main"]);
        repo.git(&["fetch", "-q", &url, "main"]);
        repo.git(&["push", "origin", "main:topic"]);
    });
}

#[test]
fn a_push_that_cannot_be_checked_is_stopped_and_told_the_way_past() {
    let repo = released(Repo::new());
    repo.commit("fix: a");
    for (config, cause) in [("[lint]\nstrikt = true", "strikt"), ("[lint]\nsince = 'v9'", "`v9`")] {
        repo.config(config);
        repo.try_git(&["push"]).code(1).stderr(contains(cause)).stderr(contains("RELX_SKIP=1"));
    }
}

#[test]
fn thirty_bad_commits_fill_one_screen_and_the_printed_command_shows_them_all() {
    let repo = released(Repo::new());
    (0..30).for_each(|number| drop(repo.commit(&format!("feta: Number {number}{}.", " and more".repeat(20)))));
    repo.commit("fixup! feat: start");
    let told = repo.try_git(&["push", "origin", "main", "main:copy"]).code(1).stderr;
    assert!(told.lines().count() <= 24 && told.starts_with("error["), "{told}");
    assert!(told.contains("30 commits with errors, 1 commit with warnings:") && told.contains("and 25 more"), "{told}");
    let range = told.split("`relx lint --range ").nth(1).unwrap().split('`').next().unwrap();
    assert_eq!(repo.relx(&["lint", "--range", range]).code(1).stdout.matches("error[type-enum]").count(), 30);
}

#[test]
fn the_command_that_shows_the_rest_names_the_remotes_branch() {
    let repo = released(Repo::new());
    repo.config("lint.ignore-branches = ['wip']\nlint.rules.body-empty = { branches = ['main'] }");
    repo.git(&["switch", "-qc", "wip"]);
    (0..3).for_each(|number| drop(repo.commit(&format!("fix: number {number}"))));
    let told = repo.try_git(&["push", "origin", "wip:main"]).code(1).stderr;
    let command = told.split("run `relx ").nth(1).unwrap().split('`').next().unwrap();
    let shown = repo.relx(&command.split(' ').collect::<Vec<_>>()).code(1).stdout;
    assert_eq!(shown.matches("error[body-empty]").count(), 3, "{shown}");
}

#[test]
fn a_ref_is_checked_under_its_own_config_whatever_is_checked_out() {
    in_every_format(|repo| {
        let repo = released(repo);
        repo.write(".relx.toml", "extends = ['types.toml']");
        repo.write("types.toml", "commit.types = ['chore', 'mains']");
        repo.commit("chore: add a config");
        repo.git(&["push", "-q"]);
        repo.git(&["switch", "-qc", "topic"]);
        repo.write("types.toml", "commit.types = ['topics']\n[[version.rule]]\ntype = 'topics'\nbump = 'minor'");
        repo.commit("topics: add a type");
        repo.tag("snapshot");
        repo.commit("mains: not a type here");
        repo.git(&["switch", "-q", "main"]);
        repo.commit("mains: a");
        repo.try_git(&["push", "origin", "topic"]).code(1).stderr(contains("unknown type `mains`"));
        repo.git(&["push", "--dry-run", "origin", "snapshot"]);
        let told = repo.try_git(&["push", "origin", "main", "topic~:refs/heads/topic"]).success().stderr;
        assert!(told.contains("since 1.2.0 on main") && told.contains("next version 1.3.0"), "{told}");
    });
}

#[test]
fn a_pushed_config_that_does_not_load_stops_only_a_push_with_new_commits() {
    let repo = released(Repo::new());
    repo.git(&["switch", "-qc", "topic"]);
    repo.write(".relx.toml", "\n[comit]");
    let broken = repo.commit("chore: add a config");
    repo.git(&["switch", "-q", "main"]);
    let told = repo.try_git(&["push", "origin", "topic"]).code(1).stderr;
    assert!(told.contains(&format!("{}:.relx.toml:2:2", &broken[..7])), "{told}");
    repo.git(&["push", "--no-verify", "origin", "topic"]);
    repo.git(&["push", "origin", "topic:copy", "topic:refs/tags/old"]);
}

#[test]
fn a_config_that_is_not_committed_serves_every_branch() {
    let repo = released(Repo::new());
    repo.config("commit.types = ['mine']");
    repo.git(&["switch", "-qc", "topic"]);
    repo.commit("mine: a");
    repo.git(&["switch", "-q", "main"]);
    repo.git(&["push", "origin", "topic"]);
}

#[test]
fn the_rules_for_a_branch_go_by_the_remotes_name_for_it() {
    let repo = released(Repo::new());
    repo.config("[lint]\nignore-branches = ['wip/*']\nrules.scope-empty = { when = 'never', branches = ['main'] }");
    repo.commit("fix: no scope");
    repo.try_git(&["push", "origin", "main"]).code(1).stderr(contains("scope-empty"));
    repo.git(&["push", "--dry-run", "origin", "main:topic"]);
    repo.commit("junk");
    repo.try_git(&["push", "origin", "main:refs/heads/wip/a", "main:topic"]).code(1);
    repo.git(&["push", "origin", "main:refs/heads/wip/a"]);
}

#[test]
fn commits_from_another_branch_meet_the_rules_that_did_not_apply_there() {
    let repo = released(Repo::new());
    repo.git(&["push", "origin", "main"]);
    repo.config(
        "[lint]\nignore-branches = ['wip/*']\nrules.scope-empty = { when = 'never', branches = ['main', 'strict'] }",
    );
    for (message, detour, rule) in [("junk", "wip/a", "header-format"), ("fix: no scope", "topic", "scope-empty")] {
        repo.commit(message);
        repo.git(&["push", "origin", &format!("main:refs/heads/{detour}")]);
        repo.git(&["fetch", "--quiet"]);
        repo.try_git(&["push", "origin", "main"]).code(1).stderr(starts_with(format!("error[{rule}]")));
        repo.git(&["reset", "--quiet", "--hard", "origin/main"]);
    }
    // The default branch's own commits have no scope either.
    repo.commit("fix(io): a");
    repo.git(&["push", "origin", "main:refs/heads/strict"]);
}

#[test]
#[cfg(unix)]
fn a_pushed_config_extends_packages_submodules_and_its_own_copy_of_a_workspace_member() {
    let repo = released(Repo::new());
    let policy = repo.beside("policy");
    policy.git(&["init", "-q"]);
    policy.write("relx.toml", "commit.scopes = ['policy']");
    policy.commit("feat: start");
    repo.git(&["submodule", "add", "-q", &policy.url(), "policy"]);
    repo.write(".gitignore", "node_modules\n");
    repo.write("node_modules/installed/relx.toml", "lint.help = 'ask the package'");
    repo.write("member/relx.toml", "");
    std::os::unix::fs::symlink("../member", repo.path("node_modules/member")).unwrap();
    repo.write(".relx.toml", "extends = ['policy/relx.toml', 'installed', 'member']");
    repo.commit("chore: add a config");
    repo.git(&["push", "-q"]);
    repo.git(&["switch", "-qc", "topic"]);
    repo.write("member/relx.toml", "commit.types = ['topics']");
    repo.commit("topics(other): a");
    repo.git(&["switch", "-q", "main"]);
    let told = repo.try_git(&["push", "origin", "topic"]).code(1).stderr;
    assert!(told.contains("scope-enum") && told.contains("ask the package") && !told.contains("type-enum"), "{told}");
}
