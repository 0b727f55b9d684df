//! release-please's config and manifest, and the settings of its GitHub app and its action.

mod files;
mod package;

use super::reason;
use super::tables::packages::{self, NewPackage};
use super::tables::sections;
use super::tables::versions::DEFAULT_BUMPS;
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::ConfigLocation::{Action, File, Marker};
use crate::adopt::source::{ConfigLocation, Document, Reasons, Setting, first_config};
use crate::adopt::translate::{Placeholders, Syntax};
use crate::manifest::Ecosystem;
use crate::report::Result;
use crate::version::MAIN_NAMES;
use package::{Options, Package};

const APP: &str = ".github/release-please.yml";
const ACTIONS: [ConfigLocation; 2] =
    [Action("googleapis/release-please-action"), Action("google-github-actions/release-please-action")];

/// Its files may be anywhere; these are the places that people choose.
const MANIFESTS: [&str; 4] = [
    ".release-please-manifest.json",
    "release-please-manifest.json",
    ".github/.release-please-manifest.json",
    ".github/release-please-manifest.json",
];

pub(super) const TOOL: Tool = Tool {
    name: "release-please",
    role: Role::Releases,
    places: &[
        File("release-please-config.json"),
        File(".release-please-config.json"),
        File(".github/release-please-config.json"),
        File(".github/.release-please-config.json"),
        Marker(APP),
        ACTIONS[0],
        ACTIONS[1],
        Marker(MANIFESTS[0]),
        Marker(MANIFESTS[1]),
        Marker(MANIFESTS[2]),
        Marker(MANIFESTS[3]),
    ],
    import,
};

const SKIPPED: Reasons<'_> = &[
    (
        &[
            "pull-request-header",
            "pull-request-footer",
            "draft-pull-request",
            "extra-label",
            "label",
            "release-label",
            "snapshot-label",
            "skip-labeling",
        ],
        reason::PULL_REQUEST,
    ),
    (
        &["bootstrap-sha", "last-release-sha"],
        "relx starts at the last release's tag; for a first release, pass `--from`",
    ),
    (
        &["release-search-depth", "commit-search-depth", "commit-batch-size", "sequential-calls"],
        "relx reads the history from git, not from GitHub",
    ),
    (&["release-as"], "pass `--as VERSION`, or write a `Release-As:` footer"),
    (&["prerelease", "prerelease-type"], reason::PRERELEASE),
    (&["skip-github-release"], "run `relx release` without `--publish`"),
    (&["changelog-host"], "relx links to the host of the git remote"),
    (&["component-no-space"], "the pull request's title is the header of `release.message`"),
];

/// What relx does in any case, when these are on.
const ALWAYS: [&str; 4] = ["always-update", "always-link-local", "force-tag-creation", "include-v-in-release-name"];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    // What runs it names its files, or else holds the settings of a single package.
    let runner = first_config(facts.files, &[File(APP), ACTIONS[0], ACTIONS[1]])?;
    let inputs = runner.as_ref().map(Document::root).unwrap_or_default();
    let named = |keys: &[&str]| {
        let file =
            keys.iter().find_map(|key| inputs.get_in_any_spelling(key).text()).map(|it| it.trim_start_matches("./"));
        file.filter(|file| facts.files.has(file))
    };
    let read = |file: Option<&str>| match file {
        Some(file) => facts.files.read(file),
        None => Ok(None),
    };
    let other_config = read(named(&["config-file", "manifest-config"]).filter(|file| *file != document.file()))?;
    let manifest = read(named(&["manifest-file"]).or(MANIFESTS.into_iter().find(|file| facts.files.has(file))))?;
    let versions = manifest.as_ref().map(Document::root).unwrap_or_default();

    let is_config = document.file().ends_with("config.json");
    match &other_config {
        Some(other) if is_config => document.root().skip(format!("the tool reads {} instead", other.file())),
        _ if is_config => {}
        _ => document.root().accept(),
    }
    let config = other_config.as_ref().map(Document::root).or(is_config.then(|| document.root()));
    let root = config.unwrap_or(inputs);
    let listed = root.get("packages");
    let options = |own| Options { own, top: root, has_manifest: config.is_some() || manifest.is_some() };
    let mut packages: Vec<Package<'_>> = Vec::new();
    if listed.is_set() {
        packages.extend(listed.entries().filter_map(|(path, own)| Package::new(path, options(own), versions, facts)));
        for (_, version) in versions.entries().filter(|(path, _)| !listed.get(path).is_set()) {
            version.skip("the config has no such package");
        }
    } else if config.is_none() && versions.is_table() {
        packages.extend(
            versions.entries().filter_map(|(path, _)| Package::new(path, options(Setting::default()), versions, facts)),
        );
    } else {
        let path = root.get("path").text().unwrap_or(".");
        packages.extend(Package::new(path, options(Setting::default()), versions, facts));
    }

    import_packages(root, &packages, facts, draft);
    message(root, &packages, draft);
    branches(inputs, draft);
    for options in std::iter::once(root).chain(packages.iter().map(|package| package.options.own)) {
        let get = |key| options.get_in_any_spelling(key);
        SKIPPED.iter().for_each(|(keys, reason)| keys.iter().for_each(|key| get(key).skip_if_on(reason)));
        ALWAYS.map(get).into_iter().filter(|setting| setting.is_true()).for_each(Setting::accept);
    }
    root.get("$schema").accept();
    inputs.accept_keys(&[
        "token",
        "command",
        "manifest",
        "handleGHRelease",
        "tagPullRequestNumber",
        "local",
        "onDemand",
    ]);
    if config.is_some() {
        inputs.get_in_any_spelling("release-type").overridden();
    }
    [&runner, &other_config, &manifest].into_iter().flatten().for_each(|document| draft.close(document));
    Ok(())
}

