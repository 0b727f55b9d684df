//! What a release writes down before it acts, so that the next run can put things right after a kill.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::disk;
use crate::git::{Oid, Repo};
use crate::release::local_plan::NewTag;
use crate::remote::PushedRefs;
use crate::report::{Error, Result};
use crate::worktree::files;
use crate::worktree::path::GitPath;
use crate::worktree::state;
use crate::worktree::status::Status;

/// Format 1 differs only in that it has a file for each copy, and no packs.
const FORMAT: u64 = 2;
const RECORD: &str = "record.json";

/// A folder within the git folder: the record, and numbered copies of files.
pub struct Journal {
    folder: PathBuf,
    pub record: Record,
    /// The newest copies, which the next save writes as one pack. A file for each would be most of a large release's time.
    unsaved: Vec<Vec<u8>>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Record {
    format: u64,
    /// The commit that the release began at.
    pub start: Oid,
    /// The ref that HEAD pointed to: a branch, or `HEAD` itself if it was detached.
    pub head: String,
    pub before: Status,
    /// The files that the release writes, and those that held the user's changes.
    pub files: BTreeMap<GitPath, SavedFile>,
    /// The other files that `prepare` changed, as it left them.
    pub prepared: BTreeMap<GitPath, Option<Copy>>,
    /// The files whose uncommitted changes are off the work tree for the time of the release.
    #[serde(rename = "lifted")]
    pub set_aside: BTreeSet<GitPath>,
    /// The first lines of the commits to be made, in order.
    pub subjects: Vec<String>,
    /// The commits that are known to have been made.
    pub commits: Vec<Oid>,
    pub tags: Vec<NewTag>,
    /// The commit that the tags go on, once it is known.
    pub tagged: Option<Oid>,
    /// Set from the moment that the push may have begun.
    pub pushing: Option<PushedRefs>,
    copies: u32,
    /// By the number of its first copy, where each copy in the file `pack-NUMBER` ends.
    #[serde(default)]
    packs: BTreeMap<u32, Vec<u64>>,
}

impl Record {
    /// Where the release has left the branch.
    pub fn tip(&self) -> Oid {
        self.commits.last().copied().unwrap_or(self.start)
    }

