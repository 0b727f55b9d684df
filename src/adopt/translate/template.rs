//! Other tools' templates, such as `${a.b}` and `{{ a }}`, as relx's placeholders and environment variables.

/// Each expression that can be carried over, with its replacement.
pub type Placeholders<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone, Copy)]
pub enum Syntax {
    /// `${a.b}` and `<%= a.b %>`.
    Lodash,
    /// `{{ a }}`, as in Handlebars and Tera. A block is an expression that has no counterpart.
    DoubleBraces,
    /// `{a}`.
    Braces,
    /// `$a` and `${a}`.
    Dollar,
}

enum Piece<'a> {
    Text(&'a str),
    Expression(&'a str),
}

impl Syntax {
    pub fn text(self, template: &str, placeholders: Placeholders<'_>) -> Result<String, String> {
        let filled = self.pieces(template).into_iter().map(|piece| match piece {
            Piece::Text(text) => Ok(text),
            Piece::Expression(expression) => lookup(placeholders, expression),
        });
        filled.collect()
    }

    /// Values reach relx's commands as variables, which a shell does not expand between single quotes.
    pub fn command(self, template: &str, variables: Placeholders<'_>) -> Result<String, String> {
        let mut command = String::new();
        let mut quote = None;
        for piece in self.pieces(template) {
            match piece {
                Piece::Text(text) => {
                    quote = open_quote(text, quote);
                    command.push_str(text);
                }
                Piece::Expression(expression) => {
                    let variable = expression.trim_start_matches("process.").strip_prefix("env.");
                    let value = match variable.filter(|name| name.chars().all(is_in_name)) {
                        Some(name) => format!("${{{name}}}"),
                        None => lookup(variables, expression)?.to_owned(),
                    };
                    command.push_str(&if quote == Some('\'') { format!("'\"{value}\"'") } else { value });
                }
            }
        }
        Ok(command)
    }

    fn pieces(self, template: &str) -> Vec<Piece<'_>> {
        let mut found = Vec::new();
        let mut done = 0;
        for (start, _) in template.match_indices(['$', '<', '{']) {
            if start >= done
                && let Some((code, rest)) = self.expression(&template[start..])
            {
                found.extend([Piece::Text(&template[done..start]), Piece::Expression(code.trim())]);
                done = template.len() - rest.len();
            }
        }
        found.push(Piece::Text(&template[done..]));
        found
    }

    /// The expression that `text` starts with, and what follows it.
    fn expression(self, text: &str) -> Option<(&str, &str)> {
        const LONGEST: usize = 2000;
        let between = |open: &str, close: &str| {
            let inside = text.strip_prefix(open)?;
            let end = inside[..inside.floor_char_boundary(LONGEST)].find(close)?;
            Some((inside[..end].trim_start_matches(['=', '-']), &inside[end + close.len()..]))
        };
        match self {
            Self::Lodash => between("${", "}").or_else(|| between("<%", "%>")),
            Self::DoubleBraces => between("{{", "}}").or_else(|| between("{%", "%}")),
            Self::Braces => between("{", "}"),
            Self::Dollar => between("${", "}").or_else(|| {
                let inside = text.strip_prefix('$')?;
                Some(inside.split_at(inside.find(|c| !is_in_name(c)).unwrap_or(inside.len())))
                    .filter(|(name, _)| !name.is_empty())
            }),
        }
    }
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn lookup<'a>(placeholders: Placeholders<'a>, expression: &str) -> Result<&'a str, String> {
    let found = placeholders.iter().find(|(known, _)| *known == expression);
    found
        .map(|(_, placeholder)| *placeholder)
        .ok_or_else(|| format!("relx has no placeholder for `{expression}` there"))
}

/// The quote that is open after `text`, given the one that was open before it.
fn open_quote(text: &str, mut quote: Option<char>) -> Option<char> {
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None | Some('"'), '\\') => drop(chars.next()),
            (None, '\'' | '"') => quote = Some(c),
            _ => {}
        }
    }
    quote
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_between_single_quotes_still_reaches_the_command() {
        let variables = [("version", "${RELX_VERSION}"), ("tag", "${RELX_TAG}")];
        assert_eq!(
            Syntax::Lodash.command(r#"sed 's/x/${version}/' "it's <%= tag %>" ${process.env.A}"#, &variables).unwrap(),
            r#"sed 's/x/'"${RELX_VERSION}"'/' "it's ${RELX_TAG}" ${A}"#
        );
    }

    #[test]
    fn an_expression_with_no_counterpart_is_named() {
        let refusal = Syntax::Lodash.text("v${version} ${new Date()}", &[("version", "{version}")]).unwrap_err();
        assert!(refusal.contains("new Date()"));
    }
}
