//! A message line by line, knowing which lines only quote something.

use crate::text::Fence;

/// Characters that take no room, which editors and web pages leave behind.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

/// Space of any kind, seen or not.
pub fn is_padding(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

/// Where `part` starts, if it is a slice of `whole`.
pub(super) fn offset_in(whole: &str, part: &str) -> Option<usize> {
    let offset = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    (offset + part.len() <= whole.len()).then_some(offset)
}

/// The text of `whole` before its slice `part`.
pub(super) fn before<'a>(whole: &'a str, part: &str) -> &'a str {
    &whole[..offset_in(whole, part).unwrap_or(whole.len())]
}

/// `whole` from the start of its slice `part` on.
pub(super) fn from<'a>(whole: &'a str, part: &str) -> &'a str {
    &whole[before(whole, part).len()..]
}

/// The first line without its line end, and all that follows. `memchr` would cost a hook a check of the processor.
fn split_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_once('\n').unwrap_or(text.split_at(text.len()));
    (line.strip_suffix('\r').unwrap_or(line), rest)
}

/// The first line that is not blank, and all that follows.
pub(super) fn first_line(text: &str) -> (&str, &str) {
    let (mut line, mut rest) = split_line(text);
    while !rest.is_empty() && line.chars().all(is_padding) {
        (line, rest) = split_line(rest);
    }
    (line, rest)
}

pub(super) fn strip_prefix_in_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// `text` split after the characters that `belongs` accepts.
pub(super) fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    /// Without its line end.
    pub text: &'a str,
    /// Also without the space around it.
    pub content: &'a str,
    /// Whether it is part of a code fence, a quote or a `<details>` block.
    pub quoted: bool,
    /// All the lines after it.
    pub following: &'a str,
}

#[derive(Clone)]
pub struct Lines<'a> {
    rest: &'a str,
    /// The one that is open.
    fence: Option<Fence>,
    /// How many `<details>` and `<blockquote>` elements are open.
    elements: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, fence: None, elements: 0 }
    }

    /// Whether the lines so far have opened a fence or an element and not closed it.
    pub fn is_inside_block(&self) -> bool {
        self.fence.is_some() || self.elements > 0
    }

    fn is_quoted(&mut self, content: &str) -> bool {
        if let Some(opening) = self.fence {
            if opening.is_closed_by(content) {
                self.fence = None;
            }
            return true;
        }
        let was_open = self.elements > 0;
        // A fence that a cut-off quotation leaves open must not hide the end of its element.
        self.fence = if was_open { None } else { Fence::on(content) };
        // A tag in the middle of a sentence is talked about, not used.
        let has_tags = (was_open || content.starts_with('<') || content.ends_with('>')) && self.count_tags(content);
        was_open || has_tags || self.fence.is_some() || content.starts_with('>')
    }

    fn count_tags(&mut self, content: &str) -> bool {
        let mut opened = false;
        for (offset, _) in content.match_indices('<').filter(|&(offset, _)| !content[..offset].ends_with('`')) {
            let tag = &content[offset + 1..];
            let name = tag.strip_prefix('/').unwrap_or(tag);
            let after = ["details", "blockquote"].iter().find_map(|known| strip_prefix_in_any_case(name, known));
            if !after.is_some_and(|after| after.starts_with(['>', ' '])) {
                continue;
            }
            if tag.starts_with('/') {
                self.elements = self.elements.saturating_sub(1);
            } else if self.elements > 0 || content.starts_with('<') || content.ends_with("</summary>") {
                self.elements += 1;
                opened = true;
            }
        }
        opened
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let (text, following) = split_line(self.rest);
        self.rest = following;
        let content = text.trim_matches(is_padding);
        Some(Line { text, content, quoted: self.is_quoted(content), following })
    }
}
