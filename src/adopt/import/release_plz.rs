//! release-plz, which also runs with no config.

use std::collections::HashMap;

use super::reason;
use super::tables::packages::{self, DEFAULT_TAG, NewPackage};
use super::tables::sections::Section;
use super::tables::versions::{imply_any_commit_releases, set_bumps};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::ConfigLocation::{Action, File};
use crate::adopt::source::{Document, Reasons, Setting};
use crate::adopt::translate::{Placeholders, Syntax, types_in};
use crate::manifest::{Ecosystem, Member, child};
use crate::report::Result;

pub(super) const TOOL: Tool = Tool {
    name: "release-plz",
    role: Role::Releases,
    places: &[
        File("release-plz.toml"),
        File(".release-plz.toml"),
        Action("release-plz/action"),
        Action("MarcoIeni/release-plz-action"),
    ],
    import,
};

const PLACEHOLDERS: Placeholders<'_> = &[("version", "{version}"), ("package", "{name}")];

const SKIPPED: Reasons<'_> = &[
    (&["semver_check"], "run cargo-semver-checks in `release.prepare`, which gets RELX_BUMP"),
    (&["dependencies_update"], "add `cargo update` to `release.prepare`"),
    (&["allow_dirty", "publish_allow_dirty"], "pass `--allow-dirty` to `relx release`"),
    (
        &["publish_no_verify", "publish_features", "publish_all_features"],
        "relx passes no flags to cargo; publish with a `command`",
    ),
    (&["pr_body", "pr_draft", "pr_labels", "pr_branch_prefix"], reason::PULL_REQUEST),
    (&["git_release_name", "git_release_body"], reason::FORGE_RELEASE),
    (&["changelog_config"], reason::LAYOUT),
    (&["repo_url"], reason::LINKS),
    (&["custom_major_increment_regex", "custom_minor_increment_regex"], "give those types a `[[version.rule]]`"),
];

/// A crate that release-plz releases.
#[derive(Clone, Copy)]
struct Crate<'a> {
    name: &'a str,
    member: &'a Member,
    own: Setting<'a>,
    workspace: Setting<'a>,
}

