//! conventional-changelog's presets and parser options, which most npm tools share.

use super::sections;
use crate::adopt::draft::{Draft, list};
use crate::adopt::import::reason;
use crate::adopt::source::Setting;
use crate::adopt::translate::{header_pattern, regex};

/// The presets that relx has as conventions, with the names that each gives to its header's groups.
const PRESETS: [(&str, &[&str]); 7] = [
    ("atom", &["emoji", "shortDesc"]),
    ("codemirror", &["language", "type", "message"]),
    ("ember", &["tag", "taggedAs", "message"]),
    ("eslint", &["tag", "message"]),
    ("express", &["component", "shortDesc"]),
    ("jquery", &["component", "shortDesc"]),
    ("jshint", &["type", "shortDesc"]),
];

const USUAL_FIELDS: &[&str] = &["type", "scope", "subject"];

/// How a tool reads headers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grammar {
    Conventional,
    Preset(&'static str),
    Pattern,
}

/// Angular's preset is read as Conventional Commits, which accept all that it does.
pub fn preset(setting: Setting<'_>, draft: &mut Draft) -> Grammar {
    let Some(name) = setting.text().map(str::to_ascii_lowercase) else { return Grammar::Conventional };
    let name = name.trim_start_matches("conventional-changelog-");
    if let Some((convention, _)) = PRESETS.iter().find(|(known, _)| *known == name) {
        draft.set(setting, "commit.conventions", list([*convention]));
        return Grammar::Preset(convention);
    }
    if !["angular", "conventionalcommits"].contains(&name) {
        setting.skip("relx does not know this preset; describe its header in `commit.patterns`");
    }
    Grammar::Conventional
}

pub fn options(options: Setting<'_>, preset: Grammar, draft: &mut Draft) -> Grammar {
    keywords(options.get("noteKeywords"), draft);
    for key in ["revertPattern", "revertCorrespondence", "mergePattern", "mergeCorrespondence"] {
        options.get(key).skip("relx knows the reverts and merges that git and the forges write, and no others");
    }
    options.get("commentChar").skip("relx takes the comment character from git's own settings");

    let own_fields = PRESETS.iter().find(|(name, _)| preset == Grammar::Preset(name)).map(|(_, fields)| *fields);
    let correspondence = options.get("headerCorrespondence");
    let mut fields: Vec<&str> =
        correspondence.texts().into_iter().flat_map(|names| names.split(',')).map(str::trim).collect();
    if fields.is_empty() {
        fields.extend(own_fields.unwrap_or(USUAL_FIELDS));
    }
    if !fields.contains(&"subject") {
        fields.iter_mut().for_each(|name| *name = field(name));
    }
    let header = options.get("headerPattern");
    if !header.is_set() && fields != USUAL_FIELDS {
        correspondence.skip("there is no `headerPattern` whose groups it names");
    }
    let mut grammar = preset;
    for setting in [options.get("breakingHeaderPattern"), header] {
        let Some(pattern) = header_pattern(setting, &fields).filter(|pattern| !is_conventional(pattern)) else {
            continue;
        };
        draft.append(setting, "commit.patterns", pattern);
        if draft.has("commit.patterns") {
            grammar = Grammar::Pattern;
        }
    }
    grammar
}

/// relx's name for a field of a parsed header.
pub fn field(name: &str) -> &str {
    if ["shortDesc", "message", "description"].contains(&name) { "subject" } else { name }
}

/// Whether it is one of the spellings of `type(scope)!: subject` that people copy to add the `!`.
fn is_conventional(pattern: &str) -> bool {
    let choices: [&[&str]; 5] = [
        &[r"^(?<type>\w*)", r"^(?<type>\w+)"],
        &[
            r"(?:\((?<scope>.*)\))?",
            r"(?:\((?<scope>.+)\))?",
            r"(?:\((?<scope>[\w$.\-* ]*)\))?",
            r"(?:\((?<scope>[\w\$\.\-\* ]*)\))?",
        ],
        &["(?<breaking>!)?", "(?<breaking>!)", ""],
        &[": ", r"\: "],
        &["(?<subject>.*)$", "(?<subject>.+)$"],
    ];
    choices.iter().try_fold(pattern, |rest, forms| forms.iter().find_map(|form| rest.strip_prefix(form))) == Some("")
}

fn keywords(setting: Setting<'_>, draft: &mut Draft) {
    let words = setting.texts();
    if !words.is_empty() {
        draft.set(
            setting,
            "commit.breaking-keywords",
            list(words.iter().map(|word| word.trim_end_matches([':', ' ']))),
        );
    }
}

/// Returns a regex for any reference, if some are not the forge's `#8`.
pub fn issue_prefixes(setting: Setting<'_>, id_has_prefix: bool, draft: &mut Draft) -> Option<String> {
    // The parser puts each prefix into its regex as it is, and configs rely on that.
    let all: Vec<String> = setting.items().into_iter().filter_map(regex).collect();
    let own = all.iter().map(String::as_str).filter(|prefix| *prefix != "#").collect::<Vec<_>>().join("|");
    if own.is_empty() {
        return None;
    }
    let pattern = if id_has_prefix { format!(r"(?<id>(?:{own})\d+)") } else { format!(r"(?:{own})(?<id>\d+)") };
    draft.set(setting, "changelog.issue-pattern", pattern);
    Some(format!(r"(?:{})\d+", all.join("|")))
}

/// The options of the conventionalcommits preset, which tools take under a key of their own or among their settings.
pub fn preset_config(config: Setting<'_>, draft: &mut Draft) {
    issue_prefixes(config.get("issuePrefixes"), id_has_prefix(config), draft);
    sections::import(config.get("types"), draft);
    let url = config.get("issueUrlFormat");
    if let Some(format) = url.text().filter(|format| !format.starts_with("{{host}}/{{owner}}/{{repository}}/issues/")) {
        let format = format.replace("{{prefix}}{{id}}", "{id}").replace("{{id}}", "{id}");
        if format.contains("{{") {
            url.skip("`changelog.issue-url` is a full URL, and its only placeholder is `{id}`");
        } else {
            draft.set(url, "changelog.issue-url", format);
        }
    }
    config.skip_keys(&[(&["commitUrlFormat", "compareUrlFormat", "userUrlFormat"], reason::LINKS)]);
}

pub fn id_has_prefix(config: Setting<'_>) -> bool {
    config.get("issueUrlFormat").peek_text().is_none_or(|format| format.contains("{{prefix}}"))
}

/// A preset's name, or a table of its `name` and options. Returns whether it makes bumps one step smaller at 0.x.
pub fn preset_or_table(setting: Setting<'_>, draft: &mut Draft) -> bool {
    if !setting.is_table() {
        preset(setting, draft);
        return false;
    }
    preset(setting.get("name"), draft);
    preset_config(setting, draft);
    setting.get("preMajor").flag() == Some(true)
}
