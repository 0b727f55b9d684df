//! Markdown that its author meant, adjusted to fit inside a list item of a changelog.
//!
//! Links, emphasis, lists and code stay. What would reach beyond the item becomes text: a heading could pass for a
//! version's, a tag or a fence that is not closed would hide the releases below it, and a mention notifies someone.

use super::escape::{code_spans, push_mention};
use super::lines::{Line, Part, lines, opens_comment};
use super::unreleased::defined_label;
use crate::text::{Fence, printable};

const CODE_INDENT: &str = "    ";

pub fn blocks(markdown: &str) -> String {
    let lines = lines(markdown, false);
    let mut out: Vec<String> = Vec::new();
    let mut fence_indent = String::new();
    // Under a list's item, an indented line is more of that item, and no code.
    let (mut is_in_list, mut may_be_code) = (false, true);
    let mut rest = &lines[..];
    while let [line, later @ ..] = rest {
        rest = later;
        let text = line.text.trim_start();
        let indent = indent_of(line.text);
        let follows_text = out.last().is_some_and(|above| !above.trim().is_empty() && !above.ends_with('\n'));
        // When relx reads the changelog again, these open a block however far they are indented.
        let opens_block = Fence::on(text).is_some() || opens_comment(text);
        let is_indented_code = may_be_code && !is_in_list && line.text.starts_with(CODE_INDENT) && !opens_block;
        let fitted = match line.part {
            Part::FenceStart => {
                // So deep, a fence would be more of the paragraph above it.
                let gap = if follows_text && indent.len() >= CODE_INDENT.len() && !is_in_list { "\n" } else { "" };
                fence_indent = indent;
                format!("{gap}{fence_indent}{text}")
            }
            Part::Code if line.text.starts_with(&fence_indent) || text.is_empty() => line.text.to_owned(),
            // A line further left would end the block.
            Part::Code | Part::FenceEnd => format!("{fence_indent}{text}"),
            _ if text.is_empty() || is_indented_code => line.text.to_owned(),
            // After a blank line it underlines nothing.
            _ if follows_text && is_underline(text) && text.starts_with("---") => format!("\n{indent}***"),
            _ if follows_text && is_underline(text) => String::new(),
            _ => {
                let (marks, content) = split_marks(text);
                is_in_list =
                    marks.contains(|c| !"> ".contains(c)) || is_in_list && (follows_text || !indent.is_empty());
                let fitted = single_line(content).unwrap_or_else(|| {
                    let (wrapped, after) = later.split_at(later.iter().take_while(|it| is_wrapped(it)).count());
                    rest = after;
                    inline(&wrapped.iter().fold(content.to_owned(), |all, line| all + "\n" + line.text))
                });
                // The bullet of an empty heading would underline the text above it.
                if fitted.is_empty() && !content.is_empty() { fitted } else { format!("{indent}{marks}{fitted}") }
            }
        };
        may_be_code = line.is_blank() || is_indented_code;
        let is_second_blank = fitted.is_empty() && out.last().is_some_and(|above| above.ends_with('\n'));
        if !is_second_blank {
            out.push(fitted);
        }
    }
    printable(out.join("\n").trim_end()).into_owned()
}

/// As spaces, since the width of a tab depends on where the item is.
fn indent_of(line: &str) -> String {
    line.chars().take_while(|c| c.is_whitespace()).map(|c| if c == '\t' { CODE_INDENT } else { " " }).collect()
}

fn is_underline(text: &str) -> bool {
    ['-', '='].iter().any(|&mark| text.trim_end().chars().all(|c| c == mark))
}

/// The marks of lists and quotes that a line starts with, and what they hold.
fn split_marks(text: &str) -> (&str, &str) {
    let mut content = text;
    loop {
        let after_digits = content.trim_start_matches(|c: char| c.is_ascii_digit());
        let bullets: &[char] = if after_digits.len() < content.len() { &['.', ')'] } else { &['-', '*', '+'] };
        let item = after_digits.strip_prefix(bullets).filter(|rest| rest.starts_with([' ', '\t']));
        match item.or(content.strip_prefix('>')) {
            Some(rest) => content = rest.trim_start(),
            None => return text.split_at(text.len() - content.len()),
        }
    }
}

/// Whether `line` can only be more of the paragraph above it. A code span may go on in such a line.
fn is_wrapped(line: &Line<'_>) -> bool {
    let text = line.text.trim_start();
    line.part == Part::Prose && text.starts_with(|c: char| c.is_alphabetic() || c == '`') && Fence::on(text).is_none()
}

/// What becomes of a line that is no paragraph.
fn single_line(text: &str) -> Option<String> {
    let title = text.trim_start_matches('#');
    let comment = text.strip_prefix("<!--").and_then(|rest| rest.trim_end().strip_suffix("-->"));
    if title.len() < text.len() && (title.is_empty() || title.starts_with([' ', '\t'])) {
        let title = title.trim();
        Some(if title.is_empty() { String::new() } else { format!("**{}**\n", inline(title)) })
    } else if comment.is_some_and(|comment| !comment.contains(['<', '>'])) {
        Some(text.to_owned())
    } else if text.starts_with("~~~") || defined_label(text).is_some_and(is_release_label) {
        // The first definition of a label wins, so this one would redirect a release's heading.
        Some(format!("\\{}", inline(text)))
    } else if Fence::on(text).is_some() {
        Some(inline(text))
    } else {
        None
    }
}

fn is_release_label(label: &str) -> bool {
    let is_dotted = |it: &[u8]| it[0].is_ascii_digit() && it[1] == b'.' && it[2].is_ascii_digit();
    label.eq_ignore_ascii_case("unreleased") || label.as_bytes().windows(3).any(is_dotted)
}

/// A paragraph with its tags and mentions as text.
fn inline(text: &str) -> String {
    let code_spans = code_spans(text);
    let mut out = String::with_capacity(text.len());
    let mut offset = 0;
    while let Some(c) = text[offset..].chars().next() {
        let (before, rest) = text.split_at(offset);
        let after = &rest[c.len_utf8()..];
        let kept = match c {
            '\\' if after.starts_with(|c: char| c.is_ascii_punctuation() && c != '@') => 2,
            '`' if let Some(end) = code_spans.get(&offset) => end - offset,
            '<' if let Some(length) = autolink(rest) => length,
            // Alone, it could find a partner in a later line.
            '`' => {
                out.push('\\');
                1
            }
            '<' if after.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c)) => {
                out.push_str("&lt;");
                offset += 1;
                continue;
            }
            // A backslash does not keep a forge from notifying.
            '\\' if after.starts_with('@') => {
                offset += 1;
                continue;
            }
            // Inside a word or an address, it names nobody.
            '@' if !before.ends_with(|c: char| c.is_ascii_alphanumeric() || "/=:".contains(c)) => {
                offset += push_mention(&mut out, rest);
                continue;
            }
            _ => c.len_utf8(),
        };
        out.push_str(&rest[..kept]);
        offset += kept;
    }
    out
}

/// The length of the `<https://…>` that `text` starts with.
fn autolink(text: &str) -> Option<usize> {
    let address = ["<https://", "<http://", "<mailto:"].iter().find_map(|scheme| text.strip_prefix(scheme))?;
    let end = address.find(|c: char| c.is_whitespace() || c.is_control() || "<>".contains(c))?;
    address[end..].starts_with('>').then_some(text.len() - address.len() + end + 1)
}
