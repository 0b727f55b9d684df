//! One change to one package: where it comes from, and what it does to the version.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::commit::{ParsedChange, short_id};
use super::rule::BumpReason;
use super::{Bump, ChangeFile, Commit, Role, Verdict};
use crate::scheme::Version;

#[derive(Clone, Debug)]
pub struct Change {
    pub source: Source,
    /// The bump that it asks for under its package's rules, whether or not it counts.
    pub(super) requested: Bump,
    pub(super) status: Status,
}

#[derive(Clone, Debug)]
pub enum Source {
    Commit {
        commit: Rc<Commit>,
        /// Its place among the changes that the commit's text parses to.
        index: usize,
        reason: BumpReason,
    },
    File {
        file: Rc<ChangeFile>,
        /// The largest bump of the file and of the commits whose note it is.
        note_bump: Bump,
        /// Whether the commit that added it has that bump, so that its type and scope fit the note.
        is_typed: bool,
    },
    Dependency(Rc<DependencyBump>),
}

/// A package that this one needs, and that is released with it.
#[derive(Clone, Debug)]
pub struct DependencyBump {
    pub name: String,
    pub from: Option<Version>,
    pub to: Version,
}

/// Whether a change is part of the release, and if not, why.
#[derive(Clone, Debug)]
pub(super) enum Status {
    Counts,
    /// A commit that counts, and whose note is the text of the change file that it added.
    NotedIn(Rc<ChangeFile>),
    /// A commit of a package whose `sources` leave commits out.
    NotASource,
    /// A change file that this version already has: its release could not remove it, or removed a copy.
    ShippedIn(Rc<Version>),
    /// A rule with `bump = "skip"` matches it.
    Skipped,
    /// The commit's role leaves it out.
    Ignored,
    /// Every file that would give it to the package is excluded.
    Excluded,
    /// A merge whose commits count in its place.
    CountedByCommits,
    RevertedBy(Rc<Commit>),
    Reverts(Rc<Commit>),
    /// The commit with this id has released the same change.
    ReleasedAs(Rc<str>),
    /// Another unreleased commit has the same change, and counts in its place.
    CopyOf(Rc<Commit>),
}

impl From<DependencyBump> for Change {
    fn from(dependency: DependencyBump) -> Self {
        Self { source: Source::Dependency(Rc::new(dependency)), requested: Bump::Patch, status: Status::Counts }
    }
}

/// Appends `files` to the changes of commits. Each comes with the commits that added it, and replaces their notes.
pub fn add_change_files(changes: &mut Vec<Change>, files: impl Iterator<Item = (Change, Vec<Rc<Commit>>)>) {
    let mut by_commit: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, change) in changes.iter().enumerate().filter(|(_, change)| change.counts()) {
        if let Some(commit) = change.commit() {
            by_commit.entry(commit.id.clone()).or_default().push(index);
        }
    }
    for (mut change, adders) in files {
        let has_note = change.bump() > Bump::None;
        if let Source::File { file, note_bump, is_typed } = &mut change.source
            && has_note
        {
            for &index in adders.iter().filter_map(|adder| by_commit.get(&adder.id)).flatten() {
                *note_bump = changes[index].bump().max(*note_bump);
                changes[index].status = Status::NotedIn(Rc::clone(file));
            }
            let own = file.commit.as_ref().and_then(|commit| by_commit.get(&commit.id));
            *is_typed = own.is_some_and(|own| matches!(own[..], [only] if changes[only].bump() == *note_bump));
        }
        changes.push(change);
    }
}

impl Change {
    pub fn of_file(file: ChangeFile, bump: Bump, shipped_in: Option<Version>) -> Self {
        Self {
            source: Source::File { file: Rc::new(file), note_bump: bump, is_typed: false },
            requested: bump,
            status: shipped_in.map_or(Status::Counts, |version| Status::ShippedIn(Rc::new(version))),
        }
    }

    /// Takes a commit's bump and note away. It can still mark a release, or name a version.
    pub fn drop_bump_and_note(&mut self) {
        if self.counts() || self.is_unknown() {
            self.status = Status::NotASource;
        }
    }

    /// Whether it is part of the release, even if with no bump of its own.
    pub fn counts(&self) -> bool {
        matches!(self.status, Status::Counts | Status::NotedIn(_))
    }

    /// Whether it counts, and no other change says it in the notes.
    pub fn has_own_note(&self) -> bool {
        matches!(self.status, Status::Counts) && (self.file().is_none() || self.requested > Bump::None)
    }

    /// For a change file that is left over from a release, that release's version.
    pub fn shipped_in(&self) -> Option<&Version> {
        match &self.status {
            Status::ShippedIn(version) => Some(version),
            _ => None,
        }
    }

    pub fn bump(&self) -> Bump {
        if self.counts() { self.requested } else { Bump::None }
    }

    pub fn commit(&self) -> Option<&Commit> {
        match &self.source {
            Source::Commit { commit, .. } => Some(commit),
            Source::File { .. } | Source::Dependency(_) => None,
        }
    }

    pub fn file(&self) -> Option<&ChangeFile> {
        match &self.source {
            Source::File { file, .. } => Some(file),
            Source::Commit { .. } | Source::Dependency(_) => None,
        }
    }

    /// Its commit, or the one that added its change file.
    pub fn made_in(&self) -> Option<&Commit> {
        self.commit().or_else(|| self.file()?.commit.as_deref())
    }

