//! Reads a header that is almost conventional, to tell where it goes wrong and what was meant.

use super::finding::character_name;
use crate::message::{Emoji, is_invisible, is_padding};
use crate::text::nearest;

/// Longer headers are not near misses, and not worth the work.
const LONGEST: usize = 1000;

pub struct Repair<'a> {
    /// The first character that is wrong; empty where one is missing.
    pub place: &'a str,
    pub problem: String,
    pub header: String,
    /// Whether only punctuation and spacing change, around a type that is known.
    pub is_safe: bool,
}

/// The known type that a mistyped or longer one means.
pub fn meant_type<'t>(typed: &str, types: impl Iterator<Item = &'t str> + Clone) -> Option<&'t str> {
    let is_fix = ["bug", "bugfix", "hotfix"].iter().any(|name| name.eq_ignore_ascii_case(typed));
    nearest(typed, types.clone()).or_else(|| nearest("fix", types).filter(|_| is_fix))
}

/// With no `types`, any word is one, but only punctuation can show that it was meant as one.
pub fn repair<'a, 't>(header: &'a str, types: impl Iterator<Item = &'t str> + Clone) -> Option<Repair<'a>> {
    let typed = Emoji::split(header).map_or(header, |(_, rest)| rest.trim_start_matches(is_padding));
    let loose = LooseHeader::read(typed).filter(|loose| header.len() <= LONGEST && !loose.subject.is_empty())?;
    let word: String = loose.kind.chars().filter(|&c| !is_invisible(c)).collect();
    let known = types.clone().find(|known| known.eq_ignore_ascii_case(&word));
    let is_punctuated = loose.has_colon || loose.scope.is_some() && !loose.is_scope_apart;
    let kind = match known {
        Some(known) => known,
        None if !is_punctuated => return None,
        None if types.clone().next().is_none() && !loose.subject.starts_with('/') => &word,
        None => meant_type(&word, types)?,
    };
    let scope = loose.scope.filter(|scope| !scope.is_empty()).map(|scope| format!("({scope})")).unwrap_or_default();
    let tail = format!("{scope}{}: {}", if loose.is_breaking { "!" } else { "" }, loose.subject);
    let (place, problem) = first_difference(typed, &format!("{word}{tail}"))?;
    let is_safe = known.is_some() && is_punctuated && !loose.is_unusual;
    Some(Repair { place, problem, header: format!("{}{kind}{tail}", &header[..header.len() - typed.len()]), is_safe })
}

#[derive(Default)]
struct LooseHeader<'a> {
    kind: &'a str,
    scope: Option<&'a str>,
    is_scope_apart: bool,
    is_breaking: bool,
    has_colon: bool,
    /// Whether the reading is a guess: the type is in brackets, or a `!` follows the colon.
    is_unusual: bool,
    subject: &'a str,
}

impl<'a> LooseHeader<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let bracketed = text.strip_prefix('[');
        let text = bracketed.unwrap_or(text);
        let length = text.find(|c: char| !c.is_alphanumeric() && !is_invisible(c)).unwrap_or(text.len());
        let (kind, mut rest) = text.split_at(length);
        if bracketed.is_some() {
            rest = rest.strip_prefix(']')?;
        }
        let mut loose = Self { kind, is_unusual: bracketed.is_some(), subject: rest, ..Self::default() };
        loose.is_breaking = loose.take(&['!', '！']);
        loose.take_scope();
        loose.is_breaking |= loose.take(&['!', '！']);
        while loose.take(&[':', '：', ';']) {
            loose.has_colon = true;
        }
        if let Some(rest) = loose.subject.strip_prefix('!').filter(|rest| rest.starts_with(is_padding)) {
            (loose.subject, loose.is_breaking, loose.is_unusual) = (rest, true, true);
        }
        let is_apart = loose.has_colon || loose.subject.starts_with(is_padding);
        let subject = loose.subject.trim_start_matches(is_padding);
        loose.subject = subject.strip_prefix("- ").filter(|_| !loose.has_colon).unwrap_or(subject);
        (is_apart && !kind.is_empty()).then_some(loose)
    }

    fn take(&mut self, marks: &[char]) -> bool {
        let rest = self.subject.trim_start_matches(is_padding).strip_prefix(marks);
        self.subject = rest.unwrap_or(self.subject);
        rest.is_some()
    }

    fn take_scope(&mut self) {
        let opened = self.subject.trim_start_matches(is_padding).strip_prefix(['(', '[', '{', '<', '（']);
        let Some(inner) = opened else {
            return;
        };
        let closed = inner.split_once([')', ']', '}', '>', '）']).filter(|(scope, _)| !scope.contains(": "));
        if let Some((scope, rest)) = closed.or_else(|| inner.find(':').map(|colon| inner.split_at(colon))) {
            self.is_scope_apart = self.subject.starts_with(is_padding);
            self.scope = Some(scope.trim_matches(is_padding));
            self.subject = rest;
        }
    }
}

fn first_difference<'a>(written: &'a str, meant: &str) -> Option<(&'a str, String)> {
    let ((offset, found), wanted) =
        written.char_indices().zip(meant.chars()).find(|((_, found), wanted)| found != wanted)?;
    let (missing, wrong) = (&written[offset..offset], &written[offset..offset + found.len_utf8()]);
    let is_spare_space =
        is_padding(found) && written[offset..].trim_start_matches(is_padding).starts_with([wanted, '：']);
    Some(match (found, wanted) {
        _ if is_invisible(found) => (wrong, format!("the header contains {}", character_name(found))),
        ('：' | '（' | '）' | '！', _) => {
            (wrong, format!("{} is used instead of `{wanted}`", character_name(found)))
        }
        ('!', _) | (_, '!') => (wrong, "the `!` belongs just before the colon".to_owned()),
        _ if is_spare_space => (wrong, format!("{} comes before the `{wanted}`", character_name(found))),
        ('[' | '{' | '<', '(') | (']' | '}' | '>', ')') => (wrong, "the scope belongs in parentheses".to_owned()),
        ('[', _) if offset == 0 => (wrong, "the type belongs before a colon, not in brackets".to_owned()),
        (_, ')') => (missing, "the scope's `)` is missing".to_owned()),
        (':', ' ') => (wrong, "the colon is doubled".to_owned()),
        (_, ' ') => (missing, "a space is missing after the colon".to_owned()),
        (_, ':') if is_padding(found) => (missing, "a colon is missing before the subject".to_owned()),
        _ => (wrong, format!("`{found}` is used instead of `{wanted}`")),
    })
}
