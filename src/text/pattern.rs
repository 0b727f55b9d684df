//! A regex from the config. It is checked as it is read, so that a bad one is reported at its place.
//!
//! Compiling one regex in full can cost as much as a whole hook, mostly for its Unicode classes. A search needs only
//! those members of a class that its text has, so the first searches use a small automaton that is quick to build.
//! Most strings lack something that a forbidden regex needs, and then not even that is built.

use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use regex::{Regex, RegexBuilder};
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Span;

/// The most memory that one compiled pattern may take.
const SIZE_LIMIT_MIB: usize = 10;

/// The most steps of a regex that is compiled only when it is used. This bounds the size of its full form.
const MOST_STEPS: usize = 256;

/// The most memory for a small automaton.
const SMALL_SIZE_LIMIT: usize = 16 << 10;

/// A small automaton searches slowly: after this many bytes, the full regex pays for itself.
const SMALL_BUDGET: usize = 8 << 10;

/// What it costs to build a small automaton, in searched bytes.
const BUILD_COST: usize = 1 << 10;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline, description = "")]
pub struct Pattern(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    source: String,
    /// `None` if it is too long for a small automaton.
    parsed: Option<Hir>,
    for_ascii: OnceLock<Option<PikeVM>>,
    /// How much of [`SMALL_BUDGET`] is used.
    spent: AtomicUsize,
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
        let input = regex_automata::Input::new(text).range(start..);
        let run = |small: &PikeVM| small.find(&mut small.create_cache(), input).map(|found| found.range().into());
        if let Some(parsed) = self.0.parsed.as_ref().filter(|_| self.0.full.get().is_none()) {
            let is_ascii = text.is_ascii();
            let cost = text.len() + if is_ascii { 1 } else { BUILD_COST };
            if self.0.spent.fetch_add(cost, Ordering::Relaxed) + cost < SMALL_BUDGET {
                if !may_match(parsed, text) {
                    return None;
                }
                if is_ascii && let Some(for_ascii) = self.0.for_ascii.get_or_init(|| compile_small(parsed, "")) {
                    return run(for_ascii);
                }
                if !is_ascii && let Some(for_text) = compile_small(parsed, text) {
                    return run(&for_text);
                }
            }
        }
        self.find_at(text, start).map(|found| found.range().into())
    }
}

/// False if `text` lacks a string or a character that every match has.
fn may_match(regex: &Hir, text: &str) -> bool {
    match regex.kind() {
        HirKind::Literal(literal) => str::from_utf8(&literal.0).ok().is_none_or(|literal| text.contains(literal)),
        HirKind::Class(Class::Unicode(class)) => {
            let has = |c: char| class.iter().take_while(|range| range.start() <= c).any(|range| c <= range.end());
            text.contains(has)
        }
        HirKind::Repetition(repetition) => repetition.min == 0 || may_match(&repetition.sub, text),
        HirKind::Capture(group) => may_match(&group.sub, text),
        HirKind::Concat(parts) => parts.iter().all(|part| may_match(part, text)),
        HirKind::Alternation(parts) => parts.iter().any(|part| may_match(part, text)),
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => true,
    }
}

/// The length of the regex with each repeat count written out.
fn steps(regex: &Hir) -> usize {
    match regex.kind() {
        HirKind::Literal(literal) => literal.0.len(),
        HirKind::Repetition(repetition) => {
            steps(&repetition.sub).saturating_mul(repetition.max.unwrap_or(repetition.min).max(1) as usize)
        }
        other => other.subs().iter().map(steps).fold(1, usize::saturating_add),
    }
}

/// An automaton for strings that have only ASCII and the characters of `text`; `None` if it would be large.
fn compile_small(parsed: &Hir, text: &str) -> Option<PikeVM> {
    let others = text.chars().filter(|c| !c.is_ascii()).map(|c| ClassUnicodeRange::new(c, c));
    let alphabet = ClassUnicode::new(others.chain([ClassUnicodeRange::new('\0', '\x7F')]));
    let config = thompson::Config::new().which_captures(WhichCaptures::Implicit).nfa_size_limit(Some(SMALL_SIZE_LIMIT));
    let automaton = thompson::Compiler::new().configure(config).build_from_hir(&narrowed(parsed, &alphabet)).ok()?;
    PikeVM::new_from_nfa(automaton).ok()
}

/// The regex with each class cut down to `alphabet`, and without groups. The parser limits its depth.
fn narrowed(regex: &Hir, alphabet: &ClassUnicode) -> Hir {
    let each = |parts: &[Hir]| parts.iter().map(|part| narrowed(part, alphabet)).collect();
    match regex.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            let mut kept = alphabet.clone();
            kept.intersect(class);
            Hir::class(Class::Unicode(kept))
        }
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(narrowed(&repetition.sub, alphabet))),
        HirKind::Capture(group) => narrowed(&group.sub, alphabet),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        HirKind::Empty | HirKind::Literal(_) | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => regex.clone(),
    }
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
        let parsed = regex_syntax::parse(&source).ok().filter(|parsed| steps(parsed) <= MOST_STEPS);
        let full = if parsed.is_some() { OnceLock::new() } else { compile(&source)?.into() };
        Ok(Self(Arc::new(Compiled { source, parsed, for_ascii: OnceLock::new(), spent: AtomicUsize::new(0), full })))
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
            unlimited.expect("the same parser has accepted this regex")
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
        r"\B", r"\<", r"\pL", r"\p{Han}", r"\xFF", r"\u212A", "[a-z]", "[[:upper:]]", "[[:^alpha:]]", r"[^\d]", r"\n",
    ];

    proptest! {
        #![proptest_config(crate::seeded::cases(1000))]

        #[test]
        fn a_pattern_is_accepted_and_matches_just_as_the_full_regex(
            pieces in prop::collection::vec(select(SYNTAX), 1..6),
            texts in prop::collection::vec("[aAkKs1 _\\-\n\ré\u{212A}٣修\u{A0}]{0,4}", 6),
        ) {
            let source = pieces.concat();
            let (pattern, full) = (Pattern::try_from(source.clone()), Regex::new(&source));
            prop_assert_eq!(pattern.is_ok(), full.is_ok());
            if let (Ok(pattern), Ok(full)) = (pattern, full) {
                for text in &texts {
                    prop_assert_eq!(pattern.search(text), full.find(text).map(|found| found.range().into()));
                }
            }
        }
    }

    #[test]
    fn a_text_that_cannot_match_compiles_nothing() {
        let pattern = Pattern::try_from(r"(?i)\b(wip|tmp)\b".to_owned()).unwrap();
        assert!(!pattern.is_match("fix: a") && pattern.0.for_ascii.get().is_none());
        assert!(!pattern.is_match("fix: wipe") && pattern.0.for_ascii.get().is_some());
    }

    #[test]
    fn only_much_text_compiles_the_full_regex() {
        for (text, is_compiled) in [("a1".to_owned(), false), ("é1".to_owned(), false), ("a1".repeat(9000), true)] {
            let pattern = Pattern::try_from(r"(?i)\w\d".to_owned()).unwrap();
            assert!(pattern.is_match(&text));
            assert_eq!(pattern.0.full.get().is_some(), is_compiled);
        }
    }
}
