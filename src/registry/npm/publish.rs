//! `[[publish]]` for npm: which folders, and under which dist-tag.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::package_manager::{PackageManager, folders_up};
use super::packer::Packer;
use super::tarball::Tarball;
use super::{Login, Manifest, Npm};
use crate::forge::Trust;
use crate::git::{Repo, without_credentials};
use crate::manifest::{Ecosystem, Manifests, Member, child};
use crate::registry::{
    Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload, in_dependency_order, step_id,
};
use crate::report::{Error, Result};
use crate::scheme::Version;

pub struct NpmRegistry<'a> {
    /// A build folder within each package.
    path: Option<&'a str>,
    url: Option<&'a str>,
    /// Whether another `[[publish]]` table may publish a package whose sources are private.
    may_get_private: bool,
    context: Context<'a>,
    /// The folder of each private member of the workspace, by its name.
    private_members: RefCell<BTreeMap<String, String>>,
    /// The major version of each package manager that was started; `None` if it does not run.
    managers: RefCell<BTreeMap<PackageManager, Option<u64>>>,
    /// By step id: the published versions, as last seen.
    versions: RefCell<BTreeMap<String, Vec<Version>>>,
    /// By step id: what had to be packed before the commit.
    tarballs: RefCell<BTreeMap<String, Tarball>>,
}

impl<'a> NpmRegistry<'a> {
    pub fn new(path: Option<&'a str>, url: Option<&'a str>, may_get_private: bool, context: Context<'a>) -> Self {
        let (private_members, managers, versions, tarballs) = Default::default();
        Self { path, url, may_get_private, context, private_members, managers, versions, tarballs }
    }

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
        let Some(manifest) = manifest else { return Ok(None) };
        Npm::new(&manifest, root, &sources, self.url, self.context)
    }

    fn is_published(&self, npm: &Npm<'_>, upload: &Upload) -> Result<bool> {
        let versions = npm.versions_around(&upload.package.version)?;
        let is_published = versions.contains(&upload.package.version);
        self.versions.borrow_mut().insert(upload.id.clone(), versions);
        Ok(is_published)
    }

    /// The package manager that packs `manifest`, and its major version if that was asked.
    /// npm stands in for one that is missing, unless the package would then be wrong.
    fn package_manager(&self, manifest: &Manifest, sources: &Path, root: &Path) -> Result<(PackageManager, u64)> {
        let (manager, _) = PackageManager::detect(&folders_up(sources, root));
        let is_needed = match self.path {
            // A build folder is packed as it is, but for its specifiers.
            Some(_) => manifest.local_dependencies().any(|dependency| manager.resolves(dependency.specifier)),
            None => manager.is_needed_for(manifest),
        };
        if manager == PackageManager::Npm || self.path.is_some() && !is_needed {
            return Ok((PackageManager::Npm, 0));
        }
        let major = *self.managers.borrow_mut().entry(manager).or_insert_with(|| {
            let major = match self.context.trust {
                Trust::Config => manager.major_version(sources),
                Trust::Environment => manager.command(sources).map(|_| 0),
            };
            if major.is_none() && !is_needed {
                self.context.shell.reporter.note(&format!("{manager} does not run here, so npm packs instead"));
            }
            major
        });
        match major {
            Some(major) => Ok((manager, major)),
            None if is_needed => {
                let (name, program) = (manifest.name.as_deref().unwrap_or("the package"), manager.program());
                Err(Error::new(format!("{name} must be packed by {manager}, which does not run here"))
                    .hint("npm would leave `workspace:`, `catalog:` and `publishConfig` as they are")
                    .hint(format!("install it, and check that `{program} --version` works in the project")))
            }
            None => Ok((PackageManager::Npm, 0)),
        }
    }

    /// `None` if there is nothing to publish after all.
    fn packer<'r>(&'r self, upload: &Upload, repo: &'r Repo) -> Result<Option<Packer<'r>>> {
        let root = repo.root()?;
        let Some(manifest) = self.built_manifest(upload, root)? else { return Ok(None) };
        let sources = root.join(&upload.folder);
        let Some(npm) = Npm::new(&manifest, root, &sources, self.url, self.context)? else { return Ok(None) };
        let (manager, major_version) = self.package_manager(&manifest, &sources, root)?;
        let workspace = PackageManager::detect(&folders_up(&sources, root)).1.unwrap_or(root).to_owned();
        let (folder, reporter) = (self.folder(upload, root), self.context.shell.reporter);
        let unpublished = if self.may_get_private { Vec::new() } else { self.unpublished_members(&manifest, root)? };
        let path = upload.folder.clone();
        Ok(Some(Packer {
            npm,
            manager,
            major_version,
            workspace,
            sources,
            folder,
            manifest,
            path,
            unpublished,
            repo,
            reporter,
        }))
    }

    /// The private members of the workspace that `manifest` needs, and that their registry lacks.
    fn unpublished_members(&self, manifest: &Manifest, root: &Path) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for dependency in manifest.required_dependencies() {
            let is_linked = dependency.specifier.starts_with("workspace:");
            let is_range = !dependency.specifier.contains([':', '/']);
            let folder = self.private_members.borrow().get(dependency.name).map(|folder| root.join(folder));
            let Some(folder) = folder.filter(|_| is_linked || is_range) else { continue };
            let Some(member) = Manifest::read(&folder)?.filter(|member| member.is_private) else { continue };
            let versions = match Npm::new(&member, root, &folder, self.url, self.context)? {
                Some(npm) => npm.versions()?,
                None => Vec::new(),
            };
            // A plain range may mean a version from before the member was private.
            if !versions.iter().any(|version| is_range || Some(version) == member.version.as_ref()) {
                names.push(dependency.name.to_owned());
            }
        }
        Ok(names)
    }

    /// The manifest to publish, once `prepare` has run; `None` if there is nothing to publish after all.
    fn built_manifest(&self, upload: &Upload, root: &Path) -> Result<Option<Manifest>> {
        let (folder, package) = (self.folder(upload, root), &upload.package);
        // `root` may be a scratch worktree, whose path tells the user nothing.
        let file = child(&upload.folder, &child(self.path.unwrap_or_default(), "package.json"));
        let Some(manifest) = Manifest::read(&folder)? else {
            let is_public = Manifest::read(&root.join(&upload.folder))?.is_some_and(|sources| !sources.is_private);
            if package.name.is_some() && !is_public {
                return Ok(None);
            }
            return Err(Error::new(format!("{} has no {file} to publish", package.tag))
                .hint("set `path` in `[[publish]]` to the package's folder, and build it in `prepare`"));
        };
        let has_version = manifest.version.as_ref() == Some(&package.version);
        if manifest.is_private || !has_version && upload.folder != package.folder {
            return Ok(None);
        }
        if !has_version {
            return Err(Error::new(format!("{file} does not have the version {}", package.version))
                .hint("let relx write the version files, and build in `prepare`, which runs after the bump"));
        }
        if manifest.name.is_none() {
            return Err(Error::new(format!("{file} has no `name`")).hint("add one, or set `private` to true"));
        }
        Ok(Some(manifest))
    }
}

