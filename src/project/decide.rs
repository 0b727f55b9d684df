//! The next release of each package: who is due, who follows, and under which version.

use std::collections::{BTreeMap, VecDeque};

use super::change_files::UntaggedRelease;
use super::change_reader::ChangeReader;
use super::relations::Relations;
use super::unreleased::{UnreleasedChanges, require_conventions};
use super::{Project, Selection, change_files, dependencies, go_modules, position, refusal, release_date, scope_check};
use crate::manifest::{Dependency, Manifests};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::{
    Branch, Bump, Change, Commit, Decision, Dependants, DependencyBump, Label, MajorPolicy, PackageId, PackageSet,
    Request, Role, VersionSettings, VersionState,
};

/// A decision for each selected package, every package after those that it needs.
pub fn decide(project: &Project<'_>, selection: &Selection, manifests: &Manifests<'_>) -> Result<Vec<Decision>> {
    project.reporter.working("reading the unreleased commits");
    let (tip, branch, named) = (project.tip(selection)?, project.branch(selection)?, project.chosen(selection)?);
    project.check_folders(tip)?;
    let needs = dependencies::read(project, manifests)?;
    let relations = dependencies::relations(project, &needs);
    let (order, is_needed) = (relations.order(), relations.with_causes(&named));
    let needed: Vec<PackageId> = order.iter().copied().filter(|package| is_needed.contains(package)).collect();
    let reader = ChangeReader::new(project, selection, dependencies::shared_tables(project, manifests))?;
    reader.files.check(tip)?;
    let mut unreleased = BTreeMap::new();
    for position in position::find_all(project, &reader, selection, &needed, tip, branch.range)? {
        unreleased
            .insert(position.package, UnreleasedChanges::read(project, &reader, position, branch.prerelease.as_ref())?);
    }
    let is_in_group = relations.with_groups(&named);
    let is_shown =
        |package: &PackageId| named.contains(package) || selection.releasing && is_in_group.contains(package);
    let shown: Vec<PackageId> = order.into_iter().filter(is_shown).collect();
    let strict = shown.iter().filter(|&&package| selection.strict || project.packages[package].version.strict);
    require_conventions(strict.flat_map(|package| unreleased[package].fresh()))?;
    let own_label = match selection.pre {
        Some(_) => project.branch(&Selection { pre: None, ..selection.clone() })?.prerelease,
        None => branch.prerelease.clone(),
    };
    let led_by_files = change_files::led_by_files(project, &relations, &unreleased);
    let decider =
        Decider { led_by_files, project, selection, branch, own_label, named, needs, relations, unreleased, manifests };
    let versions = decider.versions(if selection.releasing { &is_in_group } else { &is_needed })?;
    if selection.releasing {
        decider.warn_of_those_left_behind(&shown, &versions, &is_needed);
    }
    let time = project.repo.commit(tip)?.time.seconds;
    let decisions: Vec<_> =
        shown.into_iter().map(|package| decider.decision(package, &versions, tip.to_string(), time)).collect();
    scope_check::warn_of_mismatches(project, &decisions);
    go_modules::warn_of_unusable_tags(project, decider.manifests, &decisions);
    go_modules::warn_of_untagged_modules(project, manifests, tip, &decisions)?;
    change_files::warn_of_shipped(project, &decisions);
    for untagged in decisions.iter().filter_map(|decision| UntaggedRelease::of(project, manifests, decision)) {
        untagged.warn_if_joined(project);
    }
    Ok(decisions)
}

/// The packages that are released, each with its version and the reasons for it.
type Versions = BTreeMap<PackageId, (Version, Vec<String>)>;

struct Decider<'a, 'm> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    branch: Branch,
    /// The label of the branch itself, whatever `--pre` says.
    own_label: Option<Label>,
    named: Vec<PackageId>,
    /// For each package.
    needs: Vec<Vec<Dependency>>,
    relations: Relations,
    unreleased: BTreeMap<PackageId, UnreleasedChanges>,
    manifests: &'a Manifests<'m>,
    /// The packages whose release would come from pending change files.
    led_by_files: PackageSet,
}

