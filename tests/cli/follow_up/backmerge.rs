//! `relx backmerge`.

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::{Outcome, RELX, Repo, Run};

/// A clone on `main`, and its remote, where `develop` and `next` are at the release before.
struct Flow {
    repo: Repo,
    remote: Repo,
}

impl Flow {
    fn new(config: &str) -> Self {
        let repo = Repo::new();
        repo.config(&format!("[backmerge]\n{config}"));
        repo.write("version.txt", "1.0.0\n");
        repo.write("source.txt", "old\n");
        repo.commit("feat: start");
        repo.tag("v1.0.0");
        let remote = repo.add_remote();
        repo.git(&["push", "--quiet", "--follow-tags", "origin", "main", "main:develop", "main:next"]);
        Self { repo, remote }
    }

    /// Someone else pushes a commit to `develop`.
    fn develop_gains(&self, path: &str, content: &str) -> String {
        let other = self.remote.clone_as("other", &["--branch", "develop"]);
        other.write(path, content);
        let commit = other.commit("feat: work in progress");
        other.git(&["push", "--quiet"]);
        commit
    }

    fn release(&self) {
        self.repo.write("source.txt", "released\n");
        self.repo.commit("fix: mend it");
        self.repo.relx(&["release", "--push"]).success();
    }

    fn backmerge(&self) -> Outcome {
        self.repo.relx(&["backmerge"])
    }

    fn tip(&self, branch: &str) -> String {
        self.remote.git(&["rev-parse", branch])
    }

    fn file(&self, branch: &str, path: &str) -> String {
        self.remote.git(&["show", &format!("{branch}:{path}")])
    }

    fn subjects(&self, branch: &str) -> String {
        self.remote.git(&["log", "--first-parent", "--format=%s", &format!("main..{branch}")])
    }
}

#[test]
fn a_branch_that_is_ahead_is_merged_without_force_and_only_once() {
    let flow = Flow::new("branches = ['develop']");
    let own = flow.develop_gains("other.txt", "new\n");
    flow.release();
    flow.remote.git(&["config", "receive.denyNonFastForwards", "true"]);
    flow.repo.write("source.txt", "unsaved work\n");

    flow.backmerge().success().stderr(contains("develop"));
    assert_eq!([flow.tip("develop^1"), flow.tip("develop^2")], [own, flow.tip("main")]);
    assert_eq!(flow.subjects("develop"), "Merge branch 'main' into develop\nfeat: work in progress");
    assert_eq!(flow.repo.read("source.txt"), "unsaved work\n");
    assert_eq!(flow.repo.git(&["worktree", "list"]).lines().count(), 1);

    let merged = flow.tip("develop");
    flow.backmerge().success().stderr(contains("already"));
    assert_eq!(flow.tip("develop"), merged);
}

#[test]
fn a_conflict_leaves_its_branch_alone_and_the_others_go_on() {
    let flow = Flow::new("branches = ['develop', 'next']");
    let own = flow.develop_gains("source.txt", "developed\n");
    flow.release();

    flow.backmerge()
        .code(2)
        .stderr(contains("back-merge pending"))
        .stderr(contains("source.txt"))
        .stderr(contains("git merge"));
    assert_eq!([flow.tip("develop"), flow.tip("next")], [own, flow.tip("main")]);
    assert_eq!(flow.repo.git(&["status", "--porcelain"]), "");
    assert_eq!(flow.repo.git(&["worktree", "list"]).lines().count(), 1);
}

#[test]
fn ours_is_the_branch_s_side_under_both_strategies() {
    for strategy in ["merge", "rebase"] {
        for (side, kept) in [("ours", "developed"), ("theirs", "released")] {
            let flow = Flow::new(&format!(
                "branches = ['develop']\nstrategy = '{strategy}'\nconflicts = '{side}'\nforce-push = true"
            ));
            flow.develop_gains("source.txt", "developed\n");
            flow.release();
            flow.backmerge().success();
            assert_eq!([flow.file("develop", "source.txt"), flow.file("develop", "version.txt")], [kept, "1.0.1"]);
        }
    }
}

