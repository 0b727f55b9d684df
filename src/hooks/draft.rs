//! Messages that were not committed, each with the commit that it was written for.
//!
//! The newest is `relx/draft`, and the others are in `relx/drafts/`. They are stored bare, so that `git commit --file`
//! can read them. `relx/drafts.json` lists those that can still open. It knows a draft by the hash of its text, so
//! it cannot give a draft to the wrong commit, whoever changes the files and wherever relx is stopped.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Operation, PendingCommit};
use crate::disk;
use crate::git::Repo;
use crate::report::{Error, Result};
use crate::text::stable_hash;

const FORMAT: u32 = 1;

/// As long as git keeps its reflog.
const KEPT_FOR: Duration = Duration::from_secs(90 * 24 * 60 * 60);

#[derive(Deserialize, Serialize)]
struct Index {
    format: u32,
    drafts: Vec<Entry>,
}

#[derive(Clone, PartialEq, Deserialize, Serialize)]
struct Entry {
    id: String,
    #[serde(flatten)]
    commit: PendingCommit,
}

struct Draft {
    id: String,
    /// `None` for a `relx/draft` that the index does not list, such as that of relx 0.1.0.
    commit: Option<PendingCommit>,
    path: PathBuf,
    text: Vec<u8>,
}

/// Each work tree has its own.
pub struct Drafts<'a> {
    repo: &'a Repo,
    newest: PathBuf,
    folder: PathBuf,
    index: PathBuf,
}

impl<'a> Drafts<'a> {
    pub fn of(repo: &'a Repo) -> Self {
        let state = repo.state_dir();
        Self { repo, newest: state.join("draft"), folder: state.join("drafts"), index: state.join("drafts.json") }
    }

    /// Costs two looks at the disk, so that every commit can afford it.
    pub fn exist(&self) -> bool {
        self.newest.exists() || self.index.exists()
    }

    /// The file of the draft that was saved last.
    pub fn newest(&self) -> &Path {
        &self.newest
    }

