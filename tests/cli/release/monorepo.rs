//! Several packages in one commit.

use predicates::str::contains;

use super::{committed, logged, status, subjects};
use crate::support::forge::{FakeForge, Fault, Kind, When};
use crate::support::{Repo, Run};

/// `app` needs `lib` needs `core`; `other` is independent. All are at 1.0.0.
fn chain(repo: Repo, config: &str) -> Repo {
    let mut tables = String::new();
    for (name, needs) in [("app", "\"lib\": \"^1.0.0\""), ("other", ""), ("lib", "\"core\": \"^1.0.0\""), ("core", "")]
    {
        let manifest = format!("{{\"name\": \"{name}\", \"version\": \"1.0.0\", \"dependencies\": {{{needs}}}}}\n");
        repo.write(&format!("{name}/package.json"), manifest);
        tables += &format!("[[package]]\nname = \"{name}\"\npath = \"{name}\"\n");
    }
    repo.write("package.json", r#"{"private": true, "workspaces": ["*"]}"#);
    repo.write(".relx.toml", format!("{config}\n{tables}"));
    repo.commit("chore: start");
    for name in ["app", "other", "lib", "core"] {
        repo.tag(&format!("{name}-v1.0.0"));
    }
    repo.write("core/index.js", "");
    repo.commit("feat(core)!: x");
    repo
}

#[test]
fn dependants_are_released_in_order_in_one_commit() {
    let repo = chain(Repo::new(), "[release]\nprepare = ['echo $RELX_PACKAGE $RELX_TAG >> \"$HOME/prepared\"']");
    repo.relx(&["release"]).success().stdout("core-v2.0.0\nlib-v1.0.1\napp-v1.0.1\n");
    assert_eq!(subjects(&repo)[..2], ["chore(release): core-v2.0.0, lib-v1.0.1, app-v1.0.1", "feat(core)!: x"]);
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "app-v1.0.1\ncore-v2.0.0\nlib-v1.0.1");
    assert_eq!(
        committed(&repo),
        ["app", "core", "lib"].map(|name| format!("{name}/CHANGELOG.md {name}/package.json")).join(" ")
    );
    assert!(repo.read("lib/package.json").contains("\"core\": \"^2.0.0\""));
    assert_eq!(logged(&repo, "prepared"), "core core-v2.0.0\nlib lib-v1.0.1\napp app-v1.0.1\n");
    assert_eq!(status(&repo), "");
    repo.relx(&["release"]).success().stderr(contains("nothing to release"));
}

#[test]
fn many_tags_take_no_git_process_each_and_are_the_objects_that_git_tag_makes() {
    let repo = chain(Repo::new(), "[release]\ntag-notes = true");
    repo.commit("fix(core): y\n\nBREAKING CHANGE: one  \n\n\n\ntwo");
    let log = repo.relx(&["release", "--verbose"]).success().stderr;
    assert!(log.contains("git update-ref") && !log.contains("git tag"), "{log}");
    repo.git(&["fsck", "--strict"]);
    for tag in ["core-v2.0.0", "lib-v1.0.1"] {
        let [ours, date, message] = ["objectname", "taggerdate:raw", "contents"]
            .map(|field| repo.git(&["tag", "--list", &format!("--format=%({field})"), tag]));
        let mut git = repo.command("git");
        git.args(["tag", "--force", "--cleanup=whitespace", "--file=-", tag]).env("GIT_COMMITTER_DATE", date);
        git.run_with(message).success();
        assert_eq!(repo.git(&["rev-parse", tag]), ours);
    }
}

#[test]
fn many_tags_are_signed_if_git_is_set_to_sign() {
    for key in ["tag.gpgSign", "tag.forceSignAnnotated"] {
        let repo = chain(Repo::new(), "");
        repo.git(&["config", key, "yes"]);
        repo.git(&["config", "gpg.program", "false"]);
        repo.relx(&["release"]).code(2).stderr(contains("cannot create the tag core-v2.0.0"));
    }
}

#[test]
fn a_tag_that_fails_takes_those_before_it_back() {
    let repo = chain(Repo::new(), "");
    repo.tag("app-v1.0.1/in-the-way");
    let before = super::snapshot(&repo);
    repo.relx(&["release"]).code(2).stderr(contains("cannot create the tag app-v1.0.1"));
    assert_eq!(super::snapshot(&repo), before);
}

#[test]
fn a_rerun_publishes_in_dependency_order_and_gives_each_package_its_own_assets() {
    let repo = Repo::new();
    let remote = repo.add_remote();
    let forge = FakeForge::start(Kind::Github, &remote);
    let publish = "[[publish]]\ncommand = 'echo $RELX_PACKAGE >> \"$HOME/published\"'\npackages = [\"app\", \"c*\"]";
    let repo = chain(
        repo,
        &format!("{}assets = [\"*/package.json\", \"core/index.js\", \"other/missing\"]\n{publish}", forge.config()),
    );
    repo.write("core/index.js", "x");
    repo.commit("chore: fill it in");
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);
    forge.fail(When::Always("POST", "/releases"), Fault::Status(503));
    forge.relx(&repo, &["release", "--publish"]).code(2);
    forge.recover();

    forge.relx(&remote.clone_as("fresh", &[]), &["release", "--publish"]).success();
    assert_eq!(logged(&repo, "published"), "core\napp\n");
    let releases: Vec<_> =
        forge.releases().iter().map(|release| format!("{} {}", release.tag, release.assets.len())).collect();
    assert_eq!(releases, ["core-v2.0.0 2", "lib-v1.0.1 1", "app-v1.0.1 1"]);
}

#[test]
fn a_publish_table_for_a_package_that_does_not_exist_is_an_error() {
    let repo = chain(Repo::new(), "[[publish]]\nkind = \"npm\"\npackages = [\"cor\"]");
    repo.relx(&["release"]).code(2).stderr(contains("`cor`")).stderr(contains("matches no package"));
}
