//! Manifests that are programs, as words, strings and marks: enough to tell a version from a comment.

use std::rc::Rc;

use crate::manifest::field::VersionField;
use crate::manifest::files::Source;
use crate::manifest::spelling::Spelling;
use crate::text::Span;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Syntax {
    pub line_comments: &'static [&'static str],
    pub block_comment: Option<(&'static str, &'static str)>,
    /// Longest first. Only tripled quotes hold several lines, unless `long_strings` is set.
    pub quotes: &'static [&'static str],
    pub long_strings: bool,
}

impl Syntax {
    /// Python, Starlark and Elixir.
    pub const HASH: Self =
        Self { line_comments: &["#"], block_comment: None, quotes: &["\"\"\"", "'''", "\"", "'"], long_strings: false };
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Word,
    /// Its span is what is between the quotes.
    Text,
    /// A string that never ends. Its span keeps the quote, so that it is never taken for a version.
    Unclosed,
    Mark,
}

#[derive(Clone, Copy)]
pub struct Token {
    kind: Kind,
    pub span: Span,
    /// The token of the innermost bracket that is open here.
    pub inside: Option<usize>,
    /// The width of the space before it, if it is the first of its line.
    pub indent: Option<usize>,
}

pub struct Script {
    pub source: Rc<Source>,
    pub tokens: Vec<Token>,
}

impl Script {
    pub fn new(source: Rc<Source>, syntax: &Syntax) -> Self {
        let text = source.text();
        let mut tokens: Vec<Token> = Vec::new();
        let mut inside: Option<usize> = None;
        let mut line_start = Some(0);
        let mut at = 0;
        while let Some(c) = text[at..].chars().next() {
            let rest = &text[at..];
            if c.is_whitespace() {
                at += c.len_utf8();
                line_start = if LINE_ENDS.contains(&c) { Some(at) } else { line_start };
            } else if let Some(length) = comment(rest, syntax) {
                at += length;
            } else {
                let (kind, span, length) = token(rest, c, syntax);
                if matches!(c, ')' | ']' | '}') {
                    inside = inside.and_then(|open| tokens[open].inside);
                }
                let indent = line_start.take().map(|start| at - start);
                tokens.push(Token { kind, span: span.shifted(at), inside, indent });
                if matches!(c, '(' | '[' | '{') {
                    inside = Some(tokens.len() - 1);
                }
                at += length;
            }
        }
        Self { source, tokens }
    }

    /// The word or mark at `index`; empty for a string, or past the end.
    pub fn word(&self, index: usize) -> &str {
        self.of_kind(index, &[Kind::Word, Kind::Mark]).unwrap_or_default()
    }

    pub fn string(&self, index: usize) -> Option<&str> {
        self.of_kind(index, &[Kind::Text])
    }

    fn of_kind(&self, index: usize, kinds: &[Kind]) -> Option<&str> {
        self.tokens
            .get(index)
            .filter(|token| kinds.contains(&token.kind))
            .map(|token| token.span.of(self.source.text()))
    }

    /// The index of the token after each run of `words`.
    pub fn after(&self, words: &[&str]) -> Vec<usize> {
        let fits = |start: &usize| words.iter().enumerate().all(|(offset, &word)| self.word(start + offset) == word);
        (0..self.tokens.len()).filter(fits).map(|start| start + words.len()).collect()
    }

    /// The word before the bracket that `index` is inside: the function that is called, or the block's name.
    pub fn caller(&self, index: usize) -> Option<&str> {
        let open = self.tokens.get(index)?.inside?;
        Some(open.checked_sub(1).map_or("", |before| self.word(before)))
    }

    /// The string at `index`, if it is a whole value: nothing is spliced into it or joined to it.
    pub fn literal(&self, index: usize, spelling: Spelling) -> Option<VersionField> {
        let text = self.of_kind(index, &[Kind::Text, Kind::Unclosed])?;
        let continued = self.tokens.get(index + 1).is_some_and(|next| next.indent.is_none())
            && (matches!(self.word(index + 1), "+" | "%" | "<")
                || self.word(index + 1) == "." && !matches!(self.word(index + 2), "freeze" | "dup"));
        let is_whole = !continued && !text.contains(['$', '{', '%']);
        is_whole.then(|| VersionField::new(&self.source, self.tokens[index].span, spelling))
    }
}

fn comment(text: &str, syntax: &Syntax) -> Option<usize> {
    if let Some((open, close)) = syntax.block_comment.filter(|(open, _)| text.starts_with(open)) {
        return Some(text[open.len()..].find(close).map_or(text.len(), |end| open.len() + end + close.len()));
    }
    syntax.line_comments.iter().any(|mark| text.starts_with(mark)).then(|| text.find(LINE_ENDS).unwrap_or(text.len()))
}

/// The kind, span and full length of the token that `text` starts with.
fn token(text: &str, first: char, syntax: &Syntax) -> (Kind, Span, usize) {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let Some(quote) = syntax.quotes.iter().find(|quote| text.starts_with(**quote)) else {
        let (kind, length) = match text.find(|c| !is_word(c)).unwrap_or(text.len()) {
            0 => (Kind::Mark, first.len_utf8()),
            length => (Kind::Word, length),
        };
        return (kind, Span::new(0, length), length);
    };
    let one_line = quote.len() == 1 && !syntax.long_strings;
    let mut characters = text.char_indices().skip(quote.len());
    let mut end = text.len();
    while let Some((at, c)) = characters.next() {
        if text[at..].starts_with(quote) {
            return (Kind::Text, Span::new(quote.len(), at), at + quote.len());
        } else if c == '\\' {
            let is_crlf = text[at + 1..].starts_with("\r\n");
            characters.nth(usize::from(is_crlf));
        } else if LINE_ENDS.contains(&c) && one_line {
            end = at;
            break;
        }
    }
    (Kind::Unclosed, Span::new(0, end), end)
}
