//! The commits, pull requests and issues of a change, with their addresses.

use rustc_hash::FxHashMap;

use super::notes::Reference;
use super::remote::{Remote, RemoteKind};
use super::settings::ChangelogSettings;
use crate::message::{self, Change, Lines, Tickets};

pub struct Links<'a> {
    pub remote: Option<Remote>,
    settings: &'a ChangelogSettings,
    commit: Option<String>,
    pull_request: Option<String>,
    issue: Option<String>,
}

impl<'a> Links<'a> {
    pub fn new(settings: &'a ChangelogSettings, remote: Option<Remote>) -> Self {
        let remote = remote.filter(|remote| remote.kind.is_some());
        Self {
            settings,
            commit: remote.as_ref().and_then(Remote::commit_prefix),
            pull_request: remote.as_ref().and_then(Remote::pull_request_prefix),
            issue: remote.as_ref().and_then(Remote::issue_prefix),
            remote,
        }
    }

    pub fn commit(&self, id: &str) -> Option<String> {
        self.commit.as_ref().map(|prefix| [prefix, id].concat())
    }

    pub fn pull_request(&self, number: u64) -> Reference {
        // On these two, `#12` is an issue and never a pull request.
        let has_own_numbers = matches!(self.kind(), Some(RemoteKind::Gitlab | RemoteKind::Azure));
        Reference {
            text: format!("{}{number}", if has_own_numbers { '!' } else { '#' }),
            url: self.pull_request.as_ref().map(|prefix| format!("{prefix}{number}")),
            closes: false,
        }
    }

    /// The issues that `change` names, each once, and without its own pull request.
    pub fn issues(
        &self,
        change: &Change<'_>,
        tickets: Tickets<'_>,
        pull_request: Option<&Reference>,
    ) -> Vec<Reference> {
        let has_keys = self.settings.issue_pattern.is_some() || tickets.is_configured();
        let tickets =
            tickets.of(change).into_iter().filter(|ticket| !ticket.starts_with('#')).map(|ticket| Reference {
                text: ticket.to_owned(),
                url: self.settings.issue_url.as_ref().map(|tracker| tracker.of(ticket)),
                closes: false,
            });
        let numbered = change.references().into_iter().map(|found| self.numbered(&found, has_keys));
        let mut issues: Vec<Reference> = Vec::new();
        let mut seen = FxHashMap::default();
        for issue in self.keyed(change).into_iter().chain(tickets).chain(numbered) {
            if pull_request.is_none_or(|own| own.text != issue.text) {
                let index = *seen.entry(issue.text.clone()).or_insert(issues.len());
                match issues.get_mut(index) {
                    Some(first) => first.closes |= issue.closes,
                    None => issues.push(issue),
                }
            }
        }
        issues
    }

    fn kind(&self) -> Option<RemoteKind> {
        self.remote.as_ref()?.kind
    }

    /// If the tracker `has_keys`, a number is an issue of the forge.
    fn numbered(&self, found: &message::Reference<'_>, has_keys: bool) -> Reference {
        let number = found.number;
        let tracker = self.settings.issue_url.as_ref().filter(|_| !has_keys);
        let url = match (found.repository, tracker) {
            (Some(_), _) if self.kind() == Some(RemoteKind::Azure) => None,
            (Some(path), _) => {
                let other = self.remote.clone().map(|remote| Remote { path: path.to_owned(), ..remote });
                other.and_then(|other| other.issue_prefix()).map(|prefix| format!("{prefix}{number}"))
            }
            (None, Some(tracker)) => Some(tracker.of(&number.to_string())),
            (None, None) => self.issue.as_ref().map(|prefix| format!("{prefix}{number}")),
        };
        Reference { text: found.text.to_owned(), url, closes: found.closes }
    }

    /// What `issue-pattern` finds in the header, and in the lines under it that are not quoted.
    fn keyed(&self, change: &Change<'_>) -> Vec<Reference> {
        let Some(pattern) = &self.settings.issue_pattern else {
            return Vec::new();
        };
        let details = Lines::new(change.details).filter(|line| !line.quoted).map(|line| (line.content, false));
        let mut issues = Vec::new();
        for (line, is_header) in std::iter::once((change.header, true)).chain(details) {
            let (mut closes, mut read) = (false, 0);
            for groups in pattern.captures_iter(line) {
                let Some(whole) = groups.get(0).filter(|whole| !whole.is_empty()) else { continue };
                let id = groups.name("id").or_else(|| groups.get(1)).unwrap_or(whole).as_str();
                closes = match line[read..whole.start()].split([' ', ',']).rfind(|word| !word.is_empty()) {
                    None | Some("and") => closes,
                    Some(word) => message::is_closing(word, is_header),
                };
                read = whole.end();
                let url = match &self.settings.issue_url {
                    Some(tracker) => Some(tracker.of(id)),
                    None => {
                        self.issue.as_ref().filter(|_| id.parse::<u64>().is_ok()).map(|prefix| [prefix, id].concat())
                    }
                };
                issues.push(Reference { text: whole.as_str().trim().to_owned(), url, closes });
            }
        }
        issues
    }
}
