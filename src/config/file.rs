//! One file of a config: its text, and the two keys that are read before all others.

use std::io::Read;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::errors;
use crate::disk;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{Span, TextFile};

pub const EXTENDS: &str = "extends";
pub const MIN_VERSION: &str = "min-version";

const LIMIT: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct ConfigFile {
    /// What messages call it.
    pub name: String,
    /// Where it is, or would be in a checkout of its commit.
    pub path: PathBuf,
    pub text: String,
}

impl ConfigFile {
    pub fn decode(name: String, path: PathBuf, bytes: &[u8]) -> Result<Self> {
        if bytes.len() as u64 > LIMIT {
            return Err(Error::new(format!("{name} is over the limit of 1 MiB for a config"))
                .hint("shorten it; a glob can match many scopes or paths"));
        }
        let file = TextFile::read(bytes);
        match Error::of_code_page("config", &name, &file) {
            Some(error) => Err(error),
            // A string of several lines must mean the same in a checkout with CRLF.
            None => Ok(Self { name, path, text: file.text.replace("\r\n", "\n") }),
        }
    }

    /// Fails if the file asks for a newer relx. Its keys are not checked yet, since that relx may know more of them.
    pub fn parse(&self) -> Result<Spanned<DeTable<'_>>> {
        let table = DeTable::parse(&self.text).map_err(|error| errors::explain_syntax(&error, self))?;
        if let Some(value) = table.get_ref().get(MIN_VERSION) {
            self.check_min_version(value)?;
        }
        Ok(table)
    }

    /// False if the text cannot have that key, even in escapes. A hook is then spared one parse.
    pub fn may_extend(&self) -> bool {
        [EXTENDS, "\\u", "\\U", "\\x"].iter().any(|sign| self.text.contains(sign))
    }

    /// The entries of `extends` in `table`, which is this file's.
    pub fn extends<'t>(&self, table: &'t DeTable<'_>) -> Result<Vec<(&'t str, Span)>> {
        let Some(value) = table.get(EXTENDS) else { return Ok(Vec::new()) };
        let invalid = |value: &Spanned<DeValue<'_>>| {
            let error = Error::new("expected a list of files or packages, each in quotes");
            self.with_location(error, value.span())
                .hint(r#"for example: extends = ["tools/org.toml", "@acme/relx-config"]"#)
        };
        let items = value.get_ref().as_array().ok_or_else(|| invalid(value))?;
        let mut entries = Vec::new();
        for item in items {
            let entry = item.get_ref().as_str().filter(|entry| !entry.trim().is_empty());
            entries.push((entry.ok_or_else(|| invalid(item))?, item.span().into()));
        }
        Ok(entries)
    }

    pub fn with_location(&self, error: Error, span: impl Into<Span>) -> Error {
        error.at(&self.name, &self.text, span)
    }

    fn check_min_version(&self, value: &Spanned<DeValue<'_>>) -> Result<()> {
        const OWN: &str = env!("CARGO_PKG_VERSION");
        let error = match min_version(value.get_ref()) {
            Some(needed) if Version::from_dotted(OWN).is_some_and(|own| own >= needed) => return Ok(()),
            Some(needed) => Error::new(format!("this config needs relx {needed} or newer, and this is relx {OWN}"))
                .hint("upgrade relx; if the project has it as a dependency, install the dependencies again"),
            None => Error::new("expected a version in quotes").hint(format!("for example: {MIN_VERSION} = \"{OWN}\"")),
        };
        Err(self.with_location(error, value.span()))
    }
}

pub fn min_version(value: &DeValue<'_>) -> Option<Version> {
    let text = value.as_str()?;
    Version::from_dotted(text.strip_prefix('v').unwrap_or(text))
}

/// Reads no more than it takes to see that the file is too large.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let read = fs_err::File::open(path).and_then(|file| file.take(LIMIT + 1).read_to_end(&mut bytes));
    Ok(disk::if_there(read)?.map(|_| bytes))
}
