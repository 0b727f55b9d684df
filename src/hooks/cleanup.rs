//! How git will clean a message file, as far as its settings, its environment and the file tell.

use crate::git::GitConfig;
use crate::message::{Cleanup, CleanupMode};

pub struct CleanupSettings<'a> {
    pub cleanup: Cleanup<'a>,
    /// Whether git opens, or opened, an editor on the file, or treats it as if it had.
    pub is_edited: bool,
}

impl<'a> CleanupSettings<'a> {
    pub fn of(file: &str, config: &'a GitConfig) -> Self {
        let comment = config.last_of(&["core.commentChar", "core.commentString"]);
        let cleanup = Cleanup::new(CleanupMode::Strip, comment, file);
        // Git sets the editor to `:` when it opens none. It still strips the comments that it wrote itself if a
        // script names that editor, and in `cherry-pick --continue`, by a flag that hooks cannot see.
        let is_edited =
            std::env::var_os("GIT_EDITOR").is_none_or(|editor| editor != ":") || cleanup.ends_in_git_comments(file);
        let mode = CleanupMode::of(config.get("commit.cleanup"), is_edited);
        Self { cleanup: Cleanup { mode, ..cleanup }, is_edited }
    }
}

/// False if git's editor is one that scripts name to accept a message as it is.
pub fn editor_shows_file(config: &GitConfig) -> bool {
    let variable = |name| std::env::var(name).ok().filter(|editor| !editor.is_empty());
    let configured = || config.get("core.editor").map(str::to_owned);
    let editor =
        variable("GIT_EDITOR").or_else(configured).or_else(|| variable("VISUAL")).or_else(|| variable("EDITOR"));
    let program = editor.as_deref().and_then(|editor| editor.split_whitespace().next()?.rsplit('/').next());
    !matches!(program, Some(":" | "true" | "cat" | "echo" | "exit" | "touch"))
}
