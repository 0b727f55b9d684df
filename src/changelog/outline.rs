//! Where each release's section is in a changelog's text.

use std::collections::HashMap;
use std::ops::Range;

use super::heading::{self, Heading, Subject};
use super::lines::{Line, Part};
use super::markup::{Adornment, Format};
use super::unreleased::defined_label;
use crate::scheme::Version;

pub struct Outline {
    /// From the top down.
    pub sections: Vec<Section>,
    /// Where the text ends, but for the link definitions that close it.
    pub end: usize,
    /// Where the newest entry starts; `end` if there is none.
    pub top: usize,
    /// Where that entry's heading ends.
    pub top_heading_end: usize,
    /// Unless it is below an entry.
    pub unreleased: Option<UnreleasedSection>,
    /// In reStructuredText, those of a release's title and of the levels below it.
    pub adornments: Vec<Adornment>,
    by_version: HashMap<Version, Vec<usize>>,
    /// For each name in the headings, one section that has it.
    by_name: HashMap<String, usize>,
}

pub struct UnreleasedSection {
    /// The indexes of its heading's lines.
    pub heading: Range<usize>,
    pub title_line: usize,
    pub body: Range<usize>,
}

pub struct Section {
    /// Of its heading, or of the anchor above that.
    pub start: usize,
    pub body: Range<usize>,
    /// `None` for an entry that has a date or a single number.
    pub version: Option<Version>,
    pub name: Option<String>,
    is_marked: bool,
    /// The lowest version of this section and those above it, which never rises and so can be searched.
    lowest: Option<Version>,
}

impl Section {
    /// Packages may share a file. Other tools leave a package's scope or folder out of its name: `b` for `@a/b`.
    pub fn is_of(&self, package: Option<&str>) -> bool {
        let (Some(name), Some(package)) = (&self.name, package) else { return true };
        name == package || package.strip_suffix(name.as_str()).is_some_and(|rest| rest.ends_with(['/', ':']))
    }
}

impl Outline {
    pub fn of(text: &str, format: Format) -> Self {
        let lines = format.lines(text);
        let (headings, adornments) = heading::all(&lines, format);
        let offset = |index: usize| lines.get(index).map_or(text.len(), |line| line.start);
        let end = offset(closing_definitions(&lines));
        let mut outline = Self {
            sections: Vec::new(),
            end,
            top: end,
            top_heading_end: end,
            unreleased: None,
            adornments: Vec::new(),
            by_version: HashMap::new(),
            by_name: HashMap::new(),
        };
        // reStructuredText needs a blank line after a comment.
        let follows_marker = |section: &Section, index: usize| match text.get(section.body.start..offset(index)) {
            Some(between) if format == Format::Rst => between.trim().is_empty(),
            between => between == Some(""),
        };
        let mut first_entry = None;
        // The level of the heading above: a release's while its section is open, else that of `Unreleased`.
        let (mut open_level, mut unreleased_level) = (None, None);
        for (place, heading) in headings.iter().enumerate() {
            let &Heading { level, line: index, next_line, ref subject, is_marker, .. } = heading;
            let subject = if is_group(heading, headings.get(place + 1)) { &Subject::Other } else { subject };
            let open = outline.sections.last_mut().filter(|_| open_level.is_some());
            let is_deeper = open_level.or(unreleased_level).is_some_and(|outer| level > outer);
            let is_inside = match (subject, &open) {
                (Subject::OlderEntries, _) => false,
                // A template's own headings follow its marker.
                (_, Some(open)) if open.is_marked && follows_marker(open, index) => !is_marker,
                (Subject::Other | Subject::Day | Subject::Numbered, Some(open)) if open.is_marked => true,
                (Subject::Release { version, .. }, Some(open))
                    if open.is_marked && open.version.as_ref() == Some(version) =>
                {
                    !is_marker && !is_of_another(subject, open)
                }
                // Such as `### Node 20.1.0`.
                (Subject::Release { name: name @ Some(_), .. }, _) => {
                    is_deeper && open.as_ref().is_none_or(|open| open.name != *name)
                }
                (Subject::Day | Subject::Numbered, _) => is_deeper,
                (Subject::Other, _) => open_level.is_none_or(|outer| level >= outer),
                (Subject::Release { .. } | Subject::Unreleased, _) => false,
            };
            if is_inside {
                continue;
            }
            let start = offset(with_anchor(&lines, index));
            if let Some(open) = open {
                open.body.end = start;
            }
            (open_level, unreleased_level) = (None, (*subject == Subject::Unreleased).then_some(level));
            let (name, version) = match subject {
                Subject::Release { name, version } => (name.clone(), Some(version.clone())),
                Subject::Day | Subject::Numbered | Subject::OlderEntries => (None, None),
                Subject::Unreleased | Subject::Other => continue,
            };
            first_entry.get_or_insert(place);
            // A `#` for minor releases beside `##` for patches is one level in all but looks.
            open_level = Some(level.max(2));
            outline.push(Section {
                start,
                body: offset(next_line)..end,
                version,
                name,
                is_marked: is_marker,
                lowest: None,
            });
        }
        let first_entry = first_entry.or_else(|| first_named_entry(&lines, &headings));
        if let Some(heading) = first_entry.map(|place| &headings[place]) {
            (outline.top, outline.top_heading_end) =
                (offset(with_anchor(&lines, heading.line)), offset(heading.next_line));
        }
        let above = &headings[..first_entry.unwrap_or(headings.len())];
        let unreleased = above.iter().find(|heading| heading.subject == Subject::Unreleased);
        outline.unreleased = unreleased.map(|own| {
            let next = above.iter().find(|other| other.line > own.line && other.level <= own.level);
            let body_end = next.map_or(outline.top, |next| offset(with_anchor(&lines, next.line)));
            let body = offset(own.next_line).min(body_end)..body_end;
            UnreleasedSection { heading: own.line..own.next_line, title_line: own.title_line, body }
        });
        let entries = headings.iter().skip(above.len()).filter(|heading| heading.next_line > heading.line + 1);
        let model = entries.chain(unreleased).next();
        outline.adornments = Adornment::from_level(&adornments, model.map_or(2, |heading| heading.level));
        outline
    }

