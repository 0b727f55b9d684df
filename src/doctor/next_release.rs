//! The next release, decided and planned as a trial; and the tags and files that it would start from.

use std::cell::RefCell;

use super::{Check, Problem};
use crate::config::Config;
use crate::git::{Oid, Repo};
use crate::manifest::{Manifests, Tree};
use crate::project::{Project, Selection, latest_releases, recent_unread_tags};
use crate::release::LocalPlanner;
use crate::report::{Reporter, Result};
use crate::version::Decision;

pub fn check(repo: &Repo, config: &Config, tree: &dyn Tree) -> Result<Vec<Problem>> {
    let warnings = Warnings::default();
    let project = Project::open(repo, config.project(), &warnings)?;
    let manifests = project.manifests(tree);
    // A major release that waits to be confirmed is what the config asks for.
    let selection = Selection { releasing: true, is_reviewed: true, ..Selection::default() };
    let decisions = match project.decide_with(&selection, &manifests) {
        Ok(decisions) => decisions,
        Err(error) => return Ok(vec![Problem::from_error(Check::Release, &error)]),
    };
    let (mut problems, unread) = unread_tags(&project, &decisions)?;
    for decision in &decisions {
        // On any other branch, a refusal says only that releases are not made there.
        let releases = decision.branch.releases && !decision.branch.is_pull_request;
        problems.extend(decision.refusal.iter().filter(|_| releases).map(|it| Problem::from_error(Check::Release, it)));
    }

    let planner = LocalPlanner { project: &project, settings: &config.release, tree, reporter: &warnings };
    let simulated = with_releases(&project, &decisions);
    if let Err(error) = planner.version_files(&manifests, &Vec::from_iter(&simulated)) {
        problems.push(Problem::from_error(Check::StaleFile, &error));
    } else {
        let planned = if decisions.iter().any(|decision| decision.next.is_some()) { &decisions } else { &simulated };
        if let Err(error) = planner.plan(planned, &|_, _, notes| notes) {
            problems.push(Problem::from_error(Check::Release, &error));
        }
        for (decision, tried) in decisions.iter().zip(&simulated).filter(|_| config.release.files) {
            problems.extend(stale_files(&manifests, tried, decision.next.is_some())?);
        }
    }
    let is_reported = |warning: &str| {
        warning.contains(" goes down from ") || unread.iter().any(|tag| warning.contains(&format!("the tag `{tag}`")))
    };
    let unreported = warnings.0.take().into_iter().filter(|warning| !is_reported(warning));
    problems.extend(unreported.map(|warning| Problem::warning(Check::Release, warning, "")));
    Ok(problems)
}

/// A package with nothing to release is tried with the next patch version, as its files must be ready for that too.
fn with_releases(project: &Project<'_>, decisions: &[Decision]) -> Vec<Decision> {
    let with_release = |decision: &Decision| {
        let package = &project.packages()[decision.package_id];
        let group = || {
            decisions.iter().filter(|it| {
                it.package_id == decision.package_id
                    || package.group.is_some() && project.packages()[it.package_id].group == package.group
            })
        };
        let after_last = || group().filter_map(|it| it.current.as_ref()).max()?.successor();
        let next = decision.next.clone().or_else(after_last).unwrap_or_else(|| package.version.initial.clone());
        let tag = decision.tag.clone().unwrap_or_else(|| package.tags.format(&next, None));
        Decision { next: Some(next), tag: Some(tag), ..decision.clone() }
    };
    decisions.iter().map(with_release).collect()
}

/// The files that name another version than the last release's.
fn stale_files(manifests: &Manifests<'_>, decision: &Decision, is_due: bool) -> Result<Vec<Problem>> {
    let (Some(current), Some(next)) = (&decision.current, &decision.next) else { return Ok(Vec::new()) };
    let mut files = manifests.stated_versions(decision.package_id)?;
    files.retain(|file| !(file.is(current) || is_due && file.is(next)));
    files.dedup_by(|later, first| later.path == first.path);
    let problems = files.iter().map(|file| {
        let (path, version) = (&file.path, &file.version);
        let message = format!("{path} has the version {version}, but the last release is {current}");
        if version > next {
            let fix =
                format!("if {version} was released, fetch or create its tag; to release it, pass `--as {version}`");
            return Problem::error(Check::StaleFile, format!("{message}, so the next one would lower it"), fix);
        }
        let fix =
            "none: the next release sets it; if that version is not the project's, list the file with `skip = true`";
        Problem::warning(Check::StaleFile, message, fix)
    });
    Ok(problems.collect())
}

/// With the names of those tags.
fn unread_tags(project: &Project<'_>, decisions: &[Decision]) -> Result<(Vec<Problem>, Vec<String>)> {
    /// A form of tag that has not been used for this many releases has been given up.
    const RECENT_RELEASES: usize = 5;
    let repo = project.repo();
    let since = match latest_releases(project, RECENT_RELEASES)?.last() {
        Some(oldest) => repo.commit(oldest.commit)?.time.seconds,
        None => i64::MIN,
    };
    let (mut problems, mut names) = (Vec::new(), Vec::new());
    for (tag, commit) in recent_unread_tags(project, since)? {
        let message = format!("the tag `{}` looks like a release, and relx does not read it", tag.name);
        let fix = format!("if it is one, {}", tag.remedy);
        let mut problem = Problem::warning(Check::UnreadTag, message, fix);
        if let [Decision { current: Some(current), current_commit: Some(last), .. }] = decisions
            && let Some(last) = Oid::parse(last)
        {
            let is_later = !repo.history().is_ancestor(commit, last)?;
            let version = &tag.version;
            if !is_later && version < current {
                continue;
            }
            if is_later && version > current && version.major - current.major <= 1 {
                let message = format!("{}, so the next version would follow {current}", problem.message);
                problem = Problem::error(Check::UnreadTag, message, problem.fix);
            }
        }
        problems.push(problem);
        names.push(tag.name);
    }
    Ok((problems, names))
}

#[derive(Default)]
struct Warnings(RefCell<Vec<String>>);

impl Reporter for Warnings {
    fn note(&self, _: &str) {}

    fn warn(&self, text: &str) {
        self.0.borrow_mut().push(text.to_owned());
    }

    fn working(&self, _: &str) {}

    fn pause(&self) {}

    fn is_on_terminal(&self) -> bool {
        false
    }
}
