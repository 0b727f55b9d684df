//! Calendar versions. The tests' day is 15 January 2024.

use predicates::str::contains;

use super::{branch, decision, history, next, release};
use crate::support::forge::{Fault, Hosted, Kind, Merge, When};
use crate::support::{Outcome, RELX, Repo, Run};

const CALVER: &str = "[version]\nscheme = 'calver'";

fn format(format: &str) -> String {
    format!("{CALVER}\ncalver = '{format}'")
}

/// 1 March 2024.
const MARCH: &str = "1709294400";

fn in_march(repo: &Repo, args: &[&str]) -> Outcome {
    repo.command(RELX).args(args).env("SOURCE_DATE_EPOCH", MARCH).run()
}

#[test]
fn any_releasable_change_counts_and_the_count_restarts_with_the_period() {
    let repo = history("v3.2.0", CALVER, &["docs: a"]);
    next(&repo, &[]).stdout("");
    repo.commit("fix: b");
    assert_eq!(decision(&repo, &[])["bump"], "patch");
    assert_eq!(release(&repo, &[]), "v2024.01.0");
    let id = repo.commit("feat!: c");
    repo.relx(&["current", "--describe"]).success().stdout(format!("2024.01.1-0.dev.1.g{id:.12}\n"));
    assert_eq!(release(&repo, &[]), "v2024.01.1");
    repo.commit("fix: d");
    in_march(&repo, &["release"]).success();
    repo.relx(&["current"]).success().stdout("2024.03.0\n");
    let changelog = repo.read("CHANGELOG.md");
    let headings: Vec<_> = changelog.lines().filter_map(|line| line.strip_prefix("## ")?.split(' ').next()).collect();
    assert_eq!(headings, ["2024.03.0", "2024.01.1", "2024.01.0"]);
    repo.commit("fix: e");
    repo.relx(&["next"]).code(2).stderr(contains("dated after today"));
}

#[test]
fn the_first_release_takes_the_date() {
    let repo = Repo::new();
    repo.config(&format("YY.0M"));
    repo.write("VERSION", "0.3.0\n");
    repo.commit("feat: a");
    assert_eq!(release(&repo, &[]), "v24.01");
    assert_eq!(repo.read("VERSION"), "24.01\n");
    repo.commit("fix: b");
    in_march(&repo, &["release"]).success();
    assert_eq!(repo.read("VERSION"), "24.03\n");
}

