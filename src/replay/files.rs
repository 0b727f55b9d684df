//! The files that a real release changed, held against those that relx would have changed.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::past_release::PastRelease;
use super::rules::FileRule;
use super::version_lines::{Replacements, mentions, replacements};
use crate::changelog::Document;
use crate::manifest::{FileChange, Manifests, Tree, TreeAge, child, file_name, is_lock_file, upwards};
use crate::project::{Package, Project, TaggedVersion};
use crate::report::Result;
use crate::text::TextFile;
use crate::version::PackageId;

/// The files that the next release starts from. A difference in a file that is gone no longer matters.
pub struct CurrentFiles<'a> {
    tree: &'a dyn Tree,
    paths: FxHashSet<String>,
    pub manifests: Manifests<'a>,
}

impl<'a> CurrentFiles<'a> {
    pub fn new(project: &'a Project<'a>, tree: &'a dyn Tree) -> Result<Self> {
        Ok(Self { tree, paths: tree.list()?.into_iter().collect(), manifests: project.manifests(tree) })
    }

    pub fn has(&self, path: &str) -> bool {
        self.paths.contains(path)
    }

    /// Only tracked files are read, so that nothing private is ever quoted.
    pub fn bytes(&self, path: &str) -> Option<Vec<u8>> {
        let real = self.tree.real_path(path).ok().filter(|real| self.has(real))?;
        self.tree.read(&real).ok()?
    }

    pub fn text(&self, path: &str) -> Option<String> {
        Some(TextFile::read(&self.bytes(path)?).text)
    }
}

#[derive(Clone, Default)]
pub struct FileComparison {
    /// The places that the real release gave a version, and relx would not have.
    pub missed: Vec<MissedFile>,
    /// The changelogs that only the real release wrote.
    pub missed_changelogs: Vec<String>,
    /// The version files that only relx would have changed. Empty for a release that is only a tag. Lock files are
    /// left out: many releases forget them, and the next install brings them up to date.
    pub extra: Vec<String>,
    /// The changelogs that relx would have written.
    pub changelogs: Vec<(PackageId, String)>,
    /// By path, the rule that accounts for a missed or an extra file, if one does.
    pub rules: FxHashMap<String, FileRule>,
}

#[derive(Clone)]
pub struct MissedFile {
    pub path: String,
    pub package: PackageId,
    /// As the real release left it.
    pub text: String,
    pub replacements: Replacements,
    /// Whether relx would have changed other places in it.
    pub is_partly_bumped: bool,
}

impl FileComparison {
    pub fn new(
        project: &Project<'_>,
        release: &PastRelease<'_>,
        bumped: &[FileChange],
        changelogs: Vec<(PackageId, String)>,
        today: &CurrentFiles<'_>,
    ) -> Self {
        let mut found = Self::default();
        let is_ours = |path: &str| {
            changelogs
                .iter()
                .any(|(package, ours)| ours == path || is_of_another_branch(&project.packages()[*package], path))
        };
        let is_skipped = |path: &str| release.age == TreeAge::PastWithoutLocks && is_lock_file(path);
        let is_open = |path: &&String| today.has(path) && !is_tool_state(path) && !is_ours(path) && !is_skipped(path);
        for path in release.changed.iter().filter(is_open) {
            let Some(real) = release.text_after(path) else { continue };
            let change = bumped.iter().find(|change| change.path == *path);
            if change.is_some_and(|change| change.new == real.as_bytes()) {
                continue;
            }
            let mut named: Vec<_> = release.versions.iter().filter(|it| mentions(&real, &it.version) > 0).collect();
            if named.is_empty() {
                continue;
            }
            let ours = match change {
                Some(change) => TextFile::read(&change.new).text,
                None => release.text_before(path).unwrap_or_default(),
            };
            named.retain(|it| mentions(&real, &it.version) > mentions(&ours, &it.version));
            if named.iter().any(|it| is_changelog(path, &ours, &real, it)) {
                found.missed_changelogs.push(path.clone());
                continue;
            }
            // Of the packages with one version, a file is most likely that of the innermost one which holds it.
            let depth =
                |it: &TaggedVersion| upwards(path).position(|above| above == project.packages()[it.package].path);
            named.sort_by_key(|it| (Reverse(&it.version), depth(it).unwrap_or(usize::MAX)));
            named.dedup_by_key(|it| &it.version);
            for TaggedVersion { package, version, .. } in named {
                let replacements = replacements(&ours, &real, version);
                if !replacements.spans.is_empty() {
                    let (path, text, is_partly_bumped) = (path.clone(), real.clone(), change.is_some());
                    found.missed.push(MissedFile { path, package: *package, text, replacements, is_partly_bumped });
                }
            }
        }
        let is_extra = |path: &&String| {
            !release.changed.is_empty() && !release.has_changed(path) && today.has(path) && !is_lock_file(path)
        };
        found.extra = bumped.iter().map(|change| &change.path).filter(is_extra).cloned().collect();
        Self { changelogs, ..found }
    }

    /// The paths of all the files that differ.
    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.missed.iter().map(|file| &file.path).chain(&self.missed_changelogs).chain(&self.extra)
    }
}

/// Git does not record the branch of a release, so any name may match `{branch}`.
fn is_of_another_branch(package: &Package<'_>, path: &str) -> bool {
    let template = child(package.changelog_folder, package.changelog.path.as_str());
    template.split_once("{branch}").is_some_and(|(start, end)| path.starts_with(start) && path.ends_with(end))
}

/// What another release tool keeps for itself, and relx takes from the tags.
fn is_tool_state(path: &str) -> bool {
    file_name(path).contains("release-please-manifest") || path.starts_with(".changeset/")
}

fn is_changelog(path: &str, old: &str, new: &str, real: &TaggedVersion) -> bool {
    const NAMES: [&str; 4] = ["change", "history", "news", "release"];
    let name = file_name(path).to_lowercase();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    if !["md", "mdx", "markdown", "rst", "txt", "adoc", ""].contains(&extension) {
        return false;
    }
    // A changelog keeps the versions before, where a guide or a README replaces them.
    let has_section = || Document::read(path, Some(new.as_bytes())).has(None, &real.version);
    let is_named = NAMES.iter().any(|start| name.starts_with(start));
    (is_named || !old.is_empty() && has_section()) && replacements(old, new, &real.version).spans.is_empty()
}
