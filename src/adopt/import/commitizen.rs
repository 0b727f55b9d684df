//! Python's commitizen.

use regex::Regex;

use super::reason;
use super::tables::sections::Section;
use super::tables::version_files::{self, at};
use super::tables::versions::{imply_major_on_zero, set_bumps, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::ConfigLocation::Table;
use crate::adopt::source::{Document, Reasons, Setting};
use crate::adopt::translate::{Placeholders, Syntax, types_in};
use crate::report::Result;

pub(super) const TOOL: Tool = Tool {
    name: "commitizen",
    role: Role::Releases,
    places: &[
        Table(".cz.toml", "tool.commitizen"),
        Table("cz.toml", "tool.commitizen"),
        Table(".cz.json", "commitizen"),
        Table("cz.json", "commitizen"),
        Table(".cz.yaml", "commitizen"),
        Table("cz.yaml", "commitizen"),
        Table("pyproject.toml", "tool.commitizen"),
    ],
    import,
};

const SKIPPED: Reasons<'_> = &[
    (&["post_bump_hooks"], reason::AFTER),
    (&["template", "extras"], reason::LAYOUT),
    (&["changelog_format"], "the extension of `changelog.path` picks Markdown or reStructuredText"),
    (&["style", "use_shortcuts", "retry_after_failure", "allow_abort"], "`relx commit` has only one style of prompts"),
];

/// What its hooks read.
const HOOK_VARIABLES: &str = "export CZ_PRE_NEW_VERSION=\"$RELX_VERSION\" CZ_PRE_NEW_TAG_VERSION=\"$RELX_TAG\" \
    CZ_PRE_CURRENT_VERSION=\"$RELX_PREVIOUS_VERSION\"";

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    let get = |key| config.get(key);
    let tag = get("tag_format").translated(tag_pattern);
    set_tag(get("tag_format"), tag.as_deref().unwrap_or("{version}"), facts, draft);
    for format in get("legacy_tag_formats").items() {
        if let Some(tag) = format.translated(tag_pattern) {
            draft.append(format, "version.former-tags", tag);
        }
    }
    let scheme = get("version_scheme").or(get("version_type"));
    if scheme.text().is_none_or(|name| name == "pep440") {
        draft.set(scheme, "version.scheme", "pep440");
    }
    draft.set(get("prerelease_offset"), "version.prerelease-start", get("prerelease_offset").count().unwrap_or(0));
    if get("major_version_zero").flag() != Some(true) && facts.tags.has_zero_line() {
        imply_major_on_zero(draft);
    }
    match get("name").text() {
        Some("cz_customize") => customize(get("customize"), draft),
        name => {
            if name.is_some_and(|name| name != "cz_conventional_commits") {
                get("name").skip("relx runs no plugins; see `commit.conventions` and `commit.patterns`");
            }
            default_rules(draft);
        }
    }
    files(config, document.file(), facts, draft);

    // `--changelog` is often a flag in a script, and shows only by the file that it wrote.
    let changelog = get("changelog_file").peek_text().unwrap_or("CHANGELOG.md");
    if get("update_changelog_on_bump").flag() != Some(true) && !facts.files.has(changelog) {
        draft.set(get("update_changelog_on_bump"), "release.changelog", false);
    }
    draft.set_text(get("changelog_file"), "changelog.path");
    message(get("bump_message"), draft);
    if get("gpg_sign").flag() == Some(true) {
        draft.set(get("gpg_sign"), "release.sign", true);
    }
    for hook in get("pre_bump_hooks").items() {
        if let Some(it) = hook.text() {
            draft.append(hook, "release.prepare", format!("{HOOK_VARIABLES}; {it}"));
        }
    }

    if let Some(limit) = get("message_length_limit").count().filter(|limit| *limit > 0) {
        let rule = Row::of("level", "error").with("value", limit);
        draft.set(get("message_length_limit"), "lint.rules.header-max-length", rule);
    }
    for prefix in get("allowed_prefixes").items() {
        // relx knows what git writes.
        if let Some(text) =
            prefix.text().filter(|text| !["Merge", "Revert", "fixup!", "squash!", "amend!"].contains(text))
        {
            draft.append(prefix, "lint.ignore", format!("^{}", regex::escape(text)));
        }
    }
    draft.set_flag(get("always_signoff"), "hooks.sign-off");
    // relx's tags are annotated, it ignores tags of other forms, and it only ever adds to the changelog.
    config.accept_keys(&[
        "annotated_tag",
        "ignored_tag_formats",
        "changelog_incremental",
        "changelog_start_rev",
        "encoding",
    ]);
    config.accept_keys(&["changelog_merge_prerelease"]);
    config.skip_keys(SKIPPED);
    Ok(())
}

