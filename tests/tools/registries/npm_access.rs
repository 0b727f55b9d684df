//! Tokens, trusted publishing and two-factor authentication with the real npm, and what a dry run may send where.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use super::npm_proxy::Proxy;
use super::package_managers::{NPM_10, YARN, command, provide};
use super::start_at;
use super::verdaccio::Verdaccio;
use crate::support::{Outcome, RELX, Repo, Run};
use crate::terminal::Terminal;

const NPM: &str = "[[publish]]\nkind = 'npm'\n";

/// `widget` at 1.0.0, with a fix to release. npm uses the proxy, and is not logged in.
struct Project {
    repo: Repo,
    remote: Repo,
    registry: Verdaccio,
    proxy: Proxy,
}

impl Project {
    fn new(config: &str) -> Self {
        let repo = Repo::new();
        repo.write(".relx.toml", config);
        repo.write("package.json", json!({ "name": "widget", "version": "1.0.0" }).to_string());
        let (remote, registry) = (start_at(&repo, &["v1.0.0"]), Verdaccio::start(&repo));
        if config.contains("[deprecate]") {
            command(&repo, "npm").arg("publish").run().success();
        }
        let proxy = Proxy::start(&repo, &registry);
        proxy.log_in(None);
        repo.commit("fix: correct it");
        Self { repo, remote, registry, proxy }
    }

    fn release(&self, flags: &[&str], variables: &[(&str, String)]) -> Outcome {
        let mut relx = command(&self.repo, RELX);
        relx.args(["release", "--publish", "--format", "json"]).args(flags).envs(variables.iter().cloned()).run()
    }

    fn npm_token(&self) -> (&'static str, String) {
        ("NPM_TOKEN", self.registry.token.clone())
    }

    fn is_deprecated(&self, version: &str) -> bool {
        self.registry.package("widget")["versions"][version]["deprecated"].is_string()
    }
}

#[test]
fn a_version_that_the_registry_does_not_show_yet_counts_as_published() {
    let project = Project::new(NPM);
    project.proxy.log_in(Some(&project.registry.token));
    project.proxy.state().hidden_version = Some("1.0.1");
    project.release(&[], &[]).success();

    let next_pipeline = project.remote.clone_as("fresh", &[]);
    command(&next_pipeline, RELX)
        .args(["release", "--publish"])
        .run()
        .success()
        .stderr(contains("the registry has widget@1.0.1 but does not show it yet"));
    assert_eq!(project.registry.versions("widget"), ["1.0.1"]);
}

#[test]
fn npm_token_is_used_when_the_variable_in_npmrc_is_unset_or_a_placeholder() {
    let project = Project::new(NPM);
    project.proxy.log_in(Some("${NODE_AUTH_TOKEN}"));
    project.release(&[], &[project.npm_token()]).success();
    project.repo.commit("fix: two");
    project.release(&[], &[project.npm_token(), ("NODE_AUTH_TOKEN", "XXXXX-XXXXX-XXXXX-XXXXX".into())]).success();
    project.repo.commit("fix: three");
    let variables = [("NPM_TOKEN", "not-a-token".into()), ("NODE_AUTH_TOKEN", project.registry.token.clone())];
    project.release(&[], &variables).success();
    assert_eq!(project.registry.versions("widget"), ["1.0.1", "1.0.2", "1.0.3"]);
}

#[test]
fn an_id_token_that_cannot_publish_stops_the_release_before_any_write() {
    let project = Project::new(NPM);
    project.proxy.log_in(Some("${NODE_AUTH_TOKEN}"));
    let (head, mut job) = (project.repo.head(), project.proxy.github_job());
    let is_refused = |hint| {
        project.release(&[], &job).code(2).stderr(contains(hint)).stderr(contains("rolled back").not());
        assert_eq!([project.repo.head(), project.remote.git(&["tag"])], [head.as_str(), "v1.0.0"]);
    };
    is_refused("add this workflow as a trusted publisher of widget");
    project.proxy.state().trusting = vec!["widget"];
    provide(&project.repo, NPM_10);
    is_refused("trusted publishing needs npm 11.5.1 or later, and this is npm 10.");

    job.push(project.npm_token());
    project.release(&[], &job).success();
    assert_eq!(project.registry.versions("widget"), ["1.0.1"]);
}

#[test]
fn trusted_publishing_alone_publishes_and_leaves_deprecation_to_a_token() {
    let project = Project::new(&format!("{NPM}[deprecate]\n"));
    project.proxy.state().trusting = vec!["widget"];
    let mut job = project.proxy.github_job();
    let released = project.release(&[], &job).success();
    let warning = released.stderr.find("cannot be deprecated: trusted publishing cannot do that");
    assert!(warning.is_some() && warning < released.stderr.find("pushed"), "{released:?}");
    assert_eq!(project.registry.versions("widget"), ["1.0.0", "1.0.1"]);

    project.repo.commit("docs: go on");
    project.repo.git(&["push", "--quiet"]);
    for flags in [&["--dry-run"][..], &[]] {
        assert_eq!(project.release(flags, &job).success().json()["steps"], json!([]));
    }
    assert!(!project.is_deprecated("1.0.0"));
    job.push(project.npm_token());
    project.release(&[], &job).success();
    assert!(project.is_deprecated("1.0.0"));
}

