//! Finds a merged, squashed or rebased release pull request in the history, by what it committed.

use std::collections::BTreeMap;

use super::claims::{ClaimReader, Claims};
use super::version_check::{VersionCheck, check_versions};
use super::{Inputs, is_ours};
use crate::forge::Forge;
use crate::git::{Commit, Follow, Oid};
use crate::project::Selection;
use crate::release::decisions::without_release;
use crate::report::{Error, Result};
use crate::version::{Decision, PackageId};

/// A release that is committed, and lacks only its tags.
pub struct Merged {
    pub commit: Oid,
    /// One for each selected package; those that the pull request left out have no release.
    pub decisions: Vec<Decision>,
}

/// A merged pull request, or what may be one.
pub enum MergedPullRequest {
    Ready(Merged),
    /// HEAD holds the release that is due, but it may be a bump by hand, which still wants `prepare` run.
    PossiblyManual(Merged),
    /// Its `claims` will never be tagged. With no `mismatch`, its changes were all taken back before the merge.
    Outdated {
        claims: Claims,
        mismatch: Option<String>,
    },
}

/// Oldest first. Only separate pull requests are told apart; else all that were merged count as one.
pub fn find(inputs: &Inputs<'_>, forge: Option<&dyn Forge>) -> Result<Vec<MergedPullRequest>> {
    let (repo, reader) = (inputs.project.repo(), ClaimReader::new(inputs)?);
    let head = repo.head()?;
    let mut claims = reader.at(head);
    if claims.is_empty() {
        return Ok(Vec::new());
    }
    let at_head = inputs.project.decide(&Selection { asks_forge: false, ..inputs.at(head) })?;
    let claimant = |package_id: PackageId| at_head.iter().find(|decision| decision.package_id == package_id);
    claims.retain(|&package_id, version| {
        // A stable version that reaches a pre-release branch untagged is another branch's to release.
        claimant(package_id).is_some_and(|decision| {
            decision.current.as_ref().is_none_or(|current| *version > *current)
                && (decision.branch.prerelease.is_none() || !version.is_stable() || inputs.selection.version.is_some())
        })
    });
    let line_of = |claims: &Claims| {
        let bases =
            claims.keys().filter_map(|&package_id| Oid::parse(&claimant(package_id)?.previous.as_ref()?.commit));
        repo.history().range(&[head], &bases.collect::<Vec<_>>(), Follow::FirstParent)
    };
    let searched =
        if inputs.is_separate() { claims.into_iter().map(|claim| [claim].into()).collect() } else { vec![claims] };
    let mut landed: BTreeMap<MergePosition, Claims> = BTreeMap::new();
    for claims in searched.into_iter().filter(|claims: &Claims| !claims.is_empty()) {
        let search = MergeSearch { inputs, reader: &reader, claims: &claims, line: &line_of(&claims)?, forge };
        if let Some(landing) = search.landing()? {
            landed.entry(landing).or_default().extend(claims);
        }
    }
    let mut found = Vec::new();
    for (landing, claims) in landed.into_iter().rev() {
        let (place, is_certain) = match landing {
            MergePosition::At(place) => (place, true),
            MergePosition::PerhapsAtHead => (0, false),
        };
        found.push(match check_versions(inputs, &claims, &line_of(&claims)?, place)? {
            VersionCheck::Matches { is_chosen: true, .. } | VersionCheck::NothingLeft if !is_certain => continue,
            VersionCheck::Matches { commit, decisions, .. } => {
                let of_package =
                    |other: &Decision| match decisions.iter().find(|own| own.package_id == other.package_id) {
                        Some(own) => own.clone(),
                        None => without_release(other.clone()),
                    };
                let merged = Merged { commit, decisions: at_head.iter().map(of_package).collect() };
                if is_certain { MergedPullRequest::Ready(merged) } else { MergedPullRequest::PossiblyManual(merged) }
            }
            VersionCheck::Mismatch(mismatch) => MergedPullRequest::Outdated { claims, mismatch: Some(mismatch) },
            VersionCheck::NothingLeft => MergedPullRequest::Outdated { claims, mismatch: None },
        });
    }
    Ok(found)
}

/// Ordered from the newest to the oldest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum MergePosition {
    PerhapsAtHead,
    /// The place in the line of the pull request's last commit.
    At(usize),
}

