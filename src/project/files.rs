//! A repository's files, as `manifest/` reads them: those of the work tree, or of a commit.

use std::fs::Metadata;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::disk;
use crate::git::{EntryKind, Oid, Repo};
use crate::manifest::{SIZE_LIMIT, Tree, join, parent, too_large};
use crate::report::{Error, Result};

pub struct WorkTree<'a> {
    repo: &'a Repo,
    root: PathBuf,
}

impl<'a> WorkTree<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, root: fs_err::canonicalize(repo.root()?)? })
    }
}

impl Tree for WorkTree<'_> {
    fn list(&self) -> Result<Vec<String>> {
        self.repo.tracked_paths()
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let file = self.root.join(self.real_path(path)?);
        match disk::if_there(fs_err::metadata(&file))?.filter(Metadata::is_file) {
            None => Ok(None),
            Some(found) if found.len() > SIZE_LIMIT => Err(too_large(path)),
            Some(_) => {
                let mut bytes = Vec::new();
                fs_err::File::open(file)?.take(SIZE_LIMIT + 1).read_to_end(&mut bytes)?;
                within_limit(path, bytes).map(Some)
            }
        }
    }

    fn real_path(&self, path: &str) -> Result<String> {
        follow_links(path, |step| {
            let Ok(target) = std::fs::read_link(self.root.join(step)) else {
                return Ok(None);
            };
            // An absolute link may well lead back into the repository.
            let resolved = target.is_absolute().then(|| std::fs::canonicalize(&target).ok()).flatten();
            let inside = resolved.as_deref().and_then(|resolved| resolved.strip_prefix(&self.root).ok());
            let up = inside.map_or_else(String::new, |_| "../".repeat(step.matches('/').count()));
            Ok(Some(up + &inside.unwrap_or(&target).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")))
        })
    }
}

pub struct CommitTree<'a> {
    repo: &'a Repo,
    commit: Oid,
}

impl<'a> CommitTree<'a> {
    pub fn new(repo: &'a Repo, commit: Oid) -> Self {
        Self { repo, commit }
    }
}

impl Tree for CommitTree<'_> {
    fn list(&self) -> Result<Vec<String>> {
        let mut files = Vec::new();
        let mut folders = vec![String::new()];
        while let Some(folder) = folders.pop() {
            for entry in self.repo.list_at(self.commit, &folder)? {
                match entry.kind {
                    EntryKind::Folder if !matches!(&*entry.name, "" | ".") => {
                        folders.push(format!("{folder}{}/", entry.name));
                    }
                    EntryKind::File | EntryKind::Symlink => files.push(format!("{folder}{}", entry.name)),
                    EntryKind::Folder | EntryKind::Submodule => {}
                }
            }
        }
        Ok(files)
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let bytes = self.repo.file_at(self.commit, &self.real_path(path)?, SIZE_LIMIT as usize + 1)?;
        bytes.map(|bytes| within_limit(path, bytes)).transpose()
    }

    fn real_path(&self, path: &str) -> Result<String> {
        const LONGEST_PATH: usize = 4096;
        follow_links(path, |step| {
            let link = self.repo.entry_at(self.commit, step)?.filter(|entry| entry.kind == EntryKind::Symlink);
            link.map(|link| Ok(String::from_utf8_lossy(&self.repo.blob(link.id, LONGEST_PATH)?).into_owned()))
                .transpose()
        })
    }
}

/// The file that differs from a missing `path` only by the case of its name. macOS and Windows cannot hold both.
pub(super) fn in_other_case(root: &Path, path: &str) -> Option<String> {
    let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
    let names =
        std::fs::read_dir(root.join(folder)).ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let alike: Vec<String> = names.filter(|other| other.eq_ignore_ascii_case(name)).collect();
    alike.iter().min().filter(|_| alike.iter().all(|other| other != name)).map(|other| format!("{folder}{other}"))
}

fn within_limit(path: &str, bytes: Vec<u8>) -> Result<Vec<u8>> {
    if bytes.len() as u64 > SIZE_LIMIT { Err(too_large(path)) } else { Ok(bytes) }
}

/// `path` with no link in it. `target` says where a path points, if it is a link.
fn follow_links(path: &str, target: impl Fn(&str) -> Result<Option<String>>) -> Result<String> {
    const MOST_LINKS: usize = 40;
    let outside = || {
        Error::new(format!("{path} leads outside the repository, where relx does not read or write"))
            .hint("keep the file itself in the repository, in place of a link or a path that leaves it")
    };
    let mut real = join("", path).ok_or_else(outside)?;
    'restart: for _ in 0..MOST_LINKS {
        for end in real.match_indices('/').map(|(slash, _)| slash).chain([real.len()]) {
            let (step, rest) = real.split_at(end);
            if let Some(target) = target(step)? {
                real = join(parent(step), &format!("{target}{rest}")).ok_or_else(outside)?;
                continue 'restart;
            }
        }
        let is_gits = real.split('/').any(|part| part.eq_ignore_ascii_case(".git"));
        return if is_gits { Err(outside()) } else { Ok(real) };
    }
    Err(Error::new(format!("{path} is a loop of symbolic links")).hint("make the link lead to a file"))
}
