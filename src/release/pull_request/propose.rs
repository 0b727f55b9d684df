//! Opens, refreshes or closes the release pull request, so that it shows what is due now.

use schemars::JsonSchema;
use serde::Serialize;

use super::claims::Claims;
use super::contents::Contents;
use super::description::describe;
use super::merged::Found;
use super::replay::{self, Existing};
use super::{BRANCH_PREFIX, Job, PENDING, TAGGED, label};
use crate::ci::Ci;
use crate::forge::{Forge, NewPullRequest, PullRequest};
use crate::release::decisions::{check_allowed, is_any_due};
use crate::remote::{Refs, Remote, Update};
use crate::report::{Error, Result};
use crate::version::Decision;

pub struct Outcome {
    pub decisions: Vec<Decision>,
    pub proposal: Option<Proposal>,
    /// For a dry run, what a real one would do.
    pub plan: String,
}

/// The release pull request.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "PullRequest")]
pub struct Proposal {
    /// What became of it in this run.
    pub state: State,
    /// Its number; null in a dry run, and once it is merged.
    pub number: Option<u64>,
    /// Its web page; null as the number is.
    pub url: Option<String>,
    /// Its title; null once it is merged.
    pub title: Option<String>,
    /// The branch that holds the release commit.
    pub branch: String,
    /// The branch that it goes into.
    pub base: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// A dry run would open or refresh it.
    Planned,
    Opened,
    Updated,
    Unchanged,
    /// There is nothing left to release.
    Closed,
    /// It waits for `relx release --publish`.
    Merged,
}

/// Where a real run acts.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub forge: &'a dyn Forge,
    pub remote: &'a Remote<'a>,
    pub refs: &'a Refs,
}

/// With no `target`, a dry run.
pub fn run(job: &Job<'_>, found: Found, target: Option<Target<'_>>) -> Result<Outcome> {
    let (decisions, outdated) = match found {
        Found::Fitting(merged) | Found::Lookalike(merged) => (merged.decisions, None),
        Found::Nothing => (decide(job)?, Some(Claims::new())),
        Found::Outdated { claims, .. } => (decide(job)?, Some(claims)),
    };
    check_allowed(job.project.repo(), &decisions)?;
    let base = job.project.branch(job.selection)?.require_name()?.to_owned();
    let route = Route { branch: branch_for(job, &base), base };
    let Some(outdated) = outdated else {
        return Ok(Outcome { decisions, proposal: Some(route.proposal(State::Merged)), plan: String::new() });
    };

    let contents = is_any_due(&decisions).then(|| Contents::new(job, &decisions, &outdated)).transpose()?;
    let (proposal, plan) = match (target, contents) {
        (Some(target), contents) => (target.update(job, route, contents)?, String::new()),
        (None, None) => (None, String::new()),
        (None, Some(Contents { plan, title, .. })) => {
            let Route { branch, base } = &route;
            let releases: String =
                decisions.iter().filter_map(Decision::summary).map(|it| format!("propose {it}\n")).collect();
            let plan =
                format!("{releases}{plan}push {branch}\nopen or refresh the pull request `{title}` into {base}\n");
            (Some(Proposal { title: Some(title), ..route.proposal(State::Planned) }), plan)
        }
    };
    Ok(Outcome { decisions, proposal, plan })
}

/// The pull request's branch, and the one that it goes into.
struct Route {
    branch: String,
    base: String,
}

impl Route {
    fn proposal(self, state: State) -> Proposal {
        Proposal { state, number: None, url: None, title: None, branch: self.branch, base: self.base }
    }
}

fn decide(job: &Job<'_>) -> Result<Vec<Decision>> {
    job.project.decide(&job.at(job.project.repo().head()?))
}

/// Each choice of packages has a pull request of its own.
fn branch_for(job: &Job<'_>, base: &str) -> String {
    let mut packages: Vec<_> = job.selection.packages.iter().collect();
    packages.sort();
    packages.dedup();
    let in_ref = |name: &String| name.replace(|c: char| !c.is_alphanumeric() && c != '_' && c != '-', "-");
    let suffix: String = packages.into_iter().map(|name| format!("--{}", in_ref(name).trim_matches('-'))).collect();
    format!("{BRANCH_PREFIX}{base}{suffix}")
}

