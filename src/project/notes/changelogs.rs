//! The work tree's changelogs: read once, added to in memory, then each replaced in one step.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::Path;

use super::{Writer, member_releases};
use crate::changelog::{Document, Notes, Placement};
use crate::disk;
use crate::git::{Oid, apply_line_ends};
use crate::manifest::{Tree, parent};
use crate::project::files::{CommitTree, WorkTree};
use crate::report::{Error, Result};
use crate::text::counted;
use crate::version::Decision;

pub struct Changelogs<'a> {
    writer: &'a Writer<'a>,
    tree: WorkTree<'a>,
    /// By real path, since packages may share a file; with the versions that were added.
    documents: BTreeMap<String, (Document, Vec<String>)>,
}

impl<'a> Changelogs<'a> {
    pub fn new(writer: &'a Writer<'a>) -> Result<Self> {
        Ok(Self { writer, tree: WorkTree::new(writer.project.repo)?, documents: BTreeMap::new() })
    }

    /// Adds the notes of `decision`, unless they are of no version or its changelog has that version.
    pub fn add(&mut self, decision: &Decision, notes: &Notes, placement: Placement) -> Result<()> {
        let Some(version) = &notes.version else { return Ok(()) };
        let writer = self.writer;
        self.add_to(&writer.path(decision.package_id, decision.branch.name.as_deref())?, decision, notes, placement)?;
        let members = match (placement, Oid::parse(&decision.commit)) {
            (Placement::InOrder, Some(tagged)) => {
                let files = CommitTree::new(writer.project.repo, tagged);
                // Nobody can correct the manifests of a past release.
                member_releases(writer, &files, decision, placement).unwrap_or_else(|error| {
                    writer.reporter.warn(&format!("the members' changelogs do not get {version}: {error}"));
                    BTreeMap::new()
                })
            }
            _ => member_releases(writer, &self.tree, decision, placement)?,
        };
        for (path, part) in members {
            let own = writer.dated_notes(&part, notes.date.clone().unwrap_or_default())?;
            // A member may have been removed or moved since.
            if !own.is_empty() && self.tree.root().join(parent(&path)).is_dir() {
                self.add_to(&path, &part, &own, placement)?;
            }
        }
        Ok(())
    }

    fn add_to(&mut self, path: &str, decision: &Decision, notes: &Notes, placement: Placement) -> Result<()> {
        let Some(version) = &notes.version else { return Ok(()) };
        let (document, added) = match self.documents.entry(self.tree.real_path(path)?) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => {
                let document = Document::read(unread.key(), self.tree.read(unread.key())?.as_deref());
                unread.insert((document, Vec::new()))
            }
        };
        let (writer, is_new) = (self.writer, !document.has(notes.package.as_deref(), version));
        if is_new {
            added.push(version.to_string());
        }
        if placement == Placement::Top {
            writer.insert(document, decision.package_id, notes, &writer.markdown(notes)?);
        } else if is_new {
            document.add(notes, &writer.markdown(notes)?, placement, writer.settings(decision.package_id));
        }
        Ok(())
    }

    pub fn save(self) -> Result<()> {
        let Writer { project, reporter, .. } = self.writer;
        if self.documents.is_empty() {
            reporter.note("there is no release to write notes for");
        }
        for (path, (document, added)) in self.documents {
            let Some(mut bytes) = document.finish()? else {
                reporter.note(&format!("{path} is up to date"));
                continue;
            };
            if self.tree.read(&path)?.is_none_or(|old| old.is_empty()) {
                apply_line_ends(project.repo, [(path.as_str(), &mut bytes)])?;
            }
            replace(project.repo.root()?, &path, &bytes)?;
            let what = if let [only] = &added[..] { only.clone() } else { counted(added.len(), "version") };
            reporter.note(&format!("added {what} to {path}"));
        }
        Ok(())
    }
}

fn replace(root: &Path, path: &str, bytes: &[u8]) -> Result<()> {
    let file = root.join(path);
    let old = std::fs::metadata(&file).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(
            Error::new(format!("cannot write {path}: it is not a file")).hint("correct `path` under [changelog]")
        );
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(Error::new(format!("{path} is read-only")).hint("make it writable, then run the command again"));
    }
    disk::replace(&file, bytes)
}
