//! `relx hooks run`: the three hooks.

use std::ffi::OsString;
use std::io::{IsTerminal, Read};
use std::path::Path;

use super::verdict::{self, Verdict};
use super::{commit_msg, prepare_commit_msg};
use crate::cli::{Context, Exit};
use crate::git::{Oid, Repo};
use crate::hooks::{self, Hook, Push};
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::version::Decision;

pub fn run(hook: Hook, args: &[OsString], context: &Context) -> Result<Exit> {
    if hooks::is_skipped() {
        return Ok(Exit::Done);
    }
    let file = || {
        args.first().map(Path::new).ok_or_else(|| {
            Error::new(format!("{hook} needs the file that holds the message"))
                .hint(format!("pass on git's arguments: {}", hook.command()))
        })
    };
    match hook {
        Hook::PrepareCommitMsg => {
            // Help with writing a message is no reason to stop a commit.
            if let Err(error) = prepare_commit_msg::run(file()?, args.get(1), context) {
                context.console.warn(&format!("relx could not add its guide: {error}"));
            }
            Ok(Exit::Done)
        }
        Hook::CommitMsg => commit_msg::run(file()?, context),
        Hook::PrePush => pre_push(args.get(1), context),
    }
}

fn pre_push(url: Option<&OsString>, context: &Context) -> Result<Exit> {
    let mut input = Vec::new();
    if !std::io::stdin().is_terminal() {
        std::io::stdin()
            .read_to_end(&mut input)
            .map_err(|error| Error::from(error).context("cannot read the pushed refs"))?;
    }
    let repo = Repo::discover()?;
    let url = url.map(|url| url.to_string_lossy().into_owned());
    let push = Push::read(&repo, url, &String::from_utf8_lossy(&input))?;
    if push.is_empty() {
        return Ok(Exit::Done);
    }
    let unchecked = |error: Error| error.hint("to push with nothing checked, set RELX_SKIP=1");
    let config = context.config().map_err(unchecked)?;
    if config.hooks.pre_push_lint
        && matches!(verdict::of_push(&repo, &push, context).map_err(unchecked)?, Verdict::Rejected)
    {
        context.console.tell(
            "relx: nothing was pushed. Reword the last commit with `git commit --amend`, others with `git rebase -i`\n\
             relx: to push them as they are, set RELX_SKIP=1",
        );
        return Ok(Exit::Rejected);
    }
    let project = Project::open(&repo, config.project(), &context.console);
    let is_alone = push.branches().count() == 1;
    for (branch, commit) in push.branches() {
        let lines = project.as_ref().map_err(Error::clone).and_then(|project| forecast(project, branch, commit));
        let place = if is_alone { String::new() } else { format!(" on {branch}") };
        match lines {
            Ok(lines) => lines.iter().for_each(|line| context.console.note(&format!("relx: {line}{place}"))),
            Err(error) => {
                let remedy = error.hints.first().map(|hint| format!("; {hint}")).unwrap_or_default();
                context.console.warn(&format!("relx cannot work out the version{place}: {error}{remedy}"));
            }
        }
    }
    Ok(Exit::Done)
}

/// A line for each package that `branch` would release at `commit`.
fn forecast(project: &Project<'_>, branch: &str, commit: Oid) -> Result<Vec<String>> {
    let selection = Selection { to: Some(commit.to_string()), branch: Some(branch.to_owned()), ..Selection::default() };
    let decisions = project.decide(&selection)?;
    let line = |decision: &Decision| {
        // Any topic branch is refused, which is no news; on a release branch it is.
        let refusal = decision.refusal.as_ref().filter(|_| decision.branch.releases);
        let but = refusal.map(|refusal| format!(", which `relx release` will refuse: {refusal}")).unwrap_or_default();
        Some(format!("next version {}{but}", decision.summary()?))
    };
    let lines: Vec<String> = decisions.iter().filter_map(line).collect();
    let current = decisions.first().filter(|_| decisions.len() == 1).and_then(|decision| decision.current.as_ref());
    Ok(match current {
        _ if !lines.is_empty() => lines,
        Some(current) => vec![format!("nothing to release since {current}")],
        None => vec!["nothing to release".to_owned()],
    })
}