impl Target<'_> {
    /// With no `contents`, nothing is due.
    fn update(&self, job: &Job<'_>, route: Route, contents: Option<Contents>) -> Result<Option<Proposal>> {
        if !self.is_current(job, &route.base)? {
            return Ok(None);
        }
        let open = self.forge.find_pull_request(&route.branch, &route.base)?;
        let (state, PullRequest { number, url, title, .. }) = match (contents, open) {
            (None, None) => return Ok(None),
            (None, Some(open)) => (self.forge.close_pull_request(open.number).map(|()| State::Closed)?, open),
            (Some(contents), open) => self.refresh(job, &route, &contents, open)?,
        };
        Ok(Some(Proposal { number: Some(number), url: Some(url), title: Some(title), ..route.proposal(state) }))
    }

    /// An older commit must not overwrite the pull request that was made for a newer one.
    fn is_current(&self, job: &Job<'_>, base: &str) -> Result<bool> {
        let (repo, remote) = (job.project.repo(), &self.remote.name);
        let Some(tip) = self.remote.fetched_tip(self.refs, base)? else {
            return Err(Error::new(format!("{remote} has no branch {base} for a pull request to go into"))
                .hint(format!("push it first: `git push {remote} {base}`")));
        };
        let head = repo.head()?;
        if repo.is_ancestor(tip, head)? {
            if tip != head {
                job.reporter.warn(&format!("{base} has commits that are not pushed; the pull request brings them too"));
            }
            return Ok(true);
        }
        let behind = format!("{base} is behind {remote}/{base}");
        if Ci::detect().is_some() && repo.is_ancestor(head, tip)? {
            job.reporter.warn(&format!("{behind}; the pull request is left to the run for the newer commit"));
            return Ok(false);
        }
        Err(Error::new(behind).hint("run `git pull --rebase`, then the command again"))
    }

    fn refresh(
        &self,
        job: &Job<'_>,
        Route { branch, base }: &Route,
        contents: &Contents,
        open: Option<PullRequest>,
    ) -> Result<(State, PullRequest)> {
        let title = &contents.title;
        // A branch without an open pull request is left from one that was merged or closed.
        let tip = if open.is_some() { self.remote.fetched_tip(self.refs, branch)? } else { None };
        let existing = tip.zip(open.as_ref()).map(|(tip, open)| Existing::read(job, tip, &open.body)).transpose()?;
        let rebuilt = replay::build(job, &contents.plan, existing.as_ref())?;
        let is_same = existing.map_or(Ok(false), |existing| existing.equals(job, rebuilt, title))?;
        if !is_same {
            let lease = self.refs.branches.get(branch).copied();
            self.remote.push_aside(Update::branch(branch, rebuilt).with_lease(lease))?;
        }

        // `prepare` may have taken minutes, during which someone may have edited the description.
        let open = if open.is_some() { self.forge.find_pull_request(branch, base)? } else { None };
        let present = open.as_ref().map(|open| open.body.as_str());
        let body = &describe(&contents.notes_at(job, rebuilt)?, present, self.forge.limits().description);
        let (state, pull_request) = match open {
            None => {
                (State::Opened, self.forge.create_pull_request(&NewPullRequest { head: branch, base, title, body })?)
            }
            Some(open) => {
                let title = &format!("{}{title}", draft_prefix(&open.title));
                if open.title == *title && open.body.trim_end() == body {
                    (if is_same { State::Unchanged } else { State::Updated }, open)
                } else {
                    (State::Updated, self.forge.update_pull_request(open.number, title, body)?)
                }
            }
        };
        label(self.forge, &pull_request, PENDING, TAGGED, job.reporter);
        Ok((state, pull_request))
    }
}

/// On GitLab and Gitea a title's first word is what holds a pull request back from being merged.
fn draft_prefix(title: &str) -> &str {
    let start_like = |prefix: &str| title.get(..prefix.len()).filter(|start| start.eq_ignore_ascii_case(prefix));
    ["draft: ", "[draft] ", "(draft) ", "wip: ", "[wip] "].into_iter().find_map(start_like).unwrap_or_default()
}