    pub fn dependency(&self) -> Option<&DependencyBump> {
        match &self.source {
            Source::Dependency(dependency) => Some(dependency),
            Source::Commit { .. } | Source::File { .. } => None,
        }
    }

    /// A short name for its source: a commit's short id, a change file's path, or a dependency's name.
    pub fn origin(&self) -> &str {
        match &self.source {
            Source::Commit { commit, .. } => commit.short_id(),
            Source::File { file, .. } => &file.path,
            Source::Dependency(dependency) => &dependency.name,
        }
    }

    /// The change in one line: for a commit, its header.
    pub fn summary(&self) -> &str {
        match (&self.source, self.parsed()) {
            (Source::Dependency(_), _) => "a dependency update",
            (Source::File { file, .. }, _) => file.summary(),
            (_, Some(parsed)) if !matches!(self.status, Status::Ignored | Status::CountedByCommits) => &parsed.header,
            (Source::Commit { commit, .. }, _) => &commit.header,
        }
    }

    /// The names of the people who made it, the main author first.
    pub fn authors(&self) -> impl Iterator<Item = &str> {
        let named = self.file().map_or(&[][..], |file| &file.note.authors).iter();
        let author = self.made_in().filter(|_| named.len() == 0).map(|commit| &commit.author);
        named.chain(author).map(String::as_str)
    }

    pub fn scopes(&self) -> &[String] {
        self.parsed().map_or(&[], |parsed| &parsed.scopes)
    }

    /// Its line in a list that follows an error's message, with the line end before it.
    pub fn listed(&self) -> String {
        format!("\n{} {:.100}", self.origin(), self.summary())
    }

    /// Whether strict mode refuses it: nothing tells what it does to the version.
    pub fn is_unknown(&self) -> bool {
        let Source::Commit { commit, reason, .. } = &self.source else { return false };
        match commit.role {
            _ if commit.oversized => false,
            Role::Autosquash => matches!(self.status, Status::Ignored),
            // Lint passes what git or a forge wrote, so strict mode does too.
            Role::MergeTitle => false,
            _ => {
                let has_no_rule = matches!(reason, BumpReason::NoConvention | BumpReason::DefaultBump);
                self.has_own_note() && has_no_rule && self.parsed().is_some_and(|parsed| !parsed.matches)
            }
        }
    }

    /// The commit's `Release-As`, unless it was reverted, skipped or overridden away.
    pub fn release_as(&self) -> Option<&str> {
        let applies = self.counts()
            || matches!(
                self.status,
                Status::CountedByCommits | Status::CopyOf(_) | Status::Excluded | Status::NotASource
            );
        self.commit()?.release_as.as_deref().filter(|_| applies)
    }

    /// Why it has its bump, or none.
    pub fn reason(&self) -> String {
        let (commit, verdict) = match &self.source {
            Source::Commit { commit, reason, .. } => (commit, Verdict { bump: self.requested, reason: *reason }),
            Source::File { file, .. } => {
                return match self.shipped_in() {
                    Some(version) => format!("{version} already has it"),
                    None if file.is_removed => "a change file that a release commit removed".to_owned(),
                    None => "a change file".to_owned(),
                };
            }
            Source::Dependency(dependency) => return format!("it needs {}, now {}", dependency.name, dependency.to),
        };
        let reason = match (&self.status, commit.role) {
            (Status::RevertedBy(revert), _) => format!("reverted by {}", revert.short_id()),
            (Status::Reverts(undone), _) => format!("reverts {}, so the two cancel", undone.short_id()),
            (Status::NotedIn(file), _) => format!("{verdict}; its note is in {}", file.path),
            (Status::NotASource, _) => "`sources` does not include commits".to_owned(),
            (Status::ShippedIn(version), _) => format!("released in {version}"),
            (Status::ReleasedAs(copy), _) => format!("already released, as its copy {}", short_id(copy)),
            (Status::CopyOf(copy), _) => format!("its copy {} counts instead", copy.short_id()),
            (Status::Excluded, _) => "touches only excluded files".to_owned(),
            (Status::Ignored, Role::Release) => "a release commit".to_owned(),
            (Status::Ignored, Role::Autosquash) => "an autosquash commit that was not squashed".to_owned(),
            (Status::Ignored, Role::Dropped(Some(number))) => return format!("covered by the override of #{number}"),
            (Status::Ignored, Role::Dropped(None)) => return "dropped by an empty override".to_owned(),
            (Status::CountedByCommits | Status::Ignored, _) => "a merge; its commits count separately".to_owned(),
            (Status::Counts | Status::Skipped, Role::MergeTitle) => format!("a merge's title: {verdict}"),
            (Status::Counts | Status::Skipped, _) => verdict.to_string(),
        };
        match self.release_as() {
            Some(version) => format!("{reason}; Release-As: {version}"),
            None if commit.overridden => format!("{reason}; overridden"),
            None => reason,
        }
    }

    pub(super) fn is_conventional(&self) -> bool {
        self.parsed().is_some_and(|parsed| parsed.matches)
    }

    fn parsed(&self) -> Option<&ParsedChange> {
        match &self.source {
            Source::Commit { commit, index, .. } => commit.changes.get(*index),
            Source::File { .. } | Source::Dependency(_) => None,
        }
    }
}