#[test]
fn a_rebase_that_rewrites_the_branch_needs_force_push() {
    let flow = Flow::new("branches = ['develop']\nstrategy = 'rebase'");
    let own = flow.develop_gains("other.txt", "new\n");
    flow.release();
    flow.backmerge().code(2).stderr(contains("force-push = true"));
    assert_eq!(flow.tip("develop"), own);

    flow.repo.config("[backmerge]\nbranches = ['develop']\nstrategy = 'rebase'\nforce-push = true");
    flow.backmerge().success();
    assert_eq!(flow.tip("develop^"), flow.tip("main"));
}

#[test]
fn a_forced_push_never_loses_a_commit_that_arrived_meanwhile() {
    let flow = Flow::new("");
    flow.develop_gains("other.txt", "new\n");
    flow.release();
    let other = flow.repo.beside("other");
    let late = other.commit("fix: arrive late");
    let prepare = format!("git -C '{}' push --quiet", other.root.display());
    flow.repo.config(&format!(
        "[backmerge]\nbranches = ['develop']\nstrategy = 'rebase'\nforce-push = true\nprepare = [{prepare:?}]"
    ));

    flow.backmerge().code(2).stderr(contains("back-merge pending")).stderr(contains("git pull").not());
    assert_eq!(flow.tip("develop"), late);
}

#[test]
fn fast_forwards_can_be_forbidden_or_required() {
    let flow = Flow::new("branches = ['develop']\nfast-forward = 'no-ff'\nmessage = 'chore: bring {tag} to {to}'");
    flow.release();
    flow.backmerge().success();
    assert_eq!(flow.subjects("develop"), "chore: bring v1.0.1 to develop");

    let flow = Flow::new("branches = ['develop']\nfast-forward = 'ff-only'");
    let own = flow.develop_gains("other.txt", "new\n");
    flow.release();
    flow.backmerge().code(2).stderr(contains("ff-only"));
    assert_eq!(flow.tip("develop"), own);
}

#[test]
fn routes_cascade_from_the_released_branch_and_no_other() {
    let routes =
        "branches = [{ from = '1.x', to = 'next' }, { from = 'main', to = 'develop' }, { from = 'dev*', to = 'next' }]";
    let flow = Flow::new(routes);
    flow.develop_gains("other.txt", "new\n");
    flow.release();
    flow.backmerge().success().stdout(contains("1.x").not()).stderr(contains("1.x").not());
    assert_eq!(flow.tip("next"), flow.tip("develop"));
    assert_eq!([flow.file("next", "other.txt"), flow.file("next", "version.txt")], ["new", "1.0.1"]);
}

#[test]
fn a_cascade_stops_below_a_branch_that_failed() {
    let flow = Flow::new("branches = ['develop', { from = 'develop', to = 'next' }]");
    flow.develop_gains("source.txt", "developed\n");
    flow.release();
    let before = flow.tip("next");
    flow.backmerge().code(2).stderr(contains("next"));
    assert_eq!(flow.tip("next"), before);
}

#[test]
fn a_missing_branch_is_an_error_unless_its_name_was_made_from_the_released_one() {
    let flow = Flow::new("branches = ['{branch}-next']");
    flow.release();
    flow.backmerge().success().stderr(contains("warning")).stderr(contains("main-next"));
    flow.repo.git(&["push", "--quiet", "origin", "v1.0.0^{}:refs/heads/main-next"]);
    flow.backmerge().success();
    assert_eq!(flow.tip("main-next"), flow.tip("main"));

    flow.repo.config("[backmerge]\nbranches = ['devlop']");
    flow.backmerge().code(2).stderr(contains("no branch `devlop`"));
}

#[test]
fn what_prepare_changes_is_committed_and_its_failure_pushes_nothing() {
    let flow = Flow::new("branches = ['develop']\nprepare = ['false']");
    flow.release();
    let before = flow.tip("develop");
    flow.backmerge().code(2).stderr(contains("`false` failed"));
    assert_eq!(flow.tip("develop"), before);

    flow.repo.config("[backmerge]\nbranches = ['develop']\nprepare = ['echo \"$RELX_VERSION-dev\" > version.txt']");
    flow.backmerge().success();
    assert_eq!(flow.file("develop", "version.txt"), "1.0.1-dev");
    assert_eq!(flow.repo.read("version.txt"), "1.0.1\n");
}

