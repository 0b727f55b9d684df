//! cocogitto's `cog.toml`.

use super::reason;
use super::tables::packages::{self, NewPackage};
use super::tables::sections::Section;
use super::tables::versions::{release_branches, set_bumps, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, list};
use crate::adopt::source::{ConfigLocation, Document, Reasons, Setting};
use crate::adopt::translate::{Placeholders, Syntax};
use crate::manifest::join;
use crate::report::Result;
use crate::scheme::Version;

pub(super) const TOOL: Tool =
    Tool { name: "cocogitto", role: Role::Releases, places: &[ConfigLocation::File("cog.toml")], import };

const SKIPPED: Reasons<'_> = &[
    (&["post_bump_hooks", "post_package_bump_hooks"], reason::AFTER),
    (&["bump_profiles"], "relx has one `release.prepare`; pass `--config` for another"),
    (&["git_hooks"], "`relx hooks install` checks messages; put other commands in `[hooks.run]`"),
    (&["pre"], reason::PRERELEASE),
    (&["skip_ci"], "put it in `release.message`"),
    (&["from_latest_tag"], "name a tag in `lint.since`, or pass `--range` to `relx lint`"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    let get = |key| config.get(key);
    let tag = format!("{}{{version}}", get("tag_prefix").text().unwrap_or_default());
    // Its source has them under `monorepo`, and its guide at the top.
    let listed = get("monorepo").get("packages").or(get("packages"));
    let has_packages =
        get("generate_mono_repository_package_tags").flag() != Some(false) && listed.entries().next().is_some();
    let mut has_hooks = !get("pre_bump_hooks").items().is_empty();
    if has_packages {
        has_hooks |= monorepo(config, listed, &tag, facts, draft);
    } else {
        set_tag(get("tag_prefix"), &tag, facts, draft);
        listed.skip_if_on("without tags of their own, the packages are released as one");
        get("pre_package_bump_hooks")
            .skip_if_on("the repository is one package; add what you need to `release.prepare`");
        for command in commands(get("pre_bump_hooks")) {
            draft.append(get("pre_bump_hooks"), "release.prepare", command);
        }
        draft.set_text(get("changelog").get("path"), "changelog.path");
        config.accept_keys(&["generate_mono_repository_global_tag", "monorepo_version_separator"]);
    }
    // Where the manifests kept up with the tags, something does set their version.
    let tagged = |version: &Version| facts.tags.all().any(|(_, series)| series.version == *version);
    if !has_hooks && !facts.tags.is_empty() && !facts.members.iter().filter_map(|it| it.version.as_ref()).any(tagged) {
        draft.imply("As cocogitto does: only hooks write the version into files.", "release.files", false);
    }

    commit_types(get("commit_types"), draft);
    if get("scopes").is_set() {
        draft.set(get("scopes"), "commit.scopes", list(get("scopes").texts()));
    }
    release_branches(get("branch_whitelist"), draft);
    draft.set(Setting::default(), "changelog.all-commits", true);
    draft.set(Setting::default(), "release.message", "chore(version): {tag}");
    for (key, path) in [("disable_changelog", "release.changelog"), ("disable_bump_commit", "release.commit")] {
        if get(key).flag() == Some(true) {
            draft.set(get(key), path, false);
        }
    }
    // relx links to the remote's forge, and knows merges and fixups.
    get("changelog").accept_keys(&["remote", "owner", "repository"]);
    for template in ["template", "package_template"].map(|key| get("changelog").get(key)) {
        if template.text().is_some_and(|name| !name.ends_with("remote") && !name.ends_with("default")) {
            template.skip(reason::LAYOUT);
        }
    }
    get("changelog").get("authors").skip_if_on("`changelog.contributors` lists authors, as .mailmap names them");
    config.accept_keys(&["ignore_merge_commits", "ignore_fixup_commits", "skip_untracked"]);
    config.skip_keys(SKIPPED);
    Ok(())
}

