//! The header's form: it follows a convention or a pattern.

use crate::lint::finding::{character_name, listed, quoted};
use crate::lint::repair::repair;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule};
use crate::message::{Change, Convention, Emoji, GITMOJIS, Parser, TicketPosition, Tickets, is_padding};
use crate::text::{Span, nearest};

pub const FORMAT: Rule = Rule {
    name: "header-format",
    summary: "The header follows one of the conventions or patterns.",
    reason: "A header that matches nothing releases nothing, and is missing from the notes. With `strict = false` \
             this is a warning. A header that parses but has extra space after its colon, or empty parentheses, gets \
             a warning.",
    good: "fix(io): trim the buffer",
    bad: "fix(io) trim the buffer",
    level: Level::Error,
    check: Check::Message(check),
    ..Rule::OFF
};

const NO_MATCH: &str = "the header matches no convention";

fn check(context: &RuleContext<'_>) -> Option<Finding> {
    let header = context.message.header;
    if header.is_empty() {
        return Some(context.at(header, "the message is empty").help(expected(context)));
    }
    if let Some(offset) = header.find('\r') {
        let finding = context.at(&header[offset..=offset], format!("the header contains {}", character_name('\r')));
        return Some(
            finding.help("git ends a line only at a line feed; save the message with LF or CRLF line endings"),
        );
    }
    let header = context.message.header_without_ticket;
    match context.message.head() {
        Some(head) if head.matches() => spacing(context, head),
        Some(head) if head.breaking && head.subject != header => Some(keyword_as_header(context, head)),
        _ => Some(
            near_miss(context, header)
                .or_else(|| misplaced_ticket(context, header))
                .or_else(|| unaccepted_emoji(context, header))
                .unwrap_or_else(|| context.at(header, NO_MATCH).help(expected(context))),
        ),
    }
}

fn conventional(context: &RuleContext<'_>) -> Option<Convention> {
    let mut conventions = context.commit.conventions.iter().copied();
    conventions.find(|convention| matches!(convention, Convention::Conventional | Convention::Angular))
}

fn keyword_as_header(context: &RuleContext<'_>, head: &Change<'_>) -> Finding {
    let header = head.header_without_ticket();
    let keyword = header[..header.len() - head.subject.len()].trim_end();
    let finding = context.at(keyword, "a breaking keyword is a footer, not a header");
    match conventional(context) {
        Some(_) => finding.help("give the type that fits, with a `!` before the colon").replace("feat!:", false),
        None => finding.help(expected(context)),
    }
}

fn near_miss(context: &RuleContext<'_>, header: &str) -> Option<Finding> {
    let tagged = || context.commit.conventions.iter().copied().find(|&convention| convention == Convention::Eslint);
    let repair = repair(header, context.commit.types_of(conventional(context).or_else(tagged)?))?;
    Some(context.at(repair.place, repair.problem).edit(context.span(header), repair.header, repair.is_safe))
}

fn misplaced_ticket(context: &RuleContext<'_>, header: &str) -> Option<Finding> {
    let own = context.commit.tickets();
    // Where a prefix is allowed, what is left of it is another tracker's key.
    let tickets = if own.position == TicketPosition::Prefix { Tickets { pattern: None, ..own } } else { own };
    let (prefix, rest) = tickets.split_prefix(header);
    let ticket = tickets.find(prefix).next().filter(|_| Parser::new(context.commit).parse(rest).matches())?;
    if let (TicketPosition::Prefix, Some(pattern)) = (own.position, own.pattern) {
        let foreign = tickets.find(prefix).find(|key| own.find(key).next().is_none())?;
        let finding = context.at(foreign, format!("{} is not a ticket of this project", quoted(foreign)));
        return Some(finding.help(format!("use one that matches `{}`", pattern.as_str())));
    }
    let help = format!(
        "move it to a footer, `Refs: {ticket}`\nor, to allow it here, set `ticket-position = \"prefix\"` in `[commit]`"
    );
    Some(context.at(prefix.trim_end(), "the header starts with a ticket").help(help))
}

fn unaccepted_emoji(context: &RuleContext<'_>, header: &str) -> Option<Finding> {
    let (emoji, _) = Emoji::split(header)?;
    if !context.commit.conventions.contains(&Convention::Gitmoji) {
        let help =
            format!("{}\nor, to accept gitmoji, add \"gitmoji\" to `conventions` in `[commit]`", expected(context));
        return emoji.gitmoji.map(|_| context.at(header, NO_MATCH).help(help));
    }
    let finding = context.at(emoji.text, format!("{} is not in the gitmoji list", quoted(emoji.text)));
    Some(match nearest(emoji.text, GITMOJIS.iter().map(|gitmoji| gitmoji.code)) {
        Some(code) => finding.did_you_mean(code, false),
        None => finding.help("`relx commit` lets you search the list"),
    })
}

/// What the parser overlooks in a conventional header, but other tools may not.
fn spacing(context: &RuleContext<'_>, head: &Change<'_>) -> Option<Finding> {
    head.convention().filter(|&convention| Some(convention) == conventional(context))?;
    let text = context.message.text;
    let typed = [head.kind, head.scope].into_iter().flatten().map(|part| context.span(part).end).max()?;
    let colon = typed + text.get(typed..context.span(head.subject).start)?.find(':')?;
    let after = &text[colon + 1..context.span(head.header).end];
    let gap = &after[..after.len() - after.trim_start_matches(is_padding).len()];
    if let Some(odd) = gap.chars().find(|&c| c != ' ') {
        let message = format!("{} follows the colon, instead of one plain space", character_name(odd));
        return Some(context.at(gap, message).replace(" ", true));
    }
    if gap.len() > 1 {
        return Some(context.at(gap, "more than one space follows the colon").replace(" ", true).into_warning());
    }
    let inner = context.span(head.scope.filter(|scope| scope.trim().is_empty())?);
    Some(
        Finding::new(Span::new(inner.start - 1, inner.end + 1), "the parentheses are empty")
            .replace("", true)
            .into_warning(),
    )
}

fn expected(context: &RuleContext<'_>) -> String {
    let commit = context.commit;
    let patterns = commit.patterns.iter().map(|pattern| format!("so that it matches `{}`", pattern.as_str()));
    let shapes = commit.conventions.iter().map(|&convention| match listed(commit.types_of(convention)) {
        _ if convention == Convention::Gitmoji => format!("as `{}`, such as `✨ Add paging`", convention.shape()),
        types if types.is_empty() => format!("as `{}`", convention.shape()),
        types => format!("as `{}`\nthe types are {types}", convention.shape()),
    });
    match patterns.chain(shapes).collect::<Vec<_>>().join("\nor ") {
        forms if forms.is_empty() => "no header can match: give `[commit]` a convention or a pattern".to_owned(),
        forms => format!("write it {forms}"),
    }
}
