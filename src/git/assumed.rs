//! Refs as they will be once pending writes are made, so that what follows those writes can be planned before them.

use std::collections::BTreeMap;

use super::{Oid, Ref, Repo};

/// Only what [`Repo`] reads in-process sees these; a `git` that it runs does not.
#[derive(Default)]
pub(super) struct AssumedRefs {
    head: Option<Oid>,
    /// `None` for a tag that will be deleted.
    tags: BTreeMap<String, Option<Oid>>,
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

impl Repo {
    pub fn assume_head(&self, commit: Oid) {
        self.assumed.borrow_mut().head = Some(commit);
    }

    /// With no `target`, the tag counts as deleted.
    pub fn assume_tag(&self, name: &str, target: Option<Oid>) {
        self.assumed.borrow_mut().tags.insert(name.to_owned(), target);
    }

    /// [`tags`](Self::tags) then lists these alone, as it did at some time in the past.
    pub fn assume_only_tags(&self, mut tags: Vec<Ref>) {
        tags.sort_by(|a, b| a.name.cmp(&b.name));
        tags.dedup();
        self.assumed.borrow_mut().only_tags = Some(tags);
    }

    /// Whether the work tree may not yet hold the files of [`head`](Self::head).
    pub fn is_head_assumed(&self) -> bool {
        self.assumed.borrow().head.is_some()
    }

    pub fn forget_assumptions(&self) {
        self.assumed.take();
    }
}
