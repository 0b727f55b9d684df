//! A changelog file: which versions it has, their sections, and insertion that keeps every old byte.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use semver::Version;

use super::heading::{self, Heading, Subject};
use super::lines::{Line, Part, lines};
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
    sections: Vec<OldSection>,
    by_version: HashMap<Version, Vec<usize>>,
    /// Where the text ends, but for the link definitions that close it.
    end: usize,
    additions: Vec<(usize, String)>,
}

struct OldSection {
    start: usize,
    body: Range<usize>,
    name: Option<String>,
    version: Option<Version>,
    /// The lowest version of this section and those above it, which never rises and so can be searched.
    lowest: Option<Version>,
}

impl OldSection {
    /// Packages may share a file. Other tools leave a package's scope or folder out of its name: `b` for `@a/b`.
    fn is_of(&self, package: Option<&str>) -> bool {
        let (Some(name), Some(package)) = (&self.name, package) else { return true };
        name == package || package.strip_suffix(name.as_str()).is_some_and(|rest| rest.ends_with(['/', ' ', ':']))
    }
}

impl Document {
    /// `None` stands for a file that does not exist yet.
    pub fn read(bytes: Option<&[u8]>) -> Self {
        let file = TextFile::read(bytes.unwrap_or_default());
        let lines = lines(&file.text, true);
        let offset = |index: usize| lines.get(index).map_or(file.text.len(), |line| line.start);
        let end = offset(closing_definitions(&lines));
        let (mut sections, mut by_version) = (Vec::<OldSection>::new(), HashMap::<_, Vec<_>>::new());
        let (mut open_level, mut unreleased_level) = (None, None);
        for index in 0..lines.len() {
            let Some(Heading { level, next_line, subject }) = heading::at(&lines, index) else { continue };
            let is_subsection = |of: Option<usize>| of.is_some_and(|outer| level > outer);
            let (name, version) = match subject {
                // `### Node 20.1.0` below a release's heading is a part of it.
                Subject::Release { name: Some(_), .. } | Subject::Day
                    if is_subsection(open_level.or(unreleased_level)) =>
                {
                    continue;
                }
                Subject::Other if open_level.is_none_or(|open| level >= open) => continue,
                Subject::Release { name, version } => (name, Some(version)),
                Subject::Day => (None, None),
                Subject::Unreleased | Subject::Other => {
                    if let Some(last) = sections.last_mut().filter(|_| open_level.is_some()) {
                        last.body.end = offset(index);
                    }
                    (open_level, unreleased_level) = (None, (subject == Subject::Unreleased).then_some(level));
                    continue;
                }
            };
            let start = offset(with_anchors(&lines, index));
            if let Some(last) = sections.last_mut().filter(|_| open_level.is_some()) {
                last.body.end = start;
            }
            // A `#` for minor releases beside `##` for patches is one level in all but looks.
            open_level = Some(level.max(2));
            let lowest = sections.last().and_then(|last| last.lowest.clone()).into_iter().chain(version.clone()).min();
            if let Some(version) = &version {
                by_version.entry(version.clone()).or_default().push(sections.len());
            }
            sections.push(OldSection { start, body: offset(next_line)..end, name, version, lowest });
        }
        Self { file, sections, by_version, end, additions: Vec::new() }
    }

    fn find(&self, package: Option<&str>, version: &Version) -> Option<&OldSection> {
        let found = self.by_version.get(&Version { build: semver::BuildMetadata::EMPTY, ..version.clone() })?;
        found.iter().map(|&index| &self.sections[index]).find(|section| section.is_of(package))
    }

    /// The version of the topmost section of `package`.
    pub fn newest(&self, package: Option<&str>) -> Option<&Version> {
        self.sections.iter().filter(|section| section.is_of(package)).find_map(|section| section.version.as_ref())
    }

    /// The file without the section of `version`; `None` if it has none.
    pub fn without(self, package: Option<&str>, version: &Version) -> Option<Vec<u8>> {
        let (section, text) = (self.find(package, version)?, &self.file.text);
        self.file.encode(&[&text[..section.start], &text[section.body.end.max(section.start)..]].concat())
    }

    /// What stands under the heading of `version`, with `\n` for line ends.
    pub fn section(&self, package: Option<&str>, version: &Version) -> Option<String> {
        let section = self.find(package, version)?;
        let body = self.file.text.get(section.body.clone()).unwrap_or_default();
        Some(body.replace("\r\n", "\n").trim_start_matches('\n').trim_end().to_owned())
    }

    /// Adds the notes of a version that the file lacks. Those that go to one place keep their order.
    pub fn add(&mut self, package: Option<&str>, version: &Version, markdown: &str, placement: Placement) {
        let above = match placement {
            Placement::Top => 0,
            Placement::InOrder => {
                self.sections.partition_point(|old| old.lowest.as_ref().is_none_or(|it| it >= version))
            }
        };
        let offset = self.sections.get(above).map_or(self.end, |section| section.start);
        let markdown = markdown.trim_start_matches(['\r', '\n']).trim_end();
        // Without a heading that names the version, a second run could not tell that it is there.
        let text = match opening_heading(markdown) {
            Some((named, _)) if named.cmp_precedence(version).is_eq() => markdown.to_owned(),
            _ => format!("{}\n{markdown}", heading::marker(package, version)),
        };
        self.additions.push((offset, text));
    }

    /// The file with what was added, if anything was. One that had no text starts with `header`.
    pub fn finish(mut self, header: &str) -> Option<Vec<u8>> {
        self.additions.first()?;
        self.additions.sort_by_key(|&(offset, _)| offset);
        let old = &self.file.text;
        if old.trim().is_empty() && !header.trim().is_empty() {
            self.additions.insert(0, (self.end, header.trim_end().to_owned()));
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
    let start = opening_heading(markdown).map_or(0, |(_, end)| end);
    markdown[start..].trim_start_matches(['\r', '\n']).trim_end()
}

/// The version that the first line with text names, and where that heading ends.
fn opening_heading(markdown: &str) -> Option<(Version, usize)> {
    const LONGEST_OPENING: usize = 4096;
    let lines = lines(&markdown[..markdown.ceil_char_boundary(LONGEST_OPENING)], false);
    let first = lines.iter().position(|line| !line.is_blank() && !is_anchor(line))?;
    let Heading { subject: Subject::Release { version, .. }, next_line, .. } = heading::at(&lines, first)? else {
        return None;
    };
    let last = lines.get(next_line - 1)?;
    Some((version, last.start + last.text.len()))
}

fn is_anchor(line: &Line<'_>) -> bool {
    let text = line.text.trim();
    line.part == Part::Prose && text.starts_with("<a ") && (text.ends_with("></a>") || text.ends_with("/>"))
}

/// The line of the anchor that some tools put above the heading at `index`, else `index`.
fn with_anchors(lines: &[Line<'_>], index: usize) -> usize {
    lines[..index].iter().rposition(|line| !line.is_blank()).filter(|&above| is_anchor(&lines[above])).unwrap_or(index)
}

/// The first line of the `[1.2.0]: https://…` list that ends the file, else the number of lines.
fn closing_definitions(lines: &[Line<'_>]) -> usize {
    let is_definition =
        |line: &Line<'_>| line.part == Part::Prose && line.text.starts_with('[') && line.text.contains("]: ");
    let after_text = lines.iter().rposition(|line| !line.is_blank() && !is_definition(line)).map_or(0, |last| last + 1);
    (after_text..lines.len()).find(|&index| is_definition(&lines[index])).unwrap_or(lines.len())
}

fn end_with_blank_line(text: &mut String, line_end: &str) {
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
