//! A real release: the commit at which it was decided, the tags that existed then, and the files that it changed.

use super::version_lines::{mentions, replacements};
use crate::git::{Commit, Oid, Ref, Repo};
use crate::manifest::TreeAge;
use crate::project::files::CommitTree;
use crate::project::{Package, TaggedCommit, TaggedVersion};
use crate::report::Result;
use crate::scheme::Version;
use crate::text::TextFile;
use crate::version::PackageId;
use crate::worktree::commit::header;

/// How far below its tag a release commit is looked for.
const SEARCHED_COMMITS: usize = 4;

/// A larger file is not searched for a version.
const LARGEST_FILE: usize = 8 << 20;

pub struct PastRelease<'r> {
    repo: &'r Repo,
    pub versions: Vec<TaggedVersion>,
    /// For each package, its version before. `None` for one that had no release or no folder, and is not compared.
    pub previous: Vec<Option<Version>>,
    /// The last commit that could count for the version.
    pub tip: Oid,
    pub tags: Vec<Ref>,
    /// The files that the release started from.
    pub tree: CommitTree<'r>,
    pub age: TreeAge,
    pub before: Oid,
    pub after: Oid,
    /// What differs between those two commits, in order. Empty for a release that is only a tag.
    pub changed: Vec<String>,
}

/// The commits around a release's changes to files.
struct Bounds {
    tip: Oid,
    before: Oid,
    after: Commit,
}

impl<'r> PastRelease<'r> {
    /// `None` if there is nothing to compare, as when the packages were in other folders then.
    pub fn find(repo: &'r Repo, packages: &[Package<'_>], tagged: TaggedCommit, age: TreeAge) -> Result<Option<Self>> {
        let Bounds { tip, before, after } = match bounds(repo, &tagged) {
            Err(_) if repo.is_shallow() => return Ok(None),
            found => found?,
        };
        let (mut previous, mut tags) = (Vec::new(), Vec::new());
        for (package, earlier) in packages.iter().zip(tagged.earlier) {
            let has_folder = repo.trees().entry_at(before, package.path)?.is_some();
            match earlier.filter(|_| has_folder) {
                Some(earlier) => {
                    previous.push(Some(earlier.last.version));
                    tags.extend(earlier.tags);
                }
                // Without a tag, the whole history would be read for it.
                None => {
                    previous.push(None);
                    tags.push(Ref { name: package.tags.format(&Version::new(0, 0, 0), None), target: tip });
                }
            }
        }
        if tagged.versions.iter().all(|real| previous[real.package].is_none()) {
            return Ok(None);
        }
        let changed = repo.trees().changed_paths(&Commit { parents: vec![before], ..after.clone() })?;
        let (versions, tree) = (tagged.versions, CommitTree::new(repo, before));
        Ok(Some(Self { repo, versions, previous, tip, tags, tree, age, before, after: after.id, changed }))
    }

    /// The tag by which the whole release is known.
    pub fn name(&self) -> &str {
        self.versions.first().map_or("", |real| &real.tag)
    }

    pub fn version_of(&self, package: PackageId) -> Option<&TaggedVersion> {
        self.versions.iter().find(|real| real.package == package)
    }

    pub fn has_changed(&self, path: &str) -> bool {
        self.changed.binary_search_by(|changed| changed.as_str().cmp(path)).is_ok()
    }

    pub fn text_before(&self, path: &str) -> Option<String> {
        text_at(self.repo, self.before, path)
    }

    pub fn text_after(&self, path: &str) -> Option<String> {
        text_at(self.repo, self.after, path)
    }
}

fn bounds(repo: &Repo, tagged: &TaggedCommit) -> Result<Bounds> {
    let top = repo.commit(tagged.commit)?;
    let is_released = |id: Oid| tagged.earlier.iter().flatten().any(|earlier| earlier.last.commit == id);
    let mut found: Option<Bounds> = None;
    let mut commit = top.clone();
    for _ in 0..SEARCHED_COMMITS {
        // A merged release branch or pull request has the release commit on its own side.
        let Some(&parent) = commit.parents.last().filter(|_| !is_released(commit.id)) else { break };
        if commit.parents.len() == 1 && is_release_header(&commit, tagged) && adds_version(repo, &commit, tagged)? {
            let after = found.map_or(commit, |later| later.after);
            found = Some(Bounds { tip: parent, before: parent, after });
        } else if found.is_some() {
            break;
        }
        commit = repo.commit(parent)?;
    }
    if let Some(found) = found {
        return Ok(found);
    }
    // An ordinary commit may raise the version too. Its own message then counts.
    let before = match top.parents.first() {
        Some(&parent) if !is_released(top.id) && raises_version(repo, &top, parent, tagged)? => parent,
        _ => top.id,
    };
    Ok(Bounds { tip: top.id, before, after: top })
}

fn is_release_header(commit: &Commit, tagged: &TaggedCommit) -> bool {
    const WORDS: [&str; 6] = ["releas", "publish", "version", "bump", "prepare", "changelog"];
    const ORDINARY: [&str; 3] = ["feat", "fix", "perf"];
    let header = header(&commit.message).to_lowercase();
    let is_ordinary = ORDINARY.iter().any(|kind| header.starts_with(kind)) || header.contains("(deps");
    let names_version = tagged.versions.iter().any(|real| mentions(&header, &real.version) > 0);
    !is_ordinary && (names_version || WORDS.iter().any(|word| header.contains(word)))
}

/// Whether some file names a released version more often after `commit` than before.
fn adds_version(repo: &Repo, commit: &Commit, tagged: &TaggedCommit) -> Result<bool> {
    let adds = |path: &String| {
        let text = |id: Option<&Oid>| id.and_then(|&id| text_at(repo, id, path)).unwrap_or_default();
        let (old, new) = (text(commit.parents.first()), text(Some(&commit.id)));
        tagged.versions.iter().any(|real| mentions(&new, &real.version) > mentions(&old, &real.version))
    };
    Ok(repo.trees().changed_paths(commit)?.iter().any(adds))
}

/// Whether `commit` puts a released version in the place of the one before it.
fn raises_version(repo: &Repo, commit: &Commit, parent: Oid, tagged: &TaggedCommit) -> Result<bool> {
    let raises = |path: &String| {
        let Some(new) = text_at(repo, commit.id, path) else { return false };
        tagged.versions.iter().filter(|real| mentions(&new, &real.version) > 0).any(|real| {
            let (Some(earlier), Some(old)) = (&tagged.earlier[real.package], text_at(repo, parent, path)) else {
                return false;
            };
            replacements(&old, &new, &real.version).old_versions.contains(&earlier.last.version.to_string())
        })
    };
    Ok(repo.trees().changed_paths(commit)?.iter().any(raises))
}

/// `None` also for a file that is large, binary or missing from the clone: it shows nothing about a release.
fn text_at(repo: &Repo, commit: Oid, path: &str) -> Option<String> {
    let bytes =
        repo.trees().file_at(commit, path, LARGEST_FILE).ok().flatten().filter(|bytes| bytes.len() < LARGEST_FILE)?;
    Some(TextFile::read(&bytes).text).filter(|text| !text.contains('\0'))
}
