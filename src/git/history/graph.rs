//! The commits read so far, kept compactly so that no walk reads one twice.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::CommitSink;
use super::read_ahead::ReadAhead;
use crate::git::commit::{READ_LIMIT, RawObject};
use crate::git::store::{Kind, ObjectSource};
use crate::git::{Commit, Oid};
use crate::report::Result;

/// How many bytes of messages are kept from the walk that met them.
/// Past that, the older ones are read again when wanted.
const TEXT_BUDGET: usize = 32 << 20;

/// A commit's place in the [`Graph`].
pub type Node = u32;

#[derive(Default)]
pub struct Graph {
    slots: IndexMap<Oid, Slot, FxBuildHasher>,
    parents: Vec<Node>,
    text: Vec<u8>,
    /// The commits that `text` holds.
    with_text: Vec<Node>,
    /// How many slots [`new_trees`](Self::new_trees) has been through.
    listed: usize,
    ahead: ReadAhead,
}

#[derive(Default)]
struct Slot {
    /// False while it is only named by a child, or absent from the repository.
    is_read: bool,
    is_streamed: bool,
    seconds: i64,
    parents: Range<u32>,
    text: Range<u32>,
}

impl Graph {
    pub fn node(&mut self, id: Oid) -> Node {
        let entry = self.slots.entry(id);
        let node = entry.index() as Node;
        entry.or_default();
        node
    }

    pub fn nodes(&mut self, ids: &[Oid]) -> Vec<Node> {
        ids.iter().map(|&id| self.node(id)).collect()
    }

    pub fn has(&self, id: Oid) -> bool {
        self.slots.get(&id).is_some_and(|slot| slot.is_read)
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn id(&self, node: Node) -> Oid {
        self.slots.keys()[node as usize]
    }

    pub fn is_read(&self, node: Node) -> bool {
        self.slots[node as usize].is_read
    }

    pub fn seconds(&self, node: Node) -> i64 {
        self.slots[node as usize].seconds
    }

    pub fn parents(&self, node: Node) -> &[Node] {
        part(&self.parents, &self.slots[node as usize].parents)
    }

    /// Reads the commit unless that is done; false if the repository lacks it.
    pub fn read(&mut self, objects: &dyn ObjectSource, node: Node) -> Result<bool> {
        if self.is_read(node) {
            return Ok(true);
        }
        if let Some(batch) = self.ahead.next() {
            batch.commits().for_each(|(id, raw)| self.insert(id, &raw));
        }
        let id = self.id(node);
        if self.is_read(node) {
            self.ahead.hit();
        } else if let Some(object) = objects.object(id, READ_LIMIT)?.filter(|object| object.kind == Kind::Commit) {
            self.fill(node, &RawObject::new(&object.data, object.size));
            self.ahead.miss(id, objects);
        }
        Ok(self.is_read(node))
    }

    /// For when the next walk will go over the same commits, and no further.
    pub fn stop_reading_ahead(&mut self) {
        self.ahead = ReadAhead::default();
    }

    pub fn insert(&mut self, id: Oid, raw: &RawObject<'_>) {
        let node = self.node(id);
        if !self.is_read(node) {
            self.fill(node, raw);
        }
    }

    /// The whole commit, if its text was kept.
    pub fn commit(&self, id: Oid) -> Option<Commit> {
        let slot = self.slots.get(&id)?;
        let (text, parents) = (part(&self.text, &slot.text), part(&self.parents, &slot.parents));
        RawObject::new(text, text.len()).commit(id, parents.iter().map(|&parent| self.id(parent)).collect())
    }

    /// Shows a commit whose text was kept, unless it has been shown before.
    pub fn stream(&mut self, node: Node, sink: CommitSink<'_>) {
        if self.slots[node as usize].is_streamed {
            return;
        }
        self.slots[node as usize].is_streamed = true;
        if let Some(commit) = self.commit(self.id(node)) {
            sink(commit);
        }
    }

    /// The trees of the commits that have come since this was last asked.
    pub fn new_trees(&mut self) -> Vec<Oid> {
        let new = &self.slots[std::mem::replace(&mut self.listed, self.slots.len())..];
        new.keys().filter_map(|&id| Some(self.commit(id)?.tree)).collect()
    }

    fn fill(&mut self, node: Node, raw: &RawObject<'_>) {
        if self.text.len() >= TEXT_BUDGET {
            self.text.clear();
            self.with_text.drain(..).for_each(|old| self.slots[old as usize].text = 0..0);
        }
        let (first_parent, text_start) = (self.parents.len() as u32, self.text.len() as u32);
        for parent in raw.parents() {
            let parent = self.node(parent);
            self.parents.push(parent);
        }
        raw.abridge(&mut self.text);
        self.with_text.push(node);
        self.slots[node as usize] = Slot {
            is_read: true,
            is_streamed: false,
            seconds: raw.time("committer").seconds,
            parents: first_parent..self.parents.len() as u32,
            text: text_start..self.text.len() as u32,
        };
    }
}

fn part<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}
