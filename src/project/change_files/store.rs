//! The change files of a commit, and those that a range of commits adds and removes. Each blob is parsed once.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::names::Names;
use crate::git::{self, EntryKind, Oid};
use crate::manifest::change_file::{Content, FOLDER, PRERELEASED_FOLDER, SIZE_LIMIT, is_change_file};
use crate::manifest::{child, file_name};
use crate::project::Project;
use crate::project::commit_range::CommitRange;
use crate::report::{Error, Result};
use crate::version::{Bump, Note, PackageId};

pub struct StoredFile {
    pub path: String,
    /// A file in the history that cannot be read asks for nothing: it cannot be corrected.
    pub content: Result<Content>,
    pub note: Rc<Note>,
    /// For each package that it names, the largest bump and the names.
    pub requests: BTreeMap<PackageId, (Bump, Vec<String>)>,
}

impl StoredFile {
    /// It stays the same when a pre-release moves the file.
    pub fn name(&self) -> &str {
        file_name(&self.path)
    }

    pub fn bump(&self, package: PackageId) -> Bump {
        self.requests.get(&package).map_or(Bump::None, |&(bump, _)| bump)
    }
}

/// The change files of one commit.
#[derive(Default)]
pub struct Listing {
    pub files: Vec<Rc<StoredFile>>,
    by_package: FxHashMap<PackageId, BTreeMap<String, Rc<StoredFile>>>,
}

impl Listing {
    pub fn of(&self, package: PackageId) -> impl Iterator<Item = &Rc<StoredFile>> {
        self.by_package.get(&package).into_iter().flat_map(BTreeMap::values)
    }

    pub fn get(&self, package: PackageId, name: &str) -> Option<&Rc<StoredFile>> {
        self.by_package.get(&package)?.get(name)
    }

    /// Whether it has `file` with the same bump for `package`. A corrected text is no new change.
    pub fn has(&self, package: PackageId, file: &StoredFile) -> bool {
        self.get(package, file.name()).is_some_and(|own| own.bump(package) == file.bump(package))
    }
}

/// What the commits of a range do to change files. Commits are known by their position in it, newest first.
#[derive(Default)]
pub struct FileHistory {
    /// By file name. A merge adds what it brings.
    pub added: FxHashMap<Rc<str>, Vec<usize>>,
    pub removed: FxHashMap<PackageId, Vec<(usize, Rc<StoredFile>)>>,
    pub has_merge: bool,
}

/// What one commit does to change files.
#[derive(Default)]
pub struct ChangeFileDiff {
    added: Vec<Rc<str>>,
    /// The files that it deletes, or that lose their line for the package, as they were before.
    pub removed: Vec<(PackageId, Rc<StoredFile>)>,
}

pub struct Store<'a> {
    project: &'a Project<'a>,
    pub names: Names<'a>,
    files: RefCell<FxHashMap<(String, Oid), Rc<StoredFile>>>,
    /// By the folder's id.
    listings: RefCell<FxHashMap<Oid, Rc<Listing>>>,
    /// By commit. The ranges of different packages overlap.
    edits: RefCell<FxHashMap<Oid, Rc<ChangeFileDiff>>>,
}

impl<'a> Store<'a> {
    pub fn new(project: &'a Project<'a>, names: Names<'a>) -> Self {
        Self { project, names, files: RefCell::default(), listings: RefCell::default(), edits: RefCell::default() }
    }

    pub fn at(&self, commit: Oid) -> Result<Rc<Listing>> {
        let Some(folder) = self.project.repo.trees().entry_at(commit, FOLDER)? else { return Ok(Rc::default()) };
        if let Some(known) = self.listings.borrow().get(&folder.id) {
            return Ok(Rc::clone(known));
        }
        let mut listing = Listing::default();
        for (path, kind, id) in paths_at(self.project, commit)? {
            let file = match kind {
                EntryKind::File => self.file(path, id)?,
                _ => {
                    let error = Error::new(format!("the change file {path} is a link")).hint("commit the file itself");
                    Rc::new(StoredFile { path, content: Err(error), note: Rc::default(), requests: BTreeMap::new() })
                }
            };
            for &package in file.requests.keys() {
                // Only a file that has the name of a pre-released one is known by its path.
                let own = listing.by_package.entry(package).or_default();
                let key = if own.contains_key(file.name()) { &file.path } else { file.name() };
                own.insert(key.to_owned(), Rc::clone(&file));
            }
            listing.files.push(file);
        }
        Ok(Rc::clone(self.listings.borrow_mut().entry(folder.id).or_insert(Rc::new(listing))))
    }

