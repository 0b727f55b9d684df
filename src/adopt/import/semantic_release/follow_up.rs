//! The backmerge and npm-deprecate-old-versions plugins: what follows a published release.

use toml_edit::Value as Toml;

use super::plugins::Plugin;
use super::steps::shell_command;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{IS_CODE, Setting};
use crate::adopt::translate::{Placeholders, Syntax};

pub fn backmerge(plugin: &Plugin<'_>, draft: &mut Draft) {
    // The plugin's older versions had other names for this; the top-level `branches` is not the plugin's.
    let branches = plugin.get("backmergeBranches").or(plugin.get_own("branches")).or(plugin.get("branchName"));
    for branch in branches.items() {
        if let Some(target) = branch.or_skip(target(branch)) {
            draft.append(branch, "backmerge.branches", target);
        }
    }
    if !branches.is_set() {
        draft.set(plugin.origin, "backmerge.branches", list(["develop"]));
    }
    let strategy = plugin.get("backmergeStrategy");
    draft.set(strategy.or(plugin.origin), "backmerge.strategy", strategy.text().unwrap_or("rebase"));
    for (key, path) in [("mergeMode", "backmerge.conflicts"), ("fastForwardMode", "backmerge.fast-forward")] {
        match plugin.get(key).text() {
            None | Some("none") => {}
            Some(mode) if strategy.peek_text() == Some("merge") => draft.set(plugin.get(key), path, mode),
            Some(_) => plugin.get(key).skip("the plugin uses it only with the merge strategy"),
        }
    }
    draft.set_flag(plugin.get("forcePush"), "backmerge.force-push");
    const PLACEHOLDERS: Placeholders<'_> =
        &[("nextRelease.version", "{version}"), ("nextRelease.gitTag", "{tag}"), ("branch.name", "{branch}")];
    let message = plugin.get_own("message");
    if let Some(template) = message.translated(|text| Syntax::Lodash.text(text, PLACEHOLDERS)) {
        draft.set(message, "backmerge.message", template);
    }
    for inner in plugin.get_own("plugins").items() {
        let parts = inner.items();
        match parts[..] {
            [name, options] if name.text() == Some("@semantic-release/exec") => {
                let command = options.get("successCmd");
                if let Some(text) = command.translated(shell_command) {
                    draft.append(command, "backmerge.prepare", text);
                }
            }
            _ => inner.skip("relx runs no plugins; a command in `backmerge.prepare` can do its work"),
        }
    }
    // A back-merge has a worktree of its own, so the user's is always as it was.
    ["clearWorkspace", "restoreWorkspace"].into_iter().for_each(|key| plugin.get(key).accept());
    plugin.get("allowSameBranchMerge").skip_if_on("relx never merges a branch into itself");
}

fn target(branch: Setting<'_>) -> Result<Toml, String> {
    let name = |setting: Setting<'_>| {
        Syntax::Lodash.text(setting.text().ok_or("a branch's name should be a string")?, &[("branch.name", "{branch}")])
    };
    if !branch.is_table() {
        return name(branch).map(Toml::from);
    }
    Ok(Row::of("from", name(branch.get("from"))?).with("to", name(branch.get("to"))?).into())
}

pub fn deprecate(plugin: &Plugin<'_>, draft: &mut Draft) {
    let setting = plugin.get("rules");
    let rules: Result<Vec<Toml>, String> = setting.items().into_iter().map(rule).collect();
    match rules {
        // With one rule missing, the others could deprecate versions that it supported.
        Err(reason) => return setting.skip(format!("{reason}; `[deprecate]` stays off until you write its rules")),
        Ok(rules) if setting.is_set() => draft.set(setting, "deprecate.rules", list(rules)),
        Ok(_) => draft.switch_on("deprecate"),
    }
    let message = plugin.get("deprecationMessage");
    if let Some(text) = message.translated(|text| Syntax::Lodash.text(text, &[])) {
        draft.set(message, "deprecate.message", text);
    }
}

fn rule(setting: Setting<'_>) -> Result<Toml, String> {
    if setting.has_code() {
        return Err(IS_CODE.to_owned());
    }
    let (name, options) =
        if setting.is_table() { (setting.get("rule"), setting.get("options")) } else { (setting, Setting::default()) };
    let (name, counts): (&str, &[(&str, &str)]) = match name.text() {
        Some("supportLatest") => (
            "support-latest",
            &[
                ("numberOfMajorReleases", "majors"),
                ("numberOfMinorReleases", "minors"),
                ("numberOfPatchReleases", "patches"),
            ],
        ),
        Some("supportPreReleaseIfNotReleased") => {
            ("support-prerelease-if-not-released", &[("numberOfPreReleases", "count")])
        }
        Some("deprecateAll") => ("deprecate-all", &[]),
        _ => return Err("one of these rules is not the plugin's".to_owned()),
    };
    let count = |setting: Setting<'_>| match setting.peek_text() {
        Some(_) => setting.text().map(Toml::from),
        None => setting.count().map(Toml::from),
    };
    if !options.is_set() {
        return Ok(name.into());
    }
    Ok(counts
        .iter()
        .fold(Row::of("rule", name), |row, (theirs, ours)| row.maybe(ours, count(options.get(theirs))))
        .into())
}
