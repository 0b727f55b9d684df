//! The part of a release that happens in the clone: files, commit and tags, whole or not at all.

mod bin;
mod checks;
mod files;
mod head;
mod index;
mod journal;
mod leftovers;
mod merge;
mod own_changes;
mod path;
mod prepare;
mod recovery;
mod status;
mod transaction;
mod undo;

pub use checks::{nothing_under_way, obstacles};
pub use files::{modified, write as write_file};
pub use head::{Committed, fast_forward};
pub use index::Index;
pub use path::{GitPath, listed};
pub use recovery::{Recovered, is_interrupted, recover};
pub use status::Status;
pub use transaction::{Made, Transaction};
