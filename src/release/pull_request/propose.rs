//! Opens, refreshes or closes the release pull request, so that it shows what is due now.

use schemars::JsonSchema;
use serde::Serialize;

use super::claims::Claims;
use super::contents::Contents;
use super::description::{SEPARATE_MARK, describe};
use super::merged::MergedPullRequest;
use super::rebuild::{self, ExistingBranch};
use super::{BRANCH_PREFIX, Inputs, PENDING, TAGGED, label, separate};
use crate::ci::Ci;
use crate::forge::{Forge, NewPullRequest, PullRequest};
use crate::release::decisions::{check_allowed, is_any_due};
use crate::remote::{Refs, Remote, Update};
use crate::report::{Error, Result};
use crate::version::Decision;

#[derive(Default)]
pub struct Outcome {
    pub decisions: Vec<Decision>,
    pub proposals: Vec<Proposal>,
    /// Those that were closed because the packages are now shared out in another way.
    pub replaced: Vec<Proposal>,
    /// For a dry run, what a real one would do.
    pub plan: String,
}

/// A release pull request.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "PullRequest")]
pub struct Proposal {
    /// What happened to it in this run.
    pub state: State,
    /// Its number; null in a dry run, and once it is merged.
    pub number: Option<u64>,
    /// Its web page; null if `number` is null.
    pub url: Option<String>,
    /// Its title; null once it is merged.
    pub title: Option<String>,
    /// The branch that holds the release commit.
    pub branch: String,
    /// The branch that it goes into.
    pub base: String,
    /// The packages that it releases; empty if it is closed, and outside a monorepo.
    pub packages: Vec<String>,
    /// Whether it corrects one that was merged with an outdated version.
    #[serde(skip)]
    pub is_correction: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// A dry run would open or refresh it.
    Planned,
    /// A release is due, and no pull request was open.
    Opened,
    /// The branch has moved or the notes have changed, so relx rebuilt it and pushed with a lease.
    Updated,
    /// Nothing has changed, so relx wrote nothing.
    Unchanged,
    /// There is nothing left to release, or other pull requests have replaced it.
    Closed,
    /// It is merged but not tagged, and waits for `relx release --publish`.
    Merged,
}

/// Where a real run acts.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub forge: &'a dyn Forge,
    pub remote: &'a Remote<'a>,
    pub refs: &'a Refs,
}

/// What a pull request has to show.
pub enum WantedContent {
    /// These releases, if there are any, in place of the versions that an outdated pull request left.
    Open(Vec<Decision>, Claims),
    /// It is merged, and these releases wait for their tags.
    Merged(Vec<Decision>),
}

impl WantedContent {
    pub fn decisions(&self) -> &[Decision] {
        let (Self::Open(decisions, _) | Self::Merged(decisions)) = self;
        decisions
    }
}

