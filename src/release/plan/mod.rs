//! The state to the steps that are not done, in order. Nothing here reads or writes.

use super::state::{Batch, BatchItem, Deprecation, NextRelease, OnForge, ReleaseState, Stage, UploadState};
use super::step::{Action, Phase, Push, Step, Task};
use super::transaction::Recovery;
use crate::registry::{Presence, Upload};
use crate::version::Decision;

#[derive(Clone, Copy)]
pub struct ForgeOptions {
    pub has_drafts: bool,
    pub stays_draft: bool,
    pub comments: bool,
}

/// `forge` is unset where no release is made on a forge.
pub fn plan(state: &ReleaseState, decisions: &[Decision], forge: Option<ForgeOptions>) -> Vec<Step> {
    let batches = |phase: Phase| {
        let chosen = state.batches.iter().enumerate().filter(move |(_, batch)| batch.phase == phase);
        chosen.flat_map(move |(place, batch)| publishing(place, batch, forge))
    };
    let mut steps = catching_up(state);
    steps.extend(batches(Phase::Resume));
    match &state.next {
        NextRelease::Refused(_) => return steps,
        NextRelease::Correction(_) => {
            let description = "open a corrected release pull request";
            steps.push(Step::new("correct-pull-request", description, Phase::Release, Action::CorrectPullRequest));
            return steps;
        }
        NextRelease::Release(_) => steps.push(commit(decisions)),
        NextRelease::Nothing => {}
    }
    steps.extend(push(state));
    steps.extend(batches(Phase::Release));
    steps.extend(floating_tags(state));
    steps.extend(deprecations(state, &steps));
    for hop in &state.backmerges {
        let id = format!("backmerge:{}:{}", hop.from, hop.to);
        let step = Step::new(id, &hop.description, Phase::Release, Action::Backmerge(hop.clone()));
        steps.push(Step { details: Some(hop.details.clone()), ..step });
    }
    steps
}

/// The uploads that are neither known to be done, nor safe to repeat unasked.
pub fn unverified(state: &ReleaseState, forge: Option<ForgeOptions>) -> impl Iterator<Item = &Upload> {
    state.batches.iter().flat_map(move |batch| {
        let uploads = batch.uploads.iter().filter(move |upload| need(batch, upload, forge) == UploadNeed::Unverified);
        uploads.map(|upload| &upload.upload)
    })
}

fn catching_up(state: &ReleaseState) -> Vec<Step> {
    let mut steps = Vec::new();
    if let Some(recovery) = state.recovery {
        let description = match recovery {
            Recovery::RollBack => "roll back the last release, which did not finish",
            Recovery::KeepPushed => "keep the last release, which did not finish but was pushed",
            Recovery::KeepCommit(_) => {
                "keep and tag the last release, which did not finish but has newer commits on top"
            }
        };
        steps.push(Step::new("recover", description, Phase::Recover, Action::Recover));
    }
    if let Some(tag) = &state.release_ahead {
        let description = format!("move on to {}, which was released from this commit", tag.name);
        steps.push(Step::new("fast-forward", description, Phase::Resume, Action::FastForward));
    }
    if !state.missing_tags.is_empty() {
        let names: Vec<_> = state.missing_tags.iter().map(|(name, _)| name.as_str()).collect();
        let description = match names[..] {
            [only] => format!("fetch the tag {only}"),
            _ => format!("fetch {} tags", names.len()),
        };
        steps.push(Step::new("fetch-tags", description, Phase::Resume, Action::FetchTags));
    }
    steps
}

fn commit(decisions: &[Decision]) -> Step {
    let summaries: Vec<_> = decisions.iter().filter_map(Decision::summary).collect();
    let step = Step::new("commit", format!("release {}", summaries.join(", ")), Phase::Release, Action::Commit);
    Step { details: Some(summaries.iter().map(|summary| format!("release {summary}\n")).collect()), ..step }
}

fn push(state: &ReleaseState) -> Option<Step> {
    let remote = state.remote.as_ref()?;
    let mut tags: Vec<_> = state.unpushed.iter().map(|tag| tag.name.clone()).collect();
    let (has_earlier, mut moves_branch) = (!tags.is_empty(), !remote.has_head);
    match &state.next {
        NextRelease::Release(local) => {
            tags.extend(local.tags.iter().map(|tag| tag.name.clone()));
            moves_branch |= local.commits();
        }
        // Ordinary commits go only along with a release.
        _ if !has_earlier && !remote.lacks_release_commit => return None,
        _ => {}
    }
    if !moves_branch && tags.is_empty() {
        return None;
    }
    let push = Push { remote: remote.remote.clone(), branch: remote.branch.clone(), moves_branch, tags, has_earlier };
    Some(Step::new("push", format!("push {push}"), Phase::Release, Action::Push(push)))
}

