//! Whether a released copy was reverted, so that its original counts as unreleased again.

use super::ComparedCommits;
use super::contents::{ChangePresence, Contents};
use super::edits::{ChangedFiles, FileEdits};
use super::hints::Hints;
use super::net_changes::NetChanges;
use crate::git::{Commit, FileChange};
use crate::report::Result;

pub struct RevertCheck<'a> {
    pub sides: &'a ComparedCommits<'a>,
    pub hints: &'a Hints,
    pub contents: &'a Contents<'a>,
    pub files: &'a [ChangedFiles],
    pub edits: &'a FileEdits<'a>,
    /// One for each release that the range starts from.
    pub net_by_release: Vec<NetChanges<'a>>,
    pub is_release_commit: &'a dyn Fn(&Commit) -> bool,
}

impl RevertCheck<'_> {
    /// Whether a release took back any of `changes`, which `copy` released and the unreleased `commit` brings again. A
    /// revert need not say that it is one.
    pub fn is_undone(&self, copy: usize, commit: usize, changes: &[FileChange]) -> Result<bool> {
        let changes: Vec<&FileChange> = changes.iter().filter(|change| !is_news_fragment(change)).collect();
        let mut is_known = !changes.is_empty();
        for net in self.net_by_release.iter().filter(|net| self.sides.graph.reaches(net.base, copy)) {
            for change in &changes {
                match self.is_reapplied(net, copy, change)? {
                    Some(true) => return Ok(true),
                    Some(false) => {}
                    None => is_known = false,
                }
            }
        }
        // If its revert has no effect either, the two cancel.
        if is_known && self.hints.is_cancelled(self.sides, commit) && self.is_unchanged(self.files[commit].changes())? {
            return Ok(true);
        }
        Ok(!is_known && self.seems_reverted(copy, commit))
    }

    /// The released commit beside `commit` that completed its `change`, if the next release would not bring that again.
    pub fn completed_by(&self, commit: usize, change: &FileChange) -> Result<Option<usize>> {
        let is_in =
            |version| -> Result<bool> { Ok(self.contents.presence(change, version)? == Some(ChangePresence::Present)) };
        let is_beside = |other: usize| self.sides.is_released(other) && self.sides.graph.are_parallel(commit, other);
        let mut beside = self.edits.of(&change.path).iter().filter(|edit| is_beside(edit.commit)).peekable();
        if beside.peek().is_none() {
            return Ok(None);
        }
        // Most commits are plain news, and one look at the release shows that.
        for net in &self.net_by_release {
            let Some(steps) = net.around(change, self.edits, self.files)? else { return Ok(None) };
            for step in steps {
                match self.contents.presence(change, step.old)? {
                    Some(ChangePresence::Present) => {}
                    // It may have been released and reverted, and the merge keeps it out.
                    Some(ChangePresence::Absent)
                        if self.contents.presence(change, step.new)? == Some(ChangePresence::Absent) => {}
                    _ => return Ok(None),
                }
            }
        }
        for edit in beside {
            if is_in(edit.change.new)?
                && !is_in(edit.change.old)?
                && !self.is_undone(edit.commit, commit, std::slice::from_ref(change))?
            {
                return Ok(Some(edit.commit));
            }
        }
        Ok(None)
    }

    /// Whether the files lose something that a release has in common with `commit`. Then a revert of it is news.
    pub fn is_withdrawn(&self, commit: usize) -> Result<bool> {
        let is_beside = |other: usize| self.sides.is_released(other) && self.sides.graph.are_parallel(commit, other);
        for own in self.files[commit].changes() {
            for edit in self.edits.of(&own.path).iter().filter(|edit| is_beside(edit.commit)) {
                if self.contents.brings(edit.change, own)? != Some(true) {
                    continue;
                }
                for net in &self.net_by_release {
                    for step in net.around(own, self.edits, self.files)?.into_iter().flatten() {
                        if self.contents.brings(step, &opposite(own))? != Some(false) {
                            return Ok(true);
                        }
                    }
                }
                break;
            }
        }
        Ok(false)
    }

    /// Whether the next release would plainly have, or lack, each of `changes` just as the last one does.
    fn is_unchanged(&self, changes: &[FileChange]) -> Result<bool> {
        for (net, own) in self.net_by_release.iter().flat_map(|net| changes.iter().map(move |own| (net, own))) {
            let Some(steps) = net.around(own, self.edits, self.files)? else { return Ok(false) };
            for step in steps {
                let before = self.contents.presence(own, step.old)?;
                if matches!(before, None | Some(ChangePresence::Unclear))
                    || before != self.contents.presence(own, step.new)?
                    || self.contents.brings(step, &opposite(own))? != Some(false)
                {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether the next release would bring some of `own`. `None` if this clone lacks the files to tell.
    fn is_reapplied(&self, net: &NetChanges<'_>, copy: usize, own: &FileChange) -> Result<Option<bool>> {
        let Some(steps) = net.around(own, self.edits, self.files)? else { return Ok(None) };
        for step in steps {
            match self.step_brings(step, copy, own)? {
                Some(false) => {}
                Some(true) => return Ok(Some(!self.was_cleared_by_release(copy, own)?)),
                None => return Ok(None),
            }
        }
        Ok(Some(false))
    }

    fn step_brings(&self, step: &FileChange, copy: usize, own: &FileChange) -> Result<Option<bool>> {
        let contents = self.contents;
        match contents.presence(own, step.old)? {
            Some(ChangePresence::Present) => return Ok(Some(false)),
            // The file may live on under another name, and the change with it.
            Some(ChangePresence::Absent) if step.new.is_none() => return Ok(Some(true)),
            _ => {}
        }
        // A copy whose conflict was resolved has the change in other lines.
        if let Some(copied) = self.files[copy].get(&own.path)
            && contents.presence(own, copied.new)? == Some(ChangePresence::Unclear)
        {
            if contents.presence(copied, step.old)? == Some(ChangePresence::Present) {
                return Ok(Some(false));
            }
            if contents.brings(step, copied)? == Some(true) {
                return Ok(Some(true));
            }
        }
        contents.brings(step, own)
    }

    /// A release commit may clear notes from any file, and that undoes nothing.
    fn was_cleared_by_release(&self, copy: usize, own: &FileChange) -> Result<bool> {
        for edit in self.edits.of(&own.path).iter().filter(|edit| self.is_released_after(edit.commit, copy)) {
            if (self.is_release_commit)(self.sides.commits[edit.commit])
                && self.contents.brings(&opposite(edit.change), own)? == Some(true)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes by the messages and the files' ids, for when the files themselves cannot tell.
    fn seems_reverted(&self, copy: usize, commit: usize) -> bool {
        let named = self.hints.reverts.get(&copy).into_iter().flatten().copied();
        let copied = self.files[copy].changes().iter().filter(|change| !is_news_fragment(change));
        let restoring = copied.flat_map(|change| {
            self.edits.of(&change.path).iter().filter(|edit| edit.change.new == change.old).map(|edit| edit.commit)
        });
        named
            .chain(restoring.filter(|&at| !(self.is_release_commit)(self.sides.commits[at])))
            .filter(|&revert| self.is_released_after(revert, copy))
            .any(|revert| !self.sides.graph.are_merged_before(commit, copy, revert))
    }

    fn is_released_after(&self, commit: usize, earlier: usize) -> bool {
        commit != earlier && self.sides.is_released(commit) && self.sides.graph.reaches(commit, earlier)
    }
}

fn opposite(change: &FileChange) -> FileChange {
    FileChange { path: change.path.clone(), old: change.new, new: change.old }
}

/// Whether `change` adds a file such as `changelog/12.bugfix.rst`, which a release removes under whatever message.
fn is_news_fragment(change: &FileChange) -> bool {
    const FOLDERS: [&str; 7] =
        [".changes", ".changeset", "changelog", "changelog.d", "changes", "news", "newsfragments"];
    let Some((folders, name)) = change.path.rsplit_once('/') else { return false };
    let is_prose = name.rsplit_once('.').is_some_and(|(_, ending)| matches!(ending, "md" | "rst" | "txt"));
    change.old.is_none() && is_prose && folders.split('/').any(|folder| FOLDERS.contains(&folder))
}
