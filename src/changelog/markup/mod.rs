//! Markdown to reStructuredText and back, through what both can say: headings, lists, code, emphasis and links.
//!
//! A CommonMark library would do one direction, but it slows the start of every hook; `changelog::lines` has the figure.

mod block;
mod markdown;
mod rst;
mod rst_reader;

use super::lines::{self, Line};
pub use rst::Adornment;

/// The markup of a changelog file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Markdown,
    Rst,
}

impl Format {
    /// By the extensions of the file's name, so `NEWS.rst.txt` and `notes.rst.j2` are reStructuredText too.
    pub fn of(path: &str) -> Self {
        let name = path.rsplit('/').next().unwrap_or(path).to_ascii_lowercase();
        if name.split('.').skip(1).any(|extension| matches!(extension, "rst" | "rest")) {
            Self::Rst
        } else {
            Self::Markdown
        }
    }

    pub(super) fn lines(self, text: &str) -> Vec<Line<'_>> {
        match self {
            Self::Markdown => lines::lines(text, true),
            Self::Rst => lines::split(text),
        }
    }

    pub(super) fn comment(self, text: &str) -> String {
        match self {
            Self::Markdown => format!("<!-- {text} -->"),
            Self::Rst => format!(".. {text}"),
        }
    }

    /// `part` of the changelog `whole`, whose link targets it may name, as Markdown.
    pub fn to_markdown(self, part: &str, whole: &str) -> String {
        match self {
            Self::Markdown => part.to_owned(),
            Self::Rst => markdown::write(&rst_reader::read(part, whole)),
        }
    }
}

/// The first heading gets the first of `adornments`, and all others are below it.
pub fn to_rst(markdown: &str, adornments: &[Adornment]) -> String {
    rst::write(&markdown::read(markdown), adornments)
}
