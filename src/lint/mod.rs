//! A message to findings with fixes; the rule registry.

mod case;
mod custom;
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
pub use fix::fix;
pub use linter::Linter;
pub use rule::{ActiveRule, Rule};
pub use rules::{AUTOSQUASH, LOCAL_ONLY, NO_MERGE_COMMITS, RELEASE_RANGE, RULES, TITLE_BUMP, TYPE_ENUM};
pub use settings::{CiTarget, Conditions, CustomFix, CustomRule, Level, LintSettings, Mode, Part, Value, When};
pub use submission::{ReleaseRange, Stage, Submission};
