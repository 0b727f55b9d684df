//! The files that the config lists, and the README: versions under keys, in patterns and at markers.

mod build_numbers;
mod globs;
mod in_text;
pub mod java;
mod markers;
mod search;
mod template;

use std::rc::Rc;

use super::edits::Edits;
use super::field::VersionField;
use super::files::{Files, Source};
use super::paths;
use super::settings::FileSettings;
use super::spelling::{Spelling, is_placeholder};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::Span;
use build_numbers::BuildNumbers;
use globs::{missing, named};
use search::{matched, under_key};

pub use build_numbers::FilesAt;
pub use globs::skipped;
pub use in_text::all as versions_in;
pub use search::versions_matching;

#[derive(Default)]
pub struct ListedFiles {
    /// The values under configured keys, which are held to the same rules as a manifest's version.
    pub keys: Vec<VersionField>,
    /// What patterns matched, and files that are only a version. These are set whatever version they have.
    matches: Vec<VersionField>,
    marked: Vec<Rc<Source>>,
    build_numbers: Vec<BuildNumbers>,
    readmes: Vec<Rc<Source>>,
    warnings: Vec<String>,
}

/// What came of looking for one table's version in some files.
enum SearchResult {
    NoFiles,
    Found,
    /// With what the first file lacks.
    NoMatch(Error),
}

impl ListedFiles {
    /// Adds those files of `tables` that are `wanted`.
    pub fn add(
        &mut self,
        files: &Files,
        tables: &[FileSettings],
        folder: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<()> {
        for table in tables.iter().filter(|table| !table.skip) {
            let (own, others): (Vec<_>, Vec<_>) =
                named(files, &table.path, folder)?.into_iter().partition(|path| wanted(path));
            // A glob may take in files that have no version, so long as one of them has, in any package.
            if let SearchResult::NoMatch(error) = self.add_files(files, table, &own)?
                && !matches!(Self::default().add_files(files, table, &others), Ok(SearchResult::Found))
            {
                return Err(error);
            }
        }
        Ok(())
    }

    fn add_files(&mut self, files: &Files, table: &FileSettings, paths: &[String]) -> Result<SearchResult> {
        let mut search = SearchResult::NoFiles;
        for path in paths {
            let source = files.source(path)?.ok_or_else(|| missing(files, path))?;
            search = match (self.add_file(files, table, &source)?, search) {
                (Ok(()), _) => SearchResult::Found,
                (Err(error), SearchResult::NoFiles) => SearchResult::NoMatch(error),
                (Err(_), earlier) => earlier,
            };
        }
        Ok(search)
    }

    /// The inner error says that the file is sound but has no match.
    fn add_file(&mut self, files: &Files, table: &FileSettings, source: &Rc<Source>) -> Result<Result<()>> {
        if table.increment {
            return Ok(BuildNumbers::find(source, table)?.map(|numbers| self.build_numbers.push(numbers)));
        }
        if let Some(key) = &table.key {
            return Ok(under_key(files, source, key)?.map(|fields| self.keys.extend(fields)));
        }
        if let Some(pattern) = &table.pattern {
            return Ok(matched(source, pattern).map(|fields| self.matches.extend(fields)));
        }
        let whole = VersionField::new(source, 0..source.text().len(), Spelling::Plain);
        if is_marked(source) || java::applies_to(source) {
            self.marked.push(Rc::clone(source));
        } else if !whole.text().is_empty() && whole.version().is_some() {
            self.matches.push(whole);
        } else {
            return Ok(Err(Error::new(format!("{} has no version marker", source.path))
                .hint("put `relx-version` in a comment on each line that contains the version")
                .hint("or give its `[[file]]` a `key` or a `pattern`")));
        }
        Ok(Ok(()))
    }

    /// Nobody asked for the README, so one that cannot be read is only worth a warning.
    pub fn add_readme(&mut self, files: &Files, folder: &str) {
        let is_readme = |name: &str| name.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case("readme"));
        for path in
            files.under(folder).filter(|path| paths::parent(path) == folder && is_readme(paths::file_name(path)))
        {
            match files.source(path) {
                // A member's README is often a link to the root's, whose markers are not the member's.
                Ok(source) => self.readmes.extend(source.filter(|it| paths::below(folder, &it.path).is_some())),
                Err(error) => self.warnings.push(format!("{path} was not searched for version markers: {error}")),
            }
        }
    }

    pub fn marked_readme(&self) -> Option<&str> {
        self.readmes.iter().find(|source| is_marked(source)).map(|source| source.path.as_str())
    }

    pub fn drop_readmes_of(&mut self, other: &Self) {
        self.readmes.retain(|source| !other.has(&source.path));
    }

    fn paths(&self) -> impl Iterator<Item = &str> {
        let fields = self.keys.iter().chain(&self.matches);
        fields.map(|field| &field.source).chain(&self.marked).map(|source| source.path.as_str())
    }

    pub fn first_path(&self) -> Option<&str> {
        self.paths().chain(self.build_numbers.iter().map(|numbers| numbers.source.path.as_str())).next()
    }

    pub fn has_versions(&self) -> bool {
        self.paths().next().is_some()
    }

    /// Whether a build number is listed in this file.
    pub fn counts_in(&self, path: &str) -> bool {
        self.build_numbers.iter().any(|numbers| numbers.source.path == path)
    }

    pub fn matches(&self) -> &[VersionField] {
        &self.matches
    }

    pub fn any_match_holds(&self, version: &Version) -> bool {
        self.matches.iter().any(|field| field.holds(version))
    }

    pub fn has(&self, path: &str) -> bool {
        self.paths().any(|listed| listed == path)
    }

    pub fn matched_version(&self) -> Option<Version> {
        self.matches.iter().filter_map(VersionField::version).find(|version| !is_placeholder(version))
    }

    /// Sets all but the keys.
    pub fn edit(
        &self,
        edits: &mut Edits,
        update: &java::Update,
        at: FilesAt,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let (version, known) = (&update.release.version, update.known);
        for numbers in &self.build_numbers {
            numbers.edit(edits, update.release, at)?;
        }
        for source in self.marked.iter().filter(|source| java::applies_to(source)) {
            update.edit(edits, source)?;
        }
        warnings.extend_from_slice(&self.warnings);
        let marked = self.marked.iter().map(|source| (source, true));
        for (source, is_listed) in marked.chain(self.readmes.iter().map(|source| (source, false))) {
            let blocks = template::blocks(source, version)?;
            let spans: Vec<Span> = blocks.iter().map(|block| block.whole).collect();
            for block in blocks {
                edits.replace(source, block.replaced, block.text, version)?;
            }
            for marked in markers::replacements(source, version, known, &spans) {
                match marked {
                    Ok((span, text)) => edits.replace(source, span, text, version)?,
                    Err(error) if is_listed => return Err(error),
                    Err(error) => warnings.push(error.to_string()),
                }
            }
        }
        self.matches.iter().try_for_each(|field| edits.set(field, version))
    }
}

fn is_marked(source: &Source) -> bool {
    markers::any(source) || template::any(source)
}