impl<'a> Crate<'a> {
    fn get(self, key: &str) -> Setting<'a> {
        self.workspace.get(key).overridden();
        self.own.get(key).or(self.workspace.get(key))
    }

    fn is_off(self, key: &str) -> bool {
        self.get(key).flag() == Some(false)
    }

    /// A crate that cargo may not publish is released only from its tags.
    fn is_released(self) -> bool {
        !self.is_off("release") && (self.get("git_only").flag() == Some(true) || !self.member.private)
    }

    fn is_published(self) -> bool {
        !self.is_off("publish") && !self.member.private && !self.get("git_only").is_true()
    }
}

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    config.accept_keys(&["$schema", "command", "token", "version"]);
    let (workspace, listed) = (config.get("workspace"), config.get("package").items());
    let own = |name| listed.iter().copied().find(|it| it.get("name").text() == Some(name)).unwrap_or_default();
    let all: Vec<Crate<'_>> = facts
        .named_members(Ecosystem::Cargo)
        .map(|(name, member)| Crate { name, member, own: own(name), workspace })
        .collect();
    let crates: Vec<Crate<'_>> = all.iter().copied().filter(|it| it.is_released()).collect();
    for options in &listed {
        match all.iter().find(|it| options.get("name").peek_text() == Some(it.name)) {
            None => options.skip("the workspace has no such crate"),
            Some(found) if !found.is_released() => options.accept(),
            Some(_) => {}
        }
    }

    let mut packages: Vec<NewPackage<'_>> = crates.iter().map(|&it| package(it, config, &crates, facts)).collect();
    if let Some(index) = only_tagged(&crates, &packages) {
        // The workspace is one package, with that crate's tags and changelog.
        let one = crates[index];
        let mut whole = NewPackage::new(one.own.or(config), one.name, "", &packages[index].tag_pattern());
        own_settings(one, &mut whole);
        packages = vec![whole];
    } else {
        for one in crates.iter().filter(|it| it.is_off("git_tag_enable")) {
            one.get("git_tag_enable").skip("relx reads the last release from tags, so it tags every package");
        }
    }
    if packages.len() > 1 {
        dependants(&mut packages, &all, facts);
    }
    // release-plz counts only a crate's own files.
    if let Some(root) = packages.iter_mut().find(|package| package.path.is_empty()) {
        let others = all.iter().filter(|it| !it.is_released() && !it.member.path.is_empty());
        others.for_each(|other| root.append(Setting::default(), "exclude", &other.member.path));
    }
    packages::check_tags(&packages, facts, draft);
    packages::add(packages, facts, draft);

    let published: Vec<&str> = crates.iter().filter(|it| it.is_published()).map(|it| it.name).collect();
    if !published.is_empty() {
        let is_partial = draft.has("package") && crates.iter().any(|it| !it.is_published() && !it.member.private);
        let row = Row::of("kind", "cargo").maybe("packages", is_partial.then(|| list(published)));
        draft.add(Setting::default(), "publish", row);
    }
    if !crates.is_empty() && crates.iter().all(|it| it.is_off("changelog_update")) {
        draft.set(workspace.get("changelog_update"), "release.changelog", false);
    } else if draft.has("package") {
        let without = crates.iter().filter(|it| it.is_off("changelog_update"));
        without
            .for_each(|it| it.get("changelog_update").skip("relx writes a changelog for every package, or for none"));
    }

    bumps(workspace.get("release_commits"), draft);
    changelog(config.get("changelog"), workspace.get("changelog_config").is_set(), draft);
    let title = workspace.get("pr_name");
    let message = title.translated(|text| Syntax::DoubleBraces.text(text, &[("version", "{version}")]));
    let default = if draft.has("package") { "chore: release {version}" } else { "chore: release v{version}" };
    draft.set(title, "release.message", message.as_deref().unwrap_or(default));
    for options in std::iter::once(workspace).chain(listed) {
        draft.set_flag(options.get("git_release_draft"), "forge.draft");
        options.get("git_release_enable").skip_if_off(reason::NO_FORGE_RELEASE);
        if options.get("git_release_type").text() == Some("pre") {
            options.get("git_release_type").skip(reason::PRERELEASE);
        }
        options.accept_keys(&["release_always", "git_release_latest", "publish_timeout", "max_analyze_commits"]);
        options.skip_keys(SKIPPED);
    }
    Ok(())
}

fn package<'a>(one: Crate<'a>, config: Setting<'a>, crates: &[Crate<'a>], facts: &RepoFacts<'_>) -> NewPackage<'a> {
    let tag = one.get("git_tag_name").translated(|text| Syntax::DoubleBraces.text(text, PLACEHOLDERS));
    let has_own_tags = facts.tags.highest(&format!("{}-v", one.name)).is_some();
    let default =
        if crates.len() > 1 || has_own_tags && facts.tags.plain().is_none() { DEFAULT_TAG } else { "v{version}" };
    let mut package =
        NewPackage::new(one.own.or(config), one.name, &one.member.path, tag.as_deref().unwrap_or(default));

    let group = one.own.get("version_group");
    package.group = one.member.shares_version.then(|| "workspace".to_owned());
    if group.text().is_some() && package.group.is_none() {
        group.skip("a `group` of relx also releases its unchanged members; set one if you want that");
    }
    own_settings(one, &mut package);
    let included = one.own.get("changelog_include");
    for name in included.texts() {
        crates
            .iter()
            .filter(|other| other.name == name && !other.member.path.is_empty())
            .for_each(|other| package.append(included, "watch", &other.member.path));
    }
    package
}

fn own_settings<'a>(one: Crate<'a>, package: &mut NewPackage<'a>) {
    let always_minor = one.get("features_always_increment_minor");
    let feature = if always_minor.flag() == Some(true) { "minor" } else { "patch" };
    if one.member.version.as_ref().is_none_or(|version| version.major == 0) {
        package.set(always_minor, "version.zero-feature", feature);
    }
    match one.get("changelog_path").text() {
        Some(path) => package.set_changelog(one.get("changelog_path"), path),
        None if package.path.is_empty() && !one.is_off("changelog_update") => {
            package.set_changelog(Setting::default(), &child(&one.member.path, "CHANGELOG.md"));
        }
        None => package.set(Setting::default(), "changelog.path", "CHANGELOG.md"),
    }
}

