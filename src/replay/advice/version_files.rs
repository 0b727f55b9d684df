//! `[[file]]` tables: for the files that the releases bumped and relx would not, and for those that only relx would.

use std::collections::BTreeSet;

use super::{Advice, Compared, Mismatch, Remedy, Topic, patterns, relative, the_last};
use crate::config::Config;
use crate::manifest::{file_name, is_lock_file, upwards, versions_matching};
use crate::project::{Package, Project};
use crate::replay::Setting;
use crate::replay::files::{CurrentFiles, MissedFile};
use crate::replay::past_release::PastRelease;
use crate::replay::rerun::Rerun;
use crate::scheme::Version;
use crate::text::{Pattern, Span};
use crate::version::PackageId;

/// A file that so many releases in a row bumped is taken even if the one after them did not.
const MIN_REGULAR_BUMPS: usize = 4;

const BY_MARKERS: &str = "put `relx-version` in a comment on those lines, and list the file under `[[file]]`";
const BY_COMMAND: &str = "add the command that writes it to `[release] prepare`";

/// `known` is the advice so far, whose files need no more.
pub fn missed(
    project: &Project<'_>,
    config: &Config,
    today: &CurrentFiles<'_>,
    compared: &[Compared<'_>],
    known: &[Advice],
) -> Vec<Advice> {
    let all = compared.iter().flat_map(|(_, files)| &files.missed);
    let mut files: BTreeSet<_> = all.map(|file| (&file.path, file.package)).collect();
    files.retain(|(path, _)| !known.iter().any(|it| it.explains.contains(&Mismatch::File((*path).clone()))));
    if !config.release.files {
        let explains: Vec<Mismatch> = files.iter().map(|(path, _)| Mismatch::File((*path).clone())).collect();
        let advice = files.first().map(|(path, _)| Advice {
            topic: Topic::Files,
            evidence: format!("releases wrote the version into files, such as {path}"),
            remedy: Remedy::manual("the config turns version files off", "set `files = true` under `[release]`"),
            explains,
        });
        return advice.into_iter().collect();
    }
    let advise = |(path, package): (&String, PackageId)| {
        let package = &project.packages()[package];
        let own = compared.iter().filter(|(release, _)| release.version_of(package.id).is_some());
        let releases = own.clone().map(|&(release, files)| {
            (release, files.missed.iter().find(|file| file.path == *path && file.package == package.id))
        });
        let mut missing = own.filter(|(_, files)| files.missed.iter().any(|file| file.path == *path));
        let is_by_rule = missing.next().is_some_and(|(_, files)| files.rules.contains_key(path));
        FileHistory { project, package, path, releases: releases.collect(), is_by_rule }.advice(today)
    };
    files.into_iter().filter_map(advise).collect()
}

/// One file through one package's releases.
struct FileHistory<'a> {
    project: &'a Project<'a>,
    package: &'a Package<'a>,
    path: &'a str,
    /// Newest first, each with what it did to the file that relx would not have.
    releases: Vec<(&'a PastRelease<'a>, Option<&'a MissedFile>)>,
    /// Whether one of relx's own rules accounts for the latest miss.
    is_by_rule: bool,
}

impl FileHistory<'_> {
    fn advice(&self, today: &CurrentFiles<'_>) -> Option<Advice> {
        let path = self.path;
        let advice =
            |topic, evidence, remedy| Advice { topic, evidence, remedy, explains: vec![Mismatch::File(path.into())] };
        // Many projects keep pre-releases out of their guides.
        let counts = |(release, missed): &&(&PastRelease<'_>, Option<&MissedFile>)| {
            missed.is_some() || release.version_of(self.package.id).is_some_and(|real| real.version.is_stable())
        };
        let releases: Vec<_> = self.releases.iter().filter(counts).collect();
        let bumps_from =
            |start: usize| releases.iter().skip(start).map_while(|(_, missed)| *missed).collect::<Vec<_>>();
        // A single release that was made by hand does not end a habit.
        let mut bumps = bumps_from(0);
        let before_lapse = bumps_from(bumps.len() + 1);
        let has_lapse = bumps.len() < 2 && before_lapse.len() >= MIN_REGULAR_BUMPS;
        if has_lapse {
            bumps.extend(before_lapse);
        }
        // relx knows such a file, so it needs a table only if the releases keep treating it in a way of their own.
        if self.is_by_rule && bumps.len() < 2 {
            return None;
        }
        let Some(latest) = bumps.first() else {
            let (release, _) = releases.iter().find(|(_, missed)| missed.is_some())?;
            let evidence = format!("{path} got the version in {}", release.version_of(self.package.id)?.tag);
            let remedy =
                Remedy::manual("later releases did not need that", format!("if it should follow, {BY_MARKERS}"));
            return Some(advice(Topic::Past, evidence, remedy));
        };
        let places = if latest.is_partly_bumped { "more places in " } else { "" };
        let of = self.package.name.map(|name| format!(" of {name}")).unwrap_or_default();
        let which =
            if has_lapse { format!("{} of {}", bumps.len(), the_last(bumps.len() + 1)) } else { the_last(bumps.len()) };
        let mut evidence = format!("{which}{of} wrote the version into {places}{path}");
        let topic = if bumps.len() > 1 { Topic::StaleFile } else { Topic::Files };

        let is_only_bumped = bumps.iter().all(|file| file.replacements.is_whole_change);
        let is_generated = is_generated(path, &latest.text);
        if is_generated && (!is_only_bumped || bumps.len() == 1 || latest.is_partly_bumped) {
            return Some(advice(topic, evidence, Remedy::manual("it is generated", BY_COMMAND)));
        }
        let has_it = |other: &&Package<'_>| {
            other.id != self.package.id
                && upwards(path).any(|above| above == other.path)
                && today.manifests.stated_versions(other.id).is_ok_and(|all| all.iter().any(|it| it.path == path))
        };
        if let Some(other) = self.project.packages().iter().find(has_it).and_then(|other| other.name) {
            let fix =
                "if the two share one version, give them a `group`; for a requirement, see `[version] dependants`";
            return Some(advice(
                Topic::Files,
                evidence,
                Remedy::manual(format!("it contains the version of {other}"), fix),
            ));
        }
        let now = today.text(path)?;
        let earlier = bumps.iter().skip(1).take(2).map(|file| file.text.as_str());
        let others: Vec<&str> = earlier.chain([now.as_str()]).collect();
        let Some(mut patterns) = patterns::find(&latest.text, &latest.replacements.spans, &others) else {
            let remedy =
                Remedy::manual("no pattern distinguishes those places from the file's other versions", BY_MARKERS);
            return Some(advice(topic, evidence, remedy));
        };
        patterns.retain(|pattern| !versions_matching(&now, pattern).is_empty());
        let settings: Vec<Setting> = patterns.iter().map(|pattern| self.table(pattern)).collect();
        let doubt = |reason: &str| {
            let fix = format!("if it should follow the version, {}", Remedy::Settings(settings.clone()).fix());
            Some(advice(Topic::Files, evidence.clone(), Remedy::manual(reason, fix)))
        };
        if patterns.is_empty() {
            let remedy =
                Remedy::manual("those places no longer exist", format!("if it still has the version, {BY_MARKERS}"));
            return Some(advice(Topic::Past, evidence, remedy));
        }
        let version: Version = latest.replacements.spans.first()?.of(&latest.text).parse().ok()?;
        let is_current = |span: Span| {
            span.of(&now).parse().is_ok_and(|now: Version| now >= version && now.major - version.major <= 1)
        };
        if !patterns.iter().flat_map(|pattern| versions_matching(&now, pattern)).all(is_current) {
            return doubt("it has another version there now");
        }
        if bumps.len() == 1 {
            let previous = releases[0].0.previous[self.package.id].as_ref().map(ToString::to_string);
            let before = releases.get(1).and_then(|(release, _)| release.text_after(path)).unwrap_or_default();
            let was_skipped = patterns.iter().any(|pattern| !versions_matching(&before, pattern).is_empty());
            if was_skipped || !latest.replacements.old_versions.iter().all(|old| Some(old) == previous.as_ref()) {
                return doubt("the release before did not");
            }
        }
        if is_generated {
            evidence += "; it is generated, but they changed nothing else in it";
        } else if !is_only_bumped && !latest.is_partly_bumped {
            evidence += "; relx changes only the version, though other text changed with it";
        }
        Some(advice(Topic::StaleFile, evidence, Remedy::Settings(settings)))
    }

    /// A top-level table belongs to the package whose folder holds the file.
    fn table(&self, pattern: &Pattern) -> Setting {
        let (packages, pattern) = (self.project.packages(), pattern.as_str().to_owned());
        let owner = upwards(self.path).find_map(|above| packages.iter().find(|package| package.path == above));
        if packages.len() == 1 || owner.is_some_and(|owner| owner.id == self.package.id) {
            return Setting::File { package: None, path: self.path.to_owned(), pattern };
        }
        let path = relative(self.package.path, self.path);
        Setting::File { package: self.package.name.map(str::to_owned), path, pattern }
    }
}

