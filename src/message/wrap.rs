//! Breaks a body's long lines, and leaves the author's own line breaks, links and code as they are.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Lines;

/// `keywords` are the breaking keywords, which must not end up first on a line.
pub fn wrap(text: &str, width: usize, keywords: &[String]) -> String {
    let wrapped = Lines::new(text).map(|line| {
        let text = line.text.trim_end();
        let indent = hanging_indent(text);
        let is_code = line.quoted || text.starts_with('|') || indent.is_none() && text.starts_with(['\t', ' ']);
        if is_code || text.width() <= width {
            text.to_owned()
        } else {
            fill(text, indent.unwrap_or(0), width, keywords)
        }
    });
    wrapped.collect::<Vec<_>>().join("\n")
}

/// Where the text of a list item starts, or of a line that continues one.
fn hanging_indent(line: &str) -> Option<usize> {
    const CODE_INDENT: usize = 4;
    let content = line.trim_start_matches(' ');
    let spaces = line.len() - content.len();
    match content.split_once(' ') {
        Some((bullet, _)) if is_bullet(bullet) => Some(spaces + bullet.len() + 1),
        _ => (1..CODE_INDENT).contains(&spaces).then_some(spaces),
    }
}

fn is_bullet(word: &str) -> bool {
    let number = word.strip_suffix(['.', ')']).unwrap_or_default();
    ["-", "*", "+"].contains(&word) || !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())
}

fn fill(line: &str, indent: usize, width: usize, keywords: &[String]) -> String {
    let mut filled = String::with_capacity(line.len());
    let (mut start, mut column) = (0, 0);
    for end in breaks(line, indent, keywords).into_iter().chain([line.len()]) {
        let piece = &line[start..end];
        if start > 0 && column + piece.trim_end().width() > width {
            filled.truncate(filled.trim_end().len());
            filled.push('\n');
            filled.extend(std::iter::repeat_n(' ', indent));
            column = indent;
        }
        filled.push_str(piece);
        (start, column) = (end, column + piece.width());
    }
    filled
}

/// The offsets at which a new line may start: after spaces, or between the wide characters of a
/// script that has none; never within a code span or a link.
fn breaks(line: &str, indent: usize, keywords: &[String]) -> Vec<usize> {
    let is_wide = |c: char| c.is_alphabetic() && c.width() == Some(2);
    let last_tick = line.rfind('`');
    let (mut in_code, mut in_link, mut before) = (false, false, ' ');
    let mut found = Vec::new();
    for (offset, c) in line.char_indices() {
        let rest = &line[offset..];
        let is_gap = before == ' ' && c != ' ' || is_wide(before) && is_wide(c) && !in_link;
        if offset > indent && is_gap && !in_code && !changes_meaning(rest, keywords) {
            found.push(offset);
        }
        in_code ^= c == '`' && before != '`' && (in_code || Some(offset) != last_tick);
        in_link = c != ' ' && (in_link || rest.starts_with("://"));
        before = c;
    }
    found
}

/// Whether text that began a line would be read as a footer, a header, a comment, a list or a quotation.
fn changes_meaning(text: &str, keywords: &[String]) -> bool {
    const LONGEST_TOKEN: usize = 64;
    let mut words = text[..text.floor_char_boundary(LONGEST_TOKEN)].split(' ');
    let (first, second) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let opens_with =
        |keyword: &String| text.get(..keyword.len()).is_some_and(|start| start.eq_ignore_ascii_case(keyword));
    first.ends_with(':')
        // A word such as `closes` must stay on the line of its issue.
        || first.contains('#')
        || first.starts_with("GH-")
        || second.starts_with('#')
        || is_bullet(first)
        || [">", "|", "```", "~~~", "<details", "BEGIN_COMMIT", "END_COMMIT"]
            .iter()
            .any(|mark| first.starts_with(mark))
        || keywords.iter().any(opens_with)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn narrow(text: &str) -> String {
        wrap(text, 16, &["BREAKING CHANGE".to_owned()])
    }

    #[test]
    fn long_lines_break_and_short_ones_stay() {
        assert_eq!(narrow("one two three four five\nsix\n\nseven"), "one two three\nfour five\nsix\n\nseven");
    }

    #[test]
    fn a_list_item_hangs_under_its_text() {
        assert_eq!(
            narrow("- one two three four\n10. one two three four"),
            "- one two three\n  four\n10. one two\n    three four"
        );
    }

    #[test]
    fn links_and_code_stay_whole() {
        assert_eq!(narrow("see https://example.com/a-b/修正修正 now"), "see\nhttps://example.com/a-b/修正修正\nnow");
        assert_eq!(narrow("then run `a b c d e` now"), "then run\n`a b c d e` now");
        let code = "```\nlet a = one + two + three;\n```\n    let b = four + five + six;";
        assert_eq!(narrow(code), code);
    }

    #[test]
    fn no_break_turns_a_sentence_into_a_footer() {
        assert_eq!(narrow("it is not any BREAKING CHANGE: at all"), "it is not\nany BREAKING CHANGE:\nat all");
    }

    #[test]
    fn a_script_without_spaces_breaks_between_characters() {
        assert_eq!(narrow(&"修正".repeat(5)), "修正修正修正修正\n修正");
    }
}
