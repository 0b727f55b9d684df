//! The clone's work tree and index: reading their state, committing, locking, and scratch copies.

pub mod commit;
mod copier;
pub mod files;
pub mod head;
pub mod in_flight;
pub mod index;
pub mod lock;
pub mod merge;
pub mod path;
pub mod scratch;
pub mod state;
pub mod status;

pub use head::{HeadFiles, Restored, fast_forward};
pub use index::Index;
pub use path::{GitPath, listed};
pub use status::Status;
