//! A tool's packages as `[[package]]` tables. What most of them agree on goes to the top level.

use std::collections::HashMap;

use toml_edit::Value;

use super::versions::set_tag;
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, is_default, list};
use crate::adopt::source::Setting;
use crate::manifest::{Ecosystem, Member, upwards};
use crate::text::Glob;

pub const DEFAULT_TAG: &str = "{name}-v{version}";

/// The keys that are lists of tables at the top level.
const LISTS: [&str; 2] = ["version.rule", "changelog.section"];

/// The keys that make a version's number, on which a group must agree.
const NUMBERING: [&str; 5] =
    ["version.zero-breaking", "version.zero-feature", "version.initial", "version.bump-first", "version.max-bump"];

pub struct NewPackage<'a> {
    /// The setting that answers for the package as a whole.
    pub origin: Setting<'a>,
    pub name: String,
    /// Empty for the root.
    pub path: String,
    /// Its tags' pattern, which may hold `{name}`.
    pub tag: String,
    pub group: Option<String>,
    pub files: Vec<(Setting<'a>, Row)>,
    keys: Vec<OwnKey<'a>>,
}

#[derive(Clone)]
struct OwnKey<'a> {
    origin: Setting<'a>,
    /// As in `version.zero-feature`, or `watch`.
    path: &'static str,
    value: Value,
}

impl<'a> NewPackage<'a> {
    pub fn new(origin: Setting<'a>, name: &str, path: &str, tag: &str) -> Self {
        let (name, path, tag) = (name.to_owned(), path.to_owned(), tag.to_owned());
        Self { origin, name, path, tag, group: None, files: Vec::new(), keys: Vec::new() }
    }

    /// Sets a key for this package. A package that does not set it takes whatever value the top level gets.
    pub fn set(&mut self, origin: Setting<'a>, path: &'static str, value: impl Into<Value>) {
        let value = value.into();
        let alone = Row::of("name", "any").with("path", self.folder()).with_nested(path, value.clone());
        if origin.or_skip(alone.load("package")).is_some() {
            self.keys.retain(|key| key.path != path);
            self.keys.push(OwnKey { origin, path, value });
        }
    }

    /// Adds a path from the repository's root to `watch` or `exclude`.
    pub fn append(&mut self, origin: Setting<'a>, path: &'static str, item: &str) {
        let earlier = self.key(path).and_then(|key| key.value.as_array()).into_iter().flatten().cloned();
        let items = list(earlier.chain([item.into()]));
        self.set(origin, path, items);
    }

    /// Sets the changelog by its path from the repository's root.
    pub fn set_changelog(&mut self, origin: Setting<'a>, from_root: &str) {
        self.set(origin, "changelog.path", relative(&self.path, from_root.trim_start_matches("./")));
    }

    pub fn tag_pattern(&self) -> String {
        self.tag.replace("{name}", &self.name)
    }

    fn folder(&self) -> &str {
        if self.path.is_empty() { "." } else { &self.path }
    }

    fn key(&self, path: &str) -> Option<&OwnKey<'a>> {
        self.keys.iter().find(|key| key.path == path)
    }
}

/// The way from `folder` to a path that is given from the root.
pub fn relative(folder: &str, from_root: &str) -> String {
    let below =
        |above: &str| if above.is_empty() { Some(from_root) } else { from_root.strip_prefix(above)?.strip_prefix('/') };
    let found = upwards(folder).enumerate().find_map(|(steps, above)| Some("../".repeat(steps) + below(above)?));
    found.unwrap_or_else(|| from_root.to_owned())
}

/// The npm packages that a monorepo tool versions: a workspace's members, or else the root.
pub fn npm_members<'f>(facts: &'f RepoFacts<'_>) -> Vec<(&'f str, &'f Member)> {
    let (root, inner): (Vec<_>, Vec<_>) = facts.named_members(Ecosystem::Npm).partition(|(_, it)| it.path.is_empty());
    if inner.is_empty() { root } else { inner }
}

