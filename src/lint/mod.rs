//! A message to findings with fixes; the rule registry.

mod case;
mod finding;
mod fix;
mod linter;
mod prose;
mod repair;
mod rule;
mod rules;
mod settings;
mod submission;

#[cfg(test)]
mod tests;

pub use finding::{Finding, Severity, Skip, Verdict};
pub use linter::Linter;
pub use rule::{ActiveRule, Rule};
pub use rules::{RULES, TITLE_BUMP};
pub use settings::{CiTarget, Level, LintSettings, Value, When};
pub use submission::{Stage, Submission};
