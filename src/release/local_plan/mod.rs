//! What a release does to the clone, as plain data: `--dry-run` prints it and a real run applies it.

mod build;
mod change_files;
mod file_op;
mod tree;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use build::{LocalPlanner, as_paragraphs, written_notes};
pub use file_op::FileOp;
pub use tree::AmendedTree;

use super::tag_metadata::TagMetadata;
use crate::git::{Oid, Repo};
use crate::process::shell::{Shell, Variables};
use crate::report::Result;
use crate::version::Bump;
use crate::worktree::commit::header;

#[derive(Clone, Debug, Default)]
pub struct LocalPlan {
    /// In dependency order.
    pub releases: Vec<Release>,
    pub files: Vec<FileOp>,
    /// The release commit's message. With none, the files stay uncommitted.
    pub message: Option<String>,
    /// Whether that commit is made even if it is empty, because nothing else marks the release.
    pub commits_if_empty: bool,
    /// Whether commits are signed; unset, as git is set up.
    pub sign: Option<bool>,
    pub tags: Vec<NewTag>,
    /// A release commit that is there already, such as a merged pull request's. Else the tags go on HEAD.
    pub tag_at: Option<Oid>,
    pub follow_up: Option<FollowUp>,
    /// Whether change files are a source, so that one that is not committed would be missing from it.
    pub uses_change_files: bool,
}

/// One version of one package.
#[derive(Clone, Debug)]
pub struct Release {
    pub metadata: TagMetadata,
    pub tag: String,
    /// The step from the last stable version.
    pub bump: Bump,
    /// Its package's `prepare` commands.
    pub prepare: Vec<String>,
    /// Markdown, without the version's heading.
    pub notes: String,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct NewTag {
    pub name: String,
    pub message: String,
    pub sign: Option<bool>,
}

/// A commit after the tag, which moves a Maven or Gradle project on to its next `-SNAPSHOT`.
#[derive(Clone, Debug)]
pub struct FollowUp {
    pub files: Vec<FileOp>,
    pub message: String,
}

impl LocalPlan {
    /// The releases whose `prepare` commands it runs: none if the release commit is there already.
    pub fn to_prepare(&self) -> &[Release] {
        if self.tag_at.is_none() { &self.releases } else { &[] }
    }

    /// Each command that it runs, with the release that it is run for.
    pub fn prepare_commands(&self) -> impl Iterator<Item = (&Release, &String)> {
        self.to_prepare().iter().flat_map(|release| release.prepare.iter().map(move |command| (release, command)))
    }

    /// Whether it may add a commit.
    pub fn commits(&self) -> bool {
        let has_changes = !self.files.is_empty() || self.prepare_commands().next().is_some();
        self.message.is_some() && (has_changes || self.commits_if_empty) || self.follow_up.is_some()
    }
}

/// The plan in words, with a diff of each file.
impl fmt::Display for LocalPlan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signed = |sign| if sign == Some(true) { ", signed" } else { "" };
        self.files.iter().try_for_each(|op| op.fmt(formatter))?;
        for (release, command) in self.prepare_commands() {
            let of = release.metadata.package.as_ref().map(|name| format!(" for {name}")).unwrap_or_default();
            writeln!(formatter, "run `{command}`{of}")?;
        }
        if let Some(message) = self.message.as_ref().filter(|_| self.commits()) {
            writeln!(formatter, "commit `{}`{}", header(message), signed(self.sign))?;
        }
        let place = self.tag_at.map(|commit| format!(" at {}", commit.short())).unwrap_or_default();
        self.tags.iter().try_for_each(|tag| writeln!(formatter, "tag {}{place}{}", tag.name, signed(tag.sign)))?;
        if let Some(follow_up) = &self.follow_up {
            follow_up.files.iter().try_for_each(|op| op.fmt(formatter))?;
            writeln!(formatter, "commit `{}`{}", header(&follow_up.message), signed(self.sign))?;
        }
        Ok(())
    }
}

impl Release {
    /// Runs the `prepare` commands for this release.
    pub fn run_prepare(&self, repo: &Repo, shell: Shell<'_>) -> Result<()> {
        if self.prepare.is_empty() {
            return Ok(());
        }
        let values = self.values();
        let session = shell.session(repo, &values)?;
        let ran = self.prepare.iter().try_for_each(|command| session.run(command));
        ran.map_err(|error| error.context("cannot prepare the release"))
    }

    pub fn values(&self) -> Variables {
        let TagMetadata { package, version, previous, channel, .. } = &self.metadata;
        Variables {
            version: version.to_string(),
            previous_version: previous.as_ref().map(ToString::to_string).unwrap_or_default(),
            tag: self.tag.clone(),
            package: package.clone().unwrap_or_default(),
            channel: channel.clone().unwrap_or_default(),
            bump: self.bump.to_string(),
            notes: self.notes.clone(),
        }
    }
}
