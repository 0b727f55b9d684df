//! The repository's files, each read at most once, and each manifest parsed at most once.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::document::{Document, Format};
use super::paths;
use crate::report::{Error, Result};
use crate::text::{Glob, Span, TextFile};

/// The most bytes that a version file may have.
pub const SIZE_LIMIT: u64 = 64 << 20;

pub fn too_large(path: &str) -> Error {
    Error::new(format!("{path} is over the limit of {} MiB for a version file", SIZE_LIMIT >> 20))
        .hint("keep the version in a smaller file, or update this one with a `prepare` command")
}

/// The files of a work tree or of a commit. Paths are relative to the repository's root and use `/`.
pub trait Tree {
    /// Every file that git tracks.
    fn list(&self) -> Result<Vec<String>>;

    /// A file's bytes, or `None` if there is no such file. One over [`SIZE_LIMIT`] is an error.
    fn read(&self, path: &str) -> Result<Option<Vec<u8>>>;

    /// Where `path` leads once symbolic links are followed. Leaving the repository is an error.
    fn real_path(&self, path: &str) -> Result<String>;
}

/// A file as text.
pub struct Source {
    pub path: String,
    pub file: TextFile,
}

impl Source {
    pub fn new(path: &str, bytes: &[u8]) -> Rc<Self> {
        Rc::new(Self { path: path.to_owned(), file: TextFile::read(bytes) })
    }

    pub fn text(&self) -> &str {
        &self.file.text
    }

    /// Each line without its line end, and the offset at which it starts.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        let text = self.text();
        let starts = std::iter::successors(Some(0), |&start| Some(self.next_line(start)));
        starts.take_while(move |&start| start < text.len()).map(move |start| {
            let length = memchr::memchr2(b'\r', b'\n', &text.as_bytes()[start..]);
            (start, &text[start..length.map_or(text.len(), |length| start + length)])
        })
    }

    /// Where the line after the one at `offset` starts. A line ends with LF, CRLF or a lone CR.
    pub fn next_line(&self, offset: usize) -> usize {
        let bytes = self.text().as_bytes();
        let end = memchr::memchr2(b'\r', b'\n', &bytes[offset..]).map(|length| offset + length);
        end.map_or(bytes.len(), |end| end + if bytes[end..].starts_with(b"\r\n") { 2 } else { 1 })
    }

    pub fn error(&self, span: impl Into<Span>, message: impl Into<String>) -> Error {
        Error::new(message).at(&self.path, self.text(), span)
    }
}

pub struct Files<'a> {
    tree: &'a dyn Tree,
    /// Sorted, and without the files that the settings skip.
    tracked: Vec<String>,
    /// The tracked files that were asked for and are not there.
    absent: RefCell<BTreeSet<String>>,
    sources: RefCell<FxHashMap<String, Rc<Source>>>,
    documents: RefCell<FxHashMap<String, Rc<Document>>>,
}

impl<'a> Files<'a> {
    pub fn new(tree: &'a dyn Tree) -> Result<Self> {
        let mut tracked = tree.list()?;
        tracked.sort_unstable();
        tracked.dedup();
        Ok(Self {
            tree,
            tracked,
            absent: RefCell::default(),
            sources: RefCell::default(),
            documents: RefCell::default(),
        })
    }

    /// From here on, these sorted paths are as good as absent.
    pub fn hide(&mut self, hidden: &[String]) {
        self.tracked.retain(|path| hidden.binary_search(path).is_err());
    }

    pub fn tree(&self) -> &dyn Tree {
        self.tree
    }

    pub fn absent(&self) -> Vec<String> {
        self.absent.borrow().iter().cloned().collect()
    }

    pub fn has(&self, path: &str) -> bool {
        self.tracked.binary_search_by(|known| known.as_str().cmp(path)).is_ok()
    }

    pub fn was_read(&self, path: &str) -> bool {
        self.sources.borrow().contains_key(path)
    }

