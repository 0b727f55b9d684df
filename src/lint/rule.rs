//! What a rule is: its documentation, its defaults and its check.

use std::borrow::Cow;

use super::{Conditions, Finding, Level, LintSettings, Submission, Value, When};
use crate::message::{Change, CommitSettings, Convention, Message, Sections, Syntax};
use crate::scheme::Scheme;
use crate::text::Span;

pub struct Rule {
    pub name: &'static str,
    /// What it asks for under its default `when`, in one line.
    pub summary: &'static str,
    /// Why one would ask for it, and what else there is to know.
    pub reason: &'static str,
    /// The rule's value in `[lint.rules]` under which the two examples pass and fail.
    pub setting: &'static str,
    pub good: &'static str,
    pub bad: &'static str,
    pub level: Level,
    /// `None` if `never` makes no difference to it.
    pub when: Option<When>,
    /// The default; its variant tells what kind of value the rule takes.
    pub value: fn() -> Value,
    pub(super) headers: Headers,
    pub(super) check: Check,
}

impl Rule {
    /// What a rule is unless it says otherwise: off, for every header, with no `when` and no value.
    pub(super) const OFF: Self = Self {
        name: "",
        summary: "",
        reason: "",
        setting: r#""error""#,
        good: "",
        bad: "",
        level: Level::Off,
        when: None,
        value: || Value::None,
        headers: Headers::All,
        check: Check::Elsewhere,
    };
}

/// The headers that a rule checks by default. Once the user sets it, it checks all.
#[derive(Clone, Copy)]
pub(super) enum Headers {
    All,
    /// Those of any convention, but not of a pattern.
    Conventions,
    /// Those of Conventional Commits and of angular.
    Conventional,
}

#[derive(Clone, Copy)]
pub(super) enum Check {
    Message(fn(&RuleContext<'_>) -> Option<Finding>),
    /// Runs for a message, but not for a title, which could never pass it.
    Commit(fn(&RuleContext<'_>) -> Option<Finding>),
    /// Runs for each header that matches a convention or a pattern.
    Change(fn(&RuleContext<'_>, &Change<'_>) -> Option<Finding>),
    /// It takes more than one message, so the command that has them all makes the check.
    Elsewhere,
}

/// A rule under the effective settings.
#[derive(Clone)]
pub struct ActiveRule<'s> {
    pub rule: &'static Rule,
    pub level: Level,
    pub when: When,
    pub value: Cow<'s, Value>,
    /// `None` if `[lint.rules]` does not name it.
    pub conditions: Option<&'s Conditions>,
    /// Whether `[lint.rules]` names it.
    pub is_set: bool,
}

impl<'s> ActiveRule<'s> {
    pub(super) fn new(rule: &'static Rule, settings: &'s LintSettings) -> Self {
        let set = settings.rules.get(rule.name);
        let level = match (set, rule.level) {
            (Some(set), _) if let Some(level) = set.level => level,
            (Some(_), Level::Off) => Level::Error,
            _ if rule.name == super::rules::HEADER_FORMAT && !settings.strict => Level::Warning,
            (_, level) => level,
        };
        let value = set.and_then(|set| set.value.as_ref()).map_or_else(|| Cow::Owned((rule.value)()), Cow::Borrowed);
        let when = set.and_then(|set| set.when).or(rule.when).unwrap_or(When::Always);
        Self { rule, level, when, value, conditions: set.map(|set| &set.conditions), is_set: set.is_some() }
    }

    pub(super) fn applies_to(&self, syntax: Syntax) -> bool {
        self.is_set
            || match self.rule.headers {
                Headers::All => true,
                Headers::Conventions => matches!(syntax, Syntax::Convention(_)),
                Headers::Conventional => {
                    matches!(syntax, Syntax::Convention(Convention::Conventional | Convention::Angular))
                }
            }
    }
}

/// All that a check may look at.
pub(super) struct RuleContext<'a> {
    pub active: &'a ActiveRule<'a>,
    pub message: &'a Message<'a>,
    pub sections: &'a Sections<'a>,
    pub submission: &'a Submission<'a>,
    pub commit: &'a CommitSettings,
    pub settings: &'a LintSettings,
    pub schemes: &'a [Scheme],
    /// The types that `type-enum` insists on, if it does.
    pub listed_types: Option<&'a [String]>,
    /// Whether a header that matches nothing is an error.
    pub is_strict: bool,
}

impl RuleContext<'_> {
    pub fn value(&self) -> &Value {
        &self.active.value
    }

    pub fn is_always(&self) -> bool {
        self.active.when == When::Always
    }

    pub fn span(&self, part: &str) -> Span {
        self.message.span(part)
    }

    /// A finding that underlines `part`.
    pub fn at(&self, part: &str, message: impl Into<String>) -> Finding {
        Finding::new(self.span(part), message)
    }

    /// A finding that points just past `part`.
    pub fn after(&self, part: &str, message: impl Into<String>) -> Finding {
        Finding::new(Span::at(self.span(part).end), message)
    }

    /// The end of the message, where what is missing would go.
    pub fn end(&self) -> Span {
        self.message.end(self.sections)
    }
}
