//! Blocks to reStructuredText in which text stays text, and the lines that adorn its titles.

use unicode_width::UnicodeWidthStr;

use super::block::{self, Block, Kind, Span};
use crate::changelog::lines::Line;

/// docutils refuses a file with a line of over 10,000 characters.
const LONGEST_LINE: usize = 4000;

/// How a title is marked. A file's first adornment is its highest level, its second the next, and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adornment {
    mark: char,
    has_overline: bool,
}

impl Adornment {
    /// The title that starts on the line at `index`: its adornment, and the index of the line with its text.
    pub fn at(lines: &[Line<'_>], index: usize) -> Option<(Self, usize)> {
        let text = |index: usize| lines.get(index).map_or("", |line| line.text.trim_end());
        let is_title = |index: usize| !text(index).is_empty() && rule(text(index)).is_none();
        let underline = |title: usize| {
            let length = text(title + 1).len();
            rule(text(title + 1)).filter(|_| is_title(title) && (length > 3 || length >= text(title).width()))
        };
        match rule(text(index)) {
            // The underline of one title is not the overline of the next.
            Some(_) if index > 0 && !text(index - 1).is_empty() && !text(index - 1).starts_with(['.', ' ']) => None,
            Some(mark) => (underline(index + 1)? == mark).then_some((Self { mark, has_overline: true }, index + 1)),
            None if text(index).starts_with([' ', '\t']) => None,
            None => Some((Self { mark: underline(index)?, has_overline: false }, index)),
        }
    }

    /// A file's adornments from `level` down, and then the usual ones that it has no use for yet.
    pub fn from_level(used: &[Self], level: usize) -> Vec<Self> {
        let usual = "=-~^\"'+`".chars().map(|mark| Self { mark, has_overline: false });
        let all = used.iter().copied().chain(usual.filter(|adornment| !used.contains(adornment)));
        all.skip(level.saturating_sub(1).min(used.len())).collect()
    }

    fn around(self, title: &str) -> String {
        // Tools differ on the width of emoji and accents, and a line that is too long does no harm.
        let width = title.width().max(title.chars().map(|c| 1 + usize::from(c >= '\u{1100}')).sum());
        let line = self.mark.to_string().repeat(width);
        if self.has_overline { format!("{line}\n{title}\n{line}") } else { format!("{title}\n{line}") }
    }
}

/// The punctuation mark that `line` repeats, if it has nothing else.
pub fn rule(line: &str) -> Option<char> {
    let mark = line.chars().next().filter(char::is_ascii_punctuation)?;
    (line.len() > 1 && line != ".." && line != "::" && line.chars().all(|c| c == mark)).then_some(mark)
}

pub fn write(blocks: &[Block], adornments: &[Adornment]) -> String {
    // No level may be skipped, so a heading's place among those above it counts, not its number.
    let mut open: Vec<usize> = Vec::new();
    let text = |block: &Block| match block.kind {
        Kind::Heading(level) => {
            open.retain(|&above| above < level);
            let title = inline(&block.spans);
            let adornment = adornments.get(open.len());
            open.push(if open.is_empty() { 0 } else { level });
            adornment.map_or_else(|| title.clone(), |adornment| adornment.around(&title.replace("\\\n", "")))
        }
        Kind::Item(_) | Kind::Paragraph => inline(&block.spans),
        Kind::Code => {
            let code: String = block.spans.iter().map(Span::text).collect();
            format!("::\n\n{}", textwrap::indent(&code, "    "))
        }
    };
    block::join(blocks, text, |above, block| {
        above.depth == block.depth && above.kind == block.kind && matches!(&block.kind, Kind::Item(it) if it == "- ")
    })
}

fn inline(spans: &[Span]) -> String {
    let mut out = String::new();
    for (index, span) in spans.iter().enumerate() {
        let words = span.text().replace('\n', " ");
        let words = words.trim();
        let marked = match span {
            Span::Code(_) if words.contains('`') => format!(":literal:`{}`", with_backslashes(words, "`")),
            Span::Code(_) => format!("``{words}``"),
            Span::Strong(_) => format!("**{}**", with_backslashes(words, "*")),
            Span::Emphasis(_) => format!("*{}*", with_backslashes(words, "*")),
            Span::Link { url, .. } => format!("`{} <{}>`__", with_backslashes(words, "`<"), destination(url)),
            Span::Text(_) => String::new(),
        };
        if marked.is_empty() || words.is_empty() || marked.len() > LONGEST_LINE || rule(&marked).is_some() {
            push_text(&mut out, span.text());
            continue;
        }
        break_long_line(&mut out);
        // Markup acts only between word boundaries, and an escaped space is one that does not show.
        let opens_bracket = out.ends_with(['(', '[']) && !words.starts_with([')', ']']);
        if !out.is_empty() && !out.ends_with([' ', '\n']) && !opens_bracket {
            out.push_str("\\ ");
        }
        out.push_str(&marked);
        if matches!(spans.get(index + 1), Some(Span::Text(next)) if !next.starts_with([' ', '\n', '.', ',', ';', ')', ']']))
        {
            out.push_str("\\ ");
        }
    }
    // Two colons at the end announce a block of code.
    if out.trim_end().ends_with("::") {
        out.insert(out.trim_end().len() - 1, '\\');
    }
    let lines = out.split('\n').map(str::trim_start).filter(|line| !line.is_empty());
    lines.map(as_paragraph_line).collect::<Vec<_>>().join("\n")
}

fn push_text(out: &mut String, text: &str) {
    for (offset, c) in text.char_indices() {
        break_long_line(out);
        let (before, after) = (&text[..offset], &text[offset + c.len_utf8()..]);
        let acts = match c {
            '\\' | '*' | '`' | '|' => true,
            '_' => !after.starts_with(|c: char| c.is_ascii_alphanumeric()),
            // docutils makes a link of any address whose scheme it knows, `javascript:` among them.
            ':' => {
                let is_web = (before.ends_with("http") || before.ends_with("https")) && after.starts_with("//");
                let follows_word = before.trim_end_matches(char::is_numeric).ends_with(char::is_alphabetic);
                follows_word && !is_web && after.starts_with(|c: char| !c.is_whitespace())
            }
            _ => false,
        };
        if acts {
            out.push('\\');
        }
        out.push(c);
    }
}

/// An escaped line end does not show.
fn break_long_line(out: &mut String) {
    let line_start = memchr::memrchr(b'\n', out.as_bytes()).map_or(0, |end| end + 1);
    if out.len() - line_start > LONGEST_LINE {
        out.push_str("\\\n");
    }
}

/// `line` so that it opens no list, table, field, directive or title.
fn as_paragraph_line(line: &str) -> String {
    let first_word = line.split_whitespace().next().unwrap_or_default();
    let is_counter = |counter: &str| {
        counter.len() == 1 || counter.chars().all(|c| c.is_ascii_digit() || "ivxlcdmIVXLCDM".contains(c))
    };
    let is_numbered = first_word.strip_suffix(['.', ')']).is_some_and(|it| is_counter(it.trim_start_matches('(')));
    let opens_block = line.starts_with(['-', '+', '=', ':', '.', '/', '>', '•', '‣', '⁃']) || is_numbered;
    if line.starts_with(":literal:`") || line.starts_with('\\') && rule(line.trim_end()).is_some() {
        format!("\\ {line}")
    } else if !line.starts_with('\\') && (opens_block || line.len() == 1 || rule(line.trim_end()).is_some()) {
        format!("\\{line}")
    } else {
        line.to_owned()
    }
}

fn with_backslashes(text: &str, marks: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c == '\\' || marks.contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    out
}

fn destination(url: &str) -> String {
    let url = with_backslashes(url, "`<>");
    // With a final underscore it would name another link.
    url.strip_suffix('_').map_or_else(|| url.clone(), |start| format!("{start}\\_"))
}
