//! Gradle: `gradle.properties`, and `version` in the build scripts of a project and its subprojects.

use std::rc::Rc;

use super::Ecosystem;

use crate::manifest::fields;
use crate::manifest::files::{Files, Source};
use crate::manifest::paths;
use crate::manifest::script::{Script, Syntax};
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

const GROOVY_OR_KOTLIN: Syntax = Syntax { line_comments: &["//"], block_comment: Some(("/*", "*/")), ..Syntax::HASH };
const SCRIPTS: [&str; 2] = ["build.gradle", "build.gradle.kts"];
const SETTINGS: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    let has = |folder: &str, names: [&str; 2]| names.iter().any(|name| files.has(&paths::child(folder, name)));
    let has_version = add_project(files, folder, folder, survey)?;
    if !has_version && has(folder, SCRIPTS) && !has(folder, SETTINGS) {
        // A subproject has the version of the build that it is part of.
        if let Some(root) = paths::upwards(folder).find(|above| has(above, SETTINGS)) {
            add_project(files, root, folder, survey)?;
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
                add_project(files, project, project, survey)?;
            }
        }
    }
    Ok(())
}

/// Adds the versions that the files in `folder` set, as those of the project in `owner`. Returns whether there are any.
fn add_project(files: &Files, folder: &str, owner: &str, survey: &mut Survey) -> Result<bool> {
    let mut found = Vec::new();
    if let Some(source) = files.source(&paths::child(folder, "gradle.properties"))? {
        let value = ["version", "VERSION_NAME"].into_iter().find_map(|key| fields::value(&source, "", key));
        found.extend(value.map(|span| (Site::new(&source, span, Spelling::Maven), false)));
    }
    for name in SCRIPTS {
        found.extend(files.source(&paths::child(folder, name))?.map(in_script).unwrap_or_default());
    }
    found.retain(|(site, _)| !matches!(site.text(), "" | "unspecified") && !site.text().contains('$'));
    let has_version = found.iter().any(|(_, follower)| !follower);
    for (site, follower) in found {
        let unit = Unit::new(Ecosystem::Gradle, &site.source.path.clone(), Some(site));
        survey.add(Unit { folder: owner.to_owned(), follower, ..unit });
    }
    Ok(has_version)
}

/// The project's version, and as a follower an Android app's `versionName`. Plugins have a `version` too.
fn in_script(source: Rc<Source>) -> Vec<(Site, bool)> {
    let script = Script::new(source, &GROOVY_OR_KOTLIN);
    let value = |at: usize| script.literal(at + usize::from(matches!(script.word(at), "=" | "(")), Spelling::Maven);
    let is_own = |&at: &usize| {
        let on_project = at >= 3 && script.word(at - 2) == "." && script.word(at - 3) == "project";
        let first = if on_project { at - 3 } else { at - 1 };
        let starts = script.tokens[first].indent.is_some() || matches!(script.word(first.saturating_sub(1)), "{" | ";");
        starts && matches!(script.caller(first), None | Some("allprojects" | "subprojects"))
    };
    let own = script.after(&["version"]).into_iter().filter(is_own).filter_map(value);
    let android = script.after(&["versionName"]).into_iter().filter(|&at| script.caller(at) == Some("defaultConfig"));
    own.map(|site| (site, false)).chain(android.filter_map(value).map(|site| (site, true))).collect()
}