/// With no `target`, a dry run.
pub fn run(inputs: &Inputs<'_>, mut found: Vec<MergedPullRequest>, target: Option<Target<'_>>) -> Result<Outcome> {
    let wanted = if inputs.is_separate() {
        separate::wanted(inputs, &found)?
    } else {
        let wanted = match found.pop() {
            Some(MergedPullRequest::Ready(merged) | MergedPullRequest::PossiblyManual(merged)) => {
                WantedContent::Merged(merged.decisions)
            }
            Some(MergedPullRequest::Outdated { claims, .. }) => WantedContent::Open(decide(inputs)?, claims),
            None => WantedContent::Open(decide(inputs)?, Claims::new()),
        };
        vec![(branch_suffix(&inputs.selection.packages), wanted)]
    };
    let decisions: Vec<_> = wanted.iter().flat_map(|(_, wanted)| wanted.decisions()).cloned().collect();
    check_allowed(inputs.project.repo(), &decisions)?;
    let base = inputs.project.branch(inputs.selection)?.require_name()?.to_owned();
    let mut outcome = Outcome { decisions, ..Outcome::default() };
    let may_write = wanted.iter().any(|(_, wanted)| matches!(wanted, WantedContent::Open(..)));
    if let Some(target) = target.filter(|_| may_write)
        && !target.is_current(inputs, &base)?
    {
        return Ok(outcome);
    }

    let mut branches = Vec::new();
    for (suffix, wanted) in &wanted {
        let route = Route { branch: format!("{BRANCH_PREFIX}{base}{suffix}"), base: base.clone() };
        branches.push(route.branch.clone());
        let due = wanted.decisions().iter().filter(|decision| decision.next.is_some());
        let packages = due.filter_map(|decision| decision.package.clone()).collect();
        let proposal = match (wanted, target) {
            (WantedContent::Merged(_), _) => Some(route.proposal(State::Merged)),
            (WantedContent::Open(decisions, _), None) if !is_any_due(decisions) => None,
            (WantedContent::Open(decisions, _), Some(target)) if !is_any_due(decisions) => {
                target.close(route, |_| true)?
            }
            (WantedContent::Open(decisions, outdated), None) => {
                let Contents { plan, title, .. } = Contents::new(inputs, decisions, outdated)?;
                let releases: String =
                    decisions.iter().filter_map(Decision::summary).map(|it| format!("propose {it}\n")).collect();
                outcome.plan += &format!(
                    "{releases}{plan}push {}\nopen or update the pull request `{title}` into {base}\n",
                    route.branch
                );
                Some(Proposal { title: Some(title), ..route.proposal(State::Planned) })
            }
            (WantedContent::Open(decisions, outdated), Some(target)) => {
                let (state, open) = target.refresh(inputs, &route, &Contents::new(inputs, decisions, outdated)?)?;
                Some(Proposal { is_correction: !outdated.is_empty(), ..route.proposal_of(state, open) })
            }
        };
        outcome.proposals.extend(proposal.map(|proposal| Proposal { packages, ..proposal }));
    }
    if let Some(target) = target.filter(|_| may_write && inputs.selection.packages.is_empty()) {
        outcome.replaced = target.close_replaced(inputs, &base, &branches)?;
    }
    Ok(outcome)
}

/// The pull request's branch, and the one that it goes into.
struct Route {
    branch: String,
    base: String,
}

impl Route {
    fn proposal(self, state: State) -> Proposal {
        let Self { branch, base } = self;
        Proposal {
            state,
            number: None,
            url: None,
            title: None,
            branch,
            base,
            packages: Vec::new(),
            is_correction: false,
        }
    }

    fn proposal_of(self, state: State, PullRequest { number, url, title, .. }: PullRequest) -> Proposal {
        Proposal { number: Some(number), url: Some(url), title: Some(title), ..self.proposal(state) }
    }
}

pub fn decide(inputs: &Inputs<'_>) -> Result<Vec<Decision>> {
    inputs.project.decide(&inputs.at(inputs.project.repo().head()?))
}

/// Each choice of packages has a branch of its own.
pub fn branch_suffix(packages: &[String]) -> String {
    let mut packages: Vec<_> = packages.iter().collect();
    packages.sort();
    packages.dedup();
    let in_ref = |name: &String| name.replace(|c: char| !c.is_alphanumeric() && c != '_' && c != '-', "-");
    packages.into_iter().map(|name| format!("--{}", in_ref(name).trim_matches('-'))).collect()
}

