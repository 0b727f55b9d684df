//! A file's text to the byte edits that set a version; a module per ecosystem.
//!
//! `ecosystems/` and `listed/` find the places that hold a version, `inventory` collects them, `index` sorts them
//! by package, `candidates` decides which are a package's own, and `bump` turns a release into changed files.
//! `links` does that for the requirements on a package, and for lock files.

mod bump;
mod candidates;
pub mod change_file;
mod dependency;
mod document;
mod ecosystems;
mod edits;
mod field;
mod files;
mod index;
mod inventory;
mod links;
mod listed;
mod manifests;
mod paths;
mod release;
mod requirement;
mod settings;
mod shared_tables;
mod spelling;
mod syntax;
mod unlisted;

pub use bump::Changes;
pub use dependency::Dependency;
pub use document::{KeyPath, to_json, value_at};
pub use ecosystems::{Ecosystem, GoModule};
pub use edits::FileChange;
pub use files::{SIZE_LIMIT, Tree, too_large};
pub use index::TreeAge;
pub use listed::{versions_in, versions_matching};
pub use manifests::{Manifests, Member, Package};
pub use paths::{child, file_name, is_foreign, is_lock_file, join, parent, upwards};
pub use release::{Baseline, Release};
pub use settings::FileSettings;
pub use shared_tables::{SharedTables, TableChange, TableDiff};
pub use unlisted::UnlistedFile;

#[cfg(test)]
mod tests;
