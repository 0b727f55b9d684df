//! The main job from end to end, in each format that a repository can have.

use predicates::str::contains;

use super::{assert_released_once, at_1_2_0, refs, status};
use crate::support::{Repo, git_has_reftable};

fn from_hooks_to_a_pushed_release(init_flags: &[&str]) {
    let repo = at_1_2_0(Repo::init(init_flags), "");
    let remote = repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);
    repo.relx(&["hooks", "install"]).success();

    repo.write("api.txt", "paging\n");
    repo.git(&["add", "api.txt"]);
    repo.try_git(&["commit", "--message", "added stuff"]).code(1).stderr(contains("header-format"));
    repo.git(&["commit", "--message", "feat(api): add paging"]);
    repo.try_git(&["push", "origin", "main"])
        .success()
        .stderr(contains("next version 1.3.0 (minor, from 1.2.0: 1 feature)"));

    repo.relx(&["release"]).success().stdout("v1.3.0\n");
    assert_released_once(&repo);
    assert_eq!(repo.git(&["cat-file", "-t", "v1.3.0"]), "tag");
    assert_eq!(status(&repo), "");

    repo.relx(&["release", "--push"]).success();
    assert_released_once(&remote);
    let before = refs(&repo);
    repo.relx(&["release", "--push"]).success().stdout("").stderr(contains("nothing to release"));
    assert_eq!(refs(&repo), before);
}

#[test]
fn in_an_ordinary_repository() {
    from_hooks_to_a_pushed_release(&[]);
}

#[test]
fn in_a_sha256_repository() {
    from_hooks_to_a_pushed_release(&["--object-format=sha256"]);
}

#[test]
fn in_a_reftable_repository() {
    if git_has_reftable() {
        from_hooks_to_a_pushed_release(&["--ref-format=reftable"]);
    }
}

#[test]
fn the_release_commit_passes_the_hooks_under_any_convention() {
    let cases = [
        ("[commit]\nconventions = [\"gitmoji\"]\n", "✨ Add paging"),
        (
            "[commit]\ntypes = [\"feat\"]\nscopes = [\"api\"]\n[release]\nmessage = \"chore(release): {version}\\n\\n{notes}\"\n",
            "feat(api): add paging",
        ),
        (
            "[commit]\nconventions = []\npatterns = ['^\\[AB-\\d+\\] (?<type>\\w+): (?<subject>.+)$']\n",
            "[AB-1] feat: add paging",
        ),
    ];
    for (config, message) in cases {
        let repo = at_1_2_0(Repo::new(), config);
        let remote = repo.add_remote();
        repo.relx(&["hooks", "install"]).success();
        repo.commit(message);
        repo.relx(&["release", "--push"]).success().stdout("v1.3.0\n");
        assert_eq!(remote.head(), repo.head());
        repo.relx(&["lint", "--range", "v1.2.0..HEAD"]).success();
    }
}
