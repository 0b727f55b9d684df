//! The files of a commit, and those that it changed.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::rc::Rc;

use memchr::memchr;

use super::store::Object;
use super::{Commit, Oid, Repo};
use crate::report::{Error, Result};

/// Git knows the empty tree whether or not it is stored.
const EMPTY_TREES: [&str; 2] =
    ["4b825dc642cb6eb9a060e54bf8d69288fbee4904", "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321"];

/// One name in a folder of a commit.
#[derive(Clone, Debug)]
pub struct Entry {
    pub name: String,
    pub kind: EntryKind,
    pub id: Oid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
    /// Its blob holds the path that it points to.
    Symlink,
    Submodule,
}

/// What a commit does to one file. `None` means no file.
#[derive(Clone, Debug)]
pub struct FileChange {
    pub path: String,
    pub old: Option<FileVersion>,
    pub new: Option<FileVersion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileVersion {
    pub id: Oid,
    pub mode: u32,
}

impl FileVersion {
    pub fn is_submodule(self) -> bool {
        self.mode == 0o160000
    }
}

/// What to do about an object that a partial clone lacks.
#[derive(Clone, Copy)]
enum IfAbsent {
    Fetch,
    GiveUp,
}

/// The trees read last: one commit's old trees are its parent's new ones.
#[derive(Default)]
pub(super) struct RecentTrees(VecDeque<(Oid, Rc<Vec<u8>>)>);

/// The files of a repository's commits.
#[derive(Clone, Copy)]
pub struct Trees<'a> {
    pub(super) repo: &'a Repo,
}

