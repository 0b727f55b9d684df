//! Finds the first rule that applies to a published version.

use std::collections::BTreeSet;

use super::settings::{Action, Message, Rule, Selector};
use crate::report::Result;
use crate::scheme::Version;

pub struct RuleMatch<'a> {
    /// `None` if it waits on a command that was not run.
    pub action: Option<Action>,
    /// The rule, as the plan names it.
    pub reason: String,
    pub message: Option<&'a Message>,
}

/// The first rule that applies to `version`, one of `all`. `ask` runs a rule's command, or declines to.
pub fn first_match<'a>(
    rules: &'a [Rule],
    version: &Version,
    all: &[Version],
    ask: impl Fn(&str) -> Result<Option<bool>>,
) -> Result<Option<RuleMatch<'a>>> {
    let supported =
        |reason: &str| Ok(Some(RuleMatch { action: Some(Action::Support), reason: reason.to_owned(), message: None }));
    let stable = || all.iter().filter(|other| other.is_stable());
    let core = |version: &Version| [version.major, version.minor, version.patch];
    // How many higher numbers there are at this place of X.Y.Z, among versions that agree before it.
    let newer_at = |place: usize| {
        let own = core(version);
        let newer = stable().map(core).filter(|other| other[..place] == own[..place] && other[place] > own[place]);
        newer.map(|other| other[place]).collect::<BTreeSet<_>>().len()
    };
    for rule in rules {
        match rule {
            Rule::SupportLatest { majors, minors, patches } => {
                if version.is_stable()
                    && [majors, minors, patches].iter().enumerate().all(|(place, count)| count.covers(newer_at(place)))
                {
                    return supported("support-latest");
                }
            }
            Rule::SupportPrerelease { count } => {
                let newer = all.iter().filter(|other| core(other) == core(version) && *other > version).count();
                if count.covers(newer) && !stable().any(|other| core(other) == core(version)) {
                    return supported("support-prerelease-if-not-released");
                }
            }
            Rule::Select { selector, action, message } => {
                let (applies, reason) = match selector {
                    Selector::All => (Some(true), "deprecate-all".to_owned()),
                    Selector::Range(range) => (Some(range.contains(version)), format!("range `{range}`")),
                    Selector::Command(command) => (ask(command)?, format!("command `{command}`")),
                };
                if applies != Some(false) {
                    return Ok(Some(RuleMatch { action: applies.map(|_| *action), reason, message: message.as_ref() }));
                }
            }
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::super::DeprecateSettings;
    use super::*;

    fn supported(config: &str) -> String {
        let settings: DeprecateSettings = toml::from_str(config).unwrap();
        let published = "1.0.0 1.1.0 1.1.1 2.0.0-rc.1 2.0.0 2.0.1 2.3.0 2.3.1 2.3.2 2.4.0-beta.1 3.0.0-rc.1 3.0.0-rc.2";
        let all: Vec<Version> = published.split(' ').map(|version| version.parse().unwrap()).collect();
        let is_supported = |version: &&Version| {
            let matched =
                first_match(&settings.rules, version, &all, |command| Ok(Some(command == version.to_string())))
                    .unwrap();
            matched.is_some_and(|matched| matched.action == Some(Action::Support))
        };
        all.iter().filter(is_supported).map(Version::to_string).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn by_default_the_latest_and_each_coming_version_s_last_prerelease_stay() {
        assert_eq!(supported(""), "2.3.2 2.4.0-beta.1 3.0.0-rc.2");
    }

    #[test]
    fn counts_apply_within_each_major_and_minor() {
        assert_eq!(supported("rules = [{ rule = 'support-latest', majors = 2 }]"), "1.1.1 2.3.2");
        assert_eq!(
            supported("rules = [{ rule = 'support-latest', minors = 'all', patches = 2 }]"),
            "2.0.0 2.0.1 2.3.1 2.3.2"
        );
        assert_eq!(
            supported("rules = [{ rule = 'support-prerelease-if-not-released', count = 'all' }]"),
            "2.4.0-beta.1 3.0.0-rc.1 3.0.0-rc.2"
        );
    }

    #[test]
    fn the_first_rule_that_applies_wins() {
        let rules = "rules = [{ command = '1.1.0', action = 'deprecate' }, { range = '1.x', action = 'support' }]";
        assert_eq!(supported(rules), "1.0.0 1.1.1");
        assert_eq!(supported("rules = ['deprecate-all', 'support-latest']"), "");
    }
}
