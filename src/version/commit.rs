//! A commit as it is counted: its message, read once, with a verdict on each change.

use super::release_commit::ReleaseHeader;
use super::rule::{BumpReason, BumpRules};
use super::{Label, TagStyle, Verdict, VersionSettings, parse_version};
use crate::message::{Change, Generated, Message, Parser, Revert};
use crate::scheme::Version;

/// A commit as git stores it.
pub struct RawCommit<'a> {
    pub id: String,
    pub author: &'a str,
    pub message: &'a str,
    pub is_merge: bool,
    /// Whether `message` is only the start of one that is over the size limit.
    pub oversized: bool,
}

/// What stands in for a stored message.
#[derive(Clone, Copy)]
pub enum Correction<'a> {
    Message {
        text: &'a str,
        pull_request: Option<u64>,
    },
    /// The override of this pull request covers the commit, and is counted at another of its commits.
    CoveredBy(u64),
}

#[derive(Debug)]
pub struct Commit {
    /// The full id.
    pub id: String,
    pub author: String,
    /// The message that counts, which is the override if there is one.
    pub text: String,
    /// The header of `text`, without a forge's wrappers.
    pub header: String,
    pub pull_request: Option<u64>,
    pub role: Role,
    pub overridden: bool,
    /// Whether the message is over the size limit, so that only its header was read.
    pub oversized: bool,
    pub release_as: Option<String>,
    pub(super) changes: Vec<ParsedChange>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Ordinary,
    /// A merge whose changes are those of a pull request's title.
    MergeTitle,
    /// A merge under a header that its author wrote.
    Merge,
    /// A release tool wrote it.
    Release,
    Autosquash,
    /// An override leaves nothing of it: that of this pull request, or an empty one.
    Dropped(Option<u64>),
}

/// What is kept of a parsed change.
#[derive(Debug)]
pub(super) struct ParsedChange {
    pub header: String,
    pub scopes: Vec<String>,
    /// Whether it follows a convention, or is a revert.
    pub matches: bool,
    /// One for each set of rules that the reader has.
    verdicts: Box<[Verdict]>,
    pub undoes: Option<Box<RevertTarget>>,
}

impl ParsedChange {
    pub fn verdict(&self, rules: RulesId) -> Verdict {
        self.verdicts[rules.0]
    }
}

/// How a revert names what it undoes.
#[derive(Debug)]
pub(super) struct RevertTarget {
    pub commits: Vec<String>,
    pub pull_request: Option<u64>,
    pub header: String,
}

impl Commit {
    pub fn short_id(&self) -> &str {
        short_id(&self.id)
    }

    /// The scopes of each of its changes.
    pub fn scopes(&self) -> impl Iterator<Item = &[String]> {
        self.changes.iter().map(|change| &change.scopes[..])
    }

    /// The version that this release commit names for a package. A bare version counts only if it `is_only_package`.
    pub fn released_version(&self, tags: &TagStyle, is_only_package: bool) -> Option<Version> {
        let title = self.changes.first().map_or("", |change| &change.header);
        // A header that only counts the packages has their tags under it.
        let text = if title.contains(" packages") { &self.text } else { title };
        let mut words = text.split(|c: char| c.is_whitespace() || ",:()[]`".contains(c));
        words.find_map(|word| tags.parse(word).or_else(|| parse_version(word).ok().filter(|_| is_only_package)))
    }

    /// As [`released_version`](Self::released_version), if that is a counted pre-release and so no `-SNAPSHOT`.
    pub fn released_prerelease(&self, tags: &TagStyle, is_only_package: bool) -> Option<Version> {
        let is_counted =
            |version: &Version| Label::of_series(version).is_some_and(|label| label.counter(version).is_some());
        self.released_version(tags, is_only_package).filter(is_counted)
    }
}

/// The first seven digits.
pub fn short_id(id: &str) -> &str {
    id.get(..7).unwrap_or(id)
}

/// Parses each commit once, and gives its changes a verdict under the rules of every package.
pub struct Reader<'a> {
    parser: Parser<'a>,
    release_header: ReleaseHeader<'a>,
    rule_sets: Vec<BumpRules<'a>>,
}

/// One of a [`Reader`]'s sets of rules.
#[derive(Clone, Copy)]
pub struct RulesId(usize);

impl<'a> Reader<'a> {
    pub fn new(parser: Parser<'a>, release_header: ReleaseHeader<'a>) -> Self {
        Self { parser, release_header, rule_sets: Vec::new() }
    }

