//! The branch that the checked messages go to, and what that branch can release.

use crate::ci::Ci;
use crate::config::Config;
use crate::git::Repo;
use crate::lint::ReleaseRange;
use crate::message::{Change, Message};
use crate::report::Result;
use crate::version::{Branch, Range, parse_version};

/// The names that rules see. A name is `None` where nothing tells it, as on a detached HEAD.
#[derive(Clone, Default)]
pub struct Destination {
    /// The branch that gets the commits: for a pull request, its target.
    pub branch: Option<String>,
    /// The branch that a pull request comes from.
    pub source: Option<String>,
}

impl Destination {
    pub fn branch(name: Option<&str>) -> Self {
        Self { branch: name.map(str::to_owned), source: None }
    }

    /// The branch that is checked out, or that a rebase will move.
    pub fn checked_out(repo: &Repo) -> Result<Self> {
        Ok(Self { branch: repo.working_branch()?, source: None })
    }

    pub fn of_ci(ci: Ci) -> Self {
        match ci.target_branch() {
            target if ci.is_pull_request() => Self { branch: target, source: ci.branch() },
            // A merge queue builds a branch of its own, for the target.
            target => Self { branch: target.or_else(|| ci.branch()), source: None },
        }
    }
}

/// A branch that releases only one range of versions.
pub struct MaintenanceBranch<'a> {
    config: &'a Config,
    name: String,
    range: Range,
}

impl<'a> MaintenanceBranch<'a> {
    /// `None` if the branch may release any change. So may `2.x` until 2.0.0 is out.
    pub fn find(repo: Option<&Repo>, config: &'a Config, name: &str) -> Result<Option<Self>> {
        let Some(range) = Branch::classify(name, &config.branches, None).range else {
            return Ok(None);
        };
        // A shallow clone may lack the tags.
        if let Some(repo) = repo.filter(|repo| !repo.is_shallow()) {
            let (tags, packages) = (repo.tags()?, config.project().resolve_packages().unwrap_or_default());
            let mut versions =
                packages.iter().flat_map(|package| package.tags.versions(tags.iter().map(|tag| &tag.name)));
            if !versions.any(|version| version.is_stable() && range.contains(&version)) {
                return Ok(None);
            }
        }
        Ok(Some(Self { config, name: name.to_owned(), range }))
    }
}

impl ReleaseRange for MaintenanceBranch<'_> {
    fn excludes(&self, message: &Message<'_>, change: &Change<'_>, paths: &[String]) -> Option<String> {
        let Self { config, name, range } = self;
        let refusal = |what: String| format!("the branch `{name}` releases only {range}, but {what}");
        if let Some(forced) = message.release_as.and_then(|text| parse_version(text).ok()) {
            return (!range.contains(&forced)).then(|| refusal(format!("`Release-As` asks for {forced}")));
        }
        let scopes: Vec<String> = change.scopes().map(str::to_owned).collect();
        let lowest = range.lowest();
        let tables = config.project().version_tables_for(paths, &scopes);
        let bumps = (tables.into_iter().filter(|table| table.calendar().is_none()))
            .map(|table| table.limit(table.bump_rules().verdict(change).bump, &lowest));
        let bump = bumps.max()?;
        range.is_below(&bump.apply(&lowest)?).then(|| refusal(format!("this change needs a {bump} release")))
    }
}
