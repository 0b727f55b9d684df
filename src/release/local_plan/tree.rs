//! Files as they will be once a plan is applied.

use std::collections::BTreeMap;

use super::FileOp;
use crate::manifest::Tree;
use crate::report::Result;

/// The files of `base`, some with other content, and some (`None`) removed.
pub struct AmendedTree<'a> {
    pub base: &'a dyn Tree,
    pub files: BTreeMap<String, Option<Vec<u8>>>,
}

impl<'a> AmendedTree<'a> {
    pub fn new(base: &'a dyn Tree, ops: &[FileOp]) -> Self {
        Self { base, files: ops.iter().map(|op| (op.path().to_owned(), op.after().map(Vec::from))).collect() }
    }
}

impl Tree for AmendedTree<'_> {
    fn list(&self) -> Result<Vec<String>> {
        let mut paths = self.base.list()?;
        paths.retain(|path| self.files.get(path) != Some(&None));
        Ok(paths)
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        match self.files.get(&self.real_path(path)?) {
            Some(bytes) => Ok(bytes.clone()),
            None => self.base.read(path),
        }
    }

    fn real_path(&self, path: &str) -> Result<String> {
        self.base.real_path(path)
    }
}
