//! Files as they will be once a plan has written them.

use std::collections::BTreeMap;

use super::FileWrite;
use crate::manifest::Tree;
use crate::report::Result;

/// The files of `base`, some with other content.
pub struct Amended<'a> {
    pub base: &'a dyn Tree,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl<'a> Amended<'a> {
    pub fn new(base: &'a dyn Tree, writes: &[FileWrite]) -> Self {
        Self { base, files: writes.iter().map(|write| (write.path.clone(), write.new.clone())).collect() }
    }
}

impl Tree for Amended<'_> {
    fn list(&self) -> Result<Vec<String>> {
        self.base.list()
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        match self.files.get(&self.real_path(path)?) {
            Some(bytes) => Ok(Some(bytes.clone())),
            None => self.base.read(path),
        }
    }

    fn real_path(&self, path: &str) -> Result<String> {
        self.base.real_path(path)
    }
}
