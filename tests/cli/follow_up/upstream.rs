//! `relx upstream`.

use predicates::prelude::*;
use predicates::str::contains;

use crate::release::{KILL_ONCE, killable};
use crate::support::forge::{FakeForge, Kind, TOKEN};
use crate::support::{Repo, Run};

const RECORD: &str = ".relx-upstream.toml";

const CONFIG: &str = r#"
[[upstream]]
name = "api"
file = "openapi.yaml"
key = "info.version"
regenerate = ["sh generate.sh"]

[[upstream]]
name = "template"
command = 'cat "$HOME/template-version"'
"#;

fn inputs(repo: &Repo, api: &str, template: &str) {
    repo.write("openapi.yaml", format!("openapi: 3.1.0\ninfo:\n  version: {api}\n"));
    repo.beside("home").write("template-version", format!("{template}\n"));
}

/// A generated library whose inputs were recorded at these versions.
fn library(api: &str, template: &str) -> Repo {
    let repo = Repo::new();
    repo.config(CONFIG);
    repo.write("generate.sh", "echo \"$RELX_PREVIOUS_VERSION $RELX_VERSION\" > client.txt\necho model > model.txt\n");
    repo.write("client.txt", "first\n");
    inputs(&repo, api, template);
    repo.relx(&["upstream"]).success().stdout("").stderr(contains("recorded"));
    repo.commit("feat: start");
    repo
}

/// The same, pushed to a forge, with a new version of its API; then the remote and the forge.
fn hosted_library(kind: Kind) -> (Repo, Repo, FakeForge) {
    let repo = library("1.5.3", "1.0.0");
    let remote = repo.add_remote();
    repo.git(&["push", "--quiet", "origin", "main"]);
    let forge = FakeForge::start(kind, &remote);
    repo.config(&format!("{CONFIG}\n{}", forge.config()));
    inputs(&repo, "1.6.0", "1.0.0");
    (repo, remote, forge)
}

fn header(repo: &Repo) -> String {
    repo.relx(&["upstream"]).success().stdout.lines().next().unwrap_or_default().to_owned()
}

#[test]
fn the_first_run_records_the_versions_and_the_next_has_nothing_to_say() {
    let repo = library("1.5.3", "v2.0");
    assert!(repo.read(RECORD).ends_with("format = 1\n\n[versions]\napi = \"1.5.3\"\ntemplate = \"2.0.0\"\n"));
    repo.relx(&["upstream"]).success().stdout("");
    repo.relx(&["upstream", "--commit"]).success().stdout("");
    assert_eq!(repo.git(&["rev-list", "--count", "HEAD"]), "1");
}

#[test]
fn the_message_follows_the_part_of_the_version_that_changed() {
    for (old, new, kind) in [
        ("0.9.0", "0.10.0", "feat"),
        ("1.5.3", "2.0.0", "feat!"),
        ("1.5.3", "1.5.10", "fix"),
        ("2.0.0-rc.1", "2.0.0", "fix"),
    ] {
        let repo = library(old, "1.0.0");
        inputs(&repo, new, "1.0.0");
        assert_eq!(header(&repo), format!("{kind}: update api to {new}"));
    }
}

#[test]
fn the_largest_change_leads_and_each_is_named() {
    let repo = library("1.0.0", "1.0.0");
    inputs(&repo, "1.0.1", "2.0.0");
    let record = repo.read(RECORD);
    let message = repo.relx(&["upstream"]).success().stdout(
        "feat!: update api to 1.0.1 and template to 2.0.0\n\n\
         Update api from 1.0.0 to 1.0.1.\nUpdate template from 1.0.0 to 2.0.0.\n\n\
         BREAKING CHANGE: template went from 1.0.0 to 2.0.0.\n",
    );
    repo.relx(&["lint", "--deny-warnings", "-m", &message.stdout]).success();
    assert_eq!(repo.read(RECORD), record);
}

#[test]
fn a_version_that_went_down_or_is_none_is_an_error() {
    let repo = library("1.5.3", "1.0.0");
    inputs(&repo, "1.4.0", "1.0.0");
    repo.relx(&["upstream"]).code(2).stderr(contains("`api` went down from 1.5.3 to 1.4.0")).stderr(contains(RECORD));
    inputs(&repo, "1.5.3", "latest");
    repo.relx(&["upstream"]).code(2).stderr(contains("`template`")).stderr(contains("latest"));
    repo.config("[[upstream]]\nname = 'api'\ncommand = 'echo 1.0.0; printf \"no %s\" network >&2; exit 4'");
    repo.relx(&["upstream"]).code(2).stderr(contains("exit code 4: no network"));
}

