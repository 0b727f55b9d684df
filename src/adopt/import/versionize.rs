//! versionize's `.versionize`, whose keys may be in any case.

use super::tables::sections;
use super::tables::versions::{imply_any_commit_releases, imply_major_on_zero, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{ConfigLocation, Document, Inheritance, Setting};
use crate::manifest::join;
use crate::report::Result;

pub(super) const TOOL: Tool =
    Tool { name: "versionize", role: Role::Releases, places: &[ConfigLocation::File(".versionize")], import };

/// Each switch with the key that it sets, and that key's value when it is on.
const SWITCHES: [(&str, &str, bool); 6] = [
    ("skipCommit", "release.commit", false),
    ("skipTag", "release.tag", false),
    ("skipChangelog", "release.changelog", false),
    ("tagOnly", "release.files", false),
    ("sign", "release.sign", true),
    ("firstParentOnlyCommits", "version.first-parent", true),
];

/// What relx takes on the command line, not from a file.
const FLAGS: [(&str, &str); 6] = [
    ("silent", "--quiet"),
    ("dryRun", "--dry-run"),
    ("skipDirty", "--allow-dirty"),
    ("releaseAs", "--as VERSION"),
    ("prerelease", "--pre LABEL"),
    ("exitInsignificantCommits", "--require-release"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    Inheritance::new(facts.files, &["changelog", "commitParser"], &|_| None).resolve(document)?;
    let get = |key| document.root().get_in_any_case(key);

    get("$schema").accept();
    for (key, path, value) in SWITCHES {
        if get(key).flag() == Some(true) {
            draft.set(get(key), path, value);
        }
    }
    for (key, flag) in FLAGS {
        get(key).skip_if_on(&format!("pass `{flag}` to `relx release`"));
    }
    if get("ignoreInsignificantCommits").flag() != Some(true) && !get("exitInsignificantCommits").is_true() {
        imply_any_commit_releases(draft);
    }
    if get("aggregatePrereleases").flag() == Some(false) {
        get("aggregatePrereleases").skip("a stable release's notes always include those of its pre-releases");
    }
    if let Some(suffix) = get("commitSuffix").text() {
        draft.set(get("commitSuffix"), "release.message", format!("chore(release): {{version}} {suffix}").trim_end());
    }
    if let Some(template) = get("tagTemplate").text() {
        set_tag(get("tagTemplate"), template, facts, draft);
    }
    if facts.tags.has_zero_line() {
        imply_major_on_zero(draft);
    }
    parser(get("commitParser"), draft);
    changelog(get("changelog"), draft);
    for setting in get("projects").items() {
        project(setting, draft);
    }
    Ok(())
}

/// .NET's regexes name their groups as relx's do.
fn parser(options: Setting<'_>, draft: &mut Draft) {
    for setting in options.get_in_any_case("headerPatterns").items() {
        if let Some(pattern) = setting.text() {
            draft.append(setting, "commit.patterns", pattern);
        }
    }
    for setting in options.get_in_any_case("issuesPatterns").items() {
        if let Some(pattern) = setting.text() {
            draft.set(setting, "changelog.issue-pattern", pattern.replace("(?<issueId>", "(?<id>"));
        }
    }
}

fn changelog(options: Setting<'_>, draft: &mut Draft) {
    let get = |key| options.get_in_any_case(key);
    if let Some(header) = get("header").text() {
        draft.set(get("header"), "changelog.header", header.trim_end());
    }
    if let Some(folder) = get("path").text().filter(|folder| !folder.is_empty()) {
        draft.set(get("path"), "changelog.path", format!("{}/CHANGELOG.md", folder.trim_end_matches(['/', '\\'])));
    }
    draft.set_flag(get("includeAllCommits"), "changelog.all-commits");
    sections::import(get("sections"), draft);
    if let Some(title) = get("otherSection").text() {
        draft.add_once(get("otherSection"), "changelog.section", "type", Row::of("type", "*").with("title", title));
    }
    draft.set_flag(get("includeAuthors"), "changelog.contributors");
    get("authorsSection").skip("a `changelog.template` can give the list of contributors another title");
    let link = |key| get("linkTemplates").get_in_any_case(key);
    if let Some(url) = link("issueLink").text() {
        draft.set(link("issueLink"), "changelog.issue-url", url.replace("{issue}", "{id}"));
    }
    for key in ["commitLink", "versionTagLink"] {
        link(key).skip("relx uses the link format of the remote's forge for commits and comparisons");
    }
}

fn project(project: Setting<'_>, draft: &mut Draft) {
    let get = |key| project.get_in_any_case(key);
    let (Some(name), Some(path)) =
        (get("name").text(), join("", &get("path").text().unwrap_or_default().replace('\\', "/")))
    else {
        return project.skip("a project needs a name, and a path within the repository");
    };
    let tag = get("tagTemplate").text().unwrap_or("{name}/v{version}");
    if !draft.claim_tags(tag.replace("{name}", name)) {
        return project.skip("another project has the same tags; relx needs its own for each");
    }
    let element = get("versionElement").text().filter(|element| *element != "Version");
    let file = element.map(|element| {
        Row::of("path", "**/*.{csproj,fsproj,vbproj}").with("key", format!("//PropertyGroup/{element}"))
    });
    let path = if path.is_empty() { "." } else { &path };
    let row = Row::of("name", name).with("path", path).with("tag", tag).maybe("file", file.map(|file| list([file])));
    draft.add_once(project, "package", "name", row);
    changelog(get("changelog"), draft);
}
