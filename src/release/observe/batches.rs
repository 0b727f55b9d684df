//! What the forge and the registries have of each release.

use std::rc::Rc;

use super::Failures;
use crate::forge::{self, Forge, Need};
use crate::git::Oid;
use crate::manifest::Tree;
use crate::project::PastReleases;
use crate::project::files::CommitTree;
use crate::project::notes::Writer;
use crate::registry::{Files, Presence, ReleasedPackage, in_dependency_order};
use crate::release::assets::AssetPattern;
use crate::release::checkout::uncommitted_files;
use crate::release::comments::Comments;
use crate::release::context::Context;
use crate::release::local_plan::{AmendedTree, LocalPlan};
use crate::release::progress::Progress;
use crate::release::pull_request;
use crate::release::state::{Batch, BatchItem, Deprecation, OnForge, Stage, UploadState};
use crate::release::step::Phase;
use crate::release::tag_metadata::TagMetadata;
use crate::release::tags::ReleaseTag;
use crate::remote::Refs;
use crate::report::Result;

pub struct BatchReader<'a> {
    pub context: &'a Context<'a>,
    pub head: Oid,
    pub refs: Option<&'a Refs>,
    pub progress: &'a Progress,
    pub failures: &'a Failures,
}

impl BatchReader<'_> {
    pub fn pushed(&self, tags: &[&ReleaseTag], phase: Phase) -> Result<Vec<Batch>> {
        let mut batches = self.by_commit(tags)?;
        let forge = self.context.forge.as_deref().filter(|_| !batches.is_empty());
        let can_ask = forge.is_none_or(|forge| self.failures.keep(forge.check_access(Need::Releases)).is_some());
        for (commit, batch) in &mut batches {
            let commit = *commit;
            let is_open = self.progress.get(commit).is_some_and(|record| record.is_open);
            batch.phase = phase;
            batch.stage = if is_open || self.head == commit { Stage::Current } else { Stage::Past };
            let is_known = match forge {
                Some(forge) => can_ask && self.failures.keep(self.read_forge(forge, batch, commit)).is_some(),
                None => true,
            };
            if !is_known && !is_open {
                self.context.reporter.warn(&format!("cannot tell whether all of {} is published", batch.tags()));
                for item in &mut batch.items {
                    (item.on_forge, item.missing_assets, item.lacks_comments) = (OnForge::Finished, Vec::new(), false);
                }
            } else if batch.stage == Stage::Current || batch.items.iter().any(|item| item.on_forge != OnForge::Finished)
            {
                self.read_registries(batch, commit)?;
                if let Some(forge) = forge.filter(|_| is_known) {
                    batch.unlabelled = pull_request::find_unlabelled(forge, commit, self.context.reporter);
                }
            }
        }
        Ok(batches.into_iter().map(|(_, batch)| batch).collect())
    }

    /// The releases that this run pushes: those of `tags`, and the `new` one.
    pub fn unpushed(&self, tags: &[&ReleaseTag], new: Option<&LocalPlan>) -> Result<Vec<Batch>> {
        let mut batches = Vec::new();
        for (commit, mut batch) in self.by_commit(tags)? {
            self.read_registries(&mut batch, commit)?;
            batches.push(batch);
        }
        let Some(local) = new.filter(|_| self.context.settings.release.publish) else { return Ok(batches) };
        let mut batch = self.batch(None, local.releases.iter().map(|release| (&release.tag, &release.metadata)))?;
        let commit = local.tag_at.unwrap_or(self.head);
        let base = CommitTree::new(self.context.repo, commit);
        let files = Files {
            tree: &AmendedTree::new(&base, &local.files),
            are_final: local.prepare_commands().next().is_none(),
        };
        batch.uploads = uploads(self.context, &batch, files)?;
        if let Some(forge) = self.context.forge.as_deref().filter(|_| local.files.is_empty()) {
            batch.unlabelled = pull_request::find_unlabelled(forge, commit, self.context.reporter);
        }
        batches.push(batch);
        Ok(batches)
    }

    /// The batches of `tags`, oldest first; none without `--publish`.
    fn by_commit(&self, tags: &[&ReleaseTag]) -> Result<Vec<(Oid, Batch)>> {
        let repo = self.context.repo;
        let mut commits: Vec<Oid> = Vec::new();
        for tag in tags.iter().filter(|_| self.context.settings.release.publish) {
            if !commits.contains(&tag.commit) {
                let is_before = |&other: &Oid| repo.history().is_ancestor(other, tag.commit).unwrap_or(true);
                commits.insert(commits.iter().rposition(is_before).map_or(0, |last| last + 1), tag.commit);
            }
        }
        let mut batches = Vec::new();
        for commit in commits {
            let tags = tags.iter().filter(|tag| tag.commit == commit).map(|tag| (&tag.name, &tag.metadata));
            let mut batch = self.batch(Some(commit), tags)?;
            if batch.items.len() > 1 {
                let needs =
                    self.context.project.manifests(&CommitTree::new(repo, commit)).dependencies().unwrap_or_default();
                batch.items = in_dependency_order(batch.items, |one, other| {
                    needs
                        .get(one.package_id.index())
                        .is_some_and(|needs| needs.iter().any(|need| need.package == other.package_id))
                });
            }
            batches.push((commit, batch));
        }
        Ok(batches)
    }

    /// A batch of which nothing is published.
    fn batch<'t>(
        &self,
        commit: Option<Oid>,
        releases: impl Iterator<Item = (&'t String, &'t TagMetadata)>,
    ) -> Result<Batch> {
        let (packages, table) = (self.context.project.packages(), self.context.settings.project.forge);
        let folders: Rc<[String]> = packages.iter().map(|package| package.path.to_owned()).collect();
        let mut items = Vec::new();
        for (tag, metadata) in releases {
            let Some(package_id) = metadata.package_id_in(self.context.project) else { continue };
            let version = metadata.version.clone();
            let names = self.refs.iter().flat_map(|refs| refs.tags.keys());
            let mut tagged = packages[package_id].tags.versions(names);
            let package = Rc::new(ReleasedPackage {
                name: metadata.package.clone(),
                folder: folders[package_id].clone(),
                tag: tag.clone(),
                channel: metadata.channel.clone(),
                is_latest: version.is_stable() && !tagged.any(|other| other.is_stable() && other > version),
                is_committed: metadata.committed,
                folders: Rc::clone(&folders),
                version,
            });
            items.push(BatchItem {
                package_id,
                metadata: metadata.clone(),
                on_forge: OnForge::Missing,
                missing_assets: AssetPattern::of(&table.assets, &package)?,
                lacks_comments: !table.draft,
                deprecation: match &self.context.deprecator {
                    Some(deprecator) if deprecator.applies_to(package_id)? => Deprecation::UpToDate,
                    _ => Deprecation::NotConfigured,
                },
                package,
            });
        }
        Ok(Batch {
            commit,
            stage: Stage::Unpushed,
            phase: Phase::Release,
            items,
            uploads: Vec::new(),
            unlabelled: None,
        })
    }

    fn read_forge(&self, forge: &dyn Forge, batch: &mut Batch, commit: Oid) -> Result<()> {
        let (table, record) = (self.context.settings.project.forge, self.progress.get(commit));
        let selection = self.context.unforced();
        let mut past = None;
        for item in &mut batch.items {
            let Some(release) = forge.find_release(&item.package.tag)? else { continue };
            let is_finished = !release.is_unfinished() && (!release.draft || table.draft);
            item.on_forge = match record {
                _ if !is_finished => OnForge::Unfinished,
                Some(record) if record.is_open && record.was_public_early => OnForge::PublicEarly,
                _ => OnForge::Finished,
            };
            let patterns = std::mem::take(&mut item.missing_assets);
            for pattern in patterns {
                let is_recorded = record.is_some_and(|record| record.done.contains(&pattern.step_id(&release.tag)));
                if (is_finished || !is_recorded) && self.may_lack((commit, batch.stage), item, &release, &pattern)? {
                    item.missing_assets.push(pattern);
                }
            }
            if table.comment && is_finished && !release.draft {
                let past = past.get_or_insert_with(|| PastReleases::new(self.context.project, &selection));
                let decision =
                    past.as_ref().ok().and_then(|past| past.get(item.package_id, &item.metadata.version).ok());
                let writer = Writer::new(self.context.project, self.context.reporter)?;
                let notes = decision.and_then(|decision| writer.past_notes(&decision).ok());
                item.lacks_comments = notes.is_some_and(|notes| {
                    let comments = Comments::new(forge, &release.tag, &notes);
                    if batch.stage == Stage::Current { comments.is_any_missing() } else { comments.is_last_missing() }
                });
            }
        }
        Ok(())
    }

    /// Whether `release` may lack a file of `pattern`.
    fn may_lack(
        &self,
        (commit, stage): (Oid, Stage),
        item: &BatchItem,
        release: &forge::Release,
        pattern: &AssetPattern,
    ) -> Result<bool> {
        if pattern.name().is_some_and(|name| release.has_asset(name)) {
            return Ok(false);
        }
        if item.on_forge != OnForge::Finished {
            return Ok(true);
        }
        // A finished release most likely has all its assets, so nothing is built or checked out for it.
        if stage != Stage::Current || self.head != commit {
            return Ok(false);
        }
        Ok(pattern.find(self.context.repo.root()?, &item.package)?.iter().any(|file| !release.has_asset(&file.name)))
    }

    /// Lists the uploads of an earlier release, and asks the registries about them if it is pushed.
    fn read_registries(&self, batch: &mut Batch, commit: Oid) -> Result<()> {
        if self.context.registries.is_empty() {
            return Ok(());
        }
        let tagged = CommitTree::new(self.context.repo, commit);
        let tree: &dyn Tree = &AmendedTree::new(&tagged, &uncommitted_files(self.context, batch, &tagged)?);
        let has_prepare =
            batch.items.iter().any(|item| !self.context.project.packages()[item.package_id].prepare.is_empty());
        let are_final = batch.is_committed() || !has_prepare;
        batch.uploads = uploads(self.context, batch, Files { tree, are_final })?;
        for state in batch.uploads.iter_mut().filter(|_| batch.stage != Stage::Unpushed) {
            let is_settled = batch.stage == Stage::Past && batch.items[state.item].on_forge == OnForge::Finished;
            state.presence = if self.progress.get(commit).is_some_and(|record| record.done.contains(&state.upload.id)) {
                Presence::Present
            } else if is_settled {
                Presence::Undecided
            } else {
                self.failures
                    .keep(self.context.registries[state.table].look_up(&state.upload))
                    .unwrap_or(Presence::Undecided)
            };
        }
        Ok(())
    }
}

/// The uploads of each `[[publish]]` table, as not done.
fn uploads(context: &Context<'_>, batch: &Batch, files: Files<'_>) -> Result<Vec<UploadState>> {
    let mut all: Vec<UploadState> = Vec::new();
    for (table, (settings, registry)) in context.settings.publish.iter().zip(&context.registries).enumerate() {
        let packages = batch.items.iter().map(|item| Rc::clone(&item.package));
        let packages: Vec<_> = packages.filter(|package| settings.applies_to(package.name.as_deref())).collect();
        for mut upload in registry.uploads(&packages, files)? {
            // The same command may appear in two tables, to run twice.
            while all.iter().any(|other| other.upload.id == upload.id) {
                upload.id.push('+');
            }
            let item = batch.items.iter().position(|item| item.package.tag == upload.package.tag);
            all.extend(item.map(|item| UploadState { table, item, upload, presence: Presence::Absent }));
        }
    }
    Ok(all)
}
