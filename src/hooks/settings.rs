//! The `[hooks]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct HookSettings {
    /// Whether pre-push judges the commits that the remote does not have. It prints the next version either way.
    pub pre_push_lint: bool,
}

impl Default for HookSettings {
    fn default() -> Self {
        Self { pre_push_lint: true }
    }
}
