//! A place in a file that holds a version.

use std::rc::Rc;

use super::files::Source;
use super::requirement::Dialect;
use super::spelling::{SNAPSHOT, Spelling};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{Position, Span};

#[derive(Clone)]
pub struct VersionField {
    pub source: Rc<Source>,
    pub span: Span,
    pub spelling: Spelling,
}

impl VersionField {
    /// The field of what `span` covers, less the spaces around it.
    pub fn new(source: &Rc<Source>, span: impl Into<Span>, spelling: Spelling) -> Self {
        let span = span.into().clamped(source.text());
        let text = span.of(source.text());
        let end = span.start + text.trim_end().len();
        Self { source: Rc::clone(source), span: Span::new(end - text.trim().len(), end), spelling }
    }

    pub fn text(&self) -> &str {
        self.span.of(self.source.text())
    }

    /// Equal for the manifests that inherit one version.
    pub fn id(&self) -> (&str, Span) {
        (&self.source.path, self.span)
    }

    /// `file:line`
    pub fn place(&self) -> String {
        format!("{}:{}", self.source.path, Position::of(self.source.text(), self.span.start).line)
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(self.span, message)
    }

    pub fn version(&self) -> Option<Version> {
        self.spelling.read(self.text())
    }

    /// The version, which has to be one.
    pub fn require_version(&self) -> Result<Version> {
        self.version().ok_or_else(|| self.not_a_version().hint(self.skip_hint()))
    }

    pub fn not_a_version(&self) -> Error {
        let shown = self.text().lines().next().unwrap_or_default();
        self.error(format!("the version `{shown:.60}` in {} is not SemVer", self.source.path))
            .hint("write it as MAJOR.MINOR.PATCH, such as `1.2.0`")
    }

    /// Whether it names the version that is being worked towards, rather than the last release.
    pub fn is_snapshot(&self) -> bool {
        match self.spelling {
            Spelling::Maven | Spelling::Requirement(Dialect::Exact) => self.text().ends_with(SNAPSHOT),
            spelling => matches!(spelling, Spelling::Revision | Spelling::Changelist),
        }
    }

    /// Whether it is at `version`, as far as it can spell that.
    pub fn holds(&self, version: &Version) -> bool {
        let numbers = Version::new(version.major, version.minor, version.patch);
        match self.spelling {
            Spelling::Requirement(dialect) => dialect.means(self.text(), version),
            Spelling::Numbers | Spelling::Assembly => self.version() == Some(numbers),
            _ => self.version().is_some_and(|own| own.is_like(version)),
        }
    }

    /// The text here once the version is `version`.
    pub fn written(&self, version: &Version) -> Result<String> {
        self.spelling.write(self.text(), version).map_err(|limit| {
            self.error(format!("{} cannot hold the version {version}: {limit}", self.source.path))
                .hint("release another version, or pass `--no-files` to leave the version files as they are")
        })
    }

    pub fn skip_hint(&self) -> String {
        let path = &self.source.path;
        format!(
            "if the version in {path} is not the project's, add a `[[file]]` with `path = \"{path}\"` and `skip = true`"
        )
    }
}