fn tag_pattern(format: &str) -> Result<String, String> {
    const PARTS: Placeholders<'_> = &[
        ("version", "{version}"),
        ("major", "{major}"),
        ("minor", "{minor}"),
        ("patch", "{patch}"),
        ("prerelease", ""),
        ("devrelease", ""),
    ];
    Ok(Syntax::Dollar.text(format, PARTS)?.replace("{major}.{minor}.{patch}", "{version}"))
}

fn default_rules(draft: &mut Draft) {
    let bumps = [("feat", "minor"), ("fix", "patch"), ("perf", "patch"), ("refactor", "patch")];
    set_bumps(&bumps.map(|(kind, bump)| (Setting::default(), kind, bump)), draft);
    Section::shown(Setting::default(), "refactor", None).add_to(draft);
    draft.named_types.push("bump".to_owned());
}

fn customize(options: Setting<'_>, draft: &mut Draft) {
    let mut bumps = Vec::new();
    // Breaking changes need no rule.
    for (pattern, level) in options.get("bump_map").entries() {
        let is_breaking = pattern.contains("BREAKING") || pattern.trim_end_matches('$').ends_with('!');
        match (level.text().map(str::to_ascii_lowercase), types_in(pattern)) {
            (Some(bump), _) if is_breaking && bump == "major" => {}
            (Some(bump), Some(types)) => bumps.extend(types.into_iter().map(|kind| (level, kind, bump.clone()))),
            _ => level.skip("relx's rules match a type, and this regex checks more than that"),
        }
    }
    if options.get("bump_map").is_set() {
        set_bumps(&bumps.iter().map(|(origin, kind, bump)| (*origin, &**kind, &**bump)).collect::<Vec<_>>(), draft);
        options.accept_keys(&["bump_pattern"]);
    } else {
        default_rules(draft);
    }
    for (kind, title) in options.get("change_type_map").entries() {
        if options.get("bump_map").is_set() || kind != "refactor" {
            Section::shown(title, kind, title.text()).add_to(draft);
        }
    }
    options.skip_keys(&[
        (
            &["schema_pattern", "commit_parser"],
            "describe the header in `commit.patterns`, with the groups that relx names",
        ),
        (&["changelog_pattern", "change_type_order"], "`[[changelog.section]]` tables choose and order the sections"),
        (
            &["questions", "message_template", "example", "schema", "info", "info_path"],
            "`relx commit` takes its questions from the types, scopes and rules",
        ),
    ]);
}

fn files(config: Setting<'_>, own_file: &str, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let version = config.get("version");
    // The other providers are files that relx detects, or the tags.
    let is_in_config = config.get("version_provider").text().is_none_or(|provider| provider == "commitizen");
    let stated = version.text().filter(|_| is_in_config);
    if stated.is_some() {
        let key = if own_file.ends_with(".toml") { "tool.commitizen.version" } else { "commitizen.version" };
        version_files::add(version, at(own_file).with("key", key), facts, draft);
    }
    let versions: Vec<String> = stated.map(str::to_owned).into_iter().chain(facts.root_versions()).collect();
    for entry in config.get("version_files").items() {
        let Some(text) = entry.text() else { continue };
        let (path, lines) = text.split_once(':').unwrap_or((text, ""));
        if let Some(lines) = entry.or_skip(Regex::new(lines).map_err(|_| "relx cannot read this regex".to_owned())) {
            version_files::add_occurrences(entry, path, Some(&lines), &versions, facts, draft);
        }
    }
}

/// relx has no placeholder for the previous version, so `1.0.0 → 1.1.0` becomes the new one alone.
fn message(setting: Setting<'_>, draft: &mut Draft) {
    const PARTS: Placeholders<'_> = &[("new_version", "{version}"), ("current_version", "{previous}")];
    let template = setting.translated(|text| Syntax::Dollar.text(text, PARTS));
    let template = template.as_deref().unwrap_or("bump: version {version}");
    let short = ["→", "->", "to"]
        .iter()
        .fold(template.to_owned(), |text, arrow| text.replace(&format!("{{previous}} {arrow} "), ""));
    if short.contains("{previous}") {
        return setting.skip("`release.message` has no placeholder for `current_version`");
    }
    if short != template {
        draft.skip(setting, "`release.message` names only the new version");
    }
    draft.set(setting, "release.message", short);
}
