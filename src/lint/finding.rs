//! What lint says about a message.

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
    /// Git or a forge wrote it for a merge.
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
    pub rule: &'static str,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Stands beside the underline.
    pub label: Option<String>,
    pub help: Option<String>,
    /// The header with every clear correction made.
    pub fix: Option<String>,
    pub(super) edit: Option<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Edit {
    /// Never reaches over a line end.
    pub span: Span,
    pub text: String,
    /// Whether it cannot change the meaning, so that `--fix` may make it.
    pub is_safe: bool,
}

/// A rule's check fills in what it found; the linter adds the rule's name and level.
impl Finding {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { rule: "", severity: Severity::Error, message, span, label: None, help: None, fix: None, edit: None }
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

    pub(super) fn edit(self, span: Span, text: impl Into<String>, is_safe: bool) -> Self {
        Self { edit: Some(Edit { span, text: text.into(), is_safe }), ..self }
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
