//! The files of commits, read once and never fetched, and what one change does to another version of its file.

use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::git::{Commit, FileChange, FileVersion, Oid, Repo, merge_text};
use crate::report::Result;

/// A larger file is compared only as a whole.
const TEXT_LIMIT: usize = 4 << 20;

/// How many commits' changes are kept for the next range.
const KEPT_COMMITS: usize = 20_000;

/// How many bytes of the files that were read last are kept. One comparison's new file is the next one's old file.
const KEPT_BYTES: usize = 8 << 20;

pub struct Contents<'a> {
    repo: &'a Repo,
    changes: RefCell<FxHashMap<Oid, Option<Rc<[FileChange]>>>>,
    /// By a change's old and new version.
    line_sums: RefCell<FxHashMap<[Option<FileVersion>; 2], u64>>,
    texts: RefCell<FxHashMap<Oid, Rc<[u8]>>>,
    text_bytes: Cell<usize>,
    /// By a change's old and new version, and the version that it was looked for in.
    presences: RefCell<FxHashMap<[Option<FileVersion>; 3], ChangePresence>>,
    /// Whether something was asked for that this clone lacks.
    pub was_missing: Cell<bool>,
}

/// A number for a change to a file, such that changes in a row add up to their combined change. So the commits that a
/// squash is made of can be found without comparing every run of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fingerprint {
    /// Of the file's ids before and after. It needs no file to be read.
    Ids,
    /// Of the lines added and removed, wherever they are.
    Lines,
}

/// What comes of applying changes to another version of their file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ApplyResult {
    Expected,
    Different,
    Conflict,
    Unknown,
}

/// Whether a version of a file has a change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangePresence {
    /// The change, or a part of it, could be applied.
    Absent,
    /// Its lines, or their neighbours, are different again.
    Unclear,
    Present,
}

enum Content {
    Text(Rc<[u8]>),
    /// A submodule, or a file that is binary or too large.
    Opaque,
    Missing,
}