    /// The files with changes of the user's that the release has no business with.
    pub fn unrelated_changes(&self) -> impl Iterator<Item = &GitPath> {
        self.before.changed.keys().filter(|path| !self.set_aside.contains(path))
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub struct SavedFile {
    /// Unset if there was no such file.
    pub before: Option<Copy>,
    pub mode: Option<u32>,
    /// All that relx has put there since. Any other content is someone else's work.
    pub written: Vec<Option<Copy>>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Copy(u32);

impl Journal {
    /// A journal that counts only once it is saved.
    pub fn new(repo: &Repo, start: Oid, head: String, before: Status) -> Result<Self> {
        let folder = folder(repo);
        files::remove_folder(&folder)?;
        let record = Record {
            format: FORMAT,
            start,
            head,
            before,
            files: BTreeMap::new(),
            prepared: BTreeMap::new(),
            set_aside: BTreeSet::new(),
            subjects: Vec::new(),
            commits: Vec::new(),
            tags: Vec::new(),
            tagged: None,
            pushing: None,
            copies: 0,
            packs: BTreeMap::new(),
        };
        Ok(Self { folder, record, unsaved: Vec::new() })
    }

    pub fn exists(repo: &Repo) -> bool {
        folder(repo).join(RECORD).exists()
    }

    pub fn load(repo: &Repo) -> Result<Option<Self>> {
        let folder = folder(repo);
        let Some(bytes) = disk::read_if_there(&folder.join(RECORD))? else {
            return Ok(None);
        };
        let unreadable = |cause: String| {
            Error::new(format!("cannot read the journal of a release that did not finish: {cause}")).hint(format!(
                "look at `git status` and `git log`, undo what is left of that release, then remove {}",
                folder.display()
            ))
        };
        let damaged = |error: serde_json::Error| unreadable(error.to_string()).with_source(error);
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if !json["format"].as_u64().is_some_and(|format| (1..=FORMAT).contains(&format)) {
            return Err(unreadable(format!("it has format {}, and this relx reads up to {FORMAT}", json["format"]))
                .hint("or run the command again with the version of relx that started it"));
        }
        let record = serde_json::from_value(json).map_err(damaged)?;
        Ok(Some(Self { folder, record, unsaved: Vec::new() }))
    }

    pub fn save(&mut self) -> Result<()> {
        self.write_pack()?;
        self.save_record()
    }

    /// Enough for a journal that was loaded, and has taken no copy since.
    pub fn save_record(&self) -> Result<()> {
        state::save(&self.folder.join(RECORD), &self.record)
    }

    /// Ends the journal. The record goes first, as it must never outlast the copies that it names.
    pub fn close(&self) -> Result<()> {
        disk::remove_if_there(&self.folder.join(RECORD))?;
        files::remove_folder(&self.folder)
    }

    /// Notes how `path` is now, unless that has been noted.
    pub fn remember(&mut self, root: &Path, path: &GitPath) -> Result<()> {
        if !self.record.files.contains_key(path) {
            let file = path.under(root);
            let before = self.store(files::read(&file)?.as_deref())?;
            self.record.files.insert(path.clone(), SavedFile { before, mode: files::mode(&file), written: Vec::new() });
        }
        Ok(())
    }

    /// Notes content that the release puts into a file.
    pub fn announce(&mut self, path: &GitPath, content: Option<&[u8]>) -> Result<()> {
        let copy = self.store(content)?;
        match self.record.files.get_mut(path) {
            Some(saved) => saved.written.push(copy),
            None => drop(self.record.prepared.insert(path.clone(), copy)),
        }
        Ok(())
    }

    /// What a remembered file held before the release.
    pub fn before(&self, path: &GitPath) -> Result<Option<Vec<u8>>> {
        self.fetch(self.record.files.get(path).and_then(|saved| saved.before))
    }

    pub fn first_written(&self, path: &GitPath) -> Result<Option<Vec<u8>>> {
        self.fetch(self.record.files.get(path).and_then(|saved| *saved.written.first()?))
    }

    pub fn has_written(&self, path: &GitPath) -> bool {
        self.record.files.get(path).is_some_and(|saved| !saved.written.is_empty())
    }

    /// Whether the release wrote to `path`, and nobody has since: `content` is then from before, or its own.
    pub fn owns(&self, path: &GitPath, content: Option<&[u8]>) -> Result<bool> {
        let Some(saved) = self.record.files.get(path).filter(|saved| !saved.written.is_empty()) else {
            let Some(&prepared) = self.record.prepared.get(path) else { return Ok(false) };
            return Ok(self.fetch(prepared)?.as_deref() == content);
        };
        for &copy in &saved.written {
            match (self.fetch(copy)?, content) {
                // A kill may have cut the write short.
                (Some(written), Some(content)) if written.starts_with(content) => return Ok(true),
                (None, None) => return Ok(true),
                _ => {}
            }
        }
        Ok(self.fetch(saved.before)?.as_deref() == content)
    }

    fn store(&mut self, content: Option<&[u8]>) -> Result<Option<Copy>> {
        let Some(bytes) = content else {
            return Ok(None);
        };
        const LARGE_COPY: usize = 1 << 20;
        self.record.copies += 1;
        self.unsaved.push(bytes.to_vec());
        if bytes.len() > LARGE_COPY {
            self.write_pack()?;
        }
        Ok(Some(Copy(self.record.copies)))
    }

    fn first_unsaved(&self) -> u32 {
        self.record.copies + 1 - u32::try_from(self.unsaved.len()).unwrap_or(self.record.copies)
    }

    fn write_pack(&mut self) -> Result<()> {
        if self.unsaved.is_empty() {
            return Ok(());
        }
        let first = self.first_unsaved();
        disk::replace(&self.folder.join(format!("pack-{first}")), &self.unsaved.concat()[..])?;
        let mut end = 0;
        let ends = self.unsaved.drain(..).map(|copy| {
            end += copy.len() as u64;
            end
        });
        self.record.packs.insert(first, ends.collect());
        self.record.format = FORMAT;
        Ok(())
    }

    fn fetch(&self, copy: Option<Copy>) -> Result<Option<Vec<u8>>> {
        let Some(Copy(number)) = copy else { return Ok(None) };
        if let Some(bytes) = number.checked_sub(self.first_unsaved()).and_then(|at| self.unsaved.get(at as usize)) {
            return Ok(Some(bytes.clone()));
        }
        let packed = self.record.packs.range(..=number).next_back().and_then(|(&first, ends)| {
            let (&end, earlier) = ends.get(..=(number - first) as usize)?.split_last()?;
            Some((first, earlier.last().copied().unwrap_or(0), end))
        });
        let Some((first, start, end)) = packed else {
            return Ok(Some(fs_err::read(self.folder.join(number.to_string()))?));
        };
        let (mut pack, mut bytes) = (fs_err::File::open(self.folder.join(format!("pack-{first}")))?, Vec::new());
        pack.seek(SeekFrom::Start(start))?;
        let length = end.saturating_sub(start);
        if pack.by_ref().take(length).read_to_end(&mut bytes)? as u64 != length {
            return Err(Error::new(format!("the journal's file {} is truncated", pack.path().display())));
        }
        Ok(Some(bytes))
    }
}

fn folder(repo: &Repo) -> PathBuf {
    state::path(repo, "journal")
}
