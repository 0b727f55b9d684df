//! What the repository itself shows: its tags, branches, workspace members and version files.

pub mod files;
pub mod history;
pub mod layout;
pub mod release_commit;
mod tags;

use super::draft::Row;
use super::source::ConfigFiles;
use crate::config::Config;
use crate::git::{Oid, Repo};
use crate::manifest::{Changes, Ecosystem, FileSettings, Manifests, Member, Package, Release};
use crate::project::files::WorkTree;
use crate::report::Result;
use crate::scheme::Version;
use crate::text::counted;
use crate::version::PackageId;
use tags::{TagSeries, Tags};

/// A version for trying a release on the files, unlike any real one. An Android `versionCode` has the
/// narrowest range: two digits for each number.
const SAMPLE_VERSION: Version = Version::new(99, 98, 97);

pub struct RepoFacts<'a> {
    pub files: ConfigFiles<'a>,
    pub tags: Tags,
    /// Here and on the remotes.
    pub branches: Vec<String>,
    pub members: Vec<Member>,
    repo: &'a Repo,
    tree: &'a WorkTree<'a>,
}

impl<'a> RepoFacts<'a> {
    pub fn gather(repo: &'a Repo, tree: &'a WorkTree<'a>) -> Result<Self> {
        let remote =
            repo.refs("refs/remotes/")?.into_iter().filter_map(|found| Some(found.name.split_once('/')?.1.to_owned()));
        let branches = repo.refs("refs/heads/")?.into_iter().map(|found| found.name).chain(remote).collect();
        // A manifest that cannot be read is reported with the version files.
        let members = Manifests::new(tree, Vec::new(), &[]).members().unwrap_or_default();
        Ok(Self { files: ConfigFiles(tree), tags: Tags::new(repo.tags()?), branches, members, repo, tree })
    }

    pub fn has_branch(&self, name: &str) -> bool {
        self.branches.iter().any(|branch| branch == name)
    }

    /// The name in the manifest in `folder`, which need not belong to a workspace.
    pub fn name_at(&self, folder: &str) -> Option<String> {
        let named = |members: &[Member]| {
            members.iter().filter(|member| member.path == folder).find_map(|member| member.name.clone())
        };
        named(&self.members).or_else(|| named(&self.manifests(folder, &[]).members().ok()?))
    }

    /// The members of one ecosystem that have a name, the root's included.
    pub fn named_members(&self, ecosystem: Ecosystem) -> impl Iterator<Item = (&str, &Member)> {
        let members = self.members.iter().filter(move |member| member.ecosystem == ecosystem);
        members.filter_map(|member| Some((member.name.as_deref()?, member)))
    }

    /// The name for a package at the root, which may have no manifest.
    pub fn root_name(&self) -> &str {
        let named = self.members.iter().filter(|member| member.path.is_empty()).find_map(|it| it.name.as_deref());
        named.map_or("root", unscoped)
    }

    /// The versions that the root's manifests and the last plain tag name.
    pub fn root_versions(&self) -> Vec<String> {
        let stated = self.members.iter().filter(|member| member.path.is_empty()).filter_map(|it| it.version.as_ref());
        stated.chain(self.tags.plain().map(|(_, series)| &series.version)).map(Version::to_string).collect()
    }

    /// The day of a series' last release, counted from 1970.
    fn day_of(&self, series: &TagSeries) -> i64 {
        self.repo.peel(series.target).ok().flatten().map_or(0, |id| self.day_of_commit(id))
    }

    fn day_of_commit(&self, id: Oid) -> i64 {
        self.repo.commit(id).map_or(0, |commit| commit.time.seconds / (24 * 60 * 60))
    }

    /// Whether the tags of a private member are history: it has no version now, and they are over a year old.
    pub fn is_retired(&self, member: &Member, series: &TagSeries) -> bool {
        let today = || self.repo.try_resolve("HEAD").ok().flatten().map_or(0, |head| self.day_of_commit(head));
        member.private && member.version.is_none() && today() - self.day_of(series) > 365
    }

    /// Whether `npm publish` at the root would publish something.
    pub fn has_public_npm_root(&self) -> bool {
        let is_private =
            |member: &Member| member.ecosystem == Ecosystem::Npm && member.path.is_empty() && member.private;
        self.files.has("package.json") && !self.members.iter().any(is_private)
    }

    /// Why listing `file` would stop a release of the package in `folder`. Other tools skip a
    /// file that holds no version; relx does not.
    pub fn check_file(&self, folder: &str, file: &Row) -> Result<(), String> {
        let listed = file.load("file")?.files;
        match sample_release(&self.manifests(folder, &listed), 1) {
            Err(error) if sample_release(&self.manifests(folder, &[]), 1).is_ok() => Err(error.message),
            _ => Ok(()),
        }
    }

    /// Whether a release of the whole repository changes the same bytes without `file`.
    pub fn is_needless(&self, file: &Row) -> bool {
        let changed = |listed: &[FileSettings]| sample_release(&self.manifests("", listed), 1).ok().map(|it| it.files);
        let with = file.load("file").ok().and_then(|config| changed(&config.files));
        with.is_some() && with == changed(&[])
    }

    /// The files that a release under `config` would change, as a description.
    pub fn version_files(&self, config: &Config) -> Option<String> {
        const NAMED: usize = 6;
        if !config.release.files {
            return None;
        }
        let changes = match sample_release(&self.manifests_under(config), config.packages.len().max(1)) {
            Ok(changes) => changes,
            Err(error) => return Some(format!("version files: a release would fail: {error}")),
        };
        let mut names: Vec<String> = changes.files.iter().take(NAMED).map(|file| file.path.clone()).collect();
        if changes.files.len() > NAMED {
            names.push(format!("and {}", counted(changes.files.len() - NAMED, "other")));
        }
        Some(format!(
            "version files: {}",
            if names.is_empty() { "none; the version is only in the tags".to_owned() } else { names.join(", ") }
        ))
    }

    fn manifests_under<'m>(&'m self, config: &'m Config) -> Manifests<'m> {
        let packages =
            config.packages.iter().map(|own| Package { name: Some(&own.name), path: &own.path, files: &own.files });
        Manifests::new(self.tree, packages.collect(), &config.files)
    }

    fn manifests<'m>(&'m self, path: &'m str, files: &'m [FileSettings]) -> Manifests<'m> {
        Manifests::new(self.tree, vec![Package { name: None, path, files }], &[])
    }
}

fn sample_release(manifests: &Manifests<'_>, packages: usize) -> Result<Changes> {
    let release = |package| Ok(Release::new(package, manifests.version(package)?, SAMPLE_VERSION));
    manifests.bump(&PackageId::all(packages).map(release).collect::<Result<Vec<_>>>()?)
}

/// `core` for `@acme/core`.
pub fn unscoped(name: &str) -> &str {
    name.strip_prefix('@').and_then(|scoped| scoped.split_once('/')).map_or(name, |(_, rest)| rest)
}
