//! Finds a merged, squashed or rebased release pull request in the history, by what it committed.

use super::claims::{ClaimReader, Claims};
use super::fit::{self, Fit};
use super::{Job, is_ours};
use crate::forge::Forge;
use crate::git::{Commit, Follow, Oid};
use crate::project::Selection;
use crate::release::decisions::withheld;
use crate::report::{Error, Result};
use crate::version::{Decision, PackageId};

/// A release that is committed, and lacks only its tags.
pub struct Merged {
    pub commit: Oid,
    /// One for each selected package; those that the pull request left out have no release.
    pub decisions: Vec<Decision>,
}

pub enum Found {
    Nothing,
    Fitting(Merged),
    /// HEAD holds the release that is due, but it may be a bump by hand, which still wants `prepare` run.
    Lookalike(Merged),
    /// Its `claims` will never be tagged. With no `misfit`, its changes were all taken back before the merge.
    Outdated {
        claims: Claims,
        misfit: Option<String>,
    },
}

pub fn find(job: &Job<'_>, forge: Option<&dyn Forge>) -> Result<Found> {
    let (repo, reader) = (job.project.repo(), ClaimReader::new(job)?);
    let head = repo.head()?;
    let mut claims = reader.at(head);
    if claims.is_empty() {
        return Ok(Found::Nothing);
    }
    let standing = job.project.decide(&Selection { asks_forge: false, ..job.at(head) })?;
    let claimant = |index: PackageId| standing.iter().find(|decision| decision.index == index);
    claims.retain(|&index, version| {
        // A stable version that reaches a pre-release branch untagged is another branch's to release.
        claimant(index).is_some_and(|decision| {
            decision.current.as_ref().is_none_or(|current| *version > *current)
                && (decision.branch.prerelease.is_none() || !version.is_stable() || job.selection.version.is_some())
        })
    });
    if claims.is_empty() {
        return Ok(Found::Nothing);
    }
    let bases = claims.keys().filter_map(|&index| Oid::parse(&claimant(index)?.previous.as_ref()?.commit));
    let line = repo.range(&[head], &bases.collect::<Vec<_>>(), Follow::FirstParent)?;
    let search = Search { job, reader: &reader, claims: &claims, line: &line, forge };
    let Some(landing) = search.landing()? else {
        return Ok(Found::Nothing);
    };
    let (place, is_certain) = match landing {
        Landing::At(place) => (place, true),
        Landing::PerhapsAtHead => (0, false),
    };
    Ok(match fit::judge(job, &claims, &line, place)? {
        Fit::Fits { is_chosen: true, .. } | Fit::Void if !is_certain => Found::Nothing,
        Fit::Fits { commit, decisions, .. } => {
            let merge = |standing: Decision| match decisions.iter().find(|fitting| fitting.index == standing.index) {
                Some(fitting) => fitting.clone(),
                None => withheld(standing),
            };
            let merged = Merged { commit, decisions: standing.into_iter().map(merge).collect() };
            if is_certain { Found::Fitting(merged) } else { Found::Lookalike(merged) }
        }
        Fit::Misfit(misfit) => Found::Outdated { claims, misfit: Some(misfit) },
        Fit::Void => Found::Outdated { claims, misfit: None },
    })
}

enum Landing {
    /// The place in the line of the pull request's last commit.
    At(usize),
    PerhapsAtHead,
}

struct Search<'a> {
    job: &'a Job<'a>,
    reader: &'a ClaimReader<'a>,
    claims: &'a Claims,
    /// HEAD and its first parents, as far as they are unreleased.
    line: &'a [Oid],
    forge: Option<&'a dyn Forge>,
}

impl Search<'_> {
    /// Where the pull request that made the claims landed.
    fn landing(&self) -> Result<Option<Landing>> {
        let repo = self.job.project.repo();
        let makes_claims = |commit| {
            let made = self.reader.at(commit);
            self.claims.iter().all(|(package, version)| made.get(package) == Some(version))
        };
        for (place, &id) in self.line.iter().enumerate() {
            let commit = repo.commit(id)?;
            let Some(&parent) = commit.parents.first() else { break };
            let changes_notes = self.changes_notes(id, parent)?;
            if changes_notes == Some(false) {
                continue;
            }
            if self.brings_release_commit(&commit, parent)? && makes_claims(id) {
                return Ok(Some(Landing::At(self.end_of_pull_request(place)?)));
            }
            // Without changelogs, only reading every manifest at every commit would tell which one it was.
            if (changes_notes.is_some() || place == 0) && !makes_claims(parent) {
                if self.is_retitled_squash(id)? {
                    return Ok(Some(Landing::At(place)));
                }
                return Ok((place == 0 && changes_notes.is_some()).then_some(Landing::PerhapsAtHead));
            }
        }
        Ok(None)
    }

    /// `None` if there are no changelogs.
    fn changes_notes(&self, commit: Oid, parent: Oid) -> Result<Option<bool>> {
        let content =
            |commit, path| Ok::<_, Error>(self.job.project.repo().entry_at(commit, path)?.map(|entry| entry.id));
        let mut changes = None;
        for path in self.claims.keys().filter_map(|&package| self.reader.changelog(package)) {
            changes = changes.max(Some(content(commit, path)? != content(parent, path)?));
        }
        Ok(changes)
    }

    fn brings_release_commit(&self, commit: &Commit, parent: Oid) -> Result<bool> {
        let repo = self.job.project.repo();
        let brought = if commit.parents.len() > 1 {
            repo.range(&[commit.id], &[parent], Follow::AllParents)?
        } else {
            vec![commit.id]
        };
        for id in brought {
            if self.job.is_release_commit(&repo.commit(id)?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Only the forge can tell such a commit from a bump by hand.
    fn is_retitled_squash(&self, commit: Oid) -> Result<bool> {
        let pull_request = self.forge.map(|forge| forge.pull_request_of(&commit.to_string())).transpose()?;
        Ok(pull_request.flatten().as_ref().is_some_and(is_ours))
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
        let repo = self.job.project.repo();
        while let Some(next) = place.checked_sub(1) {
            let paths = repo.changed_paths(&repo.commit(self.line[next])?)?;
            if paths.is_empty() || !paths.iter().all(|path| self.reader.is_changelog(path)) {
                break;
            }
            place = next;
        }
        Ok(place)
    }
}
