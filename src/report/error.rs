//! The one error type: what failed, where, and what to do next.

use std::fmt;
use std::sync::Arc;

use crate::text::{Position, Span, TextFile, line_start};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers to match on. `cli/` picks the exit code from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// relx could not do its job, and no other kind fits.
    Failed,
    /// A message or a history was checked, and did not pass.
    Rejected,
    /// A server or the file system does not allow it.
    Forbidden,
    /// A server or the file system has no such thing.
    NotFound,
    /// A command that only reads kept a token back, which a real run would send.
    Untrusted,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: Kind,
    pub message: String,
    pub place: Option<Box<SourceLocation>>,
    /// The ways forward.
    pub hints: Vec<String>,
    /// The error of the system, a library or a program that caused this one. `--verbose` shows it.
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// A place in a file, with as much of its line as a diagnostic shows.
#[derive(Clone, Debug)]
pub struct SourceLocation {
    pub file: String,
    pub position: Position,
    pub excerpt: String,
    /// The fault's span within `excerpt`.
    pub span: Span,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { kind: Kind::Failed, message: message.into(), place: None, hints: Vec::new(), source: None }
    }

    /// `cannot read x: <the source>`, with the source kept.
    pub fn caused(doing: impl fmt::Display, source: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::new(format!("{doing}: {source}")).with_source(source)
    }

    pub fn rejected(message: impl Into<String>) -> Self {
        Self::new(message).with_kind(Kind::Rejected)
    }

    /// For a file of which every character counts, if some are only a guess. `what` is its kind, such as `config`.
    pub fn of_code_page(what: &str, name: &str, file: &TextFile) -> Option<Self> {
        let offset = file.first_guess()?;
        let error = Self::new(format!("the {what} is in a legacy code page, and relx cannot tell which"));
        Some(error.at(name, &file.text, offset..offset + 1).hint("save it as UTF-8"))
    }

    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    #[must_use]
    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    #[must_use]
    pub fn with_source(self, source: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self { source: Some(Arc::from(source.into())), ..self }
    }

    /// The source, its own source, and so on.
    pub fn sources(&self) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
        let first = self.source.as_deref().map(|source| source as &(dyn std::error::Error + 'static));
        std::iter::successors(first, |&source| source.source())
    }

    /// Points at `span` of `text`, which is the content of `file`.
    #[must_use]
    pub fn at(mut self, file: impl fmt::Display, text: &str, span: impl Into<Span>) -> Self {
        self.place = Some(Box::new(SourceLocation::new(file.to_string(), text, span.into())));
        self
    }

    /// Says what was being done: `cannot read x: <the cause>`.
    #[must_use]
    pub fn context(mut self, doing: impl fmt::Display) -> Self {
        self.message = format!("{doing}: {}", self.message);
        self
    }
}

impl SourceLocation {
    /// Keeps the span's first line, cut to a width that suits a terminal.
    pub fn new(file: String, text: &str, span: Span) -> Self {
        const CONTEXT: usize = 200;
        let span = span.clamped(text);
        let line_start = line_start(text, span.start);
        let line_end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
        let kept =
            Span::new(line_start.max(span.start.saturating_sub(CONTEXT)), line_end.min(span.start + 2 * CONTEXT))
                .clamped(text);
        let excerpt = kept.of(text).trim_end_matches('\r');
        Self {
            file,
            position: Position::of(text, span.start),
            span: Span::new(span.start - kept.start, span.end - kept.start).clamped(excerpt),
            excerpt: excerpt.to_owned(),
        }
    }
}

/// The place and the message on one line, for a warning that quotes an error.
impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(formatter, "{}:{}:{}: ", place.file, place.position.line, place.position.column)?;
        }
        formatter.write_str(&self.message)
    }
}

/// Meant for errors from `fs_err`, which name the file and the operation.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind::{
            FileTooLarge, IsADirectory, NotFound, PermissionDenied, QuotaExceeded, ReadOnlyFilesystem, StorageFull,
        };
        let kind = error.kind();
        let failure = Self::new(error.to_string()).with_source(error);
        match kind {
            NotFound => failure.with_kind(Kind::NotFound),
            StorageFull | QuotaExceeded | FileTooLarge => {
                failure.hint("free some disk space, then run the command again")
            }
            PermissionDenied | ReadOnlyFilesystem => {
                failure.with_kind(Kind::Forbidden).hint("give this user access to it, then run the command again")
            }
            IsADirectory => failure.hint("relx expects a file there; correct the path, or move the folder away"),
            _ => failure,
        }
    }
}
