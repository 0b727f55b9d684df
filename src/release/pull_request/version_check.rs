//! Whether the versions of a merged release pull request still match the commits that it would release.

use super::claims::Claims;
use super::{Inputs, Merged};
use crate::git::Oid;
use crate::message::Footer;
use crate::project::Selection;
use crate::project::notes::Writer;
use crate::release::local_plan::written_notes;
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Bump, Decision, PatchNumber, VersionSettings};

/// How many commits back a pull request is taken to have been last refreshed, at most.
const LONGEST_LAG: usize = 30;

pub enum VersionCheck {
    /// With a decision for each claim that is still valid, and whether a version is higher than the commits call for.
    Matches { commit: Oid, decisions: Vec<Decision>, is_chosen: bool },
    /// Says which version is wrong, and what it should be.
    Mismatch(String),
    /// Nothing is left to release.
    NothingLeft,
}

/// `line` is HEAD and its unreleased first parents, and the pull request landed at `place` in it.
pub fn check_versions(inputs: &Inputs<'_>, claims: &Claims, line: &[Oid], place: usize) -> Result<VersionCheck> {
    let check = check_at(inputs, claims, &line[place..])?;
    // What spoiled it may have been reverted since.
    if place > 0
        && !matches!(check, VersionCheck::Matches { .. })
        && let later @ VersionCheck::Matches { .. } = check_at(inputs, claims, line)?
    {
        return Ok(later);
    }
    Ok(check)
}

fn check_at(inputs: &Inputs<'_>, claims: &Claims, line: &[Oid]) -> Result<VersionCheck> {
    let Some((&commit, earlier)) = line.split_first() else {
        return Ok(VersionCheck::NothingLeft);
    };
    let selection = Selection { packages: inputs.names(claims.keys().copied()), ..inputs.at(commit) };
    let (mut decisions, mut is_chosen) = (Vec::new(), false);
    for decision in inputs.project.decide(&selection)? {
        let Some(claimed) = claims.get(&decision.package_id) else { continue };
        if decision.next.as_ref() == Some(claimed) {
            decisions.push(decision);
        } else if is_enough(inputs.project.packages()[decision.package_id].version, claimed, decision.next.as_ref())
            && !was_due(inputs, &decision, claimed, earlier)?
        {
            // Someone chose this version, as with `--as`, and merging approved it.
            is_chosen = true;
            let packages = inputs.names([decision.package_id]);
            let chosen = Selection { version: Some(claimed.clone()), bump: None, packages, ..selection.clone() };
            decisions.extend(
                inputs.project.decide(&chosen)?.into_iter().filter(|forced| forced.package_id == decision.package_id),
            );
        } else if let Some(due) = decision.summary() {
            let name = decision.package.map(|name| name + " ").unwrap_or_default();
            return Ok(VersionCheck::Mismatch(format!(
                "the release pull request merged at {} is for {name}{claimed}, but the commits now lead to {due}",
                commit.short()
            )));
        }
    }
    Ok(if decisions.is_empty() {
        VersionCheck::NothingLeft
    } else {
        VersionCheck::Matches { commit, decisions, is_chosen }
    })
}

/// A change that landed after the last refresh, and left the version as it was, is released without an entry.
pub fn warn_of_unlisted_changes(inputs: &Inputs<'_>, merged: &Merged) -> Result<()> {
    let writer = Writer::new(inputs.project, inputs.reporter)?;
    for decision in &merged.decisions {
        let Some(version) = &decision.next else { continue };
        let path = writer.path(decision.package_id, decision.branch.name.as_deref())?;
        let Some(notes) = written_notes(inputs.project, &path, merged.commit, decision.package_id, version)? else {
            continue;
        };
        let unskipped =
            decision.described(inputs.project.parser()).filter(|it| !it.footers.iter().any(Footer::skips_changelog));
        let due = unskipped.map(|described| described.change).filter(|change| change.bump() > Bump::None);
        let (listed, late): (Vec<_>, Vec<_>) = due.partition(|change| match change.file() {
            // The pull request removed the files that it knew. A later one stays, for the next release's notes.
            Some(file) => file.is_removed || !version.is_stable(),
            None => notes.contains(change.origin()),
        });
        // A template need not name commits at all.
        let names_commits = listed.iter().any(|change| change.file().is_none());
        let late: Vec<_> = late.into_iter().filter(|change| names_commits || change.file().is_some()).collect();
        if !late.is_empty() {
            let late: String = late.iter().map(|entry| format!("\n{} {}", entry.origin(), entry.summary())).collect();
            let tag = decision.tag.as_deref().unwrap_or_default();
            inputs.reporter.warn(&format!("{tag} contains changes that its notes do not list:{late}"));
        }
    }
    Ok(())
}

/// Whether `claimed` announces at least as large a change as `due` does.
fn is_enough(settings: &VersionSettings, claimed: &Version, due: Option<&Version>) -> bool {
    due.is_none_or(|due| match settings.patch {
        // The date is that of the last refresh, and the numbers do not tell how large a change is.
        _ if settings.calendar().is_some() => true,
        // The patch number is the day on which the pull request was refreshed.
        PatchNumber::Date => (claimed.major, claimed.minor) >= (due.major, due.minor),
        PatchNumber::Counter => claimed.stable() >= due.stable(),
    })
}

/// Whether the commits themselves once called for `claimed`, and no longer do: a feature has been reverted.
fn was_due(inputs: &Inputs<'_>, now: &Decision, claimed: &Version, earlier: &[Oid]) -> Result<bool> {
    let size = |version: &Version| (version.major, version.minor);
    if now.next.as_ref().is_some_and(|due| size(due) == size(claimed)) {
        return Ok(false);
    }
    for &commit in earlier.iter().take(LONGEST_LAG) {
        let then = Selection {
            asks_forge: false,
            strict: false,
            packages: Vec::new(),
            bump: None,
            version: None,
            ..inputs.at(commit)
        };
        // A package's folder may be younger than that commit.
        let decisions = inputs.project.decide(&then).unwrap_or_default();
        if decisions
            .iter()
            .any(|decision| decision.package_id == now.package_id && decision.next.as_ref() == Some(claimed))
        {
            return Ok(true);
        }
    }
    Ok(false)
}
