//! release-it's config, and the plugins that relx has a counterpart of.

use super::reason;
use super::tables::version_files::{self, at};
use super::tables::versions::{self, release_branches, set_tag};
use super::tables::{parser_options, sections};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::ConfigLocation::{DevDependency, File, Table};
use crate::adopt::source::{Document, Inheritance, Reasons, Setting};
use crate::adopt::translate::{Placeholders, Syntax, glob};
use crate::report::Result;

pub(super) const TOOL: Tool = Tool {
    name: "release-it",
    role: Role::Releases,
    places: &[
        File(".release-it.js"),
        File(".release-it.ts"),
        File(".release-it.mjs"),
        File(".release-it.cjs"),
        File(".release-it.json"),
        File(".release-it.yaml"),
        File(".release-it.yml"),
        File(".release-it.toml"),
        Table("package.json", "release-it"),
        DevDependency("release-it"),
    ],
    import,
};

const SKIPPED_IN_GIT: Reasons<'_> = &[
    (&["commitArgs", "tagArgs", "pushArgs", "tagAnnotation"], reason::GIT_FLAGS),
    (&["changelog"], reason::LAYOUT),
    (&["tagMatch", "tagExclude"], "relx reads the tags that have the form of `version.tag` or `version.former-tags`"),
    (&["commitsPath"], "give that folder a `[[package]]`"),
    (&["addUntrackedFiles"], "`git add` new files in `release.prepare`"),
];

const SKIPPED_IN_FORGE: Reasons<'_> = &[
    (&["releaseName", "releaseNotes", "autoGenerate", "milestones", "discussionCategoryName"], reason::FORGE_RELEASE),
    (&["tokenRef"], "relx reads the token from the forge's usual variable, such as GITHUB_TOKEN"),
    (&["preRelease"], reason::PRERELEASE),
    (&["host", "origin"], "give the full URL of the API as `forge.api-url`"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let tables = ["git", "npm", "github", "gitlab", "hooks", "plugins"];
    let mut inheritance = Inheritance::new(facts.files, &tables, &|_| None);
    inheritance.resolve(document)?;
    let config = document.root();
    let name = facts.name_at("").unwrap_or_default();

    git(config.get("git"), &name, facts, draft);
    npm(config.get("npm"), facts, draft);
    ["github", "gitlab"].into_iter().for_each(|kind| forge(config.get(kind).options(), draft));
    hooks(config.get("hooks"), &name, draft);
    let mut recommends = false;
    for (plugin, options) in config.get("plugins").entries() {
        match plugin {
            _ if options.is_false() => options.accept(),
            "@release-it/conventional-changelog" => {
                recommends = conventional_changelog(options.options(), facts, draft)
            }
            "@release-it/bumper" => bumper(options.options(), facts, draft),
            "@release-it/keep-a-changelog" => {
                draft.set(options, "release.changelog", true);
                draft.set(options, "changelog.unreleased", "move");
                draft.set_text(options.options().get("filename"), "changelog.path");
                options.options().accept_keys(&["addUnreleased", "keepUnreleased", "addVersionUrl", "strictLatest"]);
            }
            "@release-it-plugins/workspaces" | "release-it-yarn-workspaces" => {
                options.options().accept_keys(&["workspaces", "skipChecks"]);
                draft.set(options, "version.lockstep", true);
                if options.options().get("publish").flag() != Some(false) {
                    draft.add(options, "publish", Row::of("kind", "npm"));
                }
            }
            _ => options.skip("relx runs no plugins; a command in `release.prepare` or `[[publish]]` can do its work"),
        }
    }
    versions::imply_any_commit_releases(draft);
    versions::imply_prereleases_from_zero(draft);
    if inheritance.is_complete && !config.may_hide_keys() && !config.get("plugins").may_hide_keys() {
        draft.imply("release-it wrote no changelog file here.", "release.changelog", false);
        if !recommends {
            draft.skip(config, "release-it asked for each version; relx takes it from the commits, or from `--bump`");
        }
    }
    config.accept_keys(&["$schema", "ci", "verbose", "quiet", "disable-metrics"]);
    config.skip_keys(&[
        (&["preRelease", "preReleaseId"], reason::PRERELEASE),
        (&["increment"], "pass `--bump` to `relx release`"),
    ]);
    Ok(())
}

fn git(setting: Setting<'_>, name: &str, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let placeholders: Placeholders<'_> =
        &[("version", "{version}"), ("tagName", "{tag}"), ("changelog", "{notes}"), ("name", name), ("npm.name", name)];
    let options = setting.options();
    let translated = |key| options.get(key).translated(|text| Syntax::Lodash.text(text, placeholders));
    // Without `tagName`, it follows the last tag as relx does, but starts without a `v`.
    if let Some(tag) = translated("tagName").or(facts.tags.is_empty().then(|| "{version}".to_owned())) {
        set_tag(options.get("tagName"), &tag, facts, draft);
    }
    let message = translated("commitMessage").unwrap_or("Release {version}".to_owned());
    draft.set(options.get("commitMessage"), "release.message", message);
    for (key, path) in [("commit", "release.commit"), ("tag", "release.tag")] {
        if setting.is_false() || options.get(key).flag() == Some(false) {
            draft.set(options.get(key).or(setting), path, false);
        }
    }
    release_branches(options.get("requireBranch"), draft);
    if let Some(remote) = options.get("pushRepo").text().filter(|remote| !remote.is_empty()) {
        if remote.contains(':') {
            options.get("pushRepo").skip("add this URL as a git remote, and name that in `forge.remote`");
        } else {
            draft.set(options.get("pushRepo"), "forge.remote", remote);
        }
    }
    options.get("requireCleanWorkingDir").skip_if_off("pass `--allow-dirty` to `relx release`");
    options.accept_keys(&["push", "requireUpstream", "requireCommits", "requireCommitsFail"]);
    options.skip_keys(SKIPPED_IN_GIT);
}

