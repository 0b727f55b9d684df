//! The prepare-commit-msg hook: puts the draft and the guide into the editor.

use std::ffi::OsString;
use std::path::Path;

use crate::cli::Context;
use crate::git::Repo;
use crate::hooks::{self, Draft, MessageFile};
use crate::report::Result;

pub fn run(path: &Path, source: Option<&OsString>, context: &Context) -> Result<()> {
    let source = source.cloned().or_else(|| std::env::var_os("PRE_COMMIT_COMMIT_MSG_SOURCE")).unwrap_or_default();
    if !source.is_empty() && source != "template" {
        return Ok(());
    }
    let repo = Repo::discover()?;
    let mut file = MessageFile::read(path, repo.config()?)?;
    if !file.is_edited {
        return Ok(());
    }
    let draft = Draft::of(&repo).pending(&repo)?;
    // A mistake in the config costs the guide, but not the draft.
    let guide = context.config().and_then(|config| hooks::guide(&repo, config.project()));
    let restored = draft.iter().map(|_| "This is the message that was last rejected.".to_owned());
    file.remove_guide()?;
    file.prepare(draft.as_deref(), &restored.chain(guide.iter().flatten().cloned()).collect::<Vec<_>>())?;
    guide.map(drop)
}
