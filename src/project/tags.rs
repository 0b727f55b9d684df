//! A package's version tags, and which of them a commit reaches. A tag's object is read only when it matters.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::git::{Ancestry, Oid, Ref, Repo};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Release, TagStyle};

pub struct Tag {
    pub version: Version,
    pub name: String,
    target: Oid,
    commit: OnceCell<Option<Oid>>,
}

impl Tag {
    /// The tags of one style, highest first.
    pub fn all(refs: &[Ref], style: &TagStyle) -> Vec<Self> {
        let tag = |&Ref { ref name, target }| {
            Some(Self { version: style.parse(name)?, name: name.clone(), target, commit: OnceCell::new() })
        };
        let mut tags: Vec<Self> = refs.iter().filter_map(tag).collect();
        tags.sort_unstable_by(|a, b| (&b.version, &b.name).cmp(&(&a.version, &a.name)));
        tags
    }

    pub fn is_stable(&self) -> bool {
        self.version.is_stable()
    }

    /// `None` for the tag of a tree or a blob.
    pub fn commit(&self, repo: &Repo) -> Result<Option<Oid>> {
        if let Some(&commit) = self.commit.get() {
            return Ok(commit);
        }
        let commit = repo.peel(self.target)?;
        Ok(*self.commit.get_or_init(|| commit))
    }
}

/// A release and its commit.
#[derive(Clone, Debug)]
pub struct ReleasePoint {
    pub version: Version,
    pub tag: Option<String>,
    pub commit: Oid,
}

impl From<&ReleasePoint> for Release {
    fn from(mark: &ReleasePoint) -> Self {
        Self { version: mark.version.clone(), tag: mark.tag.clone(), commit: mark.commit.to_string() }
    }
}

/// The commits that one commit reaches.
pub struct Reachable<'a> {
    repo: &'a Repo,
    known: Known<'a>,
}

enum Known<'a> {
    AsNeeded(Ancestry<'a>),
    All(FxHashSet<Oid>),
}

impl<'a> Reachable<'a> {
    /// In a shallow clone it holds what can be seen. A tag that the cut hides is found out by the walk to the base,
    /// which then meets the cut.
    pub fn new(repo: &'a Repo, tip: Oid) -> Result<Self> {
        if repo.is_shallow() {
            return Self::whole(repo, tip);
        }
        Ok(Self { repo, known: Known::AsNeeded(repo.ancestry(tip)?) })
    }

    /// Reads all that lies below `tip` at once.
    pub fn whole(repo: &'a Repo, tip: Oid) -> Result<Self> {
        Ok(Self { repo, known: Known::All(repo.visible_range(&[tip], &[])?.into_iter().collect()) })
    }

    pub fn mark(&mut self, tag: &Tag) -> Result<Option<ReleasePoint>> {
        let Some(commit) = tag.commit(self.repo)? else { return Ok(None) };
        let is_reached = match &mut self.known {
            Known::AsNeeded(ancestry) => ancestry.contains(commit)?,
            Known::All(commits) => commits.contains(&commit),
        };
        Ok(is_reached.then(|| ReleasePoint { version: tag.version.clone(), tag: Some(tag.name.clone()), commit }))
    }

    /// The first of `tags` that is reached. Where two name one version, such as `v1.0.0` and `1.0.0`, the later.
    pub fn highest<'t>(&mut self, tags: impl IntoIterator<Item = &'t Tag>) -> Result<Option<ReleasePoint>> {
        let mut highest: Option<ReleasePoint> = None;
        for tag in tags {
            match &highest {
                None => highest = self.mark(tag)?,
                Some(found) if found.version != tag.version => break,
                Some(found) => {
                    if let Some(twin) = self.mark(tag)?.filter(|twin| twin.commit != found.commit)
                        && Self::new(self.repo, found.commit)?.mark(tag)?.is_none()
                    {
                        highest = Some(twin);
                    }
                }
            }
        }
        Ok(highest)
    }
}
