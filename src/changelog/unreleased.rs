//! Keep a Changelog's Unreleased section: its text goes into a release, and its link moves on.

use std::ops::Range;

use super::heading::{self, Subject};
use super::markup::Format;
use super::sections::BREAKING_TITLE;

/// A heading with the text under it, or the text above the first heading.
struct Part<'a> {
    title: &'a str,
    /// With its marks.
    heading: &'a str,
    text: &'a str,
    is_release: bool,
}

fn parts(text: &str, format: Format) -> Vec<Part<'_>> {
    let lines = format.lines(text);
    let offset = |index: usize| lines.get(index).map_or(text.len(), |line| line.start);
    let mut parts = vec![Part { title: "", heading: "", text, is_release: false }];
    let mut body_start = 0;
    for heading in heading::all(&lines, format).0 {
        let (start, end) = (offset(heading.line).max(body_start), offset(heading.next_line));
        if let Some(last) = parts.last_mut() {
            last.text = &text[body_start..start];
        }
        let title = lines[heading.title_line].text.trim_matches(['#', ' ', ':']);
        let is_release = matches!(heading.subject, Subject::Release { .. });
        parts.push(Part { title, heading: &text[start..end], text: &text[end..], is_release });
        body_start = end;
    }
    parts
}

/// The text that a release takes, and what stays: comments, and headings that have nothing under them.
pub fn split(text: &str, format: Format) -> (String, String) {
    let is_filled = |part: &Part<'_>| {
        let is_comment = |line: &str| match format {
            Format::Markdown => line.starts_with("<!--") && line.ends_with("-->"),
            Format::Rst => line.starts_with(".. ") && !line.contains("::") || line.starts_with(' '),
        };
        let lines = format.lines(part.text);
        let mut shown = lines.iter().filter(|line| line.part != super::lines::Part::Hidden && !line.is_blank());
        let has_comment = part.text.contains("<!--") || part.text.contains(".. ");
        shown.any(|line| !has_comment || !is_comment(line.text.trim_end()))
    };
    let (filled, empty): (Vec<_>, Vec<_>) = parts(text, format).into_iter().partition(is_filled);
    let joined = |parts: Vec<Part<'_>>| paragraphs(parts.iter().flat_map(|part| [part.heading, part.text]));
    (joined(filled), joined(empty))
}

/// `notes` with `moved` under their heading and their breaking changes. Sections of one title become one.
pub fn merge(notes: &str, moved: &str, format: Format) -> String {
    let (mut generated, moved) = (parts(notes, format), parts(moved, format));
    let opens_with_version = generated[0].text.trim().is_empty() && generated.get(1).is_some_and(|it| it.is_release);
    let opening = generated.drain(..=usize::from(opens_with_version)).next_back();
    let (heading, introduction) = opening.map_or(("", ""), |part| (part.heading, part.text));
    let mut pieces = vec![heading.to_owned(), moved[0].text.to_owned(), introduction.to_owned()];
    let mut take = |title: &str| {
        let place = generated.iter().position(|part| part.title.eq_ignore_ascii_case(title))?;
        Some(generated.remove(place))
    };
    if !moved.iter().any(|part| part.title.eq_ignore_ascii_case(BREAKING_TITLE)) {
        pieces.extend(take(BREAKING_TITLE).into_iter().flat_map(|part| [part.heading.into(), part.text.into()]));
    }
    for part in &moved[1..] {
        let more = take(part.title).map_or("", |same| same.text);
        let is_one_list = part.text.trim_end().lines().last().is_some_and(|line| line.starts_with("- "));
        let text = [part.text.trim_end(), more.trim_start()].join(if is_one_list { "\n" } else { "\n\n" });
        pieces.extend([part.heading.to_owned(), text]);
    }
    pieces.extend(generated.iter().flat_map(|part| [part.heading.into(), part.text.into()]));
    paragraphs(pieces.iter().map(String::as_str))
}

fn paragraphs<'a>(pieces: impl Iterator<Item = &'a str>) -> String {
    let pieces = pieces.map(|piece| piece.trim_start_matches('\n').trim_end()).filter(|piece| !piece.is_empty());
    pieces.collect::<Vec<_>>().join("\n\n")
}

/// Where `v1.2.0` is in a line with the address `…/compare/v1.2.0...HEAD`, and where `HEAD` is.
pub fn compared(line: &str) -> Option<(Range<usize>, Range<usize>)> {
    const PATH: &str = "/compare/";
    let start = line.find(PATH)? + PATH.len();
    let end = start + line[start..].find("..")?;
    let tip = line.len() - line[end..].trim_start_matches('.').len();
    let tip_end = line[tip..].find([' ', '>', ')', '?', '#']).map_or(line.len(), |length| tip + length);
    Some((start..end, tip..tip_end))
}

/// The label of a link definition, `[label]: address` or `.. _label: address`.
pub fn defined_label(line: &str) -> Option<&str> {
    match line.strip_prefix(".. _") {
        Some(rest) => Some(rest.split_once(": ")?.0.trim_matches('`')),
        None => Some(line.strip_prefix('[')?.split_once("]: ")?.0),
    }
}
