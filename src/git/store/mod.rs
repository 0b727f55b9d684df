//! The seam between relx and a repository's storage: refs, objects, config and the index.
//!
//! Each is read through libgit2 where that can be done, and else through `git`. Objects go their own
//! way, because libgit2 can read those of a reftable repository, whose refs it cannot.

mod cat_file;
mod database;
mod libgit2;
mod packs;
mod plumbing;

pub use database::Database;
pub use libgit2::Libgit2;
pub use packs::configure_libgit2;
pub use plumbing::Plumbing;

use super::{GitConfig, Oid, Ref};
use crate::report::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Commit,
    Tree,
    Blob,
    Tag,
}

pub struct Object {
    pub kind: Kind,
    /// The whole object's length, which `data` may fall short of.
    pub size: usize,
    pub data: Vec<u8>,
}

/// Replacement refs and grafts are not applied: they are local, and a version must be the same in every clone.
pub trait ObjectSource {
    /// The first `limit` bytes of a commit or tag. Never uses the network.
    fn object(&self, id: Oid, limit: usize) -> Result<Option<Object>>;

    /// The first `limit` bytes of a tree or blob, which a partial clone fetches if it must.
    fn content(&self, id: Oid, limit: usize) -> Result<Option<Object>>;

    /// A way to the same objects for another thread, if a second core and this repository allow one.
    fn second_reader(&self) -> Option<Reader>;
}

/// As [`ObjectSource::object`], but it starts no process, and gives `None` for whatever it cannot read.
pub type Reader = Box<dyn Fn(Oid, usize) -> Option<Object> + Send>;

/// All that is not an object.
pub trait Store {
    /// The refs below `prefix`, which ends in `/`, named without it. Symbolic refs are left out.
    fn refs(&self, prefix: &str) -> Result<Vec<Ref>>;

    /// The ref that the symbolic ref `name` points to.
    fn symbolic_target(&self, name: &str) -> Result<Option<String>>;

    /// The object that a revision names.
    fn resolve(&self, revision: &str) -> Result<Option<Oid>>;

    fn config(&self) -> Result<GitConfig>;

    /// The paths in the index.
    fn tracked_paths(&self) -> Result<Vec<String>>;

    /// The paths at which the index differs from `tree`.
    fn staged_paths(&self, tree: Oid) -> Result<Vec<String>>;
}
