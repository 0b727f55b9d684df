//! A decision to its notes: each change becomes an entry in its section.

use rustc_hash::FxHashMap;

use super::links::Links;
use super::notes::{Dependency, Entry, Footer, Notes, Section};
use super::remote::Remote;
use super::sections::Sections;
use super::settings::ChangelogSettings;
use crate::message::{self, Parser};
use crate::version::{Bump, Decision, DescribedChange};

pub struct Composer<'a> {
    parser: Parser<'a>,
    sections: Sections,
    links: Links<'a>,
}

/// An entry on its way to its place.
struct PendingEntry {
    entry: Entry,
    section: Option<usize>,
    is_wip: bool,
    /// Its `wip#name`.
    task: Option<String>,
}

impl PendingEntry {
    /// The name and the issues by which a 🚧 commit finds its final one.
    fn tasks(&self) -> impl Iterator<Item = &str> {
        let references = self.entry.issues.iter().chain(&self.entry.pull_request);
        self.task.iter().chain(references.map(|reference| &reference.text)).map(String::as_str)
    }
}

impl<'a> Composer<'a> {
    pub fn new(settings: &'a ChangelogSettings, parser: Parser<'a>, remote: Option<Remote>) -> Self {
        Self { parser, sections: Sections::new(settings), links: Links::new(settings, remote) }
    }

    /// `date` is the day of the release.
    pub fn notes(&self, decision: &Decision, date: String) -> Notes {
        let drafts = decision.described(self.parser).filter_map(|described| self.draft(described));
        let mut listed = vec![Vec::new(); self.sections.headings.len()];
        let mut breaking = Vec::new();
        for PendingEntry { entry, section, .. } in with_wip_nested(drafts.collect()) {
            match section.and_then(|index| listed.get_mut(index)) {
                Some(entries) => {
                    breaking.extend(entry.breaking.then(|| Entry { wip: Vec::new(), ..entry.clone() }));
                    entries.push(entry);
                }
                None => breaking.extend(entry.breaking.then_some(entry)),
            }
        }
        let sections = self.sections.headings.iter().zip(listed).filter(|(_, entries)| !entries.is_empty());
        let previous_tag = decision.previous.as_ref().and_then(|previous| previous.tag.clone());
        let remote = self.links.remote.as_ref();
        let compared = previous_tag.as_deref().zip(decision.tag.as_deref());
        Notes {
            package: decision.package.clone(),
            version: decision.next.clone(),
            tag: decision.tag.clone(),
            date: decision.next.as_ref().map(|_| date),
            previous_version: decision.previous.as_ref().map(|previous| previous.version.clone()),
            compare_url: compared.and_then(|(old, new)| remote?.compare_url(old, new)),
            previous_tag,
            repository_url: remote.map(Remote::url),
            breaking,
            sections: sections
                .map(|(heading, entries)| Section { kind: heading.kind.clone(), title: heading.title.clone(), entries })
                .collect(),
            dependencies: decision
                .dependencies()
                .map(|it| Dependency {
                    package: it.name.clone(),
                    previous_version: it.from.clone(),
                    version: it.to.clone(),
                })
                .collect(),
            contributors: Vec::new(),
        }
    }

    /// `None` if the change is not listed anywhere.
    fn draft(&self, described: DescribedChange<'_>) -> Option<PendingEntry> {
        let DescribedChange { change: counted, summary, details, footers, message: change } = described;
        let file = counted.file();
        let commit = file.map_or(counted.commit().map(|commit| commit.id.as_str()), |file| file.commit_id());
        let is_skipped = footers.iter().any(message::Footer::skips_changelog);
        let section = self.sections.of(&change, counted.bump() != Bump::None).filter(|_| !is_skipped);
        let is_wip = !is_skipped && !change.breaking && change.emoji.is_some_and(|emoji| emoji.is("🚧"));
        if section.is_none() && !change.breaking && !is_wip {
            return None;
        }
        let pull_request = change.pull_request.map(|number| self.links.pull_request(number));
        let issues = self.links.issues(&change, self.parser.tickets(), pull_request.as_ref());
        let scopes: Vec<&str> = change.scopes().collect();
        let values = |token| footers.iter().filter(move |it| it.token.eq_ignore_ascii_case(token)).map(|it| it.value);
        let note = values(message::CHANGELOG_NOTE).next_back();
        let entry = Entry {
            commit: commit.unwrap_or_default().to_owned(),
            commit_url: commit.and_then(|id| self.links.commit(id)),
            change_file: file.filter(|file| file.has_text()).map(|file| file.path.clone()),
            author: counted.authors().next().unwrap_or_default().to_owned(),
            co_authors: counted
                .authors()
                .skip(1)
                .chain(values("Co-authored-by"))
                .map(person_name)
                .filter(|name| !name.is_empty())
                .collect(),
            kind: change.kind.map(str::to_lowercase),
            emoji: change.emoji.map(|emoji| emoji.character().to_owned()),
            scope: (!scopes.is_empty()).then(|| scopes.join(", ")),
            subject: note
                .map_or_else(|| summary.to_owned(), |note| note.split_whitespace().collect::<Vec<_>>().join(" ")),
            body: (!details.is_empty()).then(|| details.replace("\r\n", "\n")),
            footers: (footers.iter())
                .map(|footer| Footer { token: footer.token.to_owned(), value: footer.value.replace("\r\n", "\n") })
                .collect(),
            breaking: change.breaking,
            breaking_notes: change.notes.iter().map(ToString::to_string).collect(),
            pull_request,
            issues,
            fields: change.fields.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect(),
            wip: Vec::new(),
        };
        Some(PendingEntry { entry, section, is_wip, task: change.task().map(|name| format!("wip#{name}")) })
    }
}

/// The name in `Name <address>`. A name that is itself an address loses its host.
pub fn person_name(contact: &str) -> String {
    let name = contact.split(['<', '>', '\n']).next().unwrap_or_default();
    let mut words = Vec::new();
    for word in name.split_whitespace() {
        match word.split_once('@').filter(|(mailbox, host)| !mailbox.is_empty() && host.contains('.')) {
            Some((mailbox, _)) if words.is_empty() => words.push(mailbox),
            Some(_) => {}
            None => words.push(word),
        }
    }
    words.join(" ")
}

/// Moves each 🚧 commit under the next commit that shares a task with it, or else under an earlier one.
fn with_wip_nested(mut drafts: Vec<PendingEntry>) -> Vec<PendingEntry> {
    if !drafts.iter().any(|draft| draft.is_wip) {
        return drafts;
    }
    let mut finals: FxHashMap<&str, usize> = FxHashMap::default();
    for (index, draft) in drafts.iter().enumerate().rev().filter(|(_, draft)| !draft.is_wip) {
        finals.extend(draft.tasks().map(|task| (task, index)));
    }
    let mut moves = Vec::new();
    for (index, draft) in drafts.iter().enumerate() {
        if draft.is_wip {
            moves.extend(draft.tasks().find_map(|task| finals.get(task)).map(|&last| (index, last)));
        } else {
            finals.extend(draft.tasks().map(|task| (task, index)));
        }
    }
    for (step, last) in moves {
        drafts[step].section = None;
        let entry = std::mem::take(&mut drafts[step].entry);
        drafts[last].entry.wip.push(entry);
    }
    drafts
}
