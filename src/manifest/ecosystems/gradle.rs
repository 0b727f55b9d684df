//! Gradle: `gradle.properties`, `build.gradle` and `build.gradle.kts`.
//!
//! relx reads the properties `version` and `VERSION_NAME`, and follows a variable or a property that a script names.
//! Subprojects and an Android `versionName` change too. `versionCode` needs a `[[file]]` with `increment = true`.
//! Snapshots work as in Maven.

use super::Ecosystem;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory, VersionCode};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::key_value;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

const GROOVY_OR_KOTLIN: Syntax = Syntax { line_comments: &["//"], block_comment: Some(("/*", "*/")), ..Syntax::HASH };
const SCRIPTS: [&str; 2] = ["build.gradle", "build.gradle.kts"];
const SETTINGS: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let has = |folder: &str, names: [&str; 2]| names.iter().any(|name| files.has(&paths::child(folder, name)));
    let has_version = add_project(files, folder, folder, inventory)?;
    if !has_version && has(folder, SCRIPTS) && !has(folder, SETTINGS) {
        // A subproject has the version of the build that it is part of.
        if let Some(root) = paths::upwards(folder).find(|above| has(above, SETTINGS)) {
            add_project(files, root, folder, inventory)?;
        }
    }
    if has(folder, SETTINGS) {
        let scripts = files.under(folder).filter(|path| SCRIPTS.contains(&paths::file_name(path)));
        for project in
            scripts.filter(|path| !paths::below(folder, path).is_some_and(paths::is_foreign)).map(paths::parent)
        {
            // A folder with settings of its own is another build, as `buildSrc` is.
            let mut between = paths::upwards(project).take_while(|&above| above != folder);
            if project != folder && !between.any(|it| has(it, SETTINGS) || paths::file_name(it) == "buildSrc") {
                add_project(files, project, project, inventory)?;
            }
        }
    }
    Ok(())
}

/// Adds the versions that the files in `folder` set, as those of the project in `owner`. Returns whether there are any.
fn add_project(files: &Files, folder: &str, owner: &str, inventory: &mut Inventory) -> Result<bool> {
    let properties = files.source(&paths::child(folder, "gradle.properties"))?;
    let property = |key: &str| {
        let source = properties.as_ref()?;
        Some(VersionField::new(source, key_value::value(source, "", key)?, Spelling::Maven))
    };
    let mut found =
        Vec::from_iter(property("version").or_else(|| property("VERSION_NAME")).map(|field| (field, false)));
    for path in SCRIPTS.map(|name| paths::child(folder, name)) {
        if let Some(source) = files.source(&path)? {
            let script = Script::new(source, &GROOVY_OR_KOTLIN);
            let values = in_script(&script, property);
            if let Some(pattern) = version_code_pattern(&script) {
                let version_name = values.iter().filter(|(_, is_name)| *is_name).find_map(|(field, _)| field.clone());
                let (folder, path) = (owner.to_owned(), script.source.path.clone());
                inventory.version_codes.push(VersionCode { folder, path, pattern, version_name });
            }
            if values.iter().any(|(field, _)| field.is_none()) {
                let component = Component::follower(Ecosystem::Gradle, &path, None);
                inventory.add(Component { folder: owner.to_owned(), computed: true, ..component });
            }
            found.extend(values.into_iter().filter_map(|(field, follower)| Some((field?, follower))));
        }
    }
    found.retain(|(field, _)| !matches!(field.text(), "" | "unspecified") && !field.text().contains('$'));
    let has_version = found.iter().any(|(_, follower)| !follower);
    for (field, follower) in found {
        inventory.add(Component { follower, ..Component::of_field(Ecosystem::Gradle, owner, field) });
    }
    Ok(has_version)
}

/// The project's version, and as a follower an Android app's `versionName`; `None` for one that is computed.
/// Plugins have a `version` too.
fn in_script(script: &Script, property: impl Fn(&str) -> Option<VersionField>) -> Vec<(Option<VersionField>, bool)> {
    /// Looking a name up takes a pass over the script, and no real one sets its version this often.
    const MOST: usize = 16;
    let variable = |name: &str| {
        let assigned = script.after(&[name, "="]).into_iter().filter(|_| name != "version");
        property(name).or_else(|| assigned.filter_map(|at| script.literal(at, Spelling::Maven)).next())
    };
    let value = |at: usize| {
        let at = at + usize::from(matches!(script.word(at), "=" | "("));
        script.literal(at, Spelling::Maven).or_else(|| variable(name_at(script, at)?))
    };
    let is_own = |&at: &usize| {
        let on_project = at >= 3 && script.word(at - 2) == "." && script.word(at - 3) == "project";
        let first = if on_project { at - 3 } else { at - 1 };
        let starts = script.tokens[first].indent.is_some() || matches!(script.word(first.saturating_sub(1)), "{" | ";");
        starts && matches!(script.caller(first), None | Some("allprojects" | "subprojects"))
    };
    let own = script.after(&["version"]).into_iter().filter(is_own).take(MOST).map(value);
    let android = script.after(&["versionName"]).into_iter().filter(|&at| script.caller(at) == Some("defaultConfig"));
    own.map(|field| (field, false)).chain(android.take(MOST).map(value).map(|field| (field, true))).collect()
}

/// A pattern for an Android app's `versionCode`, as the script writes it, if that is a plain number.
fn version_code_pattern(script: &Script) -> Option<String> {
    script.after(&["versionCode"]).into_iter().find_map(|next| {
        let at = next + usize::from(matches!(script.word(next), "=" | "("));
        let ends = script.tokens.get(at + 1).is_none_or(|token| token.indent.is_some())
            || matches!(script.word(at + 1), "}" | ";" | ")");
        if script.caller(next) != Some("defaultConfig") || script.word(at).parse::<u64>().is_err() || !ends {
            return None;
        }
        let between = &script.source.text()[script.tokens[next - 1].span.end..script.tokens[at].span.start];
        let between = if matches!(between, " " | " = ") { between } else { r"[\s=(]+" };
        Some(format!(r"versionCode{between}(?<version>\d+)"))
    })
}

/// The variable or property that a value is: `name`, `project.ext.name`, `"${name}"` or `property("name")`.
fn name_at(script: &Script, mut at: usize) -> Option<&str> {
    while matches!(script.word(at), "project" | "rootProject" | "ext") && script.word(at + 1) == "." {
        at += 2;
    }
    let (name, next) = match script.word(at) {
        "" => (script.string(at)?.strip_prefix('$')?.trim_matches(['{', '}']), at + 1),
        "property" | "findProperty" => (script.string(at + 2)?, at + 4),
        word => (word, at + 1),
    };
    let ends = script.tokens.get(next).is_none_or(|token| token.indent.is_some());
    (ends || matches!(script.word(next), "}" | ";" | ")" | "as" | "!")).then_some(name)
}