#[test]
fn commit_regenerates_records_and_commits_but_leaves_other_files_out() {
    let repo = library("1.5.3", "1.0.0");
    repo.tag("v1.0.0");
    inputs(&repo, "1.6.0", "1.0.0");
    repo.write("notes.txt", "mine\n");

    repo.relx(&["upstream", "--commit"]).success();
    let committed = repo.git(&["show", "--name-only", "--format=%s"]);
    assert_eq!(committed, "feat: update api to 1.6.0\n\n.relx-upstream.toml\nclient.txt\nmodel.txt\nopenapi.yaml");
    assert_eq!(repo.read("client.txt"), "1.5.3 1.6.0\n");
    assert_eq!(repo.git(&["status", "--porcelain"]), "?? notes.txt");
    repo.relx(&["next"]).success().stdout("1.1.0\n");
    repo.relx(&["upstream"]).success().stdout("");
}

#[test]
fn a_failing_generator_or_hook_leaves_everything_as_it_was() {
    for (script, body) in
        [("generate.sh", "echo half > client.txt; echo new > model.txt; exit 3"), (".git/hooks/pre-commit", "exit 1")]
    {
        let repo = library("1.5.3", "1.0.0");
        repo.script(script, body);
        let head = repo.commit("chore: break it");
        inputs(&repo, "1.6.0", "1.0.0");

        repo.relx(&["upstream", "--commit"]).code(2);
        assert_eq!(repo.git(&["status", "--porcelain"]), " M openapi.yaml");
        assert_eq!((repo.head(), header(&repo).as_str()), (head, "feat: update api to 1.6.0"));
    }
}

#[test]
fn a_record_that_was_never_committed_is_as_it_was_after_a_failure() {
    let repo = library("1.5.3", "1.0.0");
    repo.git(&["rm", "--quiet", RECORD]);
    repo.commit("chore: forget");
    repo.relx(&["upstream"]).success();
    let record = repo.read(RECORD);
    inputs(&repo, "1.6.0", "1.0.0");
    repo.script(".git/hooks/pre-commit", "exit 1");

    repo.relx(&["upstream", "--commit"]).code(2);
    assert_eq!(repo.git(&["status", "--porcelain"]), format!(" M openapi.yaml\n?? {RECORD}"));
    assert_eq!(repo.read(RECORD), record);
}

#[test]
fn commit_refuses_to_mix_with_other_changes() {
    let repo = library("1.5.3", "1.0.0");
    inputs(&repo, "1.6.0", "1.0.0");
    repo.write("client.txt", "by hand\n");
    repo.relx(&["upstream", "--commit"]).code(2).stderr(contains("client.txt"));
    assert_eq!(repo.read("client.txt"), "by hand\n");
}

#[test]
fn commit_does_not_conclude_a_merge() {
    let repo = library("1.5.3", "1.0.0");
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    inputs(&repo, "1.6.0", "1.0.0");
    repo.commit("chore: take the new document");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--quiet", "--no-ff", "--no-commit", "topic"]);
    repo.relx(&["upstream", "--commit"]).code(2).stderr(contains("a merge is in progress"));
    assert_eq!(repo.git(&["status", "--porcelain"]), "M  openapi.yaml");
}

#[test]
fn a_dry_run_neither_records_nor_regenerates() {
    let repo = library("1.5.3", "1.0.0");
    inputs(&repo, "1.6.0", "1.0.0");
    repo.relx(&["upstream", "--commit", "--dry-run"])
        .success()
        .stdout(contains("feat: update api"))
        .stderr(contains("sh generate.sh"));
    assert_eq!(repo.git(&["status", "--porcelain"]), " M openapi.yaml");

    std::fs::remove_file(repo.path(RECORD)).unwrap();
    repo.relx(&["upstream", "--dry-run"]).success();
    assert!(!repo.path(RECORD).exists());
}

#[test]
fn a_new_input_is_recorded_without_hiding_another_s_change() {
    let repo = library("1.5.3", "1.0.0");
    repo.config(&format!("{CONFIG}\n[[upstream]]\nname = 'tool'\ncommand = 'echo 7.1.0'"));
    inputs(&repo, "1.5.4", "1.0.0");
    assert_eq!([header(&repo), header(&repo)], ["fix: update api to 1.5.4"; 2]);
    assert!(repo.read(RECORD).contains("tool = \"7.1.0\""));
}

