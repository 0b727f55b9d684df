//! Runs a hook's commands from `[hooks.run]`, or says why it did not.

use std::ffi::OsString;

use crate::cli::Context;
use crate::git::Repo;
use crate::hooks::{Consent, Hook, Setup};
use crate::report::{Error, Reporter, Result};

/// An error of the kind `Rejected` if a command fails.
pub fn run(hook: Hook, args: &[OsString], input: Option<&[u8]>, context: &Context) -> Result<()> {
    let commands = match context.config() {
        Ok(config) => &config.hooks.run,
        Err(error) => return without_config(hook, error, context),
    };
    // commit-msg also reports for the hooks that never start relx.
    if commands.is_empty() || commands.of(hook).is_empty() && hook != Hook::CommitMsg {
        return Ok(());
    }
    let repo = Repo::discover()?;
    if repo.work_tree().is_none() {
        return Ok(());
    }
    let missing = if hook == Hook::CommitMsg { Setup::missing_hooks(&repo, commands)? } else { Vec::new() };
    let Some(consent) = Consent::of(&repo) else {
        // Under `-m`, the shim does not start relx for prepare-commit-msg.
        let reported_by = |own| if own == Hook::PrepareCommitMsg { Hook::CommitMsg } else { own };
        let skipped = commands.hooks().filter(|&own| reported_by(own) == hook || missing.contains(&own));
        if let Some(names) = names(skipped) {
            context.console.alert(&format!(
                "relx: skipped the config's commands for {names}. `relx hooks status` lists them, \
                 and `relx hooks install --allow-commands` allows them"
            ));
        }
        return Ok(());
    };
    if let Some(names) = names(missing.into_iter().filter(|&other| other != hook)) {
        context.console.warn(&format!("the config's commands for {names} do not run yet; run `relx hooks install`"));
    }
    commands.run(hook, consent, &repo, args, input)
}

fn without_config(hook: Hook, error: Error, context: &Context) -> Result<()> {
    // commit-msg reports the mistake, and saves the message.
    if matches!(hook, Hook::PrepareCommitMsg | Hook::CommitMsg) || Consent::of(&Repo::discover()?).is_none() {
        return Ok(());
    }
    if hook.is_a_check() {
        return Err(error.hint(format!("to continue without the commands for {hook}, set RELX_SKIP=1")));
    }
    context.console.warn(&format!("relx cannot read the commands for {hook}: {error}"));
    Ok(())
}

fn names(hooks: impl Iterator<Item = Hook>) -> Option<String> {
    Some(hooks.map(Hook::name).collect::<Vec<_>>().join(", ")).filter(|names| !names.is_empty())
}
