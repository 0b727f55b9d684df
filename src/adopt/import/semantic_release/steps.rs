//! The changelog, git, exec and npm plugins: what a release writes, commits, runs and publishes.

use super::plugins::Plugin;
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::translate::{Placeholders, Syntax};
use crate::manifest::join;

/// The exec plugin's steps that relx has no place for.
const OTHER_COMMANDS: [(&str, &str); 7] = [
    ("verifyConditionsCmd", "run it before `relx release`, or first in `release.prepare`"),
    ("verifyReleaseCmd", "put it first in `release.prepare`; `relx next --output` passes the version to a pipeline"),
    ("analyzeCommitsCmd", "pass what it prints to `--bump`"),
    ("generateNotesCmd", "`changelog.template` changes the notes"),
    ("addChannelCmd", "relx releases a new version to a channel, and never moves an old one"),
    ("successCmd", "run it after `relx release`, or make it the last `[[publish]]`"),
    ("failCmd", "run it when `relx release` exits with 2"),
];

const VARIABLES: Placeholders<'_> = &[
    ("nextRelease.version", "${RELX_VERSION}"),
    ("nextRelease.gitTag", "${RELX_TAG}"),
    ("nextRelease.name", "${RELX_TAG}"),
    ("nextRelease.channel", "${RELX_CHANNEL}"),
    ("branch.channel", "${RELX_CHANNEL}"),
    ("nextRelease.notes", "$(cat \"$RELX_NOTES_FILE\")"),
    ("lastRelease.version", "${RELX_PREVIOUS_VERSION}"),
];

pub fn shell_command(template: &str) -> Result<String, String> {
    Syntax::Lodash.command(template, VARIABLES)
}

pub fn changelog(plugin: &Plugin<'_>, draft: &mut Draft) {
    draft.set_text(plugin.get("changelogFile"), "changelog.path");
    draft.set_text(plugin.get("changelogTitle"), "changelog.header");
}

pub fn git(plugin: &Plugin<'_>, draft: &mut Draft) {
    const PLACEHOLDERS: Placeholders<'_> = &[
        ("nextRelease.version", "{version}"),
        ("nextRelease.gitTag", "{tag}"),
        ("nextRelease.name", "{tag}"),
        ("nextRelease.notes", "{notes}"),
    ];
    let message = plugin.get("message");
    if let Some(template) = message.translated(|text| Syntax::Lodash.text(text, PLACEHOLDERS)) {
        draft.set(message, "release.message", template);
    }
    imply_message(draft);

    let assets = plugin.get("assets");
    if assets.is_false() {
        assets.accept();
        return draft.set(assets, "release.commit", false);
    }
    for asset in assets.items() {
        let name = asset.peek_text().and_then(|path| path.rsplit('/').next()).unwrap_or_default().to_ascii_lowercase();
        let is_written_by_relx = name.starts_with("changelog")
            || ["package.json", "package-lock.json", "npm-shrinkwrap.json"].contains(&name.as_str());
        if is_written_by_relx {
            asset.accept();
        } else {
            asset.skip(
                "relx commits every tracked file that a release changes; `git add` new ones in `release.prepare`",
            );
        }
    }
}

pub fn imply_message(draft: &mut Draft) {
    draft.imply(
        "As @semantic-release/git writes it.",
        "release.message",
        "chore(release): {version} [skip ci]\n\n{notes}",
    );
}

pub fn exec(plugin: &Plugin<'_>, draft: &mut Draft) {
    for (key, advice) in OTHER_COMMANDS {
        plugin.get(key).skip(advice);
    }
    if plugin.get("shell").is_true() {
        plugin.get("shell").accept();
    } else {
        plugin.get("shell").skip("relx runs commands with the system's shell");
    }
    let folder = plugin.get("execCwd").text().map(|folder| format!("cd '{}' && ", folder.replace('\'', r"'\''")));
    let command = |step: &str| {
        let of_step = if plugin.step == Some(step) { plugin.get("cmd") } else { Default::default() };
        let setting = plugin.get(&format!("{step}Cmd")).or(of_step);
        let command = setting.translated(shell_command)?;
        Some((setting, folder.clone().unwrap_or_default() + &command))
    };
    if let Some((setting, command)) = command("prepare") {
        draft.append(setting, "release.prepare", command);
    }
    if let Some((setting, command)) = command("publish") {
        draft.add(setting, "publish", Row::of("command", command));
    }
    if !matches!(plugin.step, Some("prepare" | "publish")) {
        plugin.get("cmd").skip("relx runs commands only to prepare and to publish");
    }
}

pub fn npm(plugin: &Plugin<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    plugin.get("tarballDir").skip_if_on("add `npm pack --pack-destination DIR` to `release.prepare`");
    let root = plugin.get("pkgRoot");
    let folder = root
        .text()
        .map(|folder| join("", folder).unwrap_or_else(|| folder.to_owned()))
        .filter(|folder| !folder.is_empty());
    if plugin.get("npmPublish").flag() == Some(false) {
        if folder.is_some() {
            root.skip("list that folder's package.json under `[[file]]` to have its version set");
        }
    } else if folder.is_some() || facts.has_public_npm_root() {
        draft.add(root.or(plugin.origin), "publish", Row::of("kind", "npm").maybe("path", folder));
    }
}
