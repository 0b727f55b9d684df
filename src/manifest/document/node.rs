//! One value of a document, with the place where it is written.

use std::rc::Rc;

use crate::text::Span;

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
    /// The key or element name that the value is under; empty in a list.
    pub name: Box<str>,
    /// Where the name is written, except in XML.
    pub name_span: Span,
    pub kind: Kind,
    /// For text, what is between the quotes.
    pub span: Span,
    // Shared, so that a YAML alias costs no copy.
    pub(super) text: Option<Rc<str>>,
    children: Option<Rc<[Node]>>,
}

impl Node {
    pub(super) fn scalar(kind: Kind, text: &str, span: Span) -> Self {
        Self { kind, span, text: Some(text.into()), ..Self::default() }
    }

    pub(super) fn parent(kind: Kind, children: Vec<Self>, span: Span) -> Self {
        Self { kind, span, children: (!children.is_empty()).then(|| children.into()), ..Self::default() }
    }

    pub(super) fn named(self, name: &str, name_span: Span) -> Self {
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
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().iter().rev());
            Some(node)
        })
    }

    /// Every child of this name, as XML may have several.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children().iter().filter(move |child| *child.name == *name)
    }
}

/// `span` without the quotes at its ends, single or tripled.
pub(super) fn unquoted(text: &str, span: Span) -> Span {
    let written = span.of(text);
    let encloses =
        |quote: &&str| written.len() >= 2 * quote.len() && written.starts_with(quote) && written.ends_with(quote);
    let width = ["\"\"\"", "'''", "\"", "'"].into_iter().find(encloses).map_or(0, str::len);
    Span::new(span.start + width, span.end - width)
}
