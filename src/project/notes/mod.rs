//! Decisions and past releases to release notes, and the notes into changelog files.

mod changelogs;
mod remote;

use std::cell::RefCell;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::files::{CommitTree, Visibility, WorkTree, in_other_case};
use super::{Project, release_date};
use crate::changelog::{self, ChangelogSettings, Composer, Document, Notes, Placement, Remote, Template};
use crate::forge::Trust;
use crate::manifest::{Tree, child};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::text::TextFile;
use crate::version::{Decision, PackageId};

pub use changelogs::Changelogs;

const TEMPLATE_LIMIT: usize = 1 << 20;

pub struct Writer<'a> {
    project: &'a Project<'a>,
    reporter: &'a dyn Reporter,
    remote: Option<Remote>,
    /// By path. Each is compiled when first used, so that a broken one does not stop JSON or plain text.
    templates: RefCell<BTreeMap<&'a str, Template>>,
}

impl<'a> Writer<'a> {
    pub fn new(project: &'a Project<'a>, reporter: &'a dyn Reporter) -> Result<Self> {
        Ok(Self { project, reporter, remote: remote::find(project)?, templates: RefCell::default() })
    }

    /// The notes of a release that is made today.
    pub fn notes(&self, decision: &Decision) -> Result<Notes> {
        Ok(self.composer(decision.index).notes(decision, release_date()?.to_string()))
    }

    /// The notes of a release that was made, dated by its commit.
    pub fn past_notes(&self, decision: &Decision) -> Notes {
        let moment = Timestamp::from_second(decision.time).unwrap_or(Timestamp::UNIX_EPOCH);
        self.composer(decision.index).notes(decision, TimeZone::UTC.to_datetime(moment).date().to_string())
    }

    /// By the configured template, or else in the built-in layout, whose first line names the version.
    pub fn markdown(&self, notes: &Notes) -> Result<String> {
        let Some(path) = &self.settings(notes.package.as_deref()).template else {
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

    /// The changelog of the package at `index`, from the repository's root.
    pub fn path(&self, index: PackageId) -> String {
        let package = &self.project.packages[index];
        let path = child(package.changelog_folder, package.changelog.path.as_str());
        self.project.repo.work_tree().and_then(|root| in_other_case(root, &path)).unwrap_or(path)
    }

    /// Where that changelog can be read as of `tag`: the place for notes that were cut.
    pub fn url(&self, index: PackageId, tag: &str) -> Option<String> {
        self.remote.as_ref()?.file_url(tag, &self.path(index))
    }

    /// The changelog `old` with a new release's notes on top; `None` if it has that version already.
    pub fn inserted(
        &self,
        old: Option<&[u8]>,
        package: Option<&str>,
        version: &Version,
        markdown: &str,
    ) -> Option<Vec<u8>> {
        let mut document = Document::read(old);
        match document.section(package, version) {
            Some(section) => self.warn_if_behind(&section, package, version, markdown),
            None => document.add(package, version, markdown, Placement::Top),
        }
        document.finish(&self.settings(package).header)
    }

    fn composer(&self, package: PackageId) -> Composer<'a> {
        Composer::new(self.project.packages[package].changelog, self.project.parser(), self.remote.clone())
    }

    /// The effective `[changelog]` of the package with this name.
    fn settings(&self, package: Option<&str>) -> &'a ChangelogSettings {
        self.project.find_package(package).map_or(self.project.settings.changelog, |package| package.changelog)
    }

    /// A section is never written over, so changes made since it was written would go unmentioned.
    fn warn_if_behind(&self, section: &str, package: Option<&str>, version: &Version, markdown: &str) {
        let missing = commits_in(markdown).difference(&commits_in(section)).count();
        if missing > 0 {
            let name = package.map(|name| format!("{name} ")).unwrap_or_default();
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
        if repo.work_tree().is_none() || repo.file_at(repo.head()?, path, 0)?.is_some() {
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
                .hint(format!("if it is a template and holds no secret, track it with `git add --force {path}`")));
        }
        if bytes.len() > TEMPLATE_LIMIT {
            return Err(Error::new(format!("{path} is over the limit of 1 MiB for a template")).hint("shorten it"));
        }
        let file = TextFile::read(&bytes);
        Error::of_code_page("template", path, &file).map_or_else(|| Ok(Some(file.text.replace("\r\n", "\n"))), Err)
    }
}

/// The first seven digits of each commit id that stands in `markdown` as `(1a2b3c4` or `[1a2b3c4`.
fn commits_in(markdown: &str) -> BTreeSet<&str> {
    let starts = markdown.split(['(', '[']).skip(1).filter_map(|after| after.get(..7));
    starts.filter(|id| id.bytes().all(|byte| byte.is_ascii_hexdigit())).collect()
}
