//! Sections and version rules for a type that no commit can have, because lint rejects it.

use super::{Check, Problem};
use crate::config::Config;
use crate::lint::{Linter, Severity, Stage, Submission, TYPE_ENUM};
use crate::message::Convention;
use crate::project::Package;
use crate::version::RuleBump;

/// git's own reverts and a monorepo's dependency updates get these types without a header that names them.
const IMPLIED: [&str; 2] = ["revert", "deps"];

pub fn check(config: &Config) -> Vec<Problem> {
    let commit = &config.commit;
    // Patterns and the other conventions have further ways to write a type, such as `[FEATURE]` for `feat`.
    let is_plain = |it: &Convention| matches!(it, Convention::Conventional | Convention::Angular | Convention::Gitmoji);
    if !commit.patterns.is_empty() || !commit.conventions.iter().all(is_plain) {
        return Vec::new();
    }
    let linter = Linter::new(commit, &config.lint);
    let has_own_list = linter.listed_types().is_some_and(|types| *types != *commit.types);
    let list = if has_own_list { "the list of the rule `type-enum`" } else { "`types` in `[commit]`" };

    let mut found: Vec<(&str, &str)> = Vec::new();
    for package in config.project().resolve_packages().unwrap_or_default() {
        // A section also lists gitmoji and change files, which lint does not check for a type.
        let has_other_entries =
            commit.conventions.contains(&Convention::Gitmoji) || package.version.uses_change_files();
        let sections = package.changelog.sections.iter().filter(|section| !section.hidden && !has_other_entries);
        let rules = package.version.rules.iter().filter(|rule| !matches!(rule.bump, RuleBump::None | RuleBump::Skip));
        let of_sections = sections.map(|section| (section.kind.as_str(), "a changelog section"));
        let of_rules = rules.filter_map(|rule| Some((rule.kind.as_ref()?.as_str(), "a version rule")));
        for (kind, setting) in of_sections.chain(of_rules) {
            let is_new = !found.iter().any(|(known, _)| known.eq_ignore_ascii_case(kind));
            if is_new && is_rejected(&linter, kind) && !is_alias(&linter, &package, kind) {
                found.push((kind, setting));
            }
        }
    }
    let problem = |(kind, setting)| {
        let message = format!("the config has {setting} for the type `{kind}`, but lint rejects that type");
        Problem::warning(Check::Config, message, format!("add it to {list}, and keep the other types in that list"))
    };
    found.into_iter().map(problem).collect()
}

/// Asks the linter itself, so that `type-enum`'s own settings and `lint.ignore` count.
fn is_rejected(linter: &Linter<'_>, kind: &str) -> bool {
    // Not a glob, an emoji or a shortcode.
    let is_word = kind.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    let listed = linter.listed_types().unwrap_or_default().iter().map(String::as_str);
    if !is_word || listed.chain(IMPLIED).any(|known| known.eq_ignore_ascii_case(kind)) {
        return false;
    }
    let header = format!("{}: change something", kind.to_lowercase());
    let verdict = linter.lint(&Submission::new(&header, Stage::Commit));
    verdict.findings.iter().any(|finding| finding.rule == TYPE_ENUM && finding.severity == Severity::Error)
}

/// Whether it shares its section with an allowed type, as `feature` does with `feat` for the sake of old commits.
fn is_alias(linter: &Linter<'_>, package: &Package<'_>, kind: &str) -> bool {
    let sections = &package.changelog.sections;
    let own = sections.iter().find(|section| section.kind.eq_ignore_ascii_case(kind));
    let Some(own) = own.filter(|own| own.title.is_some()) else { return false };
    sections.iter().any(|other| other.title == own.title && !is_rejected(linter, &other.kind))
}
