//! Draws an error or a finding as a compiler would: title, underlined source line, remedies.

use std::borrow::Cow;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::lint::Severity;
use crate::report::{Error, SourceLocation};
use crate::text::{printable, printable_with_span};

pub struct Diagnostic<'a> {
    pub severity: Severity,
    /// Shown in brackets, as in `error[type-enum]`.
    pub code: Option<&'a str>,
    pub title: &'a str,
    /// A place whose `file` is empty shows only its line.
    pub place: Option<&'a SourceLocation>,
    /// Is shown beside the underline.
    pub label: Option<&'a str>,
    /// The closing lines, each a name and a message: `= fix: …`.
    pub remedies: Vec<(&'static str, &'a str)>,
}

impl Diagnostic<'_> {
    pub(super) fn render(&self, colored: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut title = level.secondary_title(printable(self.title));
        if let Some(code) = self.code {
            title = title.id(code);
        }
        let snippet = self.place.map(|place| {
            let (line, span) = printable_with_span(&place.excerpt, place.span);
            let underline =
                AnnotationKind::Primary.span(span.range()).label(self.label.map(printable).map(Cow::into_owned));
            let file = (!place.file.is_empty()).then(|| printable(&place.file).into_owned());
            Snippet::source(line).line_start(place.position.line).path(file).annotation(underline)
        });
        let remedies = self.remedies.iter().map(|&(name, text)| Level::HELP.with_name(name).message(printable(text)));
        let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[Group::with_title(title).elements(snippet).elements(remedies)])
    }
}

impl<'a> From<&'a Error> for Diagnostic<'a> {
    fn from(error: &'a Error) -> Self {
        Self {
            severity: Severity::Error,
            code: None,
            title: &error.message,
            place: error.place.as_deref(),
            label: None,
            remedies: error.hints.iter().map(|hint| ("help", hint.as_str())).collect(),
        }
    }
}
