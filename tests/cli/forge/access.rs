//! Tokens: where they come from, and that one which will not do is named before anything is written.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks};
use crate::support::forge::{Access, Fault, Hosted, Kind, REPOSITORY, Response, TOKEN, When};
use crate::support::{RELX, Run};

const COMMANDS: [&[&str]; 2] = [&["release", "--publish"], &["release-pr"]];

fn due(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.land("fix: a");
    hosted
}

#[track_caller]
fn assert_untouched(hosted: &Hosted) {
    assert_eq!(hosted.forge.writes(), [""; 0]);
    assert_eq!(hosted.remote.git(&["for-each-ref", "--format=%(refname:short)"]), "main\nv1.0.0");
    assert_eq!(hosted.repo.git(&["log", "-1", "--format=%s"]), "fix: a");
}

#[test]
fn a_token_that_is_missing_wrong_or_read_only_is_named_before_any_write() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        let variable = hosted.forge.token_variable();
        hosted.forge.state().access = Access::ReadOnly;
        for args in COMMANDS {
            let with = |token| {
                hosted.repo.command(RELX).args(args).env(variable, token).run().code(2).stderr(contains(variable))
            };
            with("").stderr(contains("no token for acme/widget"));
            with("expired").stderr(contains("is wrong or has expired"));
            with(TOKEN).stderr(contains(if kind == Kind::Gitlab {
                "below Developer"
            } else {
                "may not write to acme/widget"
            }));
        }
        assert_untouched(&hosted);
    }
}

#[test]
fn a_missing_scope_is_named_where_the_forge_shows_scopes() {
    for (kind, scope) in [(Kind::Github, "`repo` scope"), (Kind::Gitlab, "`api` scope")] {
        let hosted = due(kind);
        hosted.forge.state().access = Access::ReadScope;
        hosted.publish().code(2).stderr(contains(format!("lacks the {scope}")));
        assert_untouched(&hosted);
    }
}

#[test]
fn an_archived_or_unknown_repository_is_named() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        hosted.forge.state().is_archived = true;
        hosted.publish().code(2).stderr(contains("acme/widget is archived"));
        hosted.repo.config(&hosted.forge.config().replace("widget", "gadget"));
        hosted.publish().code(2).stderr(contains("404")).stderr(contains("check that acme/gadget is at"));
        assert_untouched(&hosted);
    }
}

#[test]
fn the_token_of_a_ci_job_releases_although_it_shows_no_permissions() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        hosted.config("assets = ['app.zip']");
        hosted.repo.write("app.zip", "zip");
        hosted.forge.state().access = Access::Job;
        hosted.publish().success().stderr(contains("warning").not());
        assert_eq!(hosted.forge.releases()[0].assets[0].content, b"zip");
    }
}

#[test]
fn a_token_that_may_not_read_the_repository_itself_is_not_refused_for_that() {
    let hosted = due(Kind::Gitlab);
    hosted.forge.fail(When::Nth(1), Fault::Status(404));
    hosted.publish().success();
    assert_eq!(hosted.forge.requests()[0].path, "/api/v4/projects/acme%2Fwidget");
}

#[test]
fn a_token_that_may_list_only_pull_requests_can_open_one() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        hosted.forge.fail(When::Nth(1), Fault::Status(404));
        hosted.forge.fail_if_asked(When::Always("GET", "/releases"), Fault::Status(404));
        hosted.propose().success();
        assert_eq!(hosted.forge.pulls().len(), 1, "{kind:?}");
    }
}

#[test]
fn a_gitlab_job_token_cannot_open_a_merge_request() {
    let hosted = due(Kind::Gitlab);
    hosted.forge.state().access = Access::Job;
    hosted.propose().code(2).stderr(contains("CI_JOB_TOKEN")).stderr(contains("set GITLAB_TOKEN"));
    assert_untouched(&hosted);
}

#[test]
fn a_job_token_that_may_not_open_a_pull_request_gets_a_hint_that_helps() {
    for (kind, hint) in [
        (Kind::Github, "allow GitHub Actions to create pull requests"),
        (Kind::Gitea, "set GITEA_TOKEN to a user's token"),
    ] {
        let hosted = due(kind);
        hosted.forge.state().access = Access::Job;
        hosted.forge.state().jobs_may_open_pulls = false;
        let error = hosted.propose().code(2).stderr;
        assert_holds(&error, hint);
        assert_lacks(&error, "check that acme/widget is at");
    }
}

