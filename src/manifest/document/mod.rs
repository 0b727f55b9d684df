//! JSON, TOML, YAML and XML as one kind of tree, in which every value knows its bytes.

mod json;
mod key_path;
mod toml;
mod xml;
mod yaml;

use std::rc::Rc;

use super::files::Source;
use super::paths;
use super::site::Site;
use super::spelling::Spelling;
use crate::report::{Error, Result};
use crate::text::{Position, Span};

pub use key_path::KeyPath;
pub use yaml::yaml_to_json;

/// How deep values may nest. It bounds every recursion over a tree.
const DEPTH_LIMIT: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Toml,
    Yaml,
    Xml,
}

impl Format {
    /// Goes by the file's name, else by how its text starts.
    pub fn of(source: &Source) -> Self {
        let start = source.text().trim_start();
        match paths::extension(&source.path).to_ascii_lowercase().as_str() {
            "json" | "jsonc" | "json5" => Self::Json,
            "toml" => Self::Toml,
            "yaml" | "yml" | "cff" => Self::Yaml,
            "xml" => Self::Xml,
            _ if start.starts_with('<') => Self::Xml,
            _ if start.starts_with('{') || start.starts_with("//") || start.starts_with("/*") => Self::Json,
            _ if toml::parse(source.text()).is_ok() => Self::Toml,
            _ => Self::Yaml,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Toml => "TOML",
            Self::Yaml => "YAML",
            Self::Xml => "XML",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// A string, an XML attribute, or an XML element with only text in it.
    Text,
    /// A number, boolean, date or null; in YAML, any value without quotes.
    Bare,
    List,
    #[default]
    Map,
}

/// A value. An XML attribute is a child of its element, named `@name`.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The key or element name that the value stands under; empty in a list.
    pub name: Box<str>,
    /// Where the name is written, in JSON and YAML.
    pub name_span: Span,
    pub kind: Kind,
    /// For text, what is between the quotes.
    pub span: Span,
    // Shared, so that a YAML alias costs no copy.
    text: Option<Rc<str>>,
    children: Option<Rc<[Node]>>,
}

impl Node {
    fn scalar(kind: Kind, text: &str, span: Span) -> Self {
        Self { kind, span, text: Some(text.into()), ..Self::default() }
    }

    fn parent(kind: Kind, children: Vec<Self>, span: Span) -> Self {
        Self { kind, span, children: (!children.is_empty()).then(|| children.into()), ..Self::default() }
    }

    fn named(self, name: &str, name_span: Span) -> Self {
        Self { name: name.into(), name_span, ..self }
    }

    /// The value as text, unless it is a list or a map.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    pub fn is_blank(&self) -> bool {
        self.kind == Kind::Bare && matches!(self.text(), Some("" | "~"))
    }

    pub fn children(&self) -> &[Self] {
        self.children.as_deref().unwrap_or_default()
    }

    /// The value under a chain of keys. Of a repeated key the last counts, as it does for JSON's readers.
    pub fn get(&self, keys: &[&str]) -> Option<&Self> {
        keys.iter().try_fold(self, |node, &key| node.children().iter().rfind(|child| *child.name == *key))
    }

    pub fn text_at(&self, keys: &[&str]) -> Option<&str> {
        self.get(keys)?.text()
    }

    /// The children of the value under `keys`; none if it is absent.
    pub fn each(&self, keys: &[&str]) -> &[Self] {
        self.get(keys).map(Self::children).unwrap_or_default()
    }

    pub fn texts(&self, keys: &[&str]) -> impl Iterator<Item = &str> + use<'_> {
        self.each(keys).iter().filter_map(Self::text)
    }

    /// This value and all below it, in order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.children().iter().rev())))
    }

    /// Every child of this name, as XML may have several.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children().iter().filter(move |child| *child.name == *name)
    }
}

/// Why a text does not parse.
struct Fault {
    span: Span,
    cause: String,
}

impl Fault {
    fn new(span: impl Into<Span>, cause: impl ToString) -> Self {
        Self { span: span.into(), cause: cause.to_string() }
    }

    fn too_deep(offset: usize) -> Self {
        Self::new(Span::at(offset), format!("it nests deeper than the limit of {DEPTH_LIMIT} levels"))
    }

