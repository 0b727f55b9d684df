//! A package's version tags, and which are reachable from a commit. A tag's object is read only when it matters.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{Package, Project};
use crate::git::{Ancestry, Oid, Ref, Repo};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Release, VersionTag};

pub struct Tag {
    pub version: Version,
    pub name: String,
    target: Oid,
    /// For a tag such as `v1.2`, the targets of the tags of 1.2.x. On the commit of one of them, it only floats.
    series: Box<[Oid]>,
    commit: OnceCell<Option<Oid>>,
}

impl Tag {
    /// The release tags of `package`, highest first.
    pub fn all(project: &Project<'_>, refs: &[Ref], package: &Package<'_>) -> Result<Vec<Self>> {
        let mut found = package.tags.read_all(refs, |tag| tag.name.as_str());
        found.sort_unstable_by(|(a, one), (b, other)| (&other.version, &b.name).cmp(&(&one.version, &a.name)));
        // Another package may go on writing a former form. Its later tags are then not this one's.
        if let Some(first) = found.iter().rposition(|(_, read)| !read.is_former) {
            let is_written = |tag: &Ref| {
                project.packages.iter().any(|other| other.tags.read(&tag.name).is_some_and(|read| !read.is_former))
            };
            found.extract_if(..first, |(tag, read)| read.is_former && is_written(tag)).for_each(drop);
        }
        let mut tags = Vec::with_capacity(found.len());
        let line = |(_, read): &(&Ref, VersionTag)| (read.version.major, read.version.minor);
        for series in found.chunk_by(|a, b| line(a) == line(b)) {
            let full = || series.iter().filter(|(_, read)| !read.is_short);
            for (Ref { name, target }, read) in series {
                let (version, name) = (read.version.clone(), name.clone());
                let mut tag = Self { version, name, target: *target, series: Box::default(), commit: OnceCell::new() };
                if read.may_float() {
                    if full().any(|(_, other)| other.version == tag.version) {
                        continue;
                    }
                    tag.series = full().map(|(other, _)| other.target).collect();
                    // Beside pre-releases alone, it would pass for the release that they lead to.
                    let is_unsettled = !tag.series.is_empty() && full().all(|(_, other)| !other.version.is_stable());
                    if is_unsettled && tag.commit(project.repo)?.is_none() {
                        continue;
                    }
                }
                tags.push(tag);
            }
        }
        Ok(tags)
    }

    pub fn to_ref(&self) -> Ref {
        Ref { name: self.name.clone(), target: self.target }
    }

    pub fn is_stable(&self) -> bool {
        self.version.is_stable()
    }

    /// `None` for a floating tag, and for the tag of a tree or a blob.
    pub fn commit(&self, repo: &Repo) -> Result<Option<Oid>> {
        if let Some(&commit) = self.commit.get() {
            return Ok(commit);
        }
        let mut commit = repo.tagged_commit(&self.name, self.target)?;
        for &target in &self.series {
            if commit.is_some() && repo.peel(target)? == commit {
                commit = None;
            }
        }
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
    fn from(point: &ReleasePoint) -> Self {
        Self { version: point.version.clone(), tag: point.tag.clone(), commit: point.commit.to_string() }
    }
}

/// The commits reachable from one commit.
pub struct ReachableCommits<'a> {
    repo: &'a Repo,
    known: LoadedHistory<'a>,
}

enum LoadedHistory<'a> {
    AsNeeded(Ancestry<'a>),
    All(FxHashSet<Oid>),
}

impl<'a> ReachableCommits<'a> {
    /// In a shallow clone it holds what can be seen. A tag that the cut hides is found out by the walk to the base,
    /// which then meets the cut.
    pub fn new(repo: &'a Repo, tip: Oid) -> Result<Self> {
        if repo.is_shallow() {
            return Self::whole(repo, tip);
        }
        Ok(Self { repo, known: LoadedHistory::AsNeeded(repo.history().ancestry(tip)?) })
    }

    /// Reads all that lies below `tip` at once.
    pub fn whole(repo: &'a Repo, tip: Oid) -> Result<Self> {
        Ok(Self { repo, known: LoadedHistory::All(repo.history().visible_range(&[tip], &[])?.into_iter().collect()) })
    }

    pub fn release(&mut self, tag: &Tag) -> Result<Option<ReleasePoint>> {
        let Some(commit) = tag.commit(self.repo)? else { return Ok(None) };
        let is_reached = match &mut self.known {
            LoadedHistory::AsNeeded(ancestry) => ancestry.contains(commit)?,
            LoadedHistory::All(commits) => commits.contains(&commit),
        };
        Ok(is_reached.then(|| ReleasePoint { version: tag.version.clone(), tag: Some(tag.name.clone()), commit }))
    }

    /// The first of `tags` that is reachable. Where two name one version, such as `v1.0.0` and `1.0.0`, the later.
    pub fn highest<'t>(&mut self, tags: impl IntoIterator<Item = &'t Tag>) -> Result<Option<ReleasePoint>> {
        let mut highest: Option<ReleasePoint> = None;
        for tag in tags {
            match &highest {
                None => highest = self.release(tag)?,
                Some(found) if found.version != tag.version => break,
                Some(found) => {
                    if let Some(twin) = self.release(tag)?.filter(|twin| twin.commit != found.commit)
                        && Self::new(self.repo, found.commit)?.release(tag)?.is_none()
                    {
                        highest = Some(twin);
                    }
                }
            }
        }
        Ok(highest)
    }
}
