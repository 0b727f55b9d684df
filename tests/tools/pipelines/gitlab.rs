//! What `relx init --ci gitlab` writes, and the template, in `gitlab-ci-local`.

use predicates::str::contains;

use super::Project;
use super::engines::assert_job;
use crate::support::Run;
use crate::support::forge::{Kind, Merge};
use crate::support::manual::Page;

/// Fails the release if the job has left a file in the checkout, where npm would pack it.
const NO_STRAY_FILES: &str =
    "release.prepare = ['test -z \"$(git ls-files --others -x CHANGELOG.md -x .gitlab-ci-local)\"']";

fn lints_and_releases(project: &Project) {
    project.propose();
    assert_job(project.gitlab_on_merge_request("added stuff"), 1).stderr(contains("header-format"));
    assert_job(project.gitlab_on_merge_request("feat: add paging"), 0).stderr(contains("would release 1.3.0"));
    assert_eq!(project.forge.releases().len(), 0);

    project.repo.git(&["switch", "--quiet", "main"]);
    project.repo.write(".relx.toml", NO_STRAY_FILES);
    project.land();
    assert_job(project.gitlab_on_push().run(), 0).stdout(contains("announcing [1.3.0]"));
    project.assert_published();
}

const ANNOUNCE: &str = "announce:\n  stage: .post\n  script: echo \"announcing [$RELX_VERSION]\"\n";

#[test]
fn a_bad_title_fails_a_good_one_passes_and_a_push_is_published() {
    lints_and_releases(&Project::new(Kind::Gitlab, |repo| {
        repo.write(".gitlab-ci.yml", format!("include:\n  - local: .gitlab/relx.gitlab-ci.yml\n{ANNOUNCE}"));
        repo.write(".gitignore", ".gitlab-ci-local\n");
        repo.relx(&["init", "--ci", "gitlab"]).success();
    }));
}

fn with_template() -> Project {
    Project::new(Kind::Gitlab, |repo| {
        repo.write("relx.yml", Page::read("packaging/gitlab/relx.gitlab-ci.yml").text);
        let jobs = "include: relx.yml\nlint:\n  extends: .relx-lint\nrelease:\n  extends: .relx-release\n";
        repo.write(".gitlab-ci.yml", format!("{jobs}{ANNOUNCE}"));
        repo.write(".gitignore", ".gitlab-ci-local\n");
    })
}

#[test]
fn the_template_does_the_same() {
    lints_and_releases(&with_template());
}

#[test]
fn the_template_builds_a_branch_of_your_own_copy_and_says_so() {
    let project = with_template();
    project.downloads.allow_builds();
    project.land();
    let copy = format!("--variable=RELX_REPOSITORY={}", project.remote.url());
    let run = project.gitlab_on_push().args([&copy, "--variable=RELX_REF=main"]).run();
    assert_job(run, 0).stdout(contains("building main from source"));
    project.assert_published();
}

#[test]
fn a_push_opens_a_release_merge_request_and_its_merge_is_published() {
    let project = Project::new(Kind::Gitlab, |repo| {
        repo.write(".relx.toml", "[[branch]]\nname = 'lts/1.*'\n[[publish]]\ncommand = 'true'");
        repo.write(".gitignore", ".gitlab-ci-local\n");
        repo.relx(&["init", "--ci", "gitlab", "--release-pr"]).success();
    });
    project.land();
    assert_job(project.gitlab_on_push().run(), 0).stderr(contains("installed relx"));
    assert_eq!((project.forge.pulls().len(), project.forge.releases().len()), (1, 0));

    project.forge.merge(1, Merge::Commit);
    project.repo.git(&["pull", "--quiet"]);
    assert_job(project.gitlab_on_push().run(), 0).stderr(contains("v1.3.0"));
    project.assert_published();
}

#[test]
fn the_jobs_for_trusted_publishing_fit_gitlab_s_schema() {
    let project = Project::new(Kind::Gitlab, |repo| {
        repo.write(".relx.toml", "[[publish]]\nkind = 'npm'\n[[publish]]\nkind = 'pypi'");
        repo.relx(&["init", "--ci", "gitlab"]).success();
    });
    assert_job(project.gitlab_on_push().arg("--list").run(), 0).stdout(contains("relx-release"));
}
