//! What was decided for one package, with its reasons.

use super::change::Source;
use super::commit::restored;
use super::rule::BumpReason;
use super::{Branch, Bump, Change, ChangeFile, Commit, DependencyBump, Label, PackageId};
use crate::message::{self, Parser};
use crate::report::Error;
use crate::scheme::Version;
use crate::text::counted;

/// A version that was released.
#[derive(Clone, Debug)]
pub struct Release {
    pub version: Version,
    /// `None` for a pre-release that only its release commit marks.
    pub tag: Option<String>,
    /// The full id of its commit.
    pub commit: String,
}

/// A change that counts, with the text that its entry in the notes is made of.
pub struct DescribedChange<'a> {
    pub change: &'a Change,
    /// One line, without the type and the scope. Empty only for a change file that does not start with a paragraph.
    pub summary: &'a str,
    /// Further paragraphs; may be empty.
    pub details: &'a str,
    pub footers: Vec<message::Footer<'a>>,
    /// The type, the scopes and the rest. For the revert of a revert, those of what it brings back.
    pub message: message::Change<'a>,
}

impl<'a> DescribedChange<'a> {
    fn new(change: &'a Change, mut message: message::Change<'a>, parser: Parser<'a>) -> Self {
        let footers = message.sections().footers();
        if let Some(mut restored) = restored(parser, &message) {
            restored.pull_request = message.pull_request.or(restored.pull_request);
            restored.breaking |= message.breaking;
            restored.notes = message.notes;
            message = restored;
        }
        let summary = [message.subject, message.header].into_iter().find(|text| !text.is_empty());
        Self {
            change,
            summary: summary.unwrap_or("(no message)"),
            details: message.sections().body.trim(),
            footers,
            message,
        }
    }
}

/// The next release of a package, or the lack of one. A past release has the same shape.
#[derive(Clone, Debug)]
pub struct Decision {
    /// The package's name; `None` in a repository without `[[package]]`.
    pub package: Option<String>,
    /// The package's place in the project's list.
    pub package_id: PackageId,
    /// The full id of the commit that was decided at; for a past release, the tagged one.
    pub commit: String,
    /// That commit's time, in seconds since 1970.
    pub time: i64,
    /// The highest version that was released before, pre-releases included.
    pub current: Option<Version>,
    /// The full id of that version's commit; `None` also in a past release.
    pub current_commit: Option<String>,
    /// The release that the changes are relative to: the last stable one, or for a pre-release the last under its
    /// label.
    pub previous: Option<Release>,
    /// `None` if there is nothing to release.
    pub next: Option<Version>,
    pub tag: Option<String>,
    /// The step from the last stable version to the next.
    pub bump: Bump,
    /// With the channel of this release.
    pub branch: Branch,
    /// Those of commits, newest first and with those that do not count; then change files; then dependencies.
    pub changes: Vec<Change>,
    /// The steps from the history to the version, as a description.
    pub reasons: Vec<String>,
    /// Why this version must not be released from here. `next` answers all the same.
    pub refusal: Option<Error>,
}

impl Decision {
    /// The refusal of its next version for sorting below the pre-release `last`.
    pub fn below(&self, last: &Version) -> Option<Error> {
        let next = self.next.as_ref()?;
        // After `rc9`, the series itself is what sorts lower, and only `rc9.1` goes on.
        let label = Label::of_series(last).filter(|series| !series.marks(next)).or_else(|| Label::of(last))?;
        let name = self.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
        Some(Error::new(format!("{name}{next} sorts below {last}, which this branch already has")).hint(format!(
            "continue with `--pre {label}` or a label that sorts higher, or name a higher version with `--as`"
        )))
    }

    /// The changes that come from commits, each with its commit.
    pub fn commits(&self) -> impl Iterator<Item = (&Change, &Commit)> {
        self.changes.iter().filter_map(|change| Some((change, change.commit()?)))
    }

    /// The changes that come from change files, each with its file.
    pub fn files(&self) -> impl Iterator<Item = (&Change, &ChangeFile)> {
        self.changes.iter().filter_map(|change| Some((change, change.file()?)))
    }

    pub fn dependencies(&self) -> impl Iterator<Item = &DependencyBump> {
        self.changes.iter().filter_map(Change::dependency)
    }

    /// The changes that count and have their own description, newest first.
    pub fn described<'a>(&'a self, parser: Parser<'a>) -> impl Iterator<Item = DescribedChange<'a>> {
        // The changes of one commit are together, and its text is parsed once for all of them.
        let mut parsed: Option<(&str, _)> = None;
        self.changes.iter().filter(|change| change.has_own_note()).filter_map(move |change| match &change.source {
            Source::Commit { commit, index, .. } => {
                if parsed.as_ref().is_none_or(|(id, _): &(&str, _)| *id != commit.id) {
                    parsed = Some((&commit.id, parser.parse(&commit.text).changes.into_iter().enumerate()));
                }
                let (_, mut message) = parsed.as_mut()?.1.find(|(at, _)| at == index)?;
                message.pull_request = message.pull_request.or(commit.pull_request);
                Some(DescribedChange::new(change, message, parser))
            }
            Source::File { file, note_bump, is_typed } => {
                let message = file.message(*note_bump, *is_typed, parser);
                let mut footers = message.sections().footers();
                // The file's text is the note, whatever its commit asked for.
                footers.retain(|it| !it.skips_changelog() && !it.token.eq_ignore_ascii_case(message::CHANGELOG_NOTE));
                let summary = if file.has_text() {
                    file.note.summary.as_str()
                } else {
                    Some(message.subject).filter(|subject| !subject.is_empty()).unwrap_or(file.summary())
                };
                Some(DescribedChange { change, summary, details: &file.note.details, footers, message })
            }
            Source::Dependency(_) => None,
        })
    }

    /// `1.3.0 (minor, from 1.2.0: 2 features, 1 fix)`, after the package's name if it has one.
    pub fn summary(&self) -> Option<String> {
        let next = self.next.as_ref()?;
        let name = self.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
        // It names the release that the counts start from. Those of a stable version include its pre-releases.
        let origin = match (&self.current, &self.previous) {
            (None, _) => "first release".to_owned(),
            (Some(current), _) if current.is_stable() => format!("{}, from {current}", self.bump),
            (Some(_), Some(previous)) => format!("{}, from {}", self.bump, previous.version),
            (Some(_), None) => format!("{}, from the first commit", self.bump),
        };
        let noted = || self.commits().map(|(change, _)| change).filter(|change| change.has_own_note());
        // What only `default-bump` releases is neither a feature nor a fix.
        let is_other = |change: &Change| {
            change.bump() > Bump::None
                && matches!(change.source, Source::Commit { reason: BumpReason::DefaultBump, .. })
        };
        let of_size = |bump| noted().filter(|change| change.bump() == bump && !is_other(change)).count();
        let counts = [
            (of_size(Bump::Major), "breaking change"),
            (of_size(Bump::Minor), "feature"),
            (of_size(Bump::Patch), "fix"),
            (noted().filter(|change| is_other(change)).count(), "other change"),
            (self.files().filter(|(change, _)| change.has_own_note()).count(), "change file"),
            (self.dependencies().count(), "dependency update"),
        ];
        let counts: Vec<String> =
            counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)).collect();
        let colon = if counts.is_empty() { "" } else { ": " };
        Some(format!("{name}{next} ({origin}{colon}{})", counts.join(", ")))
    }
}