impl Target<'_> {
    /// Closes the open pull request, if there is one and `applies` holds for it.
    fn close(&self, route: Route, applies: impl Fn(&PullRequest) -> bool) -> Result<Option<Proposal>> {
        // Forges close a pull request whose branch is deleted, so most packages need no request.
        if !self.refs.branches.contains_key(&route.branch) && !route.branch.ends_with(&route.base) {
            return Ok(None);
        }
        let Some(open) = self.forge.find_pull_request(&route.branch, &route.base)?.filter(applies) else {
            return Ok(None);
        };
        self.forge.close_pull_request(open.number)?;
        Ok(Some(route.proposal_of(State::Closed, open)))
    }

    /// Closes those that are left from another setting or another list of packages. Without separate pull
    /// requests, one that someone opened with `--package` stays.
    fn close_replaced(&self, inputs: &Inputs<'_>, base: &str, current: &[String]) -> Result<Vec<Proposal>> {
        let common = format!("{BRANCH_PREFIX}{base}");
        let mut closed = Vec::new();
        for branch in self.refs.branches.keys().filter(|branch| !current.contains(branch)) {
            if branch.strip_prefix(&common).is_some_and(|suffix| suffix.is_empty() || suffix.starts_with("--")) {
                let route = Route { branch: branch.clone(), base: base.to_owned() };
                closed.extend(self.close(route, |open| inputs.is_separate() || open.body.contains(SEPARATE_MARK))?);
            }
        }
        Ok(closed)
    }

    /// An older commit must not overwrite the pull request that was made for a newer one.
    fn is_current(&self, inputs: &Inputs<'_>, base: &str) -> Result<bool> {
        let (repo, remote) = (inputs.project.repo(), &self.remote.name);
        let Some(tip) = self.remote.fetched_tip(self.refs, base)? else {
            return Err(Error::new(format!("{remote} has no branch {base} for a pull request to go into"))
                .hint(format!("push it first: `git push {remote} {base}`")));
        };
        let head = repo.head()?;
        if repo.history().is_ancestor(tip, head)? {
            if tip != head {
                inputs
                    .reporter
                    .warn(&format!("{base} has commits that are not pushed; the pull request brings them too"));
            }
            return Ok(true);
        }
        let behind = format!("{base} is behind {remote}/{base}");
        if Ci::detect().is_some() && repo.history().is_ancestor(head, tip)? {
            inputs.reporter.warn(&format!("{behind}; the pull request is left to the run for the newer commit"));
            return Ok(false);
        }
        Err(Error::new(behind).hint("run `git pull --rebase`, then the command again"))
    }

    fn refresh(
        &self,
        inputs: &Inputs<'_>,
        Route { branch, base }: &Route,
        contents: &Contents,
    ) -> Result<(State, PullRequest)> {
        let (title, open) = (&contents.title, self.forge.find_pull_request(branch, base)?);
        // A branch without an open pull request is left from one that was merged or closed.
        let tip = if open.is_some() { self.remote.fetched_tip(self.refs, branch)? } else { None };
        let existing = match (tip, &open) {
            (Some(tip), Some(open)) => Some(ExistingBranch::read(inputs, tip, &open.body)?),
            _ => None,
        };
        let rebuilt = rebuild::build(inputs, &contents.plan, existing.as_ref())?;
        let is_same = match existing {
            Some(existing) => existing.equals(inputs, rebuilt, title)?,
            None => false,
        };
        if !is_same {
            let lease = self.refs.branches.get(branch).copied();
            self.remote.push_generated_branch(Update::branch(branch, rebuilt).with_lease(lease))?;
        }

        // `prepare` may have taken minutes, during which someone may have edited the description.
        let open = if open.is_some() { self.forge.find_pull_request(branch, base)? } else { None };
        let present = open.as_ref().map(|open| open.body.as_str());
        let mut notes = contents.notes_at(inputs, rebuilt)?;
        if inputs.is_separate() {
            notes.insert_str(0, &format!("{SEPARATE_MARK}\n\n"));
        }
        let body = &describe(&notes, present, self.forge.limits().description);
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
        label(self.forge, &pull_request, PENDING, TAGGED, inputs.reporter);
        Ok((state, pull_request))
    }
}

/// On GitLab and Gitea a title's first word is what holds a pull request back from being merged.
fn draft_prefix(title: &str) -> &str {
    let start_like = |prefix: &str| title.get(..prefix.len()).filter(|start| start.eq_ignore_ascii_case(prefix));
    ["draft: ", "[draft] ", "(draft) ", "wip: ", "[wip] "].into_iter().find_map(start_like).unwrap_or_default()
}
