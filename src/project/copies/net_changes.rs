//! What the unreleased commits change in all, as seen from a release. A change that shows there is news to that
//! release's users, whatever copies and reverts the history holds.

use std::cell::OnceCell;

use super::ComparedCommits;
use super::contents::Contents;
use super::edits::{ChangedFiles, FileEdits};
use crate::git::FileChange;
use crate::report::Result;

pub struct NetChanges<'a> {
    sides: &'a ComparedCommits<'a>,
    contents: &'a Contents<'a>,
    /// The release.
    pub base: usize,
    files: OnceCell<ChangedFiles>,
}

impl<'a> NetChanges<'a> {
    pub fn new(sides: &'a ComparedCommits<'a>, contents: &'a Contents<'a>, base: usize) -> Self {
        Self { sides, contents, base, files: OnceCell::new() }
    }

    /// The net change to the file of `change`, and to the files that it may have been renamed to. `None` if this clone
    /// lacks the trees.
    pub fn around(
        &self,
        change: &FileChange,
        edits: &FileEdits<'_>,
        files: &[ChangedFiles],
    ) -> Result<Option<Vec<&FileChange>>> {
        let net = match self.files.get() {
            Some(net) => net,
            None => {
                let read =
                    self.contents.between(self.sides.commits[self.base], self.sides.commits[ComparedCommits::TIP])?;
                self.files.get_or_init(|| read.map_or(ChangedFiles::Missing, ChangedFiles::Known))
            }
        };
        if matches!(net, ChangedFiles::Missing) {
            return Ok(None);
        }
        if let Some(same) = net.get(&change.path) {
            return Ok(Some(vec![same]));
        }
        let mut paths = vec![change.path.as_str()];
        let mut followed = 0;
        while let Some(&path) = paths.get(followed) {
            followed += 1;
            for removal in edits.of(path).iter().filter(|edit| edit.change.new.is_none()) {
                let added = files[removal.commit].changes().iter().filter(|it| it.old.is_none());
                let moved = added.clone().find(|it| it.new == removal.change.old);
                let targets = moved.map_or_else(|| added.collect(), |moved| vec![moved]);
                for target in targets {
                    if !paths.contains(&target.path.as_str()) {
                        paths.push(&target.path);
                    }
                }
            }
        }
        let mut found: Vec<&FileChange> = paths.into_iter().filter_map(|path| net.get(path)).collect();
        if change.old.is_none() {
            found.extend(net.changes().iter().filter(|it| it.old.is_none() && it.new == change.new));
        }
        Ok(Some(found))
    }
}
