//! Finds a version in running text, where nothing says where it ends.

use std::rc::Rc;

use crate::manifest::field::VersionField;
use crate::manifest::files::Source;
use crate::manifest::spelling::{Spelling, split_numbers};
use crate::scheme::{FIRST_YEAR, Version};
use crate::text::Span;

/// The version in what a pattern's group matched: all of it, or its start.
pub fn captured(source: &Rc<Source>, span: Span) -> Option<VersionField> {
    let text = span.of(source.text()).trim_end();
    let skipped = text.len() - text.trim_start().trim_start_matches(['v', 'V']).len();
    let text = &text[skipped..];
    let clean = text.split(|c: char| !c.is_ascii_alphanumeric() && !".-+*".contains(c)).next()?;
    let clean = clean.trim_end_matches(['.', '-']);
    let clean = if clean.ends_with(".*") { clean } else { clean.split('*').next()? };
    let start = span.start + skipped;
    let field = VersionField::new(source, start..start + clean.len(), Spelling::guess(clean));
    // `1.2.0-linux.tar.gz` is SemVer too, but its end is not the version's.
    let is_file_name = |version: &Version| {
        version
            .prerelease()
            .rsplit_once('.')
            .is_some_and(|(_, last)| last.starts_with(|c: char| c.is_ascii_alphabetic()))
    };
    if !clean.is_empty() && field.version().is_some_and(|version| !is_file_name(&version)) {
        return Some(field);
    }
    length(text, &[]).map(|length| VersionField::new(source, start..start + length, Spelling::Plain))
}

/// The one version inside a longer value, such as `^1.2.0` or `example/app:1.2.0`.
pub fn within(value: &VersionField) -> Option<VersionField> {
    match all(value.text(), &[])[..] {
        [span] if span.start > 0 => {
            Some(VersionField::new(&value.source, span.shifted(value.span.start), Spelling::Plain))
        }
        _ => None,
    }
}

/// The versions in a line.
pub fn all(line: &str, known: &[Version]) -> Vec<Span> {
    let bytes = line.as_bytes();
    let mut found: Vec<Span> = Vec::new();
    for start in (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()) {
        let continues = matches!(bytes[..start], [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'.']);
        if !continues && found.last().is_none_or(|last| last.end <= start) {
            found.extend(length(&line[start..], known).map(|length| Span::new(start, start + length)));
        }
    }
    found
}

/// The length of the version that `text` starts with.
///
/// In `1.2.0-linux.zip` the version ends before the hyphen, and in `1.2.0-rc.1-linux.zip` after the `1`.
/// A known version settles it; else a pre-release is a label and a count, or one of the usual words.
fn length(text: &str, known: &[Version]) -> Option<usize> {
    const LONGEST: usize = 256;
    const WORDS: [&str; 9] = ["alpha", "beta", "rc", "pre", "preview", "dev", "development", "next", "snapshot"];
    let text = &text[..text.floor_char_boundary(LONGEST)];
    let numbers = numbers_length(text, known)?;
    let rest = &text[numbers..];
    let Some(tail) = rest.strip_prefix('-') else {
        return Some(numbers + python_suffix_length(rest));
    };
    let ends_at = |end: usize| !text[end..].starts_with(|c: char| c.is_ascii_alphanumeric());
    let known = known.iter().map(Version::to_string).filter(|it| text.starts_with(it) && ends_at(it.len()));
    let known = known.map(|it| it.len()).max();
    if known.is_some_and(|length| length > numbers) {
        return known;
    }
    let label = tail.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'-').count();
    let count = tail[label..].strip_prefix('.').map_or(0, |rest| rest.bytes().take_while(u8::is_ascii_digit).count());
    let word = tail.bytes().take_while(u8::is_ascii_alphanumeric).count();
    let is_usual =
        WORDS.contains(&tail[..word].trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase().as_str());
    // A name with a version of its own, as in `1.2.0-alpine3.19`, is no label.
    let is_counted = count > 0 && ends_at(numbers + label + count + 2) && {
        let last = tail[..label].rsplit('-').next().unwrap_or_default();
        is_usual || known.is_none() && !(last.starts_with(char::is_alphabetic) && last.ends_with(char::is_numeric))
    };
    let pre_release = match (is_counted, is_usual) {
        (true, _) => label + count + 2,
        (false, true) => word + 1,
        (false, false) => 0,
    };
    Some(numbers + pre_release)
}

/// Three numbers; or two or four, if they start with a year or are those of a known version.
fn numbers_length(text: &str, known: &[Version]) -> Option<usize> {
    let run = text.split(|c: char| !c.is_ascii_digit() && c != '.').next()?.trim_end_matches('.');
    let is_whole = |version: Version| match version.numbers().count() {
        2 | 4 => (FIRST_YEAR..2200).contains(&version.major) || known.iter().any(|known| known.dotted() == run),
        _ => false,
    };
    if Version::from_dotted(run).is_some_and(is_whole) {
        return Some(run.len());
    }
    split_numbers(text).map(|(_, rest)| text.len() - rest.len())
}

/// The length of `rc1`, `.post1` and `.dev1` at the start of `text`, in PEP 440's normal form.
fn python_suffix_length(text: &str) -> usize {
    let mut rest = text;
    for words in [&["a", "b", "rc"][..], &[".post"], &[".dev"]] {
        let number = words.iter().find_map(|word| rest.strip_prefix(word));
        if let Some(number) = number.filter(|number| number.starts_with(|c: char| c.is_ascii_digit())) {
            rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
        }
    }
    if rest.starts_with(|c: char| c.is_ascii_alphanumeric()) { 0 } else { text.len() - rest.len() }
}
