//! Packages that are Go modules. Go finds a module's versions only under one form of tag, such as `api/v0.1.0`.

use super::files::{CommitTree, WorkTree};
use super::{Package, Project};
use crate::git::{Oid, Ref, Repo};
use crate::manifest::{GoModule, Manifests, Tree, child, is_foreign};
use crate::report::{Error, Result};
use crate::scheme::{Scheme, Version};
use crate::text::first_few;
use crate::version::{Decision, PackageId, TagPattern};

/// Gives Go's form of tag to each module for which neither the config nor its releases so far have chosen another.
pub fn adopt_tags(repo: &Repo, packages: &mut [Package<'_>]) -> Result<()> {
    let modules = find(repo, packages)?;
    if modules.is_empty() {
        return Ok(());
    }
    let refs = repo.tags()?;
    for (id, module) in &modules {
        let (package, pattern) = (&packages[*id], TagPattern::with_prefix(&module.tag_prefix));
        // `api` and `api/v2` share a form, and the major version tells their tags apart.
        let siblings = || modules.iter().filter(|(other, it)| other != id && it.tag_prefix == module.tag_prefix);
        let is_taken = siblings().any(|(_, sibling)| sibling.major == module.major)
            || packages.iter().any(|other| {
                other.id != *id
                    && other.tags.pattern.as_ref() == Some(&pattern)
                    && siblings().all(|(sibling, _)| *sibling != other.id)
            });
        if is_taken || pattern.named("").is_err() {
            continue;
        }
        let mut tags = package.tags.clone();
        let is_configured = tags.pattern.as_ref() == Some(&pattern);
        if !is_configured {
            tags = tags.moved_to(pattern);
        }
        if siblings().next().is_some() {
            let majors = || siblings().map(|(_, sibling)| sibling.major.unwrap_or(0));
            let own = module.major.unwrap_or(0);
            // The lowest of them has the history from before the others were split off.
            let start = if majors().any(|major| major < own) { own } else { 0 };
            tags.majors = Some(start..majors().filter(|&major| major > own).min().unwrap_or(u64::MAX));
        }
        let in_go_form = refs.iter().filter_map(|tag| tags.read(&tag.name)).filter(|read| !read.is_former);
        let has_series = || {
            let last = last_in_own_form(package, &refs);
            last.is_some() && last >= in_go_form.map(|read| read.version).max()
        };
        if is_configured || package.has_default_tags && !has_series() {
            packages[id.index()].tags = tags;
        }
    }
    Ok(())
}

fn find(repo: &Repo, packages: &[Package<'_>]) -> Result<Vec<(PackageId, GoModule)>> {
    let mut named = packages.iter().filter(|it| it.name.is_some() && it.version.scheme == Scheme::Semver).peekable();
    if named.peek().is_none() {
        return Ok(Vec::new());
    }
    let tree: Box<dyn Tree> = match repo.work_tree() {
        Some(_) => Box::new(WorkTree::new(repo)?),
        None => Box::new(CommitTree::new(repo, repo.head()?)),
    };
    // A `go.mod` that cannot be read is reported with the other manifests.
    let module = |package: &Package<'_>| {
        let bytes = tree.read(&child(package.path, GoModule::MANIFEST)).ok()??;
        Some((package.id, GoModule::read(package.path, &bytes)?))
    };
    Ok(named.filter_map(module).collect())
}

fn last_in_own_form(package: &Package<'_>, refs: &[Ref]) -> Option<Version> {
    refs.iter().filter_map(|tag| package.tags.read(&tag.name)).filter(|it| !it.is_former).map(|it| it.version).max()
}

/// The lowest version that Go takes for a module whose path ends in `/v2` or higher.
pub fn first_version(manifests: &Manifests<'_>, package: &Package<'_>) -> Result<Option<Version>> {
    if package.name.is_none() {
        return Ok(None);
    }
    let major = manifests.go_module(package.id)?.and_then(|module| module.major);
    Ok(major.filter(|&major| major > 1).map(|major| Version::new(major, 0, 0)))
}

/// Refuses a version whose tag would belong to the module in a major version's folder.
pub fn refusal(package: &Package<'_>, decision: &Decision) -> Option<Error> {
    let (next, tag, name) = (decision.next.as_ref()?, decision.tag.as_ref()?, package.name?);
    package.tags.majors.as_ref().filter(|majors| !majors.contains(&next.major))?;
    let error = Error::new(format!("{name} {next} would be tagged {tag}, which Go reads as another module's version"));
    Some(error.hint("make that change in the other module, or correct its message with an `[[override]]`"))
}

pub fn warn_of_unusable_tags(project: &Project<'_>, manifests: &Manifests<'_>, decisions: &[Decision]) {
    for decision in decisions {
        let package = &project.packages[decision.package_id];
        let (Some(name), Some(next), Some(tag)) = (package.name, &decision.next, &decision.tag) else { continue };
        // A manifest that cannot be read stops the release later.
        let Ok(Some(module)) = manifests.go_module(package.id) else { continue };
        let pattern = TagPattern::with_prefix(&module.tag_prefix);
        if *tag != pattern.format(next)
            && let Some(own) = &package.tags.pattern
        {
            project.warn(format!(
                "Go cannot use the tag {tag} as a version of the module in `{name}`; give that package \
                 `tag = \"{pattern}\"` and `version.former-tags = [\"{own}\"]`, \
                 or if nobody imports it, list its go.mod with `skip = true`"
            ));
        }
    }
}

/// A package's tag is no version of the modules further down. Those in a `go.work`, or with tags, are meant to have one.
pub fn warn_of_untagged_modules(
    project: &Project<'_>,
    manifests: &Manifests<'_>,
    tip: Oid,
    decisions: &[Decision],
) -> Result<()> {
    for decision in decisions {
        let Some(tag) = &decision.tag else { continue };
        // Reading the manifests is too slow for every `next`.
        let has = |name| project.repo.trees().entry_at(tip, &child(project.packages[decision.package_id].path, name));
        if has(GoModule::MANIFEST)?.is_none() && has(GoModule::WORKSPACE)?.is_none() {
            continue;
        }
        // A manifest that cannot be read stops the release later.
        let modules = manifests.inner_go_modules(decision.package_id).unwrap_or_default();
        let tags = if modules.is_empty() { Vec::new() } else { project.repo.tags()? };
        let mut folders = Vec::new();
        for (folder, module, is_in_workspace) in modules {
            let is_version = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit());
            let is_tagged = || tags.iter().any(|tag| tag.name.strip_prefix(&module.tag_prefix).is_some_and(is_version));
            let is_public =
                !is_foreign(&child(folder, GoModule::MANIFEST)) && !folder.split('/').any(|it| it == "internal");
            // A major version's folder has no tags of its own form.
            let is_served = decision
                .next
                .as_ref()
                .is_some_and(|next| *tag == TagPattern::with_prefix(&module.tag_prefix).format(next));
            if is_public && !is_served && (is_in_workspace || is_tagged()) {
                folders.push(folder);
            }
        }
        if !folders.is_empty() {
            project.warn(format!(
                "Go does not accept the tag {tag} as a version of the module in {}; give each module a \
                 `[[package]]`, or if nobody imports it, list its go.mod with `skip = true`",
                first_few(&folders)
            ));
        }
    }
    Ok(())
}
