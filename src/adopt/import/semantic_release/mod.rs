//! semantic-release's config, and the plugins that relx has a counterpart of.

mod analyzer;
mod branches;
mod ethima;
mod follow_up;
mod forge;
mod gitmoji;
mod plugins;
mod steps;

use super::tables::versions::{imply_major_on_zero, set_tag};
use super::{Role, Tool};
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::Draft;
use crate::adopt::source::{ConfigLocation, Document, Inheritance, Setting, first_config, locate_config};
use crate::adopt::translate::Syntax;
use crate::report::Result;
use plugins::Kind;

const MANIFEST: &str = "package.json";

const OWN_CONFIG: ConfigLocation = ConfigLocation::Cosmiconfig("release");

pub(super) const TOOL: Tool = Tool {
    name: "semantic-release",
    role: Role::Releases,
    places: &[OWN_CONFIG, ethima::CONFIG, ConfigLocation::DevDependency("semantic-release")],
    import,
};

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    // Ethima's pipelines name the shared config on the command line, so its own file may be the only sign of it.
    if locate_config(facts.files, &[OWN_CONFIG]).is_none() && locate_config(facts.files, &[ethima::CONFIG]).is_some() {
        imply_versions(facts, draft);
        ethima::import(document.root(), facts, draft);
        return Ok(());
    }
    // What that config sets has no keys in this one; `ethima::import` carries it over.
    let known = |name: &str| (name == ethima::NAME).then(|| Document::empty(name));
    let mut inheritance = Inheritance::new(facts.files, &[], &known);
    inheritance.resolve(document)?;
    let is_ethima = inheritance.has_known;
    let config = document.root();

    let tag = config.get("tagFormat");
    if let Some(pattern) = tag.translated(|format| Syntax::Lodash.text(format, &[("version", "{version}")])) {
        set_tag(tag, &pattern, facts, draft);
    }
    imply_versions(facts, draft);
    // The defaults hold only if nothing unread can have replaced them.
    let has_defaults = inheritance.is_complete && !is_ethima && !config.may_hide_keys();
    branches::import(config.get("branches").or(config.get("branch")), has_defaults, facts, draft);

    let plugins = plugins::listed(config, has_defaults);
    let uses = |kind| plugins.iter().any(|plugin| plugin.kind == kind);
    for plugin in &plugins {
        match plugin.kind {
            Kind::Analyzer => analyzer::rules(plugin, facts, draft)?,
            Kind::Notes => analyzer::notes(plugin, draft),
            Kind::Gitmoji => gitmoji::import(plugin, uses(Kind::Analyzer), draft),
            Kind::Changelog => steps::changelog(plugin, draft),
            Kind::Git => steps::git(plugin, draft),
            Kind::Exec => steps::exec(plugin, draft),
            Kind::Npm => steps::npm(plugin, facts, draft),
            Kind::Github => forge::github(plugin, draft),
            Kind::Gitlab => forge::gitlab(plugin, draft),
            Kind::Backmerge => follow_up::backmerge(plugin, draft),
            Kind::Deprecate => follow_up::deprecate(plugin, draft),
        }
    }
    let list = config.get("plugins");
    let knows_all = if list.is_set() { list.items().into_iter().all(plugins::is_named) } else { has_defaults };
    if knows_all {
        switch_off_unused(uses, facts, draft);
    }
    if is_ethima {
        let own = first_config(facts.files, &[ethima::CONFIG])?;
        ethima::import(own.as_ref().map(Document::root).unwrap_or_default(), facts, draft);
        if let Some(document) = &own {
            draft.close(document);
        }
    }

    skip_the_rest(config);
    Ok(())
}

/// relx does by default what semantic-release does only with a plugin.
fn switch_off_unused(uses: impl Fn(Kind) -> bool, facts: &RepoFacts<'_>, draft: &mut Draft) {
    if !uses(Kind::Changelog) {
        draft.imply("semantic-release had no changelog plugin here.", "release.changelog", false);
    }
    if !uses(Kind::Git) {
        draft.imply("semantic-release had no git plugin here: the tag goes on HEAD.", "release.commit", false);
        if !(uses(Kind::Npm) && facts.files.has(MANIFEST)) {
            draft.imply("It also did not write the version into any file.", "release.files", false);
        }
    }
}

fn skip_the_rest(config: Setting<'_>) {
    config.get("$schema").accept();
    config
        .get("repositoryUrl")
        .skip("relx pushes to the git remote; `forge.remote` and `forge.repository` name another");
    config.get("dryRun").skip_if_on("pass `--dry-run` to `relx release`");
    config.get("debug").skip_if_on("`relx next --explain` shows how a version is calculated");
    if config.get("ci").flag() == Some(true) {
        config.get("ci").skip("relx releases wherever it is run, and publishes only with `--publish`");
    }
    config.get("noCi").accept();
}

fn imply_versions(facts: &RepoFacts<'_>, draft: &mut Draft) {
    if facts.tags.is_empty() {
        draft.imply("As semantic-release does.", "version.initial", "1.0.0");
    } else if facts.tags.has_zero_line() {
        imply_major_on_zero(draft);
    }
}
