//! `[[publish]]` for npm: which folders, and under which dist-tag.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Manifest, Npm};
use crate::manifest::{Ecosystem, Manifests, Member};
use crate::registry::{
    Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload, in_dependency_order, step_id,
};
use crate::report::{Error, Result};
use crate::scheme::Version;

pub struct NpmRegistry<'a> {
    /// A build folder within each package.
    pub path: Option<&'a str>,
    pub url: Option<&'a str>,
    pub context: Context<'a>,
}

impl<'a> NpmRegistry<'a> {
    fn folder(&self, upload: &Upload, root: &Path) -> PathBuf {
        let sources = root.join(&upload.folder);
        self.path.map_or_else(|| sources.clone(), |path| sources.join(path))
    }

    /// The client for `upload`, by what the work tree at `root` says of it.
    fn client(&self, upload: &Upload, root: &Path) -> Result<Option<Npm<'a>>> {
        let sources = root.join(&upload.folder);
        let manifest = match Manifest::read(&self.folder(upload, root))? {
            None => Manifest::read(&sources)?,
            built => built,
        };
        Ok(manifest.and_then(|manifest| Npm::new(&manifest, root, &sources, self.url, self.context.shell.reporter)))
    }

    /// The manifest to publish, once `prepare` has run; `None` if there is nothing to publish after all.
    fn built_manifest(&self, upload: &Upload, root: &Path) -> Result<Option<Manifest>> {
        let (folder, package) = (self.folder(upload, root), &upload.package);
        let Some(manifest) = Manifest::read(&folder)? else {
            let is_public = Manifest::read(&root.join(&upload.folder))?.is_some_and(|sources| !sources.is_private);
            if package.name.is_some() && !is_public {
                return Ok(None);
            }
            return Err(Error::new(format!("there is no package.json in {} to publish", folder.display()))
                .hint("set `path` in `[[publish]]` to the package's folder, and build it in `prepare`"));
        };
        let has_version = manifest.version.as_ref() == Some(&package.version);
        if manifest.is_private || !has_version && upload.folder != package.folder {
            return Ok(None);
        }
        if !has_version {
            let file = folder.join("package.json");
            return Err(Error::new(format!("{} does not have the version {}", file.display(), package.version))
                .hint("let relx write the version files, and build in `prepare`, which runs after the bump"));
        }
        if manifest.name.is_none() {
            return Err(Error::new(format!("the package.json in {} has no name", folder.display())));
        }
        Ok(Some(manifest))
    }
}

impl Registry for NpmRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>> {
        let members = if self.path.is_none() { workspace_members(files)? } else { Vec::new() };
        let mut uploads = Vec::new();
        for package in packages {
            // Workspace members that are no packages of their own go out with this one, if they share its version.
            let shares = |member: &&Member| {
                package.holds(&member.path) && (!files.are_final || member.version.as_ref() == Some(&package.version))
            };
            let mut folders: Vec<&str> = members.iter().filter(shares).map(|member| member.path.as_str()).collect();
            if !folders.contains(&package.folder.as_str()) {
                folders.push(&package.folder);
            }
            let before = uploads.len();
            for folder in folders {
                let name = match Manifest::in_tree(files.tree, folder)? {
                    // The sources name the package as the build will, though they are often private.
                    Some(manifest) if manifest.is_private && self.path.is_none() => continue,
                    // In a monorepo, the packages of other ecosystems are skipped.
                    None if package.name.is_some() && self.path.is_none() => continue,
                    manifest => manifest.and_then(|manifest| manifest.name),
                };
                let name = name.unwrap_or_else(|| format!("./{}", self.path.unwrap_or(folder)));
                let channel = package.channel.as_deref().map(|channel| format!(" as {}", valid_tag(channel)));
                uploads.push(Upload {
                    id: step_id::of_package("npm", &name, &package.version, self.url),
                    description: format!("publish {name}@{} to npm{}", package.version, channel.unwrap_or_default()),
                    name,
                    folder: folder.to_owned(),
                    package: Rc::clone(package),
                });
            }
            if uploads.len() == before && package.name.is_none() {
                self.context.shell.reporter.warn("package.json is private, so nothing goes to npm");
            }
        }
        Ok(uploads)
    }

    fn look_up(&self, upload: &Upload) -> Result<Presence> {
        Ok(match self.client(upload, self.context.repo.root()?)? {
            Some(npm) if npm.has(&upload.package.version)? => Presence::Present,
            Some(_) => Presence::Absent,
            None => Presence::Undecided,
        })
    }

    fn check_access(&self, uploads: &[&Upload]) -> Result<()> {
        // The packages of one table nearly always share a login, and each question costs a program's start.
        let Some(upload) = uploads.first() else { return Ok(()) };
        self.client(upload, self.context.repo.root()?)?.map_or(Ok(()), |npm| npm.check_login())
    }

    fn check_built(&self, uploads: &[&Upload], root: &Path) -> Result<()> {
        uploads.iter().try_for_each(|upload| self.built_manifest(upload, root).map(drop))
    }

    fn is_done(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<bool> {
        self.client(upload, checkout.repo().root()?)?.map_or(Ok(false), |npm| npm.has(&upload.package.version))
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        let (root, package) = (checkout.repo().root()?, &upload.package);
        let Some((manifest, npm)) = self.built_manifest(upload, root)?.zip(self.client(upload, root)?) else {
            return Ok(Published::Skipped);
        };
        let is_higher = |other: &Version| other.is_stable() && *other > package.version;
        let is_latest = package.is_latest && package.channel.is_none() && !npm.versions()?.iter().any(is_higher);
        match npm.publish(&self.folder(upload, root), &dist_tag(package, is_latest, manifest.tag)) {
            // The registry may have taken the package, and its reply been lost.
            Err(error) if !matches!(npm.has(&package.version), Ok(true)) => Err(error),
            _ => Ok(Published::Now),
        }
    }
}

fn workspace_members(files: Files<'_>) -> Result<Vec<Member>> {
    let mut members = Manifests::new(files.tree, Vec::new(), &[]).members()?;
    members.retain(|member| member.ecosystem == Ecosystem::Npm);
    Ok(in_dependency_order(members, |member, other| member.dependencies.contains(&other.path)))
}

/// `latest` moves only forward, and only to a stable version. `publishConfig.tag` stands in for it.
fn dist_tag(package: &ReleasedPackage, is_latest: bool, configured: Option<String>) -> String {
    let version = &package.version;
    let prerelease = version.prerelease();
    let label = prerelease.split('.').next().filter(|label| !label.is_empty());
    match package.channel.as_deref().or(label) {
        Some(channel) => valid_tag(channel),
        None if is_latest => configured.unwrap_or_else(|| "latest".to_owned()),
        None => format!("release-{}.{}.x", version.major, version.minor),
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
