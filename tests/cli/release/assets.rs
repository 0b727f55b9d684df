//! Which files go with the forge's release, and where a rerun takes them from.

use predicates::str::contains;

use super::{assert_only_a_draft, hosted, logged, refs, snapshot, status};
use crate::support::Repo;
use crate::support::forge::{FakeForge, Fault, Kind, When};

/// `name=content` for each asset of the one release.
pub fn assets(forge: &FakeForge) -> Vec<String> {
    let [release] = &forge.releases()[..] else { panic!("{:?}", forge.releases()) };
    let content = |asset: &crate::support::forge::Asset| match forge.kind {
        Kind::Gitlab => {
            forge.state().package_files.iter().rfind(|file| file.name == asset.name).unwrap().content.clone()
        }
        _ => asset.content.clone(),
    };
    let shown = release
        .assets
        .iter()
        .map(|asset| format!("{}={}", asset.name, String::from_utf8(content(asset)).unwrap().trim()));
    shown.collect()
}

const BUILT_BY_PREPARE: &str = r#"assets = ["dist/*"]
[release]
prepare = ['echo >> "$HOME/prepared"; echo more >> docs.md; mkdir -p dist; cp version.txt dist/a.txt; head -1 docs.md > dist/b.txt']
"#;

fn fail_the_second_upload(repo: &Repo, forge: &FakeForge) {
    forge.fail(When::Always(if forge.kind == Kind::Gitlab { "PUT" } else { "POST" }, "b.txt"), Fault::Status(500));
    forge.relx(repo, &["release", "--publish"]).code(2);
    assert_only_a_draft(forge);
    forge.recover();
}

#[test]
fn after_the_second_upload_fails_the_draft_is_found_completed_and_published() {
    for kind in Kind::ALL {
        let (repo, _remote, forge) = hosted(kind, BUILT_BY_PREPARE);
        fail_the_second_upload(&repo, &forge);
        forge.relx(&repo, &["release", "--publish"]).success();
        assert_eq!(assets(&forge), ["a.txt=1.3.0", "b.txt=one"]);
        assert!(!forge.releases()[0].draft);
        assert_eq!(logged(&repo, "prepared"), "\n");
    }
}

#[test]
fn a_clone_that_lacks_the_build_runs_prepare_again_and_keeps_the_tagged_files() {
    for is_fresh in [true, false] {
        let (repo, remote, forge) = hosted(Kind::Github, BUILT_BY_PREPARE);
        fail_the_second_upload(&repo, &forge);
        let repo = if is_fresh { remote.clone_as("fresh", &[]) } else { repo };
        repo.git(&["clean", "--quiet", "-fdx"]);
        forge.relx(&repo, &["release", "--publish"]).success();
        assert_eq!(assets(&forge), ["a.txt=1.3.0", "b.txt=one"]);
        assert_eq!(status(&repo), "?? dist/");
    }
}

#[test]
fn after_the_branch_has_moved_on_assets_are_built_from_the_tag() {
    let (repo, remote, forge) = hosted(Kind::Github, BUILT_BY_PREPARE);
    fail_the_second_upload(&repo, &forge);
    let later = remote.clone_as("later", &[]);
    later.write("docs.md", "rewritten\n");
    later.commit("docs: rewrite");
    forge.relx(&later, &["release", "--publish"]).success();
    assert_eq!(assets(&forge), ["a.txt=1.3.0", "b.txt=one"]);
    assert_eq!(status(&later), "");
}

#[test]
fn files_that_were_built_for_a_later_commit_are_never_attached() {
    let (repo, remote, forge) = hosted(Kind::Github, "assets = [\"dist/*\"]\n");
    repo.write(".git/info/exclude", "dist\n");
    repo.write("dist/a.txt", "right");
    repo.write("dist/b.txt", "right");
    fail_the_second_upload(&repo, &forge);

    let later = remote.clone_as("later", &[]);
    later.commit("docs: go on");
    later.write("dist/b.txt", "wrong");
    forge.relx(&later, &["release", "--publish"]).code(2).stderr(contains("git checkout v1.3.0"));

    repo.commit("docs: go on");
    forge.relx(&repo, &["release", "--publish"]).success();
    assert_eq!(assets(&forge), ["a.txt=right", "b.txt=right"]);
}

#[test]
fn globs_go_below_folders_and_take_the_version() {
    let (repo, _remote, forge) =
        hosted(Kind::Github, "assets = [\"./out/**/*.zip\", \"app-{version}.txt\", \"out/x/*.zip\"]\n");
    for path in ["out/a.zip", "out/x/b.zip", "out/x/b.log", "app-1.3.0.txt", "app-1.2.0.txt"] {
        repo.write(path, "x");
    }
    forge.relx(&repo, &["release", "--publish"]).success();
    assert_eq!(assets(&forge), ["a.zip=x", "b.zip=x", "app-1.3.0.txt=x"]);
}

#[test]
fn assets_that_cannot_be_attached_stop_the_release_before_the_push() {
    for (globs, complaint) in [("\"dist/*.zip\"", "matches no file"), ("\"*/app\"", "two assets are named app")] {
        let (repo, remote, forge) = hosted(Kind::Github, &format!("assets = [{globs}]\n"));
        repo.write("linux/app", "x");
        repo.write("mac/app", "x");
        let before = (snapshot(&repo), refs(&remote));
        forge.relx(&repo, &["release", "--publish"]).code(2).stderr(contains(complaint));
        assert_eq!((snapshot(&repo), refs(&remote)), before);
    }
}

#[test]
fn an_empty_asset_is_refused_before_the_commit_where_the_forge_would_refuse_it() {
    let (repo, remote, forge) = hosted(Kind::Github, "assets = [\"dist/*\"]\n");
    repo.write("dist/a.txt", "");
    let before = (snapshot(&repo), refs(&remote));
    forge
        .relx(&repo, &["release", "--publish"])
        .code(2)
        .stderr(contains("a.txt is empty, and the forge does not accept empty assets"));
    assert_eq!((snapshot(&repo), refs(&remote)), before);
}

#[test]
fn a_draft_that_waits_for_a_person_does_not_hold_up_the_next_release() {
    let (repo, remote, forge) = hosted(Kind::Github, "draft = true\nassets = [\"dist/*\"]\n");
    repo.write("dist/a.txt", "first");
    forge.relx(&repo, &["release", "--publish"]).success();
    let later = remote.clone_as("later", &[]);
    later.commit("fix: mend paging");
    later.write("dist/a.txt", "second");
    forge.relx(&later, &["release", "--publish"]).success();
    let drafts: Vec<_> =
        forge.releases().into_iter().map(|release| (release.draft, release.assets[0].content.clone())).collect();
    assert_eq!(drafts, [(true, b"first".to_vec()), (true, b"second".to_vec())]);
}
