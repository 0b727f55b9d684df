//! `--explain`, JSON, and results for pipelines.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use super::{history, next, released};
use crate::support::{RELX, Run};

#[test]
fn explain_gives_each_commit_its_bump_and_why_and_ends_with_the_version() {
    let repo = released("v0.3.0");
    let [one, two, three] = ["feat!: drop v1", "docs: a", "stuff"].map(|message| repo.commit(message));
    next(&repo, &["--explain"]).stdout(format!(
        "branch: main
since: v0.3.0
  {three:.7}  none   stuff           (matches no convention)
  {two:.7}  none   docs: a         (no rule matches)
  {one:.7}  major  feat!: drop v1  (a breaking change)
below 1.0.0, `zero-breaking` turns major into minor
the changes make a minor release: 0.3.0 to 0.4.0

0.4.0\n"
    ));
}

#[test]
fn explain_shows_commit_text_as_text() {
    let repo = history("v1.0.0", "", &["fix: \x1b[2J ##vso[task.complete]"]);
    next(&repo, &["--explain"])
        .stdout(contains("\x1b").not())
        .stderr(contains("\x1b").not())
        .stdout(contains("##vso[").not())
        .stderr(contains("##vso[").not());
    next(&repo, &["--format", "json"])
        .stdout(contains("\x1b").not())
        .stderr(contains("\x1b").not())
        .stdout(contains("##vso[").not())
        .stderr(contains("##vso[").not());
}

#[test]
fn json_has_one_element_with_the_commits() {
    let repo = history("v1.2.0", "", &["feat: add x (#4)"]);
    let commit = json!({
        "commit": repo.head(), "header": "feat: add x", "bump": "minor", "reason": "a feature, by the default rules",
    });
    let release = json!({
        "package": null, "current": "1.2.0", "next": "1.3.0", "bump": "minor", "tag": "v1.3.0", "commits": [commit],
    });
    assert_eq!(
        next(&repo, &["--format", "json", "--explain"]).stderr(contains("since: v1.2.0")).json(),
        json!({"releases": [release]})
    );
}

#[test]
fn json_has_nulls_when_there_is_no_release() {
    let release =
        json!({"package": null, "current": "1.2.0", "next": null, "bump": "none", "tag": null, "commits": []});
    let outcome = released("v1.2.0").relx(&["next", "--format", "json", "--require-release"]).code(3);
    assert_eq!(outcome.json(), json!({"releases": [release]}));
}

#[test]
fn github_gets_step_outputs_whether_or_not_there_is_a_release() {
    let repo = released("v1.2.0");
    let outputs = repo.beside("runner");
    let run =
        || repo.command(RELX).args(["next", "--output", "github"]).env("GITHUB_OUTPUT", outputs.path("out")).run();
    run().success().stdout("");
    repo.commit("feat: a");
    run().success().stdout("1.3.0\n");
    assert_eq!(outputs.read("out"), "released=false\nversion=\ntag=\nreleased=true\nversion=1.3.0\ntag=v1.3.0\n");
    repo.relx(&["next", "--output", "github"]).code(2).stderr(contains("GITHUB_OUTPUT"));
}

#[test]
fn a_dotenv_file_is_all_that_is_printed() {
    let repo = history("v1.2.0", "", &["feat: a"]);
    next(&repo, &["--output", "dotenv", "--explain"])
        .stdout("RELX_RELEASED=true\nRELX_VERSION=1.3.0\nRELX_TAG=v1.3.0\n");
}

#[test]
fn azure_gets_output_variables() {
    let repo = history("v1.2.0", "", &["feat: a"]);
    next(&repo, &["--output", "azure"])
        .stdout(contains("##vso[task.setvariable variable=version;isoutput=true]1.3.0\n"));
}
