//! The files of commits, read once and never fetched, and what one change does to another version of its file.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::git::{Commit, FileChange, FileVersion, Oid, Repo, merge_text};
use crate::report::Result;

/// A larger file is compared only as a whole.
const TEXT_LIMIT: usize = 4 << 20;

/// How many commits' changes are kept for the next range.
const KEPT_COMMITS: usize = 20_000;

pub struct Contents<'a> {
    repo: &'a Repo,
    changes: RefCell<FxHashMap<Oid, Option<Rc<[FileChange]>>>>,
    line_sums: RefCell<FxHashMap<FileVersion, Option<u64>>>,
    /// Whether something was asked for that this clone lacks.
    pub was_lacking: Cell<bool>,
}

/// A number for a change to a file, such that changes in a row add up to their combined change. So the commits that a
/// squash is made of can be found without comparing every run of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fingerprint {
    /// Of the file's ids before and after. It needs no file to be read.
    Ids,
    /// Of the lines added and removed, wherever they stand.
    Lines,
}

/// What comes of applying changes to another version of their file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Expected,
    Different,
    Conflict,
    Unknown,
}

enum Content {
    Text(Vec<u8>),
    /// A submodule, or a file that is binary or too large.
    Opaque,
    Lacking,
}

impl<'a> Contents<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self { repo, changes: RefCell::default(), line_sums: RefCell::default(), was_lacking: Cell::new(false) }
    }

    /// By path. `None` if this clone lacks the commit's trees.
    pub fn changes(&self, commit: &Commit) -> Result<Option<Rc<[FileChange]>>> {
        let mut known = self.changes.borrow_mut();
        if known.len() > KEPT_COMMITS {
            known.clear();
        }
        let changes = match known.get(&commit.id) {
            Some(changes) => changes.clone(),
            None => self.repo.local_changes(commit)?.map(Rc::from),
        };
        known.insert(commit.id, changes.clone());
        self.was_lacking.update(|was| was || changes.is_none());
        Ok(changes)
    }

    /// `None` if this clone lacks the file.
    pub fn fingerprint(&self, change: &FileChange, kind: Fingerprint) -> Result<Option<u64>> {
        let sum = |version: Option<FileVersion>| match (version, kind) {
            (None, _) => Ok(Some(0)),
            (Some(version), Fingerprint::Ids) => Ok(Some(FxBuildHasher.hash_one(version))),
            (Some(version), Fingerprint::Lines) => self.line_sum(version),
        };
        Ok(sum(change.new)?.zip(sum(change.old)?).map(|(new, old)| new.wrapping_sub(old)))
    }

    /// Applies `changes` in turn to `start`, as cherry-picks would, and compares the result with `expected`.
    pub fn apply(
        &self,
        changes: &[&FileChange],
        start: Option<FileVersion>,
        expected: Option<FileVersion>,
    ) -> Result<Outcome> {
        if let [only] = changes
            && (only.old == start || only.new == start)
        {
            return Ok(if only.new == expected { Outcome::Expected } else { Outcome::Different });
        }
        let steps = changes.iter().flat_map(|change| [change.old, change.new]);
        let mut texts = Vec::new();
        for version in [start, expected].into_iter().chain(steps) {
            match version.map_or(Ok(Content::Text(Vec::new())), |version| self.read(version))? {
                Content::Text(text) => texts.push(text),
                Content::Opaque => return Ok(Outcome::Conflict),
                Content::Lacking => return Ok(Outcome::Unknown),
            }
        }
        let merge = |text: Vec<u8>, [old, new]: &[Vec<u8>; 2]| merge_text(old, &text, new);
        Ok(match texts[2..].as_chunks().0.iter().try_fold(texts[0].clone(), merge) {
            Some(text) if text == texts[1] => Outcome::Expected,
            Some(_) => Outcome::Different,
            None => Outcome::Conflict,
        })
    }

    fn line_sum(&self, version: FileVersion) -> Result<Option<u64>> {
        let known = self.line_sums.borrow().get(&version).copied();
        let sum = match known {
            Some(sum) => sum,
            None => match self.read(version)? {
                Content::Text(text) => {
                    let lines = text.split_inclusive(|&byte| byte == b'\n').map(|line| FxBuildHasher.hash_one(line));
                    Some(lines.fold(FxBuildHasher.hash_one(version.mode), u64::wrapping_add))
                }
                Content::Opaque => Some(FxBuildHasher.hash_one(version)),
                Content::Lacking => None,
            },
        };
        self.line_sums.borrow_mut().insert(version, sum);
        self.was_lacking.update(|was| was || sum.is_none());
        Ok(sum)
    }

    fn read(&self, version: FileVersion) -> Result<Content> {
        if version.is_submodule() {
            return Ok(Content::Opaque);
        }
        Ok(match self.repo.local_blob(version.id, TEXT_LIMIT + 1)? {
            Some(bytes) if bytes.len() > TEXT_LIMIT || memchr::memchr(0, &bytes).is_some() => Content::Opaque,
            Some(text) => Content::Text(text),
            None => {
                self.was_lacking.set(true);
                Content::Lacking
            }
        })
    }
}
