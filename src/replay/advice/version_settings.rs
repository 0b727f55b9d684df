//! Keys of `[version]` that the releases support. Each is tried on them: it must fix several, and break few.

use std::collections::{BTreeMap, BTreeSet};

use super::{Advice, Mismatch, Remedy, Topic};
use crate::config::Config;
use crate::manifest::parent;
use crate::project::{Project, Selection};
use crate::replay::Setting;
use crate::replay::files::{CurrentFiles, FileComparison};
use crate::replay::past_release::PastRelease;
use crate::replay::rerun::{Rerun, RerunResult, mismatches};
use crate::version::{Bump, Decision, Label};

/// A setting is clear if it fixes this many releases for each one that it breaks.
const FIXED_PER_BROKEN: usize = 4;

/// For each release, newest first, what differs.
type Faults = Vec<BTreeSet<Mismatch>>;

struct Candidate {
    setting: Setting,
    /// What the releases do, if it is right.
    observation: String,
    /// How many releases it has to fix.
    needed: usize,
}

impl Candidate {
    fn key(key: &'static str, value: impl Into<toml::Value>, observation: impl Into<String>) -> Self {
        Self { setting: Setting::key("version", key, value), observation: observation.into(), needed: 2 }
    }

    /// For a setting that makes releases of commits which made none. People force a release now and then.
    fn widening(setting: Setting, observation: String) -> Self {
        Self { setting, observation, needed: 3 }
    }
}

/// What a candidate does to the releases.
struct CandidateResult<'c> {
    candidate: &'c Candidate,
    faults: Faults,
    /// The places of the releases that it fixes, and of those in which it makes a new difference.
    fixed: Vec<usize>,
    broken: Vec<usize>,
}

impl<'c> CandidateResult<'c> {
    /// `rerun` gives the faults of the release at a place. It stops once the older ones cannot change the verdict.
    fn new(candidate: &'c Candidate, before: &Faults, rerun: impl Fn(usize) -> Option<BTreeSet<Mismatch>>) -> Self {
        let mut result = Self { candidate, faults: before.clone(), fixed: Vec::new(), broken: Vec::new() };
        let mut untried = before.iter().filter(|faults| !faults.is_empty()).count();
        for (at, faults) in before.iter().enumerate() {
            let at_best = result.fixed.len() + untried;
            if at_best == 0 || result.broken.len() > 1 && FIXED_PER_BROKEN * result.broken.len() > at_best {
                break;
            }
            untried -= usize::from(!faults.is_empty());
            let Some(after) = rerun(at) else { continue };
            if after.len() < faults.len() {
                result.fixed.push(at);
            } else if !after.is_subset(faults) {
                result.broken.push(at);
            }
            result.faults[at] = after;
        }
        result
    }

    /// A habit may have begun at some point, so that only older releases contradict it.
    fn is_clear(&self) -> bool {
        let newest_broken = self.broken.iter().min().copied().unwrap_or(usize::MAX);
        let since = self.fixed.iter().filter(|&&at| at < newest_broken).count();
        let needed = self.candidate.needed;
        since > needed || self.fixed.len() >= needed.max(FIXED_PER_BROKEN * self.broken.len())
    }

