//! Packed and loose objects as libgit2 reads them, in this process. It knows SHA-1 objects, however the refs are stored.

use std::cell::Cell;
use std::io::Read;
use std::path::Path;
use std::sync::Once;

use git2::{ObjectType, Odb};

use super::{Kind, Object};
use crate::git::Oid;

/// Loose objects are a history's newest. After this many packed ones in a row, looking for more costs
/// a system call an object and finds none.
const PACKED_RUN: u32 = 256;

pub struct Packs {
    database: Odb<'static>,
    packed_run: Cell<u32>,
}

impl Packs {
    /// `folder` is a repository's `objects`.
    pub fn open(folder: &Path) -> Option<Self> {
        configure_libgit2();
        let packs = Self { database: Odb::new().ok()?, packed_run: Cell::new(0) };
        packs.add(folder)?;
        Some(packs)
    }

    /// Reads the objects of one more folder too.
    pub fn add(&self, folder: &Path) -> Option<()> {
        self.database.add_disk_alternate(folder.to_str()?).ok()
    }

    /// The first `limit` bytes of the object; `None` if libgit2 cannot find or read it.
    pub fn read(&self, id: Oid, limit: usize) -> Option<Object> {
        let id = git2::Oid::from_bytes(id.as_bytes()).ok()?;
        // Only a loose object can be read in part, which keeps an enormous one out of memory.
        if self.packed_run.get() < PACKED_RUN {
            self.packed_run.update(|run| run + 1);
            if let Ok((mut reader, size, kind)) = self.database.reader(id) {
                self.packed_run.set(0);
                if size > limit {
                    let mut data = vec![0; limit];
                    return reader.read_exact(&mut data).ok().map(|()| Object { kind: kind_of(kind), size, data });
                }
            }
        }
        let object = self.database.read(id).ok()?;
        let data = object.data();
        Some(Object { kind: kind_of(object.kind()), size: data.len(), data: data[..data.len().min(limit)].to_vec() })
    }
}

/// Each object is read once and packs are read from end to end, so caches would only hold memory.
#[expect(unsafe_code, reason = "git2 has no safe way to bound the mapped part of a pack")]
pub fn configure_libgit2() {
    static TUNED: Once = Once::new();
    TUNED.call_once(|| {
        git2::opts::enable_caching(false);
        git2::opts::strict_hash_verification(false);
        // SAFETY: these set globals of libgit2, and every use of it waits for this to end.
        unsafe {
            let _ = git2::opts::set_mwindow_size(4 << 20);
            let _ = git2::opts::set_mwindow_mapped_limit(16 << 20);
        }
    });
}

fn kind_of(kind: ObjectType) -> Kind {
    match kind {
        ObjectType::Commit => Kind::Commit,
        ObjectType::Tree => Kind::Tree,
        ObjectType::Tag => Kind::Tag,
        ObjectType::Blob | ObjectType::Any => Kind::Blob,
    }
}