fn is_generated(path: &str, text: &str) -> bool {
    const OPENING: usize = 1500;
    const MARKS: [&str; 6] =
        ["do not edit", "@generated", "autogenerated", "auto-generated", "generated by", "automatically generated"];
    let opening = text[..text.floor_char_boundary(OPENING)].to_lowercase();
    let name = file_name(path).to_lowercase();
    is_lock_file(path)
        || name.split('.').skip(1).any(|part| ["min", "map", "snap"].contains(&part))
        || path.split('/').any(|part| ["dist", "generated"].contains(&part))
        || MARKS.iter().any(|mark| opening.contains(mark))
}

/// The manifests beside a package's own, such as a `package.json` for tools, that its releases never gave the version.
pub fn foreign(project: &Project<'_>, today: &CurrentFiles<'_>, reruns: &[Rerun<'_>]) -> Vec<Advice> {
    const NEEDED: usize = 2;
    let mut advice = Vec::new();
    for package in project.packages() {
        let own: Vec<&Rerun<'_>> = reruns.iter().filter(|it| it.release.version_of(package.id).is_some()).collect();
        let Some(current) = own.first().and_then(|last| last.release.version_of(package.id)) else { continue };
        let stated = today.manifests.stated_versions(package.id).unwrap_or_default();
        for file in stated.iter().filter(|file| !file.is_listed && !file.is(&current.version)) {
            let passes_over = |rerun: &&&Rerun<'_>| {
                let then = rerun.manifests.stated_versions(package.id).unwrap_or_default();
                let is_bumped = |path: &str| rerun.release.has_changed(path);
                let has_it = then.iter().any(|other| other.path == file.path);
                has_it && !is_bumped(&file.path) && then.iter().any(|other| is_bumped(&other.path))
            };
            let count = own.iter().take_while(passes_over).count();
            if count >= NEEDED {
                advice.push(Advice {
                    topic: Topic::Files,
                    evidence: format!("{} did not change {}, which is at {}", the_last(count), file.path, file.version),
                    remedy: Remedy::Settings(vec![Setting::SkipFile { path: file.path.clone() }]),
                    explains: vec![Mismatch::File(file.path.clone())],
                });
            }
        }
    }
    advice
}
