//! A message, with what is known around it.

use crate::message::{Change, Message};

/// Where on its way into history a message is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Commit,
    Push,
    /// Among the commits of a range or a pull request.
    Range,
    /// As a pull request's title.
    Title,
}

/// The versions that a branch may release. The version rules decide, which lint does not know.
pub trait ReleaseRange {
    /// Why the branch can never release `change`, if that is so.
    fn excludes(&self, message: &Message<'_>, change: &Change<'_>, paths: &[String]) -> Option<String>;
}

#[derive(Clone, Copy)]
pub struct Submission<'a> {
    /// As git stores it.
    pub text: &'a str,
    pub stage: Stage,
    /// The changed paths, where they are known and [`needs_paths`](super::Linter::needs_paths) asks for them.
    pub paths: Option<&'a [String]>,
    /// Name and e-mail address.
    pub author: Option<(&'a str, &'a str)>,
    /// The branch that gets the commit: for a pull request, its target.
    pub branch: Option<&'a str>,
    /// The branch that a pull request comes from.
    pub source_branch: Option<&'a str>,
    /// Set if `branch` releases only some versions.
    pub release_range: Option<&'a dyn ReleaseRange>,
    /// Whether the commit has several parents.
    pub is_merge: bool,
    /// Whether `text` is only the start of a message that is over the size limit.
    pub is_oversized: bool,
}

impl<'a> Submission<'a> {
    pub fn new(text: &'a str, stage: Stage) -> Self {
        Self {
            text,
            stage,
            paths: None,
            author: None,
            branch: None,
            source_branch: None,
            release_range: None,
            is_merge: false,
            is_oversized: false,
        }
    }
}
