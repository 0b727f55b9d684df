//! The commit-msg hook: checks the message, and saves a rejected one as a draft.

use std::path::Path;

use crate::cli::lint::Checker;
use crate::cli::{Context, Exit};
use crate::git::Repo;
use crate::hooks::{Draft, MessageFile};
use crate::lint::Stage;
use crate::report::{Reporter, Result};

enum Verdict {
    Passed,
    Skipped,
    Rejected,
}

/// `commands` is how those of `[hooks.run]` ended. A message that they reject is saved too.
pub fn run(path: &Path, commands: Result<()>, context: &Context) -> Result<Exit> {
    let repo = Repo::discover()?;
    let mut file = MessageFile::read(path, repo.config()?)?;
    file.make_plain()?;
    if file.is_edited {
        file.remove_guide()?;
    }
    if file.is_abandoned() {
        return commands.map(|()| Exit::Done);
    }
    let draft = Draft::of(&repo);
    let exit = match commands.and_then(|()| check(&repo, &file.stored(), context)) {
        // A message that git wrote, such as a merge's, is not the draft's second try.
        Ok(Verdict::Skipped) => return Ok(Exit::Done),
        Ok(Verdict::Passed) => {
            if let Err(error) = draft.discard() {
                context.console.warn(&format!("relx could not discard its draft: {error}"));
            }
            return Ok(Exit::Done);
        }
        Ok(Verdict::Rejected) => Exit::Rejected,
        Err(error) => {
            context.console.error(&error);
            Exit::of(&error)
        }
    };
    context.console.tell(&match draft.save(&file.stored_bytes()) {
        Ok(()) => retry_advice(&repo, &draft),
        Err(error) => format!("relx: the draft could not be saved ({error}); the message is in {}", path.display()),
    });
    Ok(exit)
}

fn retry_advice(repo: &Repo, draft: &Draft) -> String {
    format!(
        "relx: nothing was committed. The message is saved as a draft in {}\n\
         relx: to retry, run `git commit`, which opens it in the editor\n\
         relx: with `--amend` or in a merge, add `--edit --file \"$(git rev-parse --git-path relx/draft)\"`",
        draft.shown(repo)
    )
}

/// Prints the findings.
fn check(repo: &Repo, message: &str, context: &Context) -> Result<Verdict> {
    let checker = Checker::for_commit(context, repo)?;
    let paths = checker.needs_paths().then(|| repo.staged_paths()).transpose()?;
    let report = checker.message(message, Stage::Commit, paths.as_deref())?;
    report.show(&context.console);
    Ok(match report.passes() {
        true if report.skipped() > 0 => Verdict::Skipped,
        true => Verdict::Passed,
        false => Verdict::Rejected,
    })
}
