//! python-semantic-release, with the defaults of its version 10 and the usual keys of version 7.

use super::reason;
use super::tables::sections::Section;
use super::tables::version_files::{self, VERSION, at, escape};
use super::tables::versions::{imply_major_on_zero, release_branches, set_bumps, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::ConfigLocation::{Action, Table};
use crate::adopt::source::{Document, Reasons, Setting};
use crate::adopt::translate::{Syntax, glob_of_regex, types_in};
use crate::report::Result;
use crate::version::MAIN_NAMES;

pub(super) const TOOL: Tool = Tool {
    name: "python-semantic-release",
    role: Role::Releases,
    places: &[
        Table("pyproject.toml", "tool.semantic_release"),
        Table("setup.cfg", "semantic_release"),
        // The names that its manual gives to `--config`.
        Table("releaserc.toml", "semantic_release"),
        Table("releaserc.json", "semantic_release"),
        Action("python-semantic-release/python-semantic-release"),
    ],
    import,
};

const SKIPPED: Reasons<'_> = &[
    (&["assets"], "relx commits every tracked file that a release changes; `git add` new ones in `release.prepare`"),
    (&["commit_author"], "the release commit has git's own `user.name` and `user.email`"),
    (&["no_git_verify"], reason::GIT_FLAGS),
    (&["build_command_env"], "commands get relx's own environment, without the forge's token"),
];

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    let config = document.root();
    let get = |key| config.get(key);
    let versioned = |text: &str| Syntax::Braces.text(text, &[("version", "{version}")]);
    let tag = get("tag_format").translated(versioned).unwrap_or("v{version}".to_owned());
    set_tag(get("tag_format"), &tag, facts, draft);
    if get("add_partial_tags").flag() == Some(true) {
        let floating = ["{major}", "{major}.{minor}"].map(|part| tag.replace("{version}", part));
        draft.set(get("add_partial_tags"), "release.floating-tags", list(floating));
    }

    let allows_zero = get("allow_zero_version").flag();
    if facts.tags.is_empty() && allows_zero != Some(true) {
        draft.set(get("allow_zero_version"), "version.initial", "1.0.0");
    } else if allows_zero == Some(false) && facts.tags.has_zero_line() {
        get("allow_zero_version").skip("relx stays at 0.x until a breaking change, or `--as 1.0.0`");
    }
    if get("major_on_zero").flag() != Some(false) && facts.tags.has_zero_line() {
        imply_major_on_zero(draft);
    }
    parser(get("commit_parser"), get("commit_parser_options"), draft);
    branches(get("branches"), draft);
    if get("branches").is_set() {
        get("branch").accept()
    } else {
        release_branches(get("branch"), draft)
    }
    files(config, &tag, facts, draft);
    changelog(get("changelog"), get("changelog_file"), draft);

    let message = get("commit_message").translated(versioned);
    draft.set(get("commit_message"), "release.message", message.as_deref().unwrap_or("{version}").trim_end());
    let build = get("build_command");
    if build.is_false() || build.is_empty() {
        build.accept();
    } else if let Some(command) = build.text() {
        draft.append(build, "release.prepare", format!("export NEW_VERSION=\"$RELX_VERSION\"; {}", command.trim()));
    }
    publishing(config, draft);
    config.accept_keys(&["logging_use_named_masks", "version_source", "github_token"]);
    config.skip_keys(SKIPPED);
    Ok(())
}

fn parser(name: Setting<'_>, options: Setting<'_>, draft: &mut Draft) {
    match name.text() {
        None | Some("conventional" | "angular") => {}
        Some("emoji") => {
            draft.set(name, "commit.conventions", list(["gitmoji"]));
            return options.skip_if_on("give each emoji a `[[version.rule]]`");
        }
        Some("conventional-monorepo") => name.skip("give each package a `[[package]]` in the one config at the root"),
        Some(_) => return name.skip("relx does not run custom parsers; describe the header in `commit.patterns`"),
    }
    let mut bumps = Vec::new();
    for (key, default, bump) in [("minor_tags", &["feat"][..], "minor"), ("patch_tags", &["fix", "perf"], "patch")] {
        let types = if options.get(key).is_set() { options.get(key).texts() } else { default.to_vec() };
        bumps.extend(types.into_iter().map(|kind| (options.get(key), kind, bump)));
    }
    let level = options.get("default_bump_level");
    match level.count().and_then(|level| ["none", "none", "patch", "minor", "major"].get(usize::try_from(level).ok()?))
    {
        Some(&bump) if bump != "none" => draft.set(level, "version.default-bump", bump),
        _ => set_bumps(&bumps, draft),
    }
    // Under a default bump, only the larger bumps need rules.
    if draft.has("version.default-bump") {
        bumps.extend(["fix", "perf", "deps", "revert"].map(|kind| (Setting::default(), kind, "patch")));
        set_bumps(&bumps, draft);
    }
    for key in ["allowed_tags", "other_allowed_tags"] {
        draft.named_types.extend(options.get(key).texts().into_iter().map(str::to_owned));
    }
    let squashed = options.get("parse_squash_commits");
    draft.set(squashed, "commit.multiple-changes", squashed.flag().unwrap_or(true));
    options
        .get("ignore_merge_commits")
        .skip_if_off("a merge counts only if none of its commits does, or with `version.first-parent`");
}

