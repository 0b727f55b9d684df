//! `.versionrc`, of standard-version and its fork commit-and-tag-version.

use super::reason;
use super::tables::version_files::{self, VERSION, at};
use super::tables::versions::{self, set_tag};
use super::tables::{parser_options, sections};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::ConfigLocation::{DevDependency, File, Table};
use crate::adopt::source::{Document, Reasons, Setting};
use crate::manifest::file_name;
use crate::report::Result;

pub(super) const TOOL: Tool = Tool {
    name: "standard-version",
    role: Role::Releases,
    places: &[
        File(".versionrc"),
        File(".versionrc.cjs"),
        File(".versionrc.mjs"),
        File(".versionrc.json"),
        File(".versionrc.js"),
        Table("package.json", "commit-and-tag-version"),
        Table("package.json", "standard-version"),
        DevDependency("commit-and-tag-version"),
        DevDependency("standard-version"),
    ],
    import,
};

const SKIPPED: Reasons<'_> = &[
    (&["noVerify", "tagForce"], reason::GIT_FLAGS),
    (&["prerelease"], reason::PRERELEASE),
    (&["releaseAs"], "pass `--as VERSION` or `--bump` to `relx release`"),
    (&["dryRun"], "pass `--dry-run` to `relx release`"),
    (&["path", "lernaPackage"], "give that folder a `[[package]]`"),
    (&["writerOpts"], reason::LAYOUT),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    // Each key is a flag too, and so may be spelled as one.
    let get = |key| config.get_in_any_spelling(key);
    set_tag(get("tagPrefix"), &format!("{}{{version}}", get("tagPrefix").text().unwrap_or("v")), facts, draft);

    let preset = get("preset");
    parser_options::preset_or_table(preset, draft);
    parser_options::preset_config(config, draft);
    parser_options::options(get("parserOpts"), parser_options::Grammar::Conventional, draft);
    if facts.tags.has_zero_line() {
        // Only its default preset knows of 0.x.
        if preset.peek_text().is_none_or(|name| name.contains("conventionalcommits")) {
            versions::imply_patch_for_zero_feature(draft);
        } else {
            versions::imply_major_on_zero(draft);
        }
    }
    if get("noBumpWhenEmptyChanges").flag() != Some(true) {
        versions::imply_any_commit_releases(draft);
        sections::hide_other(draft);
    }
    versions::imply_prereleases_from_zero(draft);

    draft.set_text(get("infile"), "changelog.path");
    if let Some(header) = get("header").text() {
        draft.set(get("header"), "changelog.header", header.trim_end());
    }
    let (message, signoff) = (get("releaseCommitMessageFormat").or(get("message")), get("signoff"));
    if let Some(format) = message.text() {
        // Despite its name, `currentTag` is the bare version.
        draft.set(message, "release.message", format.replace("{{currentTag}}", "{version}").replace("%s", "{version}"));
    }
    signoff.skip_if_on("end `release.message` with the `Signed-off-by` line");
    if get("sign").flag() == Some(true) {
        draft.set(get("sign"), "release.sign", true);
    }
    for (step, path) in [
        ("bump", "release.files"),
        ("changelog", "release.changelog"),
        ("commit", "release.commit"),
        ("tag", "release.tag"),
    ] {
        if get("skip").get(step).flag() == Some(true) {
            draft.set(get("skip").get(step), path, false);
        }
    }

    let scripts = get("scripts");
    for script in ["postbump", "prechangelog", "postchangelog", "precommit"].map(|name| scripts.get(name)) {
        if let Some(command) = script.text() {
            draft.append(script, "release.prepare", command);
        }
    }
    scripts.skip_keys(&[
        (&["prerelease", "prebump"], reason::BEFORE),
        (&["postcommit", "pretag", "posttag"], reason::AFTER),
    ]);

    for entry in get("bumpFiles").items().into_iter().chain(get("packageFiles").items()) {
        if let Some(row) = entry.or_skip(file(entry)) {
            version_files::add(entry, row, facts, draft);
        }
    }
    if !get("bumpFiles").is_set() {
        for name in ["bower.json", "manifest.json"].into_iter().filter(|name| facts.files.has(name)) {
            version_files::add(Setting::default(), at(name).with("key", "version"), facts, draft);
        }
    }
    config.accept_keys(&[
        "$schema",
        "silent",
        "commitAll",
        "gitTagFallback",
        "firstRelease",
        "npmPublishHint",
        "preMajor",
    ]);
    config.skip_keys(SKIPPED);
    Ok(())
}

/// An entry is a path, or a table of `filename` and `type`.
fn file(entry: Setting<'_>) -> Result<Row, String> {
    let options = if entry.is_table() { entry } else { Setting::default() };
    if options.get("updater").is_set() {
        return Err("relx runs no updater; give the file a `[[file]]` with a `key` or a `pattern`".to_owned());
    }
    let path = options.get("filename").or(entry).text().ok_or("it names no file")?;
    let by_name = match file_name(path) {
        "pom.xml" => "maven",
        "pyproject.toml" => "python",
        "openapi.yaml" => "openapi",
        name if name.starts_with("build.gradle") => "gradle",
        name => name.rsplit('.').next().unwrap_or_default(),
    };
    Ok(match options.get("type").text().unwrap_or(by_name) {
        "json" | "yaml" | "yml" => at(path).with("key", "version"),
        "openapi" => at(path).with("key", "info.version"),
        "maven" => at(path).with("key", "/project/version"),
        "csproj" => at(path).with("key", "//PropertyGroup/Version"),
        "gradle" | "python" => at(path).with("pattern", format!(r#"^(?:__)?version(?:__)?\s*=\s*["']{VERSION}"#)),
        _ => at(path),
    })
}
