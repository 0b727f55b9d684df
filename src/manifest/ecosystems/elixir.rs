//! Elixir: `version:` in `mix.exs`, or the attribute or function that it names.
//!
//! The apps of an umbrella change too.

use super::Ecosystem;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

const MANIFEST: &str = "mix.exs";

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    if let Some(apps) = add_project(files, folder, inventory)? {
        for app in files.members(folder, [format!("{apps}/*").as_str()], MANIFEST) {
            add_project(files, &app, inventory)?;
        }
    }
    Ok(())
}

/// Returns an umbrella's `apps_path`.
fn add_project(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<Option<String>> {
    let path = paths::child(folder, MANIFEST);
    let Some(source) = files.source(&path)?.filter(|_| inventory.first_visit(&path)) else {
        return Ok(None);
    };
    let script = Script::new(source, &Syntax::HASH);
    let start = script.after(&["def", "project"]).first().copied().unwrap_or_default();
    // A release or a dependency has a `version:` too, but deeper than the project's own list.
    let is_top = |at: usize| {
        let list = script.tokens.get(at).and_then(|token| token.inside);
        list.is_some_and(|open| script.word(open) == "[" && script.tokens[open].inside.is_none())
    };
    let option = |name| script.after(&[name, ":"]).into_iter().find(|&at| at > start && is_top(at));
    let version = option("version").and_then(|at| {
        let definitions = match script.word(at) {
            "" => vec![at],
            "@" => script.after(&["@", script.word(at + 1)]),
            function => bodies(&script, function),
        };
        definitions.into_iter().find_map(|at| script.literal(at, Spelling::SemVer))
    });
    let computed = version.is_none() && option("version").is_some();
    let component =
        Component::new(Ecosystem::Elixir, &path, version).named(option("app").map(|at| script.word(at + 1)));
    inventory.add(Component { computed, ..component });
    Ok(option("apps_path").and_then(|at| script.string(at)).map(str::to_owned))
}

/// Where the body of a function without arguments starts.
fn bodies(script: &Script, function: &str) -> Vec<usize> {
    let heads = ["def", "defp"].into_iter().flat_map(|word| script.after(&[word, function]));
    heads
        .filter_map(|head| (head..head + 6).find(|&at| !matches!(script.word(at), "(" | ")" | "," | "do" | ":")))
        .collect()
}
