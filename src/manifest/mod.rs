//! A file's text to the byte edits that set a version; a module per ecosystem.
//!
//! `ecosystems/` and `listed/` find the places that hold a version, `inventory` collects them, `index` sorts them
//! by package, `candidates` decides which are a package's own, and `bump` turns a release into changed files.

mod bump;
mod candidates;
mod document;
mod ecosystems;
mod edits;
mod field;
mod files;
mod index;
mod inventory;
mod listed;
mod manifests;
mod paths;
mod requirement;
mod settings;
mod spelling;
mod syntax;

pub use bump::{Changes, Release};
pub use document::{KeyPath, to_json, value_at};
pub use ecosystems::Ecosystem;
pub use edits::FileChange;
pub use files::{SIZE_LIMIT, Tree, too_large};
pub use manifests::{Manifests, Member, Package};
pub use paths::{child, file_name, join, parent, upwards};
pub use settings::FileSettings;

#[cfg(test)]
mod tests;
