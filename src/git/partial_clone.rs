//! Clones that were made without their trees, which git would otherwise fetch one commit at a time.

use super::{Oid, Repo};
use crate::report::Result;

impl Repo {
    /// Whether reading an old file may make git fetch it.
    pub fn is_partial(&self) -> Result<bool> {
        let is_promisor = |key: &str| key.starts_with("remote.") && key.ends_with(".partialclonefilter");
        Ok(self.config()?.entries().any(|(key, _)| is_promisor(key)))
    }

    /// If the clone lacks `tree`, fetches the trees of all the commits read so far, in one request.
    pub(super) fn fetch_trees_with(&self, tree: Oid) -> Result<()> {
        let mut filters = self.config()?.entries().filter(|(_, filter)| !filter.starts_with("blob:"));
        let remote = filters.find_map(|(key, _)| key.strip_prefix("remote.")?.strip_suffix(".partialclonefilter"));
        let is_missing = |tree: &Oid| !matches!(self.objects.object(*tree, 0), Ok(Some(_)));
        let Some(remote) = remote.filter(|_| std::env::var_os("GIT_NO_LAZY_FETCH").is_none() && is_missing(&tree))
        else {
            return Ok(());
        };
        let wanted: String = self.graph.borrow_mut().new_trees().iter().map(|tree| format!("{tree}\n")).collect();
        if !wanted.is_empty() {
            // These are the words of git's own lazy fetch, which follows a failure here and reports it.
            self.git([
                "-c",
                "fetch.negotiationAlgorithm=noop",
                "fetch",
                "--quiet",
                "--no-tags",
                "--no-write-fetch-head",
            ])
            .args(["--recurse-submodules=no", "--filter=blob:none", "--stdin", "--", remote])
            .stdin(wanted)
            .output()?;
        }
        Ok(())
    }
}
