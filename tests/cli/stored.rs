//! What a released relx has stored still opens. Each format is spelled out here, so these tests are only added to.

use predicates::str::contains;
use serde_json::json;

use crate::support::Repo;

#[test]
fn a_journal_of_format_1_is_rolled_back_with_the_users_own_change_kept() {
    rolls_back(|repo, _| {
        for (number, copy) in (1..).zip(["mine\n", "1.0.0\n", "1.1.0\n", "new\n"]) {
            repo.write(&format!(".git/relx/journal/{number}"), copy);
        }
    });
}

#[test]
fn so_is_a_journal_of_format_2() {
    rolls_back(|repo, record| {
        (record["format"], record["packs"]) = (json!(2), json!({"1": [5], "2": [6, 12, 16]}));
        repo.write(".git/relx/journal/pack-1", "mine\n");
        repo.write(".git/relx/journal/pack-2", "1.0.0\n1.1.0\nnew\n");
    });
}

/// `store_copies` writes the four copies that the record names, and adds to it what its format needs.
fn rolls_back(store_copies: impl Fn(&Repo, &mut serde_json::Value)) {
    let repo = Repo::new();
    let remote = repo.add_remote();
    repo.write("version.txt", "1.0.0\n");
    repo.write("docs.md", "old\n");
    repo.write("generated", "old\n");
    repo.commit("feat: start");
    repo.tag("v1.0.0");
    let start = repo.commit("feat: paging");
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);

    // The release has committed and tagged, and was killed before its push got anywhere.
    repo.write("version.txt", "1.1.0\n");
    repo.write("generated", "new\n");
    let commit = repo.commit("chore(release): 1.1.0");
    let message = "Release 1.1.0\n\nRelx-Release: format=1 version=1.1.0 previous=1.0.0 branch=main\n";
    repo.git(&["tag", "--message", message, "v1.1.0"]);
    repo.write("docs.md", "mine\n");
    repo.write("notes.txt", "mine\n");
    let docs = json!({"mode": "100644", "object": repo.git(&["rev-parse", "HEAD:docs.md"])});
    let mut record = json!({
        "format": 1,
        "start": start,
        "head": "refs/heads/main",
        "before": {
            "changed": {"docs.md": {"in_head": docs, "in_index": docs}},
            "untracked": ["notes.txt"],
            "unmerged": [],
        },
        "files": {
            "docs.md": {"before": 1, "mode": 0o100644, "written": []},
            "version.txt": {"before": 2, "mode": 0o100644, "written": [3]},
        },
        "prepared": {"generated": 4},
        "lifted": [],
        "subjects": ["chore(release): 1.1.0"],
        "commits": [commit],
        "tags": [{"name": "v1.1.0", "message": message, "sign": null}],
        "tagged": commit,
        "pushing": {"remote": "origin", "branch": "main", "commit": commit, "tags": ["v1.1.0"], "tagged": commit},
        "copies": 4,
    });
    store_copies(&repo, &mut record);
    repo.write(".git/relx/journal/record.json", record.to_string());

    repo.relx(&["release", "--allow-dirty", "--push", "--as", "2.0.0"])
        .success()
        .stderr(contains("rolling it back first"));
    assert_eq!(remote.git(&["log", "--format=%s"]), "chore(release): 2.0.0\nfeat: paging\nfeat: start");
    assert_eq!(repo.git(&["tag"]), "v1.0.0\nv2.0.0");
    assert_eq!(["generated", "docs.md", "notes.txt"].map(|path| repo.read(path)), ["old\n", "mine\n", "mine\n"]);
}

#[test]
fn a_tag_of_format_1_marks_a_release_that_is_still_to_be_pushed() {
    let repo = Repo::new();
    let remote = repo.add_remote();
    repo.commit("feat: start");
    let message = "Release 0.1.0\n\nRelx-Release: format=1 version=0.1.0 branch=main\n";
    repo.git(&["tag", "--message", message, "v0.1.0"]);
    repo.relx(&["release", "--push"]).success();
    assert_eq!(remote.git(&["tag"]), "v0.1.0");
}

#[test]
fn a_progress_file_of_format_1_spares_the_steps_that_it_names() {
    let repo = Repo::new();
    repo.add_remote();
    let [one, two] = ["one", "two"].map(|word| format!("echo {word} >> $HOME/published"));
    // The tables have changed places since.
    repo.config(&format!("[[publish]]\ncommand = '{two}'\n[[publish]]\ncommand = '{one}'\n"));
    let commit = repo.commit("feat: start");
    let message = "Release 0.1.0\n\nRelx-Release: format=1 version=0.1.0 branch=main publish=true\n";
    repo.git(&["tag", "--message", message, "v0.1.0"]);
    repo.commit("docs: go on");
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);
    let progress = json!({
        "commit": commit,
        "build": {"at": {"secs_since_epoch": 1_705_320_000, "nanos_since_epoch": 0}, "outputs": []},
        "done": [[0, format!("publish v0.1.0 with `{one}`")]],
        "is_open": true,
    });
    repo.write(".git/relx/progress-1.json", progress.to_string());
    repo.relx(&["release", "--publish"]).success().stdout("v0.1.0\n");
    repo.relx(&["release", "--publish"]).success().stdout("");
    assert_eq!(repo.read("../home/published"), "two\n");
}

#[test]
fn an_install_mark_of_format_1_spares_its_commits_at_a_push() {
    let repo = Repo::new();
    repo.add_remote();
    repo.relx(&["hooks", "install"]).success();
    let old = repo.commit("junk");
    repo.try_git(&["push", "origin", "main"]).code(1).stderr(contains("junk"));
    repo.write(".git/relx/installed", format!("# relx-installed 1\n{old}\n"));
    repo.git(&["push", "origin", "main"]);
}

#[test]
fn a_draft_of_format_1_comes_back_in_the_editor() {
    let repo = Repo::new();
    repo.relx(&["hooks", "install"]).success();
    repo.write(".git/relx/draft", "fix: a\n\nWhy.\n");
    repo.git(&["-c", "core.editor=grep -q Why", "commit", "--allow-empty"]);
    assert_eq!(repo.git(&["log", "--format=%B"]), "fix: a\n\nWhy.");
}

#[test]
fn a_list_of_drafts_of_format_1_gives_each_to_its_commit() {
    let repo = Repo::new();
    let head = repo.commit("chore: start");
    repo.relx(&["hooks", "install"]).success();
    repo.write(".git/relx/drafts/0123456789abcdef", "fix: a\n");
    let draft = format!(r#"{{"id": "0123456789abcdef", "branch": "main", "head": "{head}", "operation": "amend"}}"#);
    repo.write(".git/relx/drafts.json", format!(r#"{{"format": 1, "drafts": [{draft}]}}"#));
    repo.git(&["-c", "core.editor=grep -q fix", "commit", "--allow-empty", "--amend"]);
    assert_eq!(repo.git(&["log", "--format=%B"]), "fix: a");
}

#[test]
fn an_upstream_record_of_format_1_is_compared_with_the_input() {
    let repo = Repo::new();
    repo.config("[[upstream]]\nname = 'api'\nfile = 'api.json'\nkey = 'version'");
    repo.write("api.json", r#"{"version": "1.3.0"}"#);
    repo.write(".relx-upstream.toml", "format = 1\n\n[versions]\napi = \"1.2.0\"\n");
    repo.commit("feat: start");
    repo.relx(&["upstream"]).success().stdout(contains("feat: ")).stdout(contains("1.2.0")).stdout(contains("1.3.0"));
}
