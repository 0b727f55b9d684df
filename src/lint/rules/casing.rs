//! The check behind the five case rules.

use crate::lint::Finding;
use crate::lint::case::{Case, is_cased, is_upper, lower_first};
use crate::lint::prose::{Piece, has_another_script, has_name, is_latin, looks_like_code, pieces};
use crate::lint::rule::RuleContext;

/// For a type or a scope, where every letter is the writer's choice. The finding is at the first word that is wrong.
pub fn of_words(context: &RuleContext<'_>, name: &str, words: &[&str]) -> Option<Finding> {
    let cases = context.value().cases();
    let checked =
        || words.iter().copied().filter(|word| word.contains(is_cased) && !word.starts_with(char::is_numeric));
    let fitting = cases.iter().copied().find(|case| checked().all(|word| case.fits(word)));
    let (word, wanted) = match (context.is_always(), fitting) {
        (true, None) => cases.first().and_then(|&case| Some((checked().find(|word| !case.fits(word))?, Some(case))))?,
        (false, Some(_)) => (checked().next()?, Some(Case::Lower).filter(|_| !cases.contains(&Case::Lower))),
        _ => return None,
    };
    let finding = context.at(word, requirement_text(context, name, fitting));
    Some(match wanted.map(|case| case.convert(word)).filter(|meant| meant != word && !meant.is_empty()) {
        Some(meant) => finding.did_you_mean(&meant, meant.to_lowercase() == word.to_lowercase()),
        None => finding,
    })
}

/// For a sentence. It fails only if it is wrong both with its acronyms and without them.
pub fn of_sentence(context: &RuleContext<'_>, name: &str, text: &str) -> Option<Finding> {
    let cases = context.value().cases();
    let needs_capital = |case: &Case| matches!(case, Case::Sentence | Case::Start | Case::Pascal | Case::Upper);
    // Most subjects start small under the default rule, and need no closer look.
    let is_plainly_fine = !context.is_always() && !text.starts_with(is_upper) && cases.iter().all(needs_capital);
    if is_plainly_fine || cases.is_empty() || !text.starts_with(is_cased) {
        return None;
    }
    let pieces = pieces(text);
    let fitting = match fault(&pieces, cases, context.is_always()) {
        CaseMismatch::None => return None,
        CaseMismatch::FitsNone => None,
        CaseMismatch::Fits(case) => Some(case),
    };
    let meant = correction(&pieces, cases, context.is_always()).filter(|meant| meant != text);
    let Some(meant) =
        meant.filter(|meant| matches!(fault(&self::pieces(meant), cases, context.is_always()), CaseMismatch::None))
    else {
        let first_line = text.lines().next().unwrap_or(text);
        return Some(
            context.at(first_line, requirement_text(context, name, fitting)).help("a name in backticks keeps its case"),
        );
    };
    let (old, new) = difference(text, &meant);
    let finding = context.at(old, requirement_text(context, name, fitting));
    // Beside another script, a Latin word may well be a name. The small form of `İ` depends on the language.
    let may_be_name = old.contains(is_latin) && has_another_script(text) || has_name(old, surroundings(context, text));
    let finding = if may_be_name { finding.help("a name in backticks keeps its case") } else { finding };
    let is_safe =
        old.to_lowercase() == new.to_lowercase() && old.chars().count() == new.chars().count() && !may_be_name;
    Some(if old.contains('\n') || new.contains('\n') { finding } else { finding.replace(new, is_safe) })
}

/// Where to look for other uses of a word. A list may have thousands of changes, so each reads only itself.
fn surroundings<'a>(context: &RuleContext<'a>, text: &'a str) -> &'a str {
    let is_in_header = context.span(text).end <= context.span(context.message.first_line).end;
    if is_in_header { context.message.text } else { text }
}

enum CaseMismatch {
    None,
    FitsNone,
    Fits(Case),
}

fn fault(pieces: &[(Piece, &str)], cases: &[Case], always: bool) -> CaseMismatch {
    let without = |left_out: &[Piece]| {
        let kept = pieces.iter().filter(|(kind, _)| !left_out.contains(kind));
        kept.map(|&(_, word)| word).collect::<String>().trim().to_owned()
    };
    let whole = without(&[Piece::Verbatim]);
    let fitting = |text: &str| cases.iter().copied().find(|case| case.fits(text));
    if always {
        let plain = without(&[Piece::Verbatim, Piece::Acronym]);
        let fits = fitting(&whole).is_some() || plain.is_empty() || fitting(&plain).is_some();
        return if fits { CaseMismatch::None } else { CaseMismatch::FitsNone };
    }
    let opens_with_name = match pieces {
        [(Piece::Acronym | Piece::Verbatim, _), ..] => true,
        [(Piece::Name, name), _, ..] => name.starts_with(is_upper),
        _ => false,
    };
    // Capitals throughout are better called upper-case than sentence-case.
    let shouted = Some(Case::Upper).filter(|case| cases.contains(case) && case.fits(&whole));
    shouted.or_else(|| fitting(&whole)).filter(|_| !opens_with_name).map_or(CaseMismatch::None, CaseMismatch::Fits)
}

/// Leaves code, acronyms and names as they are.
fn correction(pieces: &[(Piece, &str)], cases: &[Case], always: bool) -> Option<String> {
    let each = |convert: fn(&str) -> String, count: usize| {
        let converted = pieces.iter().enumerate().map(|(index, &(kind, word))| {
            if kind == Piece::Plain && index < count && !looks_like_code(word) {
                convert(word)
            } else {
                word.to_owned()
            }
        });
        Some(converted.collect())
    };
    let is_all_caps = pieces.iter().all(|&(kind, word)| kind == Piece::Verbatim || Case::Upper.fits(word));
    match cases.first()? {
        Case::Lower if always => each(str::to_lowercase, pieces.len()),
        Case::Upper if always => each(str::to_uppercase, pieces.len()),
        Case::Sentence if always => each(|word| Case::Sentence.convert(word), 1),
        Case::Start if always => each(|word| Case::Sentence.convert(word), pieces.len()),
        _ if always => None,
        _ if is_all_caps => each(str::to_lowercase, pieces.len()),
        _ => each(lower_first, 1),
    }
}

/// The whole words of `old` that differ from `new`, and what replaces them there.
fn difference<'a>(old: &'a str, new: &'a str) -> (&'a str, &'a str) {
    let words = |text: &'a str| text.split_inclusive(char::is_whitespace);
    let same = |(one, other): (&str, &str)| (one == other).then_some(one.len());
    let start: usize = words(old).zip(words(new)).map_while(same).sum();
    let (old, new) = (&old[start..], &new[start..]);
    let end: usize = words(old).rev().zip(words(new).rev()).map_while(same).sum();
    // Punctuation stays out, so that another rule may correct it at the same time.
    let trimmed = |text: &'a str| {
        text[..text.len() - end].trim_end_matches(|c: char| c.is_whitespace() || c.is_ascii_punctuation())
    };
    (trimmed(old), trimmed(new))
}

fn requirement_text(context: &RuleContext<'_>, name: &str, fitting: Option<Case>) -> String {
    match fitting {
        Some(Case::Sentence) => format!("the {name} must not start with a capital letter (sentence-case)"),
        Some(case) => format!("the {name} must not be {}", case.name()),
        None => {
            let names: Vec<_> = context.value().cases().iter().map(|case| case.name()).collect();
            format!("the {name} must be {}", names.join(" or "))
        }
    }
}
