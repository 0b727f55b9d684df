//! `relx init --ci`. The second suite runs the pipelines; this holds what they are made of.

use predicates::prelude::*;
use predicates::str::contains;

use super::with_files;
use crate::support::{Outcome, Repo};

const GITHUB_RELEASE: &str = ".github/workflows/relx-release.yml";
const PACKAGE: (&str, &str) = ("package.json", r#"{"name": "app", "version": "1.0.0"}"#);

fn init(repo: &Repo, flags: &[&str]) -> Outcome {
    repo.relx(&[&["init", "--ci"], flags].concat())
}

/// What a dry run prints for this config and these files.
fn printed(config: &str, files: &[(&str, &str)], flags: &[&str]) -> Outcome {
    let repo = with_files(&[&[(".relx.toml", config)], files].concat());
    let outcome = init(&repo, &[flags, &["--dry-run"]].concat()).success();
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    outcome
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "expected {part:?} in:\n{text}");
    }
}

#[test]
fn a_new_repository_gets_a_config_and_two_workflows() {
    let repo = Repo::new();
    init(&repo, &["github"])
        .success()
        .stderr(contains("wrote .github/workflows/relx-lint.yml"))
        .stderr(contains("wrote .relx.toml"))
        .stderr(contains("RELEASE_TOKEN"));
    let action =
        env!("CARGO_PKG_REPOSITORY").replace("https://github.com/", "") + "@v" + env!("CARGO_PKG_VERSION_MAJOR");
    let expected = r#"name: Release
on:
  push:
    branches: ["main"]
concurrency:
  group: relx-release-${{ github.ref }}
  cancel-in-progress: false
permissions:
  contents: write # the commit, the tags and the release
jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: ACTION
        with:
          command: release
          token: ${{ secrets.RELEASE_TOKEN || github.token }}
"#;
    assert_eq!(repo.read(GITHUB_RELEASE), expected.replace("ACTION", &action));
}

#[test]
fn a_pipeline_is_never_overwritten_and_then_nothing_is_written() {
    let repo = with_files(&[(GITHUB_RELEASE, "mine\n")]);
    for flags in [&["github"][..], &["github", "--force"]] {
        init(&repo, flags).code(2).stderr(contains("relx-release.yml already exists"));
        assert_eq!(repo.git(&["status", "--porcelain"]), "");
    }
}

