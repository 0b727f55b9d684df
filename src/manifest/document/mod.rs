//! JSON, TOML, YAML and XML as one kind of tree, in which every value knows its bytes.

mod data;
mod format;
mod json;
mod key_path;
mod node;
mod parse_error;
mod toml;
mod xml;
mod yaml;

use std::rc::Rc;

use super::field::VersionField;
use super::files::Source;
use super::spelling::Spelling;
use crate::report::{Error, Result};
use node::unquoted;
use parse_error::ParseError;

pub use data::to_json;
pub use format::Format;
pub use key_path::KeyPath;
pub use node::{Kind, Node};

/// How deep values may nest. It bounds every recursion over a tree.
const DEPTH_LIMIT: usize = 128;

pub struct Document {
    pub source: Rc<Source>,
    format: Format,
    /// In XML, the root element; in YAML, the first document.
    pub root: Node,
    /// The documents after the first, in YAML.
    rest: Vec<Node>,
}

impl Document {
    pub fn parse(source: &Rc<Source>, format: Format) -> Result<Self> {
        Self::of(source, format, format.parse(&source.path, source.text()))
    }

    /// For a large file of which little is wanted: all of it is checked, but only what `keep` accepts is held.
    pub fn parse_json(source: &Rc<Source>, keep: json::Keep) -> Result<Self> {
        Self::of(source, Format::Json, json::parse(&source.path, source.text(), keep).map(|root| vec![root]))
    }

    fn of(source: &Rc<Source>, format: Format, roots: Result<Vec<Node>, ParseError>) -> Result<Self> {
        let roots = roots.map_err(|error| {
            let error = error.into_error(&source.path, source.text(), format);
            // In Shift JIS and its like, half of a character may look like a backslash.
            let is_guess = source.file.first_guess().is_some();
            if is_guess { error.hint("it is not in UTF-8, which may be the cause; save it as UTF-8") } else { error }
        });
        let mut roots = roots?.into_iter();
        Ok(Self { root: roots.next().unwrap_or_default(), rest: roots.collect(), source: Rc::clone(source), format })
    }

    /// Fails unless this is JSON by the letter, without comments or trailing commas.
    pub fn check_strict(&self) -> Result<()> {
        let text = self.source.text();
        json::check_strict(text).map_err(|error| {
            error.into_error(&self.source.path, text, Format::Json).hint("it may have no comment and no trailing comma")
        })
    }

    pub fn roots(&self) -> impl Iterator<Item = &Node> {
        std::iter::once(&self.root).chain(&self.rest)
    }

    pub fn field(&self, node: &Node, spelling: Spelling) -> VersionField {
        VersionField::new(&self.source, node.span, spelling)
    }

    /// `None` also for a YAML key with nothing after it, which sets nothing.
    pub fn field_at(&self, keys: &[&str], spelling: Spelling) -> Option<VersionField> {
        self.root.get(keys).filter(|node| !node.is_blank()).map(|node| self.field(node, spelling))
    }

    /// The single values that a key path names. It is an error if there is none.
    pub fn values(&self, key: &KeyPath) -> Result<Vec<&Node>> {
        let found: Vec<&Node> = self.roots().flat_map(|root| key.select(root, self.format)).collect();
        let path = &self.source.path;
        if let Some(node) = found.iter().find(|node| node.text().is_none()) {
            let message = format!("the key `{key}` in {path} does not contain a single value");
            return Err(self.source.error(node.span, message).hint("name the key that contains the version itself"));
        }
        if found.is_empty() {
            let hint = match key.nearest(&self.root) {
                Some(name) => format!("did you mean `{name}`?"),
                None => "correct `key` in the config, or add that key to the file".to_owned(),
            };
            return Err(Error::new(format!("the key `{key}` matches nothing in {path}")).hint(hint));
        }
        Ok(found)
    }
}

/// The value that a key path names in a JSON, TOML, YAML or XML file; the first, if it names several.
pub fn value_at(path: &str, bytes: &[u8], key: &KeyPath) -> Result<String> {
    let source = Source::new(path, bytes);
    let document = Document::parse(&source, Format::of(&source))?;
    Ok(document.values(key)?.into_iter().find_map(Node::text).unwrap_or_default().to_owned())
}
