//! changesets' `.changeset/config.json`. relx reads the change files themselves as they are.

use super::reason;
use super::tables::packages::{self, NewPackage, is_picked, is_tagged, npm_members};
use super::tables::versions::{imply_major_on_zero, imply_prereleases_from_zero, release_branches};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{ConfigLocation, Document, Reasons, Setting};
use crate::manifest::child;
use crate::report::Result;

pub(super) const TOOL: Tool = Tool {
    name: "changesets",
    role: Role::Releases,
    places: &[ConfigLocation::File(".changeset/config.json")],
    import,
};

const STOCK_CHANGELOGS: [&str; 3] =
    ["@changesets/cli/changelog", "@changesets/changelog-git", "@changesets/changelog-github"];

const SKIPPED: Reasons<'_> = &[
    (&["linked"], "relx has no linked packages; a `group` releases all its members together"),
    (&["snapshot"], "relx makes no snapshot releases; `relx current --describe` gives a commit a version"),
    (&["changedFilePatterns"], "list the files that need no release in `version.exclude`"),
    (&["bumpVersionsWithWorkspaceProtocolOnly"], "relx updates every requirement that allows a member's old version"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    draft.imply(
        "As in changesets: change files cause releases, and commits do not.",
        "version.sources",
        list(["change-files"]),
    );
    if facts.tags.has_zero_line() {
        imply_major_on_zero(draft);
    }
    imply_prereleases_from_zero(draft);
    release_branches(config.get("baseBranch"), draft);
    changelog(config.get("changelog"), draft);

    let packages = released_packages(config, facts, draft);
    if packages.len() > 1 {
        let experimental = config.get("___experimentalUnsafeOptions_WILL_CHANGE_IN_PATCH");
        let dependants = experimental.get("updateInternalDependents");
        draft.set(dependants, "version.dependants", dependants.text().unwrap_or("out-of-range"));
        experimental.accept_keys(&["onlyUpdatePeerDependentsWhenOutOfRange"]);
    }
    // With change files, a package that has no tags at all goes on from its manifest.
    let tagged = packages.iter().filter(|package| facts.tags.of_pattern(&package.tag_pattern()).is_some());
    packages::check_tags(tagged, facts, draft);
    packages::add(packages, facts, draft);
    if npm_members(facts).iter().any(|(_, member)| !member.private) {
        draft.imply_row("As `changeset publish` does.", "publish", Row::of("kind", "npm"));
    }

    if config.get("updateInternalDependencies").text() == Some("minor") {
        config
            .get("updateInternalDependencies")
            .skip("in a package that is released, relx also raises a range for a patch");
    }
    let is_restricted = |folder: &str| {
        let manifest = facts.files.peek(&child(folder, "package.json"));
        manifest.is_some_and(|manifest| !manifest.root().get("publishConfig").get("access").is_set())
    };
    let mut scoped = npm_members(facts).into_iter().filter(|(name, member)| name.starts_with('@') && !member.private);
    if config.get("access").text() == Some("public") && scoped.any(|(_, member)| is_restricted(&member.path)) {
        config.get("access").skip("give each new scoped package `publishConfig.access` in its package.json");
    }
    if config.get("commit").flag().is_none() {
        config.get("commit").skip("`release.message` is the release commit's message");
    }
    config.accept_keys(&["$schema", "prettier", "format"]);
    config.skip_keys(SKIPPED);
    Ok(())
}

fn released_packages<'a>(config: Setting<'a>, facts: &RepoFacts<'_>, draft: &mut Draft) -> Vec<NewPackage<'a>> {
    let ignored = config.get("ignore").texts();
    let groups: Vec<Vec<&str>> = config.get("fixed").items().into_iter().map(Setting::texts).collect();
    let private = config.get("privatePackages");
    let versions_private = private.options().get("version").flag().or(private.is_false().then_some(false));
    let tags_private = private.options().get("tag").flag() == Some(true) || private.is_true();

    let mut packages = Vec::new();
    for (name, member) in npm_members(facts).into_iter().filter(|(name, _)| !is_picked(&ignored, &[name])) {
        let tag = if member.path.is_empty() { "v{version}" } else { "{name}@{version}" };
        let mut package = NewPackage::new(config, name, &member.path, tag);
        let is_versioned = versions_private != Some(false) && member.version.is_some();
        let gets_tags = is_versioned && tags_private;
        if member.private && !member.path.is_empty() && !gets_tags && !is_tagged(member, &package.tag_pattern(), facts)
        {
            if is_versioned && facts.files.has(&child(&member.path, "CHANGELOG.md")) {
                let reason = format!(
                    "the private {name} was released without tags, so it is left out; give it a `[[package]]` to \
                     release it with tags"
                );
                draft.skip(private.or(config), &reason);
            }
            continue;
        }
        package.group = groups.iter().position(|globs| is_picked(globs, &[name])).map(|at| format!("fixed-{}", at + 1));
        packages.push(package);
    }
    packages
}

fn changelog(setting: Setting<'_>, draft: &mut Draft) {
    if setting.is_false() {
        setting.accept();
        return draft.set(setting, "release.changelog", false);
    }
    let parts = setting.items();
    match parts.first().and_then(|module| module.text()) {
        // relx finds the repository from the remote.
        Some(module) if STOCK_CHANGELOGS.contains(&module) => {
            parts.iter().skip(1).for_each(|it| it.accept_keys(&["repo"]))
        }
        _ => setting.skip(reason::LAYOUT),
    }
}
