//! Commit text to Markdown that shows it as typed: no tag, mention, link or heading of its making.
//!
//! Only what Markdown could act on is escaped, since changelogs are read unrendered too.

use rustc_hash::FxHashMap;

use super::lines::{Part, lines};
use super::notes::Reference;
use crate::text::printable;

/// Keeps the search for references linear; any beyond these are listed after the text instead.
const MOST_LINKS: usize = 16;

/// `text` for any place in a Markdown line. Its code spans stay code; line ends become spaces.
pub fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    push_line(&mut out, text, &[]);
    out
}

/// Appends [`escaped`] text, with `references` linked where they stand. Returns the indices of those found.
pub fn push_line(out: &mut String, text: &str, references: &[Reference]) -> Vec<usize> {
    let text = text.trim();
    let start = out.len();
    let mut line = Line::new(text, references.get(..MOST_LINKS).unwrap_or(references));
    let mut offset = 0;
    while offset < text.len() {
        offset += line.push_next(out, offset);
    }
    if let std::borrow::Cow::Owned(shown) = printable(&out[start..]) {
        out.replace_range(start.., &shown);
    }
    line.linked
}

/// Text of several lines, with its lists and code fences kept. All lines but the first get `indent`.
pub fn paragraphs(text: &str, indent: &str) -> String {
    let text = text.trim();
    // No line inside can close a fence that is longer than any run of backticks.
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let is_plain = longest_run > 16;
    let fence = "`".repeat(3.max(longest_run + usize::from(text.contains("````") || has_nested_fence(text))));
    let mut out = String::new();
    for line in lines(text, false) {
        if line.start > 0 || line.part == Part::FenceStart && !is_plain {
            out.push('\n');
            out.push_str(if line.text.trim().is_empty() { "" } else { indent });
        }
        let trimmed = line.text.trim_start();
        match (line.part, ["- ", "* "].iter().find_map(|bullet| trimmed.strip_prefix(bullet))) {
            (Part::FenceStart, _) if !is_plain => {
                let language = trimmed.trim_start_matches(['`', '~', ' ']);
                out.push_str(&fence);
                out.extend(language.chars().take_while(char::is_ascii_alphanumeric));
            }
            (Part::FenceEnd, _) if !is_plain => out.push_str(&fence),
            (Part::Code, _) if !is_plain => out.push_str(&printable(line.text.trim_end())),
            (_, Some(item)) if line.start > 0 => {
                out.push_str("- ");
                push_line(&mut out, item, &[]);
            }
            _ => drop(push_line(&mut out, trimmed, &[])),
        }
    }
    out
}

fn has_nested_fence(text: &str) -> bool {
    lines(text, false).iter().any(|line| line.part == Part::Code && line.text.contains("```"))
}

struct Line<'a> {
    text: &'a str,
    references: &'a [Reference],
    linked: Vec<usize>,
    /// From where a run of backticks starts to where the next run of that length ends.
    code_spans: FxHashMap<usize, usize>,
    /// The character that would make the line a heading, a list, a quote or a rule.
    block_mark: Option<usize>,
    brackets_act: bool,
    tildes_act: bool,
    dollars_act: bool,
    in_tag: bool,
    /// Within a word that a forge links by itself, where backticks open no code span.
    in_url: bool,
}

impl<'a> Line<'a> {
    fn new(text: &'a str, references: &'a [Reference]) -> Self {
        let count = |byte| memchr::memchr_iter(byte, text.as_bytes()).count();
        let (opening, closing) = (count(b'['), count(b']'));
        let makes_link =
            || ["](", "][", "]:", "[^", "[!", "[[", "[ ]", "[x]", "[X]"].iter().any(|it| text.contains(it));
        Self {
            text,
            references,
            linked: Vec::new(),
            code_spans: code_spans(text),
            block_mark: block_mark(text),
            brackets_act: opening != closing || opening > 0 && makes_link(),
            tildes_act: count(b'~') > 1,
            dollars_act: count(b'$') > 1,
            in_tag: false,
            in_url: false,
        }
    }

