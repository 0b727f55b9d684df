//! The `[hooks]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::HookCommands;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct HookSettings {
    /// Check the new commits in the pre-push hook. The hook prints the next version even if this is off.
    ///
    /// To find the commits that a remote already has, relx reads the remote-tracking branches and the result of the
    /// last fetch from the push's URL. It does not contact the remote.
    ///
    /// A branch or tag that is not checked out is checked with its own committed config. If it has none, relx uses an
    /// uncommitted `.relx.toml` in the work tree, or else the defaults. After many findings, the hook prints a
    /// `relx lint` command that shows them all. That command uses the work tree's config, so check out the pushed
    /// branch first.
    pub pre_push_lint: bool,
    /// Make the corrections of `relx lint --fix` in the commit-msg hook, and print the changed lines.
    ///
    /// It skips a message in a code page other than UTF-8 or Latin-1. If the message still fails, the draft keeps the
    /// text as you wrote it.
    pub fix: bool,
    /// Add the ticket from the branch name to a message that has none.
    ///
    /// The commit-msg hook adds `Refs: AB-12`, or `[AB-12] ` before the header if `commit.ticket-position` is
    /// `"prefix"`. Merges, reverts and `fixup!` commits get no ticket.
    ///
    /// The branch `feature/AB-12-paging` gives `AB-12`. If you set `commit.ticket`, the ticket must match that regex.
    /// `me/ab-12-paging` gives `AB-12` only if the regex contains the project's name, as `AB-[0-9]+` does. `12-paging`
    /// and `issue-12` give `#12`, unless `[commit]` sets another form of ticket.
    ///
    /// Names such as `CVE-2024-1234`, `UTF-8`, `PEP-440`, `NET-8.0` and `64-bit` give no ticket. If your project has
    /// such a name, put it in the regex.
    pub insert_ticket: bool,
    /// Add your `Signed-off-by` line to a message that lacks it, as `git commit --signoff` does.
    pub sign_off: bool,
    /// When the commit-msg hook prints the next version.
    ///
    /// It is the version that `relx next` would print after the commit. If `relx release` would refuse that version, as
    /// on the branch `1.x`, the line says why.
    ///
    /// The preview never stops a commit. relx skips it if it fails, as in a shallow clone, or if it takes more than 200
    /// ms. The variable `RELX_PREVIEW_MS` sets another limit. A preview leaves an unreachable commit object, which
    /// `git gc` removes.
    pub preview: Preview,
    /// Shell commands for each hook, such as `pre-commit = ["npx lint-staged"]`. They run only in a clone where someone
    /// ran `relx hooks install --allow-commands`.
    ///
    /// In prepare-commit-msg and commit-msg, the commands run first, and relx checks the message that they leave. In
    /// pre-push, they run after the commits have passed. If the config does not load, the hook fails, except that a
    /// `post-` hook and reference-transaction only warn.
    ///
    /// The keys are git's client hooks: `pre-commit`, `pre-merge-commit`, `prepare-commit-msg`, `commit-msg`,
    /// `post-commit`, `pre-push`, `post-checkout`, `post-merge`, `pre-rebase`, `post-rewrite`, `applypatch-msg`,
    /// `pre-applypatch`, `post-applypatch`, `sendemail-validate`, `pre-auto-gc`, `post-index-change`,
    /// `reference-transaction`, `p4-changelist`, `p4-prepare-changelist`, `p4-post-changelist` and `p4-pre-submit`.
    #[serde(skip_serializing_if = "HookCommands::is_empty")]
    pub run: HookCommands,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub enum Preview {
    /// For each package whose next release becomes a major, because of the commit's message or a change file. Nothing
    /// is printed if the release was already a major, if the version stays at 0.x, or for the commits that a merge
    /// brings.
    Major,
    /// After each commit. In a monorepo, it shows the packages that the commit changes.
    Always,
    /// No preview.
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