#[test]
fn npm_asks_for_the_second_factor_on_a_terminal() {
    let project = Project::new(&format!("{NPM}[deprecate]\n"));
    project.proxy.log_in(Some(&project.registry.token));
    project.proxy.state().otp = Some("123456");
    project.release(&[], &[]).code(2).stderr(contains("only on a terminal"));

    project.repo.write(".relx.toml", NPM);
    project.repo.commit("chore: deprecate by hand");
    project.repo.git(&["push", "--quiet"]);
    Terminal::run(&project.repo, &["release", "--publish"]).answers("Enter OTP:", "123456").success();
    assert_eq!(project.registry.versions("widget"), ["1.0.0", "1.0.1"]);
    Terminal::run(&project.repo, &["deprecate", "--apply"]).answers("Enter OTP:", "123456").success();
    assert!(project.is_deprecated("1.0.0"));
}

#[test]
fn a_dry_run_sends_no_token_to_a_registry_that_only_the_checkout_names() {
    let project = Project::new(NPM);
    let (repo, other) = (&project.repo, Proxy::start(&project.repo, &project.registry));
    let (url, token) = (other.url(), &project.registry.token);
    let manifest = json!({ "name": "widget", "version": "1.0.0", "publishConfig": { "registry": url } });
    let dry_runs = |variables: &[(&str, String)]| {
        other.state().log.clear();
        let release = project.release(&["--dry-run"], variables).success();
        command(repo, RELX).args(["deprecate", "--dry-run"]).envs(variables.iter().cloned()).run().success();
        (release, other.state().log.clone())
    };
    let mut variables = project.proxy.github_job();
    variables.push(project.npm_token());
    let start = repo.head();
    for (file, text) in [
        (".relx.toml", format!("{NPM}registry = '{url}'\n")),
        ("package.json", manifest.to_string()),
        (".npmrc", format!("registry={url}\n{}", other.login("${NPM_TOKEN}"))),
    ] {
        repo.git(&["reset", "--quiet", "--hard", &start]);
        repo.write(file, text);
        repo.commit("fix: use another registry");
        let (release, requests) = dry_runs(&variables);
        release.stderr(contains(format!("npm's token is not sent to {url}")));
        assert_eq!(requests, ["GET /widget -"], "{file}");
    }

    // npm takes what follows `?` for a query, so the trusted host is not the one that it talks to.
    let (origin, trusted) = (url.trim_end_matches('/'), project.proxy.url().replace("http://", "").replace('/', ""));
    let commit = repo.head();
    repo.write(".npmrc", format!("registry={origin}?@{trusted}/\n"));
    repo.commit("fix: name two hosts");
    other.state().log.clear();
    let trusting = [&variables[..], &[("RELX_TRUSTED_HOSTS", trusted)]].concat();
    let warning = format!("npm's token is not sent to {origin} ");
    project.release(&["--dry-run"], &trusting).success().stderr(contains(warning));
    assert_eq!(other.state().log, [""; 0]);
    repo.git(&["reset", "--quiet", "--hard", &commit]);

    variables.push(("RELX_TRUSTED_HOSTS", url["http://".len()..].trim_end_matches('/').to_owned()));
    assert_eq!(dry_runs(&variables).1, [format!("GET /-/whoami {token}"), format!("GET /widget {token}")]);

    repo.write(".npmrc", format!("registry={url}${{NPM_TOKEN}}/\n"));
    repo.commit("fix: use a variable");
    other.state().log.clear();
    project.release(&["--dry-run"], &variables).success().stderr(contains("does not fill in the variables"));
    assert_eq!(other.state().log, [""; 0]);
}

#[test]
fn the_token_reaches_a_registry_whose_url_is_not_in_its_normal_form() {
    let project = Project::new(NPM);
    project.repo.write(".npmrc", format!("registry={}old/../\n", project.proxy.url()));
    project.repo.commit("fix: name the registry");
    project.release(&[], &[project.npm_token()]).success();
    let upload = format!("PUT /widget {}", project.registry.token);
    assert!(project.proxy.state().log.contains(&upload));
}

#[test]
fn a_dry_run_runs_nothing_of_the_checkout_and_still_reads_a_private_registry() {
    let project = Project::new(&format!("{NPM}[deprecate]\n"));
    let (repo, other) = (&project.repo, Proxy::start(&project.repo, &project.registry));
    project.proxy.state().is_private = true;
    provide(repo, YARN);
    repo.write("mark.js", "require('fs').writeFileSync(process.env.HOME + '/ran', '')");
    repo.write(".yarnrc.yml", "yarnPath: mark.js\n");
    let (login, mark) = (project.proxy.login("${NODE_AUTH_TOKEN}"), repo.path("mark.js"));
    repo.write(".npmrc", format!("{login}proxy={}\nnode-options=--require {}\n", other.url(), mark.display()));
    repo.commit("fix: set it up");

    let variables = [("NODE_AUTH_TOKEN", project.registry.token.clone())];
    project.release(&["--dry-run"], &variables).success().stderr(contains("warning").not());
    let plan = command(repo, RELX).args(["deprecate", "--dry-run"]).envs(variables).run();
    plan.success().stdout("support    widget@1.0.0 (support-latest)\n");
    assert!(!repo.beside("home").path("ran").exists());
    assert_eq!(other.state().log, [""; 0]);
}
