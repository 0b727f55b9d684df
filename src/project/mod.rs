//! A repository and its settings to packages, their unreleased changes and decisions.

mod change_reader;
mod commit_range;
mod current;
mod date;
mod decide;
mod dependencies;
pub mod files;
mod first_release;
mod floating;
mod members;
pub mod notes;
mod overlay;
mod overrides;
mod ownership;
mod package;
mod past;
mod position;
mod refusal;
mod relations;
mod scope_check;
mod selection;
mod settings;
mod tags;
mod unread_tags;
mod unreleased;

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::git::{Oid, Repo};
use crate::manifest::{self, Manifests, Tree};
use crate::message::Parser;
use crate::report::{Error, Reporter, Result};
pub use date::release_date;
use files::{CommitTree, WorkTree};
pub use floating::{FloatingPattern, check_floating_tags};
pub use members::changed_members;
#[cfg(test)]
pub use ownership::Owners;
pub use package::Package;
pub use past::PastReleases;
pub use selection::Selection;
pub use settings::{PackageSettings, Settings, SettingsError};

pub struct Project<'a> {
    repo: &'a Repo,
    settings: Settings<'a>,
    reporter: &'a dyn Reporter,
    packages: Vec<Package<'a>>,
    warned: RefCell<FxHashSet<String>>,
}

impl<'a> Project<'a> {
    /// Reads nothing yet. Each question then sees the refs as they are at that moment.
    pub fn open(repo: &'a Repo, settings: Settings<'a>, reporter: &'a dyn Reporter) -> Result<Self> {
        let packages = settings.resolve_packages().map_err(|invalid| invalid.error)?;
        Ok(Self { repo, settings, reporter, packages, warned: RefCell::default() })
    }

    pub fn repo(&self) -> &'a Repo {
        self.repo
    }

    pub fn settings(&self) -> Settings<'a> {
        self.settings
    }

    /// In the config's order; never empty.
    pub fn packages(&self) -> &[Package<'a>] {
        &self.packages
    }

    /// The package called `name`. A repository without `[[package]]` is the one that has none.
    pub fn find_package(&self, name: Option<&str>) -> Option<&Package<'a>> {
        self.packages.iter().find(|package| package.name == name)
    }

    pub fn parser(&self) -> Parser<'a> {
        Parser::new(self.settings.commit)
    }

    /// The version files in `tree`, with the packages under the same indexes as here.
    pub fn manifests<'t>(&'t self, tree: &'t dyn Tree) -> Manifests<'t> {
        let named = self.packages.iter().filter(|package| package.name.is_some());
        let packages = named.map(|&Package { name, path, files, .. }| manifest::Package { name, path, files });
        Manifests::new(tree, packages.collect(), self.settings.files)
    }

    /// The files that go with `tip`: the work tree's, unless another commit is asked about.
    fn tree(&self, selection: &Selection, tip: Oid) -> Result<Box<dyn Tree + 'a>> {
        Ok(match (&selection.to, self.repo.work_tree()) {
            (None, Some(_)) if !self.repo.is_head_assumed() => Box::new(WorkTree::new(self.repo)?),
            _ => Box::new(CommitTree::new(self.repo, tip)),
        })
    }

    /// A misspelt folder would never be touched, and its package would never be released.
    fn check_folders(&self, tip: Oid) -> Result<()> {
        for Package { name, path, .. } in self.packages.iter().filter(|package| !package.path.is_empty()) {
            let is_checked_out = self.repo.work_tree().is_some_and(|root| root.join(path).exists());
            if !is_checked_out && self.repo.entry_at(tip, path)?.is_none() {
                let name = name.unwrap_or_default();
                return Err(Error::new(format!("the folder `{path}` of the package `{name}` does not exist"))
                    .hint("correct its `path` in .relx.toml; it counts from the repository's root"));
            }
        }
        Ok(())
    }

    /// Says each thing once, however many packages or questions meet it.
    fn warn(&self, text: String) {
        let mut warned = self.warned.borrow_mut();
        if !warned.contains(&text) {
            self.reporter.warn(&text);
            warned.insert(text);
        }
    }
}
