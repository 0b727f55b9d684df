//! One change: a header taken apart, with what the lines under it add.

use std::borrow::Cow;

use super::{Convention, Emoji, Impact, Reference, Revert, Sections, reference};

/// How a header was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    Convention(Convention),
    /// One of the configured patterns.
    Pattern,
    /// It matches nothing.
    #[default]
    Free,
}

#[derive(Clone, Debug, Default)]
pub struct Change<'a> {
    /// Without a forge's wrappers, a list's bullet or space around it.
    pub header: &'a str,
    /// The tickets that open the header, such as `[AB-1] `, where `ticket-position` allows them. Else empty.
    pub ticket_prefix: &'a str,
    pub syntax: Syntax,
    /// The type, in the case that it was written in.
    pub kind: Option<&'a str>,
    /// As written, such as `io, ui`; [`scopes`](Self::scopes) takes it apart.
    pub scope: Option<&'a str>,
    /// The whole header, if that matches nothing; the reverted header, in git's `Revert "…"`.
    pub subject: &'a str,
    pub emoji: Option<Emoji<'a>>,
    /// The `!`, or what a pattern has in its place.
    pub marker: Option<&'a str>,
    /// By marker, by keyword, or by the convention's own means, such as 💥.
    pub breaking: bool,
    /// The descriptions after breaking keywords, with `\n` line ends. A breaking change may have none.
    pub notes: Vec<Cow<'a, str>>,
    pub revert: Option<Revert<'a>>,
    /// A pattern's further groups, by name, and the first `ticket`.
    pub fields: Vec<(&'a str, &'a str)>,
    pub pull_request: Option<u64>,
    /// The lines under the header, up to the next change.
    pub details: &'a str,
    pub(super) keywords: &'a [String],
    /// Whether it is an item of a forge's squash list.
    pub(super) is_squashed: bool,
}

impl<'a> Change<'a> {
    /// Whether the header follows a convention or a pattern.
    pub fn matches(&self) -> bool {
        self.syntax != Syntax::Free
    }

    pub fn header_without_ticket(&self) -> &'a str {
        &self.header[self.ticket_prefix.len()..]
    }

    pub fn convention(&self) -> Option<Convention> {
        match self.syntax {
            Syntax::Convention(convention) => Some(convention),
            Syntax::Pattern | Syntax::Free => None,
        }
    }

    pub fn scopes(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.scope.into_iter().flat_map(|scope| scope.split(',')).map(str::trim).filter(|scope| !scope.is_empty())
    }

    /// A pattern's group, or a part under the name that its convention gives it, such as eslint's `tag`.
    pub fn field(&self, name: &str) -> Option<&'a str> {
        use Convention::{Codemirror, Ember, Eslint, Express, Jquery};
        match (self.convention(), name) {
            (Some(Ember | Eslint), "tag") | (Some(Express | Jquery), "component") => self.kind,
            (Some(Ember), "taggedAs") | (Some(Codemirror), "language") => self.scope,
            _ => self.fields.iter().find(|(field, _)| *field == name).map(|&(_, value)| value),
        }
    }

    /// What the type or emoji usually does to the version. A `!` or a keyword is in [`breaking`](Self::breaking).
    pub fn impact(&self) -> Option<Impact> {
        let of_type = |convention: Convention| self.kind.and_then(|kind| convention.impact_of(kind));
        let of_gitmoji = || self.emoji.and_then(|emoji| emoji.gitmoji).and_then(|gitmoji| gitmoji.impact);
        let usual = match self.syntax {
            Syntax::Convention(Convention::Gitmoji) => of_gitmoji(),
            Syntax::Convention(Convention::Atom) => self.emoji.and_then(Emoji::impact_in_atom),
            Syntax::Convention(convention) => of_type(convention),
            Syntax::Pattern if self.kind.is_none() => of_gitmoji(),
            Syntax::Pattern => of_type(Convention::Conventional),
            Syntax::Free => None,
        };
        usual.or(self.revert.as_ref().map(|_| Impact::Patch))
    }

    /// The body and the footers under this change's header.
    pub fn sections(&self) -> Sections<'a> {
        let mut sections = Sections::of(self.details, self.keywords);
        sections.is_squashed |= self.is_squashed;
        sections
    }

    /// The issues named in the header and under it, in order, repeats included. Quoted text and code name none.
    pub fn references(&self) -> Vec<Reference<'a>> {
        reference::all(self.header, self.details)
    }

    /// The name in `wip#name`, which ties 🚧 commits to their final one.
    pub fn task(&self) -> Option<&'a str> {
        reference::task(self.header).or_else(|| reference::task(self.details))
    }
}
