//! Whether the checkout may say where tokens go.

/// How far a command believes the files of the checkout, which may be a stranger's branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// A command that only reads: tokens go only where the clone or the environment says.
    Environment,
    /// A command that releases: the config and the other files of the checkout are trusted too.
    Config,
}
