//! The value of an expression that is plain data. Anything else is [`Value::Code`].

use std::collections::HashMap;

use super::lexer::{Kind, Token, outermost};
use crate::adopt::source::value::{DEEPEST, Value};

/// How many bytes of constants may be copied, since each of a chain of them can double the last.
const COPY_BUDGET: usize = 16 << 20;

/// The constants declared so far.
pub struct Scope<'a> {
    constants: HashMap<&'a str, Value>,
    budget: usize,
}

impl<'a> Scope<'a> {
    pub fn new() -> Self {
        Self { constants: HashMap::new(), budget: COPY_BUDGET }
    }

    pub fn declare(&mut self, name: &'a str, value: Value) {
        self.constants.insert(name, value);
    }

    /// Whether `name` is a constant whose value is known, and so could be changed unseen.
    pub fn knows(&self, name: &str) -> bool {
        self.constants.get(name).is_some_and(|value| *value != Value::Code)
    }

    pub fn evaluate(&mut self, tokens: &[Token<'_>]) -> Value {
        self.expression(tokens, 0)
    }

    fn expression(&mut self, tokens: &[Token<'_>], depth: usize) -> Value {
        self.sum(tokens, depth).unwrap_or(Value::Code)
    }

    /// One operand, or strings joined by `+`; then perhaps a TypeScript type.
    fn sum(&mut self, tokens: &[Token<'_>], depth: usize) -> Option<Value> {
        let (mut value, mut rest) = self.operand(tokens, depth)?;
        while let [next, after @ ..] = rest {
            match (next.text, &mut value) {
                ("as" | "satisfies", _) => {
                    return outermost(after).all(|(_, token)| !matches!(token.text, "?" | "+")).then_some(value);
                }
                ("+", Value::Text(text)) => {
                    let (Value::Text(more), after) = self.operand(after, depth)? else { return None };
                    text.push_str(&more);
                    rest = after;
                }
                _ => return None,
            }
        }
        Some(value)
    }

    fn operand<'t, 's>(&mut self, tokens: &'t [Token<'s>], depth: usize) -> Option<(Value, &'t [Token<'s>])> {
        let (mut value, mut rest) = self.primary(tokens, depth)?;
        while let [dot, name, after @ ..] = rest
            && dot.text == "."
        {
            (value, rest) = match (value, name.text) {
                (Value::Map(entries), key) => (entries.into_iter().rfind(|(name, _)| name == key)?.1, after),
                (Value::List(items), "join") => {
                    let (argument, after) = bracketed(after, "(")?;
                    let Value::Text(separator) = self.expression(argument, depth + 1) else { return None };
                    self.spend(separator.len().saturating_mul(items.len()))?;
                    let texts =
                        items.into_iter().map(|item| if let Value::Text(text) = item { Some(text) } else { None });
                    (Value::Text(texts.collect::<Option<Vec<_>>>()?.join(&separator)), after)
                }
                _ => return None,
            };
        }
        Some((value, rest))
    }

    fn primary<'t, 's>(&mut self, tokens: &'t [Token<'s>], depth: usize) -> Option<(Value, &'t [Token<'s>])> {
        let (first, rest) = tokens.split_first().filter(|_| depth < DEEPEST)?;
        let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
        if let Kind::Literal(value) = &first.kind {
            return Some((value.clone(), rest));
        }
        let (value, length) = match (first.text, text(1), text(2)) {
            ("[" | "{" | "(", ..) => {
                let (inside, after) = bracketed(tokens, first.text)?;
                let value = match first.text {
                    "[" => self.list(inside, depth + 1),
                    "{" => self.map(inside, depth + 1),
                    _ => self.expression(inside, depth + 1),
                };
                return Some((value, after));
            }
            // These two return their argument.
            ("Object", ".", "freeze") => return self.primary(&tokens[3..], depth + 1),
            ("defineConfig", "(", _) => return self.primary(rest, depth + 1),
            ("RuleConfigSeverity", ".", level) => {
                (Value::Number(["Disabled", "Warning", "Error"].iter().position(|name| *name == level)? as f64), 3)
            }
            ("true", ..) => (Value::Bool(true), 1),
            ("false", ..) => (Value::Bool(false), 1),
            ("null" | "undefined", ..) => (Value::Null, 1),
            ("Infinity", ..) => (Value::Number(f64::INFINITY), 1),
            (name, ..) => (self.constant(name, depth)?, 1),
        };
        Some((value, &tokens[length..]))
    }

    fn constant(&mut self, name: &str, depth: usize) -> Option<Value> {
        let (size, nesting) = self.constants.get(name).filter(|_| self.budget > 0)?.measure();
        self.spend(size)?;
        self.constants.get(name).filter(|_| depth + nesting < DEEPEST).cloned()
    }

    fn spend(&mut self, size: usize) -> Option<()> {
        self.budget = self.budget.saturating_sub(size);
        (self.budget > 0).then_some(())
    }

    fn list(&mut self, tokens: &[Token<'_>], depth: usize) -> Value {
        let mut items = Vec::new();
        for part in split_at_commas(tokens) {
            match part {
                [dots, spread @ ..] if dots.text == "..." => match self.expression(spread, depth) {
                    Value::List(more) => items.extend(more),
                    _ => items.push(Value::Code),
                },
                _ => items.push(self.expression(part, depth)),
            }
        }
        Value::List(items)
    }

    fn map(&mut self, tokens: &[Token<'_>], depth: usize) -> Value {
        let mut entries = Vec::new();
        for part in split_at_commas(tokens) {
            if let [dots, spread @ ..] = part
                && dots.text == "..."
                && let Value::Map(more) = self.expression(spread, depth)
            {
                entries.extend(more);
            } else {
                entries.push(self.entry(part, depth).unwrap_or_else(|| (excerpt(part), Value::Code)));
            }
        }
        Value::Map(entries)
    }

    fn entry(&mut self, tokens: &[Token<'_>], depth: usize) -> Option<(String, Value)> {
        let (first, rest) = tokens.split_first()?;
        let (key, rest) = match &first.kind {
            Kind::Literal(Value::Text(key)) => (key.clone(), rest),
            Kind::Word | Kind::Literal(Value::Number(_)) => (first.text.to_owned(), rest),
            _ => {
                let (computed, rest) = bracketed(tokens, "[")?;
                let Value::Text(key) = self.expression(computed, depth) else { return None };
                (key, rest)
            }
        };
        match rest {
            [] => Some((key, self.expression(tokens, depth))),
            [colon, value @ ..] if colon.text == ":" => Some((key, self.expression(value, depth))),
            _ => None,
        }
    }
}

/// The tokens inside the brackets that `tokens` open with, and what follows them.
fn bracketed<'t, 's>(tokens: &'t [Token<'s>], bracket: &str) -> Option<(&'t [Token<'s>], &'t [Token<'s>])> {
    let Kind::Open(distance) = tokens.first().filter(|first| first.text == bracket)?.kind else { return None };
    Some((tokens.get(1..distance)?, tokens.get(distance + 1..)?))
}