struct MergeSearch<'a> {
    inputs: &'a Inputs<'a>,
    reader: &'a ClaimReader<'a>,
    claims: &'a Claims,
    /// HEAD and its first parents, as far as they are unreleased.
    line: &'a [Oid],
    forge: Option<&'a dyn Forge>,
}

impl MergeSearch<'_> {
    /// Where the pull request that made the claims landed.
    fn landing(&self) -> Result<Option<MergePosition>> {
        let repo = self.inputs.project.repo();
        let makes_claims = |commit| {
            let made = self.reader.at(commit);
            self.claims.iter().all(|(package, version)| made.get(package) == Some(version))
        };
        // Without a changelog of its own, a package's claim outlasts the release commits of the others.
        let may_be_anothers =
            self.inputs.is_separate() && !self.claims.keys().all(|&it| self.reader.has_own_changelog(it));
        for (place, &id) in self.line.iter().enumerate() {
            let commit = repo.commit(id)?;
            let Some(&parent) = commit.parents.first() else { break };
            let changes_notes = self.changes_notes(id, parent)?;
            if changes_notes == Some(false) {
                continue;
            }
            if self.brings_release_commit(&commit, parent)?
                && makes_claims(id)
                && !(may_be_anothers && makes_claims(parent))
            {
                return Ok(Some(MergePosition::At(self.end_of_pull_request(place)?)));
            }
            // Without changelogs, only reading every manifest at every commit would tell which one it was.
            if (changes_notes.is_some() || place == 0) && !makes_claims(parent) {
                if self.is_retitled_squash(id)? {
                    return Ok(Some(MergePosition::At(place)));
                }
                return Ok((place == 0 && changes_notes.is_some()).then_some(MergePosition::PerhapsAtHead));
            }
        }
        Ok(None)
    }

    /// `None` if there are no changelogs.
    fn changes_notes(&self, commit: Oid, parent: Oid) -> Result<Option<bool>> {
        let content = |commit, path| {
            Ok::<_, Error>(self.inputs.project.repo().trees().entry_at(commit, path)?.map(|entry| entry.id))
        };
        let mut changes = None;
        for path in self.claims.keys().filter_map(|&package| self.reader.changelog(package)) {
            changes = changes.max(Some(content(commit, path)? != content(parent, path)?));
        }
        Ok(changes)
    }

    fn brings_release_commit(&self, commit: &Commit, parent: Oid) -> Result<bool> {
        let repo = self.inputs.project.repo();
        let brought = if commit.parents.len() > 1 {
            repo.history().range(&[commit.id], &[parent], Follow::AllParents)?
        } else {
            vec![commit.id]
        };
        for id in brought {
            if self.inputs.is_release_commit(&repo.commit(id)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Only the forge can tell such a commit from a bump by hand.
    fn is_retitled_squash(&self, commit: Oid) -> Result<bool> {
        let Some(forge) = self.forge else { return Ok(false) };
        Ok(forge.pull_request_of(&commit.to_string())?.as_ref().is_some_and(is_ours))
    }

    /// A rebase lays the commits that people added to the pull request after the release commit.
    fn end_of_pull_request(&self, start: usize) -> Result<usize> {
        let Some(forge) = self.forge.filter(|_| start > 0) else {
            return self.past_changelog_edits(start);
        };
        // Some forges know a pull request only by its last commit.
        const MOST_ADDED: usize = 20;
        for place in (start.saturating_sub(MOST_ADDED)..=start).rev() {
            match forge.pull_request_of(&self.line[place].to_string())? {
                Some(pull_request) if is_ours(&pull_request) => {
                    let end = pull_request.merge_commit.and_then(Oid::parse);
                    return Ok(self.line[..place].iter().position(|&id| Some(id) == end).unwrap_or(place));
                }
                Some(_) => break,
                None => {}
            }
        }
        self.past_changelog_edits(start)
    }

    fn past_changelog_edits(&self, mut place: usize) -> Result<usize> {
        let repo = self.inputs.project.repo();
        while let Some(next) = place.checked_sub(1) {
            let commit = repo.commit(self.line[next])?;
            let paths = repo.trees().changed_paths(&commit)?;
            if paths.is_empty()
                || self.inputs.is_release_commit(&commit)
                || !paths.iter().all(|path| self.reader.is_changelog(path))
            {
                break;
            }
            place = next;
        }
        Ok(place)
    }
}