fn branches(setting: Setting<'_>, draft: &mut Draft) {
    let mut rows = Vec::new();
    for (_, branch) in setting.entries() {
        let pattern = branch.get("match").text().unwrap_or("(main|master)");
        let Some(name) = branch.or_skip(glob_of_regex(pattern)) else { continue };
        let token = branch.get("prerelease_token").text().unwrap_or("rc");
        let label = (branch.get("prerelease").flag() == Some(true)).then_some(token);
        rows.push((branch, name, label));
    }
    // The main branches need a table only to come before a glob that would match them.
    let has_glob = rows.iter().any(|(_, name, _)| name.contains('*'));
    for (origin, name, label) in rows {
        let is_main = name.trim_matches(['{', '}']).split(',').all(|name| MAIN_NAMES.contains(&name));
        if has_glob || !is_main || label.is_some() {
            draft.add(origin, "branch", Row::of("name", name).maybe("prerelease", label));
        }
    }
}

/// An entry is `file:key` or `file:variable`, and may end in `:nf` for the number or `:tf` for the tag.
fn files(config: Setting<'_>, tag: &str, facts: &RepoFacts<'_>, draft: &mut Draft) {
    for key in ["version_toml", "version_variables", "version_variable"] {
        for entry in config.get(key).items() {
            // Version 7 took several entries in one text.
            for text in entry.text().into_iter().flat_map(|text| text.split(',')) {
                let mut parts = text.trim().splitn(3, ':');
                let (Some(path), Some(name)) = (parts.next(), parts.next()) else {
                    entry.skip("it should be a file and a name, separated by a colon");
                    continue;
                };
                let prefix = tag.split("{version}").next().filter(|_| parts.next() == Some("tf")).unwrap_or_default();
                let (variable, prefix) = (escape(name), escape(prefix));
                let row = match (key, name) {
                    ("version_toml", _) => at(path).with("key", name),
                    (_, "*") => at(path),
                    _ => at(path).with(
                        "pattern",
                        format!(r#"(?:^|[^\w.-]){variable}["\x27]?\s*(?::=|==|[:=@ ])\s*["\x27]?{prefix}{VERSION}"#),
                    ),
                };
                version_files::add(entry, row, facts, draft);
            }
        }
    }
}

fn changelog(options: Setting<'_>, oldest_key: Setting<'_>, draft: &mut Draft) {
    let templates = options.get("default_templates");
    draft.set_text(templates.get("changelog_file").or(options.get("changelog_file")).or(oldest_key), "changelog.path");
    draft.set(Setting::default(), "changelog.all-commits", true);
    for pattern in options.get("exclude_commit_patterns").items() {
        let is_type = |kind: &String| kind.chars().all(|c| c.is_ascii_lowercase());
        match pattern.text().and_then(types_in).filter(|types| types.iter().all(is_type)) {
            Some(types) => types.iter().for_each(|kind| Section::hidden(pattern, kind).add_to(draft)),
            None => {
                pattern.skip("relx hides whole types; a `[[version.rule]]` with `bump = \"skip\"` drops other commits")
            }
        }
    }
    // relx finds the place for the notes, and tells the format by the file's extension.
    options.accept_keys(&["mode", "insertion_flag"]);
    templates.accept_keys(&["output_format"]);
    templates.get("mask_initial_release").skip_if_on("the first release's notes list its commits");
    options.skip_keys(&[(&["template_dir", "environment"], reason::LAYOUT)]);
}

fn publishing(config: Setting<'_>, draft: &mut Draft) {
    let remote = config.get("remote");
    if let Some(name) = remote.get("name").text().filter(|name| *name != "origin") {
        draft.set(remote.get("name"), "forge.remote", name);
    }
    let kind = remote.get("type").or(config.get("hvcs"));
    if let Some(name) = kind.text().filter(|name| *name != "github") {
        draft.set(kind, "forge.kind", name);
    }
    remote.accept_keys(&["ignore_token_for_push"]);
    remote.skip_keys(&[(&["domain", "api_domain", "url"], "give the full URL of the API as `forge.api-url`")]);
    let usual_token = remote.get("token").is_table()
        && remote
            .get("token")
            .get("env")
            .text()
            .is_some_and(|name| ["GH_TOKEN", "GITHUB_TOKEN", "GITLAB_TOKEN", "GITEA_TOKEN"].contains(&name));
    if !usual_token {
        remote.get("token").skip("relx reads the token from the forge's usual variable, such as GITHUB_TOKEN");
    }

    // Without a build there is nothing to attach, and a glob that matches nothing stops a release.
    let publish = config.get("publish");
    let uploads = publish.get("upload_to_vcs_release").or(config.get("upload_to_release")).flag() != Some(false);
    let globs = publish.get("dist_glob_patterns");
    let patterns =
        if globs.is_set() { globs.texts() } else { Vec::from_iter(draft.has("release.prepare").then_some("dist/*")) };
    patterns.into_iter().filter(|_| uploads).for_each(|glob| draft.append(globs, "forge.assets", glob));
    let pypi = ["upload_to_repository", "upload_to_pypi"].map(|key| config.get(key));
    if let Some(on) = pypi.into_iter().filter(|setting| setting.flag() == Some(true)).last() {
        draft.add(on, "publish", Row::of("kind", "pypi"));
    }
}
