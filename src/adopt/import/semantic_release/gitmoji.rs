//! The semantic-release-gitmoji plugin, which releases for fewer emojis than gitmoji itself suggests.

use super::plugins::Plugin;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::Setting;
use crate::adopt::translate::regex;
use crate::message::Emoji;

const DEFAULTS: [(&str, &[&str]); 3] =
    [("major", &[":boom:"]), ("minor", &[":sparkles:"]), ("patch", &[":bug:", ":ambulance:", ":lock:"])];

pub fn import(plugin: &Plugin<'_>, beside_analyzer: bool, draft: &mut Draft) {
    if beside_analyzer {
        draft.set(plugin.origin, "commit.conventions", list(["conventional", "gitmoji"]));
    } else {
        draft.set(plugin.origin, "commit.conventions", list(["gitmoji"]));
        draft.imply(
            "As in semantic-release-gitmoji, only the emojis below make a release.",
            "version.default-rules",
            false,
        );
    }
    let rules = plugin.get("releaseRules");
    for (bump, defaults) in DEFAULTS {
        let setting = if rules.is_table() { rules.get(bump) } else { Setting::default() };
        let emojis = if setting.is_set() && !setting.is_table() {
            setting.texts()
        } else {
            let excluded = setting.get("exclude").texts();
            let all = defaults.iter().copied().chain(setting.get("include").texts());
            all.filter(|emoji| !excluded.iter().any(|name| Emoji::new(emoji).is(name))).collect()
        };
        for emoji in emojis {
            draft.add(setting.or(plugin.origin), "version.rule", Row::of("emoji", emoji).with("bump", bump));
        }
    }
    let notes = plugin.get("releaseNotes");
    for key in ["template", "partials", "helpers", "semver"] {
        notes.get(key).skip_if_on(
            "relx has its own layout for gitmoji notes; a `changelog.template` is minijinja, not Handlebars",
        );
    }
    let url = notes.get("issueResolution").get("template");
    match url.text() {
        // Without more settings the others represent the repository's own forge, which relx links to anyway.
        Some(template) if template.starts_with("{baseUrl}/{owner}/{repo}/") => {}
        Some(template) if ["{baseUrl}", "{owner}", "{repo}"].iter().any(|part| template.contains(part)) => {
            url.skip("`changelog.issue-url` is a full URL, and its only placeholder is `{id}`");
        }
        Some(template) => {
            draft.set(url, "changelog.issue-url", template.replace("{ref}", "{id}").replace("{issue}", "{id}"))
        }
        None => {}
    }
    let pattern = notes.get("issueResolution").get("regex");
    if let Some(regex) = regex(pattern) {
        draft.set(pattern, "changelog.issue-pattern", regex);
    }
}