    fn push(&mut self, section: Section) {
        let above = self.sections.last().and_then(|last| last.lowest.as_ref());
        let lowest = above.into_iter().chain(&section.version).min().cloned();
        if let Some(version) = &section.version {
            self.by_version.entry(version.clone()).or_default().push(self.sections.len());
        }
        self.by_name.extend(section.name.clone().map(|name| (name, self.sections.len())));
        self.sections.push(Section { lowest, ..section });
    }

    pub fn find(&self, package: Option<&str>, version: &Version) -> Option<&Section> {
        let same = self.by_version.get(version).into_iter().flatten().map(|&index| &self.sections[index]);
        // The heading `1.3.0rc1` is that of the tag `v1.3.0-rc1`.
        let is_alike = |section: &&Section| {
            section.version.as_ref().is_some_and(|own| own.scheme() != version.scheme() && own.is_like(version))
        };
        let alike = self.sections.iter().take_while(|_| !version.is_stable()).filter(is_alike);
        same.chain(alike).find(|section| section.is_of(package))
    }

    /// The first section from the top whose version is below `version`. Those of other packages do not count.
    pub fn first_below(&self, package: Option<&str>, version: &Version) -> Option<&Section> {
        if self.by_name.values().any(|&index| !self.sections[index].is_of(package)) {
            let mut own = self.sections.iter().filter(|section| section.is_of(package));
            return own.find(|section| section.version.as_ref().is_some_and(|it| it < version));
        }
        self.sections.get(self.sections.partition_point(|above| above.lowest.as_ref().is_none_or(|it| it >= version)))
    }
}

/// Whether `heading` is such as `## 2024` or `## v2`, with releases under it.
fn is_group(heading: &Heading, next: Option<&Heading>) -> bool {
    let is_member = |next: &Heading| matches!(next.subject, Subject::Release { .. }) && next.level > heading.level;
    heading.subject == Subject::Numbered && next.is_some_and(is_member)
}

/// In a file where no heading has a version or a date: the first that is no title, introduction or Unreleased.
fn first_named_entry(lines: &[Line<'_>], headings: &[Heading]) -> Option<usize> {
    let has_title = headings.iter().enumerate().all(|(place, heading)| (heading.level == 1) == (place == 0));
    let mut skipped_level = None;
    for (place, heading) in headings.iter().enumerate() {
        if skipped_level.is_some_and(|skipped| heading.level > skipped) {
            continue;
        }
        let title = lines[heading.title_line].text;
        if heading.subject == Subject::Unreleased {
            skipped_level = Some(heading.level);
        } else if place == 0 && (has_title || heading::is_introductory(title, true)) {
            continue;
        } else if heading::is_introductory(title, false) {
            skipped_level = Some(heading.level);
        } else {
            return Some(place);
        }
    }
    None
}

/// Whether a release's heading names a package, and `open` is of another.
fn is_of_another(subject: &Subject, open: &Section) -> bool {
    match (subject, &open.name) {
        (Subject::Release { name: Some(name), .. }, Some(own)) => !own.contains(name.as_str()),
        _ => false,
    }
}

/// The line of the first anchor above the heading at `index`, else `index`.
fn with_anchor(lines: &[Line<'_>], index: usize) -> usize {
    let after_text =
        lines[..index].iter().rposition(|line| !line.is_blank() && !line.is_anchor()).map_or(0, |it| it + 1);
    (after_text..index).find(|&above| lines[above].is_anchor()).unwrap_or(index)
}

/// The first line of the `[1.2.0]: https://…` list that ends the file, else the number of lines.
fn closing_definitions(lines: &[Line<'_>]) -> usize {
    let is_definition = |line: &Line<'_>| line.part == Part::Prose && defined_label(line.text).is_some();
    let after_text = lines.iter().rposition(|line| !line.is_blank() && !is_definition(line)).map_or(0, |last| last + 1);
    (after_text..lines.len()).find(|&index| is_definition(&lines[index])).unwrap_or(lines.len())
}
