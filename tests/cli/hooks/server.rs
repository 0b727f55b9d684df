//! pre-receive, under real pushes from a clone that has no hooks.

use predicates::str::contains;

use super::names_in;
use crate::git::in_every_format;
use crate::support::{Outcome, RELX, Repo, Run};

const POLICY: &str = "[commit]\ntypes = ['ours']\n";

/// Gives `clone` an empty server with the hook, and returns that.
fn empty_server(clone: &Repo) -> Repo {
    let server = clone.add_remote();
    server.relx(&["hooks", "install", "--server"]).success();
    server
}

fn serving(clone: &Repo, config: &str) -> Repo {
    let server = empty_server(clone);
    clone.write(".relx.toml", config);
    clone.commit("ours: start");
    accepted(clone, &["main"]);
    server
}

#[track_caller]
fn accepted(clone: &Repo, refs: &[&str]) -> Outcome {
    clone.try_git(&[&["push", "origin"], refs].concat()).success()
}

/// The server gives `reason`, and no ref of it moves.
#[track_caller]
fn refused(clone: &Repo, refs: &[&str], reason: &str) -> Outcome {
    let before = clone.git(&["ls-remote", "origin"]);
    let outcome = clone
        .try_git(&[&["push", "--no-verify", "origin"], refs].concat())
        .code(1)
        .stderr(contains(reason))
        .stderr(contains("pre-receive hook declined"));
    assert_eq!(clone.git(&["ls-remote", "origin"]), before);
    outcome
}

fn reword(clone: &Repo, message: &str) {
    clone.git(&["commit", "--amend", "--allow-empty", "-m", message]);
}

#[test]
fn branches_force_pushes_tags_and_deletions() {
    in_every_format(|clone| {
        let server = serving(&clone, POLICY);
        clone.commit("ours: a");
        accepted(&clone, &["--quiet", "main"]).stderr("");
        let bad = clone.commit("feat: not ours");
        for refspec in ["main", "main:refs/heads/new", "main:refs/tags/light", "main:refs/for/main"] {
            refused(&clone, &[refspec], "unknown type `feat`");
        }
        clone.tag("annotated");
        refused(&clone, &["annotated"], &bad[..7]);
        server.try_git(&["cat-file", "-e", &bad]).code(1);

        reword(&clone, "ours: b");
        clone.tag("v1.0.0");
        clone.git(&["tag", "tree", "HEAD^{tree}"]);
        clone.git(&["notes", "add", "-m", "a note"]);
        accepted(&clone, &["main", "main:new", "v1.0.0", "tree", "refs/notes/commits"]);
        reword(&clone, "junk");
        refused(&clone, &["--force", "main", ":new"], "header-format");
        reword(&clone, "ours: c");
        accepted(&clone, &["--force", "main"]);
        accepted(&clone, &[":new", ":v1.0.0"]);
        assert_eq!(server.git(&["for-each-ref", "--format=%(refname:short)"]), "main\nnotes/commits\ntree");
    });
}

#[test]
fn what_the_server_had_before_the_hook_never_blocks() {
    let clone = Repo::new();
    let server = clone.add_remote();
    clone.commit("old junk");
    clone.git(&["switch", "-qc", "side"]);
    clone.commit("old junk on a side branch");
    clone.commit("old junk under a tag");
    clone.tag("old");
    accepted(&clone, &["main", "side~:refs/heads/side", "old"]);
    server.relx(&["hooks", "install", "--server"]).success();
    clone.commit("fix: a");
    accepted(&clone, &["side:main"]);
}

