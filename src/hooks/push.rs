//! What a push is about to send, as pre-push is told it.

use std::env;

use rustc_hash::FxHashSet;

use super::file;
use super::state::State;
use crate::git::{Oid, Repo};
use crate::report::Result;

/// Where commits are written by people. Notes, stashes and the like have messages of git's own.
const JUDGED: [&str; 3] = ["refs/heads/", "refs/tags/", "refs/for/"];

pub struct Push<'a> {
    repo: &'a Repo,
    /// Each remote ref, by its full name, with the commit that it gets.
    updates: Vec<(String, Oid)>,
    /// The commits that the remote's refs have now, of those that are here.
    replaced: Vec<Oid>,
    /// Where the push goes, if that is told.
    url: Option<String>,
}

impl<'a> Push<'a> {
    /// Reads git's lines of `LOCAL-REF LOCAL-ID REMOTE-REF REMOTE-ID`.
    pub fn read(repo: &'a Repo, url: Option<String>, input: &str) -> Result<Self> {
        // pre-commit and prek keep git's arguments and input to themselves, and describe one ref in variables.
        let variable = |name| env::var(format!("PRE_COMMIT_{name}")).ok();
        let url = url.or_else(|| variable("REMOTE_URL"));
        let mut push = Self { repo, updates: Vec::new(), replaced: Vec::new(), url };
        for line in input.lines() {
            // The local ref is whatever was typed, spaces and all.
            if let [old, name, new] = line.split_ascii_whitespace().rev().take(3).collect::<Vec<_>>()[..] {
                let commit = |hex| Oid::parse(hex).filter(|id| !id.is_zero()).map_or(Ok(None), |id| repo.peel(id));
                push.add(name, commit(new)?, commit(old)?);
            }
        }
        if let Some(name) = variable("REMOTE_BRANCH").filter(|_| input.trim().is_empty()) {
            let commit = |revision: Option<String>| repo.try_resolve(&revision.unwrap_or_default());
            push.add(&name, commit(variable("TO_REF").or(variable("LOCAL_BRANCH")))?, commit(variable("FROM_REF"))?);
        }
        Ok(push)
    }

    fn add(&mut self, name: &str, new: Option<Oid>, old: Option<Oid>) {
        self.replaced.extend(old);
        if JUDGED.iter().any(|prefix| name.starts_with(prefix)) {
            self.updates.extend(new.map(|commit| (name.to_owned(), commit)));
        }
    }

    /// Whether it only deletes, or sends nothing that people write messages for.
    pub fn is_empty(&self) -> bool {
        self.updates.is_empty()
    }

    /// The pushed branches, under the remote's names for them.
    pub fn branches(&self) -> impl Iterator<Item = (&str, Oid)> {
        self.updates.iter().filter_map(|(name, commit)| Some((name.strip_prefix("refs/heads/")?, *commit)))
    }

    /// Every commit that is the pusher's to answer for, and perhaps some more: found without the long
    /// walk that stale branches or thousands of tags can call for.
    pub fn candidates(&self) -> Result<Vec<Oid>> {
        self.repo.rough_range(&self.tips(), &self.published()?)
    }

    /// Those of `commits` that no remote is known to have, and that were made after the first install.
    /// A commit that is on another remote, such as a fork's upstream, can no longer be reworded.
    pub fn own(&self, commits: &[Oid]) -> Result<Vec<Oid>> {
        let bases = [self.published()?, self.last_fetched()?, State::of(self.repo).marked_tips(self.repo)?].concat();
        let own: FxHashSet<Oid> = self.repo.visible_range(commits, &bases)?.into_iter().collect();
        Ok(commits.iter().copied().filter(|commit| own.contains(commit)).collect())
    }

    fn tips(&self) -> Vec<Oid> {
        self.updates.iter().map(|&(_, commit)| commit).collect()
    }

    fn published(&self) -> Result<Vec<Oid>> {
        let mut commits = self.replaced.clone();
        for tracking in self.repo.refs("refs/remotes/")? {
            commits.extend(self.repo.peel(tracking.target)?);
        }
        Ok(commits)
    }

    /// What the last fetch brought, if it was from where the push goes. A pull from a URL, and a fetch of another
    /// branch in a single-branch clone, move no remote-tracking branch.
    fn last_fetched(&self) -> Result<Vec<Oid>> {
        let Some(url) = self.url.as_deref().map(plain_address) else { return Ok(Vec::new()) };
        let from_there = |line: &str| {
            // Each line is `ID`, a flag and `branch 'a' of URL`, or only the URL, with tabs between.
            let [id, _, source] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { return None };
            let source = source.split_once("' of ").map_or(source, |(_, url)| url);
            Oid::parse(id).filter(|_| plain_address(source) == url)
        };
        let fetched = file::peek(&self.repo.git_dir().join("FETCH_HEAD"));
        fetched.lines().filter_map(from_there).filter_map(|id| self.repo.peel(id).transpose()).collect()
    }
}

/// A URL without its scheme, and without what git leaves out of `FETCH_HEAD`: the user and a final `.git`.
fn plain_address(url: &str) -> &str {
    let address = url.split_once("://").map_or(url, |(_, address)| address).trim_end_matches('/');
    let address = address.split_once('@').filter(|(user, _)| !user.contains('/')).map_or(address, |(_, host)| host);
    address.trim_end_matches(".git").trim_end_matches('/')
}
