//! The `[release]` and `[[publish]]` tables.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct PublishSettings {}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ReleaseSettings {}

/// The tables that a release is made with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub project: crate::project::Settings<'a>,
    pub release: &'a ReleaseSettings,
    pub publish: &'a [PublishSettings],
    pub backmerge: &'a super::backmerge::BackmergeSettings,
    pub deprecate: Option<&'a super::deprecate::DeprecateSettings>,
}
