//! Makes foreign text safe to show: it can send no terminal escape and no CI command.

use std::borrow::Cow;

use super::Span;

/// Whether a terminal would obey `c`, or reorder text for it, rather than show it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() && c != '\n' && c != '\t'
        || matches!(c, '\u{2028}' | '\u{2029}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with control characters shown as pictures (`␛`), and a backslash put into whatever GitHub or
/// Azure would take for a logging command. Markdown shows such text without the backslash.
pub fn printable(text: &str) -> Cow<'_, str> {
    let has_bracket_command =
        || memchr::memchr_iter(b'#', text.as_bytes()).any(|at| opens_bracket_command(&text[at + 1..]));
    if !has_unprintable(text) && !text.contains("::") && !has_bracket_command() {
        return Cow::Borrowed(text);
    }
    Cow::Owned(printable_with_span(text, Span::default()).0)
}

/// As [`printable`], with `span` moved along to the same characters.
pub fn printable_with_span(text: &str, span: Span) -> (String, Span) {
    let mut shown = String::with_capacity(text.len());
    let mut moved = Span::default();
    let mut line_is_blank = true;
    for (offset, c) in text.char_indices() {
        let rest = &text[offset..];
        let opens_command = match c {
            ':' => line_is_blank && rest.starts_with("::"),
            '#' => shown.ends_with('#') && opens_bracket_command(&rest[1..]),
            _ => false,
        };
        if opens_command {
            shown.push('\\');
        }
        if !rest.starts_with("\r\n") {
            shown.push(picture(c));
        }
        line_is_blank = c == '\n' || line_is_blank && c.is_whitespace();
        if offset < span.start {
            moved.start = shown.len();
        }
        if offset < span.end {
            moved.end = shown.len();
        }
    }
    (shown, moved)
}

/// Most text is plain ASCII, which a loop with no early exit tells many bytes at a time.
fn has_unprintable(text: &str) -> bool {
    let is_plain = text.bytes().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~' | b'\n'));
    !is_plain && text.contains(is_unprintable)
}

fn opens_bracket_command(after_hashes: &str) -> bool {
    after_hashes.starts_with('[') || after_hashes.get(..4).is_some_and(|word| word.eq_ignore_ascii_case("vso["))
}

fn picture(c: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match c {
        _ if !is_unprintable(c) => c,
        '\0'..='\u{1F}' => char::from_u32(CONTROL_PICTURES + u32::from(c)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ => char::REPLACEMENT_CHARACTER,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_ci_commands_become_text() {
        assert_eq!(printable("a\x1b[2J\rb\u{9b}"), "a␛[2J␍b\u{FFFD}");
        assert_eq!(printable("x ##vso[task] ###[error]"), r"x #\#vso[task] ##\#[error]");
        assert_eq!(printable("a\n  ::error::b"), "a\n  \\::error::b");
    }

    #[test]
    fn ordinary_text_is_left_alone() {
        let text = "## [1.0.0]\n\tuse std::fmt 🧑‍💻";
        assert_eq!(printable(text), text);
    }

    #[test]
    fn a_span_follows_its_characters() {
        let (shown, span) = printable_with_span("\x1b##[ word", Span::new(5, 9));
        assert_eq!(span.of(&shown), "word");
    }
}
