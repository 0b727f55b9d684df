//! What relx would have done differently in one release, with the likely cause and the fix.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Serialize;

use super::Setting;
use super::advice::{Advice, Mismatch, Remedy};
use super::files::FileComparison;
use super::past_release::PastRelease;
use super::rerun::{RerunResult, mismatches};
use crate::config::Config;
use crate::report::Error;
use crate::scheme::Version;
use crate::text::{counted, first_few};
use crate::version::{Bump, Change, Decision};

#[derive(Serialize, JsonSchema)]
pub struct Difference {
    /// What differs.
    pub kind: DifferenceKind,
    /// The real release's tag. If it has several, that of the package concerned, or else the first.
    pub tag: String,
    /// The tag that relx would have made; null if none.
    pub predicted: Option<String>,
    /// The package concerned; null in a repository without packages, and for files.
    pub package: Option<String>,
    /// The files concerned.
    pub files: Vec<String>,
    /// The likely cause.
    pub cause: String,
    /// The setting or the flag that would remove the difference.
    pub fix: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum DifferenceKind {
    /// relx would have released the package under another version.
    Version,
    /// relx would not have released the package.
    MissedPackage,
    /// relx would have released a package that the real release did not.
    ExtraPackage,
    /// relx would not have written the version into these files.
    MissedFiles,
    /// relx would have changed these files, and the real release did not.
    ExtraFiles,
    /// relx would have stopped with an error.
    Error,
}

impl Difference {
    /// What relx would have done, to follow the tag.
    pub fn summary(&self) -> String {
        let (predicted, files) = (self.predicted.as_deref().unwrap_or_default(), first_few(&self.files));
        match self.kind {
            DifferenceKind::Version => format!("relx would have released {predicted}"),
            DifferenceKind::MissedPackage => "relx would not have made this release".to_owned(),
            DifferenceKind::ExtraPackage => format!("relx would also have released {predicted}"),
            DifferenceKind::MissedFiles => format!("relx would not have updated {files}"),
            DifferenceKind::ExtraFiles => format!("relx would also have changed {files}"),
            DifferenceKind::Error => "relx would have stopped".to_owned(),
        }
    }
}

/// The differences that read the same, each once, after the tags of their releases.
pub fn grouped(differences: &[Difference]) -> Vec<(String, &Difference)> {
    let mut groups: IndexMap<_, (Vec<&str>, &Difference)> = IndexMap::new();
    for difference in differences {
        let key = (difference.summary(), &difference.cause);
        groups.entry(key).or_insert((Vec::new(), difference)).0.push(&difference.tag);
    }
    groups.into_values().map(|(tags, first)| (first_few(&tags), first)).collect()
}

/// The cause and the fix.
type Explanation = (String, String);

pub fn of(config: &Config, release: &PastRelease<'_>, outcome: &RerunResult, advice: &[Advice]) -> Vec<Difference> {
    let advised = |fault: Mismatch| advice.iter().find(|advice| advice.explains.contains(&fault)).map(from_advice);
    let mut found = Vec::new();
    for decision in mismatches(release, &outcome.decisions) {
        let real = release.version_of(decision.package_id);
        let (kind, explanation) = match (real, &decision.next) {
            (Some(real), Some(next)) => (DifferenceKind::Version, other_version(decision, &real.version, next)),
            (Some(_), None) => (DifferenceKind::MissedPackage, no_release(decision)),
            (None, _) => (DifferenceKind::ExtraPackage, extra_release(decision)),
        };
        let (cause, fix) =
            advised(Mismatch::Version(release.name().to_owned(), decision.package_id)).unwrap_or(explanation);
        let tag = real.map_or(release.name(), |real| &real.tag).to_owned();
        let (predicted, package) = (decision.tag.clone(), decision.package.clone());
        found.push(Difference { kind, tag, predicted, package, files: Vec::new(), cause, fix });
    }

    let first =
        outcome.decisions.iter().find(|it| release.versions.first().is_some_and(|real| real.package == it.package_id));
    let of_files = |kind, files, (cause, fix): Explanation| {
        let predicted = first.and_then(|decision| decision.tag.clone()).filter(|_| kind != DifferenceKind::Error);
        Difference { kind, tag: release.name().to_owned(), predicted, package: None, files, cause, fix }
    };
    match &outcome.files {
        Err(error) => found.push(of_files(DifferenceKind::Error, Vec::new(), from_error(error))),
        Ok(files) => {
            for (kind, path, usual) in file_faults(config, files) {
                let fault = Mismatch::File(path.clone());
                let fits = |it: &&Advice| it.explains.contains(&fault) && is_for(it, kind);
                let explanation = advice.iter().find(fits).map_or(usual, from_advice);
                let is_alike = |known: &&mut Difference| known.kind == kind && known.cause == explanation.0;
                match found.iter_mut().find(is_alike) {
                    Some(alike) if alike.files.contains(path) => {}
                    Some(alike) => alike.files.push(path.clone()),
                    None => found.push(of_files(kind, vec![path.clone()], explanation)),
                }
            }
        }
    }
    found
}

/// A file may be missed in one release and be extra in another, and only skipping it helps with the second.
fn is_for(advice: &Advice, kind: DifferenceKind) -> bool {
    let skips = matches!(&advice.remedy, Remedy::Settings(all) if matches!(all[..], [Setting::SkipFile { .. }]));
    skips || kind != DifferenceKind::ExtraFiles
}

fn from_advice(advice: &Advice) -> Explanation {
    match &advice.remedy {
        Remedy::Settings(_) => (advice.evidence.clone(), advice.remedy.fix()),
        Remedy::Manual { reason, fix } => (format!("{}; {reason}", advice.evidence), fix.clone()),
    }
}

fn from_error(error: &Error) -> Explanation {
    let fix = if error.hints.is_empty() {
        "none, if `relx release --dry-run` works today".to_owned()
    } else {
        error.hints.join("; ")
    };
    (error.to_string(), fix)
}

/// Each file that differs, with the explanation to give if no advice has a better one.
fn file_faults<'f>(config: &Config, files: &'f FileComparison) -> Vec<(DifferenceKind, &'f String, Explanation)> {
    let fault = |kind, path: &'f String, cause: &str, fix: &str| {
        let (cause, fix) = files.rules.get(path).map_or((cause, fix), |rule| rule.explanation());
        (kind, path, (cause.to_owned(), fix.to_owned()))
    };
    let missed = files.missed.iter().map(|file| {
        let fix = "list it under `[[file]]`, with a `key` or a `pattern`";
        fault(DifferenceKind::MissedFiles, &file.path, "relx does not know that it contains the version", fix)
    });
    let changelogs = files.missed_changelogs.iter().map(|path| {
        let (cause, fix) = match config.release.changelog {
            true if config.changelog.members && path.contains('/') => (
                "relx writes notes only in the members that have changes of their own",
                "none; the main changelog lists the release",
            ),
            true => (
                "relx writes these notes into another changelog",
                "set `path` under `[changelog]`; for a second copy, add a command to `[release] prepare`",
            ),
            false => ("the config turns the changelog off", "set `changelog = true` under `[release]`"),
        };
        fault(DifferenceKind::MissedFiles, path, cause, fix)
    });
    let extra = files.extra.iter().map(|path| {
        let cause = "it has the version or a requirement on it, and the real release left that as it was";
        let fix = "none, if it was overlooked; else see `[version] dependants`, or add a `[[file]]` with `skip = true`";
        fault(DifferenceKind::ExtraFiles, path, cause, fix)
    });
    missed.chain(changelogs).chain(extra).collect()
}

