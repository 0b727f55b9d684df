//! The prepare-commit-msg hook: puts the draft and the guide into the editor.

use std::ffi::OsString;
use std::path::Path;

use crate::cli::Context;
use crate::git::Repo;
use crate::hooks::{self, CommitArguments, Drafts, MessageFile, Operation, PendingCommit};
use crate::report::Result;

/// Where the text in the file came from, by git's second argument.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// There is none, or only a template.
    New,
    /// `--amend` or `-c`.
    Commit,
    /// Git prepared it, for a merge, a squash, a cherry-pick or a revert.
    Git,
}

pub fn run(path: &Path, source: Option<&OsString>, context: &Context) -> Result<()> {
    let source = source.cloned().or_else(|| std::env::var_os("PRE_COMMIT_COMMIT_MSG_SOURCE")).unwrap_or_default();
    let source = match source.to_str() {
        Some("" | "template") => Source::New,
        Some("commit") => Source::Commit,
        Some("merge" | "squash") => Source::Git,
        _ => return Ok(()),
    };
    let repo = Repo::discover()?;
    let drafts = Drafts::of(&repo);
    if source != Source::New && !drafts.exist() {
        return Ok(());
    }
    let mut file = MessageFile::read(path, repo.config()?)?;
    if !file.is_edited {
        return Ok(());
    }
    let (mut draft, mut original, mut comments) = (None, String::new(), Vec::new());
    // A draft must never be committed unseen.
    if drafts.exist() && hooks::editor_shows_file(repo.config()?) {
        let commit =
            if source == Source::New { PendingCommit::new(&repo, false)? } else { PendingCommit::in_hook(&repo)? };
        if may_replace(source, &commit, path) {
            draft = drafts.open(&commit)?;
        }
        if draft.is_some() {
            original = commit.original_message(&repo)?;
            comments = about_draft(&original);
        } else {
            comments = about_other_drafts(&drafts, &commit)?;
        }
    }
    if source != Source::New && comments.is_empty() {
        return Ok(());
    }
    // A mistake in the config costs the guide, but not the draft.
    let guide = context.config().and_then(|config| hooks::guide(&repo, config.project(), &config.hooks));
    comments.extend(guide.iter().flatten().cloned());
    file.remove_guide()?;
    file.prepare(draft.as_deref(), &original, &comments)?;
    guide.map(drop)
}

/// A draft never takes the place of a message that the user has just chosen.
fn may_replace(source: Source, commit: &PendingCommit, path: &Path) -> bool {
    match (source, &commit.operation) {
        (Source::New, Operation::New) => true,
        (Source::Commit, Operation::Amend) => CommitArguments::of_running_git()
            .is_none_or(|given| !given.has("reedit-message") && !given.has("reuse-message")),
        // `git merge` itself edits MERGE_MSG, and does not tell whether `-m` wrote it.
        (Source::Git, Operation::Merge(_) | Operation::Prepared(_)) => !path.ends_with("MERGE_MSG"),
        _ => false,
    }
}

fn about_draft(original: &str) -> Vec<String> {
    const MOST_LINES: usize = 20;
    let mut lines = vec!["This is your draft, which was not committed. To abort, delete it.".to_owned()];
    if !original.trim().is_empty() {
        lines.push("It replaces this message:".to_owned());
        lines.extend(original.trim().lines().take(MOST_LINES).map(|line| format!("  {line}")));
    }
    lines
}

fn about_other_drafts(drafts: &Drafts<'_>, commit: &PendingCommit) -> Result<Vec<String>> {
    const MOST: usize = 3;
    let mut others = drafts.near(commit)?;
    others.retain(|(other, _)| commit.operation == Operation::New || other.operation == commit.operation);
    let line = |(other, path): &(PendingCommit, String)| {
        let what = match other.operation {
            Operation::Amend => "an amend",
            Operation::Merge(_) => "a merge",
            Operation::New | Operation::Prepared(_) => "another commit",
        };
        let branch = other.branch.as_ref().map(|branch| format!(" on {branch}")).unwrap_or_default();
        format!("A draft for {what}{branch} is in {path}")
    };
    Ok(others.iter().take(MOST).map(line).collect())
}
