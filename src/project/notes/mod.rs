//! Decisions and past releases to release notes, and the notes into changelog files.

mod changelogs;
mod contributors;
mod location;
mod members;
mod remote;

use std::cell::RefCell;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::files::{CommitTree, Visibility, WorkTree};
use super::{Project, Selection, release_date};
use crate::changelog::{self, ChangelogSettings, Composer, Document, Notes, Placement, Remote, Template, Unreleased};
use crate::forge::Trust;
use crate::git::Oid;
use crate::manifest::Tree;
use crate::report::{Error, Reporter, Result};
use crate::text::TextFile;
use crate::version::{Decision, PackageId};

pub use changelogs::Changelogs;
use contributors::Authors;
pub(super) use location::find as changelog_path;
pub use members::{member_changelogs, member_releases};

const TEMPLATE_LIMIT: usize = 1 << 20;

pub struct Writer<'a> {
    project: &'a Project<'a>,
    reporter: &'a dyn Reporter,
    remote: Option<Remote>,
    /// By path. Each is compiled when first used, so that a broken one does not stop JSON or plain text.
    templates: RefCell<BTreeMap<&'a str, Template>>,
    /// Read only under `contributors = true`.
    authors: RefCell<Authors>,
}

impl<'a> Writer<'a> {
    pub fn new(project: &'a Project<'a>, reporter: &'a dyn Reporter) -> Result<Self> {
        Ok(Self {
            project,
            reporter,
            remote: remote::find(project)?,
            templates: RefCell::default(),
            authors: RefCell::default(),
        })
    }

    /// The notes of a release that is made today.
    pub fn notes(&self, decision: &Decision) -> Result<Notes> {
        self.dated_notes(decision, release_date()?.to_string())
    }

    /// The notes of a release that was made, dated by its commit.
    pub fn past_notes(&self, decision: &Decision) -> Result<Notes> {
        let moment = Timestamp::from_second(decision.time).unwrap_or(Timestamp::UNIX_EPOCH);
        self.dated_notes(decision, TimeZone::UTC.to_datetime(moment).date().to_string())
    }

    fn dated_notes(&self, decision: &Decision, date: String) -> Result<Notes> {
        let composer = Composer::new(self.settings(decision.package_id), self.project.parser(), self.remote.clone());
        let mut notes = composer.notes(decision, date);
        if self.settings(decision.package_id).contributors
            && let Some(tip) = Oid::parse(&decision.commit)
        {
            let (repo, mut authors) = (self.project.repo, self.authors.borrow_mut());
            if !authors.has(tip) {
                *authors = Authors::read(repo, tip)?;
            }
            let mut earlier = decision.previous.as_ref().and_then(|previous| Oid::parse(&previous.commit));
            if earlier.take_if(|_| repo.is_shallow()).is_some() {
                let cause = "this clone is shallow, so the notes mark no first contributions";
                self.project.warn(format!("{cause}; `git fetch --unshallow` fetches the history"));
            }
            notes.contributors = authors.contributors(decision, earlier);
        }
        Ok(notes)
    }

