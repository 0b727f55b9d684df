//! A regex from the config. It is checked as it is read, so that a bad one is reported at its place.
//!
//! Compiling one regex in full can cost as much as a whole hook, mostly for its Unicode classes. On ASCII text those
//! make no difference, so the first searches of such text use a small automaton that is quick to build.

use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use regex::{Regex, RegexBuilder};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::syntax;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Span;

/// The most memory that one compiled pattern may take.
const SIZE_LIMIT_MIB: usize = 10;

/// The most memory for the ASCII automaton. It also bounds the size of the full regex, which is built later.
const ASCII_SIZE_LIMIT: usize = 16 << 10;

/// The ASCII automaton searches slowly: after this many bytes, the full regex pays for itself.
const ASCII_BUDGET: usize = 8 << 10;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline, description = "")]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    source: String,
    ascii: Option<PikeVM>,
    searched_bytes: AtomicUsize,
    full: OnceLock<Regex>,
}

impl Pattern {
    pub fn as_str(&self) -> &str {
        &self.0.source
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.search(text).is_some()
    }

    /// The first match.
    pub fn search(&self, text: &str) -> Option<Span> {
        self.search_from(text, 0)
    }

    /// The first match that starts at `start` or later. Anchors still see the whole text.
    pub fn search_from(&self, text: &str, start: usize) -> Option<Span> {
        if let Some(ascii) = &self.0.ascii
            && self.0.full.get().is_none()
            && self.0.searched_bytes.fetch_add(text.len() + 1, Ordering::Relaxed) + text.len() < ASCII_BUDGET
            && text.is_ascii()
        {
            let input = regex_automata::Input::new(text).range(start..);
            return ascii.find(&mut ascii.create_cache(), input).map(|found| found.range().into());
        }
        self.find_at(text, start).map(|found| found.range().into())
    }
}

/// `None` if the regex is invalid or large, or might match ASCII text in another way than the full regex does.
fn compile_for_ascii(source: &str) -> Option<PikeVM> {
    // Under `(?i)`, the Kelvin sign matches `k`; and the flag `u` could let it match bytes that are no text.
    let names_code_point = !source.is_ascii() || [r"\x", r"\u", r"\U"].iter().any(|escape| source.contains(escape));
    let mut flags = source.split("(?").skip(1).filter_map(|group| group.split([':', ')', '<']).next());
    if names_code_point || flags.any(|flags| flags.contains(['u', 'x'])) {
        return None;
    }
    let automaton = thompson::Config::new().which_captures(WhichCaptures::Implicit).utf8(false);
    PikeVM::builder()
        .syntax(syntax::Config::new().unicode(false).utf8(false))
        .thompson(automaton.nfa_size_limit(Some(ASCII_SIZE_LIMIT)))
        .build(source)
        .ok()
}

fn compile(source: &str) -> Result<Regex, String> {
    RegexBuilder::new(source).size_limit(SIZE_LIMIT_MIB << 20).build().map_err(|error| match error {
        regex::Error::CompiledTooBig(_) => format!(
            "this regex compiles to more than the limit of {SIZE_LIMIT_MIB} MiB; use smaller repeat counts, or `[a-z]` for `\\w`"
        ),
        error => {
            // The library draws the pattern above its last line; our own diagnostic shows it already.
            let drawn = error.to_string();
            let cause = drawn.lines().last().unwrap_or_default();
            format!("invalid regex: {}", cause.trim_start_matches("error: "))
        }
    })
}

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        let ascii = compile_for_ascii(&source);
        let full = if ascii.is_some() { OnceLock::new() } else { compile(&source)?.into() };
        Ok(Self(Arc::new(Compiled { source, ascii, searched_bytes: AtomicUsize::new(0), full })))
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.as_str().to_owned()
    }
}

/// Compiles the full regex.
impl Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        self.0.full.get_or_init(|| {
            let unlimited = RegexBuilder::new(self.as_str()).size_limit(usize::MAX).build();
            unlimited.expect("the same parser has accepted this regex for ASCII text")
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;

    #[rustfmt::skip]
    const SYNTAX: &[&str] = &[
        "a", "K", "s", "-", " ", ".", "^", "$", "*", "+", "?", "|", "(", ")", "[", "]", "[^", "{2}", "&&", "--", "~~", "é",
        "(?i)", "(?m)", "(?s)", "(?R)", "(?-u)", "(?x)", "(?:", "(?<n>", r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\b",
        r"\B", r"\<", r"\pL", r"\xFF", r"\u212A", "[a-z]", "[[:upper:]]", "[[:^alpha:]]", r"[^\d]", r"\n",
    ];

    proptest! {
        #![proptest_config(crate::seeded::cases(600))]

        #[test]
        fn a_pattern_is_accepted_and_matches_just_as_the_full_regex(
            pieces in prop::collection::vec(select(SYNTAX), 1..6),
            texts in prop::collection::vec("[aAkKs1 _\\-\n\r\x0B\x1C]{0,6}", 8),
        ) {
            let source = pieces.concat();
            let (pattern, full) = (Pattern::try_from(source.clone()), Regex::new(&source));
            prop_assert_eq!(pattern.is_ok(), full.is_ok());
            if let (Ok(pattern), Ok(full)) = (pattern, full) {
                for text in texts.iter().map(String::as_str).chain(["é\u{212A} ٣"]) {
                    prop_assert_eq!(pattern.search(text), full.find(text).map(|found| found.range().into()));
                }
            }
        }
    }

    #[test]
    fn only_much_text_or_text_beyond_ascii_compiles_the_full_regex() {
        for (text, is_compiled) in [("a1".to_owned(), false), ("é1".to_owned(), true), ("a1".repeat(9000), true)] {
            let pattern = Pattern::try_from(r"(?i)\w\d".to_owned()).unwrap();
            assert!(pattern.is_match(&text));
            assert_eq!(pattern.0.full.get().is_some(), is_compiled);
        }
    }
}
