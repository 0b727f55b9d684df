//! The `release` table of `nx.json`.

use super::reason;
use super::tables::packages::{self, NewPackage, is_picked, npm_members};
use super::tables::sections::Section;
use super::tables::versions::{self, set_bumps, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{ConfigLocation, Document, Reasons, Setting};
use crate::adopt::translate::{Placeholders, Syntax};
use crate::manifest::{Member, child};
use crate::report::Result;

pub(super) const TOOL: Tool =
    Tool { name: "nx release", role: Role::Releases, places: &[ConfigLocation::Table("nx.json", "release")], import };

const VERSION_PLANS: &str = "move the version plans to `.changeset/`, and add `change-files` to `version.sources`";

const SKIPPED_IN_VERSION: Reasons<'_> = &[
    (&["preVersionCommand", "groupPreVersionCommand"], reason::BEFORE),
    (&["manifestRootsToUpdate"], "relx sets the version in tracked manifests; build in `release.prepare`, after that"),
    (&["versionPrefix"], "a requirement keeps the operator that it has"),
    (&["versionActions", "generator", "generatorOptions"], "relx runs no plugins; list other files under `[[file]]`"),
    (&["preserveMatchingDependencyRanges"], "`version.dependants = \"out-of-range\"` comes closest"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    let projects: Vec<Project<'_>> =
        npm_members(facts).into_iter().map(|(name, it)| Project::read(name, it, facts)).collect();
    let groups: Vec<(&str, Setting<'_>)> = match config.get("groups") {
        groups if groups.is_set() => groups.entries().collect(),
        _ => vec![("", config)],
    };
    let mut packages = Vec::new();
    let mut publishes = false;
    for &(name, options) in &groups {
        let group = Group { name, options, config };
        let members = group.members(&projects, draft);
        publishes |= members.iter().any(|project| !project.member.private);
        if groups.len() == 1 && !group.is_independent() {
            group.import_as_repository(facts, draft);
            skip_other_projects(&projects, &members, draft);
        } else {
            packages.extend(group.packages(&members, draft));
        }
        version_options(group.get("version"), facts, draft);
        group.get("versionPlans").skip_if_on(VERSION_PLANS);
    }
    version_options(config.get("version"), facts, draft);
    if !packages.is_empty() {
        config.get("changelog").get("workspaceChangelog").skip_if_on("with packages, relx has a changelog for each");
        packages::check_tags(&packages, facts, draft);
        packages::add(packages, facts, draft);
    }
    if publishes {
        draft.imply_row("As `nx release publish` does.", "publish", Row::of("kind", "npm"));
    }

    versions::imply_prereleases_from_zero(draft);
    commit_types(config.get("conventionalCommits"), draft);
    for git in [config.get("git"), config.get("version").get("git"), config.get("changelog").get("git")] {
        let message = git.get("commitMessage");
        if let Some(template) = message.translated(|text| Syntax::Braces.text(text, &[("version", "{version}")])) {
            draft.set(message, "release.message", template);
        }
        git.accept_keys(&["commit", "tag", "push", "stageChanges"]);
        draft.set_text(git.get("pushRemote"), "forge.remote");
        git.skip_keys(&[(&["commitArgs", "tagArgs", "pushArgs", "tagMessage"], reason::GIT_FLAGS)]);
    }
    draft.set_flag(config.get("git").get("commit"), "release.commit");
    draft.set_flag(config.get("git").get("tag"), "release.tag");
    draft.set(Setting::default(), "release.message", "chore(release): publish {version}");
    config.get("changelog").accept_keys(&["automaticFromRef"]);
    Ok(())
}

/// relx would take every member of the workspace to have the one version.
fn skip_other_projects(projects: &[Project<'_>], released: &[&Project<'_>], draft: &mut Draft) {
    let is_released = |member: &Member| released.iter().any(|project| project.member.path == member.path);
    for member in projects.iter().map(|project| project.member) {
        if member.version.is_some() && !member.path.is_empty() && !released.is_empty() && !is_released(member) {
            let row = Row::of("path", child(&member.path, "package.json")).with("skip", true);
            draft.imply_row("nx does not release these projects.", "file", row);
        }
    }
}

/// An npm package as nx knows it.
struct Project<'f> {
    name: String,
    /// All that a pattern can pick it by: its name, its folder and its tags.
    handles: Vec<String>,
    member: &'f Member,
}

