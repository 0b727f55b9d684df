//! Refs, config and the index as the `git` program shows them: for whatever libgit2 cannot read.
//!
//! Only plumbing commands are used, whose output no display setting changes.

use super::Store;
use crate::git::location::Location;
use crate::git::{Git, GitConfig, Oid, Ref};
use crate::report::Result;

pub struct Plumbing {
    location: Location,
}

impl Plumbing {
    pub fn new(location: Location) -> Self {
        Self { location }
    }

    fn git(&self, args: &[&str]) -> Git {
        self.location.git(["--no-replace-objects"]).args(args)
    }

    /// What a command prints, or `None` if it has no answer.
    fn ask(&self, args: &[&str]) -> Result<Option<String>> {
        let output = self.git(args).output()?;
        Ok(output.status.success().then(|| output.text()))
    }

    fn paths(&self, args: &[&str]) -> Result<Vec<String>> {
        let listing = self.git(args).bytes()?;
        Ok(records(&listing, 0).map(|path| String::from_utf8_lossy(path).into_owned()).collect())
    }
}

impl Store for Plumbing {
    fn refs(&self, prefix: &str) -> Result<Vec<Ref>> {
        let listing = self.git(&["for-each-ref", "--format=%(objectname) %(refname) %(symref)", prefix]).bytes()?;
        let parse = |line: &[u8]| {
            let (target, name) = str::from_utf8(line).ok()?.strip_suffix(' ')?.split_once(' ')?;
            Some(Ref::new(name.strip_prefix(prefix)?, Oid::parse(target)?))
        };
        Ok(records(&listing, b'\n').filter_map(parse).collect())
    }

    fn symbolic_target(&self, name: &str) -> Result<Option<String>> {
        self.ask(&["symbolic-ref", "--quiet", name])
    }

    fn resolve(&self, revision: &str) -> Result<Option<Oid>> {
        Ok(self.ask(&["rev-parse", "--verify", "--quiet", "--end-of-options", revision])?.and_then(Oid::parse))
    }

    fn config(&self) -> Result<GitConfig> {
        let mut config = GitConfig::default();
        for record in records(&self.git(&["config", "--list", "--null"]).bytes()?, 0) {
            let mut parts = record.splitn(2, |&byte| byte == b'\n');
            config.push(parts.next().unwrap_or_default(), parts.next());
        }
        Ok(config)
    }

    fn tracked_paths(&self) -> Result<Vec<String>> {
        self.paths(&["ls-files", "-z"])
    }

    fn staged_paths(&self, tree: Oid) -> Result<Vec<String>> {
        let flags = ["--cached", "--name-only", "--no-renames", "--ignore-submodules=none", "--ita-invisible-in-index"];
        self.paths(&[&["diff-index", "-z"], &flags[..], &[&tree.to_string(), "--"]].concat())
    }
}

fn records(listing: &[u8], terminator: u8) -> impl Iterator<Item = &[u8]> {
    listing.split(move |&byte| byte == terminator).filter(|record| !record.is_empty())
}