fn other_version(decision: &Decision, real: &Version, next: &Version) -> Explanation {
    let by_name = format!("name such a version with `--as {real}`, or in a `Release-As` footer");
    let base = decision.previous.as_ref().map(|previous| &previous.version).filter(|base| base.is_stable());
    let step = base.map(|base| (base, Bump::between(base, real)));
    let step = step.filter(|(base, step)| step.apply(base) == Some(real.stable()));
    if !real.is_stable() && (step.is_none() || real.stable() == next.stable()) {
        return (format!("relx numbers this pre-release in another way: {}", decision.reasons.join("; ")), by_name);
    }
    let Some((_, step)) = step else {
        let last = decision.current.as_ref().map(ToString::to_string).unwrap_or_default();
        return (
            format!("{real} does not follow from {last} and the changes since, so it was probably chosen by hand"),
            by_name,
        );
    };
    match largest(decision) {
        Some(change) if next > real => (
            format!("{} needs a {} release, and the real one was a {step} release", quoted(change), decision.bump),
            format!("pass `--bump {step}`; if a message gives too large a bump, correct it with an `[[override]]`"),
        ),
        _ => (
            format!("no change needs a {step} release, so a person or a tool that reads the code chose it"),
            format!("pass `--bump {step}`, or say so in the commit's message"),
        ),
    }
}

fn no_release(decision: &Decision) -> Explanation {
    let changes: Vec<&Change> = decision.changes.iter().filter(|change| change.counts()).collect();
    let Some(example) = changes.first() else {
        return match &decision.package {
            Some(_) => (
                "no change since its last release belongs to it".to_owned(),
                "list other files that it depends on under its `watch`, give it a `group`, or pass `--bump`".to_owned(),
            ),
            None => ("it has no change since the release before".to_owned(), "pass `--bump patch`".to_owned()),
        };
    };
    let fix = "pass `--bump patch`, or give such commits a bump with a `[[version.rule]]` or `default-bump`";
    let cause = match changes.iter().find(|change| change.is_unknown()) {
        Some(unknown) => format!("no change needs a release, and {} matches no convention", quoted(unknown)),
        None => {
            format!("none of {} needs a release, such as {}", counted(changes.len(), "change"), quoted(example))
        }
    };
    (cause, fix.to_owned())
}

fn extra_release(decision: &Decision) -> Explanation {
    let by_name = "name the packages with `--package`";
    match largest(decision) {
        Some(change) if change.dependency().is_some() => {
            (change.reason(), format!("{by_name}, or set `dependants` under `[version]`"))
        }
        Some(change) => (
            format!("{} needs a release, which was postponed", quoted(change)),
            format!("{by_name}, or set `separate-pull-requests = true` under `[release]`"),
        ),
        None => (decision.reasons.first().cloned().unwrap_or_default(), "check the package's `group`".to_owned()),
    }
}

/// The oldest of the changes with the largest bump; a commit rather than a dependency.
fn largest(decision: &Decision) -> Option<&Change> {
    let bumping = decision.changes.iter().filter(|change| change.bump() > Bump::None);
    bumping.max_by_key(|change| (change.bump(), change.dependency().is_none()))
}

fn quoted(change: &Change) -> String {
    format!("{} `{:.72}`", change.origin(), change.summary())
}
