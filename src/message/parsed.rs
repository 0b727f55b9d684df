//! A message, taken apart.

use rustc_hash::FxHashSet;

use super::lines::offset_in;
use super::{Change, Footer, Generated, Reference, Sections, footer, reference};
use crate::text::{Pattern, Span};

#[derive(Clone, Debug)]
pub struct Message<'a> {
    /// All that was parsed. The other parts are slices of it; under an override block, of that block.
    pub text: &'a str,
    /// The first line that is not blank, as written.
    pub first_line: &'a str,
    /// That line without a forge's wrappers and without space or invisible characters around it.
    pub header: &'a str,
    /// The header after the tickets that open it, where `ticket-position` allows them.
    pub header_without_ticket: &'a str,
    /// All that follows the first line's line end.
    pub rest: &'a str,
    /// Set if git, a forge or a release tool wrote the header.
    pub generated: Option<Generated>,
    /// Never empty: a message that matches nothing is one change of [`Syntax::Free`](super::Syntax::Free).
    /// A merge holds the changes of its title; whether they count depends on the commits that it brings.
    pub changes: Vec<Change<'a>>,
    pub pull_request: Option<u64>,
    /// What follows the last `Release-As:`, without a `v`. It may be no version at all.
    pub release_as: Option<&'a str>,
    /// Whether an override block stands in for the message.
    pub overridden: bool,
    pub(super) keywords: &'a [String],
}

impl<'a> Message<'a> {
    /// Whether any of its changes follows a convention or a pattern.
    pub fn matches(&self) -> bool {
        self.changes.iter().any(Change::matches)
    }

    /// The change that the first line states, unless a squash list or a merge's title took its place.
    pub fn head(&self) -> Option<&Change<'a>> {
        let on_first_line = |change: &&Change<'_>| offset_in(self.first_line, change.header).is_some();
        self.changes.first().filter(on_first_line)
    }

    /// The changes that lint checks one by one. Under a header that matches nothing, there are none.
    pub fn checked_changes(&self) -> impl Iterator<Item = &Change<'a>> {
        let has_header = self.head().is_some_and(Change::matches);
        self.changes.iter().filter(move |change| has_header && change.matches())
    }

    /// Whether one of the regexes matches the header, as written or without its wrappers and tickets.
    pub fn header_matches(&self, patterns: &[Pattern]) -> bool {
        let mut forms = [self.first_line, self.header, self.header_without_ticket].into_iter();
        forms.any(|form| patterns.iter().any(|pattern| pattern.is_match(form)))
    }

    /// Whether it is the commit in which `git subtree --squash` brings another project's files.
    pub fn is_subtree_squash(&self) -> bool {
        self.header.starts_with("Squashed '") && self.rest.lines().any(|line| line.starts_with("git-subtree-dir: "))
    }

    /// The end of the text, where a missing footer would go.
    pub fn end(&self, sections: &Sections<'_>) -> Span {
        let last = [sections.footer, sections.body].into_iter().find(|part| !part.is_empty());
        Span::at(self.span(last.unwrap_or(self.header)).end)
    }

    /// The body and the footers of the whole message.
    pub fn sections(&self) -> Sections<'a> {
        Sections::of(self.rest, self.keywords)
    }

    /// The footers, and the lines that only git takes for trailers: those with odd spacing such as `Acked-by:me`, and
    /// those under an override block or a code fence that is not closed.
    pub fn trailers(&self, sections: &Sections<'a>) -> Vec<Footer<'a>> {
        let mut all = sections.footers();
        let known: FxHashSet<*const u8> = all.iter().map(|footer| footer.token.as_ptr()).collect();
        let below_header = &self.text[self.span(self.first_line).end..];
        // `Note: …` is prose, unless an override block shows that the text has ended.
        let is_wanted = |trailer: &Footer<'_>| self.overridden || trailer.token.contains('-');
        let of_git = footer::git_trailers(below_header).into_iter();
        all.extend(of_git.filter(|trailer| is_wanted(trailer) && !known.contains(&trailer.token.as_ptr())));
        all
    }

    /// The issues named anywhere in the message, its own pull request aside.
    pub fn references(&self) -> Vec<Reference<'a>> {
        reference::all(self.header, self.rest)
    }

    /// Where `part` is in the text. For a part that the config supplied, that is the header.
    pub fn span(&self, part: &str) -> Span {
        let within = |part: &str| offset_in(self.text, part).map(|start| Span::new(start, start + part.len()));
        within(part).or_else(|| within(self.header)).unwrap_or_default()
    }
}
