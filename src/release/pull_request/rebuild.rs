//! Builds the pull request's branch anew: the release commit, then the commits that people added to it.

use std::collections::BTreeSet;

use super::Inputs;
use super::claims::ClaimReader;
use super::description::written_lines;
use super::edits::{self, Fingerprint};
use crate::changelog::Document;
use crate::git::{Commit, Follow, Oid};
use crate::manifest::Tree;
use crate::project::files::CommitTree;
use crate::release::local_plan::LocalPlan;
use crate::release::transaction::Transaction;
use crate::report::{Error, Result};
use crate::worktree::commit;
use crate::worktree::files::write;
use crate::worktree::scratch::Scratch;
use crate::worktree::{GitPath, Index, Status, listed};

/// The branch of an open pull request.
pub struct ExistingBranch {
    pub tip: Oid,
    release: Option<Commit>,
    /// Oldest first, without merges: those only bring the base, which the new branch starts from.
    added: Vec<Commit>,
    /// The notes as relx last wrote them.
    written: Option<Vec<Fingerprint>>,
}

impl ExistingBranch {
    pub fn read(inputs: &Inputs<'_>, tip: Oid, description: &str) -> Result<Self> {
        let repo = inputs.project.repo();
        let own = repo.history().range(&[tip], &[repo.head()?], Follow::AllParents)?;
        let mut commits = own.into_iter().rev().map(|id| repo.commit(id)).collect::<Result<Vec<_>>>()?;
        commits.retain(|commit| commit.parents.len() == 1);
        // Anything before the release commit was on the base until that was rewritten.
        let place = commits.iter().position(|commit| inputs.is_release_commit(commit)).unwrap_or(0);
        let mut commits = commits.into_iter().skip(place);
        Ok(Self { tip, release: commits.next(), added: commits.collect(), written: written_lines(description) })
    }

    /// Whether pushing `rebuilt` would change nothing but ids, and so only restart checks and dismiss reviews.
    pub fn equals(&self, inputs: &Inputs<'_>, rebuilt: Oid, title: &str) -> Result<bool> {
        let repo = inputs.project.repo();
        Ok(self.release.as_ref().is_some_and(|release| commit::header(&release.message) == title)
            && repo.commit(self.tip)?.tree == repo.commit(rebuilt)?.tree
            && repo.history().is_ancestor(repo.head()?, self.tip)?
            // Amendments that have just been given a commit of their own are safe only once that is pushed.
            && repo.history().range(&[rebuilt], &[repo.head()?], Follow::AllParents)?.len() <= 1 + self.added.len())
    }
}

/// Returns the new tip. The work happens in a scratch worktree, and moves no ref.
pub fn build(inputs: &Inputs<'_>, plan: &LocalPlan, existing: Option<&ExistingBranch>) -> Result<Oid> {
    let repo = inputs.project.repo();
    let scratch = Scratch::new(repo, repo.head()?)?;
    scratch
        .prepare_for_build(std::iter::once("").chain(inputs.project.packages().iter().map(|package| package.path)))?;
    let mut transaction = Transaction::begin(&scratch.repo, Status::read(&scratch.repo)?, inputs.reporter)?;
    // What was lent to the worktree counts as the user's own, and so stays out of the commit.
    transaction.apply(plan, inputs.settings.release.shell(inputs.reporter), true, &|| Ok(()))?;
    transaction.finish()?;
    let changelogs = ClaimReader::new(inputs)?;
    if let Some(ExistingBranch { release: Some(release), written: Some(written), .. }) = existing {
        keep_amendments(inputs, &scratch, release, written, &changelogs)?;
    }
    for commit in existing.iter().flat_map(|existing| &existing.added) {
        replay(&scratch, commit, &changelogs, plan.sign)?;
    }
    scratch.repo.head()
}

