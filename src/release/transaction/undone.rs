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
        let is_undone = match repo.file_at(head, op.path(), usize::MAX)? {
            blob if blob.as_deref() == op.after() => false,
            Some(_) if op.after().is_none() => true,
            // A filter may store the file in another form.
            Some(blob) => {
                is_undone(op, &blob) && is_undone(op, &repo.git(["cat-file", "--filters"]).arg(path.in_head()).bytes()?)
            }
            None => staged.contains(&path) && repo.entry_at(parent, op.path())?.is_none(),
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

/// Whether each number that the release added or replaced, such as a version, occurs as often as it did before.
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
    !added.is_empty() && added.keys().all(|number| committed.matches(number).count() == old.matches(number).count())
}
