//! Letter cases, by Unicode's properties. Digits and caseless scripts fit every case.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
pub enum Case {
    #[serde(rename = "lower-case", alias = "lowercase")]
    Lower,
    #[serde(rename = "upper-case", alias = "uppercase")]
    Upper,
    #[serde(rename = "sentence-case", alias = "sentencecase")]
    Sentence,
    #[serde(rename = "start-case")]
    Start,
    #[serde(rename = "camel-case")]
    Camel,
    #[serde(rename = "pascal-case")]
    Pascal,
    #[serde(rename = "kebab-case")]
    Kebab,
    #[serde(rename = "snake-case")]
    Snake,
}

impl Case {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lower => "lower-case",
            Self::Upper => "upper-case",
            Self::Sentence => "sentence-case",
            Self::Start => "start-case",
            Self::Camel => "camel-case",
            Self::Pascal => "pascal-case",
            Self::Kebab => "kebab-case",
            Self::Snake => "snake-case",
        }
    }

    pub fn fits(self, text: &str) -> bool {
        let is_word = |word: &str| !word.is_empty() && word.chars().all(char::is_alphanumeric);
        let is_joined_by = |mark| Self::Lower.fits(text) && text.split(mark).all(is_word);
        let is_humped = || is_word(text) && words(text).all(|word| !word.chars().skip(1).any(is_upper));
        match self {
            Self::Lower => !text.chars().any(is_upper),
            Self::Upper => !text.chars().any(is_lower),
            Self::Sentence => !text.starts_with(is_lower),
            Self::Start => text.split_whitespace().all(|word| Self::Sentence.fits(word) && words(word).eq([word])),
            Self::Camel => !text.starts_with(is_upper) && is_humped(),
            Self::Pascal => !text.starts_with(is_lower) && is_humped(),
            Self::Kebab => is_joined_by('-'),
            Self::Snake => is_joined_by('_'),
        }
    }

    pub fn convert(self, text: &str) -> String {
        let joined = |convert: fn(&str) -> String, mark| words(text).map(convert).collect::<Vec<_>>().join(mark);
        match self {
            Self::Lower => text.to_lowercase(),
            Self::Upper => text.to_uppercase(),
            Self::Sentence => upper_first(text),
            Self::Start => joined(upper_first, " "),
            Self::Camel => lower_first(&Self::Pascal.convert(text)),
            Self::Pascal => joined(|word| upper_first(&word.to_lowercase()), ""),
            Self::Kebab => joined(str::to_lowercase, "-"),
            Self::Snake => joined(str::to_lowercase, "_"),
        }
    }
}

/// A capital that has a small form. `ℝ` has none, and so no case to get wrong.
pub fn is_upper(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_uppercase() } else { c.to_lowercase().ne([c]) }
}

/// A small letter that has one capital form. `ß` has none.
pub fn is_lower(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_lowercase()
    } else {
        c.is_lowercase() && c.to_uppercase().len() == 1 && c.to_uppercase().ne([c])
    }
}

pub fn is_cased(c: char) -> bool {
    is_upper(c) || is_lower(c)
}

pub fn lower_first(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_lowercase).chain(rest).collect()
}

fn upper_first(text: &str) -> String {
    let mut rest = text.chars();
    rest.next().into_iter().flat_map(char::to_uppercase).chain(rest).collect()
}

/// The words of a name, split at punctuation and at humps: `parseURLList` is `parse`, `URL`, `List`.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '\'').flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let mut previous = rest.chars().next()?;
            let hump = rest.char_indices().skip(1).find(|&(offset, c)| {
                let opens_word = || rest[offset + c.len_utf8()..].starts_with(is_lower);
                let follows_capital = is_upper(std::mem::replace(&mut previous, c));
                is_upper(c) && (!follows_capital || opens_word())
            });
            let word;
            (word, rest) = rest.split_at(hump.map_or(rest.len(), |(offset, _)| offset));
            Some(word)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_converts_to_each_case_and_then_fits_it() {
        for (case, converted) in [
            (Case::Camel, "parseUrlList"),
            (Case::Pascal, "ParseUrlList"),
            (Case::Kebab, "parse-url-list"),
            (Case::Snake, "parse_url_list"),
            (Case::Start, "Parse URL List"),
        ] {
            assert_eq!(case.convert("parseURLList"), converted);
            assert!(case.fits(converted) && !case.fits("parseURLList"), "{case:?}");
        }
    }

    #[test]
    fn digits_and_caseless_letters_fit_any_case() {
        assert!(Case::Kebab.fits("oauth2-v3"));
        assert!(Case::Upper.fits("STRAßE 修正") && Case::Lower.fits("straße 修正"));
        assert!(!Case::Lower.fits("Убрать"));
    }
}
