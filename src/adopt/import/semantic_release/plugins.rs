//! Which plugins a config uses, in the `plugins` list or under the older keys for single steps.

use crate::adopt::source::{IS_CODE, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Analyzer,
    Notes,
    Npm,
    Github,
    Gitlab,
    Changelog,
    Git,
    Exec,
    Gitmoji,
    Backmerge,
    Deprecate,
}

/// Each plugin's package, and the step in which it does its work. The first four are the default plugins.
const KNOWN: [(&str, Kind, &str); 12] = [
    ("@semantic-release/commit-analyzer", Kind::Analyzer, "analyzeCommits"),
    ("@semantic-release/release-notes-generator", Kind::Notes, "generateNotes"),
    ("@semantic-release/npm", Kind::Npm, "publish"),
    ("@semantic-release/github", Kind::Github, "publish"),
    ("@semantic-release/gitlab", Kind::Gitlab, "publish"),
    ("@semantic-release/changelog", Kind::Changelog, "prepare"),
    ("@semantic-release/git", Kind::Git, "prepare"),
    ("@semantic-release/exec", Kind::Exec, ""),
    ("semantic-release-gitmoji", Kind::Gitmoji, "analyzeCommits"),
    ("@saithodev/semantic-release-backmerge", Kind::Backmerge, "success"),
    ("semantic-release-backmerge", Kind::Backmerge, "success"),
    ("semantic-release-npm-deprecate-old-versions", Kind::Deprecate, "publish"),
];

const STEPS: [&str; 9] = [
    "verifyConditions",
    "analyzeCommits",
    "verifyRelease",
    "generateNotes",
    "prepare",
    "publish",
    "addChannel",
    "success",
    "fail",
];

pub struct Plugin<'a> {
    pub kind: Kind,
    /// The step that it is named under, if it is not in `plugins`.
    pub step: Option<&'static str>,
    /// Where it is named; the config itself for a default plugin.
    pub origin: Setting<'a>,
    options: Setting<'a>,
    config: Setting<'a>,
}

impl<'a> Plugin<'a> {
    /// Every plugin also sees the config's top-level keys.
    pub fn get(&self, key: &str) -> Setting<'a> {
        if self.options.get(key).is_set() {
            self.config.get(key).overridden();
        }
        self.options.get(key).or(self.config.get(key))
    }

    /// For an option whose name means something else at the top level.
    pub fn get_own(&self, key: &str) -> Setting<'a> {
        self.options.get(key)
    }
}

pub fn listed(config: Setting<'_>, has_defaults: bool) -> Vec<Plugin<'_>> {
    let named = |origin, step| {
        let (name, options) = parts(origin);
        let Some(&(_, kind, works_in)) = name.text().and_then(|name| KNOWN.iter().find(|known| known.0 == name)) else {
            origin.skip(match name.peek_text() {
                Some(_) => "relx runs no plugins; a command in `release.prepare` or `[[publish]]` can do its work",
                None => IS_CODE,
            });
            return None;
        };
        Some((Plugin { kind, step, origin, options, config }, works_in))
    };
    let mut plugins: Vec<_> =
        config.get("plugins").items().into_iter().filter_map(|origin| named(origin, None)).collect();
    if has_defaults && !config.get("plugins").is_set() {
        let default =
            |&(_, kind, step)| (Plugin { kind, step: None, origin: config, options: Setting::default(), config }, step);
        plugins.extend(KNOWN[..4].iter().map(default));
    }
    for step in STEPS {
        let setting = config.get(step);
        if setting.is_table() && !setting.get("path").is_set() {
            // Options alone, for the plugins that the step has anyway.
            let unconfigured =
                plugins.iter_mut().filter(|(plugin, works_in)| *works_in == step && !plugin.options.is_set());
            unconfigured.for_each(|(plugin, _)| plugin.options = setting);
        } else if setting.is_set() {
            let entries = if setting.is_false() { Vec::new() } else { setting.items() };
            if setting.is_false() {
                setting.accept();
            }
            let found: Vec<_> = entries.into_iter().filter_map(|origin| named(origin, Some(step))).collect();
            // A step's own list replaces the plugins for that step; those that it names again keep their options.
            plugins.retain(|(plugin, works_in)| {
                *works_in != step || plugin.options.is_set() && found.iter().any(|(again, _)| again.kind == plugin.kind)
            });
            plugins.extend(found.into_iter().filter(|(_, works_in)| [step, ""].contains(works_in)));
        }
    }
    plugins.into_iter().map(|(plugin, _)| plugin).collect()
}

/// Whether it can be told which plugin this is.
pub fn is_named(entry: Setting<'_>) -> bool {
    parts(entry).0.peek_text().is_some()
}

/// The name and options of `"name"`, `["name", options]` or `{ path: "name", ...options }`.
fn parts(entry: Setting<'_>) -> (Setting<'_>, Setting<'_>) {
    if entry.is_table() {
        return (entry.get("path"), entry);
    }
    let items = entry.items();
    let item = |index: usize| items.get(index).copied().unwrap_or_default();
    (item(0), item(1))
}