impl Decider<'_, '_> {
    fn versions(&self, allowed: &PackageSet) -> Result<Versions> {
        self.check_forced_version()?;
        let is_dated = |&package: &PackageId| self.settings(package).is_dated();
        let today = match self.selection.date {
            None if allowed.iter().any(is_dated) => Some(release_date()?),
            given => given,
        };
        let plain = Request {
            label: self.branch.prerelease.as_ref(),
            bump: None,
            version: None,
            today,
            range: self.branch.range,
        };
        let forced = Request { bump: self.selection.bump, version: self.selection.version.as_ref(), ..plain };
        let is_forced = |package: PackageId| forced.forces() && self.is_targeted(package);
        let is_due = |package: PackageId| {
            is_forced(package)
                || self.unreleased[&package].state(self.settings(package)).is_due(&plain)
                || self.missed_dependency_releases(package).next().is_some()
        };
        let due: Vec<PackageId> =
            self.unreleased.keys().copied().filter(|&package| allowed.contains(&package) && is_due(package)).collect();
        let (mut waiting, dependants) = (VecDeque::from(due), self.relations.dependants());
        let mut versions = Versions::new();
        while let Some(package) = waiting.pop_front() {
            if versions.contains_key(&package) {
                continue;
            }
            let group = self.relations.group(package);
            // The members agree on all that makes the number.
            let settings = self.settings(package);
            let mut state = VersionState::default();
            group.iter().for_each(|member| state.join(&self.unreleased[member].state(settings)));
            if state.base.is_none() && state.prerelease.is_none() {
                for &member in group {
                    let mut in_files = self.manifests.version(member)?;
                    if in_files.is_none() && self.settings(member).lockstep {
                        in_files = self.manifests.highest_member_version(member)?;
                    }
                    let of_module = go_modules::first_version(self.manifests, &self.project.packages[member])?;
                    state.in_files = state.in_files.max(in_files).max(of_module);
                }
                let is_pending = |version| group.iter().any(|&member| self.has_release_commit(member, version));
                state.are_files_released =
                    settings.bump_first && state.in_files.as_ref().is_some_and(|it| !is_pending(it));
            }
            state.follows_change_files = group.iter().any(|member| self.led_by_files.contains(member));
            let request = if group.iter().any(|&member| is_forced(member)) { &forced } else { &plain };
            let next = state.next(request, settings).map_err(|error| match self.project.packages[package].name {
                Some(name) => error.context(name),
                None => error,
            })?;
            versions.extend(group.iter().map(|&member| (member, next.clone())));
            for &member in group {
                let follows = |&&it: &&PackageId| {
                    allowed.contains(&it)
                        && (self.causes_release(it, member, &next.0) || self.was_bumped_with(it, member, &next.0))
                };
                waiting.extend(dependants[member].iter().filter(follows));
            }
        }
        Ok(versions)
    }

    /// `next --package` can name a version that `release --package` does not make.
    fn warn_of_those_left_behind(&self, shown: &[PackageId], versions: &Versions, needed: &PackageSet) {
        let mut left = shown.iter().filter(|package| !versions.contains_key(package)).peekable();
        if self.selection.packages.is_empty() || left.peek().is_none() {
            return;
        }
        let with_all = self.versions(needed).unwrap_or_default();
        for name in
            left.filter(|package| with_all.contains_key(package)).filter_map(|&at| self.project.packages[at].name)
        {
            self.project.warn(format!(
                "`{name}` would be released only along with a package that it needs; name that too, or remove \
                 `--package`"
            ));
        }
    }

    /// `--bump` and `--as` are for the packages that are named, and else for those with changes.
    fn is_targeted(&self, package: PackageId) -> bool {
        let is_singled_out = !self.selection.packages.is_empty() || self.is_one_version();
        self.named.contains(&package)
            && (is_singled_out || self.unreleased[&package].fresh().iter().any(Change::counts))
    }

    fn is_one_version(&self) -> bool {
        self.relations.group(PackageId::new(0)).len() == self.project.packages.len()
    }

    fn check_forced_version(&self) -> Result<()> {
        if self.selection.version.is_some() && self.selection.packages.is_empty() && !self.is_one_version() {
            return Err(Error::new("`--as` names one version, and the packages each have their own")
                .hint("say which package is meant, with `--package NAME`"));
        }
        Ok(())
    }

    fn dependency(&self, package: PackageId, need: PackageId) -> Option<&Dependency> {
        self.needs[package].iter().find(|dependency| dependency.package == need)
    }

