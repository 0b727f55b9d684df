//! A file's text to the byte edits that set a version; a file per ecosystem.
//!
//! `ecosystems/` and `listed/` find the places that hold a version, `survey` collects them, `found` sorts them
//! by package, `holders` decides which are a package's own, and `bump` turns a release into changed files.

mod bump;
mod document;
mod ecosystems;
mod edits;
mod fields;
mod files;
mod found;
mod holders;
mod listed;
mod manifests;
mod paths;
mod requirement;
mod script;
mod settings;
mod site;
mod spelling;
mod survey;

pub use bump::{Changes, Release};
pub use document::{KeyPath, to_json, value_at};
pub use ecosystems::Ecosystem;
pub use edits::FileChange;
pub use files::{SIZE_LIMIT, Tree, too_large};
pub use manifests::{Manifests, Member, Package};
pub use paths::{child, join, parent, upwards};
pub use settings::FileSettings;

#[cfg(test)]
mod properties;
