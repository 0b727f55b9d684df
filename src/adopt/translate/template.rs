//! Lodash templates, `${a.b}` and `<%= a.b %>`, as relx's placeholders and environment variables.

/// Each expression that can be carried over, with what stands for it.
pub type Placeholders<'a> = &'a [(&'a str, &'a str)];

enum Piece<'a> {
    Text(&'a str),
    Expression(&'a str),
}

fn pieces(mut template: &str) -> Vec<Piece<'_>> {
    let mut found = Vec::new();
    loop {
        let opens = |&(start, _): &(usize, &str)| ["${", "<%"].iter().any(|open| template[start..].starts_with(open));
        let Some((start, mark)) = template.match_indices(['$', '<']).find(opens) else { break };
        let Some((code, rest)) = template[start + 2..].split_once(if mark == "$" { "}" } else { "%>" }) else { break };
        found.extend([Piece::Text(&template[..start]), Piece::Expression(code.trim_start_matches(['=', '-']).trim())]);
        template = rest;
    }
    found.push(Piece::Text(template));
    found
}

fn lookup<'a>(placeholders: Placeholders<'a>, expression: &str) -> Result<&'a str, String> {
    let found = placeholders.iter().find(|(known, _)| *known == expression);
    found
        .map(|(_, placeholder)| *placeholder)
        .ok_or_else(|| format!("relx has nothing to put for `{expression}` there"))
}

pub fn text_template(template: &str, placeholders: Placeholders<'_>) -> Result<String, String> {
    let filled = pieces(template).into_iter().map(|piece| match piece {
        Piece::Text(text) => Ok(text),
        Piece::Expression(expression) => lookup(placeholders, expression),
    });
    filled.collect()
}

/// Values reach relx's commands as variables, which a shell does not expand between single quotes.
pub fn shell_command(template: &str) -> Result<String, String> {
    const VARIABLES: Placeholders<'_> = &[
        ("nextRelease.version", "${RELX_VERSION}"),
        ("nextRelease.gitTag", "${RELX_TAG}"),
        ("nextRelease.name", "${RELX_TAG}"),
        ("nextRelease.channel", "${RELX_CHANNEL}"),
        ("branch.channel", "${RELX_CHANNEL}"),
        ("nextRelease.notes", "$(cat \"$RELX_NOTES_FILE\")"),
        ("lastRelease.version", "${RELX_PREVIOUS_VERSION}"),
    ];
    let mut command = String::new();
    let mut quote = None;
    for piece in pieces(template) {
        match piece {
            Piece::Text(text) => {
                quote = open_quote(text, quote);
                command.push_str(text);
            }
            Piece::Expression(expression) => {
                let variable = expression.trim_start_matches("process.").strip_prefix("env.");
                let value = match variable.filter(|name| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')) {
                    Some(name) => format!("${{{name}}}"),
                    None => lookup(VARIABLES, expression)?.to_owned(),
                };
                command.push_str(&if quote == Some('\'') { format!("'\"{value}\"'") } else { value });
            }
        }
    }
    Ok(command)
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
        assert_eq!(
            shell_command(r#"sed 's/x/${nextRelease.version}/' "it's <%= nextRelease.gitTag %>" ${process.env.A}"#)
                .unwrap(),
            r#"sed 's/x/'"${RELX_VERSION}"'/' "it's ${RELX_TAG}" ${A}"#
        );
    }

    #[test]
    fn an_expression_with_no_counterpart_is_named() {
        assert!(
            text_template("v${version} ${new Date()}", &[("version", "{version}")]).unwrap_err().contains("new Date()")
        );
    }
}
