//! The settings that decide the next version: tags, bumps and release branches.

use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::Setting;
use crate::adopt::translate::glob;
use crate::version::MAIN_NAMES;

/// The types that release without a rule.
pub const DEFAULT_BUMPS: [(&str, &str); 5] =
    [("feat", "minor"), ("fix", "patch"), ("perf", "patch"), ("deps", "patch"), ("revert", "patch")];

pub fn imply_major_on_zero(draft: &mut Draft) {
    let why = format!("As {} does: a breaking change takes 0.x to 1.0.0.", draft.tool);
    draft.imply(&why, "version.zero-breaking", "major");
}

pub fn imply_patch_for_zero_feature(draft: &mut Draft) {
    draft.imply(&format!("As {} does: a feature is a patch at 0.x.", draft.tool), "version.zero-feature", "patch");
}

pub fn imply_any_commit_releases(draft: &mut Draft) {
    draft.imply(
        &format!("As {} does: any commit causes a patch release.", draft.tool),
        "version.default-bump",
        "patch",
    );
}

pub fn imply_prereleases_from_zero(draft: &mut Draft) {
    draft.imply(&format!("As {} does: pre-release numbers start at 0.", draft.tool), "version.prerelease-start", 0);
}

/// Sets the form of a single package's tags. The two plain forms need no key while the tags so far agree.
pub fn set_tag(origin: Setting<'_>, pattern: &str, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let prefix = pattern.strip_suffix("{version}").filter(|prefix| ["", "v"].contains(prefix));
    match (prefix, facts.tags.plain()) {
        // A flag must have overridden it; to follow it would lose every release so far.
        (Some(prefix), Some((used, last))) if facts.tags.highest(prefix).is_none() => {
            if origin.peek_text().is_some() {
                origin.skip(format!("no tag has this form; relx follows the last one, {used}{}", last.version));
            }
        }
        (Some(prefix), Some((used, _))) if prefix != used && !origin.is_set() => {}
        (Some(_), None) if !origin.is_set() && !facts.tags.is_empty() => {}
        (Some("v"), _) if facts.tags.highest("").is_none() => {}
        _ => draft.set(origin, "version.tag", pattern),
    }
}

/// Adds the rules under which exactly these types release, each with its bump.
pub fn set_bumps(bumps: &[(Setting<'_>, &str, &str)], draft: &mut Draft) {
    let unnamed = DEFAULT_BUMPS.iter().filter(|(kind, _)| bumps.iter().all(|(_, named, _)| named != kind));
    for (origin, kind, bump) in
        bumps.iter().copied().chain(unnamed.map(|(kind, _)| (Setting::default(), *kind, "none")))
    {
        let default = DEFAULT_BUMPS.iter().find(|(known, _)| *known == kind).map_or("none", |(_, bump)| bump);
        if bump != default {
            draft.add_once(origin, "version.rule", "type", Row::of("type", kind).with("bump", bump));
        }
        draft.named_types.push(kind.to_owned());
    }
}

/// Makes stable release branches of the names or globs that `setting` lists.
pub fn release_branches(setting: Setting<'_>, draft: &mut Draft) {
    if setting.is_false() {
        return setting.accept();
    }
    for branch in setting.items() {
        if let Some(name) = branch.translated(glob).filter(|name| !MAIN_NAMES.contains(&name.as_str())) {
            draft.add(branch, "branch", Row::of("name", name));
        }
    }
}
