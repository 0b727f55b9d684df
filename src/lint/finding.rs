//! What lint says about a message.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::Serialize;

use crate::message::Generated;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Debug)]
pub struct Verdict<'a> {
    /// The first line, as written.
    pub header: &'a str,
    pub skipped: Option<Skip>,
    /// In the order of their places.
    pub findings: Vec<Finding>,
}

/// Why a message was not checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Skip {
    /// It is a merge, and its header is one that git or a forge wrote, or matches no convention.
    Merge,
    /// Git or a forge wrote it for a revert.
    Revert,
    /// It is a `fixup!`, `squash!` or `amend!`, at commit time.
    Autosquash,
    /// It is a bare version.
    Version,
    /// It is relx's own release commit.
    Release,
    /// Its header matches `ignore`.
    Ignored,
    /// Its author matches `ignore-authors`.
    IgnoredAuthor,
    /// Its branch matches `ignore-branches`.
    IgnoredBranch,
    /// Its header matches `local-only`, at commit time.
    LocalOnly,
}

impl Skip {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Merge => "a merge",
            Self::Revert => "a revert",
            Self::Autosquash => "to be squashed into another commit",
            Self::Version => "a bare version",
            Self::Release => "a release commit",
            Self::Ignored => "it matches `ignore`",
            Self::IgnoredAuthor => "its author matches `ignore-authors`",
            Self::IgnoredBranch => "its branch matches `ignore-branches`",
            Self::LocalOnly => "it matches `local-only`",
        }
    }
}

impl From<Generated> for Skip {
    fn from(generated: Generated) -> Self {
        match generated {
            Generated::Merge => Self::Merge,
            Generated::Revert => Self::Revert,
            Generated::Autosquash => Self::Autosquash,
            Generated::Version => Self::Version,
            Generated::Release => Self::Release,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: Cow<'static, str>,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Shown beside the underline.
    pub label: Option<String>,
    pub help: Option<String>,
    /// The header with every clear correction made.
    pub fix: Option<String>,
    /// Whether it is about the branch, and so the same for each of its commits.
    pub is_about_branch: bool,
    /// They are made all together, or not at all.
    pub(super) edits: Vec<Edit>,
    /// How many mistakes it represents.
    pub(super) occurrences: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Edit {
    /// Never crosses a line end.
    pub span: Span,
    pub action: Action,
    /// Whether it cannot change the meaning, so that `--fix` may make it.
    pub is_safe: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Replace(String),
    /// Removes the line that holds the span, with its line end.
    RemoveLine,
}

impl Edit {
    /// The new text, if the edit adds and removes no line.
    pub fn inline_text(&self) -> Option<&str> {
        match &self.action {
            Action::Replace(text) if !text.contains('\n') => Some(text),
            _ => None,
        }
    }
}

/// A rule's check fills in what it found; the linter adds the rule's name and level.
impl Finding {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            rule: Cow::Borrowed(""),
            severity: Severity::Error,
            message,
            span,
            label: None,
            help: None,
            fix: None,
            is_about_branch: false,
            edits: Vec::new(),
            occurrences: 1,
        }
    }

    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub(super) fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    /// Keeps it a warning even where its rule is an error.
    pub(super) fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    /// The text to put in the underlined place.
    pub(super) fn replace(self, text: impl Into<String>, is_safe: bool) -> Self {
        let span = self.span;
        self.edit(span, text, is_safe)
    }

    pub(super) fn edit(mut self, span: Span, text: impl Into<String>, is_safe: bool) -> Self {
        self.edits.push(Edit { span, action: Action::Replace(text.into()), is_safe });
        self
    }

    pub(super) fn remove_lines(mut self, lines: impl Iterator<Item = Span>) -> Self {
        self.edits.extend(lines.map(|span| Edit { span, action: Action::RemoveLine, is_safe: true }));
        self
    }

    pub(super) fn did_you_mean(self, meant: &str, is_safe: bool) -> Self {
        self.label(format!("did you mean `{meant}`?")).replace(meant, is_safe)
    }
}

/// A part of the message in backticks, cut short if it is long.
pub(super) fn quoted(part: &str) -> String {
    const LONGEST: usize = 60;
    match part.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", &part[..cut]),
        None => format!("`{part}`"),
    }
}

/// Names a character that the eye cannot tell from another, or cannot see.
pub(super) fn character_name(c: char) -> String {
    let name = match c {
        ' ' => return "a space".to_owned(),
        '\t' => return "a tab".to_owned(),
        '\r' => "a carriage return",
        '\u{FEFF}' => "a byte-order mark",
        '\u{A0}' | '\u{202F}' => "a no-break space",
        '\u{200B}' => "a zero-width space",
        '：' => "a full-width colon",
        '（' | '）' => "a full-width parenthesis",
        '！' => "a full-width exclamation mark",
        _ if c.is_whitespace() => "a special space",
        _ => "an invisible character",
    };
    format!("{name} (U+{:04X})", u32::from(c))
}

pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().collect::<Vec<_>>().join(", ")
}
