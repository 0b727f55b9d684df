//! A changelog file: which versions it has, their sections, and insertion that keeps every old byte.

use std::fmt::Write;
use std::ops::Range;

use super::heading::{self, Heading, Subject};
use super::lines::{lines, split};
use super::markup::{Adornment, Format, to_rst};
use super::notes::Notes;
use super::outline::Outline;
use super::remote::encoded;
use super::settings::{ChangelogSettings, Unreleased};
use super::unreleased::{self, compared, defined_label};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::TextFile;

/// Where a new section goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Above the newest entry.
    Top,
    /// Above the first heading of a lower version: for a past release that the file lacks.
    InOrder,
}

pub struct Document {
    path: String,
    format: Format,
    file: TextFile,
    outline: Outline,
    /// New sections, each with the offset in the old text that it goes to.
    additions: Vec<(usize, String)>,
    /// New text for parts of the old one. Only `unreleased = "move"` makes any.
    replacements: Vec<(Range<usize>, String)>,
}

impl Document {
    /// `path` tells the format. `None` means a file that does not exist yet.
    pub fn read(path: &str, bytes: Option<&[u8]>) -> Self {
        let (file, format) = (TextFile::read(bytes.unwrap_or_default()), Format::of(path));
        let outline = Outline::of(&file.text, format);
        Self { path: path.to_owned(), format, file, outline, additions: Vec::new(), replacements: Vec::new() }
    }

    /// The version of the topmost section of `package`.
    pub fn newest(&self, package: Option<&str>) -> Option<&Version> {
        self.outline
            .sections
            .iter()
            .filter(|section| section.is_of(package))
            .find_map(|section| section.version.as_ref())
    }

    pub fn has(&self, package: Option<&str>, version: &Version) -> bool {
        self.outline.find(package, version).is_some()
    }

    /// The file without the section of `version` and its link definition; `None` if it has no such section.
    pub fn without(self, package: Option<&str>, version: &Version) -> Option<Vec<u8>> {
        let (section, text) = (self.outline.find(package, version)?, &self.file.text);
        let label = label(package, version);
        let below = text[section.body.end.max(section.start)..].split_inclusive('\n');
        let below: String = below.filter(|line| defined_label(line) != Some(&label)).collect();
        self.file.encode(&[&text[..section.start], &below].concat())
    }

    /// The text under the heading of `version`, as Markdown with `\n` for line ends.
    pub fn section(&self, package: Option<&str>, version: &Version) -> Option<String> {
        Some(self.to_markdown(&self.section_as_written(package, version)?))
    }

    /// As [`section`](Self::section), in the file's own format.
    pub fn section_as_written(&self, package: Option<&str>, version: &Version) -> Option<String> {
        Some(self.text_in(self.outline.find(package, version)?.body.clone()))
    }

    /// Whether `text` has characters that `generated` lacks, and that are only a guess at this file's code page.
    pub fn has_guessed(&self, text: &str, generated: &str) -> bool {
        self.file.first_guess().is_some() && text.chars().any(|c| !c.is_ascii() && !generated.contains(c))
    }

    /// A part of this file as Markdown.
    pub fn to_markdown(&self, part: &str) -> String {
        self.format.to_markdown(part, &self.file.text)
    }

    /// `markdown` with the text that a release takes from the Unreleased section.
    pub fn with_unreleased(&self, markdown: &str, settings: &ChangelogSettings) -> String {
        match self.unreleased_text(settings) {
            Some((moved, _)) => unreleased::merge(markdown, &self.to_markdown(&moved), Format::Markdown) + "\n",
            None => markdown.to_owned(),
        }
    }

