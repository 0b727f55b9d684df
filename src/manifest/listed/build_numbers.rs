//! Build numbers: whole numbers that go up by one at each release.

use std::rc::Rc;

use super::search::groups;
use crate::manifest::document::{Document, Format};
use crate::manifest::edits::Edits;
use crate::manifest::files::{Source, Tree};
use crate::manifest::release::{Baseline, Release};
use crate::manifest::settings::FileSettings;
use crate::report::{Error, Result};
use crate::text::Span;

/// The build numbers that one `[[file]]` table finds in one file.
pub struct BuildNumbers {
    pub source: Rc<Source>,
    table: FileSettings,
    numbers: Vec<(Span, u64)>,
}

/// Which release the package's version files are at, before any edit.
#[derive(Clone, Copy, PartialEq)]
pub enum FilesAt {
    LastRelease,
    ThisRelease,
    Neither,
}

impl BuildNumbers {
    /// The inner error says that the file is sound but has no match.
    pub fn find(source: &Rc<Source>, table: &FileSettings) -> Result<Result<Self>> {
        let spans = match (&table.key, &table.pattern) {
            (Some(key), _) => match Document::parse(source, Format::of(source))?.values(key) {
                Err(no_match) if no_match.place.is_none() => return Ok(Err(no_match)),
                values => values?.iter().map(|node| node.span).collect(),
            },
            (None, Some(pattern)) => match groups(source, pattern) {
                Ok(spans) => spans,
                Err(no_match) => return Ok(Err(no_match)),
            },
            (None, None) => vec![Span::new(0, source.text().len())],
        };
        let mut numbers = spans.into_iter().map(|span| number(source, span)).collect::<Result<Vec<_>>>()?;
        numbers.sort_unstable();
        numbers.dedup();
        Ok(Ok(Self { source: Rc::clone(source), table: table.clone(), numbers }))
    }

    pub fn edit(&self, edits: &mut Edits, release: &Release, files_at: FilesAt) -> Result<()> {
        let others = match release.baseline {
            Baseline::CurrentFiles => None,
            Baseline::LastRelease(tree) | Baseline::OtherBranch(tree) => self.in_tree(tree),
        };
        for (position, &(span, now)) in self.numbers.iter().enumerate() {
            let other = others.as_ref().map(|others| others[position].1);
            let new = match (release.baseline, other) {
                (Baseline::OtherBranch(_), _) => now.max(other.unwrap_or(now)),
                // A run without a tag has counted this release already.
                (Baseline::LastRelease(_), Some(last)) if now > last && files_at != FilesAt::LastRelease => now,
                (Baseline::LastRelease(_), None) if files_at == FilesAt::ThisRelease => now,
                _ => now + 1,
            };
            let width = span.range().len();
            edits.replace(&self.source, span, format!("{new:0width$}"), &release.version)?;
        }
        Ok(())
    }

    /// The same numbers in another commit, if it has them all.
    fn in_tree(&self, tree: &dyn Tree) -> Option<Vec<(Span, u64)>> {
        let source = Source::new(&self.source.path, &tree.read(&self.source.path).ok()??);
        let other = Self::find(&source, &self.table).ok()?.ok()?;
        (other.numbers.len() == self.numbers.len()).then_some(other.numbers)
    }
}

fn number(source: &Source, span: Span) -> Result<(Span, u64)> {
    let written = span.of(source.text());
    let (text, end) = (written.trim(), span.start + written.trim_end().len());
    // Part of a longer number, as `\d+` finds in `1_000`, must not be counted on its own.
    let continues = matches!(source.text().as_bytes()[end..], [b'0'..=b'9', ..] | [b'_', b'0'..=b'9', ..]);
    match text.parse::<u64>() {
        Ok(number) if number < u64::MAX && !text.starts_with('+') && !continues => {
            Ok((Span::new(end - text.len(), end), number))
        }
        _ => Err(not_a_number(source, span)),
    }
}

fn not_a_number(source: &Source, span: Span) -> Error {
    source
        .error(span, format!("the build number in {} is not a plain whole number", source.path))
        .hint("write it with digits only, such as `7`; or correct its `[[file]]`, which has `increment = true`")
}
