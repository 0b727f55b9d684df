//! The `[[package]]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct PackageSettings {}

/// The tables that a project is read with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub commit: &'a crate::message::CommitSettings,
    pub version: &'a crate::version::VersionSettings,
    pub overrides: &'a [crate::version::OverrideSettings],
    pub branches: &'a [crate::version::BranchSettings],
    pub files: &'a [crate::manifest::FileSettings],
    pub changelog: &'a crate::changelog::ChangelogSettings,
    pub packages: &'a [PackageSettings],
    pub forge: &'a crate::forge::ForgeSettings,
}