/// Whether a private member takes part in releases: its version has a tag, or it has none and its tags are recent.
pub fn is_tagged(member: &Member, pattern: &str, facts: &RepoFacts<'_>) -> bool {
    facts.tags.of_pattern(pattern).is_some_and(|series| match &member.version {
        Some(version) => series.version >= *version,
        None => !facts.is_retired(member, series),
    })
}

/// Whether a list of globs picks one of `names`. A glob after `!` takes back what the earlier ones picked.
pub fn is_picked(globs: &[&str], names: &[&str]) -> bool {
    let matches =
        |glob: &str| Glob::try_from(glob.to_owned()).is_ok_and(|glob| names.iter().any(|name| glob.matches(name)));
    let picks_all_first = globs.first().is_some_and(|glob| glob.starts_with('!'));
    globs.iter().fold(picks_all_first, |is_picked, glob| match glob.strip_prefix('!') {
        Some(negated) => is_picked && !matches(negated),
        None => is_picked || matches(glob),
    })
}

/// A lone package at the root is the repository itself, and needs no table.
pub fn add(mut packages: Vec<NewPackage<'_>>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    if let [only] = &packages[..]
        && only.path.is_empty()
    {
        return add_whole_repository(only, facts, draft);
    }
    packages.retain(|package| {
        let is_free = draft.claim_tags(package.tag_pattern());
        if !is_free {
            let (name, tags) = (&package.name, package.tag_pattern());
            draft.skip(
                package.origin,
                &format!("{name} shares the tags {tags} with another package; relx needs its own for each"),
            );
        }
        is_free
    });
    align_groups(&mut packages, draft);
    lift_common_keys(&mut packages, draft);
    let tags = packages.iter().map(|package| package.tag.clone()).filter(|tag| tag.contains("{name}"));
    let usual_tag = most_frequent(tags).map_or(DEFAULT_TAG.to_owned(), |(tag, _)| tag);
    let is_plain_taken = packages.iter().any(|package| !package.tag.contains("{name}"));
    for package in &packages {
        let files = package.files.iter().map(|(_, file)| file.clone());
        let row = Row::of("name", &package.name)
            .with("path", package.folder())
            .maybe("tag", Some(&package.tag).filter(|tag| **tag != usual_tag))
            .maybe("group", package.group.as_ref())
            .maybe("file", (!package.files.is_empty()).then(|| list(files)));
        let mut row = package.keys.iter().fold(row, |row, key| row.with_nested(key.path, key.value.clone()));
        if !is_plain_taken && let Some(former) = former_tags(package, facts) {
            row = row.with_nested("version.former-tags", list([former]));
        }
        match row.load("package") {
            Ok(_) => draft.add_package(package.origin, row),
            Err(reason) => draft.skip(package.origin, &format!("{}: {reason}", package.name)),
        }
    }
    if draft.has("package") && usual_tag != DEFAULT_TAG {
        draft.imply(&format!("As {} tags them.", draft.tool), "version.tag", usual_tag);
    }
}

/// For a tool that takes the last release from the manifests: names each version that relx finds no tag for.
pub fn check_tags<'p>(
    packages: impl IntoIterator<Item = &'p NewPackage<'p>>,
    facts: &RepoFacts<'_>,
    draft: &mut Draft,
) {
    let untagged = packages.into_iter().filter_map(|package| {
        let version = member_of(package, facts)?.version.as_ref()?;
        let named = |pattern: &str| pattern.replace("{version}", &version.to_string());
        let given = package.key("version.former-tags").and_then(|key| key.value.as_array()).into_iter().flatten();
        let is_plain = ["v{version}", "{version}"].contains(&package.tag.as_str());
        let has_tag = facts.tags.has(&named(&package.tag_pattern()))
            || given.filter_map(Value::as_str).any(|former| facts.tags.has(&named(former)))
            || former_tags(package, facts).is_some()
            || is_plain && facts.tags.plain().is_some_and(|(_, series)| series.version == *version);
        (!has_tag).then(|| (package.origin, named(&package.tag_pattern())))
    });
    let (origins, tags): (Vec<_>, Vec<_>) = untagged.unzip();
    if let Some(&origin) = origins.first() {
        let reason = format!(
            "relx reads the last release from tags, and there is no {}; if that was released, fetch the tags or run `git tag TAG COMMIT`",
            tags.join(", no ")
        );
        draft.skip(origin, &reason);
    }
}