    /// Must come before the first commit is read.
    pub fn add_rules(&mut self, settings: &'a VersionSettings) -> RulesId {
        let rules = settings.bump_rules();
        RulesId(self.rule_sets.iter().position(|known| *known == rules).unwrap_or_else(|| {
            self.rule_sets.push(rules);
            self.rule_sets.len() - 1
        }))
    }

    pub fn read(&self, raw: RawCommit<'_>, correction: Option<Correction<'_>>) -> Commit {
        let original = self.parser.parse(raw.message);
        let mut pull_request = original.pull_request;
        let (message, dropped) = match correction {
            None => (original, None),
            Some(Correction::CoveredBy(number)) => (original, Some(Role::Dropped(Some(number)))),
            Some(Correction::Message { text, .. }) if text.trim().is_empty() => (original, Some(Role::Dropped(None))),
            Some(Correction::Message { text, pull_request: number }) => {
                pull_request = number.or(pull_request);
                (self.parser.parse(text), None)
            }
        };
        let overridden = correction.is_some() || message.overridden;
        Commit {
            id: raw.id,
            author: raw.author.to_owned(),
            text: message.text.to_owned(),
            header: message.header.to_owned(),
            pull_request: message.pull_request.or(pull_request),
            role: dropped.unwrap_or_else(|| self.role(&message, raw.is_merge && !overridden)),
            overridden,
            oversized: raw.oversized && !overridden,
            release_as: message.release_as.map(str::to_owned),
            changes: message.changes.iter().map(|change| self.keep(change)).collect(),
        }
    }

    fn role(&self, message: &Message<'_>, is_merge: bool) -> Role {
        // A message that asks for a release is not the commit of one, whatever its header.
        let may_be_release = message.release_as.is_none();
        let is_release = |header| may_be_release && self.release_header.matches(header);
        match message.generated {
            Some(Generated::Release) if may_be_release => Role::Release,
            Some(Generated::Version) if may_be_release && !message.matches() => Role::Release,
            Some(Generated::Autosquash) => Role::Autosquash,
            Some(Generated::Merge) => {
                let title = message.changes.first().map_or("", |change| change.header);
                let is_usual_release = self.parser.parse(title).generated == Some(Generated::Release);
                if may_be_release && is_usual_release || is_release(title) { Role::Release } else { Role::MergeTitle }
            }
            _ if is_release(message.header) => Role::Release,
            _ if is_merge && (message.pull_request.is_some() || !message.matches()) => Role::MergeTitle,
            _ if is_merge => Role::Merge,
            _ => Role::Ordinary,
        }
    }

    fn keep(&self, change: &Change<'_>) -> ParsedChange {
        let restored = restored(self.parser, change);
        let verdict = |rules: &BumpRules<'_>| {
            let own = rules.verdict(change);
            match restored.as_ref().map(|restored| rules.verdict(restored)) {
                Some(restored) if own.reason == BumpReason::Revert && restored.bump > own.bump => {
                    Verdict { reason: BumpReason::Reapplied, ..restored }
                }
                _ => own,
            }
        };
        ParsedChange {
            header: change.header.to_owned(),
            scopes: self.scopes(change),
            matches: change.matches() || change.revert.is_some(),
            verdicts: self.rule_sets.iter().map(verdict).collect(),
            undoes: change.revert.as_ref().map(|revert| Box::new(self.undone(revert))),
        }
    }

    /// A revert without a scope has that of the header that it quotes.
    fn scopes(&self, change: &Change<'_>) -> Vec<String> {
        let owned = |change: &Change<'_>| change.scopes().map(str::to_owned).collect::<Vec<_>>();
        match &change.revert {
            Some(revert) if change.scope.is_none() => {
                self.parser.parse(revert.header).changes.iter().flat_map(owned).collect()
            }
            _ => owned(change),
        }
    }

    fn undone(&self, revert: &Revert<'_>) -> RevertTarget {
        let header = self.parser.parse(revert.header).header;
        RevertTarget {
            commits: revert.commits.iter().map(|id| id.to_ascii_lowercase()).collect(),
            pull_request: revert.pull_request,
            header: if revert.reapplies { format!("Revert \"{}\"", revert.header) } else { header.to_owned() },
        }
    }
}

/// The change that `change` brings back, if it is the revert of a revert.
pub(super) fn restored<'a>(parser: Parser<'a>, change: &Change<'a>) -> Option<Change<'a>> {
    let first_of = |header| parser.parse(header).changes.into_iter().next();
    let revert = change.revert.as_ref()?;
    if revert.reapplies {
        first_of(revert.header)
    } else {
        first_of(first_of(revert.header)?.revert.filter(|undone| !undone.reapplies)?.header)
    }
}