impl<'f> Project<'f> {
    fn read(package_name: &str, member: &'f Member, facts: &RepoFacts<'_>) -> Self {
        let [project, package] =
            ["project.json", "package.json"].map(|file| facts.files.peek(&child(&member.path, file)));
        let [project, package] =
            [&project, &package].map(|found| found.as_ref().map(Document::root).unwrap_or_default());
        let name = project.get("name").or(package.get("nx").get("name")).text().unwrap_or(package_name).to_owned();
        let access = if member.private { "npm:private" } else { "npm:public" };
        let tags = [project, package.get("nx")].into_iter().flat_map(|it| it.get("tags").texts()).chain([access]);
        let own = [name.clone(), format!("name:{name}"), member.path.clone(), format!("directory:{}", member.path)];
        Self { handles: own.into_iter().chain(tags.map(|tag| format!("tag:{tag}"))).collect(), name, member }
    }
}

/// A release group. Without any, the top level is the only one.
struct Group<'a> {
    name: &'a str,
    options: Setting<'a>,
    config: Setting<'a>,
}

impl<'a> Group<'a> {
    fn get(&self, key: &str) -> Setting<'a> {
        self.config.get(key).overridden();
        self.options.get(key).or(self.config.get(key))
    }

    fn is_independent(&self) -> bool {
        self.get("projectsRelationship").text() == Some("independent")
    }

    fn members<'p, 'f>(&self, projects: &'p [Project<'f>], draft: &mut Draft) -> Vec<&'p Project<'f>> {
        let setting = self.options.get("projects");
        let patterns = if setting.is_set() { setting.texts() } else { vec!["tag:npm:public"] };
        let picks = |project: &&Project<'_>| {
            is_picked(&patterns, &project.handles.iter().map(String::as_str).collect::<Vec<_>>())
        };
        let members: Vec<&Project<'_>> = projects.iter().filter(picks).collect();
        if members.is_empty() {
            draft.skip(setting, "relx found no package.json for these projects; give each a `[[package]]`");
        }
        members
    }

    /// The pattern, in which `{name}` is the project's name.
    fn tag(&self) -> (Setting<'a>, String) {
        let placeholders: Placeholders<'_> =
            &[("version", "{version}"), ("projectName", "{name}"), ("releaseGroupName", self.name)];
        let setting = self.get("releaseTag").get("pattern").or(self.get("releaseTagPattern"));
        self.get("releaseTag").accept_keys(&["requireSemver", "strictPreid"]);
        let default = if self.is_independent() { "{name}@{version}" } else { "v{version}" };
        (setting, setting.translated(|text| Syntax::Braces.text(text, placeholders)).unwrap_or(default.to_owned()))
    }

    /// Whether its projects have changelogs of their own, and the options of those.
    fn project_changelogs(&self) -> Setting<'a> {
        let own = if self.name.is_empty() { Setting::default() } else { self.options.get("changelog") };
        own.or(self.config.get("changelog").get("projectChangelogs"))
    }

    fn import_as_repository(&self, facts: &RepoFacts<'_>, draft: &mut Draft) {
        let (origin, tag) = self.tag();
        set_tag(origin, &tag.replace("{name}", facts.root_name()), facts, draft);
        draft.imply("As nx does: the projects have one version.", "version.lockstep", true);
        let (workspace, projects) = (self.config.get("changelog").get("workspaceChangelog"), self.project_changelogs());
        let own_files = changelog_file(projects, "{projectRoot}/").filter(|_| projects.is_set());
        match (changelog_file(workspace, "{workspaceRoot}/"), own_files) {
            (Some(file), _) => draft.set(workspace, "changelog.path", file),
            (None, Some(_)) => draft.skip(workspace, "relx writes the root's changelog beside those of the members"),
            (None, None) => draft.set(workspace, "release.changelog", false),
        }
        if own_files.is_some() {
            draft.set(projects, "changelog.members", true);
        }
    }

    fn packages(&self, members: &[&Project<'_>], draft: &mut Draft) -> Vec<NewPackage<'a>> {
        let (_, tag) = self.tag();
        let shares_tag = !tag.contains("{name}") && members.len() > 1;
        if shares_tag {
            draft.skip(self.options, "relx gives each package of a group its own tag, and only reads the group's");
        }
        let changelogs = self.project_changelogs();
        let file = changelog_file(changelogs, "{projectRoot}/").filter(|_| changelogs.is_set());
        if file.is_none() && self.name.is_empty() {
            draft.set(changelogs, "release.changelog", false);
        }
        let package = |project: &&Project<'_>| {
            let own_tag = if shares_tag { "{name}@{version}" } else { &tag };
            let mut package = NewPackage::new(self.options, &project.name, &project.member.path, own_tag);
            package.group = (!self.is_independent() && members.len() > 1).then(|| self.name.to_owned());
            package.set(changelogs, "changelog.path", file.unwrap_or("CHANGELOG.md"));
            package.set(self.options, "version.former-tags", list(shares_tag.then_some(tag.as_str())));
            package
        };
        members.iter().map(package).collect()
    }
}

