//! One thing that a `[[publish]]` table publishes.

use std::fmt;

use super::checkout::Checkout;
use super::{Item, cargo, command, npm};
use crate::git::Repo;
use crate::registry::settings::{PublishSettings, Target};
use crate::report::{Reporter, Result};

/// Shown as what it does: `publish app@1.3.0 to npm`. A clone remembers a finished step by these words.
pub trait Step: fmt::Display {
    fn item(&self) -> &Item;

    /// Fails if the credentials are missing or turned down.
    fn check_access(&self) -> Result<()>;

    /// `None` if there is no way to ask.
    fn is_done(&self) -> Result<Option<bool>>;

    fn run(&self, checkout: &Checkout<'_>) -> Result<()>;
}

/// What the files look like that the steps are worked out from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Files {
    /// Before the release: the manifests still have their old versions.
    Unreleased,
    /// Those of the release, before `prepare` has built anything.
    Released,
    Built,
}

/// The work tree to publish from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub repo: &'a Repo,
    pub files: Files,
    /// The user's own clone.
    pub home: &'a Repo,
    pub reporter: &'a dyn Reporter,
    pub shell: crate::process::shell::Shell<'a>,
}

pub type Steps<'a> = Vec<Box<dyn Step + 'a>>;

/// The steps of one table, in order.
pub fn steps<'a>(table: &'a PublishSettings, items: &[&'a Item], source: Source<'a>) -> Result<Steps<'a>> {
    let items: Vec<_> = items.iter().copied().filter(|item| table.applies_to(item.package())).collect();
    match &table.target {
        Target::Npm { path, registry } => npm::steps(&items, path.as_deref(), registry.as_deref(), source),
        Target::Cargo { registry } => cargo::steps(&items, registry.as_deref(), source),
        Target::Command { command, done_if } => Ok(command::steps(&items, command, done_if.as_deref(), source)),
    }
}
