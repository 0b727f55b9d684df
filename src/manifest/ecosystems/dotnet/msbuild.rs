//! The properties of an MSBuild project, with those of the files that it imports.

use crate::manifest::document::Format;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

/// Every definition, in the order in which MSBuild reads them.
pub struct Properties(Vec<Property>);

struct Property {
    name: String,
    field: VersionField,
    conditional: bool,
}

pub const SHARED: &str = "Directory.Build.props";

impl Properties {
    /// Of a project, or of a shared file alone.
    pub fn of(files: &Files, path: &str) -> Result<Self> {
        let mut properties = Self(Vec::new());
        let mut seen = Vec::new();
        if let Some(shared) = nearest(files, paths::parent(path), SHARED).filter(|shared| shared != path) {
            properties.read(files, &shared, &mut seen)?;
        }
        properties.read(files, path, &mut seen)?;
        Ok(properties)
    }

    fn read(&mut self, files: &Files, path: &str, seen: &mut Vec<String>) -> Result<()> {
        const MOST_IMPORTS: usize = 64;
        if seen.len() >= MOST_IMPORTS || seen.iter().any(|known| known == path) {
            return Ok(());
        }
        seen.push(path.to_owned());
        let Some(document) = files.document(path, Format::Xml)? else {
            return Ok(());
        };
        for node in document.root.children() {
            if &*node.name == "PropertyGroup" {
                self.0.extend(node.children().iter().filter(|it| it.text().is_some()).map(|property| Property {
                    name: property.name.to_string(),
                    field: document.field(property, Spelling::SemVer),
                    conditional: [node, property].iter().any(|it| it.get(&["@Condition"]).is_some()),
                }));
            } else if let ("Import", Some(project)) = (&*node.name, node.text_at(&["@Project"]))
                && let Some(import) = imported(files, paths::parent(path), project)
            {
                self.read(files, &import, seen)?;
            }
        }
        Ok(())
    }

    fn all(&self, name: &str) -> impl Iterator<Item = &Property> {
        self.0.iter().rev().filter(move |property| property.name.eq_ignore_ascii_case(name))
    }

    pub fn is_set(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    pub fn is(&self, name: &str, value: &str) -> bool {
        self.all(name).next().is_some_and(|property| property.field.text().eq_ignore_ascii_case(value))
    }

    /// The value that holds whatever the configuration, if it is written out.
    pub fn unconditional(&self, name: &str) -> Option<VersionField> {
        let field = &self.all(name).find(|property| !property.conditional)?.field;
        // An element without an end tag has no place for a value.
        (!field.text().contains("$(") && !field.text().starts_with('<')).then(|| field.clone())
    }

    /// Where a property's value is written out, past any `$(Other)`. One under a condition counts only as a default.
    pub fn literal(&self, name: &str) -> Option<VersionField> {
        const MOST_STEPS: usize = 16;
        let lookup = |name: &str| {
            let property = self.all(name).find(|property| !property.conditional).or_else(|| self.all(name).last());
            property.map(|property| &property.field)
        };
        let next = |field: &&VersionField| lookup(field.text().strip_prefix("$(")?.strip_suffix(')')?);
        let field =
            std::iter::successors(lookup(name), next).take(MOST_STEPS).find(|field| !field.text().contains("$("))?;
        (!field.text().is_empty() && !field.text().starts_with('<')).then(|| field.clone())
    }
}

fn nearest(files: &Files, folder: &str, name: &str) -> Option<String> {
    paths::upwards(folder).map(|above| paths::child(above, name)).find(|path| files.has(path))
}

/// The file that an `<Import>` names, if that can be told without running MSBuild.
fn imported(files: &Files, folder: &str, project: &str) -> Option<String> {
    if project.contains("FileAbove") && project.contains(SHARED) {
        return nearest(files, paths::upwards(folder).nth(1)?, SHARED);
    }
    let relative = project.trim_start_matches("$(MSBuildThisFileDirectory)").replace('\\', "/");
    paths::join(folder, relative.trim_start_matches('/'))
}