/// The changelog's path below `root`; `None` if there is no file.
fn changelog_file<'a>(changelog: Setting<'a>, root: &str) -> Option<&'a str> {
    let options = changelog.options();
    options.accept_keys(&["createRelease"]);
    options.skip_keys(&[(&["renderer", "renderOptions", "entryWhenNoChanges"], reason::LAYOUT)]);
    let file = options.get("file");
    if changelog.is_false() || file.is_false() {
        file.accept();
        return None;
    }
    let path = file.text().map(|path| path.strip_prefix(root).unwrap_or(path));
    if path.is_some_and(|path| path.contains('{')) {
        file.skip("relx does not support the placeholders in this path");
    }
    Some(path.filter(|path| !path.contains('{')).unwrap_or("CHANGELOG.md"))
}

fn version_options(options: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) {
    let adjusts = options.get("adjustSemverBumpsForZeroMajorVersion");
    let is_adjusted = adjusts.flag().unwrap_or_else(|| installed_major(facts).is_none_or(|major| major >= 23));
    if facts.tags.has_zero_line() {
        let (breaking, feature) = if is_adjusted { ("minor", "patch") } else { ("major", "minor") };
        draft.set(adjusts, "version.zero-breaking", breaking);
        draft.set(adjusts, "version.zero-feature", feature);
    }
    if options.get("updateDependents").text() == Some("never") {
        draft.set(options.get("updateDependents"), "version.dependants", "never");
    }
    match options.get("specifierSource").text() {
        Some("prompt") => options.get("specifierSource").skip("relx takes the bump from the commits, or from `--bump`"),
        Some("version-plans") => options.get("specifierSource").skip(VERSION_PLANS),
        _ => {}
    }
    if options.get("currentVersionResolver").text().is_some_and(|resolver| resolver != "git-tag") {
        options.get("currentVersionResolver").skip("relx reads the last release from tags");
    }
    options.get("conventionalCommits").skip_if_off("relx takes the bump from the commits, or from `--bump`");
    options.accept_keys(&[
        "fallbackCurrentVersionResolver",
        "preserveLocalDependencyProtocols",
        "logUnchangedProjects",
        "versionActionsOptions",
    ]);
    options.skip_keys(SKIPPED_IN_VERSION);
}

/// nx's defaults differ between its major versions.
fn installed_major(facts: &RepoFacts<'_>) -> Option<u32> {
    let manifest = facts.files.peek("package.json")?;
    let range =
        manifest.root().get("devDependencies").get("nx").or(manifest.root().get("dependencies").get("nx")).text()?;
    range.trim_start_matches(['^', '~']).split('.').next()?.parse().ok()
}

fn commit_types(options: Setting<'_>, draft: &mut Draft) {
    let mut bumps = vec![(Setting::default(), "feat", "minor"), (Setting::default(), "fix", "patch")];
    for (kind, setting) in options.get("types").entries() {
        if kind == "__INVALID__" {
            setting.skip("`version.default-bump` and `changelog.all-commits` cover commits that match no convention");
            continue;
        }
        // A type that is named without a bump keeps its default, or else is a patch.
        let default = bumps.iter().find(|(_, known, _)| *known == kind).map_or("patch", |(_, _, bump)| bump);
        let is_stock =
            ["perf", "refactor", "docs", "build", "types", "chore", "examples", "test", "style", "ci", "revert"]
                .contains(&kind);
        let unnamed = if setting.is_false() || is_stock && !setting.is_true() { "none" } else { default };
        let bump = setting.options().get("semverBump").text().unwrap_or(unnamed);
        bumps.retain(|(_, known, _)| *known != kind);
        bumps.push((setting, kind, bump));

        let changelog = setting.options().get("changelog");
        let title = changelog.options().get("title").text();
        let hidden =
            setting.is_false() || changelog.is_false() || changelog.options().get("hidden").flag() == Some(true);
        Section { origin: setting, kind, title, hidden }.add_to(draft);
    }
    set_bumps(&bumps, draft);
    if options.get("useCommitScope").flag() == Some(true) {
        options.get("useCommitScope").skip("a commit gives its full bump to each package whose files it touches");
    }
}
