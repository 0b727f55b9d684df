//! Resolves the conflicts at which a merge or a rebase has stopped: versions, changelogs, and the rest as configured.

use std::collections::{BTreeMap, BTreeSet};

use super::versions;
use crate::changelog;
use crate::git::{Oid, Repo};
use crate::manifest::Tree;
use crate::project::Project;
use crate::project::files::CommitTree;
use crate::project::notes::{Writer, member_changelogs};
use crate::report::{Reporter, Result};
use crate::worktree::status::Entry;
use crate::worktree::{GitPath, Index, files};

/// A side of a merge, in git's sense. The number is its place after the base.
#[derive(Clone, Copy)]
pub enum Side {
    Ours = 1,
    Theirs = 2,
}

pub struct Resolver<'a> {
    pub project: &'a Project<'a>,
    pub scratch: &'a Repo,
    /// The side that wins the conflicts that are not about releases.
    pub favored: Option<Side>,
    pub reporter: &'a dyn Reporter,
}

impl Resolver<'_> {
    /// Stages all that it can resolve. `commits` are the base, ours and theirs.
    pub fn resolve(&self, commits: [Oid; 3]) -> Result<()> {
        let aligned = versions::align(self.project, self.scratch, commits)?;
        let trees = commits.map(|commit| CommitTree::new(self.scratch, commit));
        let writer = Writer::new(self.project, self.reporter)?;
        let mut changelogs: BTreeSet<GitPath> = self
            .project
            .packages()
            .iter()
            .filter_map(|package| trees[1].real_path(&writer.path(package.id, None).ok()?).ok().map(GitPath::new))
            .collect();
        for package in self.project.packages() {
            // A member may be new on either side.
            let members = trees[1..].iter().filter_map(|tree| member_changelogs(&writer, tree, package.id, None).ok());
            changelogs.extend(members.flat_map(BTreeMap::into_values).map(GitPath::new));
        }
        let mut resolved = Vec::new();

        for (path, stages) in self.index()? {
            let name = path.to_string();
            let (mode, contents) = match &stages {
                // What git merged automatically may still name the lower version, as a new dependency on a sibling
                // does.
                [Some(merged), ..] if aligned[1..].iter().any(|side| side.contains_key(&name)) => {
                    (&merged.mode, trees.each_ref().map(|tree| tree.read(&name)))
                }
                [None, base, Some(ours), Some(theirs)] => {
                    if !self.has_conflict_markers(&path)?
                        && aligned.iter().all(|side| !side.contains_key(&name))
                        && !changelogs.contains(&path)
                    {
                        // A link, a binary file, or one that `.gitattributes` keeps whole. Submodules have no winner.
                        let whole = self.favored.and_then(|side| stages[side as usize + 1].clone());
                        resolved.extend(whole.filter(|entry| entry.mode != "160000").map(|entry| (path, entry)));
                        continue;
                    }
                    let mode = if base.as_ref().is_some_and(|base| base.mode == ours.mode) { theirs } else { ours };
                    let content = |entry: Option<&Entry>| match entry {
                        Some(entry) => entry.content(self.scratch),
                        None => Ok(None),
                    };
                    (&mode.mode, [base.as_ref(), Some(ours), Some(theirs)].map(content))
                }
                _ => continue,
            };
            let [base, ours, theirs] = contents;
            let contents = [base?, ours?, theirs?];
            let is_merged = stages[0].is_some();
            // Git has followed a rename, which these contents know nothing of.
            if is_merged && contents[0].is_some() && contents.contains(&None) {
                continue;
            }
            let sides = [0, 1, 2]
                .map(|side| aligned[side].get(&name).or(contents[side].as_ref()).map_or(&[][..], Vec::as_slice));
            let favored = self.favored.filter(|_| !is_merged);
            let merge_lines = |sides: [&[u8]; 3]| self.merge_lines(sides, favored).ok().flatten();
            let by_sections =
                if changelogs.contains(&path) { changelog::merge(&name, sides, merge_lines) } else { None };
            let merged = match by_sections {
                Some(merged) => Some(merged),
                None => self.merge_lines(sides, favored)?,
            };
            if let Some(merged) = merged {
                let object = self.scratch.git(["hash-object", "-w", "--no-filters", "--stdin"]).stdin(merged).run()?;
                resolved.push((path, Entry { mode: mode.clone(), object }));
            }
        }
        let index = Index::of(self.scratch);
        index.set(resolved.iter().map(|(path, entry)| (path, entry)))?;
        index.check_out(resolved.iter().map(|(path, _)| path))
    }

    /// Each path's entries by git's stage: merged, or else the base, ours and theirs.
    fn index(&self) -> Result<BTreeMap<GitPath, [Option<Entry>; 4]>> {
        let mut index: BTreeMap<GitPath, [Option<Entry>; 4]> = BTreeMap::new();
        for record in self.scratch.git(["ls-files", "--stage", "-z"]).bytes()?.split(|&byte| byte == 0) {
            let Some(tab) = memchr::memchr(b'\t', record) else { continue };
            if let [mode, object, stage] = String::from_utf8_lossy(&record[..tab]).split(' ').collect::<Vec<_>>()[..]
                && let Ok(stage @ 0..4) = stage.parse::<usize>()
            {
                let entry = Entry { mode: mode.to_owned(), object: object.to_owned() };
                index.entry(GitPath::new(&record[tab + 1..])).or_default()[stage] = Some(entry);
            }
        }
        Ok(index)
    }

    fn has_conflict_markers(&self, path: &GitPath) -> Result<bool> {
        let content = files::read(&path.under(self.scratch.root()?))?.unwrap_or_default();
        Ok(memchr::memmem::find(&content, b"<<<<<<<").is_some())
    }

    /// Git's own merge of one file; `None` for a conflict.
    fn merge_lines(&self, sides: [&[u8]; 3], favored: Option<Side>) -> Result<Option<Vec<u8>>> {
        let [base, ours, theirs] = sides;
        if base == theirs || ours == theirs {
            return Ok(Some(ours.to_vec()));
        }
        if base == ours {
            return Ok(Some(theirs.to_vec()));
        }
        let folder = tempfile::tempdir()?;
        let mut git = self.scratch.git(["merge-file", "--stdout"]).args(favored.map(|side| match side {
            Side::Ours => "--ours",
            Side::Theirs => "--theirs",
        }));
        for (name, content) in [("ours", ours), ("base", base), ("theirs", theirs)] {
            fs_err::write(folder.path().join(name), content)?;
            git = git.arg(folder.path().join(name));
        }
        let output = git.output()?;
        Ok(if output.status.success() {
            Some(output.stdout)
        } else {
            favored.map(|side| sides[side as usize].to_vec())
        })
    }
}
