//! A package, resolved once from the config: its paths, its tags and its effective settings.

use super::{FloatingPattern, PackageSettings, Settings, SettingsError};
use crate::changelog::ChangelogSettings;
use crate::manifest::{FileSettings, file_name};
use crate::report::Error;
use crate::text::Glob;
use crate::version::{PackageId, TagPattern, TagStyle, VersionSettings};

/// Something with a version, tags and a changelog of its own. Without `[[package]]`, the whole repository.
#[derive(Clone, Debug)]
pub struct Package<'a> {
    pub id: PackageId,
    /// `None` in a repository without `[[package]]`.
    pub name: Option<&'a str>,
    /// Its folder as git spells it; empty for the root.
    pub path: &'a str,
    pub tags: TagStyle,
    /// Whether the config gives its tags no form.
    pub(super) has_default_tags: bool,
    pub scopes: &'a [Glob],
    pub watch: &'a [Glob],
    exclude: &'a [Glob],
    pub group: Option<&'a str>,
    /// Its `[[package.file]]` tables.
    pub files: &'a [FileSettings],
    pub version: &'a VersionSettings,
    pub changelog: &'a ChangelogSettings,
    /// The folder that `changelog.path` is relative to.
    pub changelog_folder: &'a str,
    pub prepare: &'a [String],
    pub floating_tags: &'a [FloatingPattern],
}

impl<'a> Package<'a> {
    /// The one package of a repository without `[[package]]`.
    pub(super) fn whole_repository(settings: &Settings<'a>) -> Result<Self, Box<SettingsError>> {
        let pattern = settings.version.tag.as_ref();
        let former = settings.version.former_tags.iter().map(|former| ("former-tags", former));
        if let Some((key, _)) = pattern.map(|it| ("tag", it)).into_iter().chain(former).find(|(_, it)| it.has_name()) {
            let error = Error::new("`{name}` is the placeholder for a package's name, and there is no `[[package]]`")
                .hint("write the name itself, or add a `[[package]]` table");
            return Err(SettingsError::new("version", key, error));
        }
        Ok(Self {
            id: PackageId::new(0),
            name: None,
            path: "",
            tags: TagStyle::new(pattern.cloned(), None, settings.version),
            has_default_tags: pattern.is_none(),
            scopes: &[],
            watch: &[],
            exclude: &[],
            group: None,
            files: &[],
            version: settings.version,
            changelog: settings.changelog,
            changelog_folder: "",
            prepare: settings.prepare,
            floating_tags: settings.floating_tags,
        })
    }

    pub(super) fn configured(id: PackageId, settings: &Settings<'a>) -> Result<Self, Box<SettingsError>> {
        let own: &PackageSettings = &settings.packages[id];
        let invalid = |key, error| SettingsError::new(format!("package.{}", id.index()), key, error);
        let version = own.version.over(settings.version);
        if own.tag.is_some() && own.version.has("tag") {
            let error = Error::new(format!("`{}` has a `tag` both here and in `[package.version]`", own.name));
            return Err(invalid("tag", error.hint("keep one of them")));
        }
        let is_for_it =
            |pattern: &&TagPattern| own.version.has("tag") || pattern.has_name() || settings.packages.len() == 1;
        let given = own.tag.as_ref().or(version.tag.as_ref().filter(is_for_it));
        let pattern = match given {
            Some(pattern) => pattern.named(&own.name),
            None => TagPattern::for_packages().named(&own.name),
        };
        let pattern = pattern.map_err(|fault| {
            invalid("name", Error::new(fault).hint("rename the package, or give it a `tag` pattern"))
        })?;
        let path = if own.path == "." { "" } else { &own.path };
        Ok(Self {
            id,
            name: Some(&own.name),
            path,
            tags: TagStyle::new(Some(pattern), Some(&own.name), version),
            has_default_tags: given.is_none(),
            scopes: &own.scopes,
            watch: &own.watch,
            exclude: &own.exclude,
            group: own.group.as_deref(),
            files: &own.files,
            version,
            changelog: own.changelog.over(settings.changelog),
            // The merge has made a package's own path relative to the root.
            changelog_folder: if own.changelog.has("path") { "" } else { path },
            prepare: own.release.prepare.as_deref().unwrap_or(settings.prepare),
            floating_tags: own.release.floating_tags.as_deref().unwrap_or(settings.floating_tags),
        })
    }

    /// Whether changes to the file at `path` never count for it.
    pub(super) fn excludes(&self, path: &str) -> bool {
        self.exclude.iter().chain(&self.version.exclude).any(|glob| glob.covers(path))
    }

    /// Whether one of `scopes` gives it a change.
    pub(super) fn claims(&self, scopes: &[String]) -> bool {
        self.scopes.iter().any(|glob| scopes.iter().any(|scope| glob.matches(scope)))
    }

    /// Whether a reader would take one of `scopes` to mean this package.
    pub(super) fn is_named_by(&self, scopes: &[String]) -> bool {
        let names = [self.name, self.name.map(file_name), Some(file_name(self.path))];
        self.claims(scopes) || scopes.iter().any(|scope| names.contains(&Some(scope.as_str())))
    }
}
