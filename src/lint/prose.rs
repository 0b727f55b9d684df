//! The pieces of a sentence whose case is not the writer's choice: code, quotations, addresses, acronyms and names.

use rustc_hash::FxHashSet;

use super::case::{is_cased, is_lower, is_upper};

/// Files whose names are longer than an acronym.
const CAPITAL_FILES: [&str; 7] =
    ["README", "CHANGELOG", "LICENSE", "CONTRIBUTING", "CODEOWNERS", "SECURITY", "AUTHORS"];

/// Names that often open a subject, and that are not also a verb or a usual word.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "Alpine", "Android", "Angular", "Ansible", "Apache", "Apple", "Azure", "Babel", "Bazel", "Bitbucket", "Bluetooth",
    "Chrome", "Chromium", "Clang", "Cloudflare", "Cypress", "Debian", "Deno", "Dependabot", "Django", "Docker",
    "Dockerfile", "Elasticsearch", "Electron", "Fedora", "Figma", "Firebase", "Firefox", "Flask", "Flutter", "Git",
    "Gitea", "Google", "Gradle", "Grafana", "Helm", "Homebrew", "Java", "Jenkins", "Jest", "Jira", "Kafka", "Kotlin",
    "Kubernetes", "Laravel", "Linux", "Makefile", "Markdown", "Maven", "Microsoft", "Nginx", "Oracle", "Perl",
    "Playwright", "Postgres", "Prometheus", "Python", "Rails", "Redis", "Redux", "Ruby", "Rust", "Safari", "Scala",
    "Sentry", "Slack", "Svelte", "Swift", "Tailwind", "Terraform", "Ubuntu", "Unicode", "Unix", "Vite", "Vitest", "Vue",
    "Wayland", "Webpack", "Windows", "Xcode",
];

const LONGEST_LONE_ACRONYM: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A code span, a quotation or a URL.
    Verbatim,
    /// `TLS`, `URLs`, `OAuth`, `C++`; also `I`, and `Redis` in a sentence of another script.
    Acronym,
    /// `GitHub`, `useState`.
    Name,
    Plain,
}

/// The words of `text`, each with the space after it.
pub fn pieces(text: &str) -> Vec<(Piece, &str)> {
    let mut pieces = Vec::new();
    let mut unclosed = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let may_quote = matches!(first, '`' | '"' | '\'') && !unclosed.contains(&first);
        let closed = may_quote.then(|| rest[1..].find(first)).flatten();
        if may_quote && closed.is_none() {
            unclosed.push(first);
        }
        let word_end = || rest.char_indices().skip(1).find(|&(_, c)| c.is_whitespace() || c == '`' || c == '"');
        let length = match closed {
            Some(inner) => inner + 2,
            None => word_end().map_or(rest.len(), |(end, _)| end),
        };
        let (word, after) = rest.split_at(length);
        let (piece, after) = rest.split_at(rest.len() - after.trim_start().len());
        pieces.push((if closed.is_some() { Piece::Verbatim } else { kind_of(word) }, piece));
        rest = after;
    }
    if is_all_caps(&pieces) {
        pieces.iter_mut().filter(|(kind, _)| *kind == Piece::Acronym).for_each(|(kind, _)| *kind = Piece::Plain);
    }
    if !text.is_ascii() && is_in_another_script(&pieces) {
        let is_latin_name = |word: &str| word.starts_with(|c| is_latin(c) && is_upper(c));
        for (kind, _) in pieces.iter_mut().filter(|(kind, word)| *kind != Piece::Verbatim && is_latin_name(word)) {
            *kind = Piece::Acronym;
        }
    }
    pieces
}

pub fn is_latin(c: char) -> bool {
    c.is_ascii_alphabetic() || c.is_alphabetic() && matches!(c, '\u{AA}'..='\u{2FF}' | '\u{1E00}'..='\u{1EFF}')
}

/// Whether `text` has a word that is not in Latin letters. One letter alone, such as `λ`, is a symbol.
pub fn has_another_script(text: &str) -> bool {
    let is_other = |c: char| c.is_alphabetic() && !is_latin(c);
    text.chars().zip(text.chars().skip(1)).any(|(one, next)| is_other(one) && is_other(next))
}

/// Whether such words outnumber the Latin words in lower case.
fn is_in_another_script(pieces: &[(Piece, &str)]) -> bool {
    let words = || pieces.iter().filter(|(kind, _)| *kind != Piece::Verbatim).map(|&(_, word)| word);
    let latin = words().filter(|word| word.starts_with(|c| is_latin(c) && is_lower(c))).count();
    words().filter(|word| has_another_script(word)).count() > latin
}

/// Whether a word of `part` is a well-known name, or one that `elsewhere` capitalizes inside a sentence.
pub fn has_name(part: &str, elsewhere: &str) -> bool {
    fn bare(word: &str) -> &str {
        word.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default()
    }
    let mut names = FxHashSet::default();
    for line in elsewhere.lines() {
        let pairs = line.split_whitespace().zip(line.split_whitespace().skip(1));
        names.extend(pairs.filter(|(previous, _)| previous.chars().all(is_lower)).map(|(_, word)| bare(word)));
    }
    part.split_whitespace()
        .map(bare)
        .any(|word| word.starts_with(is_upper) && (names.contains(word) || NAMES.contains(&word)))
}

pub fn has_url(text: &str) -> bool {
    let has_scheme = |(offset, _): (usize, &str)| text[..offset].ends_with(|c: char| c.is_ascii_alphanumeric());
    text.match_indices("://").any(has_scheme)
}

/// `Cargo.toml`, `Parse()` and `X-Frame` would be other things in another case.
pub fn looks_like_code(word: &str) -> bool {
    let word = word.trim_end().trim_end_matches(['.', ',', ':']);
    word.contains(['.', '_', '(', ':', '#']) || word.contains(is_lower) && word.chars().skip(1).any(is_upper)
}

fn kind_of(word: &str) -> Piece {
    let letters = word.trim_start_matches(|c: char| !c.is_alphanumeric());
    let run = letters.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let is_language = run.len() == 1 && run.starts_with(is_upper) && letters[1..].starts_with(['+', '#']);
    let is_pronoun = run == "I" && !letters[1..].starts_with(['-', '_']);
    let is_capital = |c: char| is_upper(c) || c.is_ascii_digit();
    if has_url(word) {
        Piece::Verbatim
    } else if run.starts_with(is_upper) && run.chars().nth(1).is_some_and(is_capital)
        || letters.starts_with("I/O")
        || is_language
        || is_pronoun
    {
        Piece::Acronym
    } else if run.chars().skip(1).any(is_upper) {
        Piece::Name
    } else {
        Piece::Plain
    }
}

/// In `ADD PAGING` no word is an acronym; in `TLS` and `HTTP/2 TLS` each is.
fn is_all_caps(pieces: &[(Piece, &str)]) -> bool {
    let prose_words = || pieces.iter().filter(|(kind, _)| *kind != Piece::Verbatim).map(|(_, word)| word.trim_end());
    if prose_words().flat_map(str::chars).any(|c| is_lower(c) || c.is_alphabetic() && !is_cased(c)) {
        return false;
    }
    let words = prose_words().map(|word| word.trim_end_matches(['.', ',', ':', '!']));
    let mut plain =
        words.filter(|word| !word.is_empty() && word.chars().all(is_upper) && !CAPITAL_FILES.contains(word));
    plain.next().is_some_and(|first| first.chars().count() > LONGEST_LONE_ACRONYM || plain.next().is_some())
}