    fn advice(&self, topic: Topic, before: &Faults, reruns: &[Rerun<'_>]) -> Option<Advice> {
        let Candidate { setting, observation, .. } = self.candidate;
        let example = reruns[*self.fixed.first()?].release.name();
        let mut evidence = match self.fixed.len() {
            1 => format!("{observation} in {example}"),
            count => format!("{observation} in {count} releases, such as {example}"),
        };
        if !self.broken.is_empty() {
            evidence += &format!(", but not in {}", reruns[self.broken[0]].release.name());
        }
        let remedy = match (self.is_clear(), self.broken.is_empty()) {
            (true, _) => Remedy::Settings(vec![setting.clone()]),
            (false, true) => Remedy::manual("that is too few to be a rule", format!("if it is the rule, {setting}")),
            (false, false) => Remedy::manual("the releases do not agree", format!("if it is the rule, {setting}")),
        };
        let explains = self.fixed.iter().flat_map(|&at| before[at].difference(&self.faults[at])).cloned().collect();
        Some(Advice { topic, evidence, remedy, explains })
    }
}

/// Takes the setting that fixes the most, and tries the others again on top of it.
pub fn of_versions(
    project: &Project<'_>,
    config: &Config,
    reruns: &[Rerun<'_>],
    outcomes: &[RerunResult],
) -> Vec<Advice> {
    let faults_of = |release: &PastRelease<'_>, decisions: &[Decision]| -> BTreeSet<Mismatch> {
        mismatches(release, decisions)
            .iter()
            .map(|it| Mismatch::Version(release.name().to_owned(), it.package_id))
            .collect()
    };
    let mut faults: Faults =
        reruns.iter().zip(outcomes).map(|(it, made)| faults_of(it.release, &made.decisions)).collect();
    let (mut config, mut advice) = (config.clone(), Vec::new());
    let candidates = candidates(project, reruns, outcomes);
    let mut open: Vec<&Candidate> = candidates.iter().collect();
    loop {
        let mut results = Vec::new();
        for candidate in open {
            let Some(changed) = candidate.setting.applied_to(&config) else { continue };
            let rerun = |at: usize| Some(faults_of(reruns[at].release, &reruns[at].decide(&changed).ok()?));
            results.push((CandidateResult::new(candidate, &faults, rerun), changed));
        }
        results.retain(|(result, _)| result.fixed.len() > result.broken.len());
        // The sort is stable, so of two that do equally well the earlier, narrower one is first.
        results.sort_by_key(|(result, _)| (!result.is_clear(), result.faults.iter().map(BTreeSet::len).sum::<usize>()));
        if !results.first().is_some_and(|(best, _)| best.is_clear()) {
            advice.extend(results.iter().filter_map(|(result, _)| result.advice(Topic::Version, &faults, reruns)));
            return advice;
        }
        let (best, improved) = results.remove(0);
        advice.extend(best.advice(Topic::Version, &faults, reruns));
        let is_rival = |other: &Candidate| match (&other.setting, &best.candidate.setting) {
            (Setting::Key { key, .. }, Setting::Key { key: taken, .. }) => key == taken,
            _ => false,
        };
        open = results.iter().map(|(result, _)| result.candidate).filter(|other| !is_rival(other)).collect();
        (config, faults) = (improved, best.faults);
    }
}

/// The settings that could explain some difference.
fn candidates(project: &Project<'_>, reruns: &[Rerun<'_>], outcomes: &[RerunResult]) -> Vec<Candidate> {
    const TRIED_TYPES: usize = 3;
    let mut found = Vec::new();
    let mut kinds: BTreeMap<String, usize> = BTreeMap::new();
    for (Rerun { release, .. }, outcome) in reruns.iter().zip(outcomes) {
        for decision in mismatches(release, &outcome.decisions) {
            let real = release.version_of(decision.package_id).map(|real| &real.version);
            if let (Some(_), None) = (real, &decision.next) {
                let changes = decision.described(project.parser());
                let own: BTreeSet<&str> = changes.filter_map(|change| change.message.kind).collect();
                own.into_iter().for_each(|kind| *kinds.entry(kind.to_owned()).or_default() += 1);
            }
            if release.changed.iter().any(|path| path.starts_with(".changeset/")) {
                let observation = "change files decided the version";
                found.push(Candidate::key("sources", vec!["commits", "change-files"], observation));
                found.push(Candidate::key("sources", vec!["change-files"], observation));
            }
            found.extend(suggested_by(release, decision, project.packages().len() > 1));
        }
    }
    let mut kinds: Vec<(String, usize)> = kinds.into_iter().collect();
    kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let rules = kinds.into_iter().take(TRIED_TYPES).map(|(kind, _)| {
        let observation = format!("`{kind}` commits alone made a patch release");
        Candidate::widening(Setting::PatchRule { kind }, observation)
    });
    let mut distinct: Vec<Candidate> = Vec::new();
    for candidate in rules.chain(found) {
        if distinct.iter().all(|known| known.setting != candidate.setting) {
            distinct.push(candidate);
        }
    }
    distinct
}

