//! What a release looks like on each forge: flags, notes and assets.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks};
use crate::support::forge::{Hosted, Kind, Release};

#[test]
fn a_release_has_its_notes_and_assets_and_is_the_latest() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        hosted.forge.state().releases_are_immutable = true;
        hosted.config("assets = ['dist/*']");
        let large: Vec<u8> = (0..=255).cycle().take(700_000).collect();
        hosted.repo.write("dist/app.bin", &large);
        hosted.repo.write("dist/read me (ü) & more.txt", "text");
        hosted.land("feat: add paging");
        hosted.publish().success();

        let [release] = &hosted.forge.releases()[..] else { panic!("{kind:?}") };
        assert_eq!((&*release.tag, release.draft, release.prerelease), ("v1.1.0", false, false));
        assert_holds(&release.notes, "- add paging");
        let shown = |index: usize| release.assets[index].label.as_ref().unwrap_or(&release.assets[index].name);
        assert_eq!([shown(0), shown(1)], ["app.bin", "read me (ü) & more.txt"]);
        assert!(release.assets[0].content == large && release.assets[1].content == b"text");
        assert_eq!(hosted.forge.state().latest().as_deref(), Some("v1.1.0"));

        let writes = hosted.forge.writes();
        hosted.publish().success();
        assert_eq!(hosted.forge.writes(), writes);
    }
}

#[test]
fn a_fix_for_an_old_major_does_not_become_the_latest() {
    for kind in Kind::ALL {
        let hosted = Hosted::with_files(kind, &[("version.txt", "2.4.0\n")], &["v2.4.0"]);
        hosted.land("feat!: a");
        hosted.publish().success();
        hosted.repo.git(&["checkout", "--quiet", "-b", "2.x", "v2.4.0"]);
        hosted.land("fix: b");
        let outcome = hosted.publish().success();

        assert_eq!(hosted.forge.releases()[1].tag, "v2.4.1");
        if kind == Kind::Gitea {
            outcome.stderr(contains("Gitea picks the latest release by date"));
        } else {
            assert_eq!(hosted.forge.state().latest().as_deref(), Some("v3.0.0"), "{kind:?}");
        }
    }
}

#[test]
fn a_pre_release_is_marked_as_one() {
    for kind in [Kind::Github, Kind::Gitea] {
        let hosted = Hosted::new(kind);
        hosted.forge.state().add_release(Release { tag: "v1.0.0".to_owned(), ..Release::default() });
        hosted.repo.git(&["checkout", "--quiet", "-b", "beta"]);
        hosted.land("feat: a");
        hosted.publish().success().stderr(contains("warning").not());
        let release = &hosted.forge.releases()[1];
        assert_eq!((&*release.tag, release.draft, release.prerelease), ("v1.1.0-beta.1", false, true));
        assert_eq!(hosted.forge.state().latest().as_deref(), Some("v1.0.0"));
    }
}

#[test]
fn a_tag_with_a_slash_and_an_at_sign_is_found_again_with_its_assets() {
    for kind in Kind::ALL {
        let hosted = Hosted::with_files(kind, &[("app.zip", "zip")], &["@acme/widget@1.0.0"]);
        hosted.config("assets = ['app.zip']\n[version]\ntag = '@acme/widget@{version}'");
        hosted.land("fix: a");
        hosted.publish().success();
        let writes = hosted.forge.writes();
        hosted.publish().success();
        let release = &hosted.forge.releases()[0];
        assert_eq!((&*release.tag, release.assets.len(), hosted.forge.writes()), ("@acme/widget@1.0.1", 1, writes));
    }
}

#[test]
fn gitlab_says_that_it_has_no_drafts() {
    let hosted = Hosted::new(Kind::Gitlab);
    hosted.config("draft = true");
    hosted.land("fix: a");
    hosted.publish().code(2).stderr(contains("GitLab has no draft releases"));
    assert_eq!(hosted.remote.git(&["tag"]), "v1.0.0");

    hosted.config("");
    hosted
        .relx(&["release", "--publish", "--dry-run"])
        .success()
        .stdout(contains("publish the release"))
        .stdout(contains("draft").not())
        .stderr(contains("draft").not());
    hosted
        .publish()
        .success()
        .stderr(contains("published the release v1.0.1"))
        .stdout(contains("draft").not())
        .stderr(contains("draft").not());
}

#[test]
fn notes_that_are_too_long_are_cut_between_entries_and_keep_the_breaking_changes() {
    for (kind, limit) in [(Kind::Github, 125_000), (Kind::Gitlab, 1_000_000), (Kind::Gitea, 65_535)] {
        let hosted = Hosted::new(kind);
        hosted.repo.commit("feat!: drop the old format");
        for half in 0..2 {
            let entry = |number| format!("* fix: {half}-{number} {} done\n", "é".repeat(limit / 400));
            hosted.land(&format!("Many fixes\n\n{}", (0..150).map(entry).collect::<String>()));
        }
        hosted.propose().success();
        hosted.publish().success();

        let notes = &hosted.forge.releases()[0].notes;
        for text in [notes, &hosted.pull(1).body] {
            assert_holds(text, "drop the old format");
            assert_holds(text, "did not fit here");
            let entries: Vec<&str> = text.lines().filter(|line| line.contains('é')).collect();
            assert!(!entries.is_empty() && entries.iter().all(|line| line.contains(" done (")), "{text}");
        }
        assert!((limit / 2..=limit).contains(&notes.len()), "{}", notes.len());
        assert_holds(notes.lines().last().unwrap(), "v2.0.0/CHANGELOG.md)");
        assert_lacks(&hosted.file("v2.0.0", "CHANGELOG.md"), "did not fit");
    }
}

#[test]
fn on_gitea_a_draft_is_made_only_after_the_push_is_handled_and_so_stays_a_draft() {
    let hosted = Hosted::new(Kind::Gitea);
    hosted.config("[[publish]]\ncommand = 'test -e \"$HOME/ready\"'");
    hosted.land("fix: a");
    hosted.forge.state().push_queue = Some((vec!["v1.0.1".to_owned()], 6));
    hosted.publish().code(2);
    assert_eq!(hosted.forge.state().push_queue, None);
    assert!(hosted.forge.releases()[0].draft);

    hosted.repo.beside("home").write("ready", "");
    hosted.publish().success();
    assert!(!hosted.forge.releases()[0].draft);
}

#[test]
fn gitlab_and_gitea_take_an_empty_asset_and_github_does_not() {
    for kind in Kind::ALL {
        let hosted = Hosted::with_files(kind, &[("empty.txt", "")], &["v1.0.0"]);
        hosted.config("assets = ['empty.txt']");
        hosted.land("fix: a");
        hosted.publish().code(if kind == Kind::Github { 2 } else { 0 });
        let assets: usize = hosted.forge.releases().iter().map(|release| release.assets.len()).sum();
        assert_eq!(assets, usize::from(kind != Kind::Github));
    }
}
