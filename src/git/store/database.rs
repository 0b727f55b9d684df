//! A repository's objects: from libgit2, and whatever that lacks from `git cat-file`.

use std::cell::{OnceCell, RefCell};
use std::thread;

use super::cat_file::CatFile;
use super::packs::Packs;
use super::{Object, ObjectSource, Reader};
use crate::git::location::Location;
use crate::git::{Git, Oid};
use crate::report::Result;

/// Opens nothing and starts no process until it has to.
pub struct Database {
    location: Location,
    packs: OnceCell<Option<Packs>>,
    offline: RefCell<Option<CatFile>>,
    fetching: RefCell<Option<CatFile>>,
}

impl Database {
    pub fn new(location: Location) -> Self {
        Self { location, packs: OnceCell::new(), offline: RefCell::default(), fetching: RefCell::default() }
    }

    fn open_packs(&self) -> Option<Packs> {
        let packs = Packs::open(&self.location.common_dir.join("objects"))?;
        // Until pre-receive has accepted a push, its objects wait in a folder of their own.
        if let Some(incoming) = std::env::var_os("GIT_QUARANTINE_PATH").filter(|_| self.location.is_ambient) {
            packs.add(incoming.as_ref())?;
        }
        Some(packs)
    }

    fn read(
        &self,
        id: Oid,
        limit: usize,
        slot: &RefCell<Option<CatFile>>,
        set_up: fn(Git) -> Git,
    ) -> Result<Option<Object>> {
        let packs = self.packs.get_or_init(|| self.open_packs());
        if let Some(object) = packs.as_ref().and_then(|packs| packs.read(id, limit)) {
            return Ok(Some(object));
        }
        // A batch that has ended is not put back, so the next request gets a fresh one.
        let start = || CatFile::start(set_up(self.location.git(["--no-replace-objects"])));
        let mut batch = slot.take().map_or_else(start, Ok)?;
        let object = batch.read(id, limit)?;
        slot.replace(Some(batch).filter(CatFile::is_running));
        Ok(object)
    }
}

impl ObjectSource for Database {
    fn object(&self, id: Oid, limit: usize) -> Result<Option<Object>> {
        // In English, because `CatFile` reads one of git's errors.
        self.read(id, limit, &self.offline, |git| git.env("GIT_NO_LAZY_FETCH", "1").env("LC_ALL", "C"))
    }

    fn content(&self, id: Oid, limit: usize) -> Result<Option<Object>> {
        self.read(id, limit, &self.fetching, |git| git)
    }

    fn second_reader(&self) -> Option<Reader> {
        thread::available_parallelism().ok().filter(|cores| cores.get() > 1)?;
        let packs = self.open_packs()?;
        Some(Box::new(move |id, limit| packs.read(id, limit)))
    }
}
