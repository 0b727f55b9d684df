//! A changelog file: which versions it has, their sections, and insertion that keeps every old byte.

use std::fmt::Write;

use super::heading::{self, Heading, Subject};
use super::lines::lines;
use super::outline::Outline;
use crate::scheme::Version;
use crate::text::TextFile;

/// Where a new section goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Above the first version heading.
    Top,
    /// Above the first heading of a lower version: for a past release that the file lacks.
    InOrder,
}

pub struct Document {
    file: TextFile,
    outline: Outline,
    /// Each with the offset in the old text that it goes to.
    additions: Vec<(usize, String)>,
}

impl Document {
    /// `None` stands for a file that does not exist yet.
    pub fn read(bytes: Option<&[u8]>) -> Self {
        let file = TextFile::read(bytes.unwrap_or_default());
        Self { outline: Outline::of(&file.text), file, additions: Vec::new() }
    }

    /// The version of the topmost section of `package`.
    pub fn newest(&self, package: Option<&str>) -> Option<&Version> {
        self.outline
            .sections
            .iter()
            .filter(|section| section.is_of(package))
            .find_map(|section| section.version.as_ref())
    }

    /// The file without the section of `version`; `None` if it has none.
    pub fn without(self, package: Option<&str>, version: &Version) -> Option<Vec<u8>> {
        let (section, text) = (self.outline.find(package, version)?, &self.file.text);
        self.file.encode(&[&text[..section.start], &text[section.body.end.max(section.start)..]].concat())
    }

    /// What stands under the heading of `version`, with `\n` for line ends.
    pub fn section(&self, package: Option<&str>, version: &Version) -> Option<String> {
        let section = self.outline.find(package, version)?;
        let body = self.file.text.get(section.body.clone()).unwrap_or_default();
        Some(body.replace("\r\n", "\n").trim_start_matches('\n').trim_end().to_owned())
    }

    /// Adds the notes of a version that the file lacks. Those that go to one place keep their order.
    pub fn add(&mut self, package: Option<&str>, version: &Version, markdown: &str, placement: Placement) {
        let below = match placement {
            Placement::Top => self.outline.sections.first(),
            Placement::InOrder => self.outline.first_below(version),
        };
        let offset = below.map_or(self.outline.end, |section| section.start);
        let markdown = markdown.trim_start_matches(['\r', '\n']).trim_end();
        // Without a heading that names the release, a second run could not tell that it is there.
        let opening = opening_heading(markdown).and_then(|end| markdown.get(..end)).unwrap_or_default();
        let text = match Outline::of(opening).find(package, version) {
            Some(_) => markdown.to_owned(),
            None => format!("{}\n{markdown}", heading::marker(package, version)),
        };
        self.additions.push((offset, text));
    }

    /// The file with what was added, if anything was. One that had no text starts with `header`.
    pub fn finish(mut self, header: &str) -> Option<Vec<u8>> {
        self.additions.first()?;
        self.additions.sort_by_key(|&(offset, _)| offset);
        let old = &self.file.text;
        if old.trim().is_empty() && !header.trim().is_empty() {
            self.additions.insert(0, (self.outline.end, header.trim_end().to_owned()));
        }
        let line_end = if !old.contains('\n') && old.contains('\r') { "\r" } else { self.file.line_end() };
        let is_legacy = self.file.first_guess().is_some();
        let mut text =
            String::with_capacity(old.len() + self.additions.iter().map(|(_, it)| it.len() + 2).sum::<usize>());
        let mut copied = 0;
        for (offset, addition) in self.additions {
            text.push_str(&old[copied..offset]);
            copied = offset;
            end_with_blank_line(&mut text, line_end);
            for line in addition.lines() {
                push_encodable(&mut text, line, is_legacy);
                text.push_str(line_end);
            }
            if offset < old.len() {
                text.push_str(line_end);
            }
        }
        text.push_str(&old[copied..]);
        self.file.encode(&text)
    }
}

/// One release's Markdown without the heading that names its version: a forge shows that by itself.
pub fn body(markdown: &str) -> &str {
    let start = opening_heading(markdown).unwrap_or(0);
    markdown[start..].trim_start_matches(['\r', '\n']).trim_end()
}

/// Where the first line with text ends, if it is a heading that names a version.
fn opening_heading(markdown: &str) -> Option<usize> {
    const LONGEST_OPENING: usize = 4096;
    let lines = lines(&markdown[..markdown.ceil_char_boundary(LONGEST_OPENING)], false);
    let first = lines.iter().position(|line| !line.is_blank() && !line.is_anchor())?;
    let Heading { subject: Subject::Release { .. }, next_line, .. } = heading::at(&lines, first)? else {
        return None;
    };
    let last = lines.get(next_line - 1)?;
    Some(last.start + last.text.len())
}

pub(super) fn end_with_blank_line(text: &mut String, line_end: &str) {
    let content = text.trim_end_matches([' ', '\t', '\r', '\n']);
    if !text.is_empty() {
        let present = text[content.len()..].matches(if line_end == "\r" { '\r' } else { '\n' }).count();
        let needed = 2_usize.saturating_sub(present).max(usize::from(!text.ends_with(['\n', '\r'])));
        text.push_str(&line_end.repeat(needed));
    }
}

/// Nothing tells which code page a legacy file is in, but Markdown reads `&#233;` in all of them.
fn push_encodable(text: &mut String, line: &str, is_legacy: bool) {
    if !is_legacy {
        return text.push_str(line);
    }
    for c in line.chars() {
        let _ = if c.is_ascii() { text.write_char(c) } else { write!(text, "&#{};", u32::from(c)) };
    }
}
