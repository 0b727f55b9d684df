//! Footers: where they start, and the breaking notes among them.

use std::borrow::Cow;

use super::entries::NESTING_MARKS;
use super::lines::{Line, Lines, before, from, is_padding, split_while};
use crate::text::line_start;

/// Opens the line that `git cherry-pick -x` adds.
pub const CHERRY_PICKED: &str = "(cherry picked from commit ";

/// The footer whose text replaces the subject in the notes.
pub const CHANGELOG_NOTE: &str = "Changelog-Note";

/// Tokens that are footers wherever they are, beside those such as `Signed-off-by`.
const SURE_TOKENS: [&str; 16] = [
    "close",
    "closes",
    "closed",
    "fix",
    "fixes",
    "fixed",
    "resolve",
    "resolves",
    "resolved",
    "ref",
    "refs",
    "references",
    "release-as",
    "change-id",
    "cc",
    CHANGELOG_NOTE,
];

/// Words that open a sentence of a body or of a breaking note, although they have the form of a token.
const PROSE: [&str; 12] =
    ["before", "after", "old", "new", "now", "example", "examples", "note", "migration", "reason", "why", "warning"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Footer<'a> {
    pub token: &'a str,
    /// Up to the next footer. In `Closes #8` it is `#8`.
    pub value: &'a str,
    /// Whether the token is a breaking keyword.
    pub breaking: bool,
}

impl<'a> Footer<'a> {
    /// The footer that `line` opens, with the part of its value that is on that line.
    pub fn on(line: &Line<'a>, keywords: &[String]) -> Option<Self> {
        if line.quoted {
            return None;
        }
        if let Some(footer) = Self::of_keyword(line.content, keywords) {
            return Some(footer);
        }
        let (token, rest) = split_while(line.content, |c| c.is_alphanumeric() || c == '-');
        let value = match rest.strip_prefix(':') {
            Some(value) => value.strip_prefix(char::is_whitespace)?.trim_matches(is_padding),
            // `Closes #8` is a footer, and `Since #8 it grew` is a sentence.
            None => Some(rest.strip_prefix(' ')?.trim_end()).filter(|value| is_list_of_numbers(value))?,
        };
        let is_token = token.starts_with(char::is_alphabetic) && !is_among(token, &PROSE);
        let footer = Self { token, value, breaking: false };
        // An indented line continues a value, unless a whole message is indented, as in git's squash list.
        let stands_alone = !line.text.starts_with([' ', '\t']) || footer.is_sure();
        (is_token && stands_alone && !value.is_empty()).then_some(footer)
    }

    pub(super) fn of_keyword(content: &'a str, keywords: &[String]) -> Option<Self> {
        let initial = content.chars().next()?;
        keywords.iter().filter(|keyword| keyword.starts_with(initial)).find_map(|keyword| {
            let length = keyword.trim_end_matches(':').chars().count();
            let mut rest = content.chars();
            // A no-break space looks the same as the plain one in the keyword.
            let is_next = |wanted| rest.next().is_some_and(|c| c == wanted || wanted == ' ' && c.is_whitespace());
            let token = keyword.chars().take(length).all(is_next).then(|| before(content, rest.as_str()))?;
            Some(Self { token, value: rest.as_str().strip_prefix(':')?.trim_matches(is_padding), breaking: true })
        })
    }

    /// As git prints a trailer: with a colon and one space, whatever the spacing was.
    pub fn normalized(&self) -> String {
        format!("{}: {}", self.token, self.value)
    }

    /// Whether it is `Changelog: skip`. Other values, such as `added`, are GitLab's.
    pub fn skips_changelog(&self) -> bool {
        let is_skip = |line: &str| line.trim_end().eq_ignore_ascii_case("skip");
        self.token.eq_ignore_ascii_case("Changelog") && self.value.lines().next().is_some_and(is_skip)
    }

    /// Whether it is a footer even with no blank line above it.
    fn is_sure(&self) -> bool {
        let credits = self.token.rsplit_once('-').is_some_and(|(_, last)| is_among(last, &["by", "to", "on"]));
        self.breaking || credits || self.skips_changelog() || is_among(self.token, &SURE_TOKENS)
    }

    /// The value with `\n` line ends, and without the indentation that its first line has.
    pub(super) fn note(&self, whole: &str) -> Cow<'a, str> {
        if !self.value.contains('\n') {
            return Cow::Borrowed(self.value);
        }
        let indent = before(whole, self.token).rsplit('\n').next().unwrap_or_default();
        let lines = self.value.lines().map(|line| line.strip_prefix(indent).unwrap_or(line).trim_end());
        Cow::Owned(lines.collect::<Vec<_>>().join("\n"))
    }
}

