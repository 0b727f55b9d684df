//! What a change file says about one package.

use std::rc::Rc;

use super::{Bump, Commit};
use crate::message::{self, Convention, Parser, Syntax};
use crate::text::Fence;

#[derive(Debug)]
pub struct ChangeFile {
    /// Relative to the repository's root.
    pub path: String,
    /// What its front matter calls the package. A workspace with one tag has a name for each member.
    pub names: Vec<String>,
    pub note: Rc<Note>,
    /// The commit that added it, unless that was before the last release.
    pub commit: Option<Rc<Commit>>,
    pub pull_request: Option<u64>,
    /// Whether a release commit that has no tag yet has removed it.
    pub is_removed: bool,
}

/// The text of a change file, in Markdown.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Note {
    /// The first paragraph or heading, as one line. Empty if the text starts with something else.
    pub summary: String,
    pub details: String,
    /// From the lines `pr:`, `commit:` and `author:`, which replace what the history says.
    pub pull_request: Option<u64>,
    pub commit: Option<String>,
    pub authors: Vec<String>,
}

impl Note {
    pub fn parse(text: &str) -> Self {
        let mut note = Self::default();
        let mut lines = Vec::new();
        let mut has_code = false;
        for line in text.lines() {
            has_code |= Fence::on(line).is_some();
            if has_code || !note.read_attribution(line) {
                lines.push(line);
            }
        }
        let start = lines.iter().take_while(|line| line.trim().is_empty()).count();
        let length = match lines.get(start).and_then(|line| heading(line)) {
            Some(title) => {
                lines[start] = title;
                1
            }
            None => lines[start..].iter().take_while(|line| is_paragraph(line)).count(),
        };
        let (summary, details) = lines[start..].split_at(length);
        note.summary = summary.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ");
        note.details = details.join("\n").trim_start_matches('\n').trim_end().to_owned();
        note
    }

    /// Whether `line` names the pull request, the commit or an author, and nothing else.
    fn read_attribution(&mut self, line: &str) -> bool {
        let Some((key, value)) = line.split_once(':') else { return false };
        let value = value.trim();
        let is_id = (7..=64).contains(&value.len()) && value.bytes().all(|byte| byte.is_ascii_hexdigit());
        match key.to_ascii_lowercase().as_str() {
            "pr" | "pull" | "pull request" if let Ok(number) = value.trim_start_matches('#').parse() => {
                self.pull_request = Some(number);
            }
            "commit" if is_id => self.commit = Some(value.to_owned()),
            "author" | "user" if !value.is_empty() && !value.contains(char::is_whitespace) => {
                self.authors.push(value.trim_start_matches('@').to_owned());
            }
            _ => return false,
        }
        true
    }
}

fn heading(line: &str) -> Option<&str> {
    line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ')
}

fn is_paragraph(line: &str) -> bool {
    let line = line.trim();
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_item = ["- ", "* ", "+ "].iter().any(|bullet| line.starts_with(bullet))
        || after_number.len() < line.len() && [". ", ") "].iter().any(|mark| after_number.starts_with(mark));
    let is_heading = heading(line).is_some();
    let is_rule = line.chars().all(|c| "-=*_".contains(c));
    !(is_item
        || is_heading
        || is_rule
        || Fence::on(line).is_some()
        || line.starts_with(['>', '|'])
        || line.starts_with("<!--"))
}

impl ChangeFile {
    /// One line, never empty.
    pub fn summary(&self) -> &str {
        let first_line = self.note.details.lines().next().unwrap_or_default();
        let header = self.commit.as_ref().map_or("", |commit| &commit.header);
        [self.note.summary.as_str(), first_line, header].into_iter().find(|it| !it.is_empty()).unwrap_or(&self.path)
    }

    pub fn has_text(&self) -> bool {
        !self.note.summary.is_empty() || !self.note.details.is_empty()
    }

    /// The full id of the commit that the notes name.
    pub fn commit_id(&self) -> Option<&str> {
        self.note.commit.as_deref().or(self.commit.as_ref().map(|commit| commit.id.as_str()))
    }

    /// The message that a commit with this `bump` would have had. The issues are those of the commit that added the
    /// file, and so are the type and the scope if `is_typed`.
    pub(super) fn message<'a>(&'a self, bump: Bump, is_typed: bool, parser: Parser<'a>) -> message::Change<'a> {
        let parsed = self.commit.as_ref().and_then(|commit| parser.parse(&commit.text).changes.into_iter().next());
        let mut message = parsed.unwrap_or_default();
        if !is_typed || message.kind.is_none() && message.emoji.is_none() {
            message.syntax = Syntax::Convention(Convention::Conventional);
            message.kind = match bump {
                Bump::Major | Bump::None => None,
                Bump::Minor => Some("feat"),
                Bump::Patch => Some("fix"),
            };
            (message.scope, message.emoji, message.revert) = (None, None, None);
            message.notes.clear();
        }
        message.breaking = bump == Bump::Major;
        message.pull_request = self.note.pull_request.or(self.pull_request);
        message
    }
}