    /// Whether `package` has to be released if `need` is at `version`.
    fn causes_release(&self, package: PackageId, need: PackageId, version: &Version) -> bool {
        self.dependency(package, need).is_some_and(|it| it.causes_release(self.settings(need).dependants, version))
    }

    /// Whether a release commit without a tag has given `package` this version, so that only the tag is missing.
    fn has_release_commit(&self, package: PackageId, version: &Version) -> bool {
        let (tags, is_only_package) = (&self.project.packages[package].tags, self.project.packages.len() == 1);
        let commits = self.unreleased[&package].changes.iter().filter_map(Change::commit);
        commits
            .filter(|it| it.role == Role::Release)
            .any(|it| it.released_version(tags, is_only_package).as_ref() == Some(version))
    }

    /// Whether the files already hold `need` at `version`, and a new version of `package`, as after a merged release
    /// pull request. The requirement between them has then been updated, and no longer shows why.
    fn was_bumped_with(&self, package: PackageId, need: PackageId, version: &Version) -> bool {
        let in_files = |package| self.manifests.version(package).ok().flatten();
        self.settings(need).dependants != Dependants::Never
            && in_files(need).is_some_and(|written| written.is_like(version))
            && match self.unreleased[&package].position.current() {
                Some(last) => in_files(package).is_some_and(|written| written > last.version),
                None => !self.settings(package).uses_commits(),
            }
    }

    /// The dependencies that were released without `package`, in a commit that updated its requirement on them.
    fn missed_dependency_releases(&self, package: PackageId) -> impl Iterator<Item = (PackageId, &Version)> {
        let unreleased = &self.unreleased[&package];
        self.relations.needs(package).iter().filter_map(move |&need| {
            let last = self.unreleased[&need].position.current()?;
            let id = last.commit.to_string();
            // The tag of a merged pull request may be on a later commit than the release commit.
            let names_tag =
                |commit: &Commit| commit.header.split([' ', ',']).any(|word| Some(word) == last.tag.as_deref());
            let is_its_commit =
                |commit: &Commit| commit.role == Role::Release && (commit.id == id || names_tag(commit));
            let was_released_too = unreleased.position.prereleases.iter().any(|point| point.commit == last.commit);
            if was_released_too || !unreleased.fresh().iter().filter_map(Change::commit).any(is_its_commit) {
                return None;
            }
            // That commit may have updated only a dev-dependency. A range that it updated shuts out the version before.
            let before = self.unreleased[&need].position.release_before(&last.version).unwrap_or(&last.version);
            let policy = self.settings(need).dependants;
            self.dependency(package, need)?
                .was_out_of_range(policy, before, &last.version)
                .then_some((need, &last.version))
        })
    }

    fn dependencies(&self, package: PackageId, versions: &Versions) -> Vec<DependencyBump> {
        let missed_dependency_releases: BTreeMap<PackageId, &Version> =
            self.missed_dependency_releases(package).collect();
        let bump = |need: &PackageId| {
            let (from, to) = match versions.get(need) {
                Some((next, _))
                    if !self.dependency(package, *need)?.is_updated(self.settings(*need).dependants, next) =>
                {
                    return None;
                }
                Some((next, _)) => (self.unreleased[need].previous().map(|point| point.version.clone()), next),
                None => missed_dependency_releases
                    .get(need)
                    .map(|&last| (self.unreleased[need].position.release_before(last).cloned(), last))?,
            };
            Some(DependencyBump { name: self.project.packages[*need].name?.to_owned(), from, to: to.clone() })
        };
        self.relations.needs(package).iter().filter_map(bump).collect()
    }

