//! release-please's config and manifest.

mod files;
mod package;

use super::{Role, Tool, imply_major_on_zero, sections, set_tag};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::Place::{File, Marker};
use crate::adopt::source::{Document, Place, Setting};
use crate::adopt::translate::{Placeholders, text_template};
use crate::report::Result;
use package::Package;

/// The action is told where its files are; these are the places that people choose.
const MANIFESTS: [Place; 4] = [
    File(".release-please-manifest.json"),
    File("release-please-manifest.json"),
    File(".github/.release-please-manifest.json"),
    File(".github/release-please-manifest.json"),
];

pub(super) const TOOL: Tool = Tool {
    name: "release-please",
    role: Role::Releases,
    places: &[
        File("release-please-config.json"),
        File(".release-please-config.json"),
        File(".github/release-please-config.json"),
        File(".github/.release-please-config.json"),
        Marker(".release-please-manifest.json"),
        Marker("release-please-manifest.json"),
        Marker(".github/.release-please-manifest.json"),
        Marker(".github/release-please-manifest.json"),
    ],
    import,
};

/// Keys that relx has no use for, with the reason.
const SKIPPED: [(&[&str], &str); 10] = [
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
        "`relx release-pr` writes and labels the pull request in one way",
    ),
    (&["separate-pull-requests"], "`relx release-pr` keeps one pull request for all packages"),
    (
        &["bootstrap-sha", "last-release-sha"],
        "relx counts from the last release's tag; for a first release, pass `--from`",
    ),
    (
        &["release-search-depth", "commit-search-depth", "commit-batch-size", "sequential-calls"],
        "relx reads the history from git, not from GitHub",
    ),
    (&["release-as"], "pass `--as VERSION`, or write a `Release-As:` footer"),
    (
        &["prerelease", "prerelease-type"],
        "pre-releases come from a `[[branch]]` with `prerelease`, or from `--pre LABEL`",
    ),
    (&["skip-github-release"], "run `relx release` without `--publish`"),
    (&["changelog-host"], "relx links to the host of the git remote"),
    (&["component-no-space"], "the pull request's title is the header of `release.message`"),
    (&["include-commit-authors"], "the built-in notes name no authors; a `changelog.template` can"),
];

/// What relx does in any case, when these are on.
const ALWAYS: [&str; 4] = ["always-update", "always-link-local", "force-tag-creation", "include-v-in-release-name"];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let manifest = facts.files.first(&MANIFESTS)?;
    let (root, versions) = (document.root(), manifest.as_ref().map(Document::root).unwrap_or_default());
    let config = Some(()).filter(|()| manifest.as_ref().is_none_or(|manifest| manifest.file() != document.file()));

    let listed = root.get("packages");
    let packages: Vec<Package<'_>> = match config {
        Some(_) if !listed.is_set() => {
            Package::new(".", Setting::default(), root, versions, facts).into_iter().collect()
        }
        Some(_) => listed.entries().filter_map(|(path, own)| Package::new(path, own, root, versions, facts)).collect(),
        None => versions
            .entries()
            .filter_map(|(path, _)| Package::new(path, Setting::default(), root, versions, facts))
            .collect(),
    };
    let groups = plugins(root.get("plugins"));
    match &packages[..] {
        [only] if only.path == "." => single(only, facts, draft),
        _ => packages.iter().for_each(|package| member(package, &groups, facts, draft)),
    }
    for package in &packages {
        shared(package, facts, draft);
        package.check_last_release(facts);
    }
    zero_versions(&packages, draft);
    message(root, &packages, draft);
    for options in std::iter::once(root).chain(packages.iter().map(|package| package.own)) {
        SKIPPED.iter().for_each(|(keys, reason)| keys.iter().for_each(|key| options.get(key).skip_if_on(reason)));
        ALWAYS.iter().map(|key| options.get(key)).filter(|setting| setting.is_true()).for_each(Setting::accept);
    }
    root.get("$schema").accept();
    for (path, version) in versions.entries() {
        if !listed.get(path).is_set() && listed.is_set() {
            version.skip("the config has no such package");
        }
    }
    manifest.iter().for_each(|document| draft.close(document));
    Ok(())
}

fn single(package: &Package<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    set_tag(package.origin(), &package.tag_pattern(), facts, draft);
    for (origin, row) in files::rows(package, facts) {
        draft.add(origin, "file", row);
    }
    package
        .get("exclude-paths")
        .items()
        .into_iter()
        .for_each(|path| path.skip("every commit counts for a repository's only package"));
}