#[test]
fn a_first_run_can_commit_its_record() {
    let repo = library("1.5.3", "1.0.0");
    repo.git(&["rm", "--quiet", RECORD]);
    repo.commit("chore: forget");
    repo.relx(&["upstream"]).success();
    repo.relx(&["upstream", "--commit"]).success();
    assert_eq!(
        repo.git(&["show", "--name-only", "--format=%s"]),
        format!("chore: record upstream versions\n\n{RECORD}")
    );
}

#[test]
fn a_damaged_or_later_record_is_named() {
    let repo = library("1.5.3", "1.0.0");
    repo.write(RECORD, "format = 1\n[versions]\napi = \"one\"\n");
    repo.relx(&["upstream"]).code(2).stderr(contains(".relx-upstream.toml:3:7"));
    repo.write(RECORD, "format = 2\nversions = []\n");
    repo.relx(&["upstream"]).code(2).stderr(contains("newer relx"));
}

#[test]
fn an_input_needs_one_source_and_its_own_name() {
    let repo = Repo::new();
    repo.relx(&["upstream"]).code(2).stderr(contains("[[upstream]]"));
    repo.config("[[upstream]]\nname = 'api'\nfile = 'a.json'");
    repo.relx(&["upstream"]).code(2).stderr(contains(".relx.toml:1")).stderr(contains("`key`"));
    repo.config(&"[[upstream]]\nname = 'api'\ncommand = 'echo 1'\n".repeat(2));
    repo.relx(&["upstream"]).code(2).stderr(contains("two `[[upstream]]` tables are named `api`"));
}

#[test]
fn a_pull_request_is_opened_once_and_refreshed_while_the_clone_stays_as_it_was() {
    const PROPOSAL: &str = "relx/upstream/main";
    for kind in Kind::ALL {
        let (repo, remote, forge) = hosted_library(kind);
        let head = repo.head();

        repo.relx(&["upstream", "--pr"]).code(2).stderr(contains(forge.token_variable()));
        forge.relx(&repo, &["upstream", "--pr", "--dry-run"]).success().stderr(contains(PROPOSAL));
        assert_eq!((forge.writes().len(), remote.git(&["branch"])), (0, "* main".to_owned()));

        forge
            .relx(&repo, &["upstream", "--pr"])
            .success()
            .stderr(contains("warning").not())
            .stdout(contains("rolled-back").not())
            .stderr(contains("rolled-back").not());
        let proposed = remote.git(&["rev-parse", PROPOSAL]);
        forge.relx(&repo, &["upstream", "--pr"]).success();
        assert_eq!(remote.git(&["rev-parse", PROPOSAL]), proposed);

        inputs(&repo, "2.0.0", "1.0.0");
        forge.relx(&repo, &["upstream", "--pr"]).success();
        let titles: Vec<String> = forge.pulls().into_iter().map(|pull| pull.title).collect();
        assert_eq!(titles, ["feat!: update api to 2.0.0"]);
        assert_eq!(remote.git(&["show", &format!("{PROPOSAL}:client.txt")]), "1.5.3 2.0.0");
        assert_eq!((repo.head(), repo.git(&["status", "--porcelain"])), (head, " M openapi.yaml".to_owned()));
    }
}

#[test]
fn a_commit_that_someone_added_to_the_pull_request_is_never_overwritten() {
    let (repo, remote, forge) = hosted_library(Kind::Github);
    forge.relx(&repo, &["upstream", "--pr"]).success();
    let editor = remote.clone_as("editor", &["--branch", "relx/upstream/main"]);
    let added = editor.commit("fix: adapt the tests");
    editor.git(&["push", "--quiet"]);

    inputs(&repo, "2.0.0", "1.0.0");
    forge.relx(&repo, &["upstream", "--pr"]).success().stderr(contains("has commits that relx did not make"));
    assert_eq!(remote.git(&["rev-parse", "relx/upstream/main"]), added);
    assert_eq!(forge.pulls()[0].title, "feat: update api to 1.6.0");
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn a_run_that_is_killed_leaves_its_commit_on_no_branch_and_the_next_proposes_it() {
    for hook in ["pre-commit", "post-commit", "pre-push"] {
        let (repo, remote, forge) = hosted_library(Kind::Github);
        let head = repo.head();
        repo.script(&format!(".git/hooks/{hook}"), KILL_ONCE);
        killable(&repo, &["upstream", "--pr"]).env(forge.token_variable(), TOKEN).run().interrupted();

        forge.relx(&repo, &["upstream", "--pr"]).success().stderr(contains("rolling it back first"));
        assert_eq!(remote.git(&["show", "relx/upstream/main:client.txt"]), "1.5.3 1.6.0");
        assert_eq!((repo.head(), repo.git(&["status", "--porcelain"])), (head, " M openapi.yaml".to_owned()));
    }
}
