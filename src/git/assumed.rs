//! Refs as they will be once pending writes are made, so that what follows those writes can be planned before them.

use std::collections::BTreeMap;

use super::{Oid, Ref};

/// Only what [`Repo`](super::Repo) reads in-process sees these; a `git` that it runs does not.
#[derive(Default)]
pub(super) struct AssumedRefs {
    pub head: Option<Oid>,
    /// `None` for a tag that will be deleted.
    pub tags: BTreeMap<String, Option<Oid>>,
    /// The tags to list in place of the repository's.
    pub only_tags: Option<Vec<Ref>>,
}

impl AssumedRefs {
    /// `None` if nothing is assumed about `revision`.
    pub fn resolve(&self, revision: &str) -> Option<Option<Oid>> {
        match revision {
            "HEAD" => self.head.map(Some),
            name => self.tags.get(name.strip_prefix("refs/tags/").unwrap_or(name)).copied(),
        }
    }

    pub fn apply_to_tags(&self, tags: &mut Vec<Ref>) {
        if !self.tags.is_empty() {
            tags.retain(|tag| !self.tags.contains_key(&tag.name));
            tags.extend(self.tags.iter().filter_map(|(name, &target)| Some(Ref::new(name, target?))));
            tags.sort_by(|a, b| a.name.cmp(&b.name));
        }
    }
}
