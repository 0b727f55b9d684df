//! Tells the pull requests and the closed issues of a release that it is out. Nothing here can fail a release.

use std::collections::BTreeSet;

use super::Item;
use crate::changelog::{Entry, Notes, Reference};
use crate::forge::{Forge, NewComment, Thread};
use crate::report::{Reporter, Result};

/// After this many failures in a row, the cause is the forge and not the issue.
const PATIENCE: usize = 5;

pub struct Comments<'a> {
    forge: &'a dyn Forge,
    tag: &'a str,
    text: String,
    may_exist: bool,
    entries: Vec<&'a Entry>,
}

impl<'a> Comments<'a> {
    /// `may_exist` says that the release was public before this run, so that an earlier one may have commented.
    pub fn new(forge: &'a dyn Forge, item: &'a Item, notes: &'a Notes, url: Option<&str>, may_exist: bool) -> Self {
        let tag = &item.release.tag;
        let text = match url {
            Some(url) => format!("This is part of the release [{tag}]({url})."),
            None => format!("This is part of the release {tag}."),
        };
        let entries = notes.breaking.iter().chain(notes.sections.iter().flat_map(|section| &section.entries));
        Self { forge, tag, text, may_exist, entries: entries.collect() }
    }

    /// Posts the last comment if it is missing, which tells cheaply that an earlier run was cut short.
    pub fn last_was_missing(&self) -> bool {
        let last = self.entries.iter().rev().find_map(|entry| self.threads(entry).pop());
        last.is_some_and(|thread| matches!(self.forge.has_comment(thread, self.tag), Ok(false)))
    }

    /// Posts those that are missing, and returns how many.
    pub fn post(&self, reporter: &dyn Reporter) -> usize {
        let mut seen = BTreeSet::new();
        let (mut posted, mut failures) = (0, 0);
        for thread in self.entries.iter().flat_map(|entry| self.threads(entry)).filter(|&thread| seen.insert(thread)) {
            match self.post_on(thread) {
                Ok(is_new) => (posted, failures) = (posted + usize::from(is_new), 0),
                Err(error) => {
                    reporter.warn(&format!("no comment on #{}, but the release stands: {error}", thread.number()));
                    failures += 1;
                }
            }
            if failures == PATIENCE {
                reporter.warn("leaving out the remaining comments; run the command again to post them");
                break;
            }
        }
        posted
    }

    fn post_on(&self, thread: Thread) -> Result<bool> {
        self.forge.comment_once(thread, &NewComment { key: self.tag, text: &self.text, may_exist: self.may_exist })
    }

    fn threads(&self, entry: &Entry) -> Vec<Thread> {
        let asked = || self.forge.pull_request_of(&entry.commit).ok().flatten().map(|found| found.number);
        let pull_request = entry.pull_request.as_ref().and_then(number).or_else(asked);
        let issues = entry.issues.iter().filter(|issue| issue.closes).filter_map(number);
        pull_request.map(Thread::PullRequest).into_iter().chain(issues.map(Thread::Issue)).collect()
    }
}

/// `None` for an issue of another repository or tracker.
fn number(reference: &Reference) -> Option<u64> {
    reference.text.strip_prefix(['#', '!'])?.parse().ok()
}
