//! Merges two changelogs that have each gained releases, which a merge by lines takes for a conflict.

use std::collections::VecDeque;

use super::markup::Format;
use super::outline::{Outline, Section};
use crate::scheme::Version;
use crate::text::TextFile;

/// A release: its package's name, if the heading has one, and its version.
type Key = (Option<String>, Version);

/// A section that the base lacks.
struct NewSection {
    key: Key,
    text: String,
    /// The first of the base's sections below it.
    above: Option<Key>,
}

/// `files` are the base and the two sides of `path`. `merge_rest` merges them as they are without their new sections.
/// `None` if that fails, or if the sides have different notes for one new release.
pub fn merge(path: &str, files: [&[u8]; 3], merge_rest: impl Fn([&[u8]; 3]) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
    let format = Format::of(path);
    let [base, ours, theirs] = files.map(TextFile::read);
    let known: Vec<Key> = Outline::of(&base.text, format).sections.iter().filter_map(key).collect();
    let [(base_rest, _), (our_rest, mut our_new), (their_rest, mut their_new)] =
        [&base, &ours, &theirs].map(|file| split(file, format, &known));
    for section in &our_new {
        if let Some(twin) = their_new.iter().position(|other| other.key == section.key)
            && their_new.remove(twin)?.text != section.text
        {
            return None;
        }
    }
    let rest = String::from_utf8(merge_rest([&base_rest, &our_rest, &their_rest].map(|rest| rest.as_bytes()))?).ok()?;

    let outline = Outline::of(&rest, format);
    let offset = |new: &NewSection| {
        let below = outline.sections.iter().find(|section| new.above.is_some() && key(section) == new.above);
        below.map_or(outline.end, |section| section.start)
    };
    let line_end = ours.line_end();
    let (mut text, mut copied) = (String::new(), 0);
    // Each side keeps its order. Where both add at one place, the higher version comes first.
    while let Some(next) = match (our_new.front(), their_new.front()) {
        (Some(our), Some(their)) if (offset(their), &our.key.1) < (offset(our), &their.key.1) => their_new.pop_front(),
        (Some(_), _) => our_new.pop_front(),
        (None, _) => their_new.pop_front(),
    } {
        let offset = offset(&next).max(copied);
        text.push_str(&rest[copied..offset]);
        copied = offset;
        super::document::end_with_blank_line(&mut text, line_end);
        text.push_str(&next.text);
        text.push_str(&line_end.repeat(if offset < rest.len() { 2 } else { 1 }));
    }
    ours.encode(&(text + &rest[copied..]))
}

/// The text without its new sections, and those.
fn split(file: &TextFile, format: Format, known: &[Key]) -> (String, VecDeque<NewSection>) {
    let (mut rest, mut new, mut above) = (file.text.clone(), VecDeque::new(), None);
    for section in Outline::of(&file.text, format).sections.iter().rev() {
        match key(section) {
            Some(key) if known.contains(&key) => above = Some(key),
            Some(key) => {
                let text: String = rest.drain(section.start..section.body.end.max(section.start)).collect();
                new.push_front(NewSection { key, text: text.trim_end().to_owned(), above: above.clone() });
            }
            None => {}
        }
    }
    rest.truncate(rest.trim_end().len());
    if !rest.is_empty() {
        rest.push_str(file.line_end());
    }
    (rest, new)
}

fn key(section: &Section) -> Option<Key> {
    Some((section.name.clone(), section.version.clone()?))
}