#[test]
fn a_second_run_changes_nothing_and_another_style_is_refused() {
    for system in ["github", "gitlab", "gitea"] {
        let repo = with_files(&[(".relx.toml", "# mine\n")]);
        init(&repo, &[system]).success();
        repo.commit("ci: add relx");
        init(&repo, &[system]).success().stderr(contains("is up to date")).stderr(contains("makes releases too").not());
        init(&repo, &[system, "--release-pr"]).code(2);
        assert_eq!((repo.git(&["status", "--porcelain"]), repo.read(".relx.toml")), (String::new(), "# mine\n".into()));
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_written_through_a_link_out_of_the_repository() {
    let repo = with_files(&[PACKAGE]);
    let outside = repo.beside("outside");
    std::os::unix::fs::symlink(&outside.root, repo.path(".github")).unwrap();
    init(&repo, &["github"]).code(2);
    assert_eq!(outside.root.read_dir().unwrap().count(), 0);
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let repo = with_files(&[("other.toml", "")]);
    repo.relx(&["init", "--release-pr"]).code(2).stderr(contains("--ci"));
    init(&repo, &["github", "--config", "other.toml"]).code(2).stderr(contains("`extends`"));
}

#[test]
fn the_job_has_only_the_permissions_that_the_config_needs() {
    for (config, flags, expected) in [
        ("", &["github"][..], "contents: write"),
        ("", &["github", "--release-pr"], "contents: write, pull-requests: write, issues: write"),
        ("forge.comment = true", &["github"], "contents: write, pull-requests: write, issues: write"),
        ("forge.overrides = true", &["github"], "contents: write, pull-requests: read"),
        ("[[publish]]\nkind = 'npm'", &["github"], "contents: write, id-token: write"),
        ("[[publish]]\nkind = 'npm'\nregistry = 'https://npm.example.com'", &["github"], "contents: write"),
        ("[deprecate]\n[[publish]]\nkind = 'npm'", &["github"], "contents: write"),
    ] {
        let text = printed(config, &[PACKAGE], flags).stdout;
        let lines = text.rsplit("permissions:\n").next().unwrap().lines().take_while(|line| line.starts_with(' '));
        let granted: Vec<&str> = lines.map(|line| line.split('#').next().unwrap().trim()).collect();
        assert_eq!(granted.join(", "), expected, "{config}");
    }
}

#[test]
fn each_registry_gets_trusted_publishing_where_it_has_it_and_else_a_token() {
    for (table, system, in_pipeline, in_advice) in [
        ("kind = 'cargo'", "github", "${{ steps.cargo-login.outputs.token }}", "trusted publisher"),
        ("kind = 'cargo'\nregistry = 'my-own'", "github", "secrets.CARGO_REGISTRIES_MY_OWN_TOKEN", "Store a token"),
        ("kind = 'cargo'", "gitlab", "image: rust:1", "masked variable CARGO_REGISTRY_TOKEN"),
        ("kind = 'pypi'", "github", "id-token: write", "relx-release.yml as a trusted publisher"),
        ("kind = 'pypi'", "gitlab", "PYPI_ID_TOKEN:\n      aud: pypi", "trusted publisher"),
        ("kind = 'pypi'", "gitea", "PYPI_TOKEN: ${{ secrets.PYPI_TOKEN }}", "secret PYPI_TOKEN"),
        ("kind = 'npm'", "gitlab", "aud: npm:$NPM_REGISTRY_HOST", "Set the variable NPM_REGISTRY_HOST"),
    ] {
        printed(&format!("[[publish]]\n{table}"), &[], &[system])
            .stdout(contains(in_pipeline))
            .stderr(contains(in_advice));
    }
}

#[test]
fn the_job_installs_what_the_project_builds_with() {
    let npm = "[[publish]]\nkind = 'npm'";
    for (config, file, expected) in [
        (npm, "package-lock.json", "- run: npm ci\n"),
        (npm, "pnpm-lock.yaml", "- run: corepack enable\n      - run: pnpm install\n"),
        (npm, "bun.lock", "- run: bun install --frozen-lockfile\n"),
        ("release.prepare = ['make && npm run build']", "README", "- run: npm install --no-package-lock\n"),
        ("release.prepare = ['uv lock']", "README", "- run: pip install uv\n"),
    ] {
        printed(config, &[PACKAGE, (file, "")], &["github"]).stdout(contains(expected));
    }
    printed("", &[PACKAGE], &["github"]).stdout(contains("setup-node").not());
    printed(&format!("{npm}\n[[publish]]\nkind = 'cargo'"), &[PACKAGE], &["gitlab"])
        .stderr(contains("the release also needs Rust"));
}

#[test]
fn the_release_job_runs_on_the_release_branches_alone() {
    let repo = with_files(&[(".relx.toml", "[[branch]]\nname = 'lts/1.*'\n[[branch]]\nname = '{a,b}'")]);
    for branch in ["beta", "2.x", "topic", "master", "lts/1.4"] {
        repo.git(&["branch", branch]);
    }
    repo.git(&["switch", "--quiet", "topic"]);
    init(&repo, &["github", "--dry-run"])
        .success()
        .stdout(contains(r#"branches: ["main", "lts/1.**", "2.x", "beta"]"#))
        .stderr(contains("does not run for `{a,b}`"));
    init(&repo, &["gitlab", "--dry-run"]).stdout(contains(r#"== "beta""#)).stdout(contains(r"=~ /^lts\/1\..*$/"));

    let unusual = Repo::init(&["--initial-branch=work"]);
    init(&unusual, &["github"]).code(2).stderr(contains("cannot tell which branch"));
}

#[test]
fn beside_a_gitlab_pipeline_the_jobs_go_into_a_file_to_include_and_use_its_stages() {
    let own = "stages: [check, ship, .post]\nold:\n  script:\n    - !reference [.setup, script]\n    - npx semantic-release\n";
    let repo = with_files(&[(".gitlab-ci.yml", own)]);
    init(&repo, &["gitlab"])
        .success()
        .stderr(contains("`- local: .gitlab/relx.gitlab-ci.yml`"))
        .stderr(contains(".gitlab-ci.yml makes releases too"));
    assert_eq!(repo.read(".gitlab-ci.yml"), own);
    let jobs = repo.read(".gitlab/relx.gitlab-ci.yml");
    assert_has(&jobs, &["relx-lint:\n  stage: \"check\"", "relx-release:\n  stage: \"ship\""]);
}

#[test]
fn on_gitea_the_workflows_join_those_that_exist() {
    for (existing, folder) in
        [("README", ".gitea"), (".github/workflows/a.yml", ".github"), (".forgejo/workflows/a.yml", ".forgejo")]
    {
        let repo = with_files(&[(existing, "")]);
        init(&repo, &["gitea"]).success();
        assert_has(&repo.read(&format!("{folder}/workflows/relx-lint.yml")), &["relx lint --ci"]);
    }
}
