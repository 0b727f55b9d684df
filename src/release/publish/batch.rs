//! The releases of one commit, with all that publishing needs to know of them.

use crate::changelog::body;
use crate::git::Oid;
use crate::project::files::CommitTree;
use crate::project::notes::Writer;
use crate::project::{Project, Selection};
use crate::registry::order::in_dependency_order;
use crate::release::plan::{Release, as_paragraphs, written_notes};
use crate::release::tags::Stamped;
use crate::remote::Refs;
use crate::report::{Reporter, Result};
use crate::version::Decision;

pub struct Batch {
    pub commit: Oid,
    /// In dependency order.
    pub items: Vec<Item>,
    /// This run pushed it, so nothing of it can be published yet.
    pub is_new: bool,
    /// For a release without a commit: the work tree has its changes, and no others.
    pub is_in_work_tree: bool,
    /// How its commits are read.
    pub selection: Selection,
}

pub struct Item {
    pub release: Release,
    /// The package's place in the project, and its folder.
    pub index: usize,
    pub folder: String,
    /// The folders of all the project's packages.
    folders: Vec<String>,
    /// Stable, and with no higher stable version tagged.
    pub is_latest: bool,
}

impl Batch {
    /// What the tags of one commit stand for. Tags of packages that the config no longer has are passed over.
    pub fn of_tags(
        project: &Project<'_>,
        commit: Oid,
        tags: &[&Stamped],
        refs: &Refs,
        selection: &Selection,
        reporter: &dyn Reporter,
    ) -> Result<Self> {
        let writer = Writer::new(project, reporter)?;
        let mut items = Vec::new();
        for tag in tags {
            let Stamped { name, stamp, .. } = tag;
            let Some(index) = stamp.index_in(project) else { continue };
            let notes = match written_notes(project, &writer, commit, index, &stamp.version)? {
                Some(notes) => notes,
                None => {
                    let notes = writer.past_notes(&project.past(index, &stamp.version, selection)?);
                    as_paragraphs(body(&writer.markdown(&notes)?))
                }
            };
            let bump = tag.decision(index).bump;
            let release = Release { stamp: stamp.clone(), tag: name.clone(), bump, notes };
            items.push(Item::new(project, index, release, refs));
        }
        if items.len() > 1 {
            let needs = project.manifests(&CommitTree::new(project.repo(), commit)).dependencies().unwrap_or_default();
            items = in_dependency_order(items, |one, other| {
                needs.get(one.index).is_some_and(|needs| needs.contains(&other.index))
            });
        }
        Ok(Self { commit, items, is_new: false, is_in_work_tree: false, selection: selection.clone() })
    }

    /// Read only when needed: a shallow clone can publish a release whose commits it cannot list.
    pub fn decision(&self, project: &Project<'_>, item: &Item) -> Result<Decision> {
        project.past(item.index, &item.release.stamp.version, &self.selection)
    }

    pub fn is_committed(&self) -> bool {
        self.items.iter().all(|item| item.release.stamp.committed)
    }

    pub fn tags(&self) -> String {
        self.items.iter().map(|item| item.release.tag.as_str()).collect::<Vec<_>>().join(", ")
    }
}

impl Item {
    /// The items of a plan's `releases`.
    pub fn planned(project: &Project<'_>, releases: &[Release], refs: &Refs) -> Vec<Self> {
        let item =
            |release: &Release| Some(Self::new(project, release.stamp.index_in(project)?, release.clone(), refs));
        releases.iter().filter_map(item).collect()
    }

    fn new(project: &Project<'_>, index: usize, release: Release, refs: &Refs) -> Self {
        let (package, version) = (&project.packages()[index], &release.stamp.version);
        let mut tagged = refs.tags.keys().filter_map(|tag| package.tags.parse(tag));
        Self {
            is_latest: version.pre.is_empty() && !tagged.any(|other| other.pre.is_empty() && other > *version),
            folder: package.path.to_owned(),
            folders: project.packages().iter().map(|package| package.path.to_owned()).collect(),
            release,
            index,
        }
    }

    pub fn package(&self) -> Option<&str> {
        self.release.stamp.package.as_deref()
    }

    /// Whether `path` is within this package's folder, and within no package's below that.
    pub fn holds(&self, path: &str) -> bool {
        self.owner(path) == Some(&self.folder)
    }

    /// Whether `path` is within the folder of another package. One at the root claims nothing.
    pub fn belongs_elsewhere(&self, path: &str) -> bool {
        self.owner(path).is_some_and(|owner| !owner.is_empty() && *owner != self.folder)
    }

    fn owner(&self, path: &str) -> Option<&String> {
        let is_above = |folder: &&String| std::path::Path::new(path).starts_with(folder);
        self.folders.iter().filter(is_above).max_by_key(|folder| folder.len())
    }
}