impl Trees<'_> {
    /// The entry at `path`, which has `/` between its parts; the empty path is the top folder.
    pub fn entry_at(self, commit: Oid, path: &str) -> Result<Option<Entry>> {
        let mut entry = Entry { name: String::new(), kind: EntryKind::Folder, id: self.repo.commit(commit)?.tree };
        for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
            let tree = self.tree(Some(entry.id).filter(|_| entry.kind == EntryKind::Folder))?;
            match records(&tree, commit).find(|record| record.name == part.as_bytes()).and_then(Record::entry) {
                Some(found) => entry = found,
                None => return Ok(None),
            }
        }
        Ok(Some(entry))
    }

    /// What `folder` holds; nothing if the commit has no such folder.
    pub fn list_at(self, commit: Oid, folder: &str) -> Result<Vec<Entry>> {
        let folder = self.entry_at(commit, folder)?.filter(|entry| entry.kind == EntryKind::Folder);
        Ok(records(&self.tree(folder.map(|entry| entry.id))?, commit).filter_map(Record::entry).collect())
    }

    /// The path of every file and symbolic link of a commit, in no particular order.
    pub fn paths_at(self, commit: Oid) -> Result<Vec<String>> {
        let mut paths = Vec::new();
        let mut folders = vec![(String::new(), Some(self.repo.commit(commit)?.tree))];
        while let Some((folder, id)) = folders.pop() {
            for record in records(&self.tree(id)?, commit) {
                let path = [&folder, &*String::from_utf8_lossy(record.name)].concat();
                match record.kind() {
                    EntryKind::Folder if !matches!(record.name, b"" | b".") => {
                        folders.push((path + "/", Oid::from_bytes(record.id)));
                    }
                    EntryKind::File | EntryKind::Symlink => paths.push(path),
                    EntryKind::Folder | EntryKind::Submodule => {}
                }
            }
        }
        Ok(paths)
    }

    /// The folders below the top one, at most `depth` levels down, that hold a folder called `name`.
    pub fn folders_with(self, commit: Oid, name: &str, depth: usize) -> Result<Vec<String>> {
        let mut found = Vec::new();
        let mut folders = vec![(String::new(), self.repo.commit(commit)?.tree, 0)];
        while let Some((folder, id, level)) = folders.pop() {
            let tree = self.tree(Some(id))?;
            for entry in records(&tree, commit).filter(|it| it.kind() == EntryKind::Folder).filter_map(Record::entry) {
                if entry.name == name && level > 0 {
                    found.push(folder.trim_end_matches('/').to_owned());
                } else if level < depth {
                    folders.push((format!("{folder}{}/", entry.name), entry.id, level + 1));
                }
            }
        }
        Ok(found)
    }

    /// The first `limit` bytes of a file, as committed; `None` if no regular file exists at `path`.
    pub fn file_at(self, commit: Oid, path: &str, limit: usize) -> Result<Option<Vec<u8>>> {
        match self.entry_at(commit, path)? {
            Some(entry) if entry.kind == EntryKind::File => Ok(Some(self.blob(entry.id, limit)?)),
            _ => Ok(None),
        }
    }

    /// The first `limit` bytes of an [`Entry`]'s content.
    pub fn blob(self, id: Oid, limit: usize) -> Result<Vec<u8>> {
        self.repo.objects.content(id, limit)?.map(|object: Object| object.data).ok_or_else(|| damaged(id))
    }

    /// The files that differ from the commit's first parent, in order. A renamed file has both its names.
    pub fn changed_paths(self, commit: &Commit) -> Result<Vec<String>> {
        let before = self.parent_tree(commit)?;
        self.fetch_trees_with(before.unwrap_or(commit.tree))?;
        let changes = self.compare(before, commit.tree, IfAbsent::Fetch)?;
        Ok(changes.into_iter().flatten().map(|change| change.path).collect())
    }

    /// As [`changed_paths`](Self::changed_paths), but it fetches nothing. `None` if the clone lacks what it needs.
    pub fn local_changes(self, commit: &Commit) -> Result<Option<Vec<FileChange>>> {
        match self.parent_tree(commit) {
            Ok(before) => self.compare(before, commit.tree, IfAbsent::GiveUp),
            Err(_) if self.repo.is_shallow() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// As [`local_changes`](Self::local_changes), between any two commits.
    pub fn local_changes_between(self, from: &Commit, to: &Commit) -> Result<Option<Vec<FileChange>>> {
        self.compare(Some(from.tree), to.tree, IfAbsent::GiveUp)
    }

    /// As [`blob`](Self::blob), but it fetches nothing.
    pub fn local_blob(self, id: Oid, limit: usize) -> Result<Option<Vec<u8>>> {
        Ok(self.repo.objects.object(id, limit)?.map(|object| object.data))
    }

    fn parent_tree(self, commit: &Commit) -> Result<Option<Oid>> {
        match commit.parents.first() {
            Some(&parent) => Ok(Some(self.repo.commit(parent)?.tree)),
            None => Ok(None),
        }
    }

    fn compare(self, before: Option<Oid>, after: Oid, if_absent: IfAbsent) -> Result<Option<Vec<FileChange>>> {
        let mut changes = Vec::new();
        let mut folders = vec![(String::new(), before, Some(after))];
        while let Some((folder, old, new)) = folders.pop() {
            if old == new {
                continue;
            }
            let (Some(new), Some(old)) = (self.read_tree(new, if_absent)?, self.read_tree(old, if_absent)?) else {
                return Ok(None);
            };
            for (old, new) in differences(records(&old, after), records(&new, after)) {
                let Some(record) = old.or(new) else { continue };
                let path = format!("{folder}{}", String::from_utf8_lossy(record.name));
                let (old, new) = (old.and_then(Record::version), new.and_then(Record::version));
                match record.kind() {
                    EntryKind::Folder => folders.push((path + "/", old.map(|it| it.id), new.map(|it| it.id))),
                    _ => changes.push(FileChange { path, old, new }),
                }
            }
        }
        changes.sort_unstable_by(|a, b| a.path.cmp(&b.path));
        Ok(Some(changes))
    }

    /// The regular files under `folder` that differ from the commit's first parent, each with its old and its new blob.
    pub fn changed_files(self, commit: &Commit, folder: &str) -> Result<Vec<(String, [Option<Oid>; 2])>> {
        self.fetch_trees_with(commit.tree)?;
        let tree_of = |id: Option<&Oid>| -> Result<Option<Oid>> {
            let entry = match id {
                Some(&id) => self.entry_at(id, folder)?,
                None => None,
            };
            Ok(entry.filter(|entry| entry.kind == EntryKind::Folder).map(|entry| entry.id))
        };
        let mut files = Vec::new();
        let mut folders = vec![(folder.to_owned(), [tree_of(commit.parents.first())?, tree_of(Some(&commit.id))?])];
        while let Some((folder, [old, new])) = folders.pop().filter(|(_, [old, new])| old != new) {
            let (new, old) = (self.tree(new)?, self.tree(old)?);
            for (old, new) in differences(records(&old, commit.id), records(&new, commit.id)) {
                let Some(record) = old.or(new) else { continue };
                let path = format!("{folder}/{}", String::from_utf8_lossy(record.name));
                let ids = |kind| [old, new].map(|side| Oid::from_bytes(side.filter(|it| it.kind() == kind)?.id));
                match record.kind() {
                    EntryKind::Folder if old.map(|it| it.id) == new.map(|it| it.id) => {}
                    EntryKind::Folder => folders.push((path, ids(EntryKind::Folder))),
                    _ => files.push((path, ids(EntryKind::File))),
                }
            }
        }
        Ok(files)
    }

    /// A tree's raw records; `None` means a folder that is not there.
    fn tree(self, id: Option<Oid>) -> Result<Rc<Vec<u8>>> {
        Ok(self.read_tree(id, IfAbsent::Fetch)?.unwrap_or_default())
    }

    fn read_tree(self, id: Option<Oid>, if_absent: IfAbsent) -> Result<Option<Rc<Vec<u8>>>> {
        const KEPT: usize = 32;
        let Some(id) = id.filter(|&id| !EMPTY_TREES.iter().any(|empty| Oid::parse(empty) == Some(id))) else {
            return Ok(Some(Rc::default()));
        };
        let RecentTrees(recent) = &mut *self.repo.recent_trees.borrow_mut();
        let known = recent.iter().position(|(known, _)| *known == id).and_then(|place| recent.remove(place));
        let tree = match (known, if_absent) {
            (Some((_, tree)), _) => tree,
            (None, IfAbsent::Fetch) => Rc::new(self.blob(id, usize::MAX)?),
            (None, IfAbsent::GiveUp) => match self.local_blob(id, usize::MAX)? {
                Some(tree) => Rc::new(tree),
                None => return Ok(None),
            },
        };
        recent.truncate(KEPT);
        recent.push_front((id, Rc::clone(&tree)));
        Ok(Some(tree))
    }

    /// If the clone lacks `tree`, fetches the trees of all the commits read so far, in one request.
    fn fetch_trees_with(self, tree: Oid) -> Result<()> {
        let mut filters = self.repo.config()?.entries().filter(|(_, filter)| !filter.starts_with("blob:"));
        let remote = filters.find_map(|(key, _)| key.strip_prefix("remote.")?.strip_suffix(".partialclonefilter"));
        let is_missing = |tree: &Oid| !matches!(self.repo.objects.object(*tree, 0), Ok(Some(_)));
        let Some(remote) = remote.filter(|_| std::env::var_os("GIT_NO_LAZY_FETCH").is_none() && is_missing(&tree))
        else {
            return Ok(());
        };
        let wanted: String = self.repo.graph.borrow_mut().new_trees().iter().map(|tree| format!("{tree}\n")).collect();
        if !wanted.is_empty() {
            // These are the arguments of git's own lazy fetch, which follows a failure here and reports it.
            self.repo
                .git([
                    "-c",
                    "fetch.negotiationAlgorithm=noop",
                    "fetch",
                    "--quiet",
                    "--no-tags",
                    "--no-write-fetch-head",
                ])
                .args(["--recurse-submodules=no", "--filter=blob:none", "--stdin", "--", remote])
                .stdin(wanted)
                .output()?;
        }
        Ok(())
    }
}

pub(super) fn damaged(id: Oid) -> Error {
    Error::new(format!("the object {id} is missing from the repository, or damaged"))
        .hint("run `git fsck` to see what is wrong, or clone the repository again")
}

/// `MODE NAME\0ID` in a tree object.
#[derive(Clone, Copy, PartialEq)]
struct Record<'a> {
    id: &'a [u8],
    name: &'a [u8],
    mode: &'a [u8],
}

