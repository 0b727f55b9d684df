//! What `relx init --ci github` and `--ci gitea` write, in `act`.

use predicates::str::contains;

use super::Project;
use super::engines::assert_job;
use crate::support::Run;
use crate::support::forge::{Kind, Merge};

#[test]
fn a_bad_title_fails_a_good_one_passes_and_a_push_is_published() {
    for kind in [Kind::Github, Kind::Gitea] {
        let project = Project::generated(kind, &[]);
        project.propose();
        assert_job(project.act_on_pull_request("added stuff"), 1).stdout(contains("header-format"));
        assert_job(project.act_on_pull_request("feat: add paging"), 0).stdout(contains("would release 1.3.0"));

        project.repo.git(&["switch", "--quiet", "main"]);
        project.land();
        assert_job(project.act_on_push().run(), 0).stdout(contains("installed relx"));
        project.assert_published();
    }
}

#[test]
fn a_push_opens_a_release_pull_request_and_its_merge_is_published() {
    for kind in [Kind::Github, Kind::Gitea] {
        let project = Project::generated(kind, &["--release-pr"]);
        project.land();
        let first = project.act_on_push().run();
        assert_eq!(first.stdout.matches("installed relx").count(), 1, "{first:?}");
        assert_job(first, 0).stdout(contains("1.3.0"));
        assert_eq!((project.forge.pulls().len(), project.forge.releases().len()), (1, 0));

        project.forge.merge(1, Merge::Squash);
        project.repo.git(&["pull", "--quiet"]);
        assert_job(project.act_on_push().run(), 0).stdout(contains("v1.3.0"));
        project.assert_published();
    }
}

#[test]
fn the_action_refuses_a_wrong_binary_and_builds_only_if_none_fits() {
    let project = Project::generated(Kind::Github, &[]);
    project.propose();
    project.downloads.corrupt();
    assert_job(project.act_on_pull_request("feat: add paging"), 1).stdout(contains("wrong checksum"));

    project.downloads.release.write("SHA256SUMS", format!("{}  relx-plan9-mips\n", "0".repeat(64)));
    project.downloads.allow_builds();
    let built = project.act_on_pull_request("feat: add paging").success();
    for text in ["has no binary for", "built from source", "cargo install --locked", "would release 1.3.0"] {
        built.assert().stdout(contains(text));
    }
}