    /// The files in `folder` and below it.
    pub fn under(&self, folder: &str) -> impl Iterator<Item = &str> + use<'_> {
        let prefix = paths::child(folder, "");
        let rest = &self.tracked[self.tracked.partition_point(|path| *path < prefix)..];
        rest[..rest.partition_point(|path| path.starts_with(&prefix))].iter().map(String::as_str)
    }

    /// The files directly in `folder` whose names end with `.extension`.
    pub fn with_extension(&self, folder: &str, extension: &str) -> Vec<&str> {
        let fits = |path: &&str| path.ends_with(extension) && paths::extension(path) == extension;
        self.under(folder).filter(fits).filter(|path| paths::parent(path) == folder).collect()
    }

    /// The folders that hold a `manifest` and that a workspace's globs name; one that starts with `!` takes away.
    pub fn members<'g>(&self, root: &str, globs: impl IntoIterator<Item = &'g str>, manifest: &str) -> Vec<String> {
        let candidates: Vec<&str> = self
            .under(root)
            .filter(|path| path.ends_with(manifest) && paths::file_name(path) == manifest)
            .map(paths::parent)
            .filter(|folder| !folder.split('/').any(|part| part == "node_modules"))
            .collect();
        let named = |glob: &str| -> Vec<String> {
            let Ok(glob) = Glob::try_from(glob.trim_start_matches("./").trim_end_matches('/').to_owned()) else {
                return Vec::new();
            };
            if glob.is_literal() {
                let folder = paths::join(root, glob.as_str());
                return folder.into_iter().filter(|folder| self.has(&paths::child(folder, manifest))).collect();
            }
            let matches = |folder: &&&str| paths::below(root, folder).is_some_and(|rest| glob.matches_path(rest));
            candidates.iter().filter(matches).map(|&folder| folder.to_owned()).collect()
        };
        let (unwanted, wanted): (Vec<&str>, Vec<&str>) = globs.into_iter().partition(|glob| glob.starts_with('!'));
        let mut members: BTreeSet<String> = wanted.into_iter().flat_map(named).collect();
        for folder in unwanted.into_iter().flat_map(|glob| named(&glob[1..])) {
            members.remove(&folder);
        }
        members.into_iter().collect()
    }

    /// The text of a tracked file; for a symbolic link, that of the tracked file which it leads to.
    pub fn source(&self, path: &str) -> Result<Option<Rc<Source>>> {
        if !self.has(path) {
            return Ok(None);
        }
        let path = self.tree.real_path(path)?;
        if let Some(source) = self.sources.borrow().get(&path) {
            return Ok(Some(Rc::clone(source)));
        }
        let bytes = if self.has(&path) { self.tree.read(&path)? } else { None };
        if bytes.is_none() {
            self.absent.borrow_mut().insert(path.clone());
        }
        Ok(bytes.map(|bytes| {
            let source = Source::new(&path, &bytes);
            self.sources.borrow_mut().insert(path, Rc::clone(&source));
            source
        }))
    }

    pub fn document(&self, path: &str, format: Format) -> Result<Option<Rc<Document>>> {
        if let Some(document) = self.documents.borrow().get(path) {
            return Ok(Some(Rc::clone(document)));
        }
        let Some(source) = self.source(path)? else {
            return Ok(None);
        };
        let document = Rc::new(Document::parse(&source, format)?);
        self.documents.borrow_mut().insert(path.to_owned(), Rc::clone(&document));
        Ok(Some(document))
    }

    /// As [`document`](Self::document), for a name that other tools use too: `None` unless the text holds `sign`.
    pub fn document_with(&self, sign: &str, path: &str, format: Format) -> Result<Option<Rc<Document>>> {
        match self.source(path)? {
            Some(source) if source.text().contains(sign) => self.document(path, format),
            _ => Ok(None),
        }
    }
}
