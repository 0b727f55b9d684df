//! release-please's files for Java: `versions.txt`, which lists each artifact as `name:released:current`, and
//! markers such as `{x-version-update:name:current}`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::in_text;
use crate::manifest::edits::Edits;
use crate::manifest::files::{Files, Source};
use crate::manifest::paths;
use crate::manifest::release::{Baseline, Release};
use crate::manifest::spelling::{SNAPSHOT, split_numbers};
use crate::report::Result;
use crate::scheme::Version;
use crate::text::Span;

pub const VERSIONS_FILE: &str = "versions.txt";
const MARKER: &str = "{x-version-update";

/// A line of `versions.txt`.
struct Artifact<'a> {
    name: &'a str,
    released: Span,
    current: Span,
}

enum Marker<'a> {
    Line(Column<'a>),
    Start(Column<'a>),
    End,
}

/// One of an artifact's two versions.
#[derive(Clone, Copy)]
struct Column<'a> {
    artifact: &'a str,
    /// The version that is being worked on, which is a snapshot between releases.
    is_current: bool,
}

pub fn applies_to(source: &Source) -> bool {
    !artifacts(source).is_empty()
        || source.text().contains(MARKER) && source.lines().any(|(_, line)| marker(line).is_some())
}

fn artifacts(source: &Source) -> Vec<Artifact<'_>> {
    if paths::file_name(&source.path) != VERSIONS_FILE {
        return Vec::new();
    }
    let mut found = Vec::new();
    for (start, line) in source.lines().filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let parts: Vec<&str> = line.split(':').collect();
        let [name, released, current] = parts[..] else { continue };
        let span = |offset: usize, part: &str| {
            let end = start + offset + part.trim_end().len();
            Span::new(end - part.trim().len(), end)
        };
        let current = current.split('#').next().unwrap_or_default();
        if split_numbers(released.trim()).is_some() && split_numbers(current.trim()).is_some() {
            let (released, current) = (span(name.len() + 1, released), span(name.len() + released.len() + 2, current));
            found.push(Artifact { name: name.trim(), released, current });
        }
    }
    found
}

fn marker(line: &str) -> Option<(Marker<'_>, Span)> {
    let (before, rest) = line.split_once(MARKER)?;
    let (inside, after) = rest.split_once('}')?;
    if before.ends_with('`') && after.starts_with('`') {
        return None;
    }
    let span = Span::new(before.len(), line.len() - after.len());
    let marker = match inside.split(':').collect::<Vec<_>>()[..] {
        ["-end"] => Marker::End,
        [form @ ("" | "-start"), artifact, column @ ("current" | "released")] => {
            let column = Column { artifact, is_current: column == "current" };
            if form.is_empty() { Marker::Line(column) } else { Marker::Start(column) }
        }
        _ => return None,
    };
    Some((marker, span))
}

/// Sets the versions of a release's artifacts.
pub struct Update<'a> {
    pub files: &'a Files<'a>,
    pub release: &'a Release<'a>,
    /// The versions that the package is likely to have in the text now.
    pub known: &'a [Version],
    /// Whether an artifact, which a `versions.txt` in some folder lists, is this package's.
    pub is_own: &'a dyn Fn(&str, &str) -> bool,
    /// Whether these are the edits that open the next snapshot.
    pub to_snapshot: bool,
}