    /// `path` as a user would type it, from the top of the work tree.
    pub fn shown(&self, path: &Path) -> String {
        disk::display(self.repo.work_tree().and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path))
    }

    /// The draft of `commit`, in the encoding that it was written in. One with no known commit opens for the
    /// first new commit, and belongs to that from then on.
    pub fn open(&self, commit: &PendingCommit) -> Result<Option<Vec<u8>>> {
        let mut drafts = self.read()?;
        // It was committed after all, past the hooks.
        if let Some(head) = commit.head.filter(|_| !drafts.is_empty()) {
            let committed = self.repo.commit(head)?.message;
            drafts = self.remove(drafts, |draft| draft.has_text(committed.as_bytes()), committed.as_bytes())?;
        }
        if let Some(own) = drafts.iter().find(|draft| self.belongs(draft, commit)) {
            return Ok(Some(own.text.clone()));
        }
        let unlisted = drafts.iter_mut().find(|draft| draft.commit.is_none() && commit.operation == Operation::New);
        let Some(draft) = unlisted else { return Ok(None) };
        draft.commit = Some(commit.clone());
        let text = draft.text.clone();
        self.write_index(&drafts)?;
        Ok(Some(text))
    }

    /// The drafts of this branch or this HEAD, the newest first: the commit that each is for, and its file.
    pub fn near(&self, commit: &PendingCommit) -> Result<Vec<(PendingCommit, String)>> {
        let listed = self.read()?.into_iter().rev().filter_map(|draft| Some((draft.commit?, self.shown(&draft.path))));
        Ok(listed.filter(|(other, _)| other.branch == commit.branch || other.head == commit.head).collect())
    }

    /// Makes `text` the draft of `commit`. The one that it replaces stays in the folder.
    pub fn save(&self, commit: &PendingCommit, text: &[u8]) -> Result<()> {
        let mut drafts = self.read()?;
        let id = id_of(text);
        if let Some(last) = drafts.iter().find(|draft| draft.path == self.newest && draft.id != id) {
            self.archive(last)?;
        }
        drafts.retain(|draft| !self.belongs(draft, commit));
        drafts.push(Draft { id, commit: Some(commit.clone()), path: self.newest.clone(), text: text.to_vec() });
        self.write_index(&drafts)?;
        disk::replace(&self.newest, text)
    }

    /// Closes the draft of `commit`, which is being made with `message`, and those that its branch has moved past.
    /// They open no more, but stay in the folder.
    pub fn close(&self, commit: &PendingCommit, message: &[u8]) -> Result<()> {
        let is_closed = |draft: &Draft| match &draft.commit {
            Some(own) if own.branch == commit.branch => {
                own.operation == commit.operation || !commit.has_base_of(own, self.repo)
            }
            Some(_) => false,
            None => !matches!(commit.operation, Operation::Merge(_)),
        };
        self.remove(self.read()?, is_closed, message).map(drop)
    }

    fn belongs(&self, draft: &Draft, commit: &PendingCommit) -> bool {
        draft.commit.as_ref().is_some_and(|own| commit.retries(own, self.repo))
    }

    /// Takes drafts off the list, and returns the rest. Only one whose text is `committed` is deleted.
    fn remove(&self, drafts: Vec<Draft>, is_closed: impl Fn(&Draft) -> bool, committed: &[u8]) -> Result<Vec<Draft>> {
        let (closed, open): (Vec<Draft>, Vec<Draft>) = drafts.into_iter().partition(is_closed);
        for draft in closed.iter().filter(|draft| open.iter().all(|other| other.id != draft.id)) {
            if draft.has_text(committed) {
                disk::remove_if_there(&draft.path)?;
            } else if draft.path == self.newest {
                self.archive(draft)?;
                disk::remove_if_there(&self.newest)?;
            }
        }
        if !closed.is_empty() || open.is_empty() {
            self.write_index(&open)?;
        }
        Ok(open)
    }

    fn archive(&self, draft: &Draft) -> Result<()> {
        for file in std::fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let age = file.metadata().and_then(|found| found.modified()).ok().and_then(|time| time.elapsed().ok());
            if age.is_some_and(|age| age > KEPT_FOR) {
                disk::remove_if_there(&file.path())?;
            }
        }
        disk::replace(&self.folder.join(&draft.id), draft.text.as_slice())
    }

    /// The drafts that can still open, the newest last. One whose file the user has deleted is gone.
    fn read(&self) -> Result<Vec<Draft>> {
        let newest = disk::read_if_there(&self.newest)?.map(|text| (id_of(&text), text));
        let mut drafts = Vec::new();
        for Entry { id, commit } in self.read_index()? {
            let (path, text) = match &newest {
                Some((newest_id, text)) if *newest_id == id => (self.newest.clone(), Some(text.clone())),
                _ => (self.folder.join(&id), disk::read_if_there(&self.folder.join(&id))?),
            };
            drafts.extend(text.map(|text| Draft { id, commit: Some(commit), path, text }));
        }
        if let Some((id, text)) = newest.filter(|(id, _)| drafts.iter().all(|draft| draft.id != *id)) {
            drafts.push(Draft { id, commit: None, path: self.newest.clone(), text });
        }
        Ok(drafts)
    }

    /// A damaged index counts as empty: it holds none of the user's text, and must not stop the next draft.
    fn read_index(&self) -> Result<Vec<Entry>> {
        let bytes = disk::read_if_there(&self.index)?.unwrap_or_default();
        let index = serde_json::from_slice::<Index>(&bytes).ok().filter(|index| index.format == FORMAT);
        let entries = index.into_iter().flat_map(|index| index.drafts);
        Ok(entries.filter(|entry| entry.id.bytes().all(|byte| byte.is_ascii_hexdigit())).collect())
    }

    fn write_index(&self, drafts: &[Draft]) -> Result<()> {
        let entry = |draft: &Draft| Some(Entry { id: draft.id.clone(), commit: draft.commit.clone()? });
        let index = Index { format: FORMAT, drafts: drafts.iter().filter_map(entry).collect() };
        if index.drafts.is_empty() {
            return disk::remove_if_there(&self.index);
        }
        let json = serde_json::to_vec_pretty(&index)
            .map_err(|error| Error::caused("cannot write the list of drafts", error))?;
        disk::replace(&self.index, json.as_slice())
    }
}

impl Draft {
    fn has_text(&self, message: &[u8]) -> bool {
        self.text.trim_ascii() == message.trim_ascii()
    }
}

fn id_of(text: &[u8]) -> String {
    format!("{:016x}", stable_hash(text))
}
