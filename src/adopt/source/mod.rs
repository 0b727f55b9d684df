//! Finds other tools' config files and reads them as data.

mod document;
mod extends;
mod script;
mod setting;
mod value;

use std::io::Read;
use std::path::Path;

use crate::manifest::to_json;
use crate::report::{Error, Result};
use crate::text::{Position, TextFile};
pub use document::{Document, IS_CODE, Leftover};
pub use extends::Inheritance;
pub use setting::Setting;
pub use value::Value;

const LIMIT: u64 = 1 << 20;

const SCRIPTS: [&str; 6] = ["js", "ts", "cjs", "mjs", "cts", "mts"];

/// The work tree, in which files are named from its root with `/`.
#[derive(Clone, Copy)]
pub struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn has(self, file: &str) -> bool {
        self.0.join(file).is_file()
    }

    /// The config that the cosmiconfig library finds for the tool `name`, in that library's order.
    /// Any others are listed in it as left, since the tool never read them either.
    pub fn search(self, name: &str) -> Result<Option<Document>> {
        let mut found = None;
        let mut unread = Vec::new();
        for file in ["package.json", "package.yaml"] {
            if found.is_none()
                && self.text(file).is_ok_and(|text| text.is_some_and(|text| text.contains(name)))
                && let Some(Value::Map(entries)) = self.value(file)?
                && let Some((_, config @ Value::Map(_))) = entries.into_iter().find(|(key, _)| key == name)
            {
                found = Some(Document::new(file, name, config));
            }
        }
        let endings =
            || ["", ".json", ".jsonc", ".yaml", ".yml"].map(str::to_owned).into_iter().chain(dotted_scripts());
        let places = (endings().map(|ending| format!(".{name}rc{ending}")))
            .chain(endings().map(|ending| format!(".config/{name}rc{ending}")))
            .chain(dotted_scripts().map(|ending| format!("{name}.config{ending}")));
        for file in places.filter(|file| self.has(file)) {
            match found {
                None => found = self.read(&file)?,
                Some(_) => unread.push(file),
            }
        }
        Ok(found.map(|mut document| {
            for file in unread {
                document.attach(Document::left(&file, format!("the tool reads {} in its place", document.file())));
            }
            document
        }))
    }

    /// `None` if the file is missing or empty.
    pub fn read(self, file: &str) -> Result<Option<Document>> {
        if !is_script(file) {
            return Ok(self.value(file)?.map(|value| Document::new(file, "", value)));
        }
        let Some(text) = self.text(file)? else { return Ok(None) };
        // The fault may be this reader's, which knows only part of the language, so it stops nothing.
        Ok(Some(match script::exported(&text) {
            Ok(Value::Code) => Document::left(file, "what it exports is not a plain literal, and relx never runs code"),
            Ok(value) => Document::new(file, "", value),
            Err(fault) => {
                let line = Position::of(&text, fault.offset).line;
                Document::left(file, format!("relx cannot read it: {} on line {line}", fault.cause))
            }
        }))
    }

    fn value(self, file: &str) -> Result<Option<Value>> {
        let Some(text) = self.text(file)? else { return Ok(None) };
        let json = to_json(file, &text).map_err(|error| error.hint("or move it away to start without its settings"))?;
        Ok(Some(Value::from(json)).filter(|value| *value != Value::Null))
    }

    fn text(self, file: &str) -> Result<Option<String>> {
        if !self.has(file) {
            return Ok(None);
        }
        let mut bytes = Vec::new();
        if fs_err::File::open(self.0.join(file))?.take(LIMIT + 1).read_to_end(&mut bytes)? as u64 > LIMIT {
            return Err(Error::new(format!("{file} is over the limit of 1 MiB for a config"))
                .hint("shorten it, or move it away to start without its settings"));
        }
        Ok(Some(TextFile::read(&bytes).text).filter(|text| !text.trim().is_empty()))
    }
}

fn dotted_scripts() -> impl Iterator<Item = String> {
    SCRIPTS.into_iter().map(|extension| format!(".{extension}"))
}

fn is_script(file: &str) -> bool {
    file.rsplit_once('.').is_some_and(|(_, extension)| SCRIPTS.contains(&extension))
}
