//! Which package a name in a change file means.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use crate::manifest::change_file::DEFAULT_PACKAGE;
use crate::manifest::{Manifests, Member, Tree, upwards};
use crate::project::{Package, Project, Selection};
use crate::report::Result;
use crate::text::nearest;
use crate::version::PackageId;

/// A package goes by its name in the config, and by the names in its manifests. Those are read only when needed.
pub struct Names<'a> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    configured: FxHashMap<&'a str, PackageId>,
    /// `None` for a workspace member that belongs to no package.
    members: OnceCell<FxHashMap<String, Option<PackageId>>>,
}

impl<'a> Names<'a> {
    pub fn new(project: &'a Project<'a>, selection: &'a Selection) -> Self {
        let configured = project.packages.iter().filter_map(|package| Some((package.name?, package.id))).collect();
        Self { project, selection, configured, members: OnceCell::new() }
    }

    pub fn package(&self, name: &str) -> Result<Option<PackageId>> {
        match (self.configured.get(name), &self.project.packages[..]) {
            (Some(&package), _) => Ok(Some(package)),
            (None, [only]) if name == DEFAULT_PACKAGE => Ok(Some(only.id)),
            (None, _) => Ok(self.members()?.get(name).copied().flatten()),
        }
    }

    /// Whether a manifest of the workspace has this name, even if no `[[package]]` holds it.
    pub fn is_member(&self, name: &str) -> Result<bool> {
        Ok(self.members()?.contains_key(name))
    }

    /// What to do about a name that means nothing.
    pub fn hint(&self, name: &str) -> Result<String> {
        const LISTED: usize = 20;
        let known = offered(self.project, &*self.tree()?)?;
        let known = || known.iter().map(|choice| choice.name.as_str());
        Ok(match nearest(name, known().chain(self.configured.keys().copied())) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => {
                let more = if known().count() > LISTED { " and more" } else { "" };
                format!("the packages are: {}{more}", known().take(LISTED).collect::<Vec<_>>().join(", "))
            }
        })
    }

    fn tree(&self) -> Result<Box<dyn Tree + 'a>> {
        // Before the first commit there is only the work tree.
        match self.project.tip(self.selection) {
            Ok(tip) => self.project.tree(self.selection, tip),
            Err(_) => Ok(Box::new(crate::project::files::WorkTree::new(self.project.repo)?)),
        }
    }

    fn members(&self) -> Result<&FxHashMap<String, Option<PackageId>>> {
        if let Some(known) = self.members.get() {
            return Ok(known);
        }
        let tree = self.tree()?;
        let mut members = FxHashMap::default();
        if !self.configured.is_empty() {
            let whole = Manifests::new(&*tree, Vec::new(), &[]).members().unwrap_or_default();
            members.extend(whole.into_iter().filter_map(|member| Some((member.name?, None))));
        }
        for (member, package) in owned_members(self.project, &*tree)? {
            members.extend(member.name.map(|name| (name, Some(package.id))));
        }
        Ok(self.members.get_or_init(|| members))
    }
}

/// A name that a new change file can have.
pub struct Choice {
    pub name: String,
    pub package: PackageId,
    pub folder: String,
}

/// A name for each package, or for each member of a workspace with one tag. The manifest's name is preferred, since
/// changesets knows no other.
pub fn offered(project: &Project<'_>, tree: &dyn Tree) -> Result<Vec<Choice>> {
    let mut by_package: FxHashMap<PackageId, Vec<Member>> = FxHashMap::default();
    for (member, package) in owned_members(project, tree)? {
        let is_taken = |name: &String| package.name != Some(name) && project.find_package(Some(name)).is_some();
        if member.name.as_ref().is_some_and(|name| !is_taken(name)) {
            by_package.entry(package.id).or_default().push(member);
        }
    }
    let mut choices = Vec::new();
    for package in &project.packages {
        let mut members = by_package.remove(&package.id).unwrap_or_default();
        members.sort_by(|one, other| one.path.cmp(&other.path));
        members.dedup_by(|later, first| later.path == first.path);
        if members.len() > 1 {
            members.retain(|member| member.path != package.path || !member.private);
        }
        if members.is_empty() {
            let name = package.name.unwrap_or(DEFAULT_PACKAGE).to_owned();
            choices.push(Choice { name, package: package.id, folder: package.path.to_owned() });
        }
        let choice = |member: Member| Some(Choice { name: member.name?, package: package.id, folder: member.path });
        choices.extend(members.into_iter().filter_map(choice));
    }
    Ok(choices)
}

fn owned_members<'p>(project: &'p Project<'p>, tree: &dyn Tree) -> Result<Vec<(Member, &'p Package<'p>)>> {
    let folders: FxHashMap<&str, _> = project.packages.iter().rev().map(|package| (package.path, package)).collect();
    let owned = |member: Member| {
        let package = upwards(&member.path).find_map(|folder| folders.get(folder).copied())?;
        Some((member, package))
    };
    Ok(project.manifests(tree).members()?.into_iter().filter_map(owned).collect())
}
