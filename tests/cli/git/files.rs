//! The paths that commits change, seen through the packages that they release.

use super::in_every_format;
use crate::support::Repo;

const PACKAGES: &str = "[[package]]\nname = 'a'\npath = 'p/a'\n[[package]]\nname = 'b'\npath = 'p/a b é'\n";

fn release_both(repo: &Repo) {
    repo.write(".relx.toml", PACKAGES);
    for path in ["p/a/keep", "p/a/x", "p/a/deep/er/y", "p/a b é/keep", "p/a.txt"] {
        repo.write(path, path);
    }
    repo.commit("feat: start");
    repo.tag("a-v1.0.0");
    repo.tag("b-v1.0.0");
}

#[test]
fn every_kind_of_change_touches_its_package_and_no_other() {
    in_every_format(|repo| {
        release_both(&repo);
        let releases = |change: &dyn Fn(), expected: &'static str| {
            change();
            repo.commit("fix: change");
            repo.relx(&["next"]).success().stdout(expected);
            repo.git(&["reset", "-q", "--hard", "a-v1.0.0"]);
        };
        releases(&|| repo.write("p/a.txt", "beside, not inside"), "");
        releases(&|| repo.write("p/a b é/new", ""), "b 1.0.1\n");
        releases(&|| drop(repo.git(&["rm", "-rq", "p/a/deep"])), "a 1.0.1\n");
        releases(&|| drop(repo.git(&["mv", "p/a/x", "p/a b é/x"])), "a 1.0.1\nb 1.0.1\n");
        let file_to_folder = || {
            repo.git(&["rm", "-q", "p/a/x"]);
            repo.write("p/a/x/inner", "");
        };
        releases(&file_to_folder, "a 1.0.1\n");
    });
}

#[test]
fn a_partial_clone_fetches_the_trees_that_it_lacks() {
    in_every_format(|repo| {
        repo.git(&["config", "uploadpack.allowFilter", "true"]);
        release_both(&repo);
        repo.write("p/a/x", "changed");
        repo.commit("feat: in a");
        repo.write("p/a b é/keep", "changed");
        repo.commit("fix: in b");
        for (name, filter) in [("treeless", "--filter=tree:0"), ("blobless", "--filter=blob:none")] {
            repo.clone_as(name, &[filter]).relx(&["next"]).success().stdout("a 1.1.0\nb 1.0.1\n");
        }
    });
}

#[test]
fn a_treeless_clone_does_not_fetch_once_for_each_commit() {
    in_every_format(|repo| {
        repo.git(&["config", "uploadpack.allowFilter", "true"]);
        release_both(&repo);
        for change in 0..12 {
            repo.write("p/a/x", change.to_string());
            repo.commit("fix: in a");
        }
        let clone = repo.clone_as("treeless", &["--filter=tree:0"]);
        let files = || std::fs::read_dir(clone.path(".git/objects/pack")).unwrap().map(|file| file.unwrap().path());
        let fetches = || files().filter(|file| file.extension().is_some_and(|ending| ending == "pack")).count();
        let before = fetches();
        clone.relx(&["next"]).success().stdout("a 1.0.1\n");
        assert_eq!(fetches() - before, 1);
        assert_eq!(clone.git(&["config", "remote.origin.partialCloneFilter"]), "tree:0");
    });
}
