//! The git hooks that relx takes part in.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    PrepareCommitMsg,
    CommitMsg,
    PrePush,
    /// The one hook of a server.
    PreReceive,
    /// A client hook in which relx only runs the commands of `[hooks.run]`.
    Other(&'static str),
}

impl Hook {
    /// The client hooks in which relx has work of its own.
    pub const BUILT_IN: [Self; 3] = [Self::PrepareCommitMsg, Self::CommitMsg, Self::PrePush];

    pub const ALL: [Self; 22] = [
        Self::Other("pre-commit"),
        Self::Other("pre-merge-commit"),
        Self::PrepareCommitMsg,
        Self::CommitMsg,
        Self::Other("post-commit"),
        Self::PrePush,
        Self::Other("post-checkout"),
        Self::Other("post-merge"),
        Self::Other("pre-rebase"),
        Self::Other("post-rewrite"),
        Self::Other("applypatch-msg"),
        Self::Other("pre-applypatch"),
        Self::Other("post-applypatch"),
        Self::Other("pre-auto-gc"),
        Self::Other("post-index-change"),
        Self::Other("reference-transaction"),
        Self::Other("sendemail-validate"),
        Self::Other("p4-changelist"),
        Self::Other("p4-prepare-changelist"),
        Self::Other("p4-post-changelist"),
        Self::Other("p4-pre-submit"),
        Self::PreReceive,
    ];

    /// The hooks that git runs in a clone.
    pub fn client() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|&hook| hook != Self::PreReceive)
    }

    /// Git's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::PrepareCommitMsg => "prepare-commit-msg",
            Self::CommitMsg => "commit-msg",
            Self::PrePush => "pre-push",
            Self::PreReceive => "pre-receive",
            Self::Other(name) => name,
        }
    }

    /// Whether git writes to its standard input. The shim has this list too.
    pub fn has_input(self) -> bool {
        matches!(self, Self::PrePush | Self::PreReceive | Self::Other("post-rewrite" | "reference-transaction"))
    }

    /// Whether it is there to stop git. reference-transaction can, but would also stop `git rebase --abort`.
    pub fn is_a_check(self) -> bool {
        !self.name().contains("post-") && self != Self::Other("reference-transaction")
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

/// Whether `RELX_SKIP` turns the client hooks off. The shim reads it the same way.
pub fn is_skipped() -> bool {
    std::env::var_os("RELX_SKIP").is_some_and(|value| !["", "0", "false"].iter().any(|off| value == *off))
}