#[test]
fn a_push_cannot_loosen_the_config_that_checks_it() {
    let clone = Repo::new();
    clone.write("tools/org.toml", POLICY);
    serving(&clone, "extends = ['tools/org.toml']");
    let loosenings =
        [("tools/org.toml", ""), (".relx.toml", "[lint]\nignore = ['.']\n[hooks]\npre-push-lint = false\n")];
    for (file, loose) in loosenings {
        clone.git(&["reset", "-q", "--hard", "origin/main"]);
        clone.write(file, loose);
        clone.commit("ours: loosen");
        accepted(&clone, &["--force", "main:topic"]);
        clone.commit("feat: allowed by the new config only");
        refused(&clone, &["main"], "type-enum");
        refused(&clone, &["main:topic"], "type-enum");
    }
    clone.command("git").args(["push", "origin", "main"]).env("RELX_SKIP", "1").run().code(1);
    // A change of the policy is checked under the old one, and holds from the next push.
    accepted(&clone, &["main~:main"]);
    accepted(&clone, &["main"]);
}

#[test]
fn a_config_in_the_servers_folder_wins_over_every_committed_one() {
    let clone = Repo::new();
    serving(&clone, "lint.ignore = ['.']").write(".relx.toml", POLICY);
    clone.commit("feat: a");
    refused(&clone, &["main"], "type-enum");
}

#[test]
fn a_ref_that_is_not_checked_is_no_way_in() {
    let clone = Repo::new();
    serving(&clone, &format!("{POLICY}[lint]\nignore-branches = ['wip/*']"));
    clone.commit("junk");
    accepted(&clone, &["main:refs/other/x", "main:refs/heads/wip/x"]);
    refused(&clone, &["main"], "header-format");
    refused(&clone, &["main:refs/tags/x"], "header-format");
}

#[test]
fn a_new_fixup_is_an_error_on_the_default_branch_and_a_warning_on_others() {
    let clone = Repo::new();
    serving(&clone, POLICY);
    clone.commit("fixup! ours: start");
    refused(&clone, &["main"], "fixup!");
    accepted(&clone, &["main:topic"]).stderr(contains("warning"));
}

#[test]
fn the_first_push_is_checked_under_its_own_config() {
    in_every_format(|clone| {
        let server = empty_server(&clone);
        server.git(&["symbolic-ref", "HEAD", "refs/heads/master"]);
        clone.commit("old junk");
        clone.tag("adopted");
        clone.write(".relx.toml", POLICY);
        clone.commit("ours: adopt relx");
        refused(&clone, &["main", "adopted"], "old junk");
        clone.write(".relx.toml", format!("{POLICY}[lint]\nsince = 'adopted'"));
        clone.commit("ours: leave the old commits alone");
        refused(&clone, &["main"], "the server does not have `adopted`");
        accepted(&clone, &["main", "adopted"]).stderr(contains("git symbolic-ref HEAD refs/heads/main"));
        clone.write(".relx.toml", "");
        clone.commit("feat: a");
        refused(&clone, &["main"], "type-enum");
    });
}

#[test]
fn a_broken_config_cannot_get_onto_the_default_branch_and_one_that_is_there_can_be_fixed() {
    let clone = Repo::new();
    let server = serving(&clone, POLICY);
    for (config, cause) in
        [("min-version = '999.0.0'", "needs relx 999"), ("extends = ['team']", "node_modules"), ("[comit]", "`comit`")]
    {
        clone.write(".relx.toml", config);
        clone.commit("ours: break the config");
        refused(&clone, &["main"], cause);
    }
    accepted(&clone, &["main:topic"]);
    server.git(&["update-ref", "refs/heads/main", "topic"]);
    clone.write(".relx.toml", POLICY);
    clone.commit("ours: fix the config");
    refused(&clone, &["main:topic"], "until one fixes main");
    accepted(&clone, &["main"]);
}

#[test]
fn a_large_push_is_read_from_its_quarantined_pack_and_fills_one_screen() {
    let clone = Repo::new();
    empty_server(&clone);
    clone.import((0..300).map(|number| format!("junk {number}")));
    let lines = refused(&clone, &["main"], "300 commits with errors").stderr;
    assert!(lines.lines().filter(|line| line.starts_with("remote:")).count() <= 24, "{lines}");
}

