//! An importer for each tool. It reads the settings that it can carry over; the document lists the rest.

mod changesets;
mod cocogitto;
mod commitizen;
mod commitlint;
mod gitlint;
pub mod hook_managers;
mod lerna;
mod nx;
mod python_semantic_release;
mod reason;
mod release_it;
mod release_please;
mod release_plz;
mod semantic_release;
mod standard_version;
mod tables;
mod unsupported;
mod versionize;

use super::detect::RepoFacts;
use super::draft::Draft;
use super::source::{ConfigFiles, ConfigLocation, Document};
use crate::adopt::source::{first_config, locate_config};
use crate::report::Result;

/// Of two tools with one role only the earlier is imported. The later ones also serve to run tasks or to write messages.
const TOOLS: &[Tool] = &[
    commitlint::TOOL,
    gitlint::TOOL,
    changesets::TOOL,
    release_please::TOOL,
    semantic_release::TOOL,
    release_plz::TOOL,
    python_semantic_release::TOOL,
    release_it::TOOL,
    standard_version::TOOL,
    versionize::TOOL,
    nx::TOOL,
    lerna::TOOL,
    cocogitto::TOOL,
    commitizen::TOOL,
];

struct Tool {
    name: &'static str,
    role: Role,
    /// In the order in which the tool looks.
    places: &'static [ConfigLocation],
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
    pub has_importer: bool,
}

/// Every known tool's config. It fails on no file, however malformed.
pub fn present(files: ConfigFiles<'_>) -> Vec<ToolConfig> {
    let importable = TOOLS.iter().filter_map(|tool| {
        Some(ToolConfig {
            tool: tool.name,
            role: tool.role,
            file: locate_config(files, tool.places)?,
            has_importer: true,
        })
    });
    importable.chain(unsupported::present(files)).collect()
}

/// Returns the configs that were imported. The others are listed in the draft, with the reason.
pub fn all(facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<Vec<ToolConfig>> {
    let mut found = Vec::new();
    for tool in TOOLS {
        found.extend(first_config(facts.files, tool.places)?.map(|document| (tool, document)));
    }
    // A config says more about the tool in use than a dependency does.
    found.sort_by_key(|(_, document)| document.file() == "package.json" && document.root().is_empty());

    let mut imported: Vec<ToolConfig> = Vec::new();
    for (tool, mut document) in found {
        let rival = imported.iter().find(|other| other.role == tool.role);
        if let Some(ToolConfig { tool: other, file, .. }) = rival {
            let name = tool.name;
            document.root().skip(format!("{other} is imported instead of {name}; to import {name}, move {file} away"));
        } else if document.root().is_table() {
            draft.tool = tool.name;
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