    fn decision(&self, package_id: PackageId, versions: &Versions, commit: String, time: i64) -> Decision {
        let (package, unreleased) = (&self.project.packages[package_id], &self.unreleased[&package_id]);
        let position = &unreleased.position;
        let next = versions.get(&package_id).map(|(version, _)| version);
        let last_tag = position.prereleases.iter().chain(&position.base).find_map(|point| point.tag.as_deref());
        let last_tag = last_tag.or(position.tags.first().map(|tag| tag.name.as_str()));
        let bump = next.map_or(Bump::None, |next| {
            let by_number = position.base.as_ref().and_then(|base| package.version.bump_between(&base.version, next));
            let by_changes = || self.selection.bump.unwrap_or(unreleased.state(package.version).bump).max(Bump::Patch);
            by_number.unwrap_or_else(by_changes)
        });
        // A version that was named in full may be a pre-release on a stable branch, and must not become the latest.
        let is_unlabelled = |next: &&Version| !self.branch.prerelease.as_ref().is_some_and(|label| label.marks(next));
        let branch = match next.filter(is_unlabelled).and_then(Label::of) {
            Some(label) => self.branch.clone().with_label(&label),
            None => self.branch.clone(),
        };
        let mut changes = unreleased.fresh().to_vec();
        if next.is_some() && (unreleased.previous().is_some() || self.led_by_files.contains(&package_id)) {
            changes.extend(self.dependencies(package_id, versions).into_iter().map(Change::from));
        }
        let mut decision = Decision {
            package: package.name.map(str::to_owned),
            package_id,
            commit,
            time,
            current: position.current().map(|point| point.version.clone()),
            current_commit: position.current().map(|point| point.commit.to_string()),
            previous: unreleased.previous().map(Into::into),
            tag: next.map(|next| package.tags.format(next, last_tag)),
            next: next.cloned(),
            bump,
            branch,
            changes,
            reasons: Vec::new(),
            refusal: None,
        };
        decision.reasons = self.causes(&decision);
        decision.reasons.extend(versions.get(&package_id).into_iter().flat_map(|(_, reasons)| reasons).cloned());
        decision.refusal = refusal::of(&decision, unreleased, package.version)
            .or_else(|| refusal::of_lower_prerelease(&decision, unreleased, self.own_label.as_ref()))
            .or_else(|| self.restart_error(&decision))
            .or_else(|| self.downgrade_error(&decision))
            .or_else(|| go_modules::refusal(package, &decision))
            .or_else(|| self.unconfirmed_major(&decision));
        decision
    }

    fn restart_error(&self, decision: &Decision) -> Option<Error> {
        let unread =
            self.unreleased[&decision.package_id].position.unread.as_ref().filter(|_| !self.is_named(decision))?;
        unread.refusal(&self.project.packages[decision.package_id], decision.next.as_ref()?)
    }

    fn downgrade_error(&self, decision: &Decision) -> Option<Error> {
        // A release pull request may have to correct a version that was merged too high.
        if self.selection.tags_only || self.is_named(decision) {
            return None;
        }
        UntaggedRelease::of(self.project, self.manifests, decision)?.refusal()
    }

    /// Whether `--as` or a footer names the version.
    fn is_named(&self, decision: &Decision) -> bool {
        self.selection.version.is_some() && self.is_targeted(decision.package_id)
            || self.unreleased[&decision.package_id].release_as.is_some()
    }

    fn settings(&self, package: PackageId) -> &VersionSettings {
        self.project.packages[package].version
    }

    /// The refusal of `major = "confirm"`, unless the command line or a pull request has chosen the version.
    fn unconfirmed_major(&self, decision: &Decision) -> Option<Error> {
        let (settings, selection) = (self.settings(decision.package_id), self.selection);
        if settings.major == MajorPolicy::Auto || selection.is_reviewed {
            return None;
        }
        let group = self.relations.group(decision.package_id);
        if (selection.bump.is_some() || selection.version.is_some()) && group.iter().any(|&it| self.is_targeted(it)) {
            return None;
        }
        let members: Vec<_> = group.iter().map(|member| &self.unreleased[member]).collect();
        refusal::of_major(decision, &members, settings)
    }

    /// Why there is a release, or none, where the changes alone do not tell.
    fn causes(&self, decision: &Decision) -> Vec<String> {
        let unreleased = &self.unreleased[&decision.package_id];
        if decision.next.is_none() {
            let since = unreleased.previous().map(|point| format!(" since {}", point.version)).unwrap_or_default();
            let what = if self.selection.scopes.is_empty() { "no change" } else { "no change with that scope" };
            return vec![format!("{what}{since} needs a release")];
        }
        let mut causes: Vec<String> =
            decision.changes.iter().filter(|change| change.dependency().is_some()).map(Change::reason).collect();
        if let Some(group) = self.project.packages[decision.package_id].group {
            causes.push(format!("it shares its version with the group `{group}`"));
        }
        if self.branch.prerelease.is_none() && unreleased.position.is_promotable() {
            causes.push("a stable release follows its pre-releases, and includes all their changes".to_owned());
        }
        causes
    }
}