impl Registry for NpmRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>> {
        let members = if self.path.is_none() { workspace_members(files)? } else { Vec::new() };
        let private = members.iter().filter(|member| member.private);
        self.private_members.borrow_mut().extend(private.filter_map(|it| Some((it.name.clone()?, it.path.clone()))));
        let to = self.url.map_or_else(|| "npm".to_owned(), |url| without_credentials(url).to_string());
        let mut uploads = Vec::new();
        for package in packages {
            let package = &package.in_semver();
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
                let manifest = match Manifest::in_tree(files.tree, folder)? {
                    // The sources name the package as the build will, though they are often private.
                    Some(manifest) if manifest.is_private && self.path.is_none() => continue,
                    // In a monorepo, the packages of other ecosystems are skipped.
                    None if package.name.is_some() && self.path.is_none() => continue,
                    // The root of a pnpm workspace needs no manifest.
                    None if uploads.len() > before => continue,
                    manifest => manifest,
                };
                let lacks_manifest = manifest.is_none() && self.path.is_none() && files.are_final;
                let name = manifest.and_then(|manifest| manifest.name);
                let what = name.as_ref().map_or(package.tag.clone(), |name| format!("{name}@{}", package.version));
                let name = name.unwrap_or_else(|| format!("./{}", self.path.unwrap_or(folder)));
                let channel = package.channel.as_deref().map(|channel| format!(" as {}", valid_tag(channel)));
                uploads.push(Upload {
                    id: step_id::of_package("npm", &name, &package.version, self.url),
                    description: format!("publish {what} to {to}{}", channel.unwrap_or_default()),
                    name,
                    folder: folder.to_owned(),
                    lacks_manifest,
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
        let Some(npm) = self.client(upload, self.context.repo.root()?)? else { return Ok(Presence::Undecided) };
        match self.is_published(&npm, upload) {
            Ok(true) => Ok(Presence::Present),
            Ok(false) => Ok(Presence::Absent),
            Err(_) if !npm.may_log_in() => Ok(Presence::Undecided),
            Err(error) => Err(error),
        }
    }

    fn check_access(&self, uploads: &[&Upload]) -> Result<()> {
        let root = self.context.repo.root()?;
        if uploads.iter().any(|upload| upload.lacks_manifest) {
            self.context.require_manifest("npm", &["package.json"])?;
        }
        let mut logins = BTreeMap::new();
        for upload in uploads {
            let sources = root.join(&upload.folder);
            // What a build folder needs is known only after `prepare`.
            if let Some(manifest) = Manifest::read(&sources)?.filter(|_| self.path.is_none()) {
                self.package_manager(&manifest, &sources, root)?;
            }
            let Some(npm) = self.client(upload, root)? else { continue };
            let is_new = !logins.contains_key(&npm.login_key());
            if is_new {
                logins.insert(npm.login_key(), npm.login()?);
            }
            // A login is shared, but each package has its own trusted publisher.
            if let Login::Refused(refusal) = &logins[&npm.login_key()]
                && (is_new || npm.has_id_token())
            {
                npm.check_without_login(refusal)?;
            }
        }
        Ok(())
    }

    fn check_built(&self, uploads: &[&Upload]) -> Result<()> {
        for upload in uploads {
            let Some(packer) = self.packer(upload, self.context.repo)? else { continue };
            if let Some(tarball) = packer.check()? {
                self.tarballs.borrow_mut().insert(upload.id.clone(), tarball);
            }
            if self.may_get_private {
                for name in self.unpublished_members(&packer.manifest, self.context.repo.root()?)? {
                    self.context.shell.reporter.warn(&format!(
                        "{} needs {name}, which is private: nobody can install it unless another step publishes {name}",
                        upload.name
                    ));
                }
            }
        }
        Ok(())
    }

    fn is_done(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<bool> {
        match self.client(upload, checkout.repo().root()?)? {
            Some(npm) => self.is_published(&npm, upload),
            None => Ok(false),
        }
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        let Some(packer) = self.packer(upload, checkout.repo())? else { return Ok(Published::Skipped) };
        let (npm, package) = (&packer.npm, &upload.package);
        let seen = self.versions.borrow_mut().remove(&upload.id);
        let versions = seen.map_or_else(|| npm.versions(), Ok)?;
        let is_higher = |other: &Version| other.is_stable() && *other > package.version;
        let is_latest = package.is_latest && !versions.iter().any(is_higher);
        let tag = dist_tag(package, is_latest, packer.manifest.dist_tag());
        // A scratch worktree lacks what was built before relx ran, and only packing shows whether a script builds it.
        let is_scratch = checkout.repo().root()? != self.context.repo.root()?;
        if packer.is_needless() && !(is_scratch && packer.has_pack_script() && packer.check_is_built().is_err()) {
            if !packer.has_pack_script() {
                packer.check_is_built()?;
            }
            return npm.publish(&packer.folder, &package.version, &tag);
        }

        let packed = self.tarballs.borrow_mut().remove(&upload.id);
        let tarball = packed.map_or_else(|| packer.pack(Some(&tag)), Ok)?;
        let published = npm.publish(&tarball.path, &package.version, &tag)?;
        if published == Published::Now {
            let scripts = ["publish", "postpublish"].iter().try_for_each(|name| packer.run_script(name, Some(&tag)));
            if let Err(error) = scripts {
                self.context.shell.reporter.warn(&format!("{} is published, but {error}", npm.name));
            }
        }
        Ok(published)
    }
}

fn workspace_members(files: Files<'_>) -> Result<Vec<Member>> {
    let mut members = Manifests::new(files.tree, Vec::new(), &[]).members()?;
    members.retain(|member| member.ecosystem == Ecosystem::Npm);
    Ok(in_dependency_order(members, |member, other| member.dependencies.contains(&other.path)))
}

/// `latest` moves only forward, and only to a stable version. `publishConfig.tag` stands in for it.
fn dist_tag(package: &ReleasedPackage, is_latest: bool, configured: Option<&str>) -> String {
    let version = &package.version;
    let prerelease = version.prerelease();
    let label = prerelease.split('.').next().filter(|label| !label.is_empty());
    match package.channel.as_deref().or(label) {
        Some(channel) => valid_tag(channel),
        None if is_latest => configured.unwrap_or("latest").to_owned(),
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
