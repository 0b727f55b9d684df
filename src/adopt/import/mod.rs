//! An importer for each tool. It reads the settings that it can carry over; the document lists the rest.

mod commitlint;
pub mod hook_managers;
mod parser_options;
mod release_please;
mod sections;
mod semantic_release;
mod unsupported;
mod versionize;

use super::detect::RepoFacts;
use super::draft::Draft;
use super::source::{ConfigFiles, Document, Place, Setting};
use crate::report::Result;

/// Where two tools disagree, the earlier one wins.
const TOOLS: [Tool; 4] = [commitlint::TOOL, release_please::TOOL, semantic_release::TOOL, versionize::TOOL];

struct Tool {
    name: &'static str,
    role: Role,
    /// In the order in which the tool looks.
    places: &'static [Place],
    /// Gets the first config found, if that is a table of settings. What it does not read is listed as not imported.
    import: fn(&mut Document, &RepoFacts<'_>, &mut Draft) -> Result<()>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Lints,
    Releases,
}

/// Another tool's config in the repository.
#[derive(Clone, Debug)]
pub struct ToolConfig {
    pub tool: &'static str,
    pub role: Role,
    pub file: String,
    /// Whether `relx init` has an importer for the tool.
    #[allow(dead_code, reason = "for `relx doctor`")]
    pub has_importer: bool,
}

/// Every known tool's config. It fails on no file, however malformed.
pub fn present(files: ConfigFiles<'_>) -> Vec<ToolConfig> {
    let importable = TOOLS.iter().filter_map(|tool| {
        Some(ToolConfig { tool: tool.name, role: tool.role, file: files.locate(tool.places)?, has_importer: true })
    });
    importable.chain(unsupported::present(files)).collect()
}

/// Returns the configs that were imported. The others are listed in the draft, with the reason.
pub fn all(facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<Vec<ToolConfig>> {
    let mut imported = Vec::new();
    for tool in TOOLS {
        let Some(mut document) = facts.files.first(tool.places)? else { continue };
        if document.root().is_table() {
            (tool.import)(&mut document, facts, draft)?;
            let file = document.file().to_owned();
            imported.push(ToolConfig { tool: tool.name, role: tool.role, file, has_importer: true });
        }
        draft.close(&document);
    }
    for config in unsupported::present(facts.files) {
        let reason = format!("relx does not import {}'s config; set what you need of it by hand", config.tool);
        draft.close(&Document::skipped(&config.file, reason));
    }
    Ok(imported)
}

/// What each release tool does unless told otherwise.
fn imply_major_on_zero(tool: &str, draft: &mut Draft) {
    draft.imply(&format!("As {tool} does: a breaking change takes 0.x to 1.0.0."), "version.zero-breaking", "major");
}

/// Sets the form of a single package's tags. The two plain forms need no key while the tags so far agree.
fn set_tag(origin: Setting<'_>, pattern: &str, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let prefix = pattern.strip_suffix("{version}").filter(|prefix| ["", "v"].contains(prefix));
    match (prefix, facts.tags.plain()) {
        // A flag must have overridden it; to follow it would lose every release so far.
        (Some(prefix), Some((used, last))) if facts.tags.highest(prefix).is_none() => {
            if origin.peek_text().is_some() {
                origin.skip(format!("no tag has this form; relx follows the last one, {used}{}", last.version));
            }
        }
        (Some("v"), _) if facts.tags.highest("").is_none() => {}
        _ => draft.set(origin, "version.tag", pattern),
    }
}