    /// Writes what starts at `offset`, and returns its length.
    fn push_next(&mut self, out: &mut String, offset: usize) -> usize {
        let (before, rest) = self.text.split_at(offset);
        let Some(c) = rest.chars().next() else { return 1 };
        let after = &rest[c.len_utf8()..];
        let in_word = before.ends_with(|c: char| c.is_ascii_alphanumeric());
        if !in_word
            && !self.in_url
            && let Some(length) = self.push_reference(out, rest)
        {
            return length;
        }
        self.in_url = !c.is_ascii_whitespace()
            && (self.in_url || c == ':' && after.starts_with("//") || c == '.' && before.ends_with("www"));
        let needs_backslash = match c {
            '`' => return self.push_backticks(out, offset),
            '@' if !in_word && !(self.in_url && before.ends_with('/')) => return push_mention(out, rest),
            '<' | '>' | '&' | '\n' | '\r' => {
                self.in_tag |= c == '<';
                out.push_str(match c {
                    '<' => "&lt;",
                    '>' if self.in_tag || offset == 0 => "&gt;",
                    '&' if is_entity(after) => "&amp;",
                    '\n' | '\r' => " ",
                    _ => &rest[..1],
                });
                return 1;
            }
            '\\' | '*' => true,
            '_' => {
                !self.in_url && !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
            }
            '[' | ']' => self.brackets_act,
            '~' => self.tildes_act && !self.in_url,
            '$' => self.dollars_act && !self.in_url,
            _ => self.block_mark == Some(offset),
        };
        if needs_backslash {
            out.push('\\');
        }
        out.push(c);
        c.len_utf8()
    }

    fn push_reference(&mut self, out: &mut String, rest: &str) -> Option<usize> {
        let (index, reference) = self.references.iter().enumerate().find(|(_, reference)| {
            let after = rest.strip_prefix(&reference.text).filter(|_| !reference.text.is_empty());
            after.is_some_and(|after| !after.starts_with(char::is_alphanumeric))
        })?;
        if !self.linked.contains(&index) {
            self.linked.push(index);
        }
        reference.url.as_ref()?;
        if out.ends_with('!') {
            // It would make the link an image.
            out.insert(out.len() - 1, '\\');
        }
        push_reference(out, reference);
        Some(reference.text.len())
    }

    fn push_backticks(&self, out: &mut String, offset: usize) -> usize {
        match self.code_spans.get(&offset).filter(|_| !self.in_url) {
            Some(&end) => {
                out.push_str(&self.text[offset..end].replace(['\n', '\r'], " "));
                end - offset
            }
            None => {
                let run = self.text[offset..].bytes().take_while(|&byte| byte == b'`').count();
                out.push_str(&"\\`".repeat(run));
                run
            }
        }
    }
}

pub fn push_reference(out: &mut String, reference: &Reference) {
    let is_simple = reference.text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"#!/-".contains(&byte));
    let text = if is_simple { &reference.text } else { &escaped(&reference.text) };
    push_link(out, text, reference.url.as_deref());
}

/// Appends `markdown`, as a link if there is a `url`.
pub fn push_link(out: &mut String, markdown: &str, url: Option<&str>) {
    match url {
        Some(url) => out.extend(["[", markdown, "](", url, ")"]),
        None => out.push_str(markdown),
    }
}

/// Forges notify nobody for a name in a code span.
fn push_mention(out: &mut String, text: &str) -> usize {
    if !text[1..].starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_') {
        out.push('@');
        return 1;
    }
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && !"@_-./".contains(c)).unwrap_or(text.len());
    let name = text[..end].trim_end_matches('.');
    if out.ends_with('`') || text[name.len()..].starts_with('`') {
        // More backticks would join those beside them; a space of no width does as well.
        out.push_str(&name.replace('@', "@&#8203;").replace('_', "\\_"));
    } else {
        out.extend(["`", name, "`"]);
    }
    name.len()
}

fn is_entity(after_ampersand: &str) -> bool {
    let name =
        after_ampersand.bytes().take(40).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
    name > 0 && after_ampersand[name..].starts_with(';')
}

fn code_spans(text: &str) -> FxHashMap<usize, usize> {
    let mut spans = FxHashMap::default();
    let mut last_of_length = FxHashMap::default();
    let mut offset = 0;
    while let Some(found) = memchr::memchr(b'`', &text.as_bytes()[offset..]) {
        let start = offset + found;
        let length = text[start..].bytes().take_while(|&byte| byte == b'`').count();
        offset = start + length;
        if let Some(opening) = last_of_length.insert(length, start) {
            spans.insert(opening, offset);
        }
    }
    spans
}

fn block_mark(text: &str) -> Option<usize> {
    let ends_mark = |rest: &str| rest.is_empty() || rest.starts_with([' ', '\t', '\n', '\r']);
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    match text.chars().next()? {
        '#' => ends_mark(text.trim_start_matches('#')).then_some(0),
        '-' | '+' | '=' | '|' | ':' => {
            let is_rule = text.chars().all(|c| "-=|: \t".contains(c));
            (is_rule || text.starts_with(['-', '+']) && ends_mark(&text[1..])).then_some(0)
        }
        '0'..='9' => after_digits
            .strip_prefix(['.', ')'])
            .filter(|rest| ends_mark(rest))
            .map(|_| text.len() - after_digits.len()),
        _ => None,
    }
}
