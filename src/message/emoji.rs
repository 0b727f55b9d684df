//! An emoji in a header, as a character or as a `:shortcode:`.
//!
//! Characters are told by their Unicode blocks: a table of every emoji would be relocated at each start of the program.

use super::lines::split_while;
use super::{Gitmoji, Impact};

/// Those of Atom's emoji that are not gitmoji too, and whether each makes a patch release.
const ATOM: [(&str, &str, bool); 7] = [
    ("🐎", ":racehorse:", true),
    ("🐧", ":penguin:", true),
    ("🍎", ":apple:", true),
    ("🏁", ":checkered_flag:", true),
    ("🚱", ":non-potable_water:", false),
    ("👕", ":shirt:", false),
    ("👕", ":tshirt:", false),
];

#[derive(Clone, Copy, Debug)]
pub struct Emoji<'a> {
    /// As written.
    pub text: &'a str,
    /// Its entry in the official list.
    pub gitmoji: Option<&'static Gitmoji>,
}

impl<'a> Emoji<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, gitmoji: Gitmoji::find(text) }
    }

    /// The emoji that `text` starts with, and the rest.
    pub fn split(text: &'a str) -> Option<(Self, &'a str)> {
        let (emoji, rest) = text.split_at(shortcode_length(text).or_else(|| character_length(text))?);
        Some((Self::new(emoji), rest))
    }

    /// The character, if it is known; else the shortcode as written.
    pub fn character(self) -> &'a str {
        let of_atom = || ATOM.iter().find(|(_, code, _)| *code == self.text).map(|&(character, ..)| character);
        self.gitmoji.map(|gitmoji| gitmoji.emoji).or_else(of_atom).unwrap_or(self.text)
    }

    /// Whether `name` is this emoji in any spelling: character, shortcode with or without colons, or alias.
    pub fn is(self, name: &str) -> bool {
        if name.starts_with(|c: char| c.is_ascii_alphanumeric()) && name.is_ascii() {
            return self.is(&format!(":{name}:"));
        }
        is_same_character(self.character(), Emoji::new(name).character())
    }

    pub(super) fn impact_in_atom(self) -> Option<Impact> {
        let listed = ATOM.iter().any(|&(character, _, releases)| releases && self.is(character));
        (listed || self.is("🐛")).then_some(Impact::Patch)
    }
}

pub(super) fn is_same_character(one: &str, other: &str) -> bool {
    without_selector(one) == without_selector(other)
}

/// An emoji is the same with and without the mark that asks for a picture, or for text.
pub fn without_selector(emoji: &str) -> &str {
    emoji.trim_end_matches(['\u{FE0F}', '\u{FE0E}'])
}

fn shortcode_length(text: &str) -> Option<usize> {
    let (name, rest) =
        split_while(text.strip_prefix(':')?, |c| c.is_ascii_alphanumeric() || matches!(c, '_' | '+' | '-'));
    (!name.is_empty() && rest.starts_with(':')).then_some(name.len() + 2)
}

/// The length of a pictograph with its modifiers and all that is joined to it.
fn character_length(text: &str) -> Option<usize> {
    const JOINER: char = '\u{200D}';
    let is_flag_letter = |c| matches!(c, '\u{1F1E6}'..='\u{1F1FF}');
    let mut last = text.chars().next().filter(|&c| is_pictograph(c))?;
    let mut length = last.len_utf8();
    for c in text[length..].chars() {
        let modifies =
            matches!(c, '\u{FE0E}' | '\u{FE0F}' | JOINER | '\u{1F3FB}'..='\u{1F3FF}' | '\u{E0020}'..='\u{E007F}');
        let ends_flag = length == last.len_utf8() && is_flag_letter(last) && is_flag_letter(c);
        if !(modifies || ends_flag || last == JOINER && is_pictograph(c)) {
            break;
        }
        length += c.len_utf8();
        last = c;
    }
    Some(length)
}

fn is_pictograph(c: char) -> bool {
    matches!(c,
        '‼' | '⁉' | 'ℹ' | '↔'..='↙' | '↩' | '↪' | '⌚' | '⌛' | '⌨' | '⏏' | '⏩'..='⏺' | 'Ⓜ'
        | '▪' | '▫' | '▶' | '◀' | '◻'..='◾' | '\u{2600}'..='\u{27BF}' | '⤴' | '⤵' | '⬅'..='⬇' | '⬛' | '⬜' | '⭐' | '⭕'
        | '〰' | '〽' | '㊗' | '㊙' | '\u{1F000}'..='\u{1FAFF}')
}
