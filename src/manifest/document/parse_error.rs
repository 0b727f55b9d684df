//! Why a file does not parse.

use super::{DEPTH_LIMIT, Format};
use crate::report::Error;
use crate::text::{Position, Span};

pub(super) struct ParseError {
    span: Span,
    cause: String,
}

impl ParseError {
    pub(super) fn new(span: impl Into<Span>, cause: impl ToString) -> Self {
        Self { span: span.into(), cause: cause.to_string() }
    }

    pub(super) fn too_deep(offset: usize) -> Self {
        Self::new(Span::at(offset), format!("it nests deeper than the limit of {DEPTH_LIMIT} levels"))
    }

    pub(super) fn into_error(self, path: &str, text: &str, format: Format) -> Error {
        let mut cause = self.cause;
        if let Some(first) = cause.get_mut(..1) {
            first.make_ascii_lowercase();
        }
        let error = Error::new(format!("cannot read {path} as {}: {cause}", format.name())).at(path, text, self.span);
        let line = error.place.as_ref().map_or("", |place| &place.excerpt);
        let hint = match odd_space_near(text, self.span.start) {
            Some(number) => format!("line {number} has a space that is not an ordinary one; type it again"),
            None if line.trim_end().contains('\r') => "save the file with LF or CRLF line endings".to_owned(),
            None => "correct the file there".to_owned(),
        };
        error.hint(hint)
    }
}

/// The number of a line with a space that only looks like one. YAML notices it on the line after.
fn odd_space_near(text: &str, offset: usize) -> Option<usize> {
    let line = Position::of(text, offset).line;
    let near = (1..=line).zip(text.lines()).skip(line.saturating_sub(2));
    near.filter(|(_, text)| text.contains(['\u{A0}', '\u{202F}', '\u{200B}'])).map(|(number, _)| number).last()
}
