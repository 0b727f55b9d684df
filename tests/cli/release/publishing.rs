//! `--publish`: the order of its steps, and `[[publish]]` commands.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_only_a_draft, assert_released_once, hosted, logged, pushed, refs, snapshot};
use crate::support::forge::{Fault, Kind, When};
use crate::support::{RELX, Run};

/// Appends the version that the files hold to `published`, once.
pub const UPLOAD: &str = r#"
[[publish]]
command = 'test ! -e "$HOME/down" && cat version.txt >> "$HOME/published"'
done-if = 'grep -qx "$RELX_VERSION" "$HOME/published"'
"#;

#[test]
fn the_release_is_public_only_after_the_registries_have_it() {
    for kind in Kind::ALL {
        let (repo, remote, forge) = hosted(kind, UPLOAD);
        repo.beside("home").write("down", "");
        forge
            .relx(&repo, &["release", "--publish"])
            .code(2)
            .stderr(contains("run the same command again"))
            .stderr(contains("rolled back").not());
        assert_released_once(&remote);
        assert_only_a_draft(&forge);

        std::fs::remove_file(repo.beside("home").path("down")).unwrap();
        forge.relx(&repo, &["release", "--publish", "--require-release"]).success().stdout("v1.3.0\n");
        let [release] = &forge.releases()[..] else { panic!("{:?}", forge.releases()) };
        assert!(!release.draft && !release.prerelease && release.notes.starts_with("### Features"), "{release:?}");
        assert_eq!(logged(&repo, "published"), "1.3.0\n");

        let writes = forge.writes().len();
        forge.relx(&repo, &["release", "--publish", "--require-release"]).code(3);
        assert!(forge.writes()[writes..].iter().all(|write| !write.ends_with("/releases")), "{:?}", forge.writes());
        assert_eq!(logged(&repo, "published"), "1.3.0\n");
    }
}

#[test]
fn a_dry_run_lists_every_step_and_takes_none() {
    let (repo, remote, forge) = hosted(Kind::Github, &format!("assets = [\"docs.md\"]\ncomment = true\n{UPLOAD}"));
    let before = (snapshot(&repo), refs(&remote));
    let plan = forge.relx(&repo, &["release", "--publish", "--dry-run"]).success().stdout;
    let steps: Vec<_> = plan
        .lines()
        .skip_while(|line| !line.starts_with("commit"))
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    assert_eq!(steps, ["commit", "tag", "push", "draft", "upload", "publish", "publish", "comment"]);
    assert_eq!((snapshot(&repo), refs(&remote)), before);
    assert_eq!((forge.writes(), logged(&repo, "published")), (vec![], String::new()));

    repo.relx(&["release", "--publish", "--dry-run"])
        .success()
        .stderr(contains("GITHUB_TOKEN"))
        .stdout(contains("tag v1.3.0"));
}

#[test]
fn a_registry_with_no_manifest_to_publish_is_refused_before_any_write() {
    for (kind, manifest) in [("cargo", "Cargo.toml"), ("pypi", "pyproject.toml"), ("npm", "package.json")] {
        let (repo, remote, forge) = hosted(Kind::Github, &format!("[[publish]]\nkind = '{kind}'\n"));
        let before = (snapshot(&repo), refs(&remote));
        forge
            .relx(&repo, &["release", "--publish"])
            .code(2)
            .stderr(contains(format!("nothing to publish: the root has no {manifest}")));
        assert_eq!((snapshot(&repo), refs(&remote)), before);
    }
}

#[test]
fn a_missing_package_json_is_named_by_its_path_in_the_repository() {
    let (repo, _remote) = pushed("[[publish]]\nkind = 'npm'\npath = 'dist'\nregistry = 'http://127.0.0.1:1/'\n");
    repo.relx(&["release", "--push"]).success();
    repo.commit("docs: go on");
    let failed = repo.relx(&["release", "--publish"]).code(2);
    let expected = "error: cannot publish v1.3.0 to http://127.0.0.1:1/: v1.3.0 has no dist/package.json to publish\n";
    failed.stderr(contains(expected));
}

#[test]
fn a_table_that_names_a_package_of_another_kind_is_reported() {
    let package = "[[package]]\nname = 'app'\npath = '.'\ntag = 'v{version}'\n";
    for (packages, is_reported) in [("['app']", true), ("['*']", false)] {
        let (repo, _remote) = pushed(&format!("{package}[[publish]]\nkind = 'cargo'\npackages = {packages}\n"));
        repo.write("app.txt", "");
        repo.commit("fix: add a file");
        let released = repo.relx(&["release", "--publish"]).success();
        let warning = "warning: the `[[publish]]` for `cargo` names app, which has no public package of that kind";
        assert_eq!(released.stderr.contains(warning), is_reported, "{released:?}");
    }
}

#[test]
fn a_missing_token_is_named_before_any_write() {
    let (repo, remote, _forge) = hosted(Kind::Github, "");
    let before = (snapshot(&repo), refs(&remote));
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("GITHUB_TOKEN")).stderr(contains("rolled back").not());
    assert_eq!((snapshot(&repo), refs(&remote)), before);
}

