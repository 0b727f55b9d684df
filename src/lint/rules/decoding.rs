//! Rules that tell when a message could not be read as it was meant.

use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule};

pub const ENCODING: Rule = Rule {
    name: "message-encoding",
    summary: "The message is valid in its encoding.",
    reason: "Bytes from another code page are read as U+FFFD: their case cannot be checked, and the notes show that \
             character instead.",
    setting: r#""warning""#,
    good: "fix: show the café menu",
    bad: "fix: show the caf\u{FFFD} menu",
    level: Level::Warning,
    check: Check::Message(encoding),
    ..Rule::OFF
};

pub const SIZE: Rule = Rule {
    name: "message-size",
    summary: "A stored commit's message is within the limit of 1 MiB.",
    reason: "If it is longer, relx reads only the header. A longer new message is always rejected.",
    setting: r#""warning""#,
    level: Level::Warning,
    check: Check::Message(|context| {
        let finding =
            || context.at(context.message.header, "the message is over the limit of 1 MiB; only its header is read");
        context.submission.is_oversized.then(finding)
    }),
    ..Rule::OFF
};

fn encoding(context: &RuleContext<'_>) -> Option<Finding> {
    let unread = context.message.text.matches(char::REPLACEMENT_CHARACTER).next()?;
    let finding = context.at(unread, "the message contains bytes that are not UTF-8");
    Some(finding.help("save it as UTF-8, or name its encoding with `git config i18n.commitEncoding`"))
}
