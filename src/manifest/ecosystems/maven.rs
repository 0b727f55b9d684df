//! Maven: `pom.xml`, a parent in the repository, or a property such as `${revision}`.
//!
//! The property may be in `.mvn/maven.config`. Modules, their `<parent>` and their dependencies on each other change
//! too.
//!
//! A project at `1.2.1-SNAPSHOT` is released without the suffix, for example as `1.3.0`. A second commit, after the
//! tag, then sets `1.3.1-SNAPSHOT`. A project without snapshots stays at `1.3.0`.

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::{SNAPSHOT, Spelling};
use crate::report::Result;

const MANIFEST: &str = "pom.xml";

/// A POM, then each of its parents that is in the repository.
struct PomChain(Vec<(String, Rc<Document>)>);

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let mut pending = std::collections::VecDeque::from([paths::child(folder, MANIFEST)]);
    while let Some(path) = pending.pop_front() {
        let Some(pom) = files.document(&path, Format::Xml)?.filter(|_| inventory.first_visit(&path)) else { continue };
        let lineage = PomChain::of(files, &path, &pom)?;
        let modules = sections(&pom.root).flat_map(|it| it.texts(&["modules"]).chain(it.texts(&["subprojects"])));
        pending.extend(modules.filter_map(|module| pom_at(paths::parent(&path), module)));
        pending.extend(lineage.0.get(1).map(|(parent, _)| parent.clone()));
        let (version, copies) = lineage.version(files)?;
        let name = pom.root.text_at(&["artifactId"]);
        inventory.add(Component {
            id: lineage.coordinates(&pom.root),
            private: pom.root.text_at(&["properties", "maven.deploy.skip"]) == Some("true"),
            links: lineage.links(&pom, paths::parent(&path)),
            computed: version.is_none() && lineage.documents().any(|pom| pom.root.get(&["version"]).is_some()),
            copies,
            ..Component::new(Ecosystem::Maven, &path, version).named(name)
        });
    }
    Ok(())
}

/// The project itself, and each of its profiles.
fn sections(project: &Node) -> impl Iterator<Item = &Node> {
    std::iter::once(project).chain(project.each(&["profiles"]))
}

fn pom_at(folder: &str, relative: &str) -> Option<String> {
    let path = paths::join(folder, &relative.replace('\\', "/"))?;
    Some(if path.ends_with(".xml") { path } else { paths::child(&path, MANIFEST) })
}

/// The name in `${name}`, and what follows it.
fn reference(text: &str) -> Option<(&str, &str)> {
    text.strip_prefix("${")?.split_once('}')
}

impl PomChain {
    fn of(files: &Files, path: &str, pom: &Rc<Document>) -> Result<Self> {
        let mut poms = vec![(path.to_owned(), Rc::clone(pom))];
        while let Some((path, pom)) = poms.last()
            && let Some(parent) = pom.root.get(&["parent"])
            && let Some(path) = pom_at(paths::parent(path), parent.text_at(&["relativePath"]).unwrap_or(".."))
            && poms.iter().all(|(known, _)| *known != path)
            && let Some(found) = files.document(&path, Format::Xml)?
            && parent.text_at(&["artifactId"]).is_none_or(|id| found.root.text_at(&["artifactId"]) == Some(id))
        {
            poms.push((path, found));
        }
        Ok(Self(poms))
    }

    fn documents(&self) -> impl Iterator<Item = &Document> {
        self.0.iter().map(|(_, pom)| &**pom)
    }

    fn property(&self, name: &str, spelling: Spelling) -> Option<VersionField> {
        self.documents().find_map(|pom| pom.field_at(&["properties", name], spelling))
    }

    /// Where the value at `field` is written out, past any `${property}`.
    fn definition(&self, field: VersionField) -> Option<VersionField> {
        const MOST_STEPS: usize = 16;
        let next = |field: &VersionField| {
            self.property(reference(field.text()).filter(|(_, rest)| rest.is_empty())?.0, field.spelling)
        };
        std::iter::successors(Some(field), next).take(MOST_STEPS).find(|field| !field.text().contains("${"))
    }

