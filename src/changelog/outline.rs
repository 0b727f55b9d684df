//! Where each release's section stands in a changelog's text.

use std::collections::HashMap;
use std::ops::Range;

use super::heading::{self, Heading, Subject};
use super::lines::{Line, Part, lines};
use crate::scheme::Version;

pub struct Outline {
    /// From the top down.
    pub sections: Vec<Section>,
    /// Where the text ends, but for the link definitions that close it.
    pub end: usize,
    by_version: HashMap<Version, Vec<usize>>,
}

pub struct Section {
    /// Of its heading, or of the anchor above that.
    pub start: usize,
    pub body: Range<usize>,
    /// `None` in a changelog that goes by dates.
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
    pub fn of(text: &str) -> Self {
        let lines = lines(text, true);
        let offset = |index: usize| lines.get(index).map_or(text.len(), |line| line.start);
        let end = offset(closing_definitions(&lines));
        let mut outline = Self { sections: Vec::new(), end, by_version: HashMap::new() };
        // The level of the heading above: a release's while its section is open, else that of `Unreleased`.
        let (mut open_level, mut unreleased_level) = (None, None);
        for index in 0..lines.len() {
            let Some(Heading { level, next_line, subject, is_marker }) = heading::at(&lines, index) else { continue };
            let open = outline.sections.last_mut().filter(|_| open_level.is_some());
            let is_deeper = open_level.or(unreleased_level).is_some_and(|outer| level > outer);
            let is_inside = match (&subject, &open) {
                // A template's own headings follow its marker.
                (_, Some(open)) if open.is_marked && open.body.start == offset(index) => !is_marker,
                (Subject::Other | Subject::Day, Some(open)) if open.is_marked => true,
                (Subject::Release { version, .. }, Some(open))
                    if open.is_marked && open.version.as_ref() == Some(version) =>
                {
                    !is_marker && !is_of_another(&subject, open)
                }
                // Such as `### Node 20.1.0`.
                (Subject::Release { name: name @ Some(_), .. }, _) => {
                    is_deeper && open.as_ref().is_none_or(|open| open.name != *name)
                }
                (Subject::Day, _) => is_deeper,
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
            (open_level, unreleased_level) = (None, (subject == Subject::Unreleased).then_some(level));
            let (name, version) = match subject {
                Subject::Release { name, version } => (name, Some(version)),
                Subject::Day => (None, None),
                Subject::Unreleased | Subject::Other => continue,
            };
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
        outline
    }

    fn push(&mut self, section: Section) {
        let above = self.sections.last().and_then(|last| last.lowest.as_ref());
        let lowest = above.into_iter().chain(&section.version).min().cloned();
        if let Some(version) = &section.version {
            self.by_version.entry(version.clone()).or_default().push(self.sections.len());
        }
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

    /// The first section from the top whose version is below `version`.
    pub fn first_below(&self, version: &Version) -> Option<&Section> {
        self.sections.get(self.sections.partition_point(|above| above.lowest.as_ref().is_none_or(|it| it >= version)))
    }
}

/// Whether a release's heading names a package, and `open` is of another.
fn is_of_another(subject: &Subject, open: &Section) -> bool {
    match (subject, &open.name) {
        (Subject::Release { name: Some(name), .. }, Some(own)) => !own.contains(name.as_str()),
        _ => false,
    }
}

/// The line of the anchor above the heading at `index`, else `index`.
fn with_anchor(lines: &[Line<'_>], index: usize) -> usize {
    lines[..index].iter().rposition(|line| !line.is_blank()).filter(|&above| lines[above].is_anchor()).unwrap_or(index)
}

/// The first line of the `[1.2.0]: https://…` list that ends the file, else the number of lines.
fn closing_definitions(lines: &[Line<'_>]) -> usize {
    let is_definition =
        |line: &Line<'_>| line.part == Part::Prose && line.text.starts_with('[') && line.text.contains("]: ");
    let after_text = lines.iter().rposition(|line| !line.is_blank() && !is_definition(line)).map_or(0, |last| last + 1);
    (after_text..lines.len()).find(|&index| is_definition(&lines[index])).unwrap_or(lines.len())
}
