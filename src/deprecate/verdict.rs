//! Settles each published version by the rules, in order.

use std::collections::BTreeSet;

use super::settings::{Action, Notice, Rule, Which};
use crate::report::Result;
use crate::scheme::Version;

pub struct Verdict<'a> {
    /// `None` if it waits on a command that was not run.
    pub action: Option<Action>,
    /// The rule, as the plan names it.
    pub reason: String,
    pub message: Option<&'a Notice>,
}

/// The first rule's word on `version`, one of `all`. `ask` runs a rule's command, or declines to.
pub fn settle<'a>(
    rules: &'a [Rule],
    version: &Version,
    all: &[Version],
    ask: impl Fn(&str) -> Result<Option<bool>>,
) -> Result<Option<Verdict<'a>>> {
    let supported =
        |reason: &str| Ok(Some(Verdict { action: Some(Action::Support), reason: reason.to_owned(), message: None }));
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
            Rule::Settle { which, action, message } => {
                let (picked, reason) = match which {
                    Which::All => (Some(true), "deprecate-all".to_owned()),
                    Which::Range(range) => (Some(range.contains(version)), format!("range `{range}`")),
                    Which::Command(command) => (ask(command)?, format!("command `{command}`")),
                };
                if picked != Some(false) {
                    return Ok(Some(Verdict { action: picked.map(|_| *action), reason, message: message.as_ref() }));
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
            let verdict =
                settle(&settings.rules, version, &all, |command| Ok(Some(command == version.to_string()))).unwrap();
            verdict.is_some_and(|verdict| verdict.action == Some(Action::Support))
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
    fn the_first_rule_to_speak_wins() {
        let rules = "rules = [{ command = '1.1.0', action = 'deprecate' }, { range = '1.x', action = 'support' }]";
        assert_eq!(supported(rules), "1.0.0 1.1.1");
        assert_eq!(supported("rules = ['deprecate-all', 'support-latest']"), "");
    }
}
