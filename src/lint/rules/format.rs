//! The header's form: it follows a convention or a pattern.

use crate::lint::finding::{character_name, listed, quoted};
use crate::lint::repair::repair;
use crate::lint::rule::{Check, Trial};
use crate::lint::{Finding, Level, Rule};
use crate::message::{Change, Convention, Emoji, GITMOJIS, is_padding};
use crate::text::{Span, nearest};

pub const FORMAT: Rule = Rule {
    name: "header-format",
    summary: "The header follows one of the conventions or patterns.",
    reason: "A header that matches nothing releases nothing, and is missing from the notes. With `strict = false` \
             this is a warning. A header that parses but has spare space after its colon, or empty parentheses, \
             gets a warning.",
    good: "fix(io): trim the buffer",
    bad: "fix(io) trim the buffer",
    level: Level::Error,
    check: Check::Message(check),
    ..Rule::OFF
};

const NO_MATCH: &str = "the header matches no convention";

fn check(trial: &Trial<'_>) -> Option<Finding> {
    let header = trial.message.header;
    if header.is_empty() {
        return Some(trial.at(header, "the message is empty").help(expected(trial)));
    }
    if let Some(offset) = header.find('\r') {
        let finding = trial.at(&header[offset..=offset], format!("the header holds {}", character_name('\r')));
        return Some(finding.help("git ends a line only at a line feed; save the message with LF or CRLF line ends"));
    }
    match trial.message.head() {
        Some(head) if head.matches() => spacing(trial, head),
        Some(head) if head.breaking && head.subject != header => Some(keyword_as_header(trial, head)),
        _ => Some(
            near_miss(trial, header)
                .or_else(|| unaccepted_emoji(trial, header))
                .unwrap_or_else(|| trial.at(header, NO_MATCH).help(expected(trial))),
        ),
    }
}

fn conventional(trial: &Trial<'_>) -> Option<Convention> {
    let mut conventions = trial.commit.conventions.iter().copied();
    conventions.find(|convention| matches!(convention, Convention::Conventional | Convention::Angular))
}

fn keyword_as_header(trial: &Trial<'_>, head: &Change<'_>) -> Finding {
    let keyword = head.header[..head.header.len() - head.subject.len()].trim_end();
    let finding = trial.at(keyword, "a breaking keyword is a footer, not a header");
    match conventional(trial) {
        Some(_) => finding.help("give the type that fits, with a `!` before the colon").replace("feat!:", false),
        None => finding.help(expected(trial)),
    }
}

fn near_miss(trial: &Trial<'_>, header: &str) -> Option<Finding> {
    let tagged = || trial.commit.conventions.iter().copied().find(|&convention| convention == Convention::Eslint);
    let repair = repair(header, trial.commit.types_of(conventional(trial).or_else(tagged)?))?;
    Some(trial.at(repair.place, repair.problem).edit(trial.span(header), repair.header, repair.is_safe))
}

fn unaccepted_emoji(trial: &Trial<'_>, header: &str) -> Option<Finding> {
    let (emoji, _) = Emoji::split(header)?;
    if !trial.commit.conventions.contains(&Convention::Gitmoji) {
        let help =
            format!("{}\nor, to accept gitmoji, add \"gitmoji\" to `conventions` in `[commit]`", expected(trial));
        return emoji.gitmoji.map(|_| trial.at(header, NO_MATCH).help(help));
    }
    let finding = trial.at(emoji.text, format!("{} is not in the gitmoji list", quoted(emoji.text)));
    Some(match nearest(emoji.text, GITMOJIS.iter().map(|gitmoji| gitmoji.code)) {
        Some(code) => finding.did_you_mean(code, false),
        None => finding.help("`relx commit` lets you search the list"),
    })
}

/// What the parser overlooks in a conventional header, but other tools may not.
fn spacing(trial: &Trial<'_>, head: &Change<'_>) -> Option<Finding> {
    head.convention().filter(|&convention| Some(convention) == conventional(trial))?;
    let text = trial.message.text;
    let typed = [head.kind, head.scope].into_iter().flatten().map(|part| trial.span(part).end).max()?;
    let colon = typed + text.get(typed..trial.span(head.subject).start)?.find(':')?;
    let after = &text[colon + 1..trial.span(head.header).end];
    let gap = &after[..after.len() - after.trim_start_matches(is_padding).len()];
    if let Some(odd) = gap.chars().find(|&c| c != ' ') {
        let message = format!("{} follows the colon, where one plain space belongs", character_name(odd));
        return Some(trial.at(gap, message).replace(" ", true));
    }
    if gap.len() > 1 {
        return Some(trial.at(gap, "more than one space follows the colon").replace(" ", true).mild());
    }
    let inner = trial.span(head.scope.filter(|scope| scope.trim().is_empty())?);
    Some(Finding::new(Span::new(inner.start - 1, inner.end + 1), "the parentheses are empty").replace("", true).mild())
}

fn expected(trial: &Trial<'_>) -> String {
    let commit = trial.commit;
    let patterns = commit.patterns.iter().map(|pattern| format!("so that it matches `{}`", pattern.as_str()));
    let shapes = commit.conventions.iter().map(|&convention| match listed(commit.types_of(convention)) {
        _ if convention == Convention::Gitmoji => format!("as `{}`, such as `✨ Add paging`", convention.shape()),
        types if types.is_empty() => format!("as `{}`", convention.shape()),
        types => format!("as `{}`; the types are {types}", convention.shape()),
    });
    match patterns.chain(shapes).collect::<Vec<_>>().join("\nor ") {
        forms if forms.is_empty() => "no header can match: give `[commit]` a convention or a pattern".to_owned(),
        forms => format!("write it {forms}"),
    }
}
