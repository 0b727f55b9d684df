//! `lerna.json`, of Lerna and Lerna-Lite.

use super::reason;
use super::tables::packages::{self, NewPackage, is_tagged, npm_members};
use super::tables::versions::{self, release_branches, set_tag};
use super::tables::{parser_options, sections};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::{ConfigLocation, Document, Reasons, Setting};
use crate::adopt::translate::glob;
use crate::manifest::child;
use crate::report::Result;

pub(super) const TOOL: Tool =
    Tool { name: "Lerna", role: Role::Releases, places: &[ConfigLocation::File("lerna.json")], import };

/// Keys for running tasks and installing, and for what relx does in any case.
const ACCEPTED: &[&str] = &[
    "$schema",
    "lerna",
    "packages",
    "npmClient",
    "npmClientArgs",
    "useWorkspaces",
    "useNx",
    "loglevel",
    "concurrency",
    "stream",
    "hoist",
    "yes",
    "exact",
    "createRelease",
    "push",
    "syncWorkspaceLock",
    "commitHooks",
    "granularPathspec",
    "verifyAccess",
    "cleanupTempFiles",
];

const SKIPPED: Reasons<'_> = &[
    (&["preid", "conventionalPrerelease", "conventionalGraduate", "preDistTag", "canary"], reason::PRERELEASE),
    (&["distTag"], "npm's dist-tag is the `channel` of a `[[branch]]`"),
    (
        &["changelogHeaderMessage", "changelogIncludeCommitsClientLogin", "changelogIncludeCommitsGitAuthor"],
        reason::LAYOUT,
    ),
    (&["releaseHeaderMessage", "releaseFooterMessage"], reason::FORGE_RELEASE),
    (&["amend", "forceGitTag", "signoffGitCommit"], reason::GIT_FLAGS),
    (&["stripPackageKeys", "removePackageFields"], "relx publishes what your package manager packs"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    // A flag of `version` or `publish` may appear under either command, or at the top.
    let tables = [config.get("command").get("version"), config.get("command").get("publish"), config];
    let get = |key: &str| {
        tables.iter().for_each(|table| table.get(key).overridden());
        tables.iter().fold(Setting::default(), |found, table| found.or(table.get(key)))
    };

    versions::imply_any_commit_releases(draft);
    versions::imply_prereleases_from_zero(draft);
    let is_pre_major = parser_options::preset_or_table(get("changelogPreset"), draft);
    if get("premajorVersionBump").text() == Some("force-patch") || is_pre_major {
        draft.set(get("premajorVersionBump").or(get("changelogPreset")), "version.zero-feature", "patch");
    }
    release_branches(get("allowBranch"), draft);
    for pattern in get("ignoreChanges").items() {
        // Without a `/`, it is a file's name in any folder.
        if let Some(glob) = pattern.translated(glob) {
            draft.append(pattern, "version.exclude", if glob.contains('/') { glob } else { format!("**/{glob}") });
        }
    }

    let members = npm_members(facts);
    let is_independent = config.get("version").text() == Some("independent");
    if is_independent {
        let tag = format!("{{name}}{}{{version}}", get("tagVersionSeparator").text().unwrap_or("@"));
        let versions_private = get("private").flag() != Some(false);
        let packages = members.iter().map(|(name, member)| (NewPackage::new(config, name, &member.path, &tag), member));
        let released = packages.filter(|(package, member)| {
            let has_history =
                facts.tags.is_empty() && member.version.is_some() || is_tagged(member, &package.tag_pattern(), facts);
            !member.private || versions_private && has_history
        });
        let packages: Vec<NewPackage<'_>> = released.map(|(package, _)| package).collect();
        if packages.iter().any(|package| facts.tags.of_pattern(&package.tag_pattern()).is_none()) {
            draft.imply("As Lerna does: a package with no tag is bumped from its version.", "version.bump-first", true);
        }
        packages::check_tags(&packages, facts, draft);
        packages::add(packages, facts, draft);
        get("forcePublish")
            .skip_if_on("relx releases the packages that changed; a `group` releases its members together");
    } else {
        let prefix = get("tagVersionPrefix");
        set_tag(prefix, &format!("{}{{version}}", prefix.text().unwrap_or("v")), facts, draft);
        draft.imply(
            "As Lerna does: a member that changed gets the new version, even if it was behind.",
            "version.lockstep",
            true,
        );
        get("private").skip_if_off("relx sets the version of each member that has the workspace's version");
        get("forcePublish").accept();
    }

    // `--conventional-commits` is often a flag in a script, and shows only by the changelogs that it wrote.
    let has_changelog = |folder: &str| facts.files.has(&child(folder, "CHANGELOG.md"));
    let is_conventional =
        get("conventionalCommits").flag() == Some(true) || members.iter().any(|(_, it)| has_changelog(&it.path));
    if !is_conventional {
        draft.skip(config, "Lerna asked for each version; relx takes it from the commits, or from `--bump`");
    }
    if get("changelog").flag() == Some(false) || !is_conventional {
        draft.set(get("changelog"), "release.changelog", false);
    } else {
        sections::hide_other(draft);
        if !is_independent {
            draft.imply("As Lerna does: each member has a changelog too.", "changelog.members", true);
        }
    }

    let message = get("message");
    let default = (!is_independent).then_some("%s");
    if let Some(template) = message.text().or(default) {
        draft.set(message, "release.message", template.replace("%s", "{tag}").replace("%v", "{version}"));
    }
    if get("gitTagVersion").flag() == Some(false) {
        ["release.commit", "release.tag"].into_iter().for_each(|key| draft.set(get("gitTagVersion"), key, false));
    }
    for (keys, path) in
        [(["signGitCommit", "signGitTag"], "release.sign"), (["commentIssues", "commentPullRequests"], "forge.comment")]
    {
        for setting in keys.map(get).into_iter().filter(|setting| setting.is_set()) {
            setting.accept();
            if !setting.is_false() {
                draft.set(setting, path, true);
            }
        }
    }
    draft.set_text(get("gitRemote"), "forge.remote");
    let row = Row::of("kind", "npm").maybe("path", get("contents").text()).maybe("registry", get("registry").text());
    if members.iter().any(|(_, member)| !member.private) {
        draft.add(get("contents").or(get("registry")), "publish", row);
    }

    for table in tables {
        table.accept_keys(ACCEPTED);
        table.skip_keys(SKIPPED);
    }
    let other_commands = config.get("command").entries().filter(|(name, _)| !["version", "publish"].contains(name));
    other_commands.for_each(|(_, options)| options.accept());
    Ok(())
}
