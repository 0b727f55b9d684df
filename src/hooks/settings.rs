//! The `[hooks]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::HookCommands;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct HookSettings {
    /// Whether pre-push checks the commits that the remote does not have. It prints the next version either way.
    pub pre_push_lint: bool,
    /// Shell commands for any client hook, such as `pre-commit = ["npx lint-staged"]`. They run only in a clone where
    /// someone ran `relx hooks install --allow-commands`.
    #[serde(skip_serializing_if = "HookCommands::is_empty")]
    pub run: HookCommands,
}

impl Default for HookSettings {
    fn default() -> Self {
        Self { pre_push_lint: true, run: HookCommands::default() }
    }
}
