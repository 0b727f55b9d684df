//! The checks that are the same for any part of a message. Only `empty` minds a part that is not there.

use crate::lint::Finding;
use crate::lint::finding::quoted;
use crate::lint::prose::has_url;
use crate::lint::rule::RuleContext;
use crate::message::{Footer, Line, Lines, wrap};
use crate::text::{Span, counted};

/// The full stops of Chinese and Japanese, Hindi, Urdu, Armenian and Amharic. Each counts as a `.`.
const OTHER_STOPS: [&str; 7] = ["。", "．", "｡", "।", "۔", "։", "።"];

/// The text past the first `limit` characters.
fn excess(text: &str, limit: usize) -> Option<&str> {
    (text.len() > limit).then(|| text.char_indices().nth(limit))?.map(|(offset, _)| &text[offset..])
}

/// In characters; a line end is one, however it is saved.
fn length(text: &str) -> usize {
    text.chars().count() - text.matches("\r\n").count()
}

pub fn max_length(context: &RuleContext<'_>, name: &str, part: &str) -> Option<Finding> {
    let limit = context.value().length();
    let over = excess(part, limit).filter(|_| length(part) > limit)?;
    let message = format!("the {name} has {}; the limit is {limit}", counted(length(part), "character"));
    Some(context.at(over, message).label(format!("{} too many", length(part) - limit)))
}

pub fn min_length(context: &RuleContext<'_>, name: &str, part: &str) -> Option<Finding> {
    let (least, length) = (context.value().length(), length(part));
    let message = || format!("the {name} has {}; it needs at least {least}", counted(length, "character"));
    (1..least).contains(&length).then(|| context.at(part, message()))
}

/// Neither a URL nor a trailer can be wrapped. All the long lines of a part are one finding.
pub fn max_line_length(context: &RuleContext<'_>, name: &str, part: &str, is_footer: bool) -> Option<Finding> {
    let limit = context.value().length();
    excess(part, limit)?;
    let is_trailer = |line: &Line<'_>| {
        let footer = Footer::on(line, &context.commit.breaking_keywords);
        let footer = footer.filter(|footer| !context.commit.types.iter().any(|kind| kind == footer.token));
        footer.is_some_and(|footer| !footer.breaking && (is_footer || footer.token.contains('-')))
    };
    let long: Vec<(Line<'_>, &str)> = Lines::new(part)
        .filter_map(|line| Some((line, excess(line.text, limit)?)))
        .filter(|(line, _)| !has_url(line.text) && !is_trailer(line))
        .collect();
    let &(line, over) = long.first()?;
    let message = format!("a line of the {name} has {} characters; the limit is {limit}", length(line.text));
    let mut finding = context.at(over, message).label(format!("{} too many", length(over)));
    finding.occurrences = long.len();
    // A listed change would lose the end of its subject.
    let headers: Vec<usize> = context.message.changes.iter().map(|change| context.span(change.header).start).collect();
    for (line, _) in long.iter().filter(|(line, _)| !line.quoted) {
        let span = context.span(line.text);
        let next_header = headers.get(headers.partition_point(|&start| start < span.start));
        let wrapped = wrap(line.text, limit, &context.commit.breaking_keywords);
        if wrapped.contains('\n') && next_header.is_none_or(|&start| start >= span.end) {
            finding = finding.edit(span, wrapped, true);
        }
    }
    Some(match long.len() - 1 {
        0 => finding.help("wrap the line"),
        more => finding.help(format!("wrap this line, and {} after it", counted(more, "more long line"))),
    })
}

/// `missing` is the finding's place when the part is not there.
pub fn empty(context: &RuleContext<'_>, name: &str, part: &str, missing: Span) -> Option<Finding> {
    match (context.is_always(), part.trim().is_empty()) {
        (true, false) => Some(context.at(part, format!("the {name} must be left out"))),
        (false, true) => Some(Finding::new(missing, format!("the {name} is missing")).help(match name {
            "scope" => "add one after the type, as in `fix(api): …`",
            "subject" => "say what changed, as in `fix: stop at the last page`",
            "body" => "add a blank line after the header, then say why it changed",
            "footer" => "add one as the last paragraph, such as `Refs: #8`",
            _ => "start the header with one, as in `fix: …`",
        })),
        _ => None,
    }
}

/// An ellipsis is not a full stop.
pub fn full_stop(context: &RuleContext<'_>, name: &str, part: &str) -> Option<Finding> {
    let stop = context.value().text();
    if part.is_empty() || stop.is_empty() {
        return None;
    }
    let stop = OTHER_STOPS.into_iter().find(|other| stop == "." && part.ends_with(other)).unwrap_or(stop);
    match (context.is_always(), part.strip_suffix(stop)) {
        (true, None) => {
            // A script without case may have a stop of its own.
            let takes_stop =
                |c: char| c.is_numeric() || c.is_lowercase() || c.is_uppercase() || c.is_alphabetic() && stop != ".";
            let is_safe = part.ends_with(takes_stop) && !part.rsplit(' ').next().is_some_and(has_url);
            Some(context.after(part, format!("the {name} must end with {}", quoted(stop))).replace(stop, is_safe))
        }
        (false, Some(open)) if !part.ends_with("...") && !part.ends_with("。。。") => {
            let open = open.trim_end_matches(stop).trim_end();
            let finding = context.at(&part[open.len()..], format!("the {name} must not end with {}", quoted(stop)));
            // In `git add .` and `cd ..`, the dots say something.
            let is_safe = !open.is_empty() && open.len() + stop.len() == part.len();
            Some(finding.label("remove this").replace("", is_safe))
        }
        _ => None,
    }
}

/// Whether a blank line is above `part`, which starts a line.
pub fn leading_blank(context: &RuleContext<'_>, name: &str, part: &str) -> Option<Finding> {
    let first = part.lines().next()?;
    let start = context.span(part).start;
    let above = context.message.text[..start].lines().next_back().unwrap_or_default();
    match (context.is_always(), above.chars().all(crate::message::is_padding)) {
        (true, false) => {
            let finding = context.at(first, format!("a blank line must come before the {name}"));
            Some(finding.label("add one above this line").edit(Span::at(start), "\n", true))
        }
        (false, true) => Some(context.at(first, format!("no blank line may come before the {name}"))),
        _ => None,
    }
}
