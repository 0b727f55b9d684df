//! `[[publish]]` for npm: which folders, and under which dist-tag.

use std::fmt;
use std::path::PathBuf;

use semver::Version;

use super::Item;
use super::checkout::Checkout;
use super::step::{Files, Source, Step, Steps};
use crate::manifest::{Ecosystem, Manifests, Member};
use crate::project::files::WorkTree;
use crate::registry::npm::{Manifest, Npm};
use crate::registry::order::in_dependency_order;
use crate::report::{Error, Result};

struct Package<'a> {
    npm: Npm<'a>,
    folder: PathBuf,
    item: &'a Item,
    /// `publishConfig.tag`, which stands in for `latest`.
    default_tag: Option<String>,
}

pub fn steps<'a>(
    items: &[&'a Item],
    path: Option<&str>,
    registry: Option<&str>,
    source: Source<'a>,
) -> Result<Steps<'a>> {
    let root = source.repo.root()?;
    let members = if path.is_none() { workspace_members(source)? } else { Vec::new() };
    let mut steps: Steps<'a> = Vec::new();
    for &item in items {
        let version = &item.release.stamp.version;
        // Workspace members that are no packages of their own go out with this one, if they share its version.
        let shares = |member: &&Member| {
            item.holds(&member.path) && (source.files == Files::Unreleased || member.version.as_ref() == Some(version))
        };
        let mut folders: Vec<&str> = members.iter().filter(shares).map(|member| member.path.as_str()).collect();
        if !folders.contains(&item.folder.as_str()) {
            folders.push(&item.folder);
        }

        let before = steps.len();
        for own in folders.into_iter().map(|folder| root.join(folder)) {
            let folder = path.map_or_else(|| own.clone(), |path| own.join(path));
            let is_unbuilt = path.is_some() && source.files != Files::Built;
            let manifest = match Manifest::read(&folder)? {
                // The sources name the package as the build will, though they are often private.
                None if is_unbuilt => Manifest::read(&own)?,
                found => found.filter(|manifest| !manifest.is_private),
            };
            let Some(manifest) = manifest else {
                if !is_unbuilt && !folder.join("package.json").exists() && is_expected(item, &own, path) {
                    return Err(Error::new(format!("there is no package.json in {} to publish", folder.display()))
                        .hint("set `path` in `[[publish]]` to the package's folder, and build it in `prepare`"));
                }
                continue;
            };
            if source.files == Files::Built && manifest.version.as_ref() != Some(version) {
                let file = folder.join("package.json");
                return Err(Error::new(format!("{} does not have the version {version}", file.display()))
                    .hint("let relx write the version files, and build in `prepare`, which runs after the bump"));
            }
            let npm = Npm::new(&manifest, root, &own, registry, source.reporter)
                .ok_or_else(|| Error::new(format!("the package.json in {} has no name", folder.display())))?;
            steps.push(Box::new(Package { npm, folder, item, default_tag: manifest.tag }));
        }
        if steps.len() == before && item.package().is_none() && source.files == Files::Unreleased && path.is_none() {
            source.reporter.warn("package.json is private, so nothing goes to npm");
        }
    }
    Ok(steps)
}

/// In a monorepo, the packages of other ecosystems are passed over.
fn is_expected(item: &Item, own: &std::path::Path, path: Option<&str>) -> bool {
    item.package().is_none()
        || path.is_some() && Manifest::read(own).is_ok_and(|own| own.is_some_and(|own| !own.is_private))
}

fn workspace_members(source: Source<'_>) -> Result<Vec<Member>> {
    let tree = WorkTree::new(source.repo)?;
    let mut members = Manifests::new(&tree, Vec::new(), &[]).members()?;
    members.retain(|member| member.ecosystem == Ecosystem::Npm);
    Ok(in_dependency_order(members, |member, other| member.dependencies.contains(&other.path)))
}

impl Package<'_> {
    fn version(&self) -> &Version {
        &self.item.release.stamp.version
    }

    /// `latest` moves only forward, and only to a stable version.
    fn dist_tag(&self, is_latest: bool) -> String {
        let version = self.version();
        let label = version.pre.split('.').next().filter(|label| !label.is_empty());
        match self.item.release.stamp.channel.as_deref().or(label) {
            Some(channel) => valid_tag(channel),
            None if is_latest => self.default_tag.clone().unwrap_or_else(|| "latest".to_owned()),
            None => format!("release-{}.{}.x", version.major, version.minor),
        }
    }
}

impl Step for Package<'_> {
    fn item(&self) -> &Item {
        self.item
    }

    fn check_access(&self) -> Result<()> {
        self.npm.check_login()
    }

    fn is_done(&self) -> Result<Option<bool>> {
        self.npm.has(self.version()).map(Some)
    }

    fn run(&self, _: &Checkout<'_>) -> Result<()> {
        let is_higher = |other: &Version| other.pre.is_empty() && other > self.version();
        let may_be_latest = self.item.is_latest && self.item.release.stamp.channel.is_none();
        let is_latest = may_be_latest && !self.npm.versions()?.iter().any(is_higher);
        let published = self.npm.publish(&self.folder, &self.dist_tag(is_latest));
        // The registry may have taken the package, and its reply been lost.
        published.or_else(|error| if matches!(self.is_done(), Ok(Some(true))) { Ok(()) } else { Err(error) })
    }
}

impl fmt::Display for Package<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let channel = self.item.release.stamp.channel.as_deref().map(|channel| format!(" as {}", valid_tag(channel)));
        write!(formatter, "publish {}@{} to npm{}", self.npm.name, self.version(), channel.unwrap_or_default())
    }
}

/// npm takes no dist-tag that needs escaping in a URL, or that could be read as a range of versions.
fn valid_tag(channel: &str) -> String {
    let tag = channel.replace(|c: char| !c.is_ascii_alphanumeric() && !"-_.".contains(c), "-");
    let number = tag.trim_start_matches('v').split(['.', '-']).next().unwrap_or_default();
    if number.eq_ignore_ascii_case("x") || number.chars().all(|c| c.is_ascii_digit()) {
        format!("release-{tag}")
    } else {
        tag
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn channels_become_tags_that_npm_takes() {
        let tags = ["next", "1.x", "v1.4", "x", "release/2.x", "vnext", "a b@c"].map(valid_tag);
        assert_eq!(tags, ["next", "release-1.x", "release-v1.4", "release-x", "release-2.x", "vnext", "a-b-c"]);
    }
}