impl<'a> Record<'a> {
    fn kind(self) -> EntryKind {
        match self.mode {
            b"40000" | b"040000" => EntryKind::Folder,
            b"120000" => EntryKind::Symlink,
            b"160000" => EntryKind::Submodule,
            _ => EntryKind::File,
        }
    }

    fn entry(self) -> Option<Entry> {
        Some(Entry {
            name: String::from_utf8_lossy(self.name).into_owned(),
            kind: self.kind(),
            id: Oid::from_bytes(self.id)?,
        })
    }

    fn version(self) -> Option<FileVersion> {
        let mode = self.mode.iter().fold(0, |mode: u32, digit| mode << 3 | u32::from(digit & 7));
        Some(FileVersion { id: Oid::from_bytes(self.id)?, mode })
    }

    /// Git sorts a folder as if its name ended in a slash.
    fn sort_key(self) -> impl Iterator<Item = &'a u8> {
        self.name.iter().chain((self.kind() == EntryKind::Folder).then_some(&b'/'))
    }
}

/// `any_id` is of the same repository, and so tells how long the tree's ids are.
fn records(mut tree: &[u8], any_id: Oid) -> impl Iterator<Item = Record<'_>> {
    let id_length = any_id.as_bytes().len();
    std::iter::from_fn(move || {
        let (label, rest) = tree.split_at(memchr(0, tree)?);
        let (mode, name) = label.split_at(label.iter().position(|&byte| byte == b' ')?);
        let (id, rest) = rest[1..].split_at_checked(id_length)?;
        tree = rest;
        Some(Record { id, name: &name[1..], mode })
    })
}

/// The records that differ between two folders, paired by name.
fn differences<'a>(
    old: impl Iterator<Item = Record<'a>>,
    new: impl Iterator<Item = Record<'a>>,
) -> impl Iterator<Item = (Option<Record<'a>>, Option<Record<'a>>)> {
    let (mut old, mut new) = (old.peekable(), new.peekable());
    std::iter::from_fn(move || {
        while old.peek().is_some() && old.peek() == new.peek() {
            old.next();
            new.next();
        }
        let order = match (old.peek(), new.peek()) {
            (Some(old), Some(new)) => old.sort_key().cmp(new.sort_key()),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
            (None, None) => return None,
        };
        Some((old.next_if(|_| order.is_le()), new.next_if(|_| order.is_ge())))
    })
}