fn member_of<'f>(package: &NewPackage<'_>, facts: &'f RepoFacts<'_>) -> Option<&'f Member> {
    let in_folder = facts.members.iter().filter(|member| member.path == package.path);
    in_folder.min_by_key(|member| member.name.as_ref() != Some(&package.name))
}

/// The plain form, for a package that has no tags of its own yet and was last released under one of those.
fn former_tags(package: &NewPackage<'_>, facts: &RepoFacts<'_>) -> Option<String> {
    let (prefix, plain) = facts.tags.plain()?;
    let is_at_plain = member_of(package, facts)?.version.as_ref() == Some(&plain.version);
    let is_untagged = package.tag.contains("{name}") && facts.tags.of_pattern(&package.tag_pattern()).is_none();
    (is_at_plain && is_untagged).then(|| format!("{prefix}{{version}}"))
}

fn add_whole_repository(package: &NewPackage<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    set_tag(package.origin, &package.tag_pattern(), facts, draft);
    for (origin, file) in &package.files {
        draft.add(*origin, "file", file.clone());
    }
    for key in &package.keys {
        match key.path {
            "watch" => {}
            "exclude" => draft.set(key.origin, "version.exclude", key.value.clone()),
            _ => set_at_top(key, draft),
        }
    }
}

fn set_at_top(key: &OwnKey<'_>, draft: &mut Draft) {
    if !LISTS.contains(&key.path) {
        return draft.set(key.origin, key.path, key.value.clone());
    }
    for table in key.value.as_array().into_iter().flatten().filter_map(Value::as_inline_table) {
        draft.add(key.origin, key.path, table.clone().into());
    }
}

/// Gives each member of a group the numbering of the first that has a say.
fn align_groups(packages: &mut [NewPackage<'_>], draft: &mut Draft) {
    for path in NUMBERING {
        let mut firsts = HashMap::new();
        for package in packages.iter() {
            if let (Some(group), Some(key)) = (&package.group, package.key(path)) {
                firsts.entry(group.clone()).or_insert_with(|| key.clone());
            }
        }
        for package in packages.iter_mut() {
            let Some(first) = package.group.as_ref().and_then(|group| firsts.get(group)) else { continue };
            if let Some(own) = package.key(path).filter(|own| own.value.to_string() != first.value.to_string()) {
                let reason = format!("a group has one `{path}`, so {} takes that of the first member", package.name);
                draft.skip(own.origin.or(package.origin), &reason);
            }
            package.keys.retain(|key| key.path != path);
            package.keys.push(first.clone());
        }
    }
}

/// Moves to the top level each value that most packages have, and drops what is then said twice.
fn lift_common_keys(packages: &mut [NewPackage<'_>], draft: &mut Draft) {
    let mut paths: Vec<&str> = packages.iter().flat_map(|package| &package.keys).map(|key| key.path).collect();
    paths.sort_unstable();
    paths.dedup();
    for path in paths.into_iter().filter(|path| path.contains('.')) {
        let keys = || packages.iter().filter_map(|package| package.key(path));
        let Some((text, count)) = most_frequent(keys().map(|key| key.value.to_string())) else { continue };
        // Only a package's own changelog may lie above its folder.
        let is_common = count * 2 > keys().count() && !text.contains("../");
        let common = keys().find(|key| is_common && key.value.to_string() == text).cloned();
        common.iter().for_each(|key| set_at_top(key, draft));
        let is_set_at_top = |key: &OwnKey<'_>| match common {
            Some(_) => key.value.to_string() == text,
            None => is_default(path, &key.value),
        };
        packages.iter_mut().for_each(|package| package.keys.retain(|key| key.path != path || !is_set_at_top(key)));
    }
}

/// With its count; the first of several.
fn most_frequent(texts: impl Iterator<Item = String>) -> Option<(String, usize)> {
    let mut counts = indexmap::IndexMap::new();
    texts.for_each(|text| *counts.entry(text).or_insert(0) += 1);
    counts.into_iter().rev().max_by_key(|(_, count)| *count)
}
