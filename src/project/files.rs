//! A repository's files, as `manifest/` reads them: those of the work tree, or of a commit.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fs::Metadata;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::disk;
use crate::git::{EntryKind, Oid, Repo};
use crate::manifest::{SIZE_LIMIT, Tree, join, parent, too_large};
use crate::report::{Error, Result};

const LONGEST_PATH: usize = 4096;

/// Whether a file may be printed. A stranger's branch can name any file, also the user's secrets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// Tracked, new, installed in `node_modules`, or missing.
    Public,
    Ignored,
    /// Outside the work tree, or in git's own folder.
    Outside,
}

/// The files that a sparse checkout hides are read from git.
pub struct WorkTree<'a> {
    repo: &'a Repo,
    root: PathBuf,
    hidden: OnceCell<BTreeMap<String, (EntryKind, Oid)>>,
}

impl<'a> WorkTree<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, root: fs_err::canonicalize(repo.root()?)?, hidden: OnceCell::new() })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// That of the file which `path` leads to, through any links.
    pub fn visibility(&self, path: &str) -> Result<Visibility> {
        let Ok(real) = self.root.join(path).canonicalize() else { return Ok(Visibility::Public) };
        let inside = real.strip_prefix(&self.root).ok();
        // The folders that hold the repository say nothing about a file.
        let shared = real.iter().zip(&self.root).take_while(|(one, other)| one == other).count();
        let is_in = |folder: &str| real.iter().skip(shared).any(|part| part.eq_ignore_ascii_case(folder));
        if is_in("node_modules") {
            return Ok(Visibility::Public);
        }
        let Some(inside) = inside.filter(|_| !is_in(".git")) else { return Ok(Visibility::Outside) };
        let name = inside.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        if self.list()?.binary_search(&name).is_ok() {
            return Ok(Visibility::Public);
        }
        // With the index, git would refuse a path in a submodule.
        let asked =
            self.repo.git(["check-ignore", "--quiet", "--no-index"]).arg(Path::new(".").join(inside)).output()?;
        match asked.status.code() {
            Some(0) => Ok(Visibility::Ignored),
            Some(1) => Ok(Visibility::Public),
            _ => Err(asked.error()),
        }
    }

    /// The tracked files that a sparse checkout leaves out.
    pub fn hidden(&self) -> Result<&BTreeMap<String, (EntryKind, Oid)>> {
        if let Some(hidden) = self.hidden.get() {
            return Ok(hidden);
        }
        let mut hidden = BTreeMap::new();
        if may_be_sparse(self.repo.git_dir()) {
            for record in self.repo.git(["ls-files", "-t", "--stage", "-z"]).run()?.split('\0') {
                if let Some((entry, path)) = record.split_once('\t')
                    && let ["S", mode, id, _] = entry.split(' ').collect::<Vec<_>>()[..]
                    && let Some(id) = Oid::parse(id)
                    && self.root.join(path).symlink_metadata().is_err()
                {
                    let kind = match mode {
                        "120000" => EntryKind::Symlink,
                        "160000" => EntryKind::Submodule,
                        _ => EntryKind::File,
                    };
                    hidden.insert(path.to_owned(), (kind, id));
                }
            }
        }
        Ok(self.hidden.get_or_init(|| hidden))
    }

    fn read_hidden(&self, path: &str, kind: EntryKind, limit: usize) -> Result<Option<Vec<u8>>> {
        match self.hidden()?.get(path) {
            Some(&(found, id)) if found == kind => self.repo.trees().blob(id, limit).map(Some),
            _ => Ok(None),
        }
    }
}

/// Costs one look at the disk, so that a hook can afford it.
pub fn may_be_sparse(git_dir: &Path) -> bool {
    git_dir.join("info/sparse-checkout").exists()
}

impl Tree for WorkTree<'_> {
    fn list(&self) -> Result<Vec<String>> {
        self.repo.tracked_paths()
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let real = self.real_path(path)?;
        let file = self.root.join(&real);
        match disk::if_there(fs_err::metadata(&file))?.filter(Metadata::is_file) {
            None => match self.read_hidden(&real, EntryKind::File, SIZE_LIMIT as usize + 1)? {
                Some(bytes) => within_limit(path, bytes).map(Some),
                None => Ok(None),
            },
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
                let target = self.read_hidden(step, EntryKind::Symlink, LONGEST_PATH)?;
                return Ok(target.map(|target| String::from_utf8_lossy(&target).into_owned()));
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
    paths: OnceCell<Vec<String>>,
}

impl<'a> CommitTree<'a> {
    pub fn new(repo: &'a Repo, commit: Oid) -> Self {
        Self { repo, commit, paths: OnceCell::new() }
    }
}

impl Tree for CommitTree<'_> {
    fn list(&self) -> Result<Vec<String>> {
        if let Some(paths) = self.paths.get() {
            return Ok(paths.clone());
        }
        let paths = self.repo.trees().paths_at(self.commit)?;
        Ok(self.paths.get_or_init(|| paths).clone())
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let bytes = self.repo.trees().file_at(self.commit, &self.real_path(path)?, SIZE_LIMIT as usize + 1)?;
        let Some(bytes) = bytes else { return Ok(None) };
        Ok(Some(within_limit(path, bytes)?))
    }

    fn real_path(&self, path: &str) -> Result<String> {
        follow_links(path, |step| {
            let link = self.repo.trees().entry_at(self.commit, step)?.filter(|entry| entry.kind == EntryKind::Symlink);
            let Some(link) = link else { return Ok(None) };
            Ok(Some(String::from_utf8_lossy(&self.repo.trees().blob(link.id, LONGEST_PATH)?).into_owned()))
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
            .hint("keep the file itself in the repository, instead of a link or a path that leaves it")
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
