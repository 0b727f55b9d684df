//! What the folders below hand to `cli/` for it to print: errors, warnings and progress.

mod error;

pub use error::{Error, Kind, Result, SourceLocation};

/// Hears what happens during work that takes several steps.
pub trait Reporter {
    /// A step that was done, or a fact worth knowing. `--quiet` hides it.
    fn note(&self, text: &str);

    /// Something is amiss, but the work goes on.
    fn warn(&self, text: &str);

    /// What is being worked on now; shown on a terminal once the work has taken a second.
    fn working(&self, text: &str);

    /// Takes the progress line away, before a prompt or a program that may ask for a passphrase.
    fn pause(&self);

    /// Whether a person reads these reports on a terminal.
    fn is_on_terminal(&self) -> bool;
}

/// For work whose reports concern nobody, such as a trial.
pub struct Silent;

impl Reporter for Silent {
    fn note(&self, _: &str) {}
    fn warn(&self, _: &str) {}
    fn working(&self, _: &str) {}
    fn pause(&self) {}
    fn is_on_terminal(&self) -> bool {
        false
    }
}
