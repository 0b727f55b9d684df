//! The commit-analyzer and release-notes-generator plugins.

use super::plugins::Plugin;
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::adopt::import::tables::parser_options;
use crate::adopt::source::{Document, IS_CODE, Setting, read_module};
use crate::adopt::translate::glob;
use crate::report::Result;

pub fn rules(plugin: &Plugin<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    parser(plugin, draft);
    let setting = plugin.get("releaseRules");
    let module = read_module(facts.files, setting)?;
    if module.is_none() && setting.peek_text().is_some() {
        setting.skip("this module is not in the work tree; install it, then run `relx init --force`");
        return Ok(());
    }
    let listed = module.as_ref().map_or(setting, Document::root).items();
    let rules: Vec<Rule<'_>> = listed.into_iter().filter_map(|origin| origin.or_skip(Rule::read(origin))).collect();
    for (index, rule) in rules.iter().enumerate() {
        let bump = rule.bump.unwrap_or_else(|| rule.no_release(&rules[..index], &rules[index + 1..]));
        let row = rule.globs.iter().fold(Row::default(), |row, (field, glob)| row.with(field, glob));
        let row = rule.marks.iter().fold(row, |row, mark| row.with(mark, true));
        draft.add(rule.origin, "version.rule", row.with("bump", bump));
        draft.named_types.extend(rule.glob("type").map(str::to_owned));
    }
    if let Some(document) = &module {
        draft.close(document);
    }
    Ok(())
}

pub fn notes(plugin: &Plugin<'_>, draft: &mut Draft) {
    parser(plugin, draft);
    plugin.get("writerOpts").skip("`changelog.template` changes the layout of the notes");
    for key in ["host", "linkCompare", "linkReferences", "commit", "issue"] {
        plugin.get(key).skip("relx uses the link format of the remote's forge");
    }
}

/// The options that both plugins take.
fn parser(plugin: &Plugin<'_>, draft: &mut Draft) {
    let preset = parser_options::preset(plugin.get("preset").or(plugin.get("config")), draft);
    let config = plugin.get("presetConfig");
    parser_options::preset_config(config, draft);
    let id_has_prefix = parser_options::id_has_prefix(config);
    parser_options::issue_prefixes(plugin.get("parserOpts").get("issuePrefixes"), id_has_prefix, draft);
    parser_options::options(plugin.get("parserOpts"), preset, draft);
}

struct Rule<'a> {
    origin: Setting<'a>,
    globs: Vec<(&'a str, String)>,
    /// `breaking` and `revert`.
    marks: Vec<&'a str>,
    /// `None` for no release.
    bump: Option<&'a str>,
}

impl<'a> Rule<'a> {
    /// A rule comes over whole or not at all: without one of its conditions it would match more.
    fn read(origin: Setting<'a>) -> Result<Self, String> {
        if origin.has_code() {
            return Err(IS_CODE.to_owned());
        }
        let mut rule = Self { origin, globs: Vec::new(), marks: Vec::new(), bump: None };
        for (key, setting) in origin.entries() {
            match key {
                "release" if setting.is_false() || !setting.is_set() => setting.accept(),
                "release" => rule.bump = Some(setting.text().ok_or("`release` is a bump or false")?),
                // `false` is no condition.
                "breaking" | "revert" => rule.marks.extend((setting.flag() == Some(true)).then_some(key)),
                "header" | "body" | "footer" | "message" => {
                    return Err(format!("relx's rules match type, scope, subject and emoji, not the `{key}`"));
                }
                _ => {
                    let pattern = setting.text().ok_or_else(|| format!("relx matches `{key}` only against a glob"))?;
                    rule.globs.push((parser_options::field(key), glob(pattern)?));
                }
            }
        }
        Ok(rule)
    }

    fn glob(&self, field: &str) -> Option<&str> {
        self.globs.iter().find(|(name, _)| *name == field).map(|(_, glob)| glob.as_str())
    }

    /// `release: false` beats the rules before it and yields to those after it. In relx `skip` beats all
    /// and `none` yields to all, so this picks the one that the neighbours call for.
    fn no_release(&self, earlier: &[Self], later: &[Self]) -> &'static str {
        const NEIGHBOURS: usize = 200;
        let narrows = |other: &Self| self.globs.iter().all(|(field, glob)| other.glob(field) == Some(glob));
        let overlaps =
            |other: &Self| self.globs.iter().all(|(field, glob)| other.glob(field).is_none_or(|theirs| theirs == glob));
        let has_exception = later.iter().take(NEIGHBOURS).any(|other| other.bump.is_some() && narrows(other));
        let must_win = earlier
            .iter()
            .take(NEIGHBOURS)
            .any(|other| other.bump.is_some() && other.marks.is_empty() && overlaps(other));
        let is_opt_out = self.glob("type").is_none() && !self.globs.is_empty();
        if !has_exception && (must_win || is_opt_out) { "skip" } else { "none" }
    }
}
