//! The steps that are planned for each state of a release.

use std::rc::Rc;

use super::*;
use crate::backmerge::{self, BackmergeSettings};
use crate::git::Oid;
use crate::registry::ReleasedPackage;
use crate::release::assets::AssetPattern;
use crate::release::local_plan::{LocalPlan, NewTag};
use crate::release::state::FloatingTag;
use crate::release::state::RemoteBranch;
use crate::release::tag_metadata::TagMetadata;
use crate::release::tags::ReleaseTag;
use crate::report::Error;
use crate::text::Glob;
use crate::version::PackageId;

const GITHUB: Option<ForgeOptions> = Some(ForgeOptions { has_drafts: true, stays_draft: false, comments: true });
const GITLAB: Option<ForgeOptions> = Some(ForgeOptions { has_drafts: false, stays_draft: false, comments: false });

fn tag(version: &str) -> ReleaseTag {
    let metadata =
        TagMetadata::read(&format!("Relx-Release: format=1 version={version} branch=main publish=true")).unwrap();
    ReleaseTag { name: format!("v{version}"), commit: Oid::parse("1".repeat(40)).unwrap(), metadata }
}

/// A release with one asset and one upload, of which nothing is on the forge.
fn batch(version: &str, stage: Stage, presence: Presence) -> Batch {
    let ReleaseTag { name, commit, metadata } = tag(version);
    let package = Rc::new(ReleasedPackage {
        name: None,
        folder: String::new(),
        version: metadata.version.clone(),
        tag: name,
        channel: None,
        is_latest: true,
        is_committed: true,
        folders: Rc::from([String::new()]),
    });
    let upload = Upload {
        id: format!("publish:{version}"),
        description: String::new(),
        name: String::new(),
        folder: String::new(),
        lacks_manifest: false,
        package: Rc::clone(&package),
    };
    let item = BatchItem {
        package_id: PackageId::new(0),
        metadata,
        on_forge: OnForge::Missing,
        missing_assets: AssetPattern::of(&[Glob::try_from("app".to_owned()).unwrap()], &package).unwrap(),
        lacks_comments: true,
        deprecation: Deprecation::NotConfigured,
        package,
    };
    Batch {
        commit: Some(commit),
        stage,
        phase: if stage == Stage::Unpushed { Phase::Release } else { Phase::Resume },
        items: vec![item],
        uploads: vec![UploadState { table: 0, item: 0, upload, presence }],
        unlabelled: None,
    }
}

fn finished(mut batch: Batch) -> Batch {
    let item = &mut batch.items[0];
    (item.on_forge, item.missing_assets, item.lacks_comments) = (OnForge::Finished, Vec::new(), false);
    batch
}

fn due(version: &str, commits: bool) -> NextRelease {
    let tags = vec![NewTag { name: format!("v{version}"), message: String::new(), sign: None }];
    NextRelease::Release(LocalPlan {
        tags,
        message: Some(String::new()),
        commits_if_empty: commits,
        ..LocalPlan::default()
    })
}

fn origin(has_head: bool) -> Option<RemoteBranch> {
    Some(RemoteBranch { remote: "origin".to_owned(), branch: "main".to_owned(), has_head, lacks_release_commit: false })
}

fn ids(state: &ReleaseState, forge: Option<ForgeOptions>) -> String {
    plan(state, &[], forge).into_iter().map(|step| step.id).collect::<Vec<_>>().join(" ")
}

fn only(batch: Batch) -> ReleaseState {
    ReleaseState { batches: vec![batch], remote: origin(true), ..ReleaseState::default() }
}

#[test]
fn a_fresh_release_has_every_step_and_is_public_only_after_the_uploads() {
    let mut new = Batch { commit: None, ..batch("1.3.0", Stage::Unpushed, Presence::Absent) };
    new.items[0].deprecation = Deprecation::UpToDate;
    let settings: BackmergeSettings = toml::from_str("branches = ['develop']").unwrap();
    let state = ReleaseState {
        next: due("1.3.0", true),
        floating_tags: vec![FloatingTag { name: "v1".to_owned(), release: "v1.3.0".to_owned(), on_remote: None }],
        backmerges: backmerge::hops(&settings, "main"),
        ..only(new)
    };
    let end = "floating-tags deprecate backmerge:main:develop";
    assert_eq!(
        ids(&state, GITHUB),
        format!("commit push draft:v1.3.0 upload:v1.3.0:app publish:1.3.0 release:v1.3.0 comment:v1.3.0 {end}")
    );
    assert_eq!(ids(&state, GITLAB), format!("commit push upload:v1.3.0:app publish:1.3.0 release:v1.3.0 {end}"));
    assert_eq!(ids(&state, None), format!("commit push publish:1.3.0 {end}"));
}

