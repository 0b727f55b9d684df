//! Decisions to a plan. Nothing is written.

use std::collections::BTreeMap;

use super::{FileOp, FollowUp, LocalPlan, NewTag, Release, change_files};
use crate::changelog::{Document, Notes, Placement, body};
use crate::git::{Oid, apply_line_ends};
use crate::manifest::{self, Baseline, Changes, FileChange, Manifests, Tree};
use crate::project::files::CommitTree;
use crate::project::notes::{Writer, member_releases};
use crate::project::{Project, changed_members};
use crate::release::settings::ReleaseSettings;
use crate::release::tag_metadata::TagMetadata;
use crate::report::{Reporter, Result};
use crate::scheme::Version;
use crate::version::{Decision, PackageId, Role};
use crate::worktree::commit::header;

#[derive(Clone, Copy)]
pub struct LocalPlanner<'a> {
    pub project: &'a Project<'a>,
    pub settings: &'a ReleaseSettings,
    /// The files that the release starts from.
    pub tree: &'a dyn Tree,
    pub reporter: &'a dyn Reporter,
}

impl LocalPlanner<'_> {
    /// The plan for those of `decisions` that have a release. `edit` may change each one's notes, which it is
    /// given as Markdown under the version's heading. For a member's notes, it gets the path of their changelog too.
    pub fn plan(
        &self,
        decisions: &[Decision],
        edit: &dyn Fn(&Decision, Option<&str>, String) -> String,
    ) -> Result<LocalPlan> {
        let due: Vec<_> = decisions.iter().filter(|decision| decision.next.is_some()).collect();
        let changes = self.version_files(&self.project.manifests(self.tree), &due)?;
        changes.warnings.iter().for_each(|warning| self.reporter.warn(warning));
        let mut files: BTreeMap<_, _> =
            changes.files.into_iter().map(|file| (file.path.clone(), file.into())).collect();

        let writer = Writer::new(self.project, self.reporter)?;
        let mut releases = Vec::new();
        for decision in &due {
            let notes = writer.notes(decision)?;
            let markdown = edit(decision, None, writer.markdown(&notes)?);
            let published = if self.settings.changelog {
                for (path, part) in member_releases(&writer, self.tree, decision, Placement::Top)? {
                    let own = writer.notes(&part)?;
                    if !own.is_empty() {
                        let markdown = edit(decision, Some(&path), writer.markdown(&own)?);
                        self.add_notes(&mut files, &writer, path, decision, &own, &markdown)?;
                    }
                }
                let path = self.changelog_of(&writer, decision)?;
                self.add_notes(&mut files, &writer, path, decision, &notes, &markdown)?
            } else {
                body(&markdown).to_owned()
            };
            releases.extend(self.release(decision, &published));
        }

        let mut files: Vec<FileOp> = files.into_values().collect();
        files.extend(change_files::removals(self.project, self.tree, &due)?);
        apply_line_ends(
            self.project.repo(),
            files.iter_mut().filter_map(|op| match op {
                FileOp::Write { path, old, new } if old.as_ref().is_none_or(Vec::is_empty) => {
                    Some((path.as_str(), new))
                }
                FileOp::Write { .. } | FileOp::Remove { .. } => None,
            }),
        )?;
        let mut plan =
            LocalPlan { files, uses_change_files: self.project.uses_change_files(), ..self.tagging(releases) };
        if self.settings.commit {
            let message = self.message(&plan.releases);
            plan.commits_if_empty = !self.settings.tag && !self.is_committed(&message, &due)?;
            plan.message = Some(message);
            plan.follow_up = self.follow_up(changes.snapshot, changes.follow_up);
        }
        Ok(plan)
    }

    /// The plan that tags `commit`, a release commit that is in the history already, such as a merged pull request.
    pub fn plan_tags(&self, decisions: &[Decision], commit: Oid) -> Result<LocalPlan> {
        let repo = self.project.repo();
        let due: Vec<_> = decisions.iter().filter(|decision| decision.next.is_some()).collect();
        let writer = Writer::new(self.project, self.reporter)?;
        let mut releases = Vec::new();
        for decision in &due {
            let Some(version) = &decision.next else { continue };
            let path = writer.path(decision.package_id, decision.branch.name.as_deref())?;
            let notes = match written_notes(self.project, &path, commit, decision.package_id, version)? {
                Some(notes) => notes,
                None => body(&writer.markdown(&writer.notes(decision)?)?).to_owned(),
            };
            releases.extend(self.release(decision, &notes));
        }
        releases.iter_mut().for_each(|release| release.metadata.committed = true);
        let mut plan = LocalPlan { tag_at: Some(commit), ..self.tagging(releases) };

        // Only the files from before the release commit tell whether the project was at a snapshot.
        if let Some(&parent) = repo.commit(commit)?.parents.first().filter(|_| self.settings.commit)
            && let Ok(changes) = self.version_files(&self.project.manifests(&CommitTree::new(repo, parent)), &due)
        {
            let is_untouched =
                |file: &FileChange| self.tree.read(&file.path).is_ok_and(|now| now.as_ref() == Some(&file.old));
            if changes.follow_up.iter().all(is_untouched) {
                plan.follow_up = self.follow_up(changes.snapshot, changes.follow_up);
            }
        }
        Ok(plan)
    }

    /// The changelogs that a plan for `due` adds notes to, each with its package.
    pub fn changelogs(&self, due: &[&Decision]) -> Result<Vec<(PackageId, String)>> {
        let writer = Writer::new(self.project, self.reporter)?;
        let mut paths = Vec::new();
        for decision in due.iter().filter(|_| self.settings.changelog) {
            paths.push((decision.package_id, self.changelog_of(&writer, decision)?));
            let members = member_releases(&writer, self.tree, decision, Placement::Top)?;
            paths.extend(members.into_keys().map(|path| (decision.package_id, path)));
        }
        Ok(paths)
    }

    fn changelog_of(&self, writer: &Writer<'_>, decision: &Decision) -> Result<String> {
        self.tree.real_path(&writer.path(decision.package_id, decision.branch.name.as_deref())?)
    }

    /// What a plan for `due` does to the version files.
    pub fn version_files(&self, manifests: &Manifests<'_>, due: &[&Decision]) -> Result<Changes> {
        if !self.settings.files {
            return Ok(Changes::default());
        }
        let last_releases = due.iter().map(|decision| self.last_release(decision)).collect::<Result<Vec<_>>>()?;
        let mut releases = Vec::new();
        for (decision, last_release) in due.iter().zip(&last_releases) {
            let Some(version) = decision.next.clone() else { continue };
            let settings = self.project.packages()[decision.package_id].version;
            let mut release = manifest::Release::new(decision.package_id, decision.current.clone(), version);
            release.untagged = self.project.untagged_versions(decision);
            release.dependants = settings.dependants;
            if settings.lockstep {
                release.lockstep = Some(changed_members(self.project, manifests, decision)?.into_keys().collect());
            }
            if let Some(files) = last_release {
                release.baseline = Baseline::LastRelease(files);
            }
            releases.push(release);
        }
        manifests.bump(&releases)
    }

    /// The files of the last release. Before the first, those from before any release commit that has no tag.
    fn last_release(&self, decision: &Decision) -> Result<Option<CommitTree<'_>>> {
        let repo = self.project.repo();
        let mut commit = decision.current_commit.as_deref().and_then(Oid::parse);
        if commit.is_none()
            && let Some((_, untagged)) = decision.commits().filter(|(_, it)| it.role == Role::Release).last()
        {
            commit = repo.commit(repo.resolve(&untagged.id)?)?.parents.first().copied();
        }
        Ok(commit.map(|commit| CommitTree::new(repo, commit)))
    }

    fn release(&self, decision: &Decision, notes: &str) -> Option<Release> {
        let metadata = TagMetadata {
            package: decision.package.clone(),
            version: decision.next.clone()?,
            previous: decision.previous.as_ref().map(|previous| previous.version.clone()),
            branch: decision.branch.name.clone().unwrap_or_default(),
            channel: decision.branch.channel.clone(),
            publish: self.settings.publish,
            committed: self.settings.commit,
        };
        let prepare = self.project.packages()[decision.package_id].prepare.to_vec();
        Some(Release {
            metadata,
            tag: decision.tag.clone()?,
            bump: decision.bump,
            prepare,
            notes: as_paragraphs(notes),
        })
    }

    /// Inserts the notes into the changelog at the real `path`, which may hold other packages' notes or a version marker too.
    /// Returns the notes to publish.
    fn add_notes(
        &self,
        files: &mut BTreeMap<String, FileOp>,
        writer: &Writer<'_>,
        path: String,
        decision: &Decision,
        notes: &Notes,
        markdown: &str,
    ) -> Result<String> {
        let (old, present) = match files.get(&path) {
            Some(op) => (op.before().map(Vec::from), op.after().map(Vec::from)),
            None => writer.read_changelog(self.tree, &path).map(|bytes| (bytes.clone(), bytes))?,
        };
        let mut document = Document::read(&path, present.as_deref());
        let published = writer.insert(&mut document, decision.package_id, notes, markdown);
        if let Some(new) = document.finish()? {
            files.insert(path.clone(), FileOp::Write { path, old, new });
        }
        Ok(published)
    }

    fn tagging(&self, releases: Vec<Release>) -> LocalPlan {
        let tag = |release: &Release| {
            let notes = if self.settings.tag_notes { release.notes.as_str() } else { "" };
            let message = format!("Release {}\n\n{notes}\n{}\n", release.metadata.title(), release.metadata);
            NewTag { name: release.tag.clone(), message, sign: self.settings.sign }
        };
        let tags = releases.iter().filter(|_| self.settings.tag).map(tag).collect();
        LocalPlan { releases, tags, sign: self.settings.sign, ..LocalPlan::default() }
    }

    fn message(&self, releases: &[Release]) -> String {
        let tags: Vec<_> = releases.iter().map(|release| release.tag.as_str()).collect();
        if let [only] = releases {
            let version = only.metadata.package.is_none().then(|| only.metadata.version.to_string());
            return self.settings.message.render(version.as_deref(), &tags, &only.notes);
        }
        let notes = releases.iter().map(|release| format!("## {}\n\n{}\n", release.metadata.title(), release.notes));
        self.settings.message.render(None, &tags, &notes.collect::<String>())
    }

    /// Whether an earlier run without tags has made the release commit.
    fn is_committed(&self, message: &str, due: &[&Decision]) -> Result<bool> {
        let repo = self.project.repo();
        let bases: Vec<_> = due.iter().filter_map(|decision| Oid::parse(&decision.previous.as_ref()?.commit)).collect();
        for id in repo.history().visible_range(&[repo.head()?], &bases)? {
            if header(&repo.commit(id)?.message) == header(message) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn follow_up(&self, snapshot: Option<String>, files: Vec<FileChange>) -> Option<FollowUp> {
        let snapshot = snapshot.filter(|_| !files.is_empty())?;
        let message = self.settings.message.render(Some(&snapshot), &[&snapshot], "");
        Some(FollowUp { files: files.into_iter().map(Into::into).collect(), message })
    }
}

/// The section for a version of the package at `index` in its changelog `path` at `commit`, with whatever people added to it.
pub fn written_notes(
    project: &Project<'_>,
    path: &str,
    commit: Oid,
    package_id: PackageId,
    version: &Version,
) -> Result<Option<String>> {
    let changelog = CommitTree::new(project.repo(), commit).read(path)?;
    let section = Document::read(path, changelog.as_deref()).section(project.packages()[package_id].name, version);
    Ok(section.map(|notes| as_paragraphs(&notes)))
}

/// Notes as they are handed on, wherever they came from: no blank lines around them, and one final line end.
pub fn as_paragraphs(notes: &str) -> String {
    match notes.trim() {
        "" => String::new(),
        notes => format!("{notes}\n"),
    }
}
