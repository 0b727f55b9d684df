//! Which commits, packages and branch a decision is about.

use jiff::civil::Date;

use crate::scheme::Version;
use crate::text::Glob;
use crate::version::{Bump, Label};

/// The default is every package at HEAD, as the config says, without the network.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Use only the commits after this revision, and bump from the latest version at it.
    pub from: Option<String>,
    /// Decide at this revision, reading version files from it and not from the work tree.
    pub to: Option<String>,
    /// Empty: all.
    pub packages: Vec<String>,
    /// Empty: any, or none.
    pub scopes: Vec<Glob>,
    pub branch: Option<String>,
    pub pre: Option<Label>,
    pub bump: Option<Bump>,
    /// `--as`.
    pub version: Option<Version>,
    pub first_parent: bool,
    pub strict: bool,
    /// Whether the forge may be asked, under `[forge] overrides`. Never in a hook.
    pub asks_forge: bool,
    /// Whether the decisions will be carried out. The named packages then bring the rest of their groups, and
    /// get no bump for a dependency that stays behind.
    pub releasing: bool,
    /// Whether the newest release commit without a tag is a release still to be finished, and so no pre-release's mark.
    pub tags_only: bool,
    /// Whether a release pull request carries the versions, so that merging it confirms a major release.
    pub is_reviewed: bool,
    /// The day of a date patch, if not today.
    pub date: Option<Date>,
}
