//! Puts the TOML reader's errors in the terms of someone who edits a config.

use super::file::{ConfigFile, EXTENDS, MIN_VERSION};
use super::{Layers, error_span};
use crate::project::SettingsError;
use crate::report::Error;
use crate::text::{Span, line_start, nearest};

/// For a file that is not TOML.
pub fn explain_syntax(error: &toml::de::Error, file: &ConfigFile) -> Error {
    let explained = Error::new(error.message().trim_end());
    let Some(span) = error.span().map(Span::from) else { return explained.context(&file.name) };
    match lookalike(&file.text, span) {
        Some((span, hint)) => file.with_location(explained, span).hint(hint),
        None if file.text[line_start(&file.text, span.start)..].starts_with("```") => {
            file.with_location(explained, span).hint("remove the lines of backticks, which belong to Markdown")
        }
        None => file.with_location(explained, span),
    }
}

/// For a key or a value that relx does not take.
pub fn explain(error: &toml::de::Error, layers: &Layers) -> Error {
    let message = error.message().trim_end();
    let explained = unknown_name(message, "unknown field `", "key")
        .or_else(|| unknown_name(message, "unknown variant `", "value"))
        .unwrap_or_else(|| Error::new(plain_words(message)));
    with_location(explained, error_span::of_item(error, layers).or(error.span().map(Span::from)), layers)
}

pub fn explain_settings_error(invalid: SettingsError, layers: &Layers) -> Error {
    let span = error_span::of_settings_error(&invalid, layers);
    with_location(invalid.error, span, layers)
}

fn with_location(error: Error, span: Option<Span>, layers: &Layers) -> Error {
    match span.and_then(|span| layers.locate(span)) {
        Some((file, span)) => file.with_location(error, span),
        None => error.context(layers.names().last().unwrap_or_default()),
    }
}

/// Serde says "unknown field `x`, expected one of `a`, `b`".
fn unknown_name(message: &str, opening: &str, what: &str) -> Option<Error> {
    let (typed, expected) = message.strip_prefix(opening)?.rsplit_once("`, expected ")?;
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let hint = match nearest(typed, known.iter().copied()) {
        _ if what == "key" && [EXTENDS, MIN_VERSION].contains(&typed) => "move it above the first table".to_owned(),
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the {what}s here are: {}", known.join(", ")),
    };
    Some(Error::new(format!("unknown {what} `{typed}`")).hint(hint))
}

fn plain_words(message: &str) -> String {
    let Some((found, expected)) =
        message.strip_prefix("invalid type: ").and_then(|rest| rest.rsplit_once(", expected "))
    else {
        return message.replace("missing field", "missing key");
    };
    let expected = match expected {
        "a sequence" if found == "map" => "an array of tables: write this table's name in double brackets, `[[…]]`",
        "a sequence" => "an array in brackets",
        "a boolean" => "`true` or `false`, without quotes",
        "a map" => "a table",
        "a string" => "a string in quotes",
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, without quotes",
        _ if expected.starts_with("struct ") => "a table",
        _ => expected,
    };
    let found = match found {
        "map" => "a table",
        "sequence" => "a list",
        _ => found,
    };
    format!("expected {expected}, but found {found}")
}

/// A character on the fault's line that a word processor or a web page put in place of the one TOML needs.
fn lookalike(text: &str, span: Span) -> Option<(Span, String)> {
    let line_start = line_start(text, span.start);
    // Within quotes and comments, any character is fine.
    let bare = text[line_start..].split(['\n', '"', '\'', '#']).next()?;
    bare.char_indices().find_map(|(offset, c)| {
        let meant = match c {
            '\r' if !text[line_start + offset..].starts_with("\r\n") => "a line feed: save the file with LF or CRLF",
            '“' | '”' | '„' | '‘' | '’' => "a straight quote",
            '–' | '—' | '‑' => "a hyphen",
            '\u{200B}' | '\u{FEFF}' => "nothing",
            _ if c.is_whitespace() && !c.is_ascii() => "a plain space",
            _ => return None,
        };
        Some((
            Span::at(line_start + offset),
            format!("this character is U+{:04X}; replace it with {meant}", u32::from(c)),
        ))
    })
}