fn member(package: &Package<'_>, groups: &[(&str, &str)], facts: &RepoFacts<'_>, draft: &mut Draft) {
    if !draft.claim_tags(package.tag_pattern()) {
        return package
            .origin()
            .skip(format!("another package has the tags {}; relx needs its own for each", package.tag_pattern()));
    }
    let files: Vec<Row> = files::rows(package, facts).into_iter().map(|(_, row)| row).collect();
    let group = groups.iter().find(|(component, _)| *component == package.name).map(|(_, group)| *group);
    let row = Row::of("name", &package.name)
        .with("path", &package.path)
        .maybe("tag", Some(&package.tag).filter(|tag| *tag != "{name}-v{version}"))
        .maybe("group", group)
        .maybe("file", (!files.is_empty()).then(|| list(files)));
    draft.add_once(package.origin(), "package", "name", row);
    package.get("exclude-paths").items().into_iter().for_each(|path| {
        path.skip("a commit counts for the innermost package that holds its files; make this folder a package")
    });
}

/// What release-please sets for each package, and relx for all of them.
fn shared(package: &Package<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let get = |key| package.get(key);
    draft.set_text(get("changelog-path"), "changelog.path");
    if let Some(skip) = get("skip-changelog").flag() {
        draft.set(get("skip-changelog"), "release.changelog", !skip);
    }
    draft.set_flag(get("draft"), "forge.draft");
    if get("changelog-type").text().is_some_and(|kind| kind != "default") {
        get("changelog-type").skip("relx writes its own notes; `changelog.template` changes their layout");
    }
    match get("versioning").text() {
        None | Some("default") => {}
        Some("always-bump-patch") => draft.set(get("versioning"), "version.max-bump", "patch"),
        Some(_) => get("versioning").skip("choose the bump with `--bump`, and pre-releases with a `[[branch]]`"),
    }
    if let Some(version) = get("initial-version").text() {
        draft.set(get("initial-version"), "version.initial", version);
    } else if facts.tags.is_empty()
        && !["python", "rust", "r", "terraform-module", "krm-blueprint"].contains(&package.kind)
    {
        draft.imply("As release-please does.", "version.initial", "1.0.0");
    }
    // release-please releases whenever its notes have something to show.
    for section in sections::import(get("changelog-sections"), draft) {
        let by_default = ["feat", "fix", "perf", "deps", "revert"].contains(&section.kind);
        let bump = match (section.kind, section.hidden) {
            ("feature", false) => "minor",
            (_, false) if !by_default => "patch",
            (_, true) if by_default => "none",
            _ => continue,
        };
        draft.add_once(section.origin, "version.rule", "type", Row::of("type", section.kind).with("bump", bump));
    }
}

/// The pull request's title becomes the release commit's header.
fn message(root: Setting<'_>, packages: &[Package<'_>], draft: &mut Draft) {
    const PLACEHOLDERS: Placeholders<'_> = &[("version", "{version}"), ("scope", ""), ("component", "")];
    let signoff = root.get("signoff");
    let trailer = signoff.text().map(|who| format!("\n\nSigned-off-by: {who}")).unwrap_or_default();
    let own = packages.iter().map(|package| package.get("pull-request-title-pattern"));
    for title in own.chain([root.get("group-pull-request-title-pattern")]) {
        match title.translated(|pattern| text_template(pattern, PLACEHOLDERS)) {
            Some(header) if header.contains("{version}") => draft.set(title, "release.message", header + &trailer),
            Some(_) => title.skip("the title is the header of `release.message`, which names the version"),
            None => {}
        }
    }
    if !draft.has("release.message") {
        draft.set(signoff, "release.message", format!("chore(release): {{version}}{trailer}"));
    }
}

fn zero_versions(packages: &[Package<'_>], draft: &mut Draft) {
    // Past 1.0.0 these settings do nothing, so such a package's choice counts last.
    let (young, grown): (Vec<_>, Vec<_>) = packages.iter().partition(|package| package.is_below_one());
    for (key, path, on, off) in [
        ("bump-minor-pre-major", "version.zero-breaking", "minor", "major"),
        ("bump-patch-for-minor-pre-major", "version.zero-feature", "patch", "minor"),
    ] {
        let any_on = young.iter().any(|package| package.get(key).is_true());
        for package in &young {
            match package.get(key).flag() {
                Some(flag) => draft.set(package.get(key), path, if flag { on } else { off }),
                None if any_on => {
                    draft.skip(package.origin(), &format!("it has no `{key}`, and relx's `{path}` is for all packages"))
                }
                None => {}
            }
        }
        grown.iter().for_each(|package| package.get(key).accept());
    }
    if !young.is_empty() {
        imply_major_on_zero("release-please", draft);
    }
}

/// Returns each linked component with the name of its group.
fn plugins(setting: Setting<'_>) -> Vec<(&str, &str)> {
    let mut groups = Vec::new();
    for plugin in setting.items() {
        match if plugin.is_table() { plugin.get("type").text() } else { plugin.text() } {
            Some("linked-versions") if plugin.is_table() => {
                let group = plugin.get("groupName").text().unwrap_or("linked");
                groups.extend(plugin.get("components").texts().into_iter().map(|component| (component, group)));
            }
            // relx always updates a workspace's dependants.
            Some("node-workspace" | "cargo-workspace" | "maven-workspace") => {}
            _ => plugin.skip("relx has no counterpart of this plugin"),
        }
        if plugin.is_table() {
            plugin.get("merge").accept();
        }
    }
    groups
}
