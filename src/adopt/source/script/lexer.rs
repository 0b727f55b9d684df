//! JavaScript and TypeScript text to tokens, with each bracket paired to its partner.

use crate::adopt::source::value::{DEEPEST, Value};
use crate::text::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Word,
    /// One character of punctuation, or `...`.
    Mark,
    /// A string, number or regex; a template with code in it is [`Value::Code`].
    Literal(Value),
    /// An opening bracket, with the distance in tokens to the one that closes it.
    Open(usize),
    Close,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    /// Whether an expression may end here, so that a `/` after it divides.
    pub fn ends_expression(&self) -> bool {
        const BEFORE_OPERAND: [&str; 14] = [
            "return",
            "typeof",
            "case",
            "in",
            "of",
            "new",
            "void",
            "await",
            "else",
            "default",
            "as",
            "satisfies",
            "export",
            "throw",
        ];
        match self.kind {
            Kind::Word => !BEFORE_OPERAND.contains(&self.text),
            Kind::Literal(_) | Kind::Close => true,
            Kind::Mark | Kind::Open(_) => false,
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct SyntaxError {
    pub offset: usize,
    pub cause: &'static str,
}

pub fn tokens(text: &str) -> Result<Vec<Token<'_>>, SyntaxError> {
    let at = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
    Lexer { text, at }.run(0)
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    /// Reads to the end of the text; within `templates` templates, to the `}` that ends the code.
    fn run(&mut self, templates: usize) -> Result<Vec<Token<'a>>, SyntaxError> {
        let mut tokens: Vec<Token<'a>> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        loop {
            let starts_line = self.skip_blanks()?;
            let start = self.at;
            let fault = |cause| SyntaxError { offset: start, cause };
            let Some(c) = self.next() else {
                return match open.pop() {
                    Some(index) => {
                        Err(SyntaxError { offset: tokens[index].span.start, cause: "a bracket is never closed" })
                    }
                    None => Ok(tokens),
                };
            };
            let kind = match c {
                '(' | '[' | '{' => {
                    open.push(tokens.len());
                    Kind::Open(0)
                }
                ')' | ']' | '}' => match open.pop() {
                    Some(index) if matches!((tokens[index].text, c), ("(", ')') | ("[", ']') | ("{", '}')) => {
                        tokens[index].kind = Kind::Open(tokens.len() - index);
                        Kind::Close
                    }
                    None if c == '}' && templates > 0 => return Ok(tokens),
                    _ => return Err(fault("a bracket closes nothing")),
                },
                '`' if templates >= DEEPEST => return Err(fault("templates are nested too deeply")),
                '"' | '\'' | '`' => Kind::Literal(self.string(c, templates).ok_or(fault("a string is never closed"))?),
                '/' if !tokens.last().is_some_and(Token::ends_expression) => {
                    Kind::Literal(self.regex().ok_or(fault("a regex is never closed"))?)
                }
                '0'..='9' => {
                    self.skip_while(|c| is_word(c) || c == '.');
                    let digits = self.text[start..self.at].replace('_', "");
                    Kind::Literal(digits.parse().map_or(Value::Code, Value::Number))
                }
                _ if is_word(c) => {
                    self.skip_while(is_word);
                    Kind::Word
                }
                '.' if self.eat("..") => Kind::Mark,
                _ => Kind::Mark,
            };
            let span = Span::new(start, self.at);
            tokens.push(Token { kind, text: span.of(self.text), span, starts_line });
        }
    }

    /// Passes spaces and comments, and tells whether a line ended among them.
    fn skip_blanks(&mut self) -> Result<bool, SyntaxError> {
        let start = self.at;
        loop {
            self.skip_while(|c| c.is_whitespace() || c == '\u{FEFF}');
            let offset = self.at;
            if self.eat("//") {
                self.skip_while(|c| c != '\n');
            } else if self.eat("/*") {
                self.at +=
                    self.rest().find("*/").ok_or(SyntaxError { offset, cause: "a comment is never closed" })? + 2;
            } else {
                return Ok(self.text[start..self.at].contains('\n'));
            }
        }
    }

    fn string(&mut self, quote: char, templates: usize) -> Option<Value> {
        // Escapes are UTF-16 code units, and two of them may make one character.
        let mut units: Vec<u16> = Vec::new();
        let mut has_code = false;
        loop {
            match self.next()? {
                c if c == quote => break,
                '\n' if quote != '`' => return None,
                '\r' if self.rest().starts_with('\n') => {}
                '$' if quote == '`' && self.eat("{") => {
                    self.run(templates + 1).ok()?;
                    has_code = true;
                }
                '\\' => self.escape(&mut units)?,
                c => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            }
        }
        Some(if has_code { Value::Code } else { Value::Text(String::from_utf16_lossy(&units)) })
    }

    fn escape(&mut self, units: &mut Vec<u16>) -> Option<()> {
        let code = match self.next()? {
            '\n' => return Some(()),
            '\r' if self.eat("\n") => return Some(()),
            'n' => 0x0A,
            'r' => 0x0D,
            't' => 0x09,
            'b' => 0x08,
            'f' => 0x0C,
            'v' => 0x0B,
            '0' => 0,
            'x' => self.hex(2)?,
            'u' if self.eat("{") => {
                let digits = self.rest().bytes().take_while(u8::is_ascii_hexdigit).count();
                self.hex(digits).filter(|_| self.eat("}"))?
            }
            'u' => self.hex(4)?,
            c => c.into(),
        };
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
        }
        Some(())
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        let code = u32::from_str_radix(self.rest().get(..digits)?, 16).ok()?;
        self.at += digits;
        Some(code)
    }

    fn regex(&mut self) -> Option<Value> {
        let start = self.at;
        let mut in_class = false;
        loop {
            match self.next()? {
                '\n' => return None,
                '\\' => drop(self.next()?),
                '[' => in_class = true,
                ']' => in_class = false,
                '/' if !in_class => break,
                _ => {}
            }
        }
        let end = self.at;
        self.skip_while(is_word);
        Some(Value::Regex { source: self.text[start..end - 1].to_owned(), flags: self.text[end..self.at].to_owned() })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        let next = self.rest().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        if found {
            self.at += expected.len();
        }
        found
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at = self.text.len() - self.rest().trim_start_matches(wanted).len();
    }
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// The tokens that are outside all brackets, by index; a pair of brackets counts as its opening one.
pub fn outermost<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let mut index = 0;
    std::iter::from_fn(move || {
        let found = (index, tokens.get(index)?);
        index += if let Kind::Open(distance) = found.1.kind { distance + 1 } else { 1 };
        Some(found)
    })
}
