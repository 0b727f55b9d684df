//! Finds the files whose new version a hook or a command took out again. Any other change to them is allowed.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::git::{Oid, Repo};
use crate::release::local_plan::FileOp;
use crate::report::{Error, Result};
use crate::text::TextFile;
use crate::worktree::path::{GitPath, listed};

/// Fails if HEAD lacks one of `ops`. A file that neither `parent` has nor was `staged` is one that git ignores.
pub fn check(repo: &Repo, ops: &[FileOp], parent: Oid, staged: &BTreeSet<GitPath>) -> Result<()> {
    let (head, mut undone) = (repo.head()?, Vec::new());
    for op in ops {
        let path = GitPath::new(op.path());
        let is_undone = match repo.trees().file_at(head, op.path(), usize::MAX)? {
            blob if blob.as_deref() == op.after() => false,
            Some(_) if op.after().is_none() => true,
            // A filter may store the file in another form.
            Some(blob) => {
                is_undone(op, &blob) && is_undone(op, &repo.git(["cat-file", "--filters"]).arg(path.in_head()).bytes()?)
            }
            // A command may move or delete a file. One that it only took from git is lost by mistake.
            None if repo.trees().entry_at(parent, op.path())?.is_some() => path.under(repo.root()?).exists(),
            None => staged.contains(&path),
        };
        if is_undone {
            undone.push(path);
        }
    }
    if undone.is_empty() {
        return Ok(());
    }
    Err(Error::new(format!("a git hook or a `prepare` command undid the release's change to {}", listed(&undone)))
        .hint("make it leave that change in the commit")
        .hint("if relx should not change the file, list it under `[[file]]` with `skip = true`, or set `changelog = false`"))
}

/// Whether each number that the release added or replaced, such as a version, occurs as often as it did before,
/// or another version has taken the new one's place.
fn is_undone(op: &FileOp, committed: &[u8]) -> bool {
    let [old, new, committed] = [op.before().unwrap_or_default(), op.after().unwrap_or_default(), committed]
        .map(|bytes| TextFile::read(bytes).text);
    let mut added: FxHashMap<&str, isize> = FxHashMap::default();
    for (text, step) in [(&old, -1), (&new, 1)] {
        for word in text.split(|c: char| !c.is_ascii_alphanumeric() && !".-".contains(c)) {
            let number = word.trim_start_matches(|c: char| !c.is_ascii_digit());
            *added.entry(number).or_default() += step;
        }
    }
    added.retain(|number, count| *count != 0 && !number.is_empty());
    let is_put_back = |number: &&str| committed.matches(number).count() == old.matches(number).count();
    let new_versions = added.iter().filter(|(_, count)| **count > 0).filter_map(|(number, _)| versions(number).next());
    let new_versions: BTreeSet<_> = new_versions.collect();
    !added.is_empty() && added.keys().all(is_put_back)
        || !new_versions.is_empty() && !versions(&committed).any(|version| new_versions.contains(&version))
}

/// The first three numbers of each version in `text`. A formatter may respell the rest, or write `1.3` for `1.3.0`.
fn versions(text: &str) -> impl Iterator<Item = [u64; 3]> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|word| {
        let mut numbers = word.trim_start_matches('.').split('.').map_while(|number| number.parse().ok());
        Some([numbers.next()?, numbers.next()?, numbers.next().unwrap_or(0)])
    })
}
