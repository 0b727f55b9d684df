//! `--output`: results for a pipeline's later steps.

use predicates::str::contains;

use crate::support::{RELX, Repo, Run};

fn with_a_feature() -> Repo {
    let repo = Repo::new();
    repo.commit("feat: begin");
    repo.tag("v1.0.0");
    repo.commit("feat: a");
    repo
}

/// What a run appends to the file of step outputs.
fn step_outputs(repo: &Repo, args: &[&str]) -> String {
    let runner = repo.beside("runner");
    runner.write("outputs", "earlier=1\n");
    repo.command(RELX)
        .args(args)
        .args(["--output", "github"])
        .env("GITHUB_OUTPUT", runner.path("outputs"))
        .run()
        .success();
    runner.read("outputs").strip_prefix("earlier=1\n").unwrap().to_owned()
}

#[test]
fn each_system_gets_the_version_the_tag_and_whether_there_is_a_release() {
    let repo = with_a_feature();
    assert_eq!(step_outputs(&repo, &["next"]), "released=true\nversion=1.1.0\ntag=v1.1.0\n");
    repo.relx(&["next", "--output", "dotenv"])
        .success()
        .stdout("RELX_RELEASED=true\nRELX_VERSION=1.1.0\nRELX_TAG=v1.1.0\n");
    repo.relx(&["next", "--output", "azure"])
        .success()
        .stdout(contains("\n##vso[task.setvariable variable=tag;isoutput=true]v1.1.0\n"));
    repo.tag("v1.1.0");
    assert_eq!(step_outputs(&repo, &["next"]), "released=false\nversion=\ntag=\n");
    repo.relx(&["next", "--output", "dotenv", "--require-release"]).code(3).stdout(contains("RELX_RELEASED=false\n"));
}

#[test]
fn step_outputs_outside_github_are_an_error() {
    with_a_feature().relx(&["next", "--output", "github"]).code(2).stderr(contains("GITHUB_OUTPUT")).stdout("");
}

#[test]
fn a_monorepo_lists_the_packages_that_are_released() {
    let repo = Repo::new();
    repo.config("package = [{ name = '@o/my-core', path = 'core' }, { name = 'app', path = 'app' }]");
    repo.write("app/a", "");
    repo.commit("chore: a");
    repo.write("core/a", "");
    repo.commit("feat: a");
    let list = r#"[{"package":"@o/my-core","version":"0.1.0","tag":"@o/my-core-v0.1.0"}]"#;
    assert_eq!(
        step_outputs(&repo, &["next"]),
        format!(
            "released=true\nversion=\ntag=\nreleases={list}\no_my_core_version=0.1.0\no_my_core_tag=@o/my-core-v0.1.0\n"
        )
    );
    repo.relx(&["next", "--package", "@o/my-core", "--output", "dotenv"])
        .success()
        .stdout(format!("RELX_RELEASED=true\nRELX_VERSION=0.1.0\nRELX_TAG=@o/my-core-v0.1.0\nRELX_RELEASES={list}\n"));
}

#[test]
fn two_packages_that_would_set_the_same_output_are_refused_before_the_release() {
    let repo = Repo::new();
    repo.config("package = [{ name = 'a-b', path = 'one' }, { name = 'a_b', path = 'two' }]");
    repo.write("one/a", "");
    repo.write("two/a", "");
    repo.commit("feat: a");
    for (command, system) in [("next", "github"), ("release", "github"), ("release", "azure")] {
        let mut relx = repo.command(RELX);
        relx.args([command, "--output", system]).env("GITHUB_OUTPUT", repo.beside("runner").path("outputs"));
        let error = relx.run().code(2).stdout("").stderr;
        assert!(error.contains("the packages `a-b` and `a_b` would both set the output `a_b_version`"), "{error}");
    }
    assert_eq!(repo.git(&["tag"]), "");
    assert!(step_outputs(&repo, &["next", "--package", "a-b"]).contains("\na_b_tag=a-b-v0.1.0\n"));
    repo.relx(&["next", "--output", "dotenv"]).success();
}
