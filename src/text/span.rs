//! Positions in a string: byte ranges for code, lines and columns for people.

use std::ops::Range;

/// A byte range of a string, on character boundaries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The empty span at `offset`.
    pub const fn at(offset: usize) -> Self {
        Self::new(offset, offset)
    }

    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub const fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// The same span in a string that has `offset` more bytes in front.
    pub const fn shifted(self, offset: usize) -> Self {
        Self::new(self.start + offset, self.end + offset)
    }

    /// The spanned part of `text`; empty if the span is of another text.
    pub fn of(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }

    /// The nearest span that lies within `text` and splits no character.
    pub fn clamped(self, text: &str) -> Self {
        let start = text.floor_char_boundary(self.start);
        Self::new(start, text.ceil_char_boundary(self.end).max(start))
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A line and a column, both starting at 1; columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        Self {
            line: memchr::memchr_iter(b'\n', before.as_bytes()).count() + 1,
            column: before[line_start(text, before.len())..].chars().count() + 1,
        }
    }
}

/// Where the line starts that holds the byte at `offset`.
pub fn line_start(text: &str, offset: usize) -> usize {
    text[..text.floor_char_boundary(offset)].rfind('\n').map_or(0, |newline| newline + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_not_bytes() {
        let text = "a\n修正 x";
        assert_eq!(Position::of(text, text.len() - 1), Position { line: 2, column: 4 });
    }

    #[test]
    fn clamping_widens_to_whole_characters_and_stops_at_the_end() {
        assert_eq!(Span::new(1, 2).clamped("修正"), Span::new(0, 3));
        assert_eq!(Span::new(9, 12).clamped("ab"), Span::at(2));
    }
}
