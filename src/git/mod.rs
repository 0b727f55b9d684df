//! Refs, objects and walks; runs `git`.
//!
//! [`Repo`] reads through one narrow seam, `store`, which has a libgit2 side and a `git` side. All
//! else is written once, above that seam. Writes go through [`Git`], so that they behave as the
//! user set git up.

mod assumed;
mod commit;
mod config;
mod history;
mod index;
mod line_ends;
mod location;
mod merge_text;
mod oid;
mod program;
mod repo;
mod store;
mod tree;
pub mod unreferenced;

pub use commit::{Commit, Time};
pub use config::GitConfig;
pub use history::{Ancestry, Follow};
pub use index::is_surely_tracked;
pub use line_ends::apply_line_ends;
pub use merge_text::merge_text;
pub use oid::Oid;
pub use program::{Git, Output, command_line, without_credentials};
pub use repo::{Ref, Repo};
pub use tree::{EntryKind, FileChange, FileVersion};
