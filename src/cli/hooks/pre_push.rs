//! The pre-push hook: checks the commits that are being pushed, and says what they would release.

use std::borrow::Cow;
use std::ffi::OsString;

use rustc_hash::FxHashSet;

use super::pushed_commits::{PushedCommits, RefGroup};
use crate::cli::{Context, Exit};
use crate::config::{self, Config, FILE_NAME};
use crate::git::{Oid, Repo};
use crate::hooks::{Push, Update};
use crate::lint::Stage;
use crate::project::{Project, Selection};
use crate::report::{Error, Reporter, Result};
use crate::version::Decision;

pub fn run(url: Option<&OsString>, input: &str, context: &Context) -> Result<Exit> {
    let console = &context.console;
    let repo = Repo::discover()?;
    let push = Push::sent(&repo, url.map(|url| url.to_string_lossy().into_owned()), input)?;
    let branches: Vec<Branch<'_>> = (push.updates.iter())
        .filter_map(|update| {
            Some(Branch {
                name: update.branch()?,
                tip: update.commit,
                config: config_at(&repo, update.commit, context),
            })
        })
        .collect();
    let commits = check(&repo, &push, &branches, context)
        .map_err(|error| error.hint("to push without checks, set RELX_SKIP=1"))?;
    if !commits.show() {
        console.alert(
            "relx: nothing was pushed. Reword the last commit with `git commit --amend`, others with `git rebase -i`\n\
             relx: to push them as they are, set RELX_SKIP=1",
        );
        return Ok(Exit::Rejected);
    }
    for Branch { name, tip, config } in &branches {
        let project = config.as_ref().map_err(Error::clone).and_then(|it| Project::open(&repo, it.project(), console));
        let place = if branches.len() == 1 { String::new() } else { format!(" on {name}") };
        match project.and_then(|project| forecast(&project, name, *tip)) {
            Ok(lines) => lines.iter().for_each(|line| console.note(&format!("relx: {line}{place}"))),
            Err(error) => {
                let remedy = error.hints.first().map(|hint| format!("; {hint}")).unwrap_or_default();
                console.warn(&format!("relx cannot calculate the version{place}: {error}{remedy}"));
            }
        }
    }
    Ok(Exit::Done)
}

struct Branch<'a> {
    /// The remote's name for it.
    name: &'a str,
    tip: Oid,
    /// A mistake in it stops the push only if there are commits to check.
    config: Result<Cow<'a, Config>>,
}

/// The config that goes with a pushed commit: that of the work tree if the commit is checked out, else its own.
fn config_at<'a>(repo: &Repo, tip: Oid, context: &'a Context) -> Result<Cow<'a, Config>> {
    let has_config = |commit| Ok::<_, Error>(repo.trees().entry_at(commit, FILE_NAME)?.is_some());
    let is_the_work_trees = match repo.try_resolve("HEAD")? {
        _ if context.config_file().is_some() => true,
        Some(head) if head == tip => true,
        _ if has_config(tip)? => false,
        // A config that is not committed stays in the work tree on every branch.
        Some(head) => !has_config(head)?,
        None => true,
    };
    if is_the_work_trees { context.config().map(Cow::Borrowed) } else { config::load_at(repo, tip).map(Cow::Owned) }
}

fn check<'a>(
    repo: &'a Repo,
    push: &'a Push<'a>,
    branches: &[Branch<'_>],
    context: &'a Context,
) -> Result<PushedCommits<'a>> {
    let mut commits = PushedCommits::new(repo, push, &context.console);
    let mut check = |config: Result<&Config, &Error>, branch, tips: Vec<Oid>| match config {
        Ok(config) if config.hooks.pre_push_lint => {
            commits.check(&RefGroup { config, branch, tips, stage: Stage::Push })
        }
        Err(error) if !push.new_among(&push.candidates(&tips)?)?.is_empty() => Err(error.clone()),
        _ => Ok(()),
    };
    for branch in branches {
        check(branch.config.as_deref(), Some(branch.name), vec![branch.tip])?;
    }
    // Many tags have the same config, and their commits are checked together.
    let mut groups: Vec<(Cow<'_, Config>, Vec<Oid>)> = Vec::new();
    for tip in other_tips(push, branches)? {
        match config_at(repo, tip, context) {
            Ok(config) => match groups.iter_mut().find(|(known, _)| known.layers.is_same(&config.layers)) {
                Some((_, tips)) => tips.push(tip),
                None => groups.push((config, vec![tip])),
            },
            Err(error) => check(Err(&error), None, vec![tip])?,
        }
    }
    for (config, tips) in groups {
        check(Ok(&config), None, tips)?;
    }
    Ok(commits)
}

/// The commits of tags and the like, where they may be new and are not on a pushed branch.
fn other_tips(push: &Push<'_>, branches: &[Branch<'_>]) -> Result<Vec<Oid>> {
    let is_other = |update: &&Update| update.branch().is_none();
    let mut tips: Vec<Oid> = push.updates.iter().filter(is_other).map(|update| update.commit).collect();
    if !tips.is_empty() {
        let mut remaining: FxHashSet<Oid> = push.candidates(&tips)?.into_iter().collect();
        for commit in push.candidates(&branches.iter().map(|branch| branch.tip).collect::<Vec<_>>())? {
            remaining.remove(&commit);
        }
        tips.retain(|tip| remaining.remove(tip));
    }
    Ok(tips)
}

/// A line for each package that `branch` would release at `commit`.
fn forecast(project: &Project<'_>, branch: &str, commit: Oid) -> Result<Vec<String>> {
    let selection = Selection { to: Some(commit.to_string()), branch: Some(branch.to_owned()), ..Selection::default() };
    let decisions = project.decide(&selection)?;
    let line = |decision: &Decision| Some(format!("next version {}", super::preview::next_version(decision)?));
    let lines: Vec<String> = decisions.iter().filter_map(line).collect();
    let current = decisions.first().filter(|_| decisions.len() == 1).and_then(|decision| decision.current.as_ref());
    Ok(match current {
        _ if !lines.is_empty() => lines,
        Some(current) => vec![format!("nothing to release since {current}")],
        None => vec!["nothing to release".to_owned()],
    })
}
