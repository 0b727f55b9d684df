//! The ethima shared config, and the `ethima` file that tunes it. Its default branches are relx's too.

use super::steps::imply_message;
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::source::{ConfigLocation, Setting};
use crate::version::MAIN_NAMES;

pub const NAME: &str = "@ethima/semantic-release-configuration";
pub const CONFIG: ConfigLocation = ConfigLocation::Cosmiconfig("ethima");

pub fn import(config: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let get = |key| config.get(key);

    draft.set_text(get("changelog_filename"), "changelog.path");
    for file in get("files_with_versioned_templates").items() {
        // relx looks for template blocks in the README automatically.
        if let Some(path) = file.text().filter(|path| *path != "README.md") {
            draft.add(file, "file", Row::of("path", path));
        }
    }
    if let Some(name) = get("primary_release_branch").text().filter(|name| !MAIN_NAMES.contains(name)) {
        draft.add(get("primary_release_branch"), "branch", Row::of("name", name));
    }

    let (separator, prefix, suffix) =
        (get("branch_prefix_separator"), get("prerelease_branch_prefix"), get("prerelease_tag_suffix"));
    let joint = separator.text().unwrap_or("-");
    let (next, label) = (prefix.text().unwrap_or("next"), suffix.text().unwrap_or("rc"));
    if (joint, next, label) != ("-", "next", "rc") {
        for name in [next.to_owned(), format!("{next}{joint}[0-9]*")] {
            draft.add(prefix.or(suffix).or(separator), "branch", Row::of("name", name).with("prerelease", label));
        }
    }
    let maintenance = get("maintenance_branch_prefix");
    let release = maintenance.text().unwrap_or("release");
    if release != "release" || !["-", "/"].contains(&joint) {
        let origin = maintenance.or(separator);
        for name in &facts.branches {
            let line =
                name.strip_prefix(&format!("{release}{joint}")).map(|line| line.trim_end_matches(['.', 'x', 'y', 'z']));
            if let Some(line) = line.filter(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
                draft.add(origin, "branch", Row::of("name", name).with("range", format!("{line}.x")));
            }
        }
        origin.skip("only the maintenance branches that exist now were imported; give each new one a `[[branch]]`");
    }

    const WHY: &str = "As the ethima config does.";
    imply_message(draft);
    draft.imply(WHY, "forge.comment", true);
    if facts.has_public_npm_root() {
        draft.imply_row(WHY, "publish", Row::of("kind", "npm"));
    }
}
