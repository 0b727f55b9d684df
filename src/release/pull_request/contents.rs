//! What the pull request holds: the plan of its release commit, and the notes that it shows.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::claims::{ClaimReader, Claims};
use super::{Inputs, edits};
use crate::changelog::{Document, body};
use crate::git::Oid;
use crate::manifest::Tree;
use crate::project::files::CommitTree;
use crate::release::local_plan::{AmendedTree, FileOp, LocalPlan, LocalPlanner};
use crate::report::{Error, Result};
use crate::version::{Decision, PackageId};
use crate::worktree::commit::header;

pub struct Contents {
    pub plan: LocalPlan,
    pub title: String,
    /// For each release, its package and its notes as generated, under the version's heading.
    notes: Vec<(PackageId, String)>,
}

impl Contents {
    /// The changelog sections of the `outdated` versions, which were merged but never released, make way
    /// for the new ones, and hand on what people wrote in them.
    pub fn new(inputs: &Inputs<'_>, decisions: &[Decision], outdated: &Claims) -> Result<Self> {
        let repo = inputs.project.repo();
        let reader = ClaimReader::new(inputs)?;
        let committed = CommitTree::new(repo, repo.head()?);
        let mut tree = AmendedTree { base: &committed, files: BTreeMap::new() };
        let mut old_sections = BTreeMap::new();
        for (&index, version) in outdated {
            let (Some(path), name) = (reader.changelog(index), inputs.project.packages()[index].name) else { continue };
            for member in reader.member_changelogs(index).map(Some).chain([None]) {
                let path = member.unwrap_or(path);
                let document = Document::read(path, tree.read(path)?.as_deref());
                let key = (index, member.map(str::to_owned));
                old_sections.extend(document.section(name, version).map(|section| (key, section)));
                tree.files.extend(document.without(name, version).map(|bytes| (path.to_owned(), Some(bytes))));
            }
        }

        let notes = RefCell::new(Vec::new());
        let planner = LocalPlanner {
            project: inputs.project,
            settings: inputs.settings.release,
            tree: &tree,
            reporter: inputs.reporter,
        };
        let plan = planner.plan(decisions, &|decision, member, generated| {
            let markdown = match old_sections.get(&(decision.package_id, member.map(str::to_owned))) {
                Some(old) => with_additions(&generated, old, decision),
                None => generated,
            };
            if member.is_none() {
                notes.borrow_mut().push((decision.package_id, markdown.clone()));
            }
            markdown
        })?;
        let mut plan = LocalPlan { commits_if_empty: true, tags: Vec::new(), follow_up: None, ..plan };
        for (path, amended) in tree.files {
            let old = committed.read(&path)?;
            match plan.files.iter_mut().find(|op| op.path() == path) {
                Some(FileOp::Write { old: planned, .. }) => *planned = old,
                Some(FileOp::Remove { .. }) => {}
                None => plan.files.extend(amended.map(|new| FileOp::Write { path, old, new })),
            }
        }
        if plan.files.is_empty() {
            return Err(Error::new("the release changes no file, so a pull request would be empty")
                .hint("release it directly, with `relx release --publish`"));
        }
        let title = header(plan.message.as_deref().unwrap_or_default()).to_owned();
        Ok(Self { plan, title, notes: notes.into_inner() })
    }

    /// The notes of all the releases as the changelogs have them at `commit`, with any edits.
    pub fn notes_at(&self, inputs: &Inputs<'_>, commit: Oid) -> Result<String> {
        let (reader, tree) = (ClaimReader::new(inputs)?, CommitTree::new(inputs.project.repo(), commit));
        let mut all = Vec::new();
        for ((index, markdown), release) in self.notes.iter().zip(&self.plan.releases) {
            let written = match reader.changelog(*index) {
                Some(path) => Document::read(path, tree.read(path)?.as_deref())
                    .section(release.metadata.package.as_deref(), &release.metadata.version),
                None => None,
            };
            let heading = match heading(markdown) {
                "" => format!("## {}", release.metadata.title()),
                own => own.to_owned(),
            };
            all.push(format!("{heading}\n\n{}", written.as_deref().unwrap_or(body(markdown))).trim_end().to_owned());
        }
        Ok(all.join("\n\n"))
    }
}

/// The text above the body of one version's notes.
fn heading(markdown: &str) -> &str {
    markdown.trim_end().strip_suffix(body(markdown)).unwrap_or_default().trim()
}

/// `generated` with the lines of the `old` section that it lacks, except those about a change that no longer counts.
fn with_additions(generated: &str, old: &str, decision: &Decision) -> String {
    let is_void = |line: &str| {
        let mut about = decision.commits().filter(|(_, commit)| line.contains(commit.short_id())).peekable();
        about.peek().is_some() && !about.any(|(change, _)| change.counts())
    };
    let is_dependency =
        |line: &str| decision.dependencies().any(|need| line.starts_with("- update ") && line.contains(&need.name));
    let kept: Vec<_> = old.lines().filter(|line| !is_void(line) && !is_dependency(line)).collect();
    let is_bare_heading = |index: usize| {
        let next = kept[index + 1..].iter().find(|line| !line.is_empty());
        kept[index].starts_with('#') && next.is_none_or(|line| line.starts_with('#'))
    };
    let old: String =
        (0..kept.len()).filter(|&index| !is_bare_heading(index)).map(|index| format!("{}\n", kept[index])).collect();
    let fresh = format!("{}\n", body(generated));
    let carried = edits::carry_additions(old.trim_start().as_bytes(), fresh.as_bytes(), |_| true);
    format!("{}\n\n{}", heading(generated), String::from_utf8_lossy(&carried)).trim_start().to_owned()
}
