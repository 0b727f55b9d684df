//! `floating-tags`.

use predicates::str::contains;

use super::{hosted, project, pushed};
use crate::support::Repo;
use crate::support::forge::Kind;

const FLOATING: &str = "[release]\nfloating-tags = ['v{major}', 'v{major}.{minor}']\n";

/// The tags on the commit of `tag`.
fn beside(repo: &Repo, tag: &str) -> String {
    repo.git(&["tag", "--points-at", &format!("{tag}^{{commit}}")]).replace('\n', " ")
}

#[test]
fn each_follows_the_highest_stable_release_of_its_range() {
    let (repo, remote) = pushed(FLOATING);
    let release = |branch: &str, from: &str, message: &str| {
        repo.git(&["switch", "--quiet", "--force-create", branch, from]);
        repo.commit(message);
        repo.relx(&["release", "--push"]).success();
    };
    release("main", "main", "fix: one");
    release("main", "main", "fix: two");
    release("1.2.x", "v1.2.0", "fix: old");
    release("beta", "main", "feat: try");
    release("main", "main", "feat!: break");
    for repo in [&repo, &remote] {
        let found = ["v1.2.1", "v1.3.0", "v1.3.1", "v1.4.0-beta.1", "v2.0.0"].map(|tag| beside(repo, tag));
        assert_eq!(found, ["v1.2 v1.2.1", "v1.3.0", "v1 v1.3 v1.3.1", "v1.4.0-beta.1", "v2 v2.0 v2.0.0"]);
    }
    assert_eq!(repo.relx(&["release", "--push", "--format=json"]).success().steps(), [""; 0]);
}

#[test]
fn a_local_release_moves_them_here_and_its_push_moves_them_there() {
    let (repo, remote) = pushed(FLOATING);
    repo.git(&["push", "--quiet", "origin", "v1.2.0:refs/tags/v1"]);
    repo.relx(&["release"]).success().stdout("v1.3.0\n");
    assert_eq!([beside(&repo, "v1.3.0"), beside(&remote, "v1.2.0")], ["v1 v1.3 v1.3.0", "v1 v1.2.0"]);
    repo.relx(&["release", "--push", "--dry-run"])
        .success()
        .stdout("push main, v1.3.0 to origin\nmove v1 to v1.3.0, v1.3 to v1.3.0, here and on origin\n");
    repo.relx(&["release", "--push"]).success();
    assert_eq!(beside(&remote, "v1.3.0"), "v1 v1.3 v1.3.0");
}

#[test]
fn they_move_only_once_the_release_is_published() {
    let (repo, remote, forge) = hosted(Kind::Github, &format!("{FLOATING}[[publish]]\ncommand = 'test -e ../up'\n"));
    forge.relx(&repo, &["release", "--publish"]).code(2);
    repo.relx(&["release", "--push"]).success();
    assert_eq!(beside(&remote, "v1.3.0"), "v1.3.0");
    repo.write("../up", "");
    forge.relx(&remote.clone_as("fresh", &[]), &["release", "--publish"]).success();
    assert_eq!(beside(&remote, "v1.3.0"), "v1 v1.3 v1.3.0");
}

#[test]
fn a_remote_that_protects_them_leaves_the_release_standing() {
    let (repo, remote) = pushed(FLOATING);
    remote.script("hooks/update", "test $1 != refs/tags/v1");
    repo.relx(&["release", "--push"])
        .code(2)
        .stderr(contains("the release is kept"))
        .stderr(contains("force-push that tag"));
    assert_eq!(beside(&remote, "v1.3.0"), "v1.3.0");
    remote.script("hooks/update", "");
    repo.relx(&["release", "--push"]).success();
    assert_eq!(beside(&remote, "v1.3.0"), "v1 v1.3 v1.3.0");
}

#[test]
fn a_pattern_that_cannot_work_is_refused_before_any_write() {
    let packages = "[[package]]\nname = 'a'\npath = '.'\n[[package]]\nname = 'b'\npath = '.'\n";
    for (pattern, more, complaint) in [
        ("v{patch}", "", "unknown placeholder `{patch}`"),
        ("v{minor}", "", "write a floating tag like"),
        ("v {major}", "", "git refuses"),
        ("v{major}.{minor}.0", "", "the tag of a release"),
        ("{name}-v{major}", "", "there is no `[[package]]`"),
        ("v{major}", packages, "is the same for a and b"),
    ] {
        let repo = project(&format!("[release]\nfloating-tags = ['{pattern}']\n{more}"));
        repo.relx(&["release"]).code(2).stderr(contains(complaint));
        assert_eq!(repo.git(&["tag"]), "v1.2.0");
    }
}
