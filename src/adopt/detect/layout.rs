//! Whether the repository releases one thing or several, and under which tags.

use std::collections::HashSet;

use super::tags::TagSeries;
use super::{RepoFacts, unscoped};
use crate::adopt::draft::{Draft, Row, list};
use crate::manifest::{Ecosystem, Member, child};
use crate::report::Result;
use crate::text::counted;

/// What people put between a package's name and its version; relx's own default is first.
const SEPARATORS: [&str; 7] = ["-v", "@", "/v", "-", "@v", "/", "_v"];

/// A member with the name and separator that its tags have.
struct TaggedMember<'a> {
    member: &'a Member,
    name: &'a str,
    /// `None` if it has no tags of its own.
    separator: Option<&'static str>,
}

impl TaggedMember<'_> {
    /// Whether it is a Go module that has tags in Go's form, or none yet.
    fn has_go_tags(&self) -> bool {
        self.member.ecosystem == Ecosystem::Go
            && self.separator.is_none_or(|separator| separator == "/v" && self.name == self.member.path)
    }

    /// The `tag` that it needs, where most packages have the `usual` separator.
    fn tag_pattern(&self, usual: &str) -> Option<String> {
        if self.has_go_tags() {
            // That is the default for a module, unless `[version] tag` is set.
            return (usual != SEPARATORS[0]).then(|| child(&self.member.path, "v{version}"));
        }
        self.separator
            .filter(|separator| *separator != usual)
            .map(|separator| format!("{{name}}{separator}{{version}}"))
    }
}

pub fn detect(facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<Vec<String>> {
    let mut folders = HashSet::new();
    let members = facts.members.iter().filter_map(|member| tagged(member, facts));
    let members: Vec<TaggedMember<'_>> = members.filter(|found| folders.insert(&found.member.path)).collect();
    let inner = || members.iter().filter(|found| !found.member.path.is_empty());
    let is_monorepo = if facts.tags.is_empty() {
        inner().any(|found| !found.member.shares_version)
            && members.iter().filter(|found| is_package(found, &members)).count() > 1
    } else {
        inner().any(|found| found.separator.is_some())
    };
    if is_monorepo {
        return Ok(vec![packages(&members, facts, draft)]);
    }
    let mut observations = Vec::from_iter(tag_style(facts, draft)?);
    if inner().next().is_some() {
        let size = counted(inner().count(), "member");
        draft.comment(
            "",
            format!("The workspace ({size}) is released as one; give a member a [[package]] to release it separately."),
        );
        observations.push(format!("workspace: {size}, released under one version"));
    }
    Ok(observations)
}

fn tagged<'a>(member: &'a Member, facts: &RepoFacts<'_>) -> Option<TaggedMember<'a>> {
    let folder = member.path.rsplit('/').next().filter(|folder| !folder.is_empty());
    let own = member.name.as_deref().or(folder)?;
    let names = [own, unscoped(own), &member.path].into_iter().chain(folder).filter(|name| !name.is_empty());
    let series_of = |name: &'a str| {
        let named = move |separator| Some((facts.tags.highest(&format!("{name}{separator}"))?, name, separator));
        SEPARATORS.into_iter().filter_map(named)
    };
    // The tags of `acme-config` may leave out the project's name. Its version then has to confirm that.
    let is_free = |short: &&str| facts.members.iter().all(|other| other.name.as_deref().map(unscoped) != Some(short));
    let short = unscoped(own).split_once(['-', '_']).map(|(_, short)| short).filter(is_free);
    let shortened =
        short.into_iter().flat_map(series_of).filter(|(series, ..)| Some(&series.version) == member.version.as_ref());
    let series = shortened.chain(names.flat_map(series_of));
    // Tags that stop short of the version in the files are from before the workspace went to one version.
    let is_current = |series: &TagSeries| {
        let plain = facts.tags.plain().map(|(_, plain)| &plain.version);
        member
            .version
            .as_ref()
            .is_none_or(|version| series.version >= *version || plain.is_none_or(|plain| plain < version))
    };
    let series = series.filter(|(series, ..)| is_current(series) && !facts.is_retired(member, series));
    let highest = series.max_by_key(|(series, ..)| &series.version);
    Some(highest.map_or(TaggedMember { member, name: own, separator: None }, |(_, name, separator)| TaggedMember {
        member,
        name,
        separator: Some(separator),
    }))
}

/// Private members are released only if they have been before, or if nothing here is public.
fn is_package(found: &TaggedMember<'_>, all: &[TaggedMember<'_>]) -> bool {
    let member = found.member;
    let is_application =
        || !member.path.is_empty() && member.version.is_some() && all.iter().all(|other| other.member.private);
    found.separator.is_some()
        || member.ecosystem == Ecosystem::Go
        || !member.private && (member.version.is_some() || !member.path.is_empty())
        || is_application()
}

