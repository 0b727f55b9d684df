//! Collects replacements, and makes of them each file's new bytes.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::field::VersionField;
use super::files::Source;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::Span;

pub const SHARED_VERSION_REMEDY: &str =
    "put the packages that share it in one `group`, or give each a version of its own";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileChange {
    /// From the repository's root, past any symbolic link.
    pub path: String,
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

struct Edit {
    end: usize,
    text: String,
    version: Version,
}

/// By path, then by where each edit starts.
#[derive(Default)]
pub struct Edits(BTreeMap<String, (Rc<Source>, BTreeMap<usize, Edit>)>);

impl Edits {
    pub fn set(&mut self, field: &VersionField, version: &Version) -> Result<()> {
        self.replace(&field.source, field.span, field.written(version)?, version)
    }

    /// Where two edits for one version overlap, as a marker on a manifest's version does, the first is kept.
    pub fn replace(&mut self, source: &Rc<Source>, span: Span, text: String, version: &Version) -> Result<()> {
        let (_, edits) = self.0.entry(source.path.clone()).or_insert_with(|| (Rc::clone(source), BTreeMap::new()));
        let before = edits.range(..span.end.max(span.start + 1)).next_back();
        match before.filter(|&(&start, edit)| start == span.start || edit.end > span.start) {
            None => drop(edits.insert(span.start, Edit { end: span.end, text, version: version.clone() })),
            Some((_, edit)) if edit.version == *version => {}
            Some((_, edit)) => {
                let message =
                    format!("this one place in {} would get both {} and {version}", source.path, edit.version);
                return Err(source.error(span, message).hint(SHARED_VERSION_REMEDY));
            }
        }
        Ok(())
    }

    pub fn covers(&self, field: &VersionField) -> bool {
        self.0.get(&field.source.path).is_some_and(|(_, edits)| edits.contains_key(&field.span.start))
    }

    /// The files that differ from how they were read.
    pub fn changes(&self) -> Result<Vec<FileChange>> {
        let mut changes = Vec::new();
        for (path, (source, edits)) in &self.0 {
            let encode = |text: &str| {
                source.file.encode(text).ok_or_else(|| {
                    Error::new(format!("cannot write {path} in its code page")).hint("save the file as UTF-8")
                })
            };
            let new = encode(&applied(source.text(), edits))?;
            let old = encode(source.text())?;
            if new != old {
                changes.push(FileChange { path: path.clone(), old, new });
            }
        }
        Ok(changes)
    }
}

fn applied(old: &str, edits: &BTreeMap<usize, Edit>) -> String {
    let mut new = String::with_capacity(old.len());
    let mut kept = 0;
    for (&start, edit) in edits {
        new.extend([Span::new(kept, start).of(old), &edit.text]);
        kept = edit.end;
    }
    new + Span::new(kept, old.len()).of(old)
}
