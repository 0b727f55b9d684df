//! The issues that a message names.

use super::lines::{Lines, is_padding, split_while};
use super::wrapper::split_number;

/// The words with which every forge closes an issue.
const CLOSING: [&str; 12] = [
    "close",
    "closes",
    "closed",
    "closing",
    "fix",
    "fixes",
    "fixed",
    "fixing",
    "resolve",
    "resolves",
    "resolved",
    "resolving",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference<'a> {
    /// As written: `#8`, `owner/name#8` or `GH-8`.
    pub text: &'a str,
    /// Set for an issue of another repository.
    pub repository: Option<&'a str>,
    pub number: u64,
    /// Whether it follows a word such as `Closes`, alone or in a list.
    pub closes: bool,
}

pub(super) fn all<'a>(header: &'a str, details: &'a str) -> Vec<Reference<'a>> {
    let mut found = Vec::new();
    let unquoted = Lines::new(details).filter(|line| !line.quoted).map(|line| line.content);
    for (index, line) in std::iter::once(header).chain(unquoted).enumerate() {
        if !line.contains('#') && !line.contains("H-") && !line.contains("h-") {
            continue;
        }
        // Every other piece is a code span, unless its backtick is never closed.
        let last = line.matches('`').count();
        for (_, prose) in line.split('`').enumerate().filter(|&(piece, _)| piece % 2 == 0 || piece == last) {
            read(prose, index == 0, &mut found);
        }
    }
    found
}

fn read<'a>(prose: &'a str, is_header: bool, found: &mut Vec<Reference<'a>>) {
    let mut closes = false;
    let words = prose.split(|c| is_padding(c) || matches!(c, ',' | '(' | '[' | '，' | '（'));
    for word in words.filter(|word| !word.is_empty()) {
        match reference(word) {
            Some(reference) => found.push(Reference { closes, ..reference }),
            None if word == "and" || word == "&" => {}
            None => closes = is_closing(word, is_header),
        }
    }
}

/// Whether `word` closes the issues that follow it. In a header, `fix:` is the type.
pub fn is_closing(word: &str, is_in_header: bool) -> bool {
    let verb = if is_in_header { word } else { word.trim_end_matches(':') };
    CLOSING.iter().any(|closing| closing.eq_ignore_ascii_case(verb))
}

fn reference(word: &str) -> Option<Reference<'_>> {
    // Chinese and Japanese put no space before a reference.
    let word = word.trim_start_matches(|c: char| !c.is_ascii() || matches!(c, '"' | '\'' | '*'));
    let (repository, digits) = match word.split_once('#') {
        Some(("", digits)) => (None, digits),
        Some((repository, digits)) if is_repository(repository) => (Some(repository), digits),
        Some(_) => return None,
        None => (None, word.strip_prefix("GH-").or_else(|| word.strip_prefix("gh-"))?),
    };
    let (number, after) = split_number(digits)?;
    let is_whole = !after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_') && !digits.starts_with('0');
    is_whole.then(|| Reference { text: &word[..word.len() - after.len()], repository, number, closes: false })
}

/// `owner/name`, but not an address with a fragment.
fn is_repository(text: &str) -> bool {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    text.split_once('/').is_some_and(|(owner, _)| !owner.contains('.')) && text.split('/').all(is_name)
}

pub(super) fn task(text: &str) -> Option<&str> {
    const MARK: &str = "wip#";
    // To ask is far cheaper than to set up a search.
    text.contains(MARK).then_some(())?;
    let starts_word = |&(offset, _): &(usize, &str)| !text[..offset].ends_with(char::is_alphanumeric);
    let name = |(offset, mark): (usize, &str)| {
        split_while(&text[offset + mark.len()..], |c| c.is_alphanumeric() || matches!(c, '-' | '_')).0
    };
    text.match_indices(MARK).filter(starts_word).map(name).find(|name| !name.is_empty())
}