fn packages(members: &[TaggedMember<'_>], facts: &RepoFacts<'_>, draft: &mut Draft) -> String {
    let uses = |separator: &&str| {
        members.iter().filter(|found| found.separator == Some(separator) && !found.has_go_tags()).count()
    };
    let usual = SEPARATORS.into_iter().rev().max_by_key(uses).unwrap_or(SEPARATORS[0]);
    let pattern = |separator: &str| format!("{{name}}{separator}{{version}}");
    // The plain tags are those of the member that has their version, or else of the root.
    let plain = facts.tags.plain().and_then(|(prefix, series)| {
        let untagged = || members.iter().filter(|found| found.separator.is_none());
        let owner = untagged().find(|found| found.member.version.as_ref() == Some(&series.version));
        let root = || untagged().find(|found| found.member.path.is_empty() && !found.member.private);
        Some((&owner.or_else(root)?.member.path, prefix))
    });
    let mut names = HashSet::new();
    let is_root_taken = members.iter().any(|found| found.member.path.is_empty() && is_package(found, members));
    if plain.is_none()
        && !is_root_taken
        && let Some((name, row)) = package_for_plain_tags(members, facts)
    {
        names.insert(name);
        draft.imply_row("The repository's own tags, which name no member.", "package", row);
    }
    for found in members {
        let path = &found.member.path;
        let plain = plain.filter(|(owner, _)| *owner == path).map(|(_, prefix)| format!("{prefix}{{version}}"));
        if (plain.is_some() || is_package(found, members)) && names.insert(found.name) {
            let row = Row::of("name", found.name)
                .with("path", if path.is_empty() { "." } else { path })
                .maybe("tag", plain.or(found.tag_pattern(usual)))
                .maybe("group", found.member.shares_version.then_some("workspace"));
            draft.imply_row("The workspace's members, each with its own version, tags and changelog.", "package", row);
        }
    }
    if usual != SEPARATORS[0] {
        draft.imply("The format of the existing tags.", "version.tag", pattern(usual));
    }
    let form = if members.iter().all(TaggedMember::has_go_tags) { "Go expects".to_owned() } else { pattern(usual) };
    format!("workspace: {}, tagged as {form}", counted(names.len(), "package"))
}

/// A package at the root, with its name, unless the members' tags took over from the plain ones long ago.
fn package_for_plain_tags<'a>(members: &[TaggedMember<'_>], facts: &'a RepoFacts<'_>) -> Option<(&'a str, Row)> {
    const DAYS_OF_SILENCE: i64 = 90;
    let (prefix, plain) = facts.tags.plain()?;
    let series = members.iter().filter_map(|found| facts.tags.highest(&format!("{}{}", found.name, found.separator?)));
    let series: Vec<&TagSeries> = series.collect();
    let day = facts.day_of(plain);
    let days = || series.iter().map(|series| facts.day_of(series));
    if days().all(|later| later > day) && days().any(|later| later - day > DAYS_OF_SILENCE) {
        return None;
    }
    // Tagged together with a member, it represents the whole repository.
    let commit = |series: &TagSeries| facts.repo.peel(series.target).ok().flatten();
    let covers_all = series.iter().any(|series| commit(series) == commit(plain));
    let is_free = |name: &&str| members.iter().all(|found| found.name != *name || found.member.path.is_empty());
    let name = [facts.root_name(), "root", "repository"].into_iter().find(is_free)?;
    let row = Row::of("name", name).with("path", ".").with("tag", format!("{prefix}{{version}}"));
    Some((name, row.maybe("watch", covers_all.then(|| list(["."])))))
}

/// Plain tags need no key. Others count if there are no plain ones, or if they took over from those.
fn tag_style(facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<Option<String>> {
    let time = |series: &TagSeries| -> Result<i64> {
        let Some(id) = facts.repo.peel(series.target)? else { return Ok(0) };
        Ok(facts.repo.commit(id)?.time.seconds)
    };
    let plain = facts.tags.plain();
    let mut chosen = match plain {
        Some((prefix, series)) => Some((time(series)?, prefix)),
        None => None,
    };
    for (prefix, series) in
        facts.tags.all().filter(|(_, series)| plain.is_none_or(|(_, plain)| series.version > plain.version))
    {
        let time = time(series)?;
        if chosen.is_none_or(|(latest, _)| time > latest) {
            chosen = Some((time, prefix));
        }
    }
    let Some((_, prefix)) = chosen else { return Ok(None) };
    if !["", "v"].contains(&prefix) {
        draft.imply("The format of the existing tags.", "version.tag", format!("{prefix}{{version}}"));
    }
    Ok(Some(format!("tags: {prefix}{{version}}")))
}
