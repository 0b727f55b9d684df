//! A message to findings with fixes; the rule registry.

mod settings;

pub use settings::LintSettings;
