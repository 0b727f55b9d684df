//! The next release of each package: who is due, who follows, and under which version.

use std::collections::BTreeMap;

use super::change_reader::ChangeReader;
use super::relations::Relations;
use super::unreleased::{UnreleasedChanges, require_conventions};
use super::{Project, Selection, refusal, release_date};
use crate::manifest::Manifests;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::{Branch, Bump, Change, Decision, DependencyBump, Label, PatchNumber, Request, Role, VersionState};

impl Project<'_> {
    /// A decision for each selected package, every package after those that it needs.
    pub fn decide(&self, selection: &Selection) -> Result<Vec<Decision>> {
        self.reporter.working("reading the unreleased commits");
        let (tip, branch, named) = (self.tip(selection)?, self.branch(selection)?, self.chosen(selection)?);
        self.check_folders(tip)?;
        let tree = self.tree(selection, tip)?;
        let manifests = self.manifests(&*tree);
        let relations = self.relations(&manifests)?;
        let (order, is_needed) = (relations.order(), relations.with_causes(&named));
        let needed: Vec<usize> = order.iter().copied().filter(|&package| is_needed[package]).collect();
        let ledger = ChangeReader::new(self, selection)?;
        let mut surveys = BTreeMap::new();
        for position in self.positions(&ledger, selection, &needed, tip, branch.range)? {
            surveys.insert(position.package, self.survey(&ledger, position, branch.prerelease.as_ref())?);
        }
        let is_in_group = relations.with_groups(&named);
        let is_shown = |package: &usize| named.contains(package) || selection.releasing && is_in_group[*package];
        let shown: Vec<usize> = order.into_iter().filter(is_shown).collect();
        if selection.strict || self.settings.version.strict {
            require_conventions(shown.iter().flat_map(|package| surveys[package].fresh()))?;
        }
        let round = Decider { project: self, selection, branch, named, relations, surveys, manifests };
        let versions = round.versions(if selection.releasing { &is_in_group } else { &is_needed })?;
        if selection.releasing {
            round.warn_of_those_left_behind(&shown, &versions, &is_needed);
        }
        let time = self.repo.commit(tip)?.time.seconds;
        Ok(shown.into_iter().map(|package| round.decision(package, &versions, tip.to_string(), time)).collect())
    }

    pub(super) fn relations(&self, manifests: &Manifests<'_>) -> Result<Relations> {
        let needs = if self.packages.len() > 1 { manifests.dependencies()? } else { Vec::new() };
        Ok(Relations::new(&self.packages, needs))
    }
}

/// The packages that are released, each with its version and the reasons for it.
type Versions = BTreeMap<usize, (Version, Vec<String>)>;

struct Decider<'a> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    branch: Branch,
    named: Vec<usize>,
    relations: Relations,
    surveys: BTreeMap<usize, UnreleasedChanges>,
    manifests: Manifests<'a>,
}

