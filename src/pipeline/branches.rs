//! The branches whose pushes start the release job.

use crate::config::Config;
use crate::git::Repo;
use crate::report::{Error, Result};
use crate::version::{Branch, MAIN_NAMES};

pub struct ReleaseBranches {
    /// The main branch is first. `*` matches any text, and no other character needs escaping in quotes.
    pub patterns: Vec<String>,
    /// Names and globs that the CI systems would each read in their own way.
    left_out: Vec<String>,
}

impl ReleaseBranches {
    /// The main branch, those in the config, and the pre-release and maintenance branches that exist.
    pub fn find(repo: &Repo, config: &Config) -> Result<Self> {
        let mut existing = repo.refs("refs/heads/")?;
        let mut default = None;
        if let Some(remote) = config.forge.remote.as_deref().or(repo.default_remote()?) {
            existing.extend(repo.refs(&format!("refs/remotes/{remote}/"))?);
            default = repo.default_branch(remote)?;
        }
        let mut existing: Vec<String> = existing.into_iter().map(|branch| branch.name).collect();
        // A new repository's branch has no ref yet.
        existing.extend(repo.branch()?);
        existing.sort();

        let usual = || MAIN_NAMES.into_iter().map(str::to_owned).find(|name| existing.contains(name));
        let main = default.or_else(usual);
        let configured = config.branches.iter().map(|branch| branch.name.as_str().to_owned());
        let is_detected = |name: &&String| {
            !MAIN_NAMES.contains(&name.as_str())
                && !config.branches.iter().any(|branch| branch.name.matches(name))
                && Branch::classify(name, &[], None).releases
        };

        let mut found = Self { patterns: Vec::new(), left_out: Vec::new() };
        for name in main.into_iter().chain(configured).chain(existing.iter().filter(is_detected).cloned()) {
            let is_plain = name.chars().all(|c| c.is_alphanumeric() || "._-/*".contains(c));
            let list = if is_plain { &mut found.patterns } else { &mut found.left_out };
            if !list.contains(&name) {
                list.push(name);
            }
        }
        if found.patterns.is_empty() {
            return Err(Error::new("cannot tell which branch the pipeline should release from")
                .hint("name it in a [[branch]] table of the config, in letters, digits and `._-/*`"));
        }
        Ok(found)
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.left_out
            .iter()
            .map(|name| format!("the release job does not run for `{name}`; add it to the job's branches"))
    }
}

/// The text of `pattern` between its wildcards.
pub fn literal_parts(pattern: &str) -> Vec<String> {
    pattern.replace("**", "*").split('*').map(str::to_owned).collect()
}
