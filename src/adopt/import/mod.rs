//! An importer for each tool. It reads the settings that it can carry over; the document lists the rest.

mod commitlint;
mod parser_options;
mod release_please;
mod sections;
mod semantic_release;
mod versionize;

use super::draft::Draft;
use super::source::Setting;
use super::survey::Facts;
use crate::report::Result;

/// Returns the config file that it read, if the repository has one.
type Importer = fn(&Facts<'_>, &mut Draft) -> Result<Option<String>>;

/// Where two tools disagree, the earlier one has its way.
const TOOLS: [(&str, Role, Importer); 4] = [
    ("commitlint", Role::Lints, commitlint::import),
    ("release-please", Role::Releases, release_please::import),
    ("semantic-release", Role::Releases, semantic_release::import),
    ("versionize", Role::Releases, versionize::import),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Lints,
    Releases,
}

pub struct Imported {
    pub tool: &'static str,
    pub role: Role,
    pub file: String,
}

pub fn all(facts: &Facts<'_>, draft: &mut Draft) -> Result<Vec<Imported>> {
    let mut imported = Vec::new();
    for (tool, role, import) in TOOLS {
        imported.extend(import(facts, draft)?.map(|file| Imported { tool, role, file }));
    }
    Ok(imported)
}

/// What each release tool does unless told otherwise.
fn imply_major_on_zero(tool: &str, draft: &mut Draft) {
    draft.imply(&format!("As {tool} does: a breaking change takes 0.x to 1.0.0."), "version.zero-breaking", "major");
}

/// Sets the form of a single package's tags. The two plain forms need no key while the tags so far agree.
fn set_tag(origin: Setting<'_>, pattern: &str, facts: &Facts<'_>, draft: &mut Draft) {
    let prefix = pattern.strip_suffix("{version}").filter(|prefix| ["", "v"].contains(prefix));
    match (prefix, facts.tags.plain()) {
        // A flag must have overridden it; to follow it would lose every release so far.
        (Some(prefix), Some((used, last))) if facts.tags.highest(prefix).is_none() => {
            if origin.peek_text().is_some() {
                origin.leave(format!("no tag has this form; relx follows the last one, {used}{}", last.version));
            }
        }
        (Some("v"), _) if facts.tags.highest("").is_none() => {}
        _ => draft.set(origin, "version.tag", pattern),
    }
}
