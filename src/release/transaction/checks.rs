//! What would stop a release in this clone, found before anything is written.

use std::io::ErrorKind;
use std::path::Path;

use super::leftovers::Leftovers;
use crate::git::Repo;
use crate::manifest::change_file::is_change_file;
use crate::release::local_plan::{FileOp, LocalPlan};
use crate::report::{Error, Result};
use crate::worktree::files;
use crate::worktree::merge::merge;
use crate::worktree::path::{GitPath, listed};
use crate::worktree::status::Status;

/// What git leaves in its folder while a command waits for the user, and that command.
const UNDER_WAY: [(&str, &str); 6] = [
    ("rebase-merge", "rebase"),
    ("rebase-apply/applying", "am"),
    ("rebase-apply", "rebase"),
    ("MERGE_HEAD", "merge"),
    ("CHERRY_PICK_HEAD", "cherry-pick"),
    ("REVERT_HEAD", "revert"),
];

/// Everything in the way of `plan`, the most basic first.
pub fn obstacles(repo: &Repo, plan: &LocalPlan, status: &Status, allow_dirty: bool) -> Vec<Error> {
    let ops = || plan.files.iter().chain(plan.follow_up.iter().flat_map(|follow_up| &follow_up.files));
    let mut found = vec![
        nothing_under_way(repo, status),
        index_is_free(repo),
        if allow_dirty { Ok(()) } else { is_clean(repo, status) },
        if allow_dirty || !plan.uses_change_files { Ok(()) } else { has_all_change_files(status) },
        if plan.message.is_some() || !plan.tags.is_empty() { has_identity(repo, plan) } else { Ok(()) },
        git_sees_changes(repo, ops()),
    ];
    found.extend(ops().map(|op| is_writable(repo, op)));
    found.extend(plan.files.iter().map(|op| keeps_uncommitted_changes(repo, op, status)));
    found.into_iter().filter_map(Result::err).collect()
}

pub fn nothing_under_way(repo: &Repo, status: &Status) -> Result<()> {
    if let Some((_, command)) = UNDER_WAY.iter().find(|(file, _)| repo.git_dir().join(file).exists()) {
        let article = if *command == "am" { "an" } else { "a" };
        return Err(Error::new(format!("{article} {command} is in progress")).hint(format!(
            "end it with `git {command} --continue` or `git {command} --abort`, then run the command again"
        )));
    }
    if !status.unmerged.is_empty() {
        return Err(Error::new(format!("there are unresolved conflicts in {}", listed(&status.unmerged)))
            .hint("resolve and commit them, then run the command again"));
    }
    Ok(())
}

fn index_is_free(repo: &Repo) -> Result<()> {
    let lock = repo.git_dir().join("index.lock");
    if lock.exists() {
        return Err(Error::new(format!("another git process holds {}", lock.display()))
            .hint("wait for it to end; if none is running, remove that file"));
    }
    Ok(())
}

fn is_clean(repo: &Repo, status: &Status) -> Result<()> {
    let leftovers = Leftovers::load(repo);
    let changed: Vec<_> = status.changed.keys().filter(|path| !leftovers.0.contains(path)).collect();
    if changed.is_empty() {
        return Ok(());
    }
    Err(Error::new(format!("the work tree is dirty: uncommitted changes in {}", listed(changed)))
        .hint("commit or stash them, or pass `--allow-dirty` to leave them out of the release"))
}

fn has_all_change_files(status: &Status) -> Result<()> {
    let new: Vec<_> = status.untracked.iter().filter(|path| is_change_file(&path.to_string())).collect();
    if new.is_empty() {
        return Ok(());
    }
    Err(Error::new(format!("the release would miss a change file that is not committed: {}", listed(new)))
        .hint("commit it, or pass `--allow-dirty` to leave it out of the release"))
}

fn has_identity(repo: &Repo, plan: &LocalPlan) -> Result<()> {
    let author = plan.message.as_ref().map(|_| "GIT_AUTHOR_IDENT");
    for variable in author.into_iter().chain(["GIT_COMMITTER_IDENT"]) {
        let output = repo.git(["var", variable]).output()?;
        if !output.status.success() {
            let cause = output.stderr.lines().last().unwrap_or_default().trim_start_matches("fatal: ");
            return Err(Error::new(format!("git has no user name or email for the release: {cause}"))
                .hint("run `git config user.name NAME` and `git config user.email ADDRESS`"));
        }
    }
    Ok(())
}

/// A file that git was told to overlook may hold changes that no status shows.
fn git_sees_changes<'a>(repo: &Repo, ops: impl Iterator<Item = &'a FileOp>) -> Result<()> {
    let written: std::collections::BTreeSet<_> = ops.map(|op| op.path().as_bytes()).collect();
    let entries = repo.git(["ls-files", "-v", "-z"]).bytes()?;
    for entry in entries.split(|&byte| byte == 0) {
        if let [flag @ (b'S' | b'a'..=b'z'), b' ', path @ ..] = entry
            && written.contains(path)
        {
            let path = GitPath::new(path);
            let mark = if flag.eq_ignore_ascii_case(&b's') { "skip-worktree" } else { "assume-unchanged" };
            return Err(Error::new(format!("the release changes {path}, whose changes git is told to ignore ({mark})"))
                .hint(format!("run `git update-index --no-{mark} {path}`, or add it to a sparse checkout with `git sparse-checkout add`")));
        }
    }
    Ok(())
}

fn is_writable(repo: &Repo, op: &FileOp) -> Result<()> {
    let root = repo.root()?;
    let file = root.join(op.path());
    let read_only = |what: &Path| {
        let shown = what.strip_prefix(root).ok().filter(|what| *what != Path::new("")).unwrap_or(what).display();
        let so = if what == file { String::new() } else { format!(", so {} cannot be written", op.path()) };
        Error::new(format!("{shown} is read-only{so}")).hint("make it writable, then run the command again")
    };
    let Some((nearest, metadata)) = file.ancestors().find_map(|path| Some((path, path.metadata().ok()?))) else {
        return Ok(());
    };
    // The system lets root write anyway, but the mark still says that the file is to be left alone.
    // On a Windows folder it means something else: that the folder has its own icon or view.
    if metadata.permissions().readonly() && (cfg!(unix) || metadata.is_file()) {
        return Err(read_only(nearest));
    }
    match fs_err::File::options().append(true).open(&file) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

fn keeps_uncommitted_changes(repo: &Repo, op: &FileOp, status: &Status) -> Result<()> {
    let path = GitPath::new(op.path());
    if status.untracked.contains(&path) {
        return Err(Error::new(format!("the release changes {path}, which is not committed"))
            .hint("commit it or move it away, then release"));
    }
    if !status.changed.contains_key(&path) || Leftovers::load(repo).0.contains(&path) {
        return Ok(());
    }
    let own = files::read(&path.under(repo.root()?))?;
    match merge(op.before(), own.as_deref(), op.after()) {
        Some(_) => Ok(()),
        None if op.after().is_none() => {
            Err(Error::new(format!("the release removes {path}, which has your uncommitted changes"))
                .hint("commit or stash that file, then release"))
        }
        None => Err(super::own_changes::conflict(&path)),
    }
}
