//! The packages of a repository, and which of them a file belongs to.

use rustc_hash::FxHashMap;

use super::{PackageSettings, Settings, SettingsError};
use crate::manifest::{FileSettings, upwards};
use crate::report::Error;
use crate::text::Glob;
use crate::version::{TagPattern, TagStyle};

/// Something with a version, tags and a changelog of its own. Without `[[package]]`, the whole repository.
#[derive(Clone, Debug)]
pub struct Package<'a> {
    /// `None` in a repository without `[[package]]`.
    pub name: Option<&'a str>,
    /// Its folder as git spells it; empty for the root.
    pub path: &'a str,
    pub tags: TagStyle,
    pub scopes: &'a [Glob],
    pub watch: &'a [Glob],
    pub group: Option<&'a str>,
    /// Its `[[package.file]]` tables.
    pub files: &'a [FileSettings],
}

impl<'a> Package<'a> {
    /// Never empty.
    pub(super) fn all(settings: &Settings<'a>) -> Result<Vec<Self>, Box<SettingsError>> {
        let shared = settings.version.tag.as_ref();
        if settings.packages.is_empty() {
            if shared.is_some_and(TagPattern::has_name) {
                let error = Error::new("`{name}` stands for a package's name, and there is no `[[package]]`")
                    .hint("write the name out, or add a `[[package]]` table");
                return Err(SettingsError::new("version", None, "tag", error));
            }
            let tags = shared.cloned().map_or(TagStyle::Usual, TagStyle::Pattern);
            return Ok(vec![Self { name: None, path: "", tags, scopes: &[], watch: &[], group: None, files: &[] }]);
        }
        let shared = shared.filter(|pattern| pattern.has_name() || settings.packages.len() == 1);
        let usual = shared.cloned().unwrap_or_else(TagPattern::for_packages);
        let configured = |(index, package)| {
            Self::configured(package, &usual).map_err(|error| SettingsError::new("package", Some(index), "name", error))
        };
        settings.packages.iter().enumerate().map(configured).collect()
    }

    fn configured(settings: &'a PackageSettings, usual: &TagPattern) -> Result<Self, Error> {
        let pattern = settings.tag.as_ref().unwrap_or(usual).named(&settings.name);
        let pattern =
            pattern.map_err(|fault| Error::new(fault).hint("rename the package, or give it a `tag` pattern"))?;
        Ok(Self {
            name: Some(&settings.name),
            path: if settings.path == "." { "" } else { &settings.path },
            tags: TagStyle::Pattern(pattern),
            scopes: &settings.scopes,
            watch: &settings.watch,
            group: settings.group.as_deref(),
            files: &settings.files,
        })
    }
}

/// Finds the packages of a file in time that grows with its depth, not with the number of packages.
pub(super) struct Owners<'a> {
    folders: FxHashMap<&'a str, Vec<usize>>,
    /// Packages tend to watch the same few things, so each glob is here once.
    watched: FxHashMap<&'a str, (&'a Glob, Vec<usize>)>,
}

impl<'a> Owners<'a> {
    pub fn new(packages: &[Package<'a>]) -> Self {
        let mut owners = Self { folders: FxHashMap::default(), watched: FxHashMap::default() };
        for (index, package) in packages.iter().enumerate() {
            owners.folders.entry(package.path).or_default().push(index);
            for glob in package.watch {
                owners.watched.entry(glob.as_str()).or_insert((glob, Vec::new())).1.push(index);
            }
        }
        owners
    }

    /// The indexes, in order, of the packages that hold or watch any of `paths`.
    pub fn of(&self, paths: &[String]) -> Vec<usize> {
        // The path itself comes first, since a submodule is both a file and a package's folder.
        let deepest = |path: &String| upwards(path).find_map(|folder| self.folders.get(folder));
        let below_root = || paths.iter().flat_map(|path| upwards(path)).filter(|path| !path.is_empty());
        let is_touched = |glob: &Glob| below_root().any(|path| glob.matches_path(path));
        let watching = self.watched.values().filter(|(glob, _)| is_touched(glob)).map(|(_, packages)| packages);
        let mut found: Vec<usize> = paths.iter().filter_map(deepest).chain(watching).flatten().copied().collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}