impl Update<'_> {
    pub fn edit(&self, edits: &mut Edits, source: &Rc<Source>) -> Result<()> {
        let versions = self.new_versions(source)?;
        let mut set = |span: Span, column: Column| {
            let new = match &versions {
                Some(versions) => versions.get(column.artifact).cloned(),
                None => self.is_known(span.of(source.text())).then(|| self.version()),
            };
            let Some(new) = new else { return Ok(()) };
            let new = if self.to_snapshot && column.is_current { self.snapshot_after(&new) } else { new };
            edits.replace(source, span, new, &self.release.version)
        };
        for Artifact { name, released, current } in artifacts(source) {
            set(released, Column { artifact: name, is_current: false })?;
            set(current, Column { artifact: name, is_current: true })?;
        }
        let mut block: Option<(Column, Span)> = None;
        for (start, line) in source.lines() {
            let (column, marked) = match marker(line) {
                Some((Marker::Line(column), span)) => (Some(column), span),
                Some((Marker::Start(column), span)) => {
                    block = Some((column, span.shifted(start)));
                    continue;
                }
                Some((Marker::End, span)) => (block.take().map(|(column, _)| column), span),
                None => (block.map(|(column, _)| column), Span::default()),
            };
            if let Some(column) = column
                && let Some(span) = self.version_in(line, marked)
            {
                set(span.shifted(start), column)?;
            }
        }
        match block {
            Some((_, span)) => Err(source
                .error(span, format!("the block of this marker in {} never ends", source.path))
                .hint("put `{x-version-update-end}` in a comment after its last line")),
            None => Ok(()),
        }
    }

    /// The first version in a line, outside its marker.
    fn version_in(&self, line: &str, marker: Span) -> Option<Span> {
        let span = in_text::all(line, self.known).into_iter().find(|span| !marker.range().contains(&span.start))?;
        Some(Span::new(span.start, span.end + if line[span.end..].starts_with(SNAPSHOT) { SNAPSHOT.len() } else { 0 }))
    }

    /// Each artifact's new version, by the `versions.txt` that is nearest to `source`; `None` if there is none.
    fn new_versions(&self, source: &Source) -> Result<Option<FxHashMap<String, String>>> {
        for folder in paths::upwards(paths::parent(&source.path)) {
            let Some(list) = self.files.source(&paths::child(folder, VERSIONS_FILE))? else { continue };
            let at_last_release = match self.release.baseline {
                Baseline::LastRelease(tree) => tree.read(&list.path)?.map(|bytes| Source::new(&list.path, &bytes)),
                _ => None,
            };
            let mut versions = FxHashMap::default();
            // The later one wins, so that a second run of one release starts from the same versions.
            for list in std::iter::once(&list).chain(&at_last_release) {
                for artifact in artifacts(list).iter().filter(|artifact| (self.is_own)(artifact.name, folder)) {
                    let (released, current) = (artifact.released.of(list.text()), artifact.current.of(list.text()));
                    versions.insert(artifact.name.to_owned(), self.next(released, current));
                }
            }
            if !artifacts(&list).is_empty() {
                return Ok(Some(versions));
            }
        }
        Ok(None)
    }

    /// An artifact with a version of its own takes the same step as the package; at 0.x, a minor one at most.
    fn next(&self, released: &str, current: &str) -> String {
        if self.is_known(released) || self.is_known(current) {
            return self.version();
        }
        let (Some(from), Some((own, label))) = (&self.release.previous, split_numbers(released)) else {
            return current.trim_end_matches(SNAPSHOT).to_owned();
        };
        let to = &self.release.version;
        let (major, minor, patch) = match (to.major != from.major, to.minor != from.minor) {
            (true, _) if own.major > 0 => (own.major.saturating_add(1), 0, 0),
            (true, _) | (_, true) => (own.major, own.minor.saturating_add(1), 0),
            _ => (own.major, own.minor, own.patch.saturating_add(u64::from(to.patch != from.patch))),
        };
        // A label of its own, such as `-beta`, stays. The package's pre-release comes after it.
        let label = label.strip_suffix(&format!("-{}", from.prerelease())).unwrap_or(label);
        let prerelease = if to.is_stable() { String::new() } else { format!("-{}", to.prerelease()) };
        format!("{major}.{minor}.{patch}{label}{prerelease}")
    }

    fn version(&self) -> String {
        self.release.version.clone().with_build("").to_string()
    }

    fn is_known(&self, text: &str) -> bool {
        let text = text.trim_end_matches(SNAPSHOT);
        self.known.iter().any(|known| known.to_string() == text)
    }

    /// After a pre-release, work goes on towards the same version.
    fn snapshot_after(&self, released: &str) -> String {
        let version = &self.release.version;
        match split_numbers(released) {
            Some((own, label)) if version.is_stable() => {
                format!("{}.{}.{}{label}{SNAPSHOT}", own.major, own.minor, own.patch.saturating_add(1))
            }
            _ => format!("{}{SNAPSHOT}", released.trim_end_matches(&format!("-{}", version.prerelease()))),
        }
    }
}
