//! What a JavaScript or TypeScript module exports, found by reading it. Nothing is ever run.

mod lexer;
mod literal;
#[cfg(test)]
mod tests;

use super::value::Value;
pub use lexer::SyntaxError;
use lexer::{Kind, Token, outermost};
use literal::{Scope, excerpt, split_at_commas};

/// The default export. A statement that may change it joins it as an entry that is code.
pub fn exported(text: &str) -> Result<Value, SyntaxError> {
    let tokens = lexer::tokens(text)?;
    let mut module = Module { scope: Scope::new(), export: None, more: Vec::new() };
    for statement in statements(&tokens) {
        module.read(statement);
    }
    Ok(match module.export {
        Some(Value::Map(entries)) => Value::Map([entries, module.more].concat()),
        Some(other) => other,
        None if module.more.is_empty() => Value::Code,
        None => Value::Map(module.more),
    })
}

struct Module<'a> {
    scope: Scope<'a>,
    export: Option<Value>,
    more: Vec<(String, Value)>,
}

impl<'a> Module<'a> {
    fn read(&mut self, statement: &[Token<'a>]) {
        let words: Vec<&str> = statement.iter().take(7).map(|token| token.text).collect();
        match words[..] {
            ["export", "default" | "=", ..] => self.export = Some(self.scope.evaluate(&statement[2..])),
            ["module", ".", "exports", "=", ..] => self.export = Some(self.scope.evaluate(&statement[4..])),
            ["module", ".", "exports", ".", key, "=", ..] => {
                self.more.push((key.to_owned(), self.scope.evaluate(&statement[6..])));
            }
            ["exports", ".", key, "=", ..] => self.more.push((key.to_owned(), self.scope.evaluate(&statement[4..]))),
            ["export", "{", ..] => {
                if let Some(found) =
                    statement.windows(3).find(|three| three[1].text == "as" && three[2].text == "default")
                {
                    self.export = Some(self.scope.evaluate(&found[..1]));
                }
            }
            ["const" | "let" | "var", ..] => self.declare(&statement[1..]),
            ["export", "const" | "let" | "var", ..] => self.declare(&statement[2..]),
            ["import" | "export" | "type" | "interface" | "function" | "async" | "class", ..] => {}
            _ => {
                let is_config = |token: &Token<'_>| token.text == "exports" || self.scope.knows(token.text);
                if statement.iter().any(is_config) {
                    self.more.push((excerpt(statement), Value::Code));
                }
            }
        }
    }

    fn declare(&mut self, tokens: &[Token<'a>]) {
        for declaration in split_at_commas(tokens) {
            let equals = outermost(declaration).find(|(_, token)| token.text == "=");
            if let (Some(name), Some((equals, _))) = (declaration.first(), equals)
                && name.kind == Kind::Word
            {
                let value = self.scope.evaluate(&declaration[equals + 1..]);
                self.scope.declare(name.text, value);
            }
        }
    }
}

/// Splits at semicolons, and where JavaScript would insert one.
fn statements<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    const CONTINUING: [&str; 7] = ["as", "satisfies", "from", "else", "catch", "finally", "instanceof"];
    let mut found = Vec::new();
    let mut start = 0;
    for (index, token) in outermost(tokens) {
        let before = tokens[start..index].last();
        let may_end = before.is_some_and(|before| {
            before.text == "}" || token.starts_line && (before.ends_expression() || before.text == ">")
        });
        // The body of `if (…)` and of an arrow function may appear on the next line.
        let awaits_body = match &tokens[start..index] {
            [keyword, Token { kind: Kind::Open(distance), .. }, ..]
                if ["if", "for", "while"].contains(&keyword.text) =>
            {
                start + distance + 2 == index
            }
            [.., equals, angle] => (equals.text, angle.text) == ("=", ">"),
            _ => false,
        };
        if token.text == ";" {
            found.push(&tokens[start..index]);
            start = index + 1;
        } else if may_end && !awaits_body && token.kind == Kind::Word && !CONTINUING.contains(&token.text) {
            found.push(&tokens[start..index]);
            start = index;
        }
    }
    found.push(&tokens[start..]);
    found
}
