//! Finds the headings of a changelog, in the styles that people and other tools write them.

use super::lines::{Line, MARKER, Part};
use super::markup::{Adornment, Format};
use crate::scheme::{FIRST_YEAR, Version};

/// Marks where notes end, if the heading below them does not.
pub const OLDER_ENTRIES: &str = "older entries";

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

pub struct Heading {
    /// 1 for the highest.
    pub level: usize,
    /// The index of its first line.
    pub line: usize,
    /// The index of the line with its text, which an overline comes before.
    pub title_line: usize,
    /// The index of the first line after it.
    pub next_line: usize,
    pub subject: Subject,
    /// Whether it is the comment that [`marker`] writes.
    pub is_marker: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Subject {
    /// `name` is the word before the version, such as a package's name.
    Release {
        name: Option<String>,
        version: Version,
    },
    /// A release in a changelog that goes by dates.
    Day,
    /// Such as `v1` or `2024`: a release, or a group of them.
    Numbered,
    /// The comment above older entries.
    OlderEntries,
    Unreleased,
    Other,
}

/// The text of the comment that represents the heading `title`.
pub fn marker(title: &str) -> String {
    format!("{MARKER} {title}")
}

/// The headings from the top down, and in reStructuredText the adornment of each level.
pub fn all(lines: &[Line<'_>], format: Format) -> (Vec<Heading>, Vec<Adornment>) {
    if format == Format::Markdown {
        return ((0..lines.len()).filter_map(|index| at(lines, index)).collect(), Vec::new());
    }
    let (mut headings, mut adornments) = (Vec::new(), Vec::new());
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        let heading = if let Some((adornment, title_line)) = Adornment::at(lines, index) {
            if !adornments.contains(&adornment) {
                adornments.push(adornment);
            }
            let level = adornments.iter().take_while(|&&above| above != adornment).count() + 1;
            let subject = subject(lines[title_line].text);
            Some(Heading { level, line: index, title_line, next_line: title_line + 2, subject, is_marker: false })
        } else if let Some(comment) = line.text.strip_prefix(".. ") {
            of_comment(comment, index)
        } else {
            // A version on a line of its own, or under `##`, is no title, but it is there.
            at(lines, index).filter(|found| matches!(found.subject, Subject::Release { .. }))
        };
        index = heading.as_ref().map_or(index + 1, |heading| heading.next_line);
        headings.extend(heading);
    }
    (headings, adornments)
}

fn of_comment(comment: &str, index: usize) -> Option<Heading> {
    let title = comment.trim().strip_prefix(MARKER)?.trim();
    let (name, version) = title.rsplit_once(' ').map_or((None, title), |(name, version)| (Some(name), version));
    let subject = match title {
        OLDER_ENTRIES => Subject::OlderEntries,
        _ => Subject::Release { name: name.map(str::to_owned), version: lenient(version)?.0 },
    };
    Some(Heading { level: 2, line: index, title_line: index, next_line: index + 1, subject, is_marker: true })
}

/// Whether `title` is one that is above all entries. Only the file's first heading may be its name.
pub fn is_introductory(title: &str, is_first: bool) -> bool {
    const NAMES: &str = "changelog changes change history log news notes releases";
    const OPENINGS: &str = "about contents conventions format guidelines how intro introduction legend overview policy \
        table versioning dev development head in main master next pending upcoming added changed deprecated fixed \
        removed security";
    let is_among = |word: &str, list: &str| list.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let visible = visible(title);
    words(&visible).next().is_some_and(|word| is_among(word, OPENINGS))
        || is_first && words(&visible).any(|word| is_among(word, NAMES))
}

/// The Markdown heading that starts on the line at `index`, if one does.
pub fn at(lines: &[Line<'_>], index: usize) -> Option<Heading> {
    let line = lines.get(index).filter(|line| line.part == Part::Prose && !line.is_blank())?;
    let text = line.text.trim();
    // An indented line belongs to an entry of a list.
    if line.text.starts_with("  ") || line.text.starts_with('\t') {
        return None;
    }
    let heading = |level, title: &str, length| {
        let subject = subject(title);
        Some(Heading { level, line: index, title_line: index, next_line: index + length, subject, is_marker: false })
    };
    if let Some(comment) = text.strip_prefix("<!--").and_then(|rest| rest.strip_suffix("-->")) {
        return of_comment(comment, index);
    }
    for mark in ['#', '='] {
        let title = text.trim_start_matches(mark);
        let level = text.len() - title.len();
        if (1..=6).contains(&level) && !title.is_empty() {
            let found = heading(level, title, 1)?;
            // `##1.2.0` is no heading to Markdown, but it is to whoever typed it.
            return (title.starts_with(char::is_whitespace) || found.subject != Subject::Other).then_some(found);
        }
    }
    if let [b'<', b'h', level @ b'1'..=b'6', ..] = text.as_bytes() {
        return heading(usize::from(level - b'0'), text, 1);
    }
    if text.starts_with(['-', '*', '+']) && text[1..].starts_with(' ') {
        return None;
    }
    let underline = lines.get(index + 1).map_or("", |line| line.text.trim_end());
    if let Some(rank) = ['=', '-', '^'].iter().position(|&c| underline.len() > 1 && underline.chars().all(|it| it == c))
    {
        return heading(rank + 1, text, 2);
    }
    // Plain-text changelogs give a version a line of its own, maybe in bold or with its date.
    let stands_alone = text.len() < 60 && index.checked_sub(1).is_none_or(|above| lines[above].is_blank());
    let visible = stands_alone.then(|| visible(text))?;
    let is_bare = words(&visible).all(|word| is_filler(word) || is_date(word) || named_version(word).is_some());
    heading(2, text, 1).filter(|found| is_bare && matches!(found.subject, Subject::Release { name: None, .. }))
}

fn subject(title: &str) -> Subject {
    const LONGEST_TITLE: usize = 2000;
    let visible = visible(&title[..title.floor_char_boundary(LONGEST_TITLE)]);
    // The file's own title may well hold a number.
    let is_title = |word: Option<&str>| word.is_some_and(|word| word.eq_ignore_ascii_case("changelog"));
    if is_title(words(&visible).next()) || is_title(words(&visible).last()) && !visible.contains('[') {
        return Subject::Other;
    }
    let mut name: Option<&str> = None;
    let mut has_date = false;
    for word in words(&visible) {
        if let Some((prefix, version, parts)) = named_version(word) {
            let name = Some(prefix).filter(|prefix| !prefix.is_empty()).or(name);
            // `Python 3.12` is more likely a topic than a release, unless it has a date.
            if parts > 2 || name.is_none() || version.major >= FIRST_YEAR || words(&visible).any(is_date) {
                return Subject::Release { name: name.map(str::to_owned), version };
            }
            return Subject::Other;
        }
        if word.eq_ignore_ascii_case("unreleased") {
            return Subject::Unreleased;
        } else if is_date(word) {
            has_date |= name.is_none();
        } else if !is_filler(word) && name.replace(word).is_some() {
            break;
        }
    }
    if has_date { Subject::Day } else { without_version(&visible) }
}

/// Tells `5 March 2024`, `v2: Faster` and `Build 17` from a topic.
fn without_version(visible: &str) -> Subject {
    let is_number = |word: &str| {
        let ending = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-');
        ending.len() < word.len() && ["", ".x", "st", "nd", "rd", "th"].contains(&ending)
    };
    let is_month = |word: &str| word.len() > 2 && MONTHS.iter().any(|month| month.starts_with(&word.to_lowercase()));
    let words: Vec<&str> = words(visible).collect();
    let date: Vec<_> = words.iter().take_while(|word| is_number(word) || is_month(word)).collect();
    let is_counter = |word: &str| ["version", "release", "build"].iter().any(|it| it.eq_ignore_ascii_case(word));
    match words[..] {
        _ if date.len() > 2 && date.iter().any(|word| is_month(word)) => Subject::Day,
        _ if date.len() == words.len() && date.iter().any(|word| is_number(word)) => Subject::Numbered,
        [first, ..] if first.strip_prefix(['v', 'V', 'r']).is_some_and(is_number) => Subject::Numbered,
        [first, second, ..] if is_counter(first) && is_number(second.trim_start_matches(['v', '#'])) => {
            Subject::Numbered
        }
        _ => Subject::Other,
    }
}

/// `title` without its tags, its links' destinations and its backslashes.
fn visible(title: &str) -> String {
    let mut visible = String::new();
    let mut skip_to = None;
    for c in title.chars() {
        match (skip_to, c) {
            (Some(end), _) => skip_to = skip_to.filter(|_| c != end),
            (None, '<') => skip_to = Some('>'),
            (None, '(') if visible.ends_with(']') => skip_to = Some(')'),
            (None, '\\') => {}
            (None, _) => visible.push(c),
        }
    }
    visible.replace("&#8203;", "")
}

fn words(visible: &str) -> impl Iterator<Item = &str> {
    visible
        .split(|c: char| c.is_whitespace() || "[]()*`,:".contains(c))
        .map(|word| word.trim_end_matches(['.', '_']))
        .filter(|word| word.contains(char::is_alphanumeric))
}

fn is_filler(word: &str) -> bool {
    ["v", "version", "release", "released", "changes", "in"].iter().any(|filler| word.eq_ignore_ascii_case(filler))
}

fn is_date(word: &str) -> bool {
    let parts: Vec<&str> = word.split(['-', '/']).collect();
    parts.len() == 3 && parts.iter().all(|part| part.parse::<u16>().is_ok())
}

/// Reads `1.2.0`, `v1.2`, `core-v1.2.0` or `@a/b@1.2.0`: the name, the version, and how many numbers it had.
fn named_version(word: &str) -> Option<(&str, Version, usize)> {
    let after_separators = word.match_indices(['-', '@', '/', '_']).map(|(at, _)| at + 1);
    std::iter::once(0).chain(after_separators).find_map(|start| {
        let (version, parts) = lenient(word[start..].trim_start_matches(['v', 'V']))?;
        Some((&word[..start.saturating_sub(1)], version, parts))
    })
}

fn lenient(text: &str) -> Option<(Version, usize)> {
    let text = text.split('+').next()?;
    let (numbers, pre) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let parts = numbers.trim_end_matches('.').split('.').map(|part| part.parse().ok()).collect::<Option<Vec<u64>>>()?;
    let [major, minor, ref rest @ ..] = parts[..] else { return None };
    let loosely =
        || Version::new(major, minor, rest.first().copied().unwrap_or(0)).with_prerelease(pre.trim_start_matches('-'));
    Some((text.parse().ok().or_else(loosely)?, parts.len()))
}

#[cfg(test)]
mod tests {
    use super::super::lines::lines;
    use super::*;

    fn read(text: &str) -> Option<Subject> {
        at(&lines(text, true), 0).map(|heading| heading.subject)
    }

    #[test]
    fn the_headings_of_other_tools_name_their_version() {
        for (text, name, version) in [
            ("## [1.2.0](https://example.com/compare/v1.1.0...v1.2.0) (2024-01-15)", None, "1.2.0"),
            ("# [2.0.0-rc.1] - 2024-01-15", None, "2.0.0-rc.1"),
            ("## <small>1.2.1 (2024-01-15)</small>", None, "1.2.1"),
            ("### 🚀 Version 1.2", None, "1.2.0"),
            ("## 2024-01-15, Release v1.2.0+5", None, "1.2.0"),
            ("##\u{A0}v1.2.0", None, "1.2.0"),
            ("1.2.0 / 2024-01-15\n==========", None, "1.2.0"),
            ("**v1.2.0** (2024-01-15)", None, "1.2.0"),
            ("<h2>1.2.0</h2>", None, "1.2.0"),
            ("== 1.2.0", None, "1.2.0"),
            ("## my-core-v1.2.0", Some("my-core"), "1.2.0"),
            ("## [`@a/b` 1.2.0](x)", Some("@a/b"), "1.2.0"),
            ("## @a/b@1.2.0", Some("@a/b"), "1.2.0"),
        ] {
            let expected = Subject::Release { name: name.map(str::to_owned), version: version.parse().unwrap() };
            assert_eq!(read(text), Some(expected), "{text}");
        }
    }

    #[test]
    fn a_heading_that_only_mentions_a_version_is_no_release() {
        for text in [
            "# Changelog 2.0.0",
            "# App 2.0.0 changelog",
            "### Migrating to 2.0.0",
            "## Python 3.12",
            "## [Notes](v1.0.0)",
        ] {
            assert_eq!(read(text), Some(Subject::Other), "{text}");
        }
        assert_eq!(read("## [Unreleased] 1.3.0"), Some(Subject::Unreleased));
        assert_eq!(read("1.2.0 is the last for Node 16."), None);
    }
}
