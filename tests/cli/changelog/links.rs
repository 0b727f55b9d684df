//! Links, in each forge's way.

use predicates::prelude::*;
use predicates::str::contains;

use super::{notes, since_release};
use crate::support::{RELX, Run};

#[test]
fn each_forge_gets_its_own_links() {
    let repo = since_release(&["fix: a (#3)\n\nCloses #4"]);
    let id = repo.head();
    let azure = "https://dev.azure.com/o/p";
    for (remote, web, [compare, mark, pull, commit, issue]) in [
        (
            "https://user:secret@github.com/o/r.git",
            "https://github.com/o/r",
            ["/compare/v1.0.0...v1.0.1", "#", "/pull/3", "/commit/", "/issues/4"],
        ),
        (
            "ssh://git@gitlab.com:2222/g/s/r.git",
            "https://gitlab.com/g/s/r",
            ["/-/compare/v1.0.0...v1.0.1", "!", "/-/merge_requests/3", "/-/commit/", "/-/issues/4"],
        ),
        (
            "git@codeberg.org:o/r.git",
            "https://codeberg.org/o/r",
            ["/compare/v1.0.0...v1.0.1", "#", "/pulls/3", "/commit/", "/issues/4"],
        ),
        (
            "git@bitbucket.org:o/r.git",
            "https://bitbucket.org/o/r",
            ["/branches/compare/v1.0.1%0Dv1.0.0", "#", "/pull-requests/3", "/commits/", "/issues/4"],
        ),
        (
            "git@ssh.dev.azure.com:v3/o/p/r",
            azure,
            [
                "/_git/r/branchCompare?baseVersion=GTv1.0.0&targetVersion=GTv1.0.1",
                "!",
                "/_git/r/pullrequest/3",
                "/_git/r/commit/",
                "/_workitems/edit/4",
            ],
        ),
    ] {
        repo.git(&["config", "remote.origin.url", remote]);
        repo.relx(&["changelog"]).success().stdout(format!(
            "## [1.0.1]({web}{compare}) (2024-01-15)\n\n### Bug Fixes\n\n\
             - a ([{mark}3]({web}{pull})) ([{}]({web}{commit}{id})), closes [#4]({web}{issue})\n",
            &id[..7]
        ));
    }
}

#[test]
fn an_unknown_host_has_no_links_until_the_config_or_ci_names_its_kind() {
    let repo = since_release(&["fix: a"]);
    repo.git(&["remote", "add", "origin", "https://git.example.com:8443/g/r.git"]);
    repo.relx(&["changelog"]).success().stdout(contains("http").not());
    let gitlab =
        [("GITLAB_CI", "true"), ("CI_API_V4_URL", "https://git.example.com/api/v4"), ("CI_PROJECT_PATH", "g/r")];
    repo.command(RELX)
        .arg("changelog")
        .envs(gitlab)
        .run()
        .stdout(contains("https://git.example.com:8443/g/r/-/commit/"));
    repo.config("[forge]\nkind = 'gitea'");
    repo.relx(&["changelog"]).success().stdout(contains("https://git.example.com:8443/g/r/commit/"));
}

#[test]
fn the_forge_table_and_url_aliases_lead_to_the_repository() {
    let repo = since_release(&["fix: a"]);
    repo.git(&["remote", "add", "origin", "/srv/r.git"]);
    repo.git(&["remote", "add", "public", "gh:o/r"]);
    repo.git(&["config", "url.https://github.com/.insteadOf", "gh:"]);
    repo.config("[forge]\nremote = 'public'");
    repo.relx(&["changelog"]).success().stdout(contains("https://github.com/o/r/commit/"));
    repo.config("[forge]\napi-url = 'https://git.example.com/api/v4'\nrepository = 'g/r'");
    repo.relx(&["changelog"]).success().stdout(contains("https://git.example.com/g/r/-/commit/"));
}

#[test]
fn an_issue_is_linked_once_where_it_appears_and_never_in_code() {
    let repo = since_release(&["fix: undo #1, not #12 or `#9`\n\nSee #1 and x/y#5."]);
    repo.git(&["remote", "add", "origin", "https://github.com/o/r"]);
    repo.relx(&["changelog"])
        .success()
        .stdout(contains(
            "- undo [#1](https://github.com/o/r/issues/1), not [#12](https://github.com/o/r/issues/12) or `#9` (",
        ))
        .stdout(contains("), refs [x/y#5](https://github.com/x/y/issues/5)\n"));
}

#[test]
fn a_tracker_of_ones_own_takes_numbers_or_keys() {
    let repo = since_release(&["fix: mend AB-1\n\nFixes AB-2, AB-3\nRefs: #4"]);
    repo.config("[changelog]\nissue-url = 'https://t.example.com/{id}'");
    assert!(notes(&repo, &[]).ends_with("- mend AB-1, refs [#4](https://t.example.com/4)\n"));
    repo.config("[changelog]\nissue-url = 'https://t.example.com/{id}'\nissue-pattern = 'AB-(\\d+)'");
    let [one, two, three] = [1, 2, 3].map(|id| format!("[AB-{id}](https://t.example.com/{id})"));
    assert!(notes(&repo, &[]).ends_with(&format!("- mend {one}, closes {two}, {three}, refs #4\n")));
}

#[test]
fn a_bad_tracker_setting_is_shown_at_its_place() {
    let repo = since_release(&[]);
    repo.config("[changelog]\nissue-url = 'https://t.example.com/{{id}}'");
    repo.relx(&["changelog"]).code(2).stderr(contains(".relx.toml:2:13")).stderr(contains("write `{id}`"));
    repo.config("[changelog]\nissue-pattern = '('");
    repo.relx(&["changelog"]).code(2).stderr(contains(".relx.toml:2:17")).stderr(contains("invalid regex"));
}