fn npm(setting: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let options = setting.options();
    let folder =
        options.get("publishPath").text().map(|path| path.trim_start_matches("./")).filter(|path| *path != ".");
    if !setting.is_false() && options.get("publish").flag() != Some(false) && facts.has_public_npm_root() {
        draft.add(setting, "publish", Row::of("kind", "npm").maybe("path", folder));
    }
    options.accept_keys(&["skipChecks", "ignoreVersion", "allowSameVersion", "publishPackageManager", "timeout"]);
    options.skip_keys(&[
        (&["tag"], "npm's dist-tag is the `channel` of a `[[branch]]`"),
        (
            &["publishArgs", "versionArgs", "stage", "otp"],
            "relx does not pass custom flags to npm; use `publishConfig` or `.npmrc`",
        ),
    ]);
}

fn forge(options: Setting<'_>, draft: &mut Draft) {
    for asset in options.get("assets").items() {
        if let Some(pattern) =
            asset.translated(|text| glob(&Syntax::Lodash.text(text, &[("version", "*"), ("name", "*")])?))
        {
            draft.append(asset, "forge.assets", pattern.trim_start_matches("./"));
        }
    }
    draft.set_flag(options.get("draft"), "forge.draft");
    draft.set_flag(options.get("comments").get("submit"), "forge.comment");
    options.get("comments").skip_keys(&[(&["issue", "pr"], "relx uses a fixed comment text")]);
    options.get("release").skip_if_off(reason::NO_FORGE_RELEASE);
    options.accept_keys(&["skipChecks", "timeout", "web"]);
    options.skip_keys(SKIPPED_IN_FORGE);
}

/// A hook's name is `before` or `after`, perhaps a plugin, and a step.
fn hooks(hooks: Setting<'_>, name: &str, draft: &mut Draft) {
    let variables: Placeholders<'_> = &[
        ("version", "${RELX_VERSION}"),
        ("latestVersion", "${RELX_PREVIOUS_VERSION}"),
        ("tagName", "${RELX_TAG}"),
        ("changelog", "$(cat \"$RELX_NOTES_FILE\")"),
        ("name", name),
    ];
    for (hook, commands) in hooks.entries() {
        let is_before_commit = hook.starts_with("after:") && hook.ends_with(":bump")
            || hook.ends_with(":beforeRelease")
            || ["before:release", "before:git:release", "before:npm:release"].contains(&hook);
        if !is_before_commit {
            commands.skip(if hook.ends_with(":release") { reason::AFTER } else { reason::BEFORE });
            continue;
        }
        for command in commands.items() {
            if let Some(translated) = command.translated(|text| Syntax::Lodash.command(text, variables)) {
                draft.append(command, "release.prepare", translated);
            }
        }
    }
}

/// Returns whether the plugin chose the version.
fn conventional_changelog(options: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) -> bool {
    if parser_options::preset_or_table(options.get("preset"), draft) {
        draft.set(options.get("preset"), "version.zero-feature", "patch");
    } else if facts.tags.has_zero_line() {
        versions::imply_major_on_zero(draft);
    }
    parser_options::options(options.get("parserOpts"), parser_options::Grammar::Conventional, draft);
    sections::hide_other(draft);
    let file = options.get("infile");
    if file.is_false() {
        file.accept();
    } else if let Some(path) = file.text() {
        draft.set(file, "release.changelog", true);
        draft.set(file, "changelog.path", path.trim_start_matches("./"));
    }
    if let Some(header) = options.get("header").text() {
        draft.set(options.get("header"), "changelog.header", header.trim_end());
    }
    options.accept_keys(&["strictSemVer"]);
    options.skip_keys(&[(&["writerOpts", "context", "gitRawCommitsOpts"], reason::LAYOUT)]);
    options.get("ignoreRecommendedBump").flag() != Some(true)
}

/// An entry of `out` is a path, or a table of `file`, `type` and the version's `path` within it.
fn bumper(options: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    // The last release comes from the tags.
    options.get("in").accept();
    for entry in options.get("out").items() {
        let own = if entry.is_table() { entry } else { Setting::default() };
        let Some(file) = own.get("file").or(entry).text() else {
            entry.skip("it names no file");
            continue;
        };
        let format = own.get("type").text().unwrap_or(file);
        // relx changes only the version within a longer value.
        own.accept_keys(&["versionPrefix"]);
        if own.get("consumeWholeFile").flag() == Some(true) {
            version_files::add(entry, at(file), facts, draft);
        } else if ["json", "yaml", "yml", "toml"].iter().any(|known| format.ends_with(known)) {
            let keys = if own.get("path").is_set() { own.get("path").texts() } else { vec!["version"] };
            keys.into_iter().for_each(|key| version_files::add(entry, at(file).with("key", key), facts, draft));
        } else {
            own.accept_keys(&["path"]);
            version_files::add_occurrences(entry, file, None, &facts.root_versions(), facts, draft);
        }
    }
}
