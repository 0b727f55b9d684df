//! Rules that depend on where a message is checked.

use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Stage};
use crate::message::Generated;

pub const AUTOSQUASH: Rule = Rule {
    name: "autosquash",
    summary: "No `fixup!`, `squash!` or `amend!` commit is merged.",
    reason: "Such a commit is meant to be squashed into another. It passes at commit time, is a warning at push, and \
             an error in a range, in CI and as a title.",
    good: "fix: trim the buffer",
    bad: "fixup! fix: trim the buffer",
    level: Level::Error,
    check: Check::Message(autosquash),
    ..Rule::OFF
};

pub const LOCAL_ONLY: Rule = Rule {
    name: "local-only",
    summary: "No commit that matches `local-only` is merged.",
    reason: "`local-only` in `[lint]` lists regexes for the headers of unfinished work, such as `^wip`. Like \
             `fixup!`, such a commit passes at commit time, is a warning at push, and an error in a range, in CI \
             and as a title. No other rule checks it.",
    level: Level::Error,
    check: Check::Message(local_only),
    ..Rule::OFF
};

pub const TITLE_BUMP: Rule = Rule {
    name: "title-bump",
    summary: "A pull request's title gives at least the same bump as its commits.",
    reason: "A squash keeps only the title, so a `fix:` title over a `feat:` commit loses the minor release. Only \
             `relx lint --ci` sees both.",
    setting: r#""warning""#,
    level: Level::Warning,
    ..Rule::OFF
};

fn autosquash(context: &RuleContext<'_>) -> Option<Finding> {
    let mark = context
        .message
        .header
        .split(' ')
        .next()
        .filter(|_| context.message.generated == Some(Generated::Autosquash))?;
    let unsquashed = || {
        let finding = context.at(mark, format!("this `{mark}` commit is not squashed yet"));
        finding.help("squash it with `git rebase --interactive --autosquash`")
    };
    match context.submission.stage {
        Stage::Commit => None,
        Stage::Push => Some(unsquashed().into_warning()),
        Stage::Range => Some(unsquashed()),
        Stage::Title => Some(context.at(mark, format!("a title must not start with `{mark}`"))),
    }
}

fn local_only(context: &RuleContext<'_>) -> Option<Finding> {
    if !context.message.header_matches(&context.settings.local_only) {
        return None;
    }
    let header = context.message.header;
    let unfinished = || {
        context
            .at(header, "this commit is for local use only")
            .help("reword or squash it with `git rebase --interactive`")
    };
    match context.submission.stage {
        Stage::Commit => None,
        Stage::Push => Some(unfinished().into_warning()),
        Stage::Range => Some(unfinished()),
        Stage::Title => Some(context.at(header, "this title marks unfinished work").help("give it its final title")),
    }
}