#[test]
fn a_format_without_a_counter_refuses_a_second_release_and_its_hint_works() {
    let repo = history("2024.01.15", &format("YYYY.0M.0D"), &["fix: a"]);
    repo.relx(&["release"]).code(2).stderr(contains(r#"calver = "YYYY.0M.0D.MICRO""#));
    in_march(&repo, &["next", "--tag"]).success().stdout("2024.03.01\n");
    repo.config(&format("YYYY.0M.0D.MICRO"));
    assert_eq!(release(&repo, &[]), "2024.01.15.1");
}

#[test]
fn a_named_version_must_fit_the_format() {
    let repo = history("v2024.01.0", CALVER, &["fix: a\n\nRelease-As: 9000.0.0"]);
    next(&repo, &[]).stdout("2024.01.1\n").stderr(contains("it does not have the form YYYY.0M.MICRO"));
    next(&repo, &["--as", "2024.2.0"]).stdout("2024.02.0\n");
    repo.relx(&["next", "--as", "3.0.0"]).code(2).stderr(contains("does not have the form"));
    repo.commit("chore: b\n\nRelease-As: 2024.01.5");
    repo.relx(&["lint", "--range", "HEAD~1..HEAD"]).success();
    next(&repo, &[]).stdout("2024.01.5\n");
}

#[test]
fn pre_releases_count_and_are_promoted_under_the_date_of_that_day() {
    let repo = history("v2023.12.4", CALVER, &["feat: a"]);
    assert_eq!(release(&repo, &["--pre", "rc"]), "v2024.01.0-rc.1");
    repo.commit("fix: b");
    assert_eq!(release(&repo, &["--pre", "rc"]), "v2024.01.0-rc.2");
    next(&repo, &[]).stdout("2024.01.0\n");
    in_march(&repo, &["next"]).success().stdout("2024.03.0\n");
}

#[test]
fn a_maintenance_branch_stays_in_its_period_and_moves_its_floating_tag() {
    let config = format!("{CALVER}\n[release]\nfloating-tags = ['v{{major}}.{{minor}}']");
    let repo = history("v2023.06.1", &config, &[]);
    branch(&repo, "2023.06.x");
    repo.commit("fix: a");
    assert_eq!(release(&repo, &[]), "v2023.06 v2023.06.2");
    repo.commit("fix: b");
    assert_eq!(release(&repo, &[]), "v2023.06 v2023.06.3");
}

#[test]
fn each_file_gets_a_form_that_its_ecosystem_accepts() {
    let files = |padded: &str, plain: &str| {
        [
            ("package.json", format!(r#"{{"version": "{plain}"}}"#)),
            ("Cargo.toml", format!("[package]\nname = \"a\"\nversion = \"{plain}\"\n")),
            ("pyproject.toml", format!("[project]\nname = \"a\"\nversion = \"{plain}\"\n")),
            ("pom.xml", format!("<project><artifactId>a</artifactId><version>{padded}</version></project>")),
            ("VERSION", format!("{padded}\n")),
            ("README.md", format!("Get app-{padded}.zip <!-- relx-version -->\n")),
        ]
    };
    let repo = history("v1.0.0", CALVER, &[]);
    files("1.0.0", "1.0.0").iter().for_each(|(path, text)| repo.write(path, text));
    for (padded, plain) in [("2024.01.0", "2024.1.0"), ("2024.01.1", "2024.1.1")] {
        repo.commit("fix: a");
        release(&repo, &[]);
        files(padded, plain).iter().for_each(|(path, text)| assert_eq!(&repo.read(path), text));
    }
    repo.config(&format("YYYY.0M.0D.MICRO"));
    let head = repo.commit("fix: b");
    repo.relx(&["release"])
        .code(2)
        .stderr(contains("cannot hold the version 2024.01.15.0: its versions have three numbers"));
    assert_eq!((repo.head(), repo.git(&["status", "--porcelain"])), (head, String::new()));
}

#[test]
fn each_package_has_its_own_scheme() {
    let package = |name: &str, scheme: &str| {
        format!("[[package]]\nname = '{name}'\npath = '{name}'\nversion.scheme = '{scheme}'\n")
    };
    let repo = Repo::new();
    repo.config(&[package("app", "calver"), package("lib", "semver"), package("sdk", "pep440")].concat());
    ["app/a", "lib/a", "sdk/a"].iter().for_each(|path| repo.write(path, ""));
    repo.commit("feat: a");
    assert_eq!(release(&repo, &["--pre", "rc"]), "app-v2024.01.0-rc.1 lib-v0.1.0-rc.1 sdk-v0.1.0rc1");
}

#[test]
fn a_bad_or_unused_format_is_an_error_with_its_place() {
    for (config, fault) in [
        (format("YYYY.MONTH"), "`MONTH` is not a calendar token"),
        ("[version]\n\ncalver = 'YYYY.MICRO'".to_owned(), "no effect without its scheme"),
    ] {
        history("v1.0.0", &config, &[])
            .relx(&["next"])
            .code(2)
            .stderr(contains(fault))
            .stderr(contains(".relx.toml:3"));
    }
}

#[test]
fn a_release_pull_request_keeps_its_version_after_the_period_has_ended() {
    for (calver, tag, file) in [("YYYY.0M.MICRO", "v2024.01.0", "2024.1.0"), ("YY.0M", "v24.01", "24.1.0")] {
        let hosted = Hosted::with_files(Kind::Github, &[("package.json", r#"{"version": "1.0.0"}"#)], &["v1.0.0"]);
        hosted.config(&format(calver));
        hosted.land("feat: a");
        hosted.propose().success();
        let merged = hosted.merge(1, Merge::Squash);
        let mut publish = hosted.forge.command(&hosted.repo);
        publish.args(["release", "--publish"]).env("SOURCE_DATE_EPOCH", MARCH).run().success();
        assert_eq!([hosted.commit_of(tag), hosted.commit_of("main")], [&*merged; 2]);
        assert!(hosted.repo.read("package.json").contains(file));
    }
}

#[test]
fn another_clone_finishes_a_release_from_its_tag_in_a_later_period() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config(CALVER);
    hosted.land("feat: a");
    hosted.forge.fail(When::Always("POST", "/releases"), Fault::Status(503));
    hosted.publish().code(2);
    hosted.forge.recover();
    let fresh = hosted.remote.clone_as("fresh", &[]);
    fresh.config(&hosted.repo.read(".relx.toml"));
    let mut publish = hosted.forge.command(&fresh);
    publish.args(["release", "--publish", "--format", "json"]).env("SOURCE_DATE_EPOCH", MARCH);
    assert_eq!(publish.run().success().json()["releases"][0]["next"], "2024.01.0");
    assert_eq!(hosted.forge.releases().into_iter().map(|release| release.tag).collect::<Vec<_>>(), ["v2024.01.0"]);
}

#[test]
fn confirm_asks_once_about_a_breaking_change_and_never_about_a_new_year() {
    for (form, last, fixed, broken) in
        [("YYYY.0M.MICRO", "v2023.12.4", "2024.01.0", "2024.01.1"), ("MAJOR.YY.MICRO", "v1.23.4", "1.24.0", "2.24.0")]
    {
        let repo = history(last, &(format(form) + "\nmajor = 'confirm'"), &["fix: a"]);
        assert_eq!(release(&repo, &[]), format!("v{fixed}"));
        repo.commit("feat!: b");
        next(&repo, &[]).stdout(format!("{broken}\n"));
        repo.relx(&["release"]).code(2).stderr(contains("not confirmed")).stderr(contains("feat!: b"));
        assert_eq!(release(&repo, &["--bump", "major", "--pre", "rc"]), format!("v{broken}-rc.1"));
        assert_eq!(release(&repo, &[]), format!("v{broken}"));
    }
}
