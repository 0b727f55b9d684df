//! Whether the versions of a merged release pull request still fit the commits that it would release.

use super::claims::Claims;
use super::{Job, Merged};
use crate::git::Oid;
use crate::message::Footer;
use crate::project::Selection;
use crate::project::notes::Writer;
use crate::release::local_plan::written_notes;
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Bump, Decision, PackageId, PatchNumber, VersionSettings};

/// How many commits back a pull request is taken to have been last refreshed, at most.
const LONGEST_LAG: usize = 30;

pub enum Fit {
    /// With a decision for each claim that stands, and whether a version is higher than the commits call for.
    Fits { commit: Oid, decisions: Vec<Decision>, is_chosen: bool },
    /// Says which version is wrong, and what it should be.
    Misfit(String),
    /// Nothing is left to release.
    Void,
}

/// `line` is HEAD and its unreleased first parents, and the pull request landed at `place` in it.
pub fn judge(job: &Job<'_>, claims: &Claims, line: &[Oid], place: usize) -> Result<Fit> {
    let fit = judge_at(job, claims, &line[place..])?;
    // What spoiled it may have been reverted since.
    if place > 0
        && !matches!(fit, Fit::Fits { .. })
        && let later @ Fit::Fits { .. } = judge_at(job, claims, line)?
    {
        return Ok(later);
    }
    Ok(fit)
}

fn judge_at(job: &Job<'_>, claims: &Claims, line: &[Oid]) -> Result<Fit> {
    let Some((&commit, earlier)) = line.split_first() else {
        return Ok(Fit::Void);
    };
    let selection = Selection { packages: names(job, claims.keys().copied()), ..job.at(commit) };
    let (mut decisions, mut is_chosen) = (Vec::new(), false);
    for decision in job.project.decide(&selection)? {
        let Some(claimed) = claims.get(&decision.index) else { continue };
        if decision.next.as_ref() == Some(claimed) {
            decisions.push(decision);
        } else if is_enough(job.project.packages()[decision.index].version, claimed, decision.next.as_ref())
            && !was_due(job, &decision, claimed, earlier)?
        {
            // Someone chose this version, as with `--as`, and merging approved it.
            is_chosen = true;
            let packages = names(job, [decision.index]);
            let chosen = Selection { version: Some(claimed.clone()), bump: None, packages, ..selection.clone() };
            decisions.extend(job.project.decide(&chosen)?.into_iter().filter(|forced| forced.index == decision.index));
        } else if let Some(due) = decision.summary() {
            let name = decision.package.map(|name| name + " ").unwrap_or_default();
            return Ok(Fit::Misfit(format!(
                "the release pull request merged at {} is for {name}{claimed}, but the commits now call for {due}",
                commit.short()
            )));
        }
    }
    Ok(if decisions.is_empty() { Fit::Void } else { Fit::Fits { commit, decisions, is_chosen } })
}

/// A change that landed after the last refresh, and left the version as it was, is released without an entry.
pub fn warn_of_latecomers(job: &Job<'_>, merged: &Merged) -> Result<()> {
    let writer = Writer::new(job.project, job.reporter)?;
    for decision in &merged.decisions {
        let Some(version) = &decision.next else { continue };
        let path = writer.path(decision.index, decision.branch.name.as_deref())?;
        let Some(notes) = written_notes(job.project, &path, merged.commit, decision.index, version)? else {
            continue;
        };
        let unskipped =
            decision.described(job.project.parser()).filter(|it| !it.footers.iter().any(Footer::skips_changelog));
        let due = unskipped.map(|described| described.change).filter(|change| change.bump() > Bump::None);
        let (listed, late): (Vec<_>, Vec<_>) = due.partition(|entry| notes.contains(entry.origin()));
        // A template need not name commits at all.
        if !listed.is_empty() && !late.is_empty() {
            let late: String = late.iter().map(|entry| format!("\n{} {}", entry.origin(), entry.summary())).collect();
            let tag = decision.tag.as_deref().unwrap_or_default();
            job.reporter.warn(&format!("{tag} holds changes that its notes do not name:{late}"));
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
fn was_due(job: &Job<'_>, now: &Decision, claimed: &Version, earlier: &[Oid]) -> Result<bool> {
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
            ..job.at(commit)
        };
        // A package's folder may be younger than that commit.
        let decisions = job.project.decide(&then).unwrap_or_default();
        if decisions.iter().any(|decision| decision.index == now.index && decision.next.as_ref() == Some(claimed)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn names(job: &Job<'_>, packages: impl IntoIterator<Item = PackageId>) -> Vec<String> {
    packages.into_iter().filter_map(|index| job.project.packages()[index].name).map(str::to_owned).collect()
}
