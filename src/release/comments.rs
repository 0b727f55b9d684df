//! Tells the pull requests and the closed issues of a release that it is out. Nothing here can fail a release.

use std::collections::BTreeSet;

use crate::changelog::{Entry, Notes, Reference};
use crate::forge::{Forge, NewComment, Thread};
use crate::report::Reporter;

/// After this many failures in a row, the cause is the forge and not the issue.
const MOST_FAILURES: usize = 5;

pub struct Comments<'a> {
    forge: &'a dyn Forge,
    tag: &'a str,
    entries: Vec<&'a Entry>,
}

impl<'a> Comments<'a> {
    pub fn new(forge: &'a dyn Forge, tag: &'a str, notes: &'a Notes) -> Self {
        let entries = notes.breaking.iter().chain(notes.sections.iter().flat_map(|section| &section.entries));
        Self { forge, tag, entries: entries.collect() }
    }

    /// A thread that cannot be read does not count.
    pub fn is_any_missing(&self) -> bool {
        let answers = self.all_threads().map(|thread| self.forge.has_comment(thread, self.tag).ok());
        answers.filter(|answer| *answer != Some(true)).take(MOST_FAILURES).any(|answer| answer == Some(false))
    }

    /// Tells with one question whether an earlier run was cut short.
    pub fn is_last_missing(&self) -> bool {
        let last = self.entries.iter().rev().find_map(|entry| self.threads(entry).pop());
        last.is_some_and(|thread| matches!(self.forge.has_comment(thread, self.tag), Ok(false)))
    }

    /// Posts those that are missing, and returns how many. `may_exist` says that an earlier run may have commented.
    pub fn post(&self, url: Option<&str>, may_exist: bool, reporter: &dyn Reporter) -> usize {
        let text = match url {
            Some(url) => format!("This is part of the release [{}]({url}).", self.tag),
            None => format!("This is part of the release {}.", self.tag),
        };
        let (mut posted, mut failures) = (0, 0);
        for thread in self.all_threads() {
            match self.forge.comment_once(thread, &NewComment { key: self.tag, text: &text, may_exist }) {
                Ok(is_new) => (posted, failures) = (posted + usize::from(is_new), 0),
                Err(error) => {
                    reporter.warn(&format!("no comment on #{}, but the release is kept: {error}", thread.number()));
                    failures += 1;
                }
            }
            if failures == MOST_FAILURES {
                reporter.warn("skipping the remaining comments; run the command again to post them");
                break;
            }
        }
        posted
    }

    fn all_threads(&self) -> impl Iterator<Item = Thread> {
        let mut observed = BTreeSet::new();
        self.entries.iter().flat_map(|entry| self.threads(entry)).filter(move |&thread| observed.insert(thread))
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