/// Lines that someone amended into the notes of the `release` commit get a commit of their own, which
/// later runs replay like any other.
fn keep_amendments(
    inputs: &Inputs<'_>,
    scratch: &Scratch<'_>,
    release: &Commit,
    written: &[Fingerprint],
    changelogs: &ClaimReader<'_>,
) -> Result<()> {
    let repo = &scratch.repo;
    let format = "--format=%ae %at%n%ce %ct";
    let stamps = repo.git(["log", "-1", "--no-show-signature", format, &release.id.to_string()]).run()?;
    if stamps.split_once('\n').is_some_and(|(author, committer)| author == committer) {
        return Ok(());
    }
    let written: BTreeSet<_> = written.iter().collect();
    let claims = changelogs.at(release.id);
    let sections = claims.iter().flat_map(|(&package, version)| {
        let paths = changelogs.changelog(package).into_iter().chain(changelogs.member_changelogs(package));
        paths.map(move |path| (package, version, path))
    });
    for (package, version, path) in sections {
        let Some(amended) = CommitTree::new(repo, release.id).read(path)? else { continue };
        let Ok(fresh) = fs_err::read(scratch.root().join(path)) else { continue };
        let document = Document::read(path, Some(&amended));
        let section = document.section_as_written(inputs.project.packages()[package].name, version).unwrap_or_default();
        // The description shows the notes as Markdown, whatever the changelog's format.
        let is_added = |line: &&str| !written.contains(&Fingerprint::of(document.to_markdown(line).as_bytes()));
        let added: BTreeSet<_> =
            section.lines().filter(is_added).map(|line| Fingerprint::of(line.as_bytes())).collect();
        let is_theirs = |line: &Fingerprint| added.contains(line);
        stage(scratch, path, &edits::carry_additions(&amended, &fresh, is_theirs))?;
    }
    commit_staged(scratch, ["--message", "docs: keep the edits to the release notes"], inputs.settings.release.sign)
}

/// As a cherry-pick, but changelogs are merged by line, since new entries land right beside the edited ones.
fn replay(scratch: &Scratch<'_>, commit: &Commit, changelogs: &ClaimReader<'_>, sign: Option<bool>) -> Result<()> {
    let (repo, id) = (&scratch.repo, commit.id.to_string());
    let picked = repo.git(["cherry-pick", "--no-commit", &id]).output()?;
    // 1 means conflicts.
    if !matches!(picked.status.code(), Some(0 | 1)) {
        return Err(picked.error());
    }
    let head = repo.head()?;
    for path in repo.trees().changed_paths(commit)?.iter().filter(|path| changelogs.is_changelog(path)) {
        let read = |commit| CommitTree::new(repo, commit).read(path).map(Option::unwrap_or_default);
        let before = match commit.parents.first() {
            Some(&parent) => read(parent)?,
            None => Vec::new(),
        };
        let merged = edits::carry(&Fingerprint::of_lines(&before), &read(commit.id)?, &read(head)?);
        stage(scratch, path, &merged)?;
    }
    let conflicts = Status::read(repo)?.unmerged;
    if !conflicts.is_empty() {
        let (id, files) = (commit.id.short(), listed(&conflicts));
        return Err(Error::new(format!(
            "the commit {id} in the release pull request conflicts with the new release, in {files}"
        ))
        .hint(
            "the pull request is unchanged; remove that commit from its branch, or close it to have a new one opened",
        ));
    }
    commit_staged(scratch, ["--reuse-message", &id], sign)
}

fn stage(scratch: &Scratch<'_>, path: &str, content: &[u8]) -> Result<()> {
    write(&scratch.root().join(path), content)?;
    Index::of(&scratch.repo).add([&GitPath::new(path)])
}

fn commit_staged(scratch: &Scratch<'_>, message: [&str; 2], sign: Option<bool>) -> Result<()> {
    if !scratch.repo.staged_paths()?.is_empty() {
        commit::replayed(&scratch.repo, sign).args(message).run()?;
    }
    Ok(())
}
