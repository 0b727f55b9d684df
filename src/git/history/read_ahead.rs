//! Reads the commits that a long walk is about to ask for, on a second thread.
//!
//! Inflating commits is half the work of a long job. The thread guesses the walk's way, newest first through
//! all parents. A wrong guess costs time, never a result: the walk reads for itself whatever did not come.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Range, RangeInclusive};
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, sync_channel};
use std::{mem, thread};

use rustc_hash::FxHashSet;

use crate::git::Oid;
use crate::git::commit::{READ_LIMIT, RawObject};
use crate::git::store::{Kind, ObjectSource, Reader};

/// A thread is started after this many commits in a row that the walk had to read, so a hook starts none.
pub const LONG_RUN: u32 = 256;

/// Threads that wait for each other often are put on one core, so batches grow with the walk. What is read in
/// vain when it ends stays below a quarter of it.
const BATCH_BYTES: RangeInclusive<usize> = 16 << 10..=256 << 10;
const BATCH_SHARE: usize = 32;
const BATCHES_AHEAD: usize = 7;

/// Branches meet again soon, so forgetting the older commits rarely has one read twice.
const MOST_REMEMBERED: usize = 1 << 14;

#[derive(Default)]
pub struct ReadAhead {
    batches: Option<Receiver<CommitBatch>>,
    /// How many commits the walk has read itself since one that it wanted came from the thread.
    missed: u32,
}

impl ReadAhead {
    /// The next batch. It is waited for only while the thread's guesses are right.
    pub fn next(&mut self) -> Option<CommitBatch> {
        let batches = self.batches.as_ref()?;
        match if self.missed == 0 { batches.recv().map_err(TryRecvError::from) } else { batches.try_recv() } {
            Ok(batch) => return Some(batch),
            Err(TryRecvError::Disconnected) => self.batches = None,
            Err(TryRecvError::Empty) => {}
        }
        None
    }

    /// The commit that the walk wanted was in the last batch.
    pub fn hit(&mut self) {
        self.missed = 0;
    }

    /// The walk had to read `id` itself. After a long run of that, a new thread goes on from there.
    pub fn miss(&mut self, id: Oid, objects: &dyn ObjectSource) {
        self.missed += 1;
        if self.missed >= LONG_RUN {
            *self = Self { batches: objects.second_reader().and_then(|reader| start(reader, id)), missed: 0 };
        }
    }
}

/// Commit objects, end to end.
#[derive(Default)]
pub struct CommitBatch {
    data: Vec<u8>,
    /// Each one's id, its part of `data`, and its whole size.
    commits: Vec<(Oid, Range<usize>, usize)>,
}

impl CommitBatch {
    pub fn commits(&self) -> impl Iterator<Item = (Oid, RawObject<'_>)> {
        self.commits.iter().map(|(id, part, size)| (*id, RawObject::new(&self.data[part.clone()], *size)))
    }
}

fn start(reader: Reader, tip: Oid) -> Option<Receiver<CommitBatch>> {
    let (sender, batches) = sync_channel(BATCHES_AHEAD);
    thread::Builder::new().spawn(move || read_down(&reader, tip, &sender)).ok().map(|_| batches)
}

/// Ends at the roots, or when nobody listens any more.
fn read_down(read: &Reader, tip: Oid, batches: &SyncSender<CommitBatch>) -> Option<()> {
    let mut seen = FxHashSet::default();
    let mut batch = CommitBatch::default();
    // A parent is read when its child's date comes up, as in the walk.
    let mut wanted = BinaryHeap::from([(0, Reverse(0_u64), tip)]);
    let (mut arrivals, mut sent) = (0, 0);
    while let Some((_, _, id)) = wanted.pop() {
        let Some(object) = read(id, READ_LIMIT).filter(|object| object.kind == Kind::Commit) else { continue };
        let raw = RawObject::new(&object.data, object.size);
        let seconds = raw.time("committer").seconds;
        if seen.len() >= MOST_REMEMBERED {
            seen = wanted.iter().map(|&(_, _, id)| id).collect();
        }
        for parent in raw.parents().filter(|&parent| seen.insert(parent)) {
            arrivals += 1;
            wanted.push((seconds, Reverse(arrivals), parent));
        }
        let start = batch.data.len();
        batch.data.extend_from_slice(&object.data);
        batch.commits.push((id, start..batch.data.len(), object.size));
        if batch.data.len() >= (sent / BATCH_SHARE).clamp(*BATCH_BYTES.start(), *BATCH_BYTES.end()) {
            sent += batch.data.len();
            batches.send(mem::take(&mut batch)).ok()?;
        }
    }
    batches.send(batch).ok()
}
