//! The `[hooks]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::HookCommands;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct HookSettings {
    /// Whether pre-push checks the commits that the remote does not have. It prints the next version either way.
    pub pre_push_lint: bool,
    /// Whether commit-msg makes the corrections of `relx lint --fix`. It prints the lines that it changed.
    pub fix: bool,
    /// Whether commit-msg adds the ticket in the branch's name to a message that names none.
    pub insert_ticket: bool,
    /// Whether commit-msg adds the committer's `Signed-off-by`, as `git commit --signoff` does.
    pub sign_off: bool,
    /// When commit-msg prints the next version: if the commit makes it a major, always, or never.
    pub preview: Preview,
    /// Shell commands for any client hook, such as `pre-commit = ["npx lint-staged"]`. They run only in a clone where
    /// someone ran `relx hooks install --allow-commands`.
    #[serde(skip_serializing_if = "HookCommands::is_empty")]
    pub run: HookCommands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Preview {
    Major,
    Always,
    Never,
}

impl Default for HookSettings {
    fn default() -> Self {
        Self {
            pre_push_lint: true,
            fix: false,
            insert_ticket: false,
            sign_off: false,
            preview: Preview::Major,
            run: HookCommands::default(),
        }
    }
}
