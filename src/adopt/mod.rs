//! Other tools' configs, and the repository's own habits, to a relx config.
//!
//! `source` reads the configs, `import` carries their settings into a `draft`, and `detect` fills in
//! from the repository what they leave open. `learn` then adds what the past releases show.

mod detect;
mod draft;
mod import;
mod infer;
mod source;
mod translate;

use crate::config::{self, Config, FILE_NAME};
use crate::git::Repo;
use crate::project::files::WorkTree;
use crate::report::{Reporter, Result};
use detect::RepoFacts;
use draft::Draft;
pub use import::{Role, ToolConfig};
pub use infer::InferredSettings;
use source::ConfigFiles;
pub use source::NotImported;

pub struct Proposal {
    /// The text of `.relx.toml`.
    pub text: String,
    /// What that text loads as.
    pub config: Config,
    pub imported: Vec<ToolConfig>,
    /// The hook manager whose commands were imported.
    pub hook_manager: Option<&'static str>,
    /// What the repository showed, as a description.
    pub observations: Vec<String>,
    pub not_imported: Vec<NotImported>,
    pub inferred: InferredSettings,
}

/// The configs of other lint and release tools that the work tree holds, whether or not `init` can import them.
pub fn other_tools(tree: &WorkTree<'_>) -> Vec<ToolConfig> {
    import::present(ConfigFiles(tree))
}

pub fn propose(repo: &Repo, reporter: &dyn Reporter) -> Result<Proposal> {
    let tree = WorkTree::new(repo)?;
    let facts = RepoFacts::gather(repo, &tree)?;
    let mut draft = Draft::default();
    let imported = import::all(&facts, &mut draft)?;
    let has = |role| imported.iter().any(|tool| tool.role == role);

    let of_history = detect::history::detect(repo, has(Role::Lints), &mut draft)?;
    let managers = import::hook_managers::import(facts.files, &mut draft)?;
    let mut observations: Vec<_> = managers.iter().map(|(tool, file)| format!("imported {tool} from {file}")).collect();
    observations.extend(of_history);
    // A release tool that runs in each member's folder leaves no sign of that at the root.
    let explains_tags = facts.tags.is_empty() || facts.tags.plain().is_some() || draft.has("version.tag");
    if !(has(Role::Releases) && (explains_tags || draft.has("package"))) {
        observations.extend(detect::layout::detect(&facts, &mut draft)?);
    }
    if let Ok(config) = config::parse(FILE_NAME, &draft.text()) {
        detect::files::list(&facts, &config, &mut draft);
        detect::release_commit::exempt(&config, &mut draft);
    }
    let inferred = infer::from_releases(repo, &tree, &mut draft, reporter);
    let text = draft.text();
    let config = config::parse(FILE_NAME, &text).map_err(|error| {
        error.context("the imported settings conflict").hint("move one tool's config away, then run `relx init` again")
    })?;
    observations.extend(facts.version_files(&config));
    let hook_manager = managers.first().map(|&(tool, _)| tool);
    Ok(Proposal { text, config, imported, hook_manager, observations, not_imported: draft.not_imported, inferred })
}
