//! Other tools' configs, and the repository's own habits, to a relx config.
//!
//! `source` reads the configs, `import` carries their settings into a `draft`, and `survey` fills in
//! from the repository what they leave open.

mod draft;
mod import;
mod source;
mod survey;
mod translate;

use crate::config::{self, Config, FILE_NAME};
use crate::git::Repo;
use crate::project::files::WorkTree;
use crate::report::Result;
use draft::Draft;
pub use import::Imported;
use import::Role;
pub use source::Leftover;
use survey::Facts;

pub struct Proposal {
    /// The text of `.relx.toml`.
    pub text: String,
    /// What that text loads as.
    pub config: Config,
    pub imported: Vec<Imported>,
    /// What the repository showed, in words.
    pub observations: Vec<String>,
    pub leftovers: Vec<Leftover>,
}

pub fn propose(repo: &Repo) -> Result<Proposal> {
    let tree = WorkTree::new(repo)?;
    let facts = Facts::gather(repo, &tree)?;
    let mut draft = Draft::default();
    let imported = import::all(&facts, &mut draft)?;
    let has = |role| imported.iter().any(|tool| tool.role == role);

    let mut observations = survey::history::observe(repo, has(Role::Lints), &mut draft)?;
    if !has(Role::Releases) {
        observations.extend(survey::layout::observe(&facts, &mut draft)?);
    }
    if let Ok(config) = config::parse(FILE_NAME, &draft.text()) {
        survey::files::list(&facts, &config, &mut draft);
    }
    let text = draft.text();
    let config = config::parse(FILE_NAME, &text).map_err(|error| {
        error
            .context("the imported settings do not fit together")
            .hint("move one tool's config away, then run `relx init` again")
    })?;
    observations.extend(facts.version_files(&config));
    Ok(Proposal { text, config, imported, observations, leftovers: draft.leftovers })
}