/// The crate whose tag represents all, where several have one version and no second form of tag is made.
fn only_tagged(crates: &[Crate<'_>], packages: &[NewPackage<'_>]) -> Option<usize> {
    let tagged: Vec<usize> = (0..crates.len()).filter(|&index| !crates[index].is_off("git_tag_enable")).collect();
    let first = *tagged.first()?;
    let has_one_form = tagged.iter().all(|&index| packages[index].tag_pattern() == packages[first].tag_pattern());
    let has_one_version = crates.iter().all(|it| it.member.version == crates[first].member.version);
    (crates.len() > 1 && has_one_form && has_one_version).then_some(first)
}

/// release-plz releases a dependant when its requirement has to be rewritten. `0.2.1` is at each release,
/// but `0.2` and `1` only when they are outgrown.
fn dependants(packages: &mut [NewPackage<'_>], all: &[Crate<'_>], facts: &RepoFacts<'_>) {
    let folders = all.iter().map(|it| it.member.path.as_str()).chain([""]);
    let manifests: Vec<Document> =
        folders.filter_map(|folder| facts.files.peek(&child(folder, "Cargo.toml"))).collect();
    let tables = manifests.iter().map(Document::root).flat_map(|root| {
        [root.get("dependencies"), root.get("build-dependencies"), root.get("workspace").get("dependencies")]
    });
    let mut is_loose = HashMap::new();
    for (key, entry) in tables.flat_map(Setting::entries).filter(|(_, entry)| entry.get("path").is_set()) {
        if let Some(requirement) = entry.get("version").text().map(|text| text.trim_start_matches('^')) {
            let numbers = requirement.split('.').count();
            let name = entry.get("package").text().unwrap_or(key);
            *is_loose.entry(name).or_insert(true) &= numbers == 1 || numbers == 2 && requirement.starts_with("0.");
        }
    }
    for package in packages {
        if let Some(&is_loose) = is_loose.get(package.name.as_str()) {
            package.set(Setting::default(), "version.dependants", if is_loose { "out-of-range" } else { "always" });
        }
    }
}

/// `release_commits` only decides whether there is a release.
fn bumps(filter: Setting<'_>, draft: &mut Draft) {
    let Some(types) = filter.text().and_then(types_in) else {
        filter.skip("relx's rules match a type, and this regex checks more than that");
        return imply_any_commit_releases(draft);
    };
    let bumps = types.iter().map(|kind| (filter, kind.as_str(), if kind == "feat" { "minor" } else { "patch" }));
    set_bumps(&bumps.collect::<Vec<_>>(), draft);
}

fn changelog(options: Setting<'_>, has_own_layout: bool, draft: &mut Draft) {
    if let Some(header) = options.get("header").text() {
        draft.set(options.get("header"), "changelog.header", header.trim_end());
    }
    let parsers = options.get("commit_parsers");
    for parser in parsers.items() {
        let types = parser.get("message").text().and_then(types_in).filter(|_| !parser.get("body").is_set());
        // A comment before a group's name only sorts it.
        let title = parser.get("group").text().map(|group| group.rsplit("-->").next().unwrap_or(group).trim());
        let hidden = parser.get("skip").flag() == Some(true);
        match types {
            Some(types) => types.iter().for_each(|kind| Section { origin: parser, kind, title, hidden }.add_to(draft)),
            None => parser.skip("relx groups the notes by type, and this parser checks more than that"),
        }
    }
    if !parsers.is_set() && !has_own_layout {
        for (kind, title) in [("feat", "Added"), ("fix", "Fixed")] {
            Section::shown(Setting::default(), kind, Some(title)).add_to(draft);
        }
    }
    options.accept_keys(&["trim", "protect_breaking_commits"]);
    options.skip_keys(&[(
        &["body", "commit_preprocessors", "postprocessors", "link_parsers", "sort_commits", "tag_pattern"],
        reason::LAYOUT,
    )]);
}