impl<'a> Contents<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        let (changes, line_sums, texts, text_bytes, presences, was_missing) = Default::default();
        Self { repo, changes, line_sums, texts, text_bytes, presences, was_missing }
    }

    /// By path. `None` if this clone lacks the commit's trees.
    pub fn changes(&self, commit: &Commit) -> Result<Option<Rc<[FileChange]>>> {
        let mut known = self.changes.borrow_mut();
        if known.len() > KEPT_COMMITS {
            known.clear();
        }
        let changes = match known.get(&commit.id) {
            Some(changes) => changes.clone(),
            None => self.repo.trees().local_changes(commit)?.map(Rc::from),
        };
        known.insert(commit.id, changes.clone());
        self.was_missing.update(|was| was || changes.is_none());
        Ok(changes)
    }

    /// As [`changes`](Self::changes), between any two commits.
    pub fn between(&self, from: &Commit, to: &Commit) -> Result<Option<Rc<[FileChange]>>> {
        let changes = self.repo.trees().local_changes_between(from, to)?;
        self.was_missing.update(|was| was || changes.is_none());
        Ok(changes.map(Rc::from))
    }

    /// `None` if this clone lacks the file.
    pub fn presence(&self, change: &FileChange, version: Option<FileVersion>) -> Result<Option<ChangePresence>> {
        if let (Some(old), Some(new), Some(version)) = (change.old, change.new, version)
            && old.mode != new.mode
            && version.mode == old.mode
        {
            return Ok(Some(ChangePresence::Absent));
        }
        let key = [change.old, change.new, version];
        if let Some(&known) = self.presences.borrow().get(&key) {
            return Ok(Some(known));
        }
        let presence = match self.apply(&[change], version, version)? {
            ApplyResult::Expected => ChangePresence::Present,
            ApplyResult::Different => ChangePresence::Absent,
            ApplyResult::Conflict => ChangePresence::Unclear,
            ApplyResult::Unknown => return Ok(None),
        };
        self.presences.borrow_mut().insert(key, presence);
        Ok(Some(presence))
    }

    /// Whether `step` brings any part of `change`. `None` if this clone lacks the file.
    pub fn brings(&self, step: &FileChange, change: &FileChange) -> Result<Option<bool>> {
        let before = match self.presence(change, step.old)? {
            Some(ChangePresence::Present) => return Ok(Some(false)),
            Some(before) => before,
            None => return Ok(None),
        };
        let Some(after) = self.presence(change, step.new)? else { return Ok(None) };
        if (before, after) == (ChangePresence::Absent, ChangePresence::Present) {
            return Ok(Some(true));
        }
        let Ok(texts) = self.texts([change.old, change.new, step.old, step.new])? else {
            return Ok(Some(after > before));
        };
        let (added, removed) = distinctive_lines(&texts[0], &texts[1]);
        if added.is_empty() && removed.is_empty() {
            return Ok(Some(after > before));
        }
        let moves = |wanted: FxHashSet<&[u8]>, from: &[u8], to: &[u8]| {
            let missing = lacking_in(from, wanted);
            lacking_in(to, missing.iter().copied()).len() < missing.len()
        };
        Ok(Some(moves(added, &texts[2], &texts[3]) || moves(removed, &texts[3], &texts[2])))
    }

    /// Whether `version` has each line that `change` adds, wherever it is, and none that it removes.
    pub fn has_lines_of(&self, change: &FileChange, version: Option<FileVersion>) -> Result<bool> {
        let Ok(texts) = self.texts([change.old, change.new, version])? else { return Ok(false) };
        let (added, removed) = distinctive_lines(&texts[0], &texts[1]);
        Ok(!added.is_empty()
            && lacking_in(&texts[2], added).is_empty()
            && lacking_in(&texts[2], removed.iter().copied()) == removed)
    }

    /// `None` if this clone lacks the file.
    pub fn fingerprint(&self, change: &FileChange, kind: Fingerprint) -> Result<Option<u64>> {
        match kind {
            Fingerprint::Ids => {
                let [old, new] = [change.old, change.new].map(|it| it.map_or(0, |it| FxBuildHasher.hash_one(it)));
                Ok(Some(new.wrapping_sub(old)))
            }
            Fingerprint::Lines => self.line_sum([change.old, change.new]),
        }
    }

    /// Applies `changes` in turn to `start`, as cherry-picks would, and compares the result with `expected`.
    pub fn apply(
        &self,
        changes: &[&FileChange],
        start: Option<FileVersion>,
        expected: Option<FileVersion>,
    ) -> Result<ApplyResult> {
        if let [only] = changes
            && (only.old == start || only.new == start)
        {
            return Ok(if only.new == expected { ApplyResult::Expected } else { ApplyResult::Different });
        }
        let steps = changes.iter().flat_map(|change| [change.old, change.new]);
        let texts = match self.texts([start, expected].into_iter().chain(steps))? {
            Ok(texts) => texts,
            Err(outcome) => return Ok(outcome),
        };
        let merge = |text: Vec<u8>, [old, new]: &[Rc<[u8]>; 2]| merge_text(old, &text, new);
        Ok(match texts[2..].as_chunks().0.iter().try_fold(texts[0].to_vec(), merge) {
            Some(text) if *text == *texts[1] => ApplyResult::Expected,
            Some(_) => ApplyResult::Different,
            None => ApplyResult::Conflict,
        })
    }

    /// The text of each version, or else all that can be said of a change to them.
    fn texts(
        &self,
        versions: impl IntoIterator<Item = Option<FileVersion>>,
    ) -> Result<std::result::Result<Vec<Rc<[u8]>>, ApplyResult>> {
        let mut texts = Vec::new();
        for version in versions {
            match version.map_or(Ok(Content::Text(Rc::default())), |version| self.read(version))? {
                Content::Text(text) => texts.push(text),
                Content::Opaque => return Ok(Err(ApplyResult::Conflict)),
                Content::Missing => return Ok(Err(ApplyResult::Unknown)),
            }
        }
        Ok(Ok(texts))
    }

    fn line_sum(&self, versions: [Option<FileVersion>; 2]) -> Result<Option<u64>> {
        if let Some(&known) = self.line_sums.borrow().get(&versions) {
            return Ok(Some(known));
        }
        let (mut sums, mut texts) = ([0; 2], [Rc::default(), Rc::default()]);
        for (side, version) in versions.into_iter().enumerate() {
            let Some(version) = version else { continue };
            match self.read(version)? {
                Content::Text(text) => (sums[side], texts[side]) = (FxBuildHasher.hash_one(version.mode), text),
                Content::Opaque => sums[side] = FxBuildHasher.hash_one(version),
                Content::Missing => return Ok(None),
            }
        }
        // The lines that both versions have would cancel out.
        let (old, new) = differing_lines(&texts[0], &texts[1]);
        let add = |sum, text| lines(text).map(|line| FxBuildHasher.hash_one(line)).fold(sum, u64::wrapping_add);
        let sum = add(sums[1], new).wrapping_sub(add(sums[0], old));
        self.line_sums.borrow_mut().insert(versions, sum);
        Ok(Some(sum))
    }

    fn keep(&self, id: Oid, text: Rc<[u8]>) -> Rc<[u8]> {
        let mut texts = self.texts.borrow_mut();
        if self.text_bytes.get() + text.len() > KEPT_BYTES {
            texts.clear();
            self.text_bytes.set(0);
        }
        self.text_bytes.update(|bytes| bytes + text.len());
        texts.insert(id, Rc::clone(&text));
        text
    }

    fn read(&self, version: FileVersion) -> Result<Content> {
        if version.is_submodule() {
            return Ok(Content::Opaque);
        }
        if let Some(text) = self.texts.borrow().get(&version.id) {
            return Ok(Content::Text(Rc::clone(text)));
        }
        Ok(match self.repo.trees().local_blob(version.id, TEXT_LIMIT + 1)? {
            Some(bytes) if bytes.len() > TEXT_LIMIT || memchr::memchr(0, &bytes).is_some() => Content::Opaque,
            Some(text) => Content::Text(self.keep(version.id, text.into())),
            None => {
                self.was_missing.set(true);
                Content::Missing
            }
        })
    }
}