#[test]
fn a_tag_that_relx_did_not_make_is_never_published() {
    let (repo, _remote, forge) = hosted(Kind::Github, UPLOAD);
    repo.tag("v1.3.0");
    repo.git(&["push", "--quiet", "--tags"]);
    forge.relx(&repo, &["release", "--publish"]).success().stderr(contains("nothing to release"));
    assert_eq!((forge.requests().len(), logged(&repo, "published")), (0, String::new()));
}

#[test]
fn a_release_that_was_made_without_publishing_is_published_while_it_is_the_last() {
    for first in [&["release"][..], &["release", "--push"]] {
        let (repo, remote, forge) = hosted(Kind::Github, UPLOAD);
        repo.relx(first).success();
        repo.commit("docs: go on");
        forge.relx(&repo, &["release", "--publish"]).success().stdout("v1.3.0\n");
        assert_released_once(&remote);
        assert_eq!((forge.releases().len(), logged(&repo, "published")), (1, "1.3.0\n".to_owned()));
    }
}

#[test]
fn once_superseded_such_a_release_is_left_unpublished() {
    let (repo, _remote, forge) = hosted(Kind::Github, UPLOAD);
    repo.relx(&["release", "--push"]).success();
    repo.commit("fix: mend paging");
    forge.relx(&repo, &["release", "--publish"]).success().stdout("v1.3.1\n");
    assert_eq!((forge.releases().len(), logged(&repo, "published")), (1, "1.3.1\n".to_owned()));
}

#[test]
fn registries_need_no_forge() {
    let (repo, remote) = pushed(UPLOAD);
    repo.relx(&["release", "--publish"]).success();
    remote.clone_as("fresh", &[]).relx(&["release", "--publish"]).success().stderr(contains("nothing to release"));
    assert_eq!(logged(&repo, "published"), "1.3.0\n");
}

#[test]
fn a_version_that_is_there_already_counts_as_done() {
    let (repo, _remote) = pushed(UPLOAD);
    repo.beside("home").write("published", "1.3.0\n");
    repo.relx(&["release", "--publish"]).success().stderr(contains("it is there already"));
    assert_eq!(logged(&repo, "published"), "1.3.0\n");
}

#[test]
fn a_done_if_that_cannot_run_is_not_taken_for_a_no() {
    let (repo, _remote) = pushed("[[publish]]\ncommand = 'echo > \"$HOME/published\"'\ndone-if = 'no-such-program'\n");
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("no-such-program"));
    assert_eq!(logged(&repo, "published"), "");
}

const UNCHECKED: &str = "[[publish]]\ncommand = 'echo $RELX_VERSION >> \"$HOME/published\"'\n";

#[test]
fn a_command_without_done_if_is_not_repeated_where_relx_can_know() {
    let (repo, remote, forge) = hosted(Kind::Github, UNCHECKED);
    forge.fail(When::Always("PATCH", "/releases/"), Fault::Status(500));
    forge.relx(&repo, &["release", "--publish"]).code(2);
    forge.recover();
    forge.relx(&repo, &["release", "--publish"]).success();
    forge.relx(&remote.clone_as("fresh", &[]), &["release", "--publish"]).success();
    assert_eq!(logged(&repo, "published"), "1.3.0\n");

    let (repo, remote) = pushed(UNCHECKED);
    repo.relx(&["release", "--publish"]).success();
    repo.relx(&["release", "--publish"]).success();
    let later = remote.clone_as("later", &[]);
    later.commit("docs: go on");
    later.relx(&["release", "--publish"]).success();
    assert_eq!(logged(&repo, "published"), "1.3.0\n");
}

#[test]
fn uncommitted_changes_are_never_published() {
    let (repo, _remote) = pushed("[[publish]]\ncommand = 'cat docs.md version.txt > \"$HOME/published\"'\n");
    repo.write("docs.md", "not ready\n");
    repo.relx(&["release", "--publish", "--allow-dirty"]).success();
    assert_eq!(logged(&repo, "published"), "one\ntwo\nthree\n1.3.0\n");
    assert_eq!(repo.git(&["worktree", "list"]).lines().count(), 1);
}

#[test]
fn a_release_without_a_commit_is_published_with_its_version_in_the_files() {
    for fails_first in [false, true] {
        let (mut repo, remote) = pushed(&format!("[release]\ncommit = false\n{UPLOAD}"));
        if fails_first {
            repo.beside("home").write("down", "");
            repo.relx(&["release", "--publish"]).code(2);
            std::fs::remove_file(repo.beside("home").path("down")).unwrap();
            repo = remote.clone_as("fresh", &[]);
        }
        repo.relx(&["release", "--publish"]).success();
        assert_eq!([logged(&repo, "published"), remote.git(&["show", "v1.3.0:version.txt"])], ["1.3.0\n", "1.2.0"]);
    }
}

#[test]
fn a_publish_command_gets_the_forges_token_and_cannot_print_it() {
    let (repo, _remote) = pushed("[[publish]]\ncommand = 'echo \"token $GITHUB_TOKEN\"'\n");
    repo.command(RELX)
        .args(["release", "--publish"])
        .env("GITHUB_TOKEN", "forge-secret-value")
        .run()
        .success()
        .stderr(contains("token ***"));
}

#[test]
fn a_deprecate_table_with_no_npm_package_is_a_warning() {
    let (repo, _remote) = pushed(&format!("{UPLOAD}[deprecate]\n"));
    repo.relx(&["release", "--publish"]).success().stderr(contains("warning: there is no public package.json"));
}
