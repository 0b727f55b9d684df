//! `branches` as `[[branch]]` tables, without those that relx has by default.

use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::Setting;
use crate::adopt::translate::{Syntax, glob};
use crate::version::MAIN_NAMES;

/// The pattern in semantic-release's own default, for `N.x` and `N.N.x`.
const MAINTENANCE: &str = "+([0-9])?(.{+([0-9]),x}).x";

pub fn import(setting: Setting<'_>, has_defaults: bool, facts: &RepoFacts<'_>, draft: &mut Draft) {
    if !setting.is_set() && has_defaults {
        for name in ["next", "next-major"].into_iter().filter(|name| facts.has_branch(name)) {
            let why = "As semantic-release does: stable versions, on a channel of their own.";
            draft.imply_row(why, "branch", Row::of("name", name).with("channel", name));
        }
    }
    let mut has_release_branch = false;
    for origin in setting.items() {
        match row(origin, &mut has_release_branch) {
            Ok(Some(row)) => draft.add(origin, "branch", row),
            Ok(None) => {}
            Err(reason) => origin.skip(reason),
        }
    }
}

/// `None` for a branch that relx treats in the same way by default.
fn row(branch: Setting<'_>, has_release_branch: &mut bool) -> Result<Option<Row>, String> {
    let get = |key| if branch.is_table() { branch.get(key) } else { Setting::default() };
    let name = get("name").or(branch).text().ok_or("its name is not a plain string")?;
    let prerelease = match get("prerelease") {
        setting if setting.is_true() || setting.is_false() => {
            setting.flag().filter(|on| *on).map(|_| "{branch}".to_owned())
        }
        setting if setting.is_set() => Some(template(setting)?),
        _ => None,
    };
    let range = match get("range") {
        setting if setting.is_false() => {
            setting.accept();
            None
        }
        setting => setting.text(),
    };
    let mut channel = match get("channel") {
        setting if setting.is_false() => setting.flag().map(|_| "latest".to_owned()),
        setting if setting.is_set() => Some(template(setting)?),
        _ => None,
    };
    let is_maintenance =
        name == MAINTENANCE || name.ends_with(".x") && name.chars().all(|c| c.is_ascii_digit() || ".x".contains(c));
    let is_main = MAIN_NAMES.contains(&name);
    if prerelease.is_none() && range.is_none() && !is_maintenance {
        // Only the first release branch publishes to the default channel.
        if std::mem::replace(has_release_branch, true) && !is_main {
            channel.get_or_insert_with(|| "{branch}".to_owned());
        }
        channel.take_if(|channel| channel == "latest");
    }
    let is_own_name = |text: &str| text == name || text == "{branch}";
    let is_default = match &prerelease {
        Some(label) => {
            ["alpha", "beta"].contains(&name) && is_own_name(label) && channel.as_deref().is_none_or(is_own_name)
        }
        None => (is_main || is_maintenance) && range.is_none() && channel.is_none(),
    };
    if is_default {
        return Ok(None);
    }
    let name = glob(name)?;
    let is_literal = !name.contains(['*', '?', '[', '{']);
    let filled = |text: String| {
        if is_literal && text == "{branch}" && name.chars().all(char::is_alphanumeric) { name.clone() } else { text }
    };
    let row = Row::of("name", &name)
        .maybe("prerelease", prerelease.map(filled))
        .maybe("range", range.map(|range| range.replace(".x.x", ".x")));
    Ok(Some(row.maybe("channel", channel.map(filled))))
}

fn template(setting: Setting<'_>) -> Result<String, String> {
    let text = setting.text().ok_or("its label or channel is not a plain string")?;
    // The usual ways to make a label of `feature/x`, which relx does automatically.
    let plain =
        [r"name.replace(/\//g, '-')", r#"name.replace(/\//g, "-")"#, "name"].map(|expression| (expression, "{branch}"));
    Syntax::Lodash.text(text, &plain)
}