    /// Adds a version that the file lacks; `markdown` is its `notes` as text. Those that go to one place keep their
    /// order.
    pub fn add(&mut self, notes: &Notes, markdown: &str, placement: Placement, settings: &ChangelogSettings) {
        let Some(version) = &notes.version else { return };
        if self.additions.is_empty() && self.file.text.trim().is_empty() {
            self.add_header(settings.header.trim_end());
        }
        let mut text = self.section_for(notes.package.as_deref(), version, markdown, settings);
        let offset = match placement {
            Placement::InOrder if self.newest(None).is_some() => self
                .outline
                .first_below(notes.package.as_deref(), version)
                .map_or(self.outline.end, |section| section.start),
            Placement::InOrder | Placement::Top => self.outline.top,
        };
        if placement == Placement::Top && settings.unreleased == Unreleased::Move && self.replacements.is_empty() {
            if let Some((moved, kept)) = self.unreleased_text(settings) {
                text = unreleased::merge(&text, &moved, self.format);
                // The stable release holds all that its pre-releases do, so they leave the text where it is.
                if let Some(section) = self.outline.unreleased.as_ref().filter(|_| version.is_stable()) {
                    let kept = if kept.is_empty() { "\n".to_owned() } else { format!("\n{kept}\n\n") };
                    self.replacements.push((section.body.clone(), kept));
                }
            }
            self.renew_links(notes, version, &mut text);
        }
        self.additions.push((offset, text));
    }

    fn add_header(&mut self, header: &str) {
        let header = match self.format {
            Format::Rst if header.starts_with("# ") => to_rst(header, &Adornment::from_level(&[], 1)),
            Format::Rst | Format::Markdown => header.to_owned(),
        };
        if !header.trim().is_empty() {
            self.outline.adornments = Outline::of(&header, self.format).adornments;
            self.additions.push((self.outline.end, header));
        }
    }

    /// The notes in the file's format, under something that names the release: else a second run could not find it.
    fn section_for(
        &self,
        package: Option<&str>,
        version: &Version,
        markdown: &str,
        settings: &ChangelogSettings,
    ) -> String {
        let markdown = markdown.trim_start_matches(['\r', '\n']).trim_end();
        let opening = opening_heading(markdown).and_then(|end| markdown.get(..end)).unwrap_or_default();
        let is_named = Outline::of(opening, Format::Markdown).find(package, version).is_some();
        let marker = || format!("{}\n\n", self.format.comment(&heading::marker(&label(package, version))));
        match self.format {
            Format::Markdown if is_named => markdown.to_owned(),
            Format::Markdown => format!("{}\n{markdown}", marker().trim_end()),
            Format::Rst => {
                let is_rst = settings.template.as_ref().is_some_and(|path| Format::of(path.as_str()) == Format::Rst);
                let converted = |markdown: &str| to_rst(markdown, &self.outline.adornments);
                let text = if is_rst { markdown.to_owned() } else { converted(markdown) };
                let titled = if is_rst || is_named {
                    text.clone()
                } else {
                    converted(&format!("## {}\n\n{markdown}", super::escaped(&label(package, version))))
                };
                // A template may name the version again further down, which must not start a second section.
                let outline = Outline::of(&titled, Format::Rst);
                if outline.find(package, version).is_some() && (is_named || outline.sections.len() == 1) {
                    titled
                } else {
                    marker() + if markdown.starts_with('#') { &text } else { &titled }
                }
            }
        }
    }

    /// What a release takes from the Unreleased section, if anything, and what stays there.
    fn unreleased_text(&self, settings: &ChangelogSettings) -> Option<(String, String)> {
        let section = self.outline.unreleased.as_ref()?;
        if settings.unreleased == Unreleased::Keep || !self.replacements.is_empty() {
            return None;
        }
        Some(unreleased::split(&self.text_in(section.body.clone()), self.format)).filter(|(moved, _)| !moved.is_empty())
    }

    /// Makes the Unreleased link compare with the new tag. Beside its definition, the new `section` gets one too.
    fn renew_links(&mut self, notes: &Notes, version: &Version, section: &mut String) {
        let (Some(unreleased), Some(tag)) = (&self.outline.unreleased, notes.tag.as_deref().map(encoded)) else {
            return;
        };
        let lines = split(&self.file.text);
        for (index, line) in lines.iter().enumerate() {
            let defined = defined_label(line.text).filter(|label| label.eq_ignore_ascii_case("unreleased"));
            let is_moved = unreleased.body.contains(&line.start) && !self.replacements.is_empty();
            if index != unreleased.title_line && defined.is_none() || is_moved {
                continue;
            }
            let Some((base, tip)) = compared(line.text) else { continue };
            let (before, between, after) =
                (&line.text[..base.start], &line.text[base.end..tip.start], &line.text[tip.end..]);
            let mut renewed = format!("{before}{tag}{}", &line.text[base.end..]);
            if let Some(defined) = defined {
                let label = label(notes.package.as_deref(), version);
                let previous = notes.previous_tag.as_deref().map_or_else(|| line.text[base].to_owned(), encoded);
                let _ = write!(renewed, "\n{}{previous}{between}{tag}{after}", before.replacen(defined, &label, 1));
                if let (Format::Markdown, Some(date)) = (self.format, &notes.date)
                    && let Some((heading, rest)) = section.split_once('\n')
                    && Some(heading) == super::markdown(notes).lines().next()
                {
                    *section = format!("## [{label}] - {date}\n{rest}");
                }
            } else if self.format == Format::Rst {
                // A title's lines must be as long as it is.
                for rule in lines[unreleased.heading.clone()].iter().filter(|rule| rule.start != line.start) {
                    let mark = rule.text.get(..1).unwrap_or_default();
                    let longer = mark.repeat(renewed.len().max(rule.text.len()));
                    self.replacements.push((rule.start..rule.start + rule.text.len(), longer));
                }
            }
            self.replacements.push((line.start..line.start + line.text.len(), renewed));
        }
    }

