//! The files that the config lists, and the README: versions under keys, in patterns and at markers.

mod markers;
mod mention;
mod template;

use std::rc::Rc;

use semver::Version;

use super::document::{Format, KeyPath};
use super::edits::Edits;
use super::files::{Files, Source};
use super::paths;
use super::settings::FileSettings;
use super::site::Site;
use super::spelling::{Spelling, is_placeholder};
use crate::report::{Error, Result};
use crate::text::{Glob, Pattern, Span};

#[derive(Default)]
pub struct Listed {
    /// The values under configured keys, which are held to the same rules as a manifest's version.
    pub keys: Vec<Site>,
    /// What patterns matched, and files that are only a version. These are set whatever version they have.
    matches: Vec<Site>,
    marked: Vec<Rc<Source>>,
    readmes: Vec<Rc<Source>>,
    warnings: Vec<String>,
}

/// What came of looking for one table's version in some files.
enum Search {
    NoFiles,
    Found,
    /// With what the first file lacks.
    NoMatch(Error),
}

impl Listed {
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
            if let Search::NoMatch(error) = self.add_files(files, table, &own)?
                && !matches!(Self::default().add_files(files, table, &others), Ok(Search::Found))
            {
                return Err(error);
            }
        }
        Ok(())
    }

    fn add_files(&mut self, files: &Files, table: &FileSettings, paths: &[String]) -> Result<Search> {
        let mut search = Search::NoFiles;
        for path in paths {
            let source = files.source(path)?.ok_or_else(|| missing(files, path))?;
            search = match (self.add_file(files, table, &source)?, search) {
                (Ok(()), _) => Search::Found,
                (Err(error), Search::NoFiles) => Search::NoMatch(error),
                (Err(_), earlier) => earlier,
            };
        }
        Ok(search)
    }

    /// The inner error says that the file is sound but has no match.
    fn add_file(&mut self, files: &Files, table: &FileSettings, source: &Rc<Source>) -> Result<Result<()>> {
        if let Some(key) = &table.key {
            return Ok(under_key(files, source, key)?.map(|sites| self.keys.extend(sites)));
        }
        if let Some(pattern) = &table.pattern {
            return Ok(matched(source, pattern).map(|sites| self.matches.extend(sites)));
        }
        let whole = Site::new(source, 0..source.text().len(), Spelling::SemVer);
        if is_marked(source) {
            self.marked.push(Rc::clone(source));
        } else if !whole.text().is_empty() && whole.version().is_some() {
            self.matches.push(whole);
        } else {
            return Ok(Err(Error::new(format!("{} has no version marker", source.path))
                .hint("put `relx-version` in a comment on each line that holds the version")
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
        let sites = self.keys.iter().chain(&self.matches);
        sites.map(|site| &site.source).chain(&self.marked).map(|source| source.path.as_str())
    }

    pub fn first_path(&self) -> Option<&str> {
        self.paths().next()
    }

    pub fn has(&self, path: &str) -> bool {
        self.paths().any(|listed| listed == path)
    }

    pub fn matched_version(&self) -> Option<Version> {
        self.matches.iter().filter_map(Site::version).find(|version| !is_placeholder(version))
    }

    /// Sets all but the keys. `known` are the versions that the text is likely to have now.
    pub fn edit(
        &self,
        edits: &mut Edits,
        version: &Version,
        known: &[Version],
        warnings: &mut Vec<String>,
    ) -> Result<()> {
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
        self.matches.iter().try_for_each(|site| edits.set(site, version))
    }
}

fn is_marked(source: &Source) -> bool {
    markers::any(source) || template::any(source)
}

/// The files that `skip = true` hides, sorted.
pub fn skipped<'a>(files: &Files, tables: impl Iterator<Item = (&'a [FileSettings], &'a str)>) -> Result<Vec<String>> {
    let mut skipped = Vec::new();
    for (tables, folder) in tables {
        for table in tables.iter().filter(|table| table.skip) {
            skipped.extend(tracked(files, &table.path, folder));
        }
    }
    skipped.sort_unstable();
    Ok(skipped)
}

/// The tracked files that a path or glob names from `folder`; failing that, from the root.
fn tracked(files: &Files, glob: &Glob, folder: &str) -> Vec<String> {
    let from = |folder: &str| -> Vec<String> {
        if let Some(path) = paths::join(folder, glob.as_str()).filter(|path| files.has(path)) {
            return vec![path];
        }
        // The folders before the first wildcard are a plain path, which may go up.
        let plain = glob.as_str().find(['*', '?', '[', '{']).map(|wildcard| &glob.as_str()[..wildcard]);
        let Some(plain) = plain else { return Vec::new() };
        let (base, rest) = glob.as_str().split_at(plain.rfind('/').map_or(0, |slash| slash + 1));
        let (Some(base), Ok(rest)) = (paths::join(folder, base), Glob::try_from(rest.to_owned())) else {
            return Vec::new();
        };
        let matches = |path: &&str| paths::below(&base, path).is_some_and(|below| rest.matches_path(below));
        files.under(&base).filter(matches).map(str::to_owned).collect()
    };
    let found = from(folder);
    if found.is_empty() && !folder.is_empty() { from("") } else { found }
}

/// As [`tracked`], but no file is an error, and a plain path may go through a linked folder.
fn named(files: &Files, glob: &Glob, folder: &str) -> Result<Vec<String>> {
    let found = tracked(files, glob, folder);
    if !found.is_empty() {
        return Ok(found);
    }
    let path = paths::join(folder, glob.as_str()).ok_or_else(|| {
        Error::new(format!("the version file {glob} is outside the repository"))
            .hint("give `path` as a relative path that stays inside it")
    })?;
    if !glob.is_literal() {
        return Err(Error::new(format!("no tracked file matches {path}, which the config lists as a version file"))
            .hint("correct `path` in the config; `*` stays within a folder, `**` goes below"));
    }
    let real = files.tree().real_path(&path)?;
    if files.has(&real) { Ok(vec![real]) } else { Err(missing(files, &path)) }
}

fn missing(files: &Files, path: &str) -> Error {
    if matches!(files.tree().read(path), Ok(Some(_))) {
        return Error::new(format!("git does not track the version file {path}, or the config skips it"))
            .hint("commit it, so that the release commit can hold its change");
    }
    Error::new(format!("the version file {path} does not exist")).hint("correct `path` in the config")
}

fn under_key(files: &Files, source: &Rc<Source>, key: &KeyPath) -> Result<Result<Vec<Site>>> {
    let format = Format::of(source);
    let document = files.document(&source.path, format)?.ok_or_else(|| missing(files, &source.path))?;
    let values = match document.values(key) {
        Err(no_match) if no_match.place.is_none() => return Ok(Err(no_match)),
        values => values?,
    };
    let sites = values.into_iter().map(|node| {
        let site = document.site(node, Spelling::guess(node.text().unwrap_or_default()));
        if node.is_blank() {
            return Err(site
                .error(format!("the key `{key}` in {} has no value", source.path))
                .hint("give it the version"));
        }
        if site.version().is_some() {
            return Ok(site);
        }
        mention::within(&site).ok_or_else(|| site.not_a_version().hint("or correct `key` in the config"))
    });
    sites.collect::<Result<_>>().map(Ok)
}

/// A loose pattern such as `v(?<version>\S+)` also matches words, and takes in punctuation; only versions count.
fn matched(source: &Rc<Source>, pattern: &Pattern) -> Result<Vec<Site>> {
    // Line by line as well, so that `^` and `$` mean a line's ends, whichever kind those are.
    let groups = |(start, text): (usize, &str)| -> Vec<Span> {
        let groups = pattern.captures_iter(text).filter_map(|found| found.name("version"));
        groups.map(|group| Span::from(group.range()).shifted(start)).collect()
    };
    let spans: Vec<Span> = std::iter::once((0, source.text())).chain(source.lines()).flat_map(groups).collect();
    let sites: Vec<Site> = spans.iter().filter_map(|&span| mention::captured(source, span)).collect();
    let (path, pattern) = (&source.path, pattern.as_str());
    match spans.first() {
        None => Err(Error::new(format!("the pattern `{pattern}` matches nothing in {path}"))
            .hint("correct `pattern` in the config, or put the version in the file")),
        Some(&span) if sites.is_empty() => Err(source
            .error(span, format!("what the pattern `{pattern}` matches in {path} is not SemVer"))
            .hint("make the group `version` match a version such as `1.2.0`")),
        Some(_) => Ok(sites),
    }
}
