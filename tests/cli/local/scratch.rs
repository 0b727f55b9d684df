//! Nothing that runs in a scratch worktree changes the user's files.
#![cfg(unix)]

use std::os::unix::fs::symlink;

use super::project;
use crate::support::Repo;

/// A released workspace with installed packages, whose back-merge runs `script`.
fn installed(script: &str) -> Repo {
    let repo = project("[backmerge]\nbranches = ['develop']\nprepare = ['sh -e \"$HOME/script\"']\n");
    repo.beside("home").write("script", script);
    repo.write(".gitignore", "node_modules\n");
    repo.write("packages/core/package.json", "{}");
    repo.write("packages/core/index.js", "core\n");
    repo.commit("feat: add the core");
    repo.git(&["branch", "develop"]);
    repo.relx(&["release"]).success();

    repo.script("node_modules/tool/cli", "echo tool");
    repo.write("packages/core/node_modules/own/index.js", "own\n");
    repo.write(".npmrc", "fund=false\n");
    repo.write(".yarn/cache/a.zip", "zip\n");
    let store = repo.beside("store/node_modules");
    store.write("linked/index.js", "linked\n");
    store.write("sibling/index.js", "sibling\n");
    symlink("../tool/cli", repo.within("node_modules/.bin").path("tool")).unwrap();
    symlink("../packages/core", repo.path("node_modules/core")).unwrap();
    symlink(repo.path("packages/core"), repo.path("node_modules/absolute")).unwrap();
    symlink(store.path("linked"), repo.path("node_modules/linked")).unwrap();
    symlink("nowhere", repo.path("node_modules/broken")).unwrap();
    symlink(".", repo.path("node_modules/loop")).unwrap();
    repo
}

#[test]
fn a_build_finds_the_installed_packages_and_none_is_committed() {
    let repo = installed(
        "echo scratch >packages/core/index.js
         node_modules/.bin/tool >generated.txt
         cd node_modules
         cat core/index.js absolute/index.js core/node_modules/own/index.js linked/../sibling/index.js >>../generated.txt
         cd ..
         cat .npmrc .yarn/cache/a.zip >>generated.txt
         git add --all --force",
    );
    repo.relx(&["backmerge"]).success();
    assert_eq!(repo.git(&["show", "develop:generated.txt"]), "tool\nscratch\nscratch\nown\nsibling\nfund=false\nzip");
    assert_eq!(repo.git(&["diff", "--name-only", "main", "develop"]), "generated.txt\npackages/core/index.js");
}

#[test]
fn writing_to_the_installed_packages_and_removing_them_leaves_the_users_alone() {
    let files = [
        ".npmrc",
        ".yarn/cache/a.zip",
        "node_modules/.bin/tool",
        "node_modules/core/index.js",
        "node_modules/absolute/index.js",
        "node_modules/linked/index.js",
        "packages/core/node_modules/own/index.js",
    ];
    let repo = installed(&format!("for file in {}; do echo x >>$file; done; rm -r node_modules/*", files.join(" ")));
    let before = files.map(|file| repo.read(file));
    repo.relx(&["backmerge"]).success();
    assert_eq!(files.map(|file| repo.read(file)), before);
    assert_eq!(repo.git(&["show", "develop:packages/core/index.js"]), "core\nx\nx");
}
