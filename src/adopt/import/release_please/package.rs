//! One package of release-please: its options over the top-level ones, and the name and tag they lead to.

use crate::adopt::detect::{RepoFacts, unscoped};
use crate::adopt::source::Setting;
use crate::manifest::join;
use crate::scheme::Version;

/// The release types that take a component's name from the package's manifest.
const SELF_NAMING: [&str; 8] = ["node", "node-librarian", "expo", "rust", "helm", "dart", "sfdx", "salesforce"];

pub struct Package<'a> {
    /// `.` for the root.
    pub path: String,
    pub name: String,
    /// The tag's pattern, in which `{name}` is the component.
    pub tag: String,
    /// The release type.
    pub kind: &'a str,
    pub own: Setting<'a>,
    top: Setting<'a>,
    /// Its entry in the manifest.
    released: Setting<'a>,
}

impl<'a> Package<'a> {
    pub fn new(
        key: &str,
        own: Setting<'a>,
        top: Setting<'a>,
        manifest: Setting<'a>,
        facts: &RepoFacts<'_>,
    ) -> Option<Self> {
        let released = manifest.get(key);
        let folder =
            own.or(released).or_skip(join("", key).ok_or_else(|| "it is outside the repository".to_owned()))?;
        let get = |key| inherited(own, top, key);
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
        let is_in_tag = get("include-component-in-tag").flag() != Some(false) && component.is_some();
        let tag = if is_in_tag { format!("{{name}}{separator}{v}{{version}}") } else { format!("{v}{{version}}") };

        let name = component
            .or(own_name)
            .or(folder.rsplit('/').next().filter(|name| !name.is_empty()))
            .unwrap_or("root")
            .to_owned();
        let path = if folder.is_empty() { ".".to_owned() } else { folder };
        Some(Self { path, name, tag, kind, own, top, released })
    }

    pub fn get(&self, key: &str) -> Setting<'a> {
        inherited(self.own, self.top, key)
    }

    /// The setting that answers for the package as a whole.
    pub fn origin(&self) -> Setting<'a> {
        self.own.or(self.top).or(self.released)
    }

    pub fn tag_pattern(&self) -> String {
        self.tag.replace("{name}", &self.name)
    }

    pub fn is_below_one(&self) -> bool {
        self.version().is_none_or(|version| version.major == 0)
    }

    fn version(&self) -> Option<Version> {
        Version::from_semver(self.released.peek_text()?)
    }

    /// relx keeps no manifest: the version in it is carried over if a tag says the same.
    pub fn check_last_release(&self, facts: &RepoFacts<'_>) {
        let Some(version) = self.released.text().filter(|version| *version != "0.0.0") else { return };
        let tag = self.tag_pattern().replace("{version}", version);
        if !facts.tags.has(&tag) {
            self.released.skip(format!(
                "relx reads the last release from tags, and there is no {tag}; fetch the tags, or run `git tag {tag} COMMIT`"
            ));
        }
    }
}

/// A top-level option that a package overrides has done its work for that package.
fn inherited<'a>(own: Setting<'a>, top: Setting<'a>, key: &str) -> Setting<'a> {
    if own.get(key).is_set() {
        top.get(key).overridden();
    }
    own.get(key).or(top.get(key))
}
