//! A message that is not a commit yet: a file, standard input or an argument.

use std::io::{ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::disk;
use crate::git::{GitConfig, Repo};
use crate::hooks::CleanupSettings;
use crate::lint::Stage;
use crate::message::{Cleanup, CleanupMode, SIZE_LIMIT, check_size};
use crate::report::{Error, Result};
use crate::text::{TextFile, decode};

/// Beyond the longest message, room for UTF-16 and for git's comments. What follows can only be a diff.
const READ_LIMIT: usize = 4 * SIZE_LIMIT;

pub struct Input {
    /// With its comments, up to the scissors line.
    pub text: String,
    pub stage: Stage,
    pub file: Option<PathBuf>,
    mode: CleanupMode,
    comment: String,
    /// What `text` was read from; empty for an argument.
    bytes: Vec<u8>,
}

impl Input {
    pub fn from_text(text: String, stage: Stage) -> Self {
        Self { text, stage, file: None, mode: CleanupMode::Verbatim, comment: "#".to_owned(), bytes: Vec::new() }
    }

    /// Standard input is a message as it is stored: a line that starts with `#` is text.
    pub fn from_stdin() -> Result<Self> {
        let bytes = read(std::io::stdin()).map_err(|error| Error::from(error).context("cannot read standard input"))?;
        Self::from_bytes(bytes, None)
    }

    pub fn from_file(path: &Path) -> Result<Self> {
        let bytes = fs_err::File::open(path).and_then(read).map_err(|error| match error.kind() {
            ErrorKind::NotFound => Error::new(format!("the message file {} does not exist", path.display()))
                .hint("to check a string, use `-m TEXT`; to check commits, `--range A..B`"),
            _ => error.into(),
        })?;
        Self::from_bytes(bytes, Some(path))
    }

    fn from_bytes(bytes: Vec<u8>, file: Option<&Path>) -> Result<Self> {
        // Opening the repository costs more than the lint, so it waits for a sign that git's settings matter.
        let may_have_comments = file.is_some() && has_marked_line(&decode(&bytes, None));
        let repo = if may_have_comments || str::from_utf8(&bytes).is_err() { Repo::find()? } else { None };
        let unset = GitConfig::default();
        Self::with_settings(bytes, file, repo.as_ref().map_or(Ok(&unset), Repo::config)?)
    }

    /// Reads the file again under git's settings. A comment mark may be any word, which no look at the file can tell.
    pub fn use_settings_of(&mut self, repo: &Repo) -> Result<()> {
        *self = Self::with_settings(std::mem::take(&mut self.bytes), self.file.as_deref(), repo.config()?)?;
        Ok(())
    }

    fn with_settings(bytes: Vec<u8>, file: Option<&Path>, config: &GitConfig) -> Result<Self> {
        let is_utf8 = str::from_utf8(&bytes).is_ok();
        let whole = decode(&bytes, config.get("i18n.commitEncoding").filter(|_| !is_utf8));
        let whole = whole.strip_prefix('\u{FEFF}').unwrap_or(&whole);
        let cleanup = CleanupSettings::of(whole, config).cleanup;
        let mode = if file.is_some() { cleanup.mode } else { CleanupMode::Verbatim };
        let text = cleanup.cut(whole).to_owned();
        if bytes.len() == READ_LIMIT && text.len() == whole.len() {
            check_size(whole)?;
        }
        let comment = cleanup.comment.to_owned();
        Ok(Self { text, stage: Stage::Commit, file: file.map(Path::to_owned), mode, comment, bytes })
    }

    pub fn cleanup(&self) -> Cleanup<'_> {
        Cleanup { mode: self.mode, comment: &self.comment }
    }

    pub fn check_size(&self) -> Result<()> {
        if self.text.len() <= SIZE_LIMIT { Ok(()) } else { check_size(&self.cleanup().apply(&self.text).text) }
    }

    /// Puts `text` in the file, in the file's encoding, and keeps what is under the scissors line.
    pub fn rewrite(&mut self, text: String) -> Result<()> {
        let Some(path) = &self.file else {
            return Ok(());
        };
        // A diff under the scissors may be in any encoding, and says nothing of the message's.
        let is_utf8 = |mark: &&str| self.bytes.starts_with([mark, self.text.as_str()].concat().as_bytes());
        let encoded = |text: &str| match ["", "\u{FEFF}"].into_iter().find(is_utf8) {
            Some(mark) => Some([mark, text].concat().into_bytes()),
            None => TextFile::read(&self.bytes).encode(text),
        };
        let old = encoded(&self.text).filter(|old| self.bytes.starts_with(old));
        let (old, new) = old.zip(encoded(&text)).ok_or_else(|| {
            Error::new(format!("{} is in a legacy code page, which `--fix` cannot write", path.display()))
                .hint("save it as UTF-8")
        })?;
        replace_start(path, old.len(), &new)
            .map_err(|error| error.context(format!("cannot correct {}", path.display())))?;
        self.text = text;
        Ok(())
    }
}

fn read(source: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(READ_LIMIT as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether a line starts with what could be a comment mark, such as `#` or `JJ:`. Git leaves any mark alone on a line.
fn has_marked_line(text: &str) -> bool {
    let is_mark = |c: char| !c.is_alphanumeric() && !c.is_whitespace();
    let opens_with_capitals =
        |line: &str| line.get(..2).is_some_and(|start| start.bytes().all(|b| b.is_ascii_uppercase()));
    text.lines().any(|line| line.starts_with(is_mark) && !line.starts_with("- ") || opens_with_capitals(line))
        || text.lines().zip(text.lines().skip(1)).any(|(above, line)| !line.is_empty() && above.starts_with(line))
}

/// Keeps what follows the first `length` bytes, which may be a diff of any size.
fn replace_start(path: &Path, length: usize, start: &[u8]) -> Result<()> {
    let path = fs_err::canonicalize(path)?;
    // Opened for writing too, so that a read-only file is refused.
    let mut old = fs_err::OpenOptions::new().read(true).write(true).open(&path)?;
    old.seek(SeekFrom::Start(length as u64))?;
    disk::replace(&path, start.chain(old))
}
