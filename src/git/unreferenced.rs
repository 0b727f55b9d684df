//! Commits that no ref points to, made to work out what a commit or a merge would release. `git gc` removes them.

use std::path::Path;

use super::{Oid, Repo};
use crate::report::{Error, Result};

/// The tree of what is staged. Git works on a copy of the index in `scratch`, so it never locks the real one.
pub fn staged_tree(repo: &Repo, scratch: &Path) -> Result<Oid> {
    let copy = scratch.join("index");
    if repo.index_file().exists() {
        fs_err::copy(repo.index_file(), &copy)?;
    }
    object_id(&repo.git(["write-tree"]).env("GIT_INDEX_FILE", copy).run()?)
}

/// The tree that merging `head` into `base` gives. Files that conflict hold git's markers.
pub fn merged_tree(repo: &Repo, base: Oid, head: Oid) -> Result<Oid> {
    if repo.history().is_ancestor(base, head)? {
        return Ok(repo.commit(head)?.tree);
    }
    let output = repo.git(["merge-tree", "--write-tree", &base.to_string(), &head.to_string()]).output()?;
    output.text().lines().next().and_then(Oid::parse).ok_or_else(|| {
        if output.stderr.contains("usage:") {
            Error::new("this git cannot merge without a checkout").hint("install git 2.38 or newer")
        } else {
            output.error()
        }
    })
}

/// `author` is a name and an address.
pub fn write_commit(repo: &Repo, tree: Oid, parents: &[Oid], author: (&str, &str), message: &str) -> Result<Oid> {
    let mut git = repo.git(["-c", "i18n.commitEncoding=UTF-8", "commit-tree", "--no-gpg-sign", &tree.to_string()]);
    for parent in parents {
        git = git.args(["-p", &parent.to_string()]);
    }
    for role in ["AUTHOR", "COMMITTER"] {
        git = git.env(&format!("GIT_{role}_NAME"), author.0).env(&format!("GIT_{role}_EMAIL"), author.1);
    }
    object_id(&git.stdin(message).run()?)
}

fn object_id(printed: &str) -> Result<Oid> {
    Oid::parse(printed).ok_or_else(|| Error::new(format!("git printed `{printed}` instead of an object id")))
}