fn import_packages<'a>(root: Setting<'a>, packages: &[Package<'a>], facts: &RepoFacts<'_>, draft: &mut Draft) {
    let plugins = plugins(root.get("plugins"));
    let mut new_packages = Vec::new();
    for package in packages {
        let mut new = NewPackage::new(package.origin(), &package.name, &package.path, &package.tag);
        new.files = files::rows(package, facts);
        let group = plugins.groups.iter().find(|(component, _)| *component == package.name);
        new.group = group.map(|(_, group)| (*group).to_owned());
        paths(package, &mut new);
        versions(package, &mut new, facts);
        changelog(package, &mut new, draft);
        if packages.len() > 1 {
            let ecosystems = facts.members.iter().filter(|it| it.path == package.path).map(|it| it.ecosystem);
            let ecosystems: Vec<Ecosystem> = ecosystems.chain(package.ecosystem()).collect();
            let follows = ecosystems.iter().any(|ecosystem| plugins.workspaces.contains(ecosystem));
            new.set(root.get("plugins"), "version.dependants", if follows { "always" } else { "never" });
            draft.set_flag(package.get("separate-pull-requests"), "release.separate-pull-requests");
        } else {
            package.get("separate-pull-requests").accept();
        }
        if let Some(skip) = package.get("skip-changelog").flag() {
            draft.set(package.get("skip-changelog"), "release.changelog", !skip);
        }
        draft.set_flag(package.get("draft"), "forge.draft");
        package.check_last_release(&mut new, facts);
        new_packages.push(new);
    }
    packages::add(new_packages, facts, draft);
}

fn paths<'a>(package: &Package<'a>, new: &mut NewPackage<'a>) {
    // The root gets every commit, also those of the packages below it.
    if package.path.is_empty() {
        new.append(Setting::default(), "watch", ".");
    }
    for (key, list) in [("exclude-paths", "exclude"), ("additional-paths", "watch")] {
        for path in package.get(key).items() {
            if let Some(text) = path.text() {
                new.append(path, list, text.trim_matches('/'));
            }
        }
    }
}

fn versions<'a>(package: &Package<'a>, new: &mut NewPackage<'a>, facts: &RepoFacts<'_>) {
    let get = |key| package.get(key);
    for (key, path, on, off) in [
        ("bump-minor-pre-major", "version.zero-breaking", "minor", "major"),
        ("bump-patch-for-minor-pre-major", "version.zero-feature", "patch", "minor"),
    ] {
        // Past 1.0.0 these do nothing.
        let is_on = get(key).flag() == Some(true);
        if package.is_below_one(facts) {
            new.set(get(key), path, if is_on { on } else { off });
        }
    }
    let versioning = get("versioning").text();
    new.set(
        get("versioning"),
        "version.max-bump",
        if versioning == Some("always-bump-patch") { "patch" } else { "major" },
    );
    if versioning.is_some_and(|strategy| !["default", "always-bump-patch"].contains(&strategy)) {
        get("versioning").skip("choose the bump with `--bump`, and pre-releases with a `[[branch]]`");
    }
    let starts_at_zero = ["python", "rust", "r", "terraform-module", "krm-blueprint"].contains(&package.kind);
    let default = facts.tags.is_empty().then_some(if starts_at_zero { "0.1.0" } else { "1.0.0" });
    if let Some(version) = get("initial-version").text().or(default) {
        new.set(get("initial-version"), "version.initial", version);
    }
}