#[test]
fn an_earlier_hook_still_runs_and_uninstall_puts_it_back() {
    let clone = Repo::new();
    let server = clone.add_remote();
    server.script("hooks/pre-receive", "cat > seen");
    let before = names_in(&server, "hooks");
    server.relx(&["hooks", "status"]).code(1).stdout(contains("run `relx hooks install --server`"));
    server.relx(&["hooks", "install", "--server"]).success();
    let junk = clone.commit("junk");
    refused(&clone, &["main"], "header-format");
    assert!(server.read("seen").ends_with(&format!(" {junk} refs/heads/main\n")));
    server.relx(&["hooks", "status"]).success();
    server.relx(&["hooks", "uninstall"]).success();
    assert_eq!(names_in(&server, "hooks"), before);
    accepted(&clone, &["main"]);
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix PATH")]
fn a_server_that_cannot_check_refuses() {
    let clone = Repo::new();
    let server = empty_server(&clone);
    clone.commit("feat: a");
    let push = || clone.command("git").args(["push", "origin", "main"]).env("PATH", "/usr/bin:/bin").run();
    server.write("relx/path", "/gone/relx\n");
    push().code(1).stderr(contains("cannot find or start relx"));
    server.relx(&["hooks", "install", "--server"]).success();
    push().success();
    for input in ["junk\n".to_owned(), format!("{0} {0} refs/heads/a\n", "1".repeat(40))] {
        server.command(RELX).args(["hooks", "run", "pre-receive"]).run_with(input).code(2);
    }
}

#[test]
fn each_kind_of_install_is_refused_in_the_other_kind_of_repository() {
    let clone = Repo::new();
    clone.relx(&["hooks", "install", "--server"]).code(2).stderr(contains("for a bare repository"));
    clone.add_remote().relx(&["hooks", "install"]).code(2).stderr(contains("install --server"));
}

#[test]
fn a_topic_branch_is_no_way_past_the_rules_of_another_branch() {
    let clone = Repo::new();
    let rules = "[lint]\nlocal-only = ['^wip']\nrules.scope-empty = { when = 'never', branches = ['main'] }";
    serving(&clone, POLICY);
    clone.write(".relx.toml", format!("{POLICY}{rules}"));
    clone.commit("ours: tighten");
    accepted(&clone, &["main"]);
    clone.commit("ours(io): fine");
    for (message, rule) in [("ours: no scope", "scope-empty"), ("wip", "local-only"), ("fixup! ours: a", "autosquash")]
    {
        reword(&clone, message);
        accepted(&clone, &["+main:topic"]);
        refused(&clone, &["main"], &format!("error[{rule}]"));
    }
    reword(&clone, "ours(io): fine");
    accepted(&clone, &["+main:topic"]);
    accepted(&clone, &["main"]);
}

#[test]
fn rules_on_files_authors_and_parents_work_on_the_server() {
    let clone = Repo::new();
    serving(
        &clone,
        "commit.types = ['ours', 'docs']\n[lint.rules]\ntype-paths = 'error'\nno-merge-commits = 'error'\n\
         [[lint.custom]]\nname = 'staff'\npart = 'author'\nrequire = '@example.com>'",
    );
    clone.write("src/a.rs", "");
    clone.commit("docs: a");
    refused(&clone, &["main"], "error[type-paths]");
    clone.git(&["commit", "--amend", "-m", "ours: a", "--author", "Test <test@other.example>"]);
    refused(&clone, &["main"], "error[staff]");
    clone.git(&["commit", "--amend", "--no-edit", "--reset-author"]);
    clone.git(&["switch", "--quiet", "--create", "merged", "origin/main"]);
    clone.git(&["merge", "--no-ff", "--no-edit", "main"]);
    refused(&clone, &["merged"], "error[no-merge-commits]");
    accepted(&clone, &["main"]);
}
