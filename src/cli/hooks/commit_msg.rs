//! The commit-msg hook: completes and checks the message, and saves a rejected one as a draft.

use std::path::Path;

use similar::{ChangeTag, TextDiff};

use super::preview;
use crate::cli::lint::Checker;
use crate::cli::{Context, Exit};
use crate::git::Repo;
use crate::hooks::{self, CommitArguments, Drafts, MessageFile, Operation, PendingCommit};
use crate::lint::Stage;
use crate::message::check_size;
use crate::report::{Reporter, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Skipped,
    Rejected,
}

/// `commands` is how those of `[hooks.run]` ended. A message that they reject is saved too.
pub fn run(path: &Path, commands: Result<()>, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let repo = Repo::discover()?;
    let mut file = MessageFile::read(path, repo.config()?)?;
    file.make_plain()?;
    if file.is_edited {
        file.remove_guide()?;
    }
    if file.is_abandoned() {
        return commands.map(|()| Exit::Done);
    }
    let (typed, drafts) = (file.stored_bytes(), Drafts::of(&repo));
    let exit = match commands.and_then(|()| check(&repo, &mut file, context)) {
        Ok(Verdict::Rejected) => Exit::Rejected,
        Ok(verdict) => {
            if let Err(error) = close_drafts(&repo, &drafts, &typed, verdict) {
                console.warn(&format!("relx could not discard its draft: {error}"));
            }
            preview::show(&repo, &file.stored(file.text()), context.config()?, console);
            return Ok(Exit::Done);
        }
        Err(error) => {
            console.error(&error);
            Exit::of(&error)
        }
    };
    let saved = PendingCommit::in_hook(&repo).and_then(|commit| drafts.save(&commit, &typed).map(|()| commit));
    console.alert(&match saved {
        Ok(commit) => {
            format!("relx: nothing was committed. To edit your draft, run `{}`", retry(&repo, &drafts, &commit))
        }
        Err(error) => format!("relx: the draft could not be saved ({error}); the message is in {}", path.display()),
    });
    Ok(exit)
}

/// Makes the changes that `[hooks]` asks for, and prints the findings. The file changes only if the result passes.
fn check(repo: &Repo, file: &mut MessageFile<'_>, context: &Context) -> Result<Verdict> {
    let (config, mut checker) = (context.config()?, Checker::for_commit(context, repo)?);
    let paths = if checker.needs_paths() { checker.read_pending_commit(repo)? } else { None };
    let (mut text, mut notes) = (file.text().to_owned(), Vec::new());
    if config.hooks.insert_ticket
        && let Some(ticket) = hooks::branch_ticket(repo, &config.commit)?
        && let Some(with_ticket) = hooks::add_ticket(&text, file.cleanup(), &ticket, &config.commit)
    {
        text = with_ticket;
        notes.push(format!("relx: added the ticket {ticket}, from the branch's name"));
    }
    if config.hooks.sign_off {
        text = hooks::add_sign_off(&text, file.cleanup(), &hooks::sign_off(repo)?);
    }
    if config.hooks.fix && file.is_text_exact() {
        let unfixed = file.stored(&text);
        check_size(&unfixed)?;
        text = checker.fix(&text, Stage::Commit, file.cleanup(), paths.as_deref());
        notes.extend(describe_fix(&unfixed, &file.stored(&text)));
    }
    let stored = file.stored(&text);
    let mut report = checker.message(&stored, Stage::Commit, paths.as_deref())?;
    // It may be the amend of a merge. That takes time to tell, and matters only now.
    if paths.is_none() && report.errors + report.warnings > 0 {
        checker.read_pending_commit(repo)?;
        report = checker.message(&stored, Stage::Commit, None)?;
    }
    report.show(&context.console);
    if !report.passes() {
        return Ok(Verdict::Rejected);
    }
    file.rewrite(&text)?;
    notes.iter().for_each(|note| context.console.note(note));
    Ok(if report.skipped() > 0 { Verdict::Skipped } else { Verdict::Passed })
}

/// The lines that changed, as a diff shows them.
fn describe_fix(old: &str, new: &str) -> Option<String> {
    const MOST_LINES: usize = 20;
    if old == new {
        return None;
    }
    let mut lines = Vec::new();
    for change in TextDiff::from_lines(old, new).iter_all_changes().filter(|change| change.tag() != ChangeTag::Equal) {
        lines.push(format!("  {} {}", change.tag(), change.value()).trim_end().to_owned());
    }
    if lines.len() > MOST_LINES {
        let more = lines.split_off(MOST_LINES).len();
        lines.push(format!("  and {more} more; `git show` has the whole message"));
    }
    Some(format!("relx: fixed the message:\n{}", lines.join("\n")))
}

fn close_drafts(repo: &Repo, drafts: &Drafts<'_>, message: &[u8], verdict: Verdict) -> Result<()> {
    if !drafts.exist() {
        return Ok(());
    }
    let commit = PendingCommit::in_hook(repo)?;
    // A message that git wrote, such as that of `--fixup` or `--amend --no-edit`, is not the draft's second try.
    let is_retry = match commit.operation {
        Operation::Merge(_) => true,
        Operation::Amend => commit.original_message(repo)?.as_bytes().trim_ascii() != message.trim_ascii(),
        Operation::New | Operation::Prepared(_) => verdict == Verdict::Passed,
    };
    if is_retry { drafts.close(&commit, message) } else { Ok(()) }
}

/// The command that makes the same commit again, with the draft in the editor.
fn retry(repo: &Repo, drafts: &Drafts<'_>, commit: &PendingCommit) -> String {
    let mut arguments = match (CommitArguments::of_running_git(), &commit.operation) {
        // A rebase runs `git commit` with arguments that the user never gave.
        (Some(given), _) if !repo.git_dir().join("rebase-merge").exists() => given.for_retry(),
        (_, Operation::Amend) => vec!["--amend".to_owned()],
        _ => Vec::new(),
    };
    // Under an older shim or a hook manager, git may not run relx before it opens the editor.
    if std::env::var_os("RELX_OPENS_DRAFTS").is_none() {
        let is_at_top = std::env::var_os("GIT_PREFIX").is_none_or(|prefix| prefix.is_empty());
        let path = if is_at_top { drafts.shown(drafts.newest()) } else { crate::disk::display(drafts.newest()) };
        arguments.insert(0, format!("--edit --file {}", hooks::shell_quoted(&path)));
    }
    format!("git commit {}", arguments.join(" ")).trim_end().to_owned()
}
