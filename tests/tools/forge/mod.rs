//! Every request that relx sends to GitHub, held against GitHub's published OpenAPI description.

use predicates::str::contains;
use serde_json::{Value, json};

use crate::support::forge::{Fault, Hosted, Kind, Merge, Request, When};
use crate::support::{Outcome, Run, tools};

/// Every operation that the GitHub client can send.
const OPERATIONS: &str = "\
issues/add-labels
issues/create-comment
issues/list-comments
issues/remove-label
pulls/create
pulls/list
pulls/update
repos/create-release
repos/delete-release-asset
repos/get
repos/get-release-by-tag
repos/list-pull-requests-associated-with-commit
repos/list-release-assets
repos/list-releases
repos/update-release
repos/upload-release-asset";

/// Prints the operations that `requests` are, and fails if one breaks a description.
fn check(hosted: &Hosted, requests: &[Value]) -> Outcome {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/tools/forge/check-requests.cjs");
    let mut node = hosted.repo.command("node");
    node.arg(script).env("NODE_PATH", tools().join("node_modules")).run_with(json!(requests).to_string())
}

fn described(request: &Request) -> Value {
    let (host, path) = request.path.strip_prefix("/api/").and_then(|rest| rest.split_once('/')).unwrap();
    assert_eq!(request.header("accept"), Some("application/vnd.github+json"));
    assert_eq!(request.header("x-github-api-version"), Some("2022-11-28"));
    json!({
        "method": request.method, "path": format!("/{path}"), "query": request.query, "isUpload": host == "uploads",
        "contentType": request.header("content-type"), "body": request.json(),
    })
}

#[test]
fn every_request_of_a_projects_life_is_one_that_github_describes() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config("assets = ['dist/*']\ncomment = true\noverrides = true");
    hosted.forge.state().issues.push(1);
    hosted.repo.write("dist/app.zip", "zip");
    hosted.repo.write("dist/read me.txt", "text");
    for change in ["fix: a\n\nCloses #1", "feat: b"] {
        hosted.land(change);
        hosted.propose().success();
    }
    hosted.merge(2, Merge::Squash);
    hosted.forge.fail(When::Once("POST", "app.zip"), Fault::CutUpload);
    hosted.publish().success();

    let fix = hosted.land("fix: c");
    hosted.propose().success();
    hosted.land(&format!("Revert \"fix: c\"\n\nThis reverts commit {fix}."));
    hosted.propose().success().stderr(contains("closed"));
    hosted.repo.git(&["checkout", "--quiet", "-b", "beta"]);
    hosted.land("feat: d");
    hosted.publish().success();

    let requests: Vec<_> = hosted.forge.requests().iter().map(described).collect();
    check(&hosted, &requests).success().stdout(format!("{OPERATIONS}\n"));
}

#[test]
fn the_check_finds_what_github_does_not_describe() {
    let request = |method, path: &str, query: Value, body: Value| {
        let kind = (!body.is_null()).then_some("application/json");
        json!({ "method": method, "path": format!("/repos/a/b{path}"), "query": query, "contentType": kind, "body": body })
    };
    let requests = [
        request("PUT", "/releases", json!([]), json!({})),
        request("GET", "/pulls", json!([["state", "opened"], ["limit", "50"]]), json!(null)),
        request("POST", "/releases", json!([]), json!({ "tag_name": "v1", "make_latest": false, "notes": "" })),
        request("POST", "/releases/1/assets", json!([]), json!(null)),
    ];
    check(&Hosted::new(Kind::Github), &requests)
        .code(1)
        .stderr(contains("no such operation"))
        .stderr(contains("state must be equal to one of"))
        .stderr(contains("unknown parameter limit"))
        .stderr(contains("make_latest must be string"))
        .stderr(contains("unknown field notes"))
        .stderr(contains("missing parameter name"))
        .stderr(contains("wrong host"));
}