    /// The version's place, and the places that change with it.
    fn version(&self, files: &Files) -> Result<(Option<VersionField>, Vec<VersionField>)> {
        let Some(written) = self.documents().find_map(|pom| pom.field_at(&["version"], Spelling::Maven)) else {
            return Ok((None, Vec::new()));
        };
        let Some((name, rest)) = reference(written.text()) else {
            return Ok((Some(written), Vec::new()));
        };
        let folders = self.0.iter().map(|(path, _)| paths::parent(path));
        let options = folders.map(|folder| option(files, folder, name)).collect::<Result<Vec<_>>>()?;
        let property = self.property(name, Spelling::Maven).and_then(|field| self.definition(field));
        let mut fields = options.into_iter().flatten().chain(property);
        // Without a value here, the build is given its version from outside.
        let Some(mut version) = fields.next() else {
            return Ok((None, Vec::new()));
        };
        if !rest.replace("${sha1}", "").replace("${changelist}", "").is_empty() {
            return Ok((Some(written.clone()), Vec::new()));
        }
        let changelist = self.property("changelist", Spelling::Changelist);
        let changelist = changelist.filter(|field| rest.contains("${changelist}") && field.text() == SNAPSHOT);
        if changelist.is_some() {
            version.spelling = Spelling::Revision;
        }
        let copies = fields.filter(|field| field.text() == version.text());
        let copies =
            copies.map(|field| VersionField { spelling: version.spelling, ..field }).chain(changelist).collect();
        Ok((Some(version), copies))
    }

    /// `group:artifact` of the project itself, or of a parent, dependency or plugin that it names.
    fn coordinates(&self, node: &Node) -> Option<String> {
        let project = &self.documents().next()?.root;
        let own_group = || project.text_at(&["groupId"]).or_else(|| project.text_at(&["parent", "groupId"]));
        let group = node.text_at(&["groupId"]).filter(|group| !group.starts_with("${project.")).or_else(own_group);
        Some(format!("{}:{}", group.unwrap_or_default(), node.text_at(&["artifactId"])?))
    }

    fn links(&self, pom: &Document, folder: &str) -> Vec<Link> {
        let lists: [&[&str]; 4] = [
            &["dependencies"],
            &["dependencyManagement", "dependencies"],
            &["build", "plugins"],
            &["build", "pluginManagement", "plugins"],
        ];
        let link = |node: &Node, needed: bool| {
            let version = node.get(&["version"]).map(|node| pom.field(node, Spelling::Requirement(Dialect::Exact)));
            let target = Target::Name(self.coordinates(node)?);
            Some(Link {
                kind: LinkKind::runtime_if(needed),
                ..Link::new(folder, target, version.and_then(|field| self.definition(field)))
            })
        };
        let mut links: Vec<Link> =
            pom.root.get(&["parent"]).and_then(|parent| link(parent, true)).into_iter().collect();
        for (section, list) in sections(&pom.root).flat_map(|section| lists.map(|list| (section, list))) {
            let is_needed = |node: &Node| list == ["dependencies"] && node.text_at(&["scope"]) != Some("test");
            links.extend(section.each(list).iter().filter_map(|node| link(node, is_needed(node))));
        }
        links
    }
}

/// `-Dname=value` in `.mvn/maven.config`, which beats the POM's property.
fn option(files: &Files, folder: &str, name: &str) -> Result<Option<VersionField>> {
    let flag = format!("-D{name}=");
    Ok(files.source(&paths::child(folder, ".mvn/maven.config"))?.and_then(|source| {
        let mut lines = source.lines().filter(|(_, line)| !line.starts_with('#'));
        let (start, value) = lines.find_map(|(start, line)| {
            let (before, rest) = line.split_once(&flag)?;
            Some((start + before.len() + flag.len(), rest.split([' ', '\t']).next()?))
        })?;
        Some(VersionField::new(&source, start..start + value.len(), Spelling::Maven))
    }))
}
