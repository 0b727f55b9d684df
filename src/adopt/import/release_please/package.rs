//! One package of release-please: its options over the top-level ones, and the name and tag they lead to.

use crate::adopt::detect::{RepoFacts, unscoped};
use crate::adopt::import::tables::packages::NewPackage;
use crate::adopt::source::Setting;
use crate::manifest::{Ecosystem, join};
use crate::scheme::Version;

/// The release types that take a component's name from the package's manifest.
const SELF_NAMING: [&str; 8] = ["node", "node-librarian", "expo", "rust", "helm", "dart", "sfdx", "salesforce"];

/// A package's own options, over the top-level ones.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub own: Setting<'a>,
    pub top: Setting<'a>,
    /// Without a manifest, a tag names no component unless it is told to.
    pub has_manifest: bool,
}

impl<'a> Options<'a> {
    /// The app spells its keys in camel case.
    fn get(self, key: &str) -> Setting<'a> {
        let (own, top) = (self.own.get(key), self.top.get_in_any_spelling(key));
        if own.is_set() {
            top.overridden();
        }
        own.or(top)
    }
}

pub struct Package<'a> {
    /// Empty for the root.
    pub path: String,
    pub name: String,
    /// The tag's pattern, in which `{name}` is the component.
    pub tag: String,
    /// The release type.
    pub kind: &'a str,
    pub options: Options<'a>,
    /// Its entry in the manifest.
    released: Setting<'a>,
}

impl<'a> Package<'a> {
    pub fn new(key: &str, options: Options<'a>, manifest: Setting<'a>, facts: &RepoFacts<'_>) -> Option<Self> {
        let released = manifest.get(key);
        let folder =
            options.own.or(released).or_skip(join("", key).ok_or_else(|| "it is outside the repository".to_owned()))?;
        let get = |key| options.get(key);
        let kind = get("release-type").text().unwrap_or("node");

        let manifest_name = facts.name_at(&folder);
        let own_name = manifest_name.as_deref().map(unscoped);
        let package_name = get("package-name").text().or(own_name.filter(|_| SELF_NAMING.contains(&kind)));
        let component = get("component")
            .text()
            .filter(|name| !name.is_empty())
            .or(package_name.map(unscoped))
            .filter(|name| !name.is_empty());

        let separator = get("tag-separator").text().unwrap_or("-");
        let v = if get("include-v-in-tag").flag() == Some(false) { "" } else { "v" };
        let is_in_tag = get("include-component-in-tag").or(get("monorepo-tags")).flag().unwrap_or(options.has_manifest)
            && component.is_some();
        let tag = if is_in_tag { format!("{{name}}{separator}{v}{{version}}") } else { format!("{v}{{version}}") };

        let name = component
            .or(own_name)
            .or(folder.rsplit('/').next().filter(|name| !name.is_empty()))
            .unwrap_or("root")
            .to_owned();
        Some(Self { path: folder, name, tag, kind, options, released })
    }

    pub fn get(&self, key: &str) -> Setting<'a> {
        self.options.get(key)
    }

    /// The setting that answers for the package as a whole.
    pub fn origin(&self) -> Setting<'a> {
        self.options.own.or(self.options.top).or(self.released)
    }

    pub fn tag_pattern(&self) -> String {
        self.tag.replace("{name}", &self.name)
    }

    pub fn is_below_one(&self, facts: &RepoFacts<'_>) -> bool {
        let tagged = || facts.tags.of_pattern(&self.tag_pattern()).map(|series| series.version.clone());
        self.released
            .peek_text()
            .and_then(Version::from_semver)
            .or_else(tagged)
            .is_none_or(|version| version.major == 0)
    }

    /// That of its release type, if a workspace plugin exists for it.
    pub fn ecosystem(&self) -> Option<Ecosystem> {
        match self.kind {
            "node" => Some(Ecosystem::Npm),
            "rust" => Some(Ecosystem::Cargo),
            "maven" => Some(Ecosystem::Maven),
            _ => None,
        }
    }

    /// The types that its release type lists, and so releases for, beside the usual ones.
    pub fn further_types(&self) -> &'static [&'static str] {
        match self.kind {
            "php" => &["chore"],
            "python" | "r" | "maven" => &["docs"],
            kind if kind.starts_with("java") || kind.ends_with("-yoshi") => &["docs"],
            _ => &[],
        }
    }

    /// relx keeps no manifest: the version in it is carried over if a tag says the same.
    pub fn check_last_release(&self, new: &mut NewPackage<'a>, facts: &RepoFacts<'_>) {
        let Some(version) = self.released.text().filter(|version| *version != "0.0.0") else { return };
        let tag = self.tag_pattern().replace("{version}", version);
        if !facts.tags.has(&tag) {
            if facts.tags.of_pattern(&self.tag_pattern()).is_none() {
                new.set(self.released, "version.bump-first", true);
            }
            self.released.skip(format!(
                "relx reads the last release from tags, and there is no {tag}; fetch the tags, or run `git tag {tag} COMMIT`"
            ));
        }
    }
}