impl Decider<'_> {
    fn versions(&self, allowed: &[bool]) -> Result<Versions> {
        self.check_forced_version()?;
        let settings = self.project.settings.version;
        let today = match self.selection.date {
            None if settings.patch == PatchNumber::Date => Some(release_date()?),
            given => given,
        };
        let plain = Request { label: self.branch.prerelease.as_ref(), bump: None, version: None, today };
        let forced = Request { bump: self.selection.bump, version: self.selection.version.as_ref(), ..plain };
        let is_forced = |package: usize| forced.forces() && self.is_aimed_at(package);
        let is_due = |package: usize| {
            is_forced(package)
                || self.surveys[&package].standing(settings).is_due(&plain)
                || self.owed(package).next().is_some()
        };
        let due: Vec<usize> =
            self.surveys.keys().copied().filter(|&package| allowed[package] && is_due(package)).collect();
        let is_released = self.relations.with_effects(&due, allowed);
        let mut versions = Versions::new();
        for &package in self.surveys.keys().filter(|&&package| is_released[package]) {
            if versions.contains_key(&package) {
                continue;
            }
            let group = self.relations.group(package);
            let mut standing = VersionState::default();
            group.iter().for_each(|member| standing.join(&self.surveys[member].standing(settings)));
            if standing.base.is_none() && standing.prerelease.is_none() {
                for &member in group {
                    standing.in_files = standing.in_files.max(self.manifests.version(member)?);
                }
            }
            let request = if group.iter().any(|&member| is_forced(member)) { &forced } else { &plain };
            let next = standing.next(request, settings).map_err(|error| match self.project.packages[package].name {
                Some(name) => error.context(name),
                None => error,
            })?;
            versions.extend(group.iter().map(|&member| (member, next.clone())));
        }
        Ok(versions)
    }

    /// `next --package` can name a version that `release --package` does not make.
    fn warn_of_those_left_behind(&self, shown: &[usize], versions: &Versions, needed: &[bool]) {
        let mut unreleased = shown.iter().filter(|package| !versions.contains_key(package)).peekable();
        if self.selection.packages.is_empty() || unreleased.peek().is_none() {
            return;
        }
        let with_all = self.versions(needed).unwrap_or_default();
        for name in
            unreleased.filter(|package| with_all.contains_key(package)).filter_map(|&at| self.project.packages[at].name)
        {
            self.project.warn(format!(
                "`{name}` would be released only along with a package that it needs; name that too, or drop `--package`"
            ));
        }
    }

    /// `--bump` and `--as` are for the packages that are named, and else for those with changes.
    fn is_aimed_at(&self, package: usize) -> bool {
        let is_singled_out = !self.selection.packages.is_empty() || self.is_one_version();
        self.named.contains(&package) && (is_singled_out || self.surveys[&package].fresh().iter().any(Change::counts))
    }

    fn is_one_version(&self) -> bool {
        self.relations.group(0).len() == self.project.packages.len()
    }

    fn check_forced_version(&self) -> Result<()> {
        if self.selection.version.is_some() && self.selection.packages.is_empty() && !self.is_one_version() {
            return Err(Error::new("`--as` names one version, and the packages each have their own")
                .hint("say which package is meant, with `--package NAME`"));
        }
        Ok(())
    }

    /// The dependencies that were released without `package`, in a commit that updated its requirement on them.
    fn owed(&self, package: usize) -> impl Iterator<Item = (usize, &Version)> {
        let survey = &self.surveys[&package];
        self.relations.needs(package).iter().filter_map(move |&need| {
            let last = self.surveys[&need].position.current()?;
            let id = last.commit.to_string();
            let is_its_commit = |entry: &Change| entry.commit.role == Role::Release && entry.commit.id == id;
            let was_released_too = survey.position.prereleases.iter().any(|mark| mark.commit == last.commit);
            (!was_released_too && survey.fresh().iter().any(is_its_commit)).then_some((need, &last.version))
        })
    }

    fn dependencies(&self, package: usize, versions: &Versions) -> Vec<DependencyBump> {
        let owed: BTreeMap<usize, &Version> = self.owed(package).collect();
        let bump = |need: &usize| {
            let (from, to) = match versions.get(need) {
                Some((next, _)) => (self.surveys[need].previous().map(|mark| mark.version.clone()), next),
                None => {
                    owed.get(need).map(|&last| (self.surveys[need].position.release_before(last).cloned(), last))?
                }
            };
            Some(DependencyBump { name: self.project.packages[*need].name?.to_owned(), from, to: to.clone() })
        };
        self.relations.needs(package).iter().filter_map(bump).collect()
    }

    fn decision(&self, index: usize, versions: &Versions, commit: String, time: i64) -> Decision {
        let (package, survey) = (&self.project.packages[index], &self.surveys[&index]);
        let position = &survey.position;
        let next = versions.get(&index).map(|(version, _)| version);
        let last_tag = position.prereleases.iter().chain(&position.base).find_map(|mark| mark.tag.as_deref());
        let last_tag = last_tag.or(position.tags.first().map(|tag| tag.name.as_str()));
        let bump = match (next, &position.base) {
            (None, _) => Bump::None,
            (Some(next), Some(base)) => Bump::between(&base.version, next),
            (Some(_), None) => {
                self.selection.bump.unwrap_or(survey.standing(self.project.settings.version).bump).max(Bump::Patch)
            }
        };
        // A version that was named in full may be a pre-release on a stable branch, and must not become the latest.
        let branch = match next.and_then(Label::of) {
            Some(label) => self.branch.clone().with_label(&label),
            None => self.branch.clone(),
        };
        let mut decision = Decision {
            package: package.name.map(str::to_owned),
            index,
            commit,
            time,
            current: position.current().map(|mark| mark.version.clone()),
            previous: survey.previous().map(Into::into),
            tag: next.map(|next| package.tags.format(next, last_tag)),
            next: next.cloned(),
            bump,
            branch,
            changes: survey.fresh().to_vec(),
            dependencies: if next.is_some() && survey.previous().is_some() {
                self.dependencies(index, versions)
            } else {
                Vec::new()
            },
            reasons: Vec::new(),
            refusal: None,
        };
        decision.reasons = self.causes(&decision);
        decision.reasons.extend(versions.get(&index).into_iter().flat_map(|(_, reasons)| reasons).cloned());
        decision.refusal = refusal::of(&decision, survey, self.project.settings.version);
        decision
    }

    /// Why there is a release, or none, where the changes alone do not tell.
    fn causes(&self, decision: &Decision) -> Vec<String> {
        let survey = &self.surveys[&decision.index];
        if decision.next.is_none() {
            let since = survey.previous().map(|mark| format!(" since {}", mark.version)).unwrap_or_default();
            let what = if self.selection.scopes.is_empty() { "no change" } else { "no change with that scope" };
            return vec![format!("{what}{since} calls for a release")];
        }
        let mut causes: Vec<String> =
            decision.dependencies.iter().map(|need| format!("it needs {}, now {}", need.name, need.to)).collect();
        if let Some(group) = self.project.packages[decision.index].group {
            causes.push(format!("it shares its version with the group `{group}`"));
        }
        if self.branch.prerelease.is_none() && survey.position.is_promotable() {
            causes.push("a stable release follows its pre-releases, and holds all their changes".to_owned());
        }
        causes
    }
}