/// release-please releases whenever its notes have something to show.
fn changelog<'a>(package: &Package<'a>, new: &mut NewPackage<'a>, draft: &mut Draft) {
    let get = |key| package.get(key);
    match get("changelog-path").text().unwrap_or("CHANGELOG.md") {
        path if path.starts_with('/') => new.set_changelog(get("changelog-path"), &path[1..]),
        path => new.set(get("changelog-path"), "changelog.path", path),
    }
    if get("changelog-type").text().is_some_and(|kind| kind != "default") {
        get("changelog-type").skip(reason::LAYOUT);
    }
    let authors = get("include-commit-authors");
    new.set(authors, "changelog.contributors", authors.flag() == Some(true));

    let listed = get("changelog-sections");
    let mut sections = sections::read(listed);
    if !listed.is_set() {
        sections.extend(package.further_types().iter().map(|kind| sections::Section::shown(listed, kind, None)));
    }
    let mut kinds = std::collections::HashSet::new();
    sections.retain(|section| kinds.insert(section.kind));
    let mut rules = Vec::new();
    for section in &sections {
        let by_default = DEFAULT_BUMPS.iter().any(|(kind, _)| *kind == section.kind);
        let bump = match (section.kind, section.hidden) {
            ("feature", false) => Some("minor"),
            (_, false) if !by_default => Some("patch"),
            (_, true) if by_default => Some("none"),
            _ => None,
        };
        rules.extend(bump.map(|bump| Row::of("type", section.kind).with("bump", bump)));
        draft.named_types.push(section.kind.to_owned());
    }
    new.set(listed, "changelog.section", list(sections.iter().map(|section| section.row())));
    new.set(listed, "version.rule", list(rules));
}

/// The branches that the app or the action releases from.
fn branches(inputs: Setting<'_>, draft: &mut Draft) {
    let mut names = Vec::from(["primaryBranch", "target-branch", "default-branch"].map(|key| inputs.get(key)));
    for branch in inputs.get("branches").items() {
        names.push(branch.get("branch"));
        // These have the project's own kind, or one for fixes only; relx keeps a branch like `1.2.x` in its range.
        branch.accept_keys(&["handleGHRelease", "manifest", "releaseType", "bumpMinorPreMajor", "extraFiles"]);
    }
    for setting in names {
        let is_default = |name: &&str| {
            MAIN_NAMES.contains(name)
                || name.contains("${{")
                || name.ends_with(".x") && name.starts_with(|c: char| c.is_ascii_digit())
        };
        if let Some(name) = setting.text().filter(|name| !is_default(name)) {
            draft.add(setting, "branch", Row::of("name", name));
        }
    }
}

/// The pull request's title becomes the release commit's header.
fn message(root: Setting<'_>, packages: &[Package<'_>], draft: &mut Draft) {
    const PLACEHOLDERS: Placeholders<'_> = &[("version", "{version}"), ("scope", ""), ("component", "")];
    let signoff = root.get("signoff");
    let trailer = signoff.text().map(|who| format!("\n\nSigned-off-by: {who}")).unwrap_or_default();
    let own = packages.iter().map(|package| package.get("pull-request-title-pattern"));
    for title in own.chain([root.get("group-pull-request-title-pattern")]) {
        match title.translated(|pattern| Syntax::Lodash.text(pattern, PLACEHOLDERS)) {
            Some(header) if header.contains("{version}") => draft.set(title, "release.message", header + &trailer),
            Some(_) => title.skip("the title is the header of `release.message`, which names the version"),
            None => {}
        }
    }
    if !draft.has("release.message") {
        draft.set(signoff, "release.message", format!("chore(release): {{version}}{trailer}"));
    }
}

#[derive(Default)]
struct Plugins<'a> {
    /// Each linked component with the name of its group.
    groups: Vec<(&'a str, &'a str)>,
    /// Where dependants are released along.
    workspaces: Vec<Ecosystem>,
}

fn plugins(setting: Setting<'_>) -> Plugins<'_> {
    let mut plugins = Plugins::default();
    for plugin in setting.items() {
        match if plugin.is_table() { plugin.get("type").text() } else { plugin.text() } {
            Some("linked-versions") if plugin.is_table() => {
                let group = plugin.get("groupName").text().unwrap_or("linked");
                plugins.groups.extend(plugin.get("components").texts().into_iter().map(|component| (component, group)));
            }
            Some("node-workspace") => plugins.workspaces.push(Ecosystem::Npm),
            Some("cargo-workspace") => plugins.workspaces.push(Ecosystem::Cargo),
            Some("maven-workspace") => plugins.workspaces.push(Ecosystem::Maven),
            _ => plugin.skip("relx has no equivalent of this plugin"),
        }
        if plugin.is_table() {
            plugin.get("merge").accept();
        }
    }
    plugins
}