#[test]
fn a_resumed_release_is_the_same_list_less_what_is_done() {
    let mut state = only(batch("1.3.0", Stage::Current, Presence::Absent));
    let all = "draft:v1.3.0 upload:v1.3.0:app publish:1.3.0 release:v1.3.0 comment:v1.3.0";
    let effects: [fn(&mut Batch); 5] = [
        |batch| batch.items[0].on_forge = OnForge::Unfinished,
        |batch| batch.items[0].missing_assets.clear(),
        |batch| batch.uploads[0].presence = Presence::Present,
        |batch| batch.items[0].on_forge = OnForge::Finished,
        |batch| batch.items[0].lacks_comments = false,
    ];
    assert_eq!(ids(&state, GITHUB), all);
    for (done, effect) in (1..).zip(effects) {
        effect(&mut state.batches[0]);
        assert_eq!(ids(&state, GITHUB), all.split(' ').skip(done).collect::<Vec<_>>().join(" "));
    }
}

#[test]
fn an_upload_is_left_out_only_on_evidence() {
    use Presence::{Absent, Undecided, Unknowable};
    let need = |stage, on_forge: Option<OnForge>, presence| {
        let mut state = only(finished(batch("1.3.0", stage, presence)));
        state.batches[0].items[0].on_forge = on_forge.unwrap_or(OnForge::Missing);
        let forge = on_forge.and(GITHUB);
        match plan(&state, &[], forge).first().map(|step| &step.action) {
            Some(Action::Publish(_, Task::Upload(_))) => "run",
            Some(Action::Publish(_, Task::UploadIfMissing(_))) => "ask",
            _ if unverified(&state, forge).next().is_some() => "warn",
            _ => "done",
        }
    };
    for (stage, on_forge, expected) in [
        (Stage::Current, None, ["run", "ask", "run"]),
        (Stage::Past, None, ["run", "ask", "warn"]),
        (Stage::Past, Some(OnForge::Unfinished), ["run", "run", "run"]),
        (Stage::Current, Some(OnForge::PublicEarly), ["run", "run", "run"]),
        (Stage::Current, Some(OnForge::Finished), ["run", "ask", "done"]),
        (Stage::Past, Some(OnForge::Finished), ["done", "done", "done"]),
    ] {
        let found = [Absent, Undecided, Unknowable].map(|presence| need(stage, on_forge, presence));
        assert_eq!(found, expected, "{stage:?}, {on_forge:?}");
    }
}

#[test]
fn what_was_begun_comes_first_and_is_all_that_a_refusal_leaves() {
    let mut state = ReleaseState {
        recovery: Some(Recovery::KeepPushed),
        release_ahead: Some(tag("1.3.0")),
        missing_tags: vec![("v1.3.0".to_owned(), tag("1.3.0").commit)],
        next: due("1.3.1", true),
        ..only(batch("1.3.0", Stage::Past, Presence::Absent))
    };
    assert_eq!(ids(&state, None), "recover fast-forward fetch-tags publish:1.3.0 commit push");
    state.next = NextRelease::Refused(Error::new("no"));
    assert_eq!(ids(&state, None), "recover fast-forward fetch-tags publish:1.3.0");
}

#[test]
fn the_push_carries_the_branch_only_along_with_a_release() {
    let push = |next, has_head, unpushed| {
        let state = ReleaseState { next, remote: origin(has_head), unpushed, ..ReleaseState::default() };
        plan(&state, &[], None).pop().map(|step| step.description).unwrap_or_default()
    };
    assert_eq!(push(NextRelease::Nothing, false, vec![]), "");
    assert_eq!(push(NextRelease::Nothing, true, vec![tag("1.3.0")]), "push v1.3.0 to origin");
    assert_eq!(push(due("1.3.1", false), true, vec![]), "push v1.3.1 to origin");
    assert_eq!(push(due("1.3.1", true), true, vec![tag("1.3.0")]), "push main, v1.3.0, v1.3.1 to origin");
}

#[test]
fn a_finished_release_deprecates_only_what_is_pending() {
    let mut state = only(finished(batch("1.3.0", Stage::Current, Presence::Present)));
    state.batches[0].items[0].deprecation = Deprecation::UpToDate;
    assert_eq!(ids(&state, GITHUB), "");
    state.batches[0].items[0].deprecation = Deprecation::Pending;
    assert_eq!(ids(&state, GITHUB), "deprecate");
}