/// Each with its ending.
fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1));
        text = rest;
        (!line.is_empty()).then_some(line)
    })
}

/// The lines that only `new` has, and those that only `old` has. Any other line does not tell where it came from.
fn distinctive_lines<'t>(old: &'t [u8], new: &'t [u8]) -> (FxHashSet<&'t [u8]>, FxHashSet<&'t [u8]>) {
    let (old_part, new_part) = differing_lines(old, new);
    (lacking_in(old, lines(new_part)), lacking_in(new, lines(old_part)))
}

/// Both strings, without the lines that they start and end with alike.
fn differing_lines<'t>(one: &'t [u8], other: &'t [u8]) -> (&'t [u8], &'t [u8]) {
    const BLOCK: usize = 64;
    let alike = |(one, other): &(&[u8], &[u8])| one == other;
    let same = one.chunks_exact(BLOCK).zip(other.chunks_exact(BLOCK)).take_while(alike).count() * BLOCK;
    let start = memchr::memrchr(b'\n', &one[..same]).map_or(0, |at| at + 1);
    let (one, other) = (&one[start..], &other[start..]);
    let same = one.rchunks_exact(BLOCK).zip(other.rchunks_exact(BLOCK)).take_while(alike).count() * BLOCK;
    let end = memchr::memchr(b'\n', &one[one.len() - same..]).map_or(0, |at| same - at - 1);
    (&one[..one.len() - end], &other[..other.len() - end])
}

/// Those of the `wanted` lines that `text` does not have, blank lines and line endings aside.
fn lacking_in<'t>(text: &[u8], wanted: impl IntoIterator<Item = &'t [u8]>) -> FxHashSet<&'t [u8]> {
    let mut wanted: FxHashSet<&[u8]> =
        wanted.into_iter().map(<[u8]>::trim_ascii_end).filter(|line| !line.is_empty()).collect();
    let mut rest = lines(text);
    while !wanted.is_empty()
        && let Some(line) = rest.next()
    {
        wanted.remove(line.trim_ascii_end());
    }
    wanted
}
