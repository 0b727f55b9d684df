//! The reasons why a version that `next` can name must not be released.

use super::unreleased::UnreleasedChanges;
use crate::report::Error;
use crate::version::{Branch, Bump, Change, Decision, Label, Range, VersionSettings, parse_version};

/// The most commits that a refusal names.
const LISTED: usize = 10;

pub fn of(decision: &Decision, unreleased: &UnreleasedChanges, settings: &VersionSettings) -> Option<Error> {
    of_branch(&decision.branch).or_else(|| of_version(decision, unreleased, settings))
}

fn of_branch(branch: &Branch) -> Option<Error> {
    match branch.require_name() {
        _ if branch.is_pull_request => Some(
            Error::new("this CI run is for a pull request, and a pull request is not released")
                .hint("release in the run that follows its merge, or name the branch with `--branch`"),
        ),
        Err(error) => Some(error),
        Ok(name) if !branch.releases => Some(
            Error::new(format!("`{name}` is not a release branch"))
                .hint("release from `main`, from a pre-release branch such as `beta`, or from one such as `1.x`")
                .hint(match &branch.prerelease {
                    Some(label) => format!(
                        "or let it make pre-releases, in .relx.toml:\n\
                         [[branch]]\nname = {name:?}\nprerelease = \"{label}\""
                    ),
                    None => format!("or let it release stable versions, in .relx.toml:\n[[branch]]\nname = {name:?}"),
                }),
        ),
        Ok(_) => None,
    }
}

fn of_version(decision: &Decision, unreleased: &UnreleasedChanges, settings: &VersionSettings) -> Option<Error> {
    let next = decision.next.as_ref()?;
    let what = decision.package.as_ref().map_or_else(|| next.to_string(), |name| format!("{name} {next}"));
    let position = &unreleased.position;
    if let Some(range) = decision.branch.range.filter(|range| !range.contains(next)) {
        let branch = decision.branch.name.as_deref().unwrap_or_default();
        let outside = format!("{what} is outside {range}, the range of the branch `{branch}`");
        return Some(match out_of_range_changes(range, unreleased, settings) {
            Some(commits) => Error::new(format!("{outside}, because of:{commits}"))
                .hint("revert it here, and release it from a branch whose range allows it")
                .hint("if its message gives too large a bump, correct that with an `[[override]]`"),
            None => Error::new(outside)
                .hint(format!("start the branch from a tag in {range}, or name a version in it with `--as`")),
        });
    }
    if let Some(tag) = position.tags.iter().find(|tag| tag.version == *next) {
        return Some(
            Error::new(format!("{what} was already released, as {}", tag.name))
                .hint(format!("merge {} into this branch, or name another version with `--as`", tag.name)),
        );
    }
    let later = position.base_at_tip.as_ref().filter(|later| later.version > *next)?;
    Some(
        Error::new(format!("{what} is below {}, which is reachable from this commit", later.version))
            .hint("remove `--from`"),
    )
}

/// Refuses a pre-release that sorts below an earlier one of the same version. Pre-release branches merge each other,
/// so under the branch's `own` label only that label's series counts.
pub fn of_lower_prerelease(decision: &Decision, unreleased: &UnreleasedChanges, own: Option<&Label>) -> Option<Error> {
    let next = decision.next.as_ref()?;
    let own = own.filter(|label| label.marks(next));
    let earlier = unreleased.position.prereleases.iter().map(|point| &point.version);
    let mut earlier = earlier.filter(|&last| own.is_none_or(|label| label.marks(last)));
    decision.below(earlier.find(|&last| last > next && last.stable() == next.stable())?)
}

/// Refuses a new major version that only the commits of `members`, a package or its group, call for.
pub fn of_major(decision: &Decision, members: &[&UnreleasedChanges], settings: &VersionSettings) -> Option<Error> {
    let next = decision.next.as_ref()?;
    // A pre-release of this major was confirmed when it was made.
    let last = members.iter().filter_map(|member| member.position.current()).map(|last| &last.version).max()?;
    let is_calendar = settings.calendar().is_some();
    let is_major = |change: &&Change| {
        if is_calendar {
            change.bump().min(settings.max_bump.into()) == Bump::Major
        } else {
            settings.limit(change.bump(), last) == Bump::Major
        }
    };
    let is_new = match settings.bump_between(last, next) {
        Some(bump) => bump == Bump::Major,
        // A calendar version need not show a breaking change, so only the changes tell.
        None => !members.iter().any(|member| member.prereleased().any(|change| is_major(&change))),
    };
    if !is_new || members.iter().any(|member| member.release_as.is_some()) {
        return None;
    }
    let changes = members.iter().flat_map(|member| member.changes.iter().rev());
    let mut out_of_range_changes: Vec<String> = Vec::new();
    let majors: Vec<&Change> = changes.filter(is_major).collect();
    for line in majors.iter().map(|change| change.listed()) {
        if out_of_range_changes.len() < LISTED && !out_of_range_changes.contains(&line) {
            out_of_range_changes.push(line);
        }
    }
    if out_of_range_changes.is_empty() {
        return None;
    }
    let (what, only) = match &decision.package {
        Some(name) => (format!("{name} {next}"), format!(" --package {name}")),
        None => (next.to_string(), String::new()),
    };
    Some(
        Error::new(format!(
            "{what} is a major release that is not confirmed, because of:{}",
            out_of_range_changes.concat()
        ))
        .hint(format!("confirm it with `--bump major{only}`, with `--as`, or with a `Release-As` footer"))
        .hint(if majors.iter().all(|change| change.file().is_some()) {
            "if a change file gives too large a bump, lower it in that file"
        } else {
            "if a message gives too large a bump, correct that with an `[[override]]`"
        }),
    )
}

/// The changes that on their own lead out of `range`, a line each, oldest first.
fn out_of_range_changes(range: Range, unreleased: &UnreleasedChanges, settings: &VersionSettings) -> Option<String> {
    let base = &unreleased.position.base.as_ref().filter(|base| range.contains(&base.version))?.version;
    if settings.calendar().is_some() {
        return None;
    }
    let out_of_range_changes = unreleased.changes.iter().rev().filter(|entry| {
        let bumped = settings.limit(entry.bump(), base).apply(base);
        let forced = entry.release_as().and_then(|text| parse_version(text).ok());
        bumped.iter().chain(&forced).any(|version| range.is_below(version))
    });
    let lines = out_of_range_changes.take(LISTED).map(Change::listed);
    Some(lines.collect::<String>()).filter(|lines| !lines.is_empty())
}