/// What the batch at `place` lacks, in the order that keeps a release from being seen half done.
pub fn publishing(place: usize, batch: &Batch, forge: Option<ForgeOptions>) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut add = |id: String, description: String, task| {
        steps.push(Step::new(id, description, batch.phase, Action::Publish(place, task)));
    };
    let on_forge = || forge.into_iter().flat_map(|forge| batch.items.iter().enumerate().map(move |item| (item, forge)));

    for ((at, item), forge) in on_forge() {
        let tag = &item.package.tag;
        if forge.has_drafts && item.on_forge == OnForge::Missing {
            add(format!("draft:{tag}"), format!("draft the release {tag} on the forge"), Task::Draft(at));
        }
        for pattern in &item.missing_assets {
            add(pattern.step_id(tag), format!("upload {pattern}"), Task::Attach(at, pattern.clone()));
        }
    }
    for (at, state) in batch.uploads.iter().enumerate() {
        let Upload { id, description, .. } = &state.upload;
        match need(batch, state, forge) {
            UploadNeed::Run => add(id.clone(), description.clone(), Task::Upload(at)),
            UploadNeed::Ask => add(id.clone(), description.clone(), Task::UploadIfMissing(at)),
            UploadNeed::Done | UploadNeed::Unverified => {}
        }
    }
    for ((at, item), forge) in on_forge() {
        if matches!(item.on_forge, OnForge::Missing | OnForge::Unfinished) {
            add(format!("release:{}", item.package.tag), finishing(item, forge), Task::Finish(at));
        }
    }
    if let Some(number) = batch.unlabelled.as_ref().map(|pull_request| pull_request.number) {
        add(format!("label:{number}"), format!("label the release pull request #{number} as tagged"), Task::Label);
    }
    for ((at, item), _) in on_forge().filter(|((_, item), forge)| forge.comments && item.lacks_comments) {
        let tag = &item.package.tag;
        let description = format!("comment on the pull requests and closed issues of {tag}");
        add(format!("comment:{tag}"), description, Task::Comment(at));
    }
    steps
}

#[derive(PartialEq, Eq)]
enum UploadNeed {
    Done,
    Run,
    /// The step itself finds out.
    Ask,
    Unverified,
}

fn need(batch: &Batch, state: &UploadState, forge: Option<ForgeOptions>) -> UploadNeed {
    let on_forge = batch.items[state.item].on_forge;
    let is_unfinished = batch.stage == Stage::Unpushed || forge.is_some() && on_forge != OnForge::Finished;
    match state.presence {
        Presence::Present => UploadNeed::Done,
        _ if is_unfinished => UploadNeed::Run,
        // A table that was added since is not for the releases before it.
        _ if on_forge == OnForge::Finished && batch.stage == Stage::Past => UploadNeed::Done,
        Presence::Absent => UploadNeed::Run,
        Presence::Undecided => UploadNeed::Ask,
        Presence::Unknowable if on_forge == OnForge::Finished => UploadNeed::Done,
        // With nothing to ask, a command is repeated only for the release that the run is about.
        Presence::Unknowable if batch.stage == Stage::Current => UploadNeed::Run,
        Presence::Unknowable => UploadNeed::Unverified,
    }
}

fn finishing(item: &BatchItem, forge: ForgeOptions) -> String {
    let tag = &item.package.tag;
    if forge.stays_draft {
        format!("mark the draft {tag} as complete")
    } else if item.package.is_latest {
        format!("publish the release {tag}, as the latest")
    } else if item.package.version.is_stable() {
        format!("publish the release {tag}, not as the latest")
    } else {
        format!("publish the release {tag}, as a pre-release")
    }
}

fn floating_tags(state: &ReleaseState) -> Option<Step> {
    let moves: Vec<_> = state.floating_tags.iter().map(|tag| format!("{} to {}", tag.name, tag.release)).collect();
    let on = state.remote.as_ref().map(|remote| format!(", here and on {}", remote.remote)).unwrap_or_default();
    let description = format!("move {}{on}", moves.join(", "));
    (!moves.is_empty()).then(|| Step::new("floating-tags", description, Phase::Release, Action::MoveFloatingTags))
}

/// One for each package that has versions to deprecate, or will have after the `earlier` steps.
fn deprecations(state: &ReleaseState, earlier: &[Step]) -> Vec<Step> {
    let mut items = Vec::new();
    for (place, batch) in state.batches.iter().enumerate() {
        let is_advanced =
            batch.stage == Stage::Unpushed || earlier.iter().any(|step| step.advanced_batch() == Some(place));
        items.extend(batch.items.iter().filter(|item| match item.deprecation {
            Deprecation::NotConfigured => false,
            Deprecation::UpToDate => is_advanced,
            Deprecation::Pending => true,
        }));
    }
    items.sort_by_key(|item| item.package_id);
    items.dedup_by_key(|item| item.package_id);
    let step = |item: &BatchItem| {
        let name = item.package.name.as_ref();
        let id = name.map_or("deprecate".to_owned(), |name| format!("deprecate:{name}"));
        let of = name.map(|name| format!(" of {name}")).unwrap_or_default();
        let description = format!("deprecate the npm versions{of} that are no longer supported");
        Step::new(id, description, Phase::Release, Action::Deprecate(item.package_id))
    };
    items.into_iter().map(step).collect()
}

#[cfg(test)]
mod tests;