#[test]
fn the_copies_of_installed_packages_and_npm_settings_are_never_pushed() {
    let stage = "test -e node_modules/tool && touch made && git add --all";
    let flow = Flow::new(&format!("branches = ['develop']\nprepare = ['{stage}', 'git commit -m \"chore: mine\"']"));
    flow.repo.write(".gitignore", "node_modules/\n");
    flow.release();
    flow.repo.write("node_modules/tool", "");
    flow.repo.write(".npmrc", "");
    let before = flow.tip("develop");
    flow.backmerge().code(2).stderr(contains("`prepare` committed .npmrc"));
    assert_eq!(flow.tip("develop"), before);

    flow.repo.config(&format!("[backmerge]\nbranches = ['develop']\nprepare = ['{stage}']"));
    flow.backmerge().success();
    assert_eq!(flow.remote.git(&["diff", "--name-only", "main", "develop"]), "made");
}

/// Git sets `GIT_DIR` for an alias that runs in a linked worktree.
#[test]
fn prepare_stages_in_the_scratch_worktree_whatever_git_dir_says() {
    let flow = Flow::new("branches = ['develop']\nprepare = ['echo made > new.txt && git add new.txt']");
    flow.release();
    flow.repo.command(RELX).arg("backmerge").env("GIT_DIR", flow.repo.path(".git")).run().success();
    assert_eq!([flow.file("develop", "new.txt"), flow.repo.git(&["status", "--porcelain"])], ["made", ""]);
}

#[test]
fn a_dry_run_prints_the_plan_and_fetches_and_runs_nothing() {
    let flow =
        Flow::new("branches = ['develop', { from = 'develop', to = 'next' }]\nprepare = ['touch \"$HOME/ran\"']");
    flow.develop_gains("other.txt", "new\n");
    flow.release();
    let state = || [&flow.repo, &flow.remote].map(|repo| repo.git(&["for-each-ref"]) + &repo.git(&["count-objects"]));
    let before = state();

    let plan = flow.repo.relx(&["backmerge", "--dry-run"]).success();
    plan.stdout(contains("merge main into develop"))
        .stdout(contains("merge develop into next"))
        .stdout(contains("touch"));
    assert_eq!(state(), before);
    assert!(!flow.repo.beside("home").path("ran").exists());
}

#[test]
fn commits_that_were_not_pushed_do_not_leave_by_way_of_a_back_merge() {
    let flow = Flow::new("branches = ['develop']");
    flow.repo.commit("fix: not for others yet");
    let before = flow.tip("develop");
    flow.backmerge().code(2).stderr(contains("git push"));
    assert_eq!(flow.tip("develop"), before);
}

#[test]
fn a_clone_of_one_branch_will_do() {
    let flow = Flow::new("");
    flow.develop_gains("other.txt", "new\n");
    flow.release();
    let pipeline = flow.remote.clone_as("pipeline", &["--single-branch"]);
    pipeline.config("[backmerge]\nbranches = ['develop']");
    pipeline.git(&["checkout", "--quiet", "--detach"]);
    pipeline.relx(&["backmerge"]).code(2).stderr(contains("--branch"));
    pipeline.relx(&["backmerge", "--branch", "main"]).success();
    assert_eq!(flow.file("develop", "version.txt"), "1.0.1");
}

#[test]
fn without_a_remote_the_clone_s_own_branches_are_merged() {
    let repo = Repo::new();
    repo.commit("feat: start");
    repo.git(&["branch", "develop"]);
    let fix = repo.commit("fix: mend it");
    repo.relx(&["backmerge"]).code(2).stderr(contains("[backmerge]"));
    repo.config("[backmerge]\nbranches = ['develop']");
    repo.relx(&["backmerge"]).success();
    assert_eq!(repo.git(&["rev-parse", "develop"]), fix);
}

#[test]
fn its_commits_pass_the_hooks_whatever_the_rules() {
    let flow = Flow::new("branches = ['develop']\nprepare = ['echo made > source.txt']\n[commit]\nscopes = ['api']");
    flow.develop_gains("other.txt", "new\n");
    flow.repo.relx(&["hooks", "install"]).success();
    flow.release();
    flow.backmerge().success();
    assert_eq!(flow.file("develop", "source.txt"), "made");
    flow.repo.relx(&["lint", "--range", "main..origin/develop"]).success();
}
