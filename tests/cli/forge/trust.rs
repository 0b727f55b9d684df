//! Which server gets a token: the config alone cannot choose it for a command that reads, nor for a job's token.

use std::process::Command;

use predicates::str::contains;

use super::assert_holds;
use crate::support::forge::{Hosted, Kind, REPOSITORY, TOKEN};
use crate::support::{RELX, Run};

/// A fix is due, and working out its version asks the forge.
fn asking(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.config("overrides = true");
    hosted.land("fix: a");
    hosted
}

/// relx with the token, and with no trusted host.
fn relx(hosted: &Hosted, args: &[&str]) -> Command {
    let mut command = hosted.forge.command(&hosted.repo);
    command.args(args).env_remove("RELX_TRUSTED_HOSTS");
    command
}

fn got_the_token(hosted: &Hosted) -> bool {
    hosted.forge.requests().iter().any(|request| request.headers.iter().any(|(_, value)| value.contains(TOKEN)))
}

/// The variables of a job in the CI of a forge of this kind, whose API is at `api_url`.
fn job(kind: Kind, api_url: &str) -> [(&'static str, &str); 3] {
    let (mark, api, repository) = match kind {
        Kind::Github => ("GITHUB_ACTIONS", "GITHUB_API_URL", "GITHUB_REPOSITORY"),
        Kind::Gitlab => ("GITLAB_CI", "CI_API_V4_URL", "CI_PROJECT_PATH"),
        Kind::Gitea => ("GITEA_ACTIONS", "GITHUB_API_URL", "GITHUB_REPOSITORY"),
    };
    [(mark, "true"), (api, api_url), (repository, REPOSITORY)]
}

#[test]
fn a_command_that_reads_sends_no_token_to_a_host_that_only_the_config_names() {
    for kind in Kind::ALL {
        let hosted = asking(kind);
        let remedy = format!("add {} to RELX_TRUSTED_HOSTS", hosted.forge.host());
        for args in
            [&["next"][..], &["changelog"], &["release", "--publish", "--dry-run"], &["release-pr", "--dry-run"]]
        {
            relx(&hosted, args).run().code(2).stderr(contains(&remedy));
        }
        hosted.forge.state().is_public = true;
        let warning = relx(&hosted, &["next"]).run().success().stdout("1.0.1\n").stderr;
        assert_holds(&warning, &format!("the token in {} is not sent to", hosted.forge.token_variable()));
        assert_holds(&warning, &remedy);
        assert!(!got_the_token(&hosted));

        relx(&hosted, &["release", "--publish"]).run().success();
        assert!(got_the_token(&hosted));
    }
}

#[test]
fn it_sends_one_to_a_trusted_host_the_server_of_the_ci_job_and_the_forge_of_the_remote() {
    for kind in Kind::ALL {
        let (hosted, other) = (asking(kind), Hosted::new(kind));
        let next = || relx(&hosted, &["next"]);
        next().env("RELX_TRUSTED_HOSTS", other.forge.host()).run().code(2);
        next().envs(job(kind, &other.forge.api_url())).run().code(2);
        assert!(!got_the_token(&hosted));

        let hosts = format!("{}, {}", other.forge.host(), hosted.forge.host());
        next().env("RELX_TRUSTED_HOSTS", hosts).run().success().stdout("1.0.1\n");
        next().envs(job(kind, &hosted.forge.api_url())).run().success().stdout("1.0.1\n");
        hosted.repo.git(&["remote", "set-url", "origin", &format!("http://{}/{REPOSITORY}.git", hosted.forge.host())]);
        next().run().success().stdout("1.0.1\n").stderr("");
    }
}

#[test]
fn the_token_of_a_job_stays_on_its_server_in_a_real_run_too() {
    for (kind, own, copy) in [
        (Kind::Github, "GITHUB_TOKEN", "GH_TOKEN"),
        (Kind::Gitlab, "CI_JOB_TOKEN", "GITLAB_TOKEN"),
        (Kind::Gitea, "GITHUB_TOKEN", "GITEA_TOKEN"),
    ] {
        let (hosted, ci) = (asking(kind), Hosted::new(kind));
        let publish = |tokens: &[(&str, &str)]| {
            let mut command = hosted.repo.command(RELX);
            command.args(["release", "--publish"]).envs(job(kind, &ci.forge.api_url())).envs(tokens.iter().copied());
            command.run()
        };
        for tokens in [&[(own, TOKEN)][..], &[(own, TOKEN), (copy, TOKEN)]] {
            publish(tokens).code(2).stderr(contains("it is this CI job's own token"));
        }
        assert!(!got_the_token(&hosted));
        publish(&[(own, "token-of-the-job"), (copy, TOKEN)]).success();
    }
}

#[test]
fn a_runner_that_knows_its_forge_by_another_name_needs_a_trusted_host() {
    let (hosted, ci) = (asking(Kind::Github), Hosted::new(Kind::Github));
    let publish = || {
        let mut command = relx(&hosted, &["release", "--publish"]);
        command.envs(job(Kind::Github, &ci.forge.api_url()));
        command
    };
    // A workflow's token is known by how it starts, whatever its variable.
    let refusal = publish().env_remove("GITHUB_TOKEN").env("GH_TOKEN", "ghs_of-the-job").run().code(2).stderr;
    assert_holds(&refusal, "the token in GH_TOKEN is not sent");
    publish().env("RELX_TRUSTED_HOSTS", hosted.forge.host()).run().success();
}
