//! Rules on the lines that steer a release: `Release-As` and override blocks.

use crate::lint::finding::quoted;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule};
use crate::message::{BEGIN_OVERRIDE, Lines};

pub const RELEASE_AS: Rule = Rule {
    name: "release-as-format",
    summary: "`Release-As` is spelled correctly, and has a complete version.",
    reason: "Otherwise the mistake shows only at the release, when the commit can no longer be changed.",
    good: "chore: leave beta\n\nRelease-As: 2.0.0",
    bad: "chore: leave beta\n\nRelease-As: 2.0",
    level: Level::Error,
    check: Check::Message(release_as),
    ..Rule::OFF
};

pub const OVERRIDE: Rule = Rule {
    name: "override-format",
    summary: "An override block is closed, and contains a message.",
    reason: "A block without an end marker is plain text, and has no effect.",
    setting: r#""warning""#,
    good: "fix: trim\n\nBEGIN_COMMIT_OVERRIDE\nfeat: trim the buffer\nEND_COMMIT_OVERRIDE",
    bad: "fix: trim\n\nBEGIN_COMMIT_OVERRIDE\nfeat: trim the buffer",
    level: Level::Warning,
    check: Check::Message(override_block),
    ..Rule::OFF
};

fn release_as(context: &RuleContext<'_>) -> Option<Finding> {
    let is_version = |text: &str| context.schemes.iter().any(|scheme| scheme.allows(text));
    if let Some(value) = context.message.release_as {
        let finding = || match value {
            "" => context.at(value, "`Release-As` names no version"),
            _ => context.at(value, format!("{} is not a version", quoted(value))),
        };
        return (!is_version(value)).then(|| finding().help("give all three numbers, as in `Release-As: 2.0.0`"));
    }
    let mut lines =
        Lines::new(context.message.rest).filter(|line| !line.quoted && line.content.starts_with(['R', 'r']));
    let token = lines.find_map(|line| {
        let (token, value) = line.content.rsplit_once(' ')?;
        let letters = token.chars().filter(|c| !matches!(c, ' ' | '-' | '_' | ':')).map(|c| c.to_ascii_lowercase());
        (letters.eq("releaseas".chars()) && is_version(value.trim_start_matches('v'))).then_some(token)
    })?;
    let finding = context.at(token, format!("{} does not set the version", quoted(token)));
    Some(finding.label("did you mean `Release-As:`?").into_warning())
}

fn override_block(context: &RuleContext<'_>) -> Option<Finding> {
    let rest =
        Some(context.message.rest).filter(|rest| !context.message.overridden && rest.contains(BEGIN_OVERRIDE))?;
    let line = Lines::new(rest).find(|line| !line.quoted && line.content.starts_with(BEGIN_OVERRIDE))?;
    let finding = context.at(line.content, "this override block has no effect");
    Some(finding.help("put the message between this token and `END_COMMIT_OVERRIDE`, each on a line of its own"))
}