    fn settings(&self, package: PackageId) -> &'a ChangelogSettings {
        self.project.packages[package].changelog
    }

    /// By the configured template, or else in the built-in layout, whose first line names the version.
    pub fn markdown(&self, notes: &Notes) -> Result<String> {
        let package = self.project.find_package(notes.package.as_deref());
        let Some(path) = &package.map_or(self.project.settings.changelog, |package| package.changelog).template else {
            return Ok(changelog::markdown(notes));
        };
        let load = |path: &str| self.template_file(path);
        let mut compiled = self.templates.borrow_mut();
        let template = match compiled.entry(path.as_str()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Template::new(path.as_str(), &load)?),
        };
        template.render(notes, &load)
    }

    /// The changelog of the package at `index` on `branch`, from the repository's root.
    pub fn path(&self, package_id: PackageId, branch: Option<&str>) -> Result<String> {
        let folder = self.project.packages[package_id].changelog_folder;
        location::find(self.project.repo, self.settings(package_id), folder, branch)
    }

    /// Where that changelog can be read as of `tag`: the place for notes that were cut.
    pub fn url(&self, package_id: PackageId, branch: &str, tag: &str) -> Option<String> {
        self.remote.as_ref()?.file_url(tag, &self.path(package_id, Some(branch)).ok()?)
    }

    /// `markdown` with the text that the release would take from the Unreleased section of its changelog.
    pub fn with_unreleased(&self, decision: &Decision, selection: &Selection, markdown: String) -> Result<String> {
        let settings = self.settings(decision.package_id);
        let Some(tip) = Oid::parse(&decision.commit).filter(|_| settings.unreleased == Unreleased::Move) else {
            return Ok(markdown);
        };
        let path = self.path(decision.package_id, decision.branch.name.as_deref())?;
        let bytes = self.project.tree(selection, tip)?.read(&path)?;
        let document = Document::read(&path, bytes.as_deref());
        let whole = document.with_unreleased(&markdown, settings);
        self.warn_if_guessed(&document, &whole, &markdown);
        Ok(whole)
    }

    /// Puts a new release's notes on top of `document`. Returns the text to publish, without its heading.
    ///
    /// If someone has written this version's section already, it stays, and is the text to publish.
    pub fn insert(&self, document: &mut Document, package_id: PackageId, notes: &Notes, markdown: &str) -> String {
        let package = notes.package.as_deref();
        if let Some(section) = notes.version.as_ref().and_then(|version| document.section(package, version)) {
            self.warn_if_behind(&section, notes, markdown);
            self.warn_if_guessed(document, &section, markdown);
            return section;
        }
        let whole = document.with_unreleased(markdown, self.settings(package_id));
        self.warn_if_guessed(document, &whole, markdown);
        document.add(notes, markdown, Placement::Top, self.settings(package_id));
        changelog::body(&whole).to_owned()
    }

    fn warn_if_guessed(&self, document: &Document, taken: &str, generated: &str) {
        if document.has_guessed(taken, generated) {
            let cause = "the changelog is not in UTF-8, so the notes show its text as Windows-1252";
            self.project.warn(format!("{cause}; if that is wrong, save it as UTF-8"));
        }
    }

    /// A section is never written over, so changes made since it was written would go unmentioned.
    fn warn_if_behind(&self, section: &str, notes: &Notes, markdown: &str) {
        let missing = commits_in(markdown).difference(&commits_in(section)).count();
        if let Some(version) = notes.version.as_ref().filter(|_| missing > 0) {
            let name = notes.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
            self.reporter.warn(&format!(
                "the changelog has {name}{version} already, but without {missing} of its commits; that section stays as it is, \
                 so delete it to have it written again"
            ));
        }
    }

    /// The changelog at `path`, for a plan. A dry run prints its plan, and so takes an ignored file for a missing one.
    pub fn read_changelog(&self, tree: &dyn Tree, path: &str) -> Result<Option<Vec<u8>>> {
        if !matches!(self.project.settings.trust, Trust::Config) && self.is_private(path)? {
            self.reporter.warn(&format!("git ignores {path}, so its content is not shown"));
            return Ok(None);
        }
        tree.read(path)
    }

    fn is_private(&self, path: &str) -> Result<bool> {
        let repo = self.project.repo;
        // Most files are committed, which is quicker to see than the index is to read for each package.
        if repo.work_tree().is_none() || repo.trees().file_at(repo.head()?, path, 0)?.is_some() {
            return Ok(false);
        }
        Ok(WorkTree::new(repo)?.visibility(path)? != Visibility::Public)
    }

    fn template_file(&self, path: &str) -> Result<Option<String>> {
        let repo = self.project.repo;
        let bytes = match repo.work_tree() {
            Some(_) => WorkTree::new(repo)?.read(path)?,
            None => CommitTree::new(repo, repo.head()?).read(path)?,
        };
        let Some(bytes) = bytes else {
            return Ok(None);
        };
        if self.is_private(path)? {
            return Err(Error::new(format!("git ignores {path}, so relx does not use it as a template"))
                .hint(format!("if it is a template and contains no secret, track it with `git add --force {path}`")));
        }
        if bytes.len() > TEMPLATE_LIMIT {
            return Err(Error::new(format!("{path} is over the limit of 1 MiB for a template")).hint("shorten it"));
        }
        let file = TextFile::read(&bytes);
        Error::of_code_page("template", path, &file).map_or_else(|| Ok(Some(file.text.replace("\r\n", "\n"))), Err)
    }
}

/// The first seven digits of each commit id that is in `markdown` as `(1a2b3c4` or `[1a2b3c4`.
fn commits_in(markdown: &str) -> BTreeSet<&str> {
    let starts = markdown.split(['(', '[']).skip(1).filter_map(|after| after.get(..7));
    starts.filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit())).collect()
}
