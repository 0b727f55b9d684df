//! What `relx init --ci github` and `--ci gitea` write, in `act`.

use super::Project;
use super::engines::assert_logged;
use crate::support::Run;
use crate::support::forge::{Kind, Merge};

#[test]
fn a_bad_title_fails_a_good_one_passes_and_a_push_is_published() {
    for kind in [Kind::Github, Kind::Gitea] {
        let project = Project::generated(kind, &[]);
        project.propose();
        assert_logged(project.act_on_pull_request("added stuff"), 1, "header-format");
        assert_logged(project.act_on_pull_request("feat: add paging"), 0, "would release 1.3.0");

        project.repo.git(&["switch", "--quiet", "main"]);
        project.land();
        assert_logged(project.act_on_push().run(), 0, "installed relx");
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
        assert_logged(first, 0, "1.3.0");
        assert_eq!((project.forge.pulls().len(), project.forge.releases().len()), (1, 0));

        project.forge.merge(1, Merge::Squash);
        project.repo.git(&["pull", "--quiet"]);
        assert_logged(project.act_on_push().run(), 0, "v1.3.0");
        project.assert_published();
    }
}

#[test]
fn the_action_refuses_a_wrong_binary_and_builds_only_if_none_fits() {
    let project = Project::generated(Kind::Github, &[]);
    project.propose();
    project.downloads.corrupt();
    assert_logged(project.act_on_pull_request("feat: add paging"), 1, "wrong checksum");

    project.downloads.release.write("SHA256SUMS", format!("{}  relx-plan9-mips\n", "0".repeat(64)));
    project.downloads.allow_builds();
    let built = project.act_on_pull_request("feat: add paging").succeeds();
    for text in ["has no binary for", "built from source", "cargo install --locked", "would release 1.3.0"] {
        assert!(built.stdout.contains(text), "{text} in {built:?}");
    }
}
