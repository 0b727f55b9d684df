//! The git hooks that relx takes part in.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    PrepareCommitMsg,
    CommitMsg,
    PrePush,
}

impl Hook {
    pub const ALL: [Self; 3] = [Self::PrepareCommitMsg, Self::CommitMsg, Self::PrePush];

    /// Git's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::PrepareCommitMsg => "prepare-commit-msg",
            Self::CommitMsg => "commit-msg",
            Self::PrePush => "pre-push",
        }
    }

    /// The line that runs it from a shell script.
    pub fn command(self) -> String {
        format!("relx hooks run {self} \"$@\"")
    }

    /// Whether someone's script or config runs this hook of relx, outside a comment.
    pub fn is_run_by(self, script: &str) -> bool {
        let words = format!("hooks run {self}");
        script.lines().any(|line| {
            line.split_once(&words).is_some_and(|(before, _)| before.contains("relx") && !before.contains('#'))
        })
    }
}

impl fmt::Display for Hook {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Whether `RELX_SKIP` asks relx to stand aside. The shim reads it the same way.
pub fn is_skipped() -> bool {
    std::env::var_os("RELX_SKIP").is_some_and(|value| !["", "0", "false"].iter().any(|off| value == *off))
}