    pub fn history<'r>(&self, commits: &'r CommitRange) -> Result<&'r FileHistory> {
        if let Some(known) = commits.change_files.get() {
            return Ok(known);
        }
        let mut history = FileHistory::default();
        for (position, node) in commits.nodes.iter().enumerate() {
            history.has_merge |= node.stored.parents.len() > 1;
            let edits = self.edits(&node.stored)?;
            for name in &edits.added {
                history.added.entry(Rc::clone(name)).or_default().push(position);
            }
            for (package, file) in &edits.removed {
                history.removed.entry(*package).or_default().push((position, Rc::clone(file)));
            }
        }
        Ok(commits.change_files.get_or_init(|| history))
    }

    pub fn edits(&self, commit: &git::Commit) -> Result<Rc<ChangeFileDiff>> {
        if let Some(known) = self.edits.borrow().get(&commit.id) {
            return Ok(Rc::clone(known));
        }
        let mut by_name: BTreeMap<Rc<str>, [Option<(String, Oid)>; 2]> = BTreeMap::new();
        for (path, blobs) in self.project.repo.trees().changed_files(commit, FOLDER)? {
            let sides = by_name.entry(file_name(&path).into()).or_default();
            for (side, blob) in sides.iter_mut().zip(blobs).filter(|_| is_change_file(&path)) {
                *side = blob.map(|blob| (path.clone(), blob)).or(side.take());
            }
        }
        let mut edits = ChangeFileDiff::default();
        for (name, [old, new]) in by_name {
            match old {
                None if new.is_some() => edits.added.push(name),
                // What a merge removes, one of its commits removed, or an earlier release did.
                Some((path, blob)) if commit.parents.len() < 2 => {
                    let old = self.file(path, blob)?;
                    let new = match new {
                        Some((path, blob)) => Some(self.file(path, blob)?),
                        None => None,
                    };
                    let is_gone =
                        |package: &&PackageId| new.as_ref().is_none_or(|it| !it.requests.contains_key(package));
                    edits
                        .removed
                        .extend(old.requests.keys().filter(is_gone).map(|&package| (package, Rc::clone(&old))));
                }
                _ => {}
            }
        }
        Ok(Rc::clone(self.edits.borrow_mut().entry(commit.id).or_insert(Rc::new(edits))))
    }

    fn file(&self, path: String, blob: Oid) -> Result<Rc<StoredFile>> {
        let key = (path, blob);
        if let Some(known) = self.files.borrow().get(&key) {
            return Ok(Rc::clone(known));
        }
        let content = Content::parse(&key.0, &self.project.repo.trees().blob(blob, SIZE_LIMIT + 1)?);
        let mut requests: BTreeMap<PackageId, (Bump, Vec<String>)> = BTreeMap::new();
        for request in content.iter().flat_map(|content| &content.requests) {
            if let Some(package) = self.names.package(&request.package)? {
                let (bump, names) = requests.entry(package).or_default();
                *bump = request.bump.max(*bump);
                names.push(request.package.clone());
            }
        }
        let note = Rc::new(content.as_ref().map(|content| Note::parse(&content.text())).unwrap_or_default());
        let file = Rc::new(StoredFile { path: key.0.clone(), content, note, requests });
        self.files.borrow_mut().insert(key, Rc::clone(&file));
        Ok(file)
    }
}

/// The change files of `commit`, unread. Those that a pre-release has moved come first.
pub fn paths_at(project: &Project<'_>, commit: Oid) -> Result<Vec<(String, EntryKind, Oid)>> {
    let mut found = Vec::new();
    for folder in [PRERELEASED_FOLDER, FOLDER] {
        let entries =
            project.repo.trees().list_at(commit, folder)?.into_iter().filter(|it| it.kind != EntryKind::Folder);
        found.extend(entries.map(|entry| (child(folder, &entry.name), entry.kind, entry.id)));
    }
    found.retain(|(path, ..)| is_change_file(path));
    Ok(found)
}