#[test]
fn each_usual_variable_is_read_and_wins_over_the_token_of_the_job() {
    for (kind, variables, of_the_job) in [
        (Kind::Github, ["GH_TOKEN", "GH_ENTERPRISE_TOKEN"], "GITHUB_TOKEN"),
        (Kind::Gitlab, ["GITLAB_TOKEN", "GL_TOKEN"], "CI_JOB_TOKEN"),
        (Kind::Gitea, ["GITEA_TOKEN", "FORGEJO_TOKEN"], "GITHUB_TOKEN"),
    ] {
        let hosted = Hosted::new(kind);
        for variable in variables {
            // A secret that was read from a file often ends in a line break.
            let tokens = [(variable, format!("{TOKEN}\n")), (of_the_job, "other".to_owned())];
            hosted.repo.command(RELX).arg("release-pr").envs(tokens).run().success();
        }
    }
}

#[test]
fn the_token_of_another_forge_is_never_sent() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        let others = ["GITHUB_TOKEN", "GITLAB_TOKEN", "GITEA_TOKEN"].into_iter();
        let others = others.filter(|&name| name != hosted.forge.token_variable()).map(|name| (name, TOKEN));
        hosted.repo.command(RELX).arg("release-pr").envs(others).run().code(2).stderr(contains("no token"));
        assert!(hosted.forge.requests().is_empty());
    }
}

#[test]
fn the_job_token_of_gitea_does_not_go_to_github_although_it_has_that_name() {
    let hosted = due(Kind::Github);
    let job =
        [("GITEA_ACTIONS", "true"), ("GITHUB_REPOSITORY", REPOSITORY), ("GITHUB_API_URL", &hosted.forge.api_url())];
    hosted
        .forge
        .command(&hosted.repo)
        .arg("release-pr")
        .envs(job)
        .run()
        .code(2)
        .stderr(contains("no token"))
        .stderr(contains("GH_TOKEN"));
    assert!(hosted.forge.requests().is_empty());
}

#[test]
fn in_ci_the_forge_needs_no_settings() {
    for (kind, mark, api, repository, token) in [
        (Kind::Github, "GITHUB_ACTIONS", "GITHUB_API_URL", "GITHUB_REPOSITORY", "GITHUB_TOKEN"),
        (Kind::Gitlab, "GITLAB_CI", "CI_API_V4_URL", "CI_PROJECT_PATH", "GITLAB_TOKEN"),
        (Kind::Gitea, "GITEA_ACTIONS", "GITHUB_API_URL", "GITHUB_REPOSITORY", "GITHUB_TOKEN"),
    ] {
        let hosted = due(kind);
        hosted.repo.config("");
        let job = [(mark, "true"), (api, &hosted.forge.api_url()), (repository, REPOSITORY), (token, TOKEN)];
        hosted.repo.command(RELX).arg("release-pr").envs(job).run().success();
        assert_eq!(hosted.pull(1).title, "chore(release): 1.0.1");
    }
}

#[test]
fn a_token_is_not_printed_when_a_server_repeats_it_or_it_is_malformed() {
    let hosted = due(Kind::Github);
    // Too short for the console to take it for a secret.
    hosted.forge.fail(When::Nth(1), Fault::Reply(Response::error(401, "unknown token s3cr3t \u{1b}[2J")));
    let with = |token| hosted.repo.command(RELX).arg("release-pr").env("GH_TOKEN", token).run().code(2);
    with("s3cr3t")
        .stderr(contains("unknown token ***"))
        .stdout(contains("s3cr3t").not())
        .stderr(contains("s3cr3t").not())
        .stdout(contains("\u{1b}").not())
        .stderr(contains("\u{1b}").not());
    with("s3cr3t\nmore")
        .stderr(contains("GH_TOKEN contains a space, a line break"))
        .stdout(contains("s3cr3t").not())
        .stderr(contains("s3cr3t").not());
}

#[test]
fn settings_that_cannot_name_a_forge_are_refused_at_their_place() {
    let hosted = due(Kind::Github);
    for (setting, fault) in [
        ("api-url = 'localhost/api'", "expected a URL"),
        ("api-url = 'http://user@localhost/api'", "tokens come from the environment"),
        ("repository = 'widget'", "expected `owner/name`"),
        ("repository = 'acme/../x'", "expected `owner/name`"),
        ("kind = 'githb'", "`github`"),
    ] {
        hosted.repo.config(&format!("[forge]\n{setting}\n"));
        hosted.relx(&["config"]).code(2).stderr(contains(".relx.toml:2:")).stderr(contains(fault));
    }
    hosted.repo.config("");
    hosted.propose().code(2).stderr(contains("cannot find a forge")).stderr(contains("`kind`"));
}
