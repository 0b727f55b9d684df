//! `separate-pull-requests`: shares the packages out, one pull request for each package or group.

use indexmap::IndexMap;

use super::Inputs;
use super::claims::Claims;
use super::merged::MergedPullRequest;
use super::propose::{WantedContent, branch_suffix, decide};
use crate::project::Selection;
use crate::release::decisions::{is_any_due, without_release};
use crate::report::{Error, Result};
use crate::version::{Bump, Change, Decision};

/// What each pull request has to show, with the end of its branch's name. Dependencies come first.
pub fn wanted(inputs: &Inputs<'_>, found: &[MergedPullRequest]) -> Result<Vec<(String, WantedContent)>> {
    check_branches(inputs)?;
    let together = decide(inputs)?;
    let mut units: IndexMap<String, Vec<Decision>> = IndexMap::new();
    for decision in &together {
        let package = &inputs.project.packages()[decision.package_id];
        let name = package.group.or(package.name).unwrap_or_default();
        units.entry(branch_suffix(&[name.to_owned()])).or_default().push(decision.clone());
    }
    units.into_iter().map(|(suffix, unit)| Ok((suffix, wanted_for(inputs, unit, &together, found)?))).collect()
}

/// `unit` is the part of `together` that is about one package or group.
fn wanted_for(
    inputs: &Inputs<'_>,
    unit: Vec<Decision>,
    together: &[Decision],
    found: &[MergedPullRequest],
) -> Result<WantedContent> {
    let is_member = |package| unit.iter().any(|decision| decision.package_id == package);
    let mut outdated = Claims::new();
    for found in found {
        match found {
            MergedPullRequest::Ready(merged) | MergedPullRequest::PossiblyManual(merged) => {
                let own: Vec<_> = merged.decisions.iter().filter(|it| is_member(it.package_id)).cloned().collect();
                if is_any_due(&own) {
                    return Ok(WantedContent::Merged(own));
                }
            }
            MergedPullRequest::Outdated { claims, .. } => {
                outdated.extend(claims.clone().into_iter().filter(|&(package, _)| is_member(package)));
            }
        }
    }
    let (given, names) = (inputs.selection, inputs.names(unit.iter().map(|decision| decision.package_id)));
    // `--bump` and `--as` are for the packages that are named, and else for those with changes.
    let is_aimed_at = !given.packages.is_empty()
        || unit.len() == together.len()
        || unit.iter().flat_map(Decision::commits).any(|(change, _)| change.counts());
    let is_forced = is_aimed_at && (given.bump.is_some() || given.version.is_some());
    if let Some(needed) = only_cause(&unit, together).filter(|_| !is_forced) {
        inputs.reporter.note(&format!("{} gets a pull request once {needed} is released", names.join(", ")));
    } else if is_any_due(&unit) {
        let selection = Selection { packages: names, bump: given.bump.filter(|_| is_aimed_at), ..given.clone() };
        return Ok(WantedContent::Open(decide(&Inputs { selection: &selection, ..*inputs })?, outdated));
    }
    Ok(WantedContent::Open(unit.into_iter().map(without_release).collect(), outdated))
}

/// The unreleased dependency that `unit` follows, if it has no other reason for a release.
fn only_cause<'d>(unit: &'d [Decision], together: &[Decision]) -> Option<&'d str> {
    let unreleased = |change: &'d Change| {
        let need = change.dependency()?;
        let is_it =
            |other: &Decision| other.package.as_ref() == Some(&need.name) && other.next.as_ref() == Some(&need.to);
        together.iter().any(is_it).then_some(need.name.as_str())
    };
    let changes = unit.iter().flat_map(|decision| &decision.changes);
    let causes = changes.filter(|change| change.bump() > Bump::None || change.release_as().is_some());
    causes.map(unreleased).collect::<Option<Vec<_>>>()?.first().copied()
}

/// A branch's name keeps only some characters of a package's or a group's.
fn check_branches(inputs: &Inputs<'_>) -> Result<()> {
    let mut owners = IndexMap::new();
    for package in inputs.project.packages() {
        let name = package.group.or(package.name).unwrap_or_default();
        let owner = format!("the {} `{name}`", if package.group.is_some() { "group" } else { "package" });
        if let Some(other) = owners.insert(branch_suffix(&[name.to_owned()]), owner.clone()).filter(|it| *it != owner) {
            return Err(Error::new(format!("the pull requests of {other} and {owner} would have the same branch"))
                .hint("rename one of them, or put them into one group"));
        }
    }
    Ok(())
}
