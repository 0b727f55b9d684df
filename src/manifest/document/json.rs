//! Reads JSON, with the comments and trailing commas that many tools allow.

use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};

use super::{DEPTH_LIMIT, Kind, Node, ParseError, unquoted};
use crate::manifest::paths;
use crate::text::Span;

/// Whether the value under `key`, in the map under `parent`, is wanted in the tree.
pub type Keep = fn(parent: &str, key: &str) -> bool;

/// Whether `text` starts as a JSON config does: with a brace or a comment.
pub(super) fn opens(text: &str) -> bool {
    ["{", "//", "/*"].iter().any(|start| text.trim_start().starts_with(start))
}

/// Builds the tree from the library's tokens, since its own tree takes several times the size of the file.
pub(super) fn parse(path: &str, text: &str, keep: Keep) -> Result<Node, ParseError> {
    let is_json5 = paths::extension(path).eq_ignore_ascii_case("json5");
    let options = ScannerOptions {
        allow_single_quoted_strings: is_json5,
        allow_hexadecimal_numbers: is_json5,
        allow_unary_plus_numbers: is_json5,
        allow_bare_decimal_point_numbers: is_json5,
        allow_non_finite_numbers: is_json5,
        allow_extended_string_escapes: is_json5,
    };
    let mut reader = Reader { scanner: Scanner::new(text, &options), text, is_json5, keep };
    let first = reader.next()?.ok_or_else(|| ParseError::new(0..0, "it is empty"))?;
    let root = reader.value(first, "", 0)?;
    match reader.next()? {
        None => Ok(root),
        Some(_) => Err(reader.expected("the end of the file")),
    }
}

/// Refuses the comments and trailing commas that [`parse`] lets pass, for a tool that does.
pub(super) fn check_strict(text: &str) -> Result<(), ParseError> {
    serde_json::from_str::<serde::de::IgnoredAny>(text).map(drop).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let cause = error.to_string();
        ParseError::new(
            Span::at(line + error.column().saturating_sub(1)),
            cause.split(" at line ").next().unwrap_or(&cause),
        )
    })
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    text: &'a str,
    is_json5: bool,
    keep: Keep,
}

impl<'a> Reader<'a> {
    /// The value that opens with `token`, and is under the key `name`.
    fn value(&mut self, token: Token<'a>, name: &str, depth: usize) -> Result<Node, ParseError> {
        let span = self.span();
        match token {
            _ if depth > DEPTH_LIMIT => Err(ParseError::too_deep(span.start)),
            Token::String(value) => Ok(Node::scalar(Kind::Text, &value, unquoted(self.text, span))),
            Token::Number(_) | Token::Boolean(_) | Token::Null => Ok(Node::scalar(Kind::Bare, token.as_str(), span)),
            Token::OpenBracket => {
                self.parent(Kind::List, Token::CloseBracket, |reader, item| reader.value(item, "", depth + 1).map(Some))
            }
            Token::OpenBrace => {
                self.parent(Kind::Map, Token::CloseBrace, |reader, key| reader.entry(&key, name, span, depth + 1))
            }
            _ => Err(self.expected("a value")),
        }
    }

    /// The list or map whose opening bracket was just read.
    fn parent(
        &mut self,
        kind: Kind,
        close: Token<'a>,
        child: impl Fn(&mut Self, Token<'a>) -> Result<Option<Node>, ParseError>,
    ) -> Result<Node, ParseError> {
        let open = self.span();
        let mut children = Vec::new();
        let mut token = self.next_within(open)?;
        while token != close {
            children.extend(child(self, token)?);
            token = match self.next_within(open)? {
                Token::Comma => self.next_within(open)?,
                end if end == close => end,
                _ => return Err(self.expected(&format!("`,` or `{}`", close.as_str()))),
            };
        }
        Ok(Node::parent(kind, children, Span::new(open.start, self.span().end)))
    }

    /// `key: value`, if it is to be kept.
    fn entry(&mut self, key: &Token<'a>, parent: &str, open: Span, depth: usize) -> Result<Option<Node>, ParseError> {
        let name_span = unquoted(self.text, self.span());
        match key {
            Token::String(_) => {}
            Token::Word(_) | Token::Number(_) | Token::Boolean(_) | Token::Null if self.is_json5 => {}
            _ => return Err(self.expected("a key in quotes")),
        }
        if self.next_within(open)? != Token::Colon {
            return Err(self.expected("`:`"));
        }
        let (name, first) = (key.as_str(), self.next_within(open)?);
        let value = self.value(first, name, depth)?;
        Ok((self.keep)(parent, name).then(|| value.named(name, name_span)))
    }

    fn next_within(&mut self, open: Span) -> Result<Token<'a>, ParseError> {
        self.next()?.ok_or_else(|| ParseError::new(open, "this bracket is never closed"))
    }

    fn next(&mut self) -> Result<Option<Token<'a>>, ParseError> {
        loop {
            match self.scanner.scan() {
                Ok(Some(Token::CommentLine(_) | Token::CommentBlock(_))) => {}
                Ok(token) => return Ok(token),
                Err(error) => return Err(ParseError::new(error.range().start..error.range().end, error.kind())),
            }
        }
    }

    /// The position of the token that was last read.
    fn span(&self) -> Span {
        Span::new(self.scanner.token_start(), self.scanner.token_end())
    }

    fn expected(&self, what: &str) -> ParseError {
        ParseError::new(self.span(), format!("expected {what}"))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::LazyLock;

    use proptest::prelude::*;
    use regex::Regex;
    use serde_json::Value;

    use crate::manifest::to_json;

    static TRAILING_COMMA: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"([^\[{,: ] *), *([\]}])").unwrap());

    proptest! {
        #![proptest_config(crate::seeded::cases(5000))]

        #[test]
        fn what_is_read_and_refused_is_what_serde_reads_and_refuses(
            text in r#"[\[{]([\[\]{},: ]|"a":|"é\\n",?|1 ,?|null ,?){0,7}[\]}]"#,
        ) {
            let strict = (0..4).fold(text.clone(), |text, _| TRAILING_COMMA.replace_all(&text, "$1$2").into());
            prop_assert_eq!(to_json("a.json", &text).ok(), serde_json::from_str::<Value>(&strict).ok());
        }
    }

    #[test]
    fn only_json5_has_bare_keys_and_single_quotes() {
        let text = "{a: 'b', null: 1}";
        assert_eq!(to_json("a.json5", text).unwrap(), serde_json::json!({"a": "b", "null": 1}));
        assert!(to_json("a.json", text).unwrap_err().to_string().starts_with("a.json:1:2: "));
    }
}
