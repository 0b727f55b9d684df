//! `increment = true`: a build number goes up by exactly one for each release.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;
use crate::support::forge::{Hosted, Kind, Merge};

const CONFIG: &str =
    "[[file]]\npath = 'app/build.gradle'\npattern = 'versionCode (?<version>\\d+)'\nincrement = true\n";
const SCRIPT: &str = "android {\n  defaultConfig {\n    versionCode «7|8»\n    versionName \"«»\"\n  }\n}\n";
const SETTINGS: File = ("settings.gradle", "include ':app'\n");
const APP: [File; 3] = [(".relx.toml", CONFIG), SETTINGS, ("app/build.gradle", SCRIPT)];

#[track_caller]
fn assert_app(repo: &Repo, code: u32, name: &str) {
    assert_eq!(repo.read("app/build.gradle"), SCRIPT.replace("«7|8»", &code.to_string()).replace("«»", name));
}

#[test]
fn each_release_adds_one_and_so_does_each_pre_release() {
    let repo = project(&APP);
    repo.relx(&["release", "--pre", "rc"]).success().stderr(contains("warning").not());
    assert_app(&repo, 8, "1.3.0-rc.1");
    repo.relx(&["release"]).success();
    assert_app(&repo, 9, "1.3.0");
}

#[test]
fn runs_without_a_tag_and_the_release_after_them_count_once() {
    let repo = project(&APP);
    for flags in [&["release", "--no-tag"][..], &["release", "--no-tag"], &["release"]] {
        repo.relx(flags).success();
        assert_app(&repo, 8, "1.3.0");
    }
}

#[test]
fn a_release_pull_request_counts_once_though_it_is_refreshed_and_then_corrected() {
    let hosted = Hosted::with_files(Kind::Github, &[SETTINGS, ("app/build.gradle", &before(SCRIPT))], &["v1.2.0"]);
    hosted.config(CONFIG);
    for message in ["fix: count from one", "feat: add paging"] {
        hosted.land(message);
        hosted.propose().success();
    }
    hosted.land("feat!: drop v1");
    hosted.merge(1, Merge::Squash);
    hosted.propose().success();
    hosted.merge(2, Merge::Squash);
    hosted.publish().stdout("v2.0.0\n");
    let released = hosted.file("v2.0.0", "app/build.gradle");
    assert!(released.contains("versionCode 8\n") && released.contains("2.0.0"), "{released}");
}

#[test]
fn a_first_release_counts_once_too_and_a_file_may_be_only_the_number() {
    let repo = Repo::new();
    repo.write(".relx.toml", "[[file]]\npath = 'BUILD'\nincrement = true\n");
    repo.write("BUILD", "009\n");
    repo.commit("feat: start");
    for flags in [&["release", "--no-tag"][..], &["release"]] {
        repo.relx(flags).success();
        assert_eq!(repo.read("BUILD"), "010\n");
    }
}

#[test]
fn a_number_that_was_raised_by_hand_counts_on_from_there() {
    let repo = project(&APP);
    repo.write("app/build.gradle", before(SCRIPT).replace("Code 7", "Code 8"));
    repo.commit("build: upload a test build");
    repo.relx(&["release"]).success();
    assert_app(&repo, 9, "1.3.0");
}

#[test]
fn a_back_merge_keeps_the_higher_number() {
    let repo = project(&APP);
    repo.git(&["checkout", "--quiet", "-b", "beta"]);
    repo.relx(&["release"]).success();
    repo.git(&["checkout", "--quiet", "-B", "main", "v1.2.0"]);
    for _ in 0..2 {
        repo.commit("fix: count from one");
        repo.relx(&["release"]).success();
    }
    repo.write(".relx.toml", format!("{CONFIG}[backmerge]\nbranches = ['beta']\n"));
    repo.commit("chore: merge back");
    repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "origin", "main", "beta"]);
    repo.relx(&["backmerge"]).success();
    repo.git(&["fetch", "--quiet"]);
    repo.git(&["checkout", "--quiet", "origin/beta"]);
    assert_app(&repo, 9, "1.3.0-beta.1");
}

#[test]
fn a_key_holds_a_build_number_beside_the_version() {
    let config = "[[file]]\npath = 'app.json'\nkey = 'expo.*.buildNumber'\nincrement = true\n";
    let app = r#"{"expo": {"version": "«»", "ios": {"buildNumber": "«41|42»"}, "tv": {"buildNumber": «9|10»}}}"#;
    bumps(&[(".relx.toml", config), ("app.json", app)]);
}

#[test]
fn what_is_no_whole_number_is_refused() {
    for number in ["1_000", "99999999999999999999"] {
        refuses(&[(".relx.toml", CONFIG), ("app/build.gradle", &format!("versionCode {number}\n"))])
            .stderr(contains("the build number in app/build.gradle is not a plain whole number"));
    }
}

#[test]
fn an_unlisted_version_code_gets_a_warning_and_init_lists_it() {
    let repo = project(&[SETTINGS, ("app/build.gradle", SCRIPT)]);
    repo.relx(&["release", "--dry-run"]).success().stderr(contains("`versionCode` in app/build.gradle stays"));
    repo.relx(&["init"]).success();
    repo.commit("chore: set up relx");
    assert_release(&repo, &[], &[("app/build.gradle", SCRIPT)]).stderr(contains("warning").not());
}

#[test]
fn a_sample_app_beside_a_library_gets_no_warning() {
    let sample = "android { defaultConfig { versionCode = 1\n versionName = \"1.0\" } }\n";
    bumps(&[SETTINGS, ("gradle.properties", "version=«»\n"), ("app/build.gradle.kts", sample)])
        .stderr(contains("warning").not());
}