fn suggested_by(release: &PastRelease<'_>, decision: &Decision, has_packages: bool) -> Vec<Candidate> {
    let dependants = |value: &str, observation: &str| Candidate::key("dependants", value, observation);
    let Some(real) = release.version_of(decision.package_id).map(|real| &real.version) else {
        if decision.dependencies().next().is_none() {
            return Vec::new();
        }
        return vec![
            dependants("out-of-range", "a package whose requirement still fit was not released with its dependency"),
            dependants("never", "a package was not released with its dependency"),
        ];
    };
    let Some(next) = &decision.next else {
        let observation = "commits that are not features or fixes made a patch release".to_owned();
        let mut found = vec![Candidate::widening(Setting::key("version", "default-bump", "patch"), observation)];
        if has_packages {
            found.push(dependants("always", "a package was released with its dependency"));
        }
        return found;
    };
    if next.stable() == real.stable() {
        let starts = [0, 1].into_iter().filter(|start| real.prerelease().ends_with(&format!(".{start}")));
        let start =
            |start| Candidate::key("prerelease-start", start, format!("pre-release numbers started at {start}"));
        return starts.map(start).collect();
    }
    let Some(base) = decision.previous.as_ref().map(|previous| &previous.version).filter(|_| real.major == 0) else {
        return Vec::new();
    };
    let (key, change) = match decision.changes.iter().map(|change| change.bump()).max() {
        Some(Bump::Major) => ("zero-breaking", "a breaking change"),
        Some(Bump::Minor) => ("zero-feature", "a feature"),
        _ => return Vec::new(),
    };
    let step = Bump::between(base, real).max(Bump::Patch);
    vec![Candidate::key(key, step.as_str(), format!("below 1.0.0, {change} made a {step} release"))]
}

/// For a workspace with one tag, in which members that lagged behind were given the version.
pub fn lockstep(
    config: &Config,
    today: &CurrentFiles<'_>,
    reruns: &[Rerun<'_>],
    outcomes: &[RerunResult],
) -> Option<Advice> {
    let misses_member = |(rerun, outcome): (&Rerun<'_>, &RerunResult)| {
        outcome.files.iter().flat_map(|files| &files.missed).any(|file| {
            let members = rerun.manifests.members_of(file.package);
            members.is_ok_and(|(folders, _)| folders.contains(&parent(&file.path)))
        })
    };
    if !reruns.iter().zip(outcomes).any(misses_member) {
        return None;
    }
    let candidate = Candidate::key("lockstep", true, "a member that had fallen behind got the new version");
    let config = candidate.setting.applied_to(config)?;
    let faults_of = |files: &FileComparison| files.paths().cloned().map(Mismatch::File).collect::<BTreeSet<_>>();
    let before: Faults = outcomes.iter().map(|it| it.files.as_ref().map(faults_of).unwrap_or_default()).collect();
    let rerun = |at: usize| Some(faults_of(&reruns[at].compare_files(&config, &outcomes[at].decisions, today).ok()?));
    CandidateResult::new(&candidate, &before, rerun).advice(Topic::Files, &before, reruns)
}

/// The comparison gives relx each release's label, so it cannot show that the next release would have none.
pub fn prereleases(project: &Project<'_>, reruns: &[Rerun<'_>]) -> Option<Advice> {
    let branch = project.branch(&Selection::default()).ok().filter(|it| it.releases && it.prerelease.is_none())?;
    let last = reruns.first()?.release.versions.first()?;
    let (label, name) = (Label::of_series(&last.version)?, branch.name?);
    let fix = format!(
        "for more pre-releases, pass `--pre {label}`, or add a `[[branch]]` with `name = {name:?}` and `prerelease = \"{label}\"`"
    );
    Some(Advice {
        topic: Topic::Branch,
        evidence: format!(
            "the last release, {}, is a pre-release, and the next one from `{name}` will be stable",
            last.tag
        ),
        remedy: Remedy::manual("that may be what you want", fix),
        explains: Vec::new(),
    })
}
