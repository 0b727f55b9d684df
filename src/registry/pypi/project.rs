//! The Python projects of a release, and the names of their files.

use std::collections::BTreeSet;

use toml::Value;

use crate::manifest::{Ecosystem, Manifests, Member, Tree, child};
use crate::registry::toml_file::{self, get};
use crate::report::{Error, Result};
use crate::scheme::Version;

#[derive(Clone)]
pub struct Project {
    /// Normalized. Unset if only `setup.py` knows it.
    pub name: Option<String>,
    pub folder: String,
    /// Unset if only the build can tell, as when it comes from the tag.
    pub version: Option<Version>,
    needed_names: BTreeSet<String>,
    needed_folders: Vec<String>,
}

impl Project {
    /// `None` if the member is not meant for an index.
    pub fn read(tree: &dyn Tree, member: Member) -> Result<Option<Self>> {
        let pyproject = toml_file::read(tree, &child(&member.path, "pyproject.toml"))?;
        let at = |keys: &[&str]| get(pyproject.as_ref()?, keys);
        let mut setup = String::new();
        for name in ["setup.cfg", "setup.py"] {
            let bytes = tree.read(&tree.real_path(&child(&member.path, name))?)?;
            setup += &String::from_utf8_lossy(&bytes.unwrap_or_default());
        }
        let is_private = member.private
            || texts(at(&["tool", "poetry", "classifiers"])).any(|classifier| classifier.starts_with("Private ::"))
            || setup.lines().any(|line| line.split('#').next().is_some_and(|code| code.contains("Private ::")));
        let only_holds_members = at(&["tool", "uv", "workspace"]).is_some() && at(&["build-system"]).is_none();
        let is_package = at(&["tool", "uv", "package"]).or_else(|| at(&["tool", "poetry", "package-mode"]));
        if is_private || !is_package.and_then(Value::as_bool).unwrap_or(!only_holds_members || !setup.is_empty()) {
            return Ok(None);
        }

        let entries = |keys: &[&str]| at(keys).and_then(Value::as_table).into_iter().flatten();
        let optional = entries(&["project", "optional-dependencies"]).flat_map(|(_, list)| texts(Some(list)));
        let by_poetry = entries(&["tool", "poetry", "dependencies"]).map(|(name, _)| name.as_str());
        let requirements = texts(at(&["project", "dependencies"])).chain(optional).chain(by_poetry);
        let names = requirements.filter_map(|it| it.split(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).next());
        Ok(Some(Self {
            needed_names: names.map(normalized).collect(),
            name: member.name.as_deref().map(normalized),
            folder: member.path,
            version: member.version,
            needed_folders: member.dependencies,
        }))
    }

    pub fn needs(&self, other: &Self) -> bool {
        other.name.as_ref().is_some_and(|name| self.needs_name(name)) || self.needed_folders.contains(&other.folder)
    }

    pub fn needs_name(&self, name: &str) -> bool {
        self.needed_names.contains(name)
    }

    pub fn may_have(&self, version: &Version) -> bool {
        self.version
            .as_ref()
            .is_none_or(|own| own == version || pep440(own).is_ok_and(|own| pep440(version).is_ok_and(|it| it == own)))
    }
}

/// The normalized names of the workspace's members that are not meant for an index.
pub fn private_names(tree: &dyn Tree) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for member in Manifests::new(tree, Vec::new(), &[]).members()? {
        let name = member.name.as_deref().map(normalized);
        if member.ecosystem == Ecosystem::Python && Project::read(tree, member)?.is_none() {
            names.extend(name);
        }
    }
    Ok(names)
}

fn texts(list: Option<&Value>) -> impl Iterator<Item = &str> {
    list.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
}

/// A project's name as PEP 503 compares it.
fn normalized(name: &str) -> String {
    name.to_lowercase().split(['-', '_', '.']).filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-")
}

/// `1.3.0rc1` for 1.3.0-rc.1, without build metadata.
pub fn pep440(version: &Version) -> Result<Version> {
    // Python would read the pre-release 1.3.0-1 as a stable post-release.
    let read = Version::from_pep440(&version.to_string()).filter(|it| it.is_stable() == version.is_stable());
    read.map(|it| it.with_build("")).ok_or_else(|| {
        Error::new(format!("a Python package cannot have the version {version}"))
            .hint("label the branch's pre-releases alpha, beta, rc or dev")
    })
}

/// What the name of an sdist or a wheel says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileName {
    /// Normalized.
    pub project: String,
    pub version: String,
    /// Such as `.tar.gz` or `-py3-none-any.whl`.
    ending: String,
}

impl FileName {
    pub fn parse(name: &str) -> Option<Self> {
        let (project, version) = if name.ends_with(".whl") {
            let (project, rest) = name.split_once('-')?;
            (project, rest.split_once('-')?.0)
        } else {
            name.strip_suffix(".tar.gz").or_else(|| name.strip_suffix(".zip"))?.rsplit_once('-')?
        };
        let ending = name[project.len() + 1 + version.len()..].to_owned();
        Some(Self { project: normalized(project), version: version.to_owned(), ending })
    }

    pub fn is_wheel(&self) -> bool {
        self.ending.ends_with(".whl")
    }

    /// A local part such as `+cpu` does not count.
    pub fn has_version(&self, version: &Version) -> bool {
        Version::from_pep440(&self.version).as_ref() == Some(version)
    }
}

/// The normalized name, which is the only one that uv uploads.
impl std::fmt::Display for FileName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}-{}{}", self.project.replace('-', "_"), self.version, self.ending)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_file_names_of_old_build_backends_are_normalized() {
        let normal = |name| FileName::parse(name).map(|name| name.to_string());
        assert_eq!(normal("My-App.x-1.3.0rc1.tar.gz").unwrap(), "my_app_x-1.3.0rc1.tar.gz");
        assert_eq!(normal("My_App-1.3.0+cpu-1-py3-none-any.whl").unwrap(), "my_app-1.3.0+cpu-1-py3-none-any.whl");
        assert_eq!([normal(".gitignore"), normal("app.whl"), normal("app.tar.gz")], [None, None, None]);
    }
}