fn is_among(word: &str, words: &[&str]) -> bool {
    words.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn is_list_of_numbers(value: &str) -> bool {
    let is_item = |word: &str| word.is_empty() || word.contains('#') || word == "and" || is_among(word, &SURE_TOKENS);
    value.contains('#') && value.split([' ', ',']).all(is_item)
}

/// The lines under a header, split in two. Either part is empty if there is none.
#[derive(Clone, Copy, Debug)]
pub struct Sections<'a> {
    pub body: &'a str,
    pub footer: &'a str,
    keywords: &'a [String],
    /// Whether these lines are part of a squash list, where a `* ` paragraph is the next commit.
    pub(super) is_squashed: bool,
}

impl<'a> Sections<'a> {
    /// The footer starts at the first breaking keyword, or earlier, at the footers that lead up to it or to the end.
    pub(super) fn of(details: &'a str, keywords: &'a [String]) -> Self {
        let mut start = None;
        let mut opens_paragraph = true;
        // Whether `start` opened a paragraph, so that lines of any form may continue its value.
        let mut is_set_apart = false;
        for line in Lines::new(details) {
            if line.content.is_empty() {
                opens_paragraph = true;
                continue;
            }
            match Footer::on(&line, keywords) {
                Some(footer) if footer.breaking => {
                    start.get_or_insert(line.text);
                    break;
                }
                Some(footer) if opens_paragraph || footer.is_sure() => {
                    is_set_apart |= opens_paragraph;
                    start.get_or_insert(line.text);
                }
                Some(_) => {}
                None if is_added_by_tool(line.content) => {}
                None if opens_paragraph || !is_set_apart => (start, is_set_apart) = (None, false),
                None => {}
            }
            opens_paragraph = false;
        }
        let (body, footer) = details.split_at(start.map_or(details.len(), |line| before(details, line).len()));
        let (body, footer) = (without_blank_lines(body), without_blank_lines(footer));
        Self { body, footer, keywords, is_squashed: body.starts_with("* ") }
    }

    pub fn footers(&self) -> Vec<Footer<'a>> {
        let mut footers: Vec<Footer<'a>> = Vec::new();
        let mut is_open = false;
        let mut follows_blank = false;
        for line in Lines::new(self.footer) {
            let opens_paragraph = std::mem::replace(&mut follows_blank, line.content.is_empty());
            let announces_list = footers.last().is_some_and(|last| last.value.is_empty() || last.value.ends_with(':'));
            let is_next_commit = self.is_squashed && opens_paragraph && line.text.starts_with("* ") && !announces_list;
            if line.content.is_empty() {
                continue;
            } else if let Some(footer) = Footer::on(&line, self.keywords) {
                footers.push(footer);
                is_open = true;
            } else if is_next_commit || is_added_by_tool(line.content) {
                is_open = false;
            } else if let Some(last) = footers.last_mut().filter(|_| is_open) {
                let value = from(self.footer, if last.value.is_empty() { line.content } else { last.value });
                last.value = &value[..before(value, line.content).len() + line.content.len()];
            }
        }
        footers
    }
}

/// The last paragraph of `details`, if git would read each of its lines as a trailer.
pub(super) fn git_trailers(details: &str) -> Vec<Footer<'_>> {
    let lines: Vec<&str> = details.trim_end().lines().collect();
    let Some(blank) = lines.iter().skip(1).rposition(|line| line.trim().is_empty()) else { return Vec::new() };
    let mut trailers: Vec<Footer<'_>> = Vec::new();
    for line in lines[blank + 2..].iter().filter(|line| !line.starts_with(CHERRY_PICKED)) {
        let (token, rest) = split_while(line, |c| c.is_ascii_alphanumeric() || c == '-');
        match (rest.trim_start().strip_prefix(':'), trailers.last_mut()) {
            (Some(value), _) if !token.is_empty() => {
                trailers.push(Footer { token, value: value.trim(), breaking: false })
            }
            (_, Some(last)) if line.starts_with([' ', '\t']) => {
                let value = from(details, last.value);
                last.value = &value[..before(value, line).len() + line.len()];
            }
            _ => return Vec::new(),
        }
    }
    trailers
}

/// Lines that tools put among footers, such as the rule that GitHub draws above a squash's co-authors.
fn is_added_by_tool(content: &str) -> bool {
    let is_sentence = content.starts_with(CHERRY_PICKED) || content.starts_with("See merge request ");
    is_sentence || content == "---------" || NESTING_MARKS.contains(&content)
}

fn without_blank_lines(text: &str) -> &str {
    let text = text.trim_end_matches(is_padding);
    let padding = before(text, text.trim_start_matches(is_padding));
    &text[line_start(text, padding.len())..]
}