    fn text_in(&self, range: Range<usize>) -> String {
        let text = self.file.text.get(range).unwrap_or_default().replace("\r\n", "\n").replace('\r', "\n");
        text.trim_start_matches('\n').trim_end().to_owned()
    }

    /// The file with what was added, if anything was.
    pub fn finish(mut self) -> Result<Option<Vec<u8>>> {
        if self.additions.is_empty() {
            return Ok(None);
        }
        self.mark_older_entries();
        let old = &self.file.text;
        let line_end = if !old.contains('\n') && old.contains('\r') { "\r" } else { self.file.line_end() };
        let additions = self.additions.iter().map(|(offset, text)| (*offset..*offset, text, true));
        let replacements = self.replacements.iter().map(|(range, text)| (range.clone(), text, false));
        let mut edits: Vec<_> = additions.chain(replacements).collect();
        edits.sort_by_key(|(range, ..)| (range.start, range.end));
        let mut text = String::with_capacity(old.len() + edits.iter().map(|(_, it, _)| it.len() + 2).sum::<usize>());
        let mut copied = 0;
        for (range, new, is_section) in edits {
            text.push_str(old.get(copied..range.start).unwrap_or_default());
            copied = range.end.max(copied);
            if !is_section {
                text.push_str(&new.replace('\n', line_end));
                continue;
            }
            end_with_blank_line(&mut text, line_end);
            for line in new.lines() {
                self.push_encodable(&mut text, line)?;
                text.push_str(line_end);
            }
            if range.start < old.len() {
                text.push_str(line_end);
            }
        }
        text.push_str(&old[copied..]);
        Ok(self.file.encode(&text))
    }

    /// A heading such as `## Spring` under the new notes would be read as a part of them. A comment parts the two.
    fn mark_older_entries(&mut self) {
        let top = self.outline.top;
        let Some((_, above)) = self.additions.iter_mut().rfind(|(offset, _)| *offset == top) else { return };
        let below = &self.file.text[top..self.outline.top_heading_end];
        let joined = Outline::of(&format!("{above}\n\n{below}"), self.format);
        if !below.is_empty()
            && joined.sections.last().is_some_and(|last| last.start < above.len() && last.body.end > above.len() + 2)
        {
            let _ = write!(above, "\n\n{}", self.format.comment(&heading::marker(heading::OLDER_ENTRIES)));
        }
    }

    /// Nothing tells which code page a legacy file is in, but Markdown reads `&#233;` in all of them.
    fn push_encodable(&self, text: &mut String, line: &str) -> Result<()> {
        // A line that is moved keeps its bytes.
        if line.is_ascii() || self.file.first_guess().is_none() || self.file.text.contains(line) {
            text.push_str(line);
            return Ok(());
        }
        if self.format == Format::Rst {
            return Err(Error::new(format!("{} is not in UTF-8, so relx cannot add the line `{line}`", self.path))
                .hint("save it as UTF-8, then run the command again"));
        }
        for c in line.chars() {
            let _ = if c.is_ascii() { text.write_char(c) } else { write!(text, "&#{};", u32::from(c)) };
        }
        Ok(())
    }
}

fn label(package: Option<&str>, version: &Version) -> String {
    package.map_or_else(|| version.to_string(), |name| format!("{name} {version}"))
}

/// One release's Markdown without the heading that names its version: a forge shows that separately.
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
