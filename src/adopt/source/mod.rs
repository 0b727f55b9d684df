//! Finds other tools' config files and reads them as data.

mod document;
mod extends;
mod ini;
mod location;
mod script;
mod setting;
mod value;

use std::io::Read;

use crate::manifest::{Tree, to_json};
use crate::project::files::{Visibility, WorkTree};
use crate::report::{Error, Result};
use crate::text::{Glob, Position, TextFile};
pub use document::{Document, IS_CODE, NotImported};
pub use extends::{Inheritance, read_module};
pub use location::{ConfigLocation, cosmiconfig, first_config, locate_config};
pub use setting::{Reasons, Setting};
pub use value::Value;

const LIMIT: u64 = 1 << 20;

const SCRIPTS: [&str; 6] = ["js", "ts", "cjs", "mjs", "cts", "mts"];

/// The work tree, in which files are named from its root with `/`.
#[derive(Clone, Copy)]
pub struct ConfigFiles<'a>(pub &'a WorkTree<'a>);

impl ConfigFiles<'_> {
    pub fn has(self, file: &str) -> bool {
        self.0.root().join(file).is_file() || self.is_hidden(file)
    }

    fn is_hidden(self, file: &str) -> bool {
        self.0.hidden().is_ok_and(|hidden| hidden.contains_key(file))
    }

    /// A file that is one text, such as a shell script. `None` if it is missing or empty.
    pub fn read_text(self, file: &str) -> Result<Option<Document>> {
        match self.source(file)? {
            Some(source) => settings(file, &source, "", Value::Text(source.text.clone())).map(Some),
            None => self.read(file),
        }
    }

    /// `None` if the file is missing or empty.
    pub fn read(self, file: &str) -> Result<Option<Document>> {
        if self.0.visibility(file)? != Visibility::Public {
            return Ok(Some(Document::skipped(
                file,
                "git ignores it, or it is a link out of the work tree; track it with git to import it",
            )));
        }
        let Some(source) = self.source(file)? else { return Ok(None) };
        if !is_script(file) {
            let Some(value) = data(file, &source)? else { return Ok(None) };
            return Ok(Some(settings(file, &source, "", value)?));
        }
        // The fault may be this reader's, which knows only part of the language, so it stops nothing.
        Ok(Some(match script::exported(&source.text) {
            Ok(Value::Code) => {
                Document::skipped(file, "what it exports is not a plain literal, and relx never runs code")
            }
            Ok(value) => settings(file, &source, "", value)?,
            Err(fault) => {
                let line = Position::of(&source.text, fault.offset).line;
                Document::skipped(file, format!("relx cannot read it: {} on line {line}", fault.cause))
            }
        }))
    }

    /// A data file of which no text is carried over, so that any code page will do. `None` if it cannot be read.
    pub fn peek(self, file: &str) -> Option<Document> {
        Some(Document::new(file, "", self.value(file).ok()??))
    }

    pub fn text(self, file: &str) -> Option<String> {
        Some(self.source(file).ok()??.text)
    }

    /// The tracked files that a path or glob names.
    pub fn matching(self, glob: &str) -> Vec<String> {
        let Ok(glob) = Glob::try_from(glob.to_owned()) else { return Vec::new() };
        self.0.list().unwrap_or_default().into_iter().filter(|file| glob.matches_path(file)).collect()
    }

    fn value(self, file: &str) -> Result<Option<Value>> {
        match self.source(file)? {
            Some(source) => data(file, &source),
            None => Ok(None),
        }
    }

    fn source(self, file: &str) -> Result<Option<TextFile>> {
        if !self.has(file) || self.0.visibility(file)? != Visibility::Public {
            return Ok(None);
        }
        let mut bytes = Vec::new();
        if self.is_hidden(file) {
            bytes = self.0.read(file)?.unwrap_or_default();
        } else {
            fs_err::File::open(self.0.root().join(file))?.take(LIMIT + 1).read_to_end(&mut bytes)?;
        }
        if bytes.len() as u64 > LIMIT {
            return Err(Error::new(format!("{file} is over the limit of 1 MiB for a config"))
                .hint("shorten it, or move it away to start without its settings"));
        }
        Ok(Some(TextFile::read(&bytes)).filter(|source| !source.text.trim().is_empty()))
    }
}

fn data(file: &str, source: &TextFile) -> Result<Option<Value>> {
    if [".gitlint", "setup.cfg"].contains(&file) {
        return ini::parse(file, &source.text).map(Some);
    }
    let json =
        to_json(file, &source.text).map_err(|error| error.hint("or move it away to start without its settings"))?;
    Ok(Some(Value::from(json)).filter(|value| *value != Value::Null))
}

/// Refuses settings that hold a guessed character, which would go into the new config. One in a comment does no harm.
fn settings(file: &str, source: &TextFile, path: &str, value: Value) -> Result<Document> {
    match Error::of_code_page("config", file, source) {
        Some(error) if !value.is_ascii() => Err(error),
        _ => Ok(Document::new(file, path, value)),
    }
}

fn dotted_scripts() -> impl Iterator<Item = String> {
    SCRIPTS.into_iter().map(|extension| format!(".{extension}"))
}

fn is_script(file: &str) -> bool {
    file.rsplit_once('.').is_some_and(|(_, extension)| SCRIPTS.contains(&extension))
}