    fn into_error(self, path: &str, text: &str, format: Format) -> Error {
        let mut cause = self.cause;
        if let Some(first) = cause.get_mut(..1) {
            first.make_ascii_lowercase();
        }
        let error = Error::new(format!("cannot read {path} as {}: {cause}", format.name())).at(path, text, self.span);
        let line = error.place.as_ref().map_or("", |place| &place.excerpt);
        let hint = match odd_space_near(text, self.span.start) {
            Some(number) => format!("line {number} has a space that is not an ordinary one; type it again"),
            None if line.trim_end().contains('\r') => "save the file with LF or CRLF line ends".to_owned(),
            None => "correct the file there".to_owned(),
        };
        error.hint(hint)
    }
}

/// The number of a line with a space that only looks like one. YAML notices it on the line after.
fn odd_space_near(text: &str, offset: usize) -> Option<usize> {
    let line = Position::of(text, offset).line;
    let near = (1..=line).zip(text.lines()).skip(line.saturating_sub(2));
    near.filter(|(_, text)| text.contains(['\u{A0}', '\u{202F}', '\u{200B}'])).map(|(number, _)| number).last()
}

/// `span` without the quotes at its ends, single or tripled.
fn unquoted(text: &str, span: Span) -> Span {
    let written = span.of(text);
    let encloses =
        |quote: &&str| written.len() >= 2 * quote.len() && written.starts_with(quote) && written.ends_with(quote);
    let width = ["\"\"\"", "'''", "\"", "'"].into_iter().find(encloses).map_or(0, str::len);
    Span::new(span.start + width, span.end - width)
}

pub struct Document {
    pub source: Rc<Source>,
    pub format: Format,
    /// In XML, the root element; in YAML, the first document.
    pub root: Node,
    /// The documents after the first, in YAML.
    rest: Vec<Node>,
}

impl Document {
    pub fn parse(source: Rc<Source>, format: Format) -> Result<Self> {
        let text = source.text();
        let roots = match format {
            Format::Json => json::parse(text, paths::extension(&source.path)).map(|root| vec![root]),
            Format::Toml => toml::parse(text).map(|root| vec![root]),
            Format::Yaml => yaml::parse(text),
            Format::Xml => xml::parse(text).map(|root| vec![root]),
        };
        let roots = roots.map_err(|fault| fault.into_error(&source.path, text, format)).map_err(|error| {
            // In Shift JIS and its like, half of a character may look like a backslash.
            let is_guess = source.file.first_guess().is_some();
            if is_guess { error.hint("it is not in UTF-8, which may be the cause; save it as UTF-8") } else { error }
        });
        let mut roots = roots?.into_iter();
        Ok(Self { root: roots.next().unwrap_or_default(), rest: roots.collect(), source, format })
    }

    /// Fails unless this is JSON by the letter, without comments or trailing commas.
    pub fn check_strict(&self) -> Result<()> {
        let text = self.source.text();
        json::check_strict(text).map_err(|fault| {
            fault.into_error(&self.source.path, text, Format::Json).hint("it may have no comment and no trailing comma")
        })
    }

    pub fn roots(&self) -> impl Iterator<Item = &Node> {
        std::iter::once(&self.root).chain(&self.rest)
    }

    pub fn site(&self, node: &Node, spelling: Spelling) -> Site {
        Site::new(&self.source, node.span, spelling)
    }

    /// `None` also for a YAML key with nothing after it, which sets nothing.
    pub fn site_at(&self, keys: &[&str], spelling: Spelling) -> Option<Site> {
        self.root.get(keys).filter(|node| !node.is_blank()).map(|node| self.site(node, spelling))
    }

    /// The single values that a key path names. It is an error if there is none.
    pub fn values(&self, key: &KeyPath) -> Result<Vec<&Node>> {
        let found: Vec<&Node> = self.roots().flat_map(|root| key.select(root, self.format)).collect();
        let path = &self.source.path;
        if let Some(node) = found.iter().find(|node| node.text().is_none()) {
            let message = format!("the key `{key}` in {path} does not hold a single value");
            return Err(self.source.error(node.span, message).hint("name the key that holds the version itself"));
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
    let format = Format::of(&source);
    let document = Document::parse(source, format)?;
    Ok(document.values(key)?.into_iter().find_map(Node::text).unwrap_or_default().to_owned())
}
