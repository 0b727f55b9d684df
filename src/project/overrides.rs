//! Messages that stand in for a commit's own: from `[[override]]`, and from merged pull requests.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::commit_range::Node;
use super::{Project, Selection};
use crate::forge::{self, Forge, Need};
use crate::git::Oid;
use crate::report::Result;
use crate::version::{Commit, Correction, OverrideSettings, RawCommit, Reader, short_id};

pub struct Overrides<'a> {
    project: &'a Project<'a>,
    configured: FxHashMap<&'a str, Vec<&'a OverrideSettings>>,
    forge: Option<Box<dyn Forge + 'a>>,
    /// Every commit that the forge was asked about, with its pull request if that has an override block.
    asked: RefCell<FxHashMap<Oid, Option<Rc<PullRequestOverride>>>>,
}

struct PullRequestOverride {
    number: u64,
    description: String,
    /// The one commit at which the block counts.
    carrier: Oid,
    /// The commits that it put on the branch before that one, if it was rebased.
    covered: RefCell<Vec<Oid>>,
}

impl<'a> Overrides<'a> {
    pub fn new(project: &'a Project<'a>, selection: &Selection) -> Result<Self> {
        let (repo, settings) = (project.repo, project.settings);
        let mut configured: FxHashMap<&str, Vec<_>> = FxHashMap::default();
        for entry in settings.overrides {
            configured.entry(short_id(&entry.commit)).or_default().push(entry);
            if !repo.is_shallow() && !matches!(repo.try_resolve(&entry.commit), Ok(Some(_))) {
                project.warn(format!(
                    "the `[[override]]` for {} names no commit, or several; a rebase or a squash changes a commit's id",
                    entry.commit
                ));
            }
        }
        let mut forge = None;
        if selection.asks_forge && settings.forge.overrides {
            let url = project.remote_url()?;
            forge
                .insert(forge::connect(settings.forge, url, project.settings.trust, project.reporter)?)
                .check_access(Need::Reading)?;
        }
        Ok(Self { project, configured, forge, asked: RefCell::default() })
    }

    /// `nodes` come newest first, so a pull request's block lands on its merge, its squash or its last commit.
    pub fn ask_forge(&self, nodes: &[Node]) -> Result<()> {
        let Some(forge) = &self.forge else { return Ok(()) };
        let mut asked = self.asked.borrow_mut();
        let mut by_number: FxHashMap<u64, Rc<PullRequestOverride>> = FxHashMap::default();
        for (at, node) in nodes.iter().enumerate() {
            let id = node.stored.id;
            if asked.contains_key(&id) {
                continue;
            }
            self.project.reporter.working(&format!("reading the pull request of commit {}", id.short()));
            let request = forge.pull_request_of(&id.to_string()).map_err(|error| {
                error
                    .context("cannot read overrides from the forge")
                    .hint("to continue without them, unset `[forge] overrides`")
            })?;
            let request = request.filter(|request| self.project.parser().parse_override(&request.body).is_some());
            let described = request.map(|request| {
                let described = || {
                    Rc::new(PullRequestOverride {
                        number: request.number,
                        description: request.body,
                        carrier: id,
                        covered: RefCell::default(),
                    })
                };
                Rc::clone(by_number.entry(request.number).or_insert_with(described))
            });
            if let Some(described) = described.as_ref().filter(|described| described.carrier != id) {
                described.covered.borrow_mut().push(id);
            }
            if described.is_some() {
                // Gitea knows a pull request by its merge commit alone.
                asked.extend(nodes[at + 1..].iter().take(node.brings).map(|node| (node.stored.id, described.clone())));
            }
            asked.insert(id, described);
        }
        Ok(())
    }

    /// The other commits whose changes the override at `id` describes.
    pub fn covered_by(&self, id: Oid) -> Vec<Oid> {
        let asked = self.asked.borrow();
        let request = asked.get(&id).and_then(Option::as_ref).filter(|request| request.carrier == id);
        request.map(|request| request.covered.borrow().clone()).unwrap_or_default()
    }

    /// Reads a commit under its override. The config's wins over the forge's.
    pub fn apply(&self, id: Oid, stored: RawCommit<'_>, reader: &Reader<'_>) -> Commit {
        let mut alike = self.configured.get(short_id(&stored.id)).into_iter().flatten();
        let configured = alike.find(|entry| stored.id.starts_with(&entry.commit));
        let asked = self.asked.borrow();
        let correction = match (configured, asked.get(&id).and_then(Option::as_ref)) {
            (Some(entry), _) => Some(Correction::Message { text: &entry.message, pull_request: None }),
            (None, Some(request)) if request.carrier == id => {
                Some(Correction::Message { text: &request.description, pull_request: Some(request.number) })
            }
            (None, Some(request)) => Some(Correction::CoveredBy(request.number)),
            (None, None) => None,
        };
        reader.read(stored, correction)
    }
}
