//! What a release does to one file.

use std::fmt;
use std::path::Path;
use std::time::Duration;

use similar::TextDiff;

use crate::manifest::FileChange;
use crate::report::Result;
use crate::text::TextFile;
use crate::worktree::files;

/// A `path` is relative to the repository's root, past any symbolic link.
#[derive(Clone, Debug)]
pub enum FileOp {
    Write {
        path: String,
        /// Unset for a new file.
        old: Option<Vec<u8>>,
        new: Vec<u8>,
    },
    Remove {
        path: String,
        old: Vec<u8>,
    },
}

impl FileOp {
    pub fn path(&self) -> &str {
        match self {
            Self::Write { path, .. } | Self::Remove { path, .. } => path,
        }
    }

    /// The file's content before the release; `None` if it does not exist.
    pub fn before(&self) -> Option<&[u8]> {
        match self {
            Self::Write { old, .. } => old.as_deref(),
            Self::Remove { old, .. } => Some(old),
        }
    }

    /// Likewise, after the release.
    pub fn after(&self) -> Option<&[u8]> {
        match self {
            Self::Write { new, .. } => Some(new),
            Self::Remove { .. } => None,
        }
    }

    pub fn apply(&self, root: &Path) -> Result<()> {
        match self {
            Self::Write { path, new, .. } => files::write(&root.join(path), new),
            Self::Remove { path, .. } => files::remove(&root.join(path)),
        }
    }
}

impl From<FileChange> for FileOp {
    fn from(FileChange { path, old, new }: FileChange) -> Self {
        Self::Write { path, old: Some(old), new }
    }
}

/// A line that says what is done, and a unified diff.
impl fmt::Display for FileOp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// Past this the diff is longer than it need be, but still right.
        const PATIENCE: Duration = Duration::from_secs(2);
        let path = self.path();
        let [old, new] = [self.before(), self.after()].map(|bytes| TextFile::read(bytes.unwrap_or_default()).text);
        let (verb, old_name, new_name) = match self {
            Self::Write { old: None, .. } => ("write", "/dev/null".to_owned(), format!("b/{path}")),
            Self::Write { .. } => ("write", format!("a/{path}"), format!("b/{path}")),
            Self::Remove { .. } => ("remove", format!("a/{path}"), "/dev/null".to_owned()),
        };
        let diff = TextDiff::configure().timeout(PATIENCE).diff_lines(&old, &new);
        let mut diff = diff.unified_diff();
        writeln!(formatter, "{verb} {path}\n{}", diff.header(&old_name, &new_name))
    }
}
