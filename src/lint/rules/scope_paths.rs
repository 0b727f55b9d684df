//! The rule that a scope fits the changed paths.

use std::collections::BTreeMap;

use crate::lint::finding::{listed, quoted};
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Rule, Value};
use crate::message::Change;
use crate::text::Glob;

pub const PATHS: Rule = Rule {
    name: "scope-paths",
    summary: "Each scope fits at least one of the changed paths.",
    reason: "A scope copied from the last commit puts a change in the wrong area. The value maps scopes to their \
             folders or globs. A scope that it does not list passes. Without a value, a scope must be the name of a \
             changed folder or file. A title and an empty commit have no paths, and pass. The examples are for a \
             change to `src/api/paging.rs`.",
    setting: r#"{ level = "error", value = { api = "src/api", ui = ["web/**", "*.css"] } }"#,
    good: "fix(api): stop at the last page",
    bad: "fix(ui): stop at the last page",
    value: || Value::Paths(BTreeMap::new()),
    check: Check::Change(check),
    ..Rule::OFF
};

fn check(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let (Value::Paths(table), Some(paths @ [first, ..])) = (context.value(), context.submission.paths) else {
        return None;
    };
    let fits = |scope: &str| match table.get(scope) {
        Some(globs) => paths.iter().any(|path| globs.iter().any(|glob| covers(glob, path))),
        None => !table.is_empty() || paths.iter().any(|path| is_named_in(scope, path)),
    };
    let scope = change.scopes().find(|scope| !fits(scope))?;
    let finding = context.at(scope, format!("the scope {} fits none of the changed paths", quoted(scope)));
    Some(match table.keys().map(String::as_str).filter(|scope| fits(scope)).collect::<Vec<_>>()[..] {
        [] => finding.help(format!("the first of them is {first}")),
        [only] => finding.did_you_mean(only, false),
        ref several => finding.help(format!("the scopes that fit are {}", listed(several.iter().copied()))),
    })
}

/// A glob that matches a folder covers all that is in it.
pub fn covers(glob: &Glob, path: &str) -> bool {
    let mut folders = path.match_indices('/').flat_map(|(slash, _)| [&path[..slash], &path[..=slash]]);
    glob.matches_path(path) || folders.any(|folder| glob.matches_path(folder))
}

/// `@app/core` is named by its last part, and `readme` names `README.md`.
fn is_named_in(scope: &str, path: &str) -> bool {
    let name = scope.rsplit('/').next().unwrap_or(scope);
    let mut parts = path.split('/').flat_map(|part| [Some(part), part.trim_start_matches('.').split('.').next()]);
    parts.any(|part| part.is_some_and(|part| part.eq_ignore_ascii_case(name)))
}