/// Returns whether any package has hooks.
fn monorepo(config: Setting<'_>, listed: Setting<'_>, tag: &str, facts: &RepoFacts<'_>, draft: &mut Draft) -> bool {
    let separator = config.get("monorepo_version_separator").text().unwrap_or("-");
    // The global version follows every package that is part of the public API.
    let root_name = Some(facts.root_name()).filter(|name| !listed.get(name).is_set()).unwrap_or("repository");
    let mut global = NewPackage::new(config, root_name, "", tag);
    global.append(Setting::default(), "watch", ".");
    let changelog = config.get("changelog").get("path");
    global.set_changelog(changelog, changelog.text().unwrap_or("CHANGELOG.md"));
    global.set(config.get("pre_bump_hooks"), "release.prepare", list(commands(config.get("pre_bump_hooks"))));

    let mut packages = Vec::new();
    let mut has_hooks = false;
    for (name, options) in listed.entries() {
        let Some(path) = options.get("path").text().and_then(|path| join("", path)) else {
            options.skip("a package needs a path within the repository");
            continue;
        };
        let mut package = NewPackage::new(options, name, &path, &format!("{{name}}{separator}{tag}"));
        for (key, list) in [("include", "watch"), ("ignore", "exclude")] {
            for glob in options.get(key).items() {
                if let Some(text) = glob.text() {
                    package.append(glob, list, text);
                }
            }
        }
        match options.get("changelog_path").text() {
            Some(file) => package.set_changelog(options.get("changelog_path"), file),
            None => package.set(Setting::default(), "changelog.path", "CHANGELOG.md"),
        }
        // cocogitto runs these in the package's folder.
        config.get("pre_package_bump_hooks").overridden();
        let hooks = options.get("pre_bump_hooks").or(config.get("pre_package_bump_hooks"));
        let in_folder = commands(hooks).into_iter().map(|it| format!("cd './{}' && {it}", path.replace('\'', r"'\''")));
        package.set(hooks, "release.prepare", list(in_folder));
        has_hooks |= !hooks.items().is_empty();
        if options.get("public_api").flag() == Some(false) {
            global.append(options.get("public_api"), "exclude", &path);
        }
        // The order comes from the manifests.
        options.accept_keys(&["bump_order"]);
        options.skip_keys(SKIPPED);
        packages.push(package);
    }
    if config.get("generate_mono_repository_global_tag").flag() == Some(false) {
        config.get("pre_bump_hooks").skip_if_on("`release.prepare` runs once for each package; add it to one of them");
    } else {
        packages.push(global);
    }
    let resolver = config.get("monorepo").get("resolver");
    resolver.accept();
    draft.imply("As cocogitto does: a package is released only for its own commits.", "version.dependants", "never");
    packages::add(packages, facts, draft);
    has_hooks
}

fn commands(hooks: Setting<'_>) -> Vec<String> {
    const VARIABLES: Placeholders<'_> = &[
        ("version", "${RELX_VERSION}"),
        ("version_tag", "${RELX_TAG}"),
        ("latest", "${RELX_PREVIOUS_VERSION}"),
        ("package", "${RELX_PACKAGE}"),
    ];
    hooks
        .items()
        .into_iter()
        .filter_map(|hook| hook.translated(|it| Syntax::DoubleBraces.command(it, VARIABLES)))
        .collect()
}

fn commit_types(types: Setting<'_>, draft: &mut Draft) {
    let mut bumps = vec![(Setting::default(), "feat", "minor"), (Setting::default(), "fix", "patch")];
    for (kind, options) in types.entries() {
        if options.is_empty() {
            options.skip("to forbid this type, list the others in `commit.types`");
            continue;
        }
        let (minor, patch) = (options.get("bump_minor").flag(), options.get("bump_patch").flag());
        let default = bumps.iter().find(|(_, known, _)| *known == kind).map_or("none", |(_, _, bump)| bump);
        let bump = match (minor.unwrap_or(default == "minor"), patch.unwrap_or(default == "patch")) {
            (true, _) => "minor",
            (false, true) => "patch",
            (false, false) => "none",
        };
        bumps.retain(|(_, known, _)| *known != kind);
        bumps.push((options, kind, bump));
        let hidden = options.get("omit_from_changelog").flag() == Some(true);
        Section { origin: options, kind, title: options.get("changelog_title").text(), hidden }.add_to(draft);
        options.get("order").skip("sections keep the order of their `[[changelog.section]]` tables");
    }
    set_bumps(&bumps, draft);
}