/// The parts between commas, leaving alone those of a type such as `Record<string, Rule>`.
pub fn split_at_commas<'t, 's>(tokens: &'t [Token<'s>]) -> Vec<&'t [Token<'s>]> {
    let mut parts = Vec::new();
    let (mut start, mut in_type, mut angles) = (0, false, 0_usize);
    for (index, token) in outermost(tokens) {
        match token.text {
            "as" | "satisfies" => in_type = true,
            "<" if in_type || index > 0 && tokens[index - 1].span.end == token.span.start => angles += 1,
            ">" => angles = angles.saturating_sub(1),
            "," if angles == 0 || !in_type && !closes_angle(&tokens[index..]) => {
                parts.push(&tokens[start..index]);
                (start, in_type, angles) = (index + 1, false, 0);
            }
            _ => {}
        }
    }
    parts.push(&tokens[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

/// Tells the comma of `Record<a, b>` from the one after `a<b`.
fn closes_angle(tokens: &[Token<'_>]) -> bool {
    const LONGEST_TYPE: usize = 8;
    outermost(tokens).take(LONGEST_TYPE).map(|(_, token)| token.text).find(|text| [">", ":", "="].contains(text))
        == Some(">")
}

/// The start of some code, to name it by.
pub fn excerpt(tokens: &[Token<'_>]) -> String {
    const LONGEST: usize = 48;
    let mut text = String::new();
    let mut end = tokens.first().map_or(0, |first| first.span.start);
    for token in tokens {
        if token.span.start > end {
            text.push(' ');
        }
        text.extend(token.text.chars().take(LONGEST + 1).map(|c| if c.is_whitespace() { ' ' } else { c }));
        end = token.span.end;
        if text.len() > LONGEST {
            text.truncate(text.floor_char_boundary(LONGEST));
            text.push('…');
            break;
        }
    }
    text
}
