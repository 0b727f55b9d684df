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
    push_text(&mut out, text, &[], PairedMarks { tildes: true, dollars: true });
    out
}

/// Appends a line's main text, with `references` linked where they are. Returns the indices of those found.
pub fn push_line(out: &mut String, text: &str, references: &[Reference]) -> Vec<usize> {
    push_text(out, text, references, PairedMarks::within(text))
}

fn push_text(out: &mut String, text: &str, references: &[Reference], paired: PairedMarks) -> Vec<usize> {
    let text = text.trim();
    let start = out.len();
    let mut line = Line::new(text, references.get(..MOST_LINKS).unwrap_or(references), paired);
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
    const LONGEST_FENCE: usize = 16;
    let lines = lines(text.trim(), false);
    // No line of code can close a fence that is longer than its runs of backticks.
    let runs = lines.iter().filter(|line| line.part == Part::Code).flat_map(|line| line.text.split(|c| c != '`'));
    let fence = "`".repeat(runs.map(|run| run.len() + 1).fold(3, usize::max));
    let paired = PairedMarks::within(text);
    let mut out = String::new();
    for line in lines {
        let part = if fence.len() > LONGEST_FENCE { Part::Prose } else { line.part };
        if line.start > 0 || part == Part::FenceStart {
            out.push('\n');
            out.push_str(if line.is_blank() { "" } else { indent });
        }
        let trimmed = line.text.trim_start();
        match (part, ["- ", "* "].iter().find_map(|bullet| trimmed.strip_prefix(bullet))) {
            (Part::FenceStart, _) => {
                let language = trimmed.trim_start_matches(['`', '~', ' ']);
                out.push_str(&fence);
                out.extend(language.chars().take_while(char::is_ascii_alphanumeric));
            }
            (Part::FenceEnd, _) => out.push_str(&fence),
            (Part::Code, _) => out.push_str(&printable(line.text.trim_end())),
            (_, Some(item)) if line.start > 0 => {
                out.push_str("- ");
                push_text(&mut out, item, &[], paired);
            }
            _ => drop(push_text(&mut out, trimmed, &[], paired)),
        }
    }
    out
}

/// Which of the marks that act in pairs, also across lines, may find a partner.
#[derive(Clone, Copy)]
struct PairedMarks {
    tildes: bool,
    dollars: bool,
}

impl PairedMarks {
    fn within(text: &str) -> Self {
        Self { tildes: count(b'~', text) > 1, dollars: count(b'$', text) > 1 }
    }
}

fn count(byte: u8, text: &str) -> usize {
    memchr::memchr_iter(byte, text.as_bytes()).count()
}

struct Line<'a> {
    text: &'a str,
    references: &'a [Reference],
    linked: Vec<usize>,
    code_spans: FxHashMap<usize, usize>,
    /// The character that would make the line a heading, a list, a quote or a rule.
    block_mark: Option<usize>,
    brackets_act: bool,
    paired: PairedMarks,
    in_tag: bool,
}

impl<'a> Line<'a> {
    fn new(text: &'a str, references: &'a [Reference], paired: PairedMarks) -> Self {
        let (opening, closing) = (count(b'[', text), count(b']', text));
        let makes_link =
            || ["](", "][", "]:", "[^", "[!", "[[", "[ ]", "[x]", "[X]"].iter().any(|it| text.contains(it));
        Self {
            text,
            references,
            linked: Vec::new(),
            code_spans: code_spans(text),
            block_mark: block_mark(text),
            brackets_act: opening != closing || opening > 0 && makes_link(),
            paired,
            in_tag: false,
        }
    }

    /// Writes what starts at `offset`, and returns its length.
    fn push_next(&mut self, out: &mut String, offset: usize) -> usize {
        let (before, rest) = self.text.split_at(offset);
        let Some(c) = rest.chars().next() else { return 1 };
        let after = &rest[c.len_utf8()..];
        let in_word = before.ends_with(|c: char| c.is_ascii_alphanumeric());
        if !in_word && let Some(length) = push_url(out, rest).or_else(|| self.push_reference(out, rest)) {
            return length;
        }
        let needs_backslash = match c {
            // Most of any text: nothing inside a word can act.
            'a'..='z' | 'A'..='Z' => {
                let word = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
                out.push_str(&rest[..word]);
                return word;
            }
            '`' => return self.push_backticks(out, offset),
            '@' if !in_word => return push_mention(out, rest),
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
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            // A forge would make a link of the rest of the word, escapes and all.
            ':' if after.starts_with("//") => true,
            '.' if before.ends_with("www") => !is_plain_word(after),
            '[' | ']' => self.brackets_act,
            '~' => self.paired.tildes,
            '$' => self.paired.dollars,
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
        prevent_image(out);
        push_reference(out, reference);
        Some(reference.text.len())
    }

    fn push_backticks(&self, out: &mut String, offset: usize) -> usize {
        match self.code_spans.get(&offset) {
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

/// Writes the address that `text` starts with, if it does, so that its link ends where the address does.
fn push_url(out: &mut String, text: &str) -> Option<usize> {
    const PUNCTUATION: [char; 7] = ['.', ',', ':', ';', '!', '?', ')'];
    let host = ["https://", "http://"].iter().find_map(|scheme| text.strip_prefix(scheme))?;
    host.chars().next().filter(char::is_ascii_alphanumeric)?;
    let end =
        text.find(|c: char| c.is_whitespace() || c.is_control() || "<>[]`*\\\"".contains(c)).unwrap_or(text.len());
    let url = text[..end].trim_end_matches(PUNCTUATION);
    let is_whole_word = text[end..].chars().next().is_none_or(|c| c == ' ');
    if text[..end].split('&').skip(1).any(is_entity) {
        // Renderers differ on an entity between `<` and `>`, but not on one in a link.
        let written = url.replace('&', "&amp;");
        let shown = written.replace('_', "\\_").replace('~', "\\~").replace('$', "\\$");
        prevent_image(out);
        push_link(out, &shown, Some(&format!("<{written}>")));
    } else if is_whole_word && !url.contains(['_', '~', '@', '$', ';']) {
        out.push_str(url);
    } else {
        out.extend(["<", url, ">"]);
    }
    Some(url.len())
}

/// A `!` would make an image of the link that follows.
fn prevent_image(out: &mut String) {
    if out.ends_with('!') {
        out.insert(out.len() - 1, '\\');
    }
}

/// Forges notify nobody for a name in a code span.
pub fn push_mention(out: &mut String, text: &str) -> usize {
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

/// Whether `text` goes on to a space or its end, within a usual length, with nothing that gets escaped.
fn is_plain_word(text: &str) -> bool {
    let mut bytes = text.bytes().chain([b' ']).take(200);
    bytes.find(|byte| !byte.is_ascii_alphanumeric() && !b".,/-)".contains(byte)) == Some(b' ')
}

fn is_entity(after_ampersand: &str) -> bool {
    let name =
        after_ampersand.bytes().take(40).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'#').count();
    name > 0 && after_ampersand[name..].starts_with(';')
}

/// From where a run of backticks starts to where the next run of that length ends.
pub fn code_spans(text: &str) -> FxHashMap<usize, usize> {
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
