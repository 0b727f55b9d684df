//! reStructuredText to blocks: what relx writes, and what people and Sphinx usually add to it.

use super::block::{Block, Reader, Span, indentation};
use super::rst::{Adornment, rule};
use crate::changelog::lines::{Line, split};

/// Directives whose content is shown as it is.
const CODE: [&str; 4] = ["code", "code-block", "sourcecode", "parsed-literal"];

/// `part` may refer to link targets anywhere in `whole`.
pub fn read(part: &str, whole: &str) -> Vec<Block> {
    let lines = split(part);
    let mut reader = Reader::for_rst();
    let mut adornments = Vec::new();
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        let (column, text) = (indentation(line.text), line.text.trim());
        if let Some((adornment, title)) = Adornment::at(&lines, index) {
            if !adornments.contains(&adornment) {
                adornments.push(adornment);
            }
            reader.heading(adornments.iter().take_while(|&&it| it != adornment).count() + 1, lines[title].text.trim());
            index = title + 2;
            continue;
        }
        index += 1;
        if text == ".." || text.starts_with(".. ") {
            let content = indented(&lines[index..], column);
            reader.line("");
            match text[2..].trim().split_once("::").filter(|(name, _)| !name.contains([' ', '|'])) {
                Some((name, _)) if CODE.contains(&name) => {
                    let options = content.iter().take_while(|line| line.trim_start().starts_with(':')).count();
                    reader.code(column, &content[options..]);
                    index += content.len();
                }
                // Such as `note`: its name opens its text.
                Some((name, argument)) => reader.line(&format!("{}**{name}:**{argument}", " ".repeat(column))),
                // A comment or a link target.
                None => index += content.len(),
            }
        } else if text.ends_with("::") && !text.ends_with("\\::") && lines.get(index).is_some_and(Line::is_blank) {
            let before = line.text.trim_end().trim_end_matches(':');
            reader.line(&if before.is_empty() || before.ends_with(' ') { before.into() } else { format!("{before}:") });
            let column = if text == "::" { column } else { column.max(reader.item_column()) };
            let content = indented(&lines[index..], column);
            reader.code(column, &content);
            index += content.len();
        } else {
            reader.line(if text.len() > 3 && rule(text).is_some() { "" } else { line.text });
        }
    }
    reader.finish(|text| spans(text, whole))
}

/// The lines that belong to the one above them, which starts at `column`.
fn indented<'a>(lines: &[Line<'a>], column: usize) -> Vec<&'a str> {
    lines.iter().take_while(|line| line.is_blank() || indentation(line.text) > column).map(|line| line.text).collect()
}

fn spans(text: &str, whole: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let follows_word = text[..text.len() - rest.len()].ends_with(char::is_alphanumeric);
        let found = if follows_word { None } else { marked(rest, whole) };
        let (span, after) = found.unwrap_or_else(|| {
            let escaped = if first == '\\' { rest[1..].chars().next().map_or(0, char::len_utf8) } else { 0 };
            let (piece, after) = rest.split_at(first.len_utf8() + escaped);
            (Span::Text(unescaped(piece)), after)
        });
        span.push_to(&mut spans);
        rest = after;
    }
    spans
}

/// The markup that `text` starts with, and the rest.
fn marked<'a>(text: &'a str, whole: &str) -> Option<(Span, &'a str)> {
    if let Some(inside) = text.strip_prefix("``") {
        let (code, rest) = inside.split_once("``")?;
        return Some((Span::Code(code.replace('\n', " ")), rest));
    }
    if let Some((inner, rest)) = between(text, "**") {
        return Some((Span::Strong(unescaped(inner)), rest));
    }
    if let Some((inner, rest)) = between(text, "*") {
        return Some((Span::Emphasis(unescaped(inner)), rest));
    }
    let (role, quoted) = text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric() && !":-".contains(c))?);
    let is_role = role.starts_with(':') && role.ends_with(':');
    if !role.is_empty() && !is_role {
        return None;
    }
    let (inner, rest) = between(quoted, "`")?;
    let labelled = inner.strip_suffix('>').and_then(|inner| inner.rsplit_once('<')).filter(|_| role != ":literal:");
    let (label, target) = match labelled {
        Some(("", target)) => (target, Some(target)),
        Some((label, target)) if label.ends_with(char::is_whitespace) => (label.trim_end(), Some(target)),
        _ => (inner, None),
    };
    let label = unescaped(label).replace('\n', " ");
    if let Some(rest) = rest.strip_prefix("__").or_else(|| rest.strip_prefix('_')) {
        let url = target.map(unescaped).or_else(|| link_target(&label, whole));
        let span = match url {
            Some(url) => Span::Link { text: label, url: url.split_whitespace().collect() },
            None => Span::Text(label),
        };
        return Some((span, rest));
    }
    let span = match role.trim_matches(':') {
        "issue" | "pr" | "pull" if target.is_none() => Span::Text(format!("#{}", label.trim_start_matches('#'))),
        "ref" | "doc" | "term" => Span::Text(label),
        "pep" | "rfc" => Span::Text(format!("{} {label}", role.trim_matches(':').to_uppercase())),
        _ if role == ":literal:" => Span::Code(label),
        _ => Span::Code(label.trim_start_matches('~').to_owned()),
    };
    Some((span, rest))
}

/// The text between the `mark` that `text` starts with and the next that is not escaped, and the rest.
fn between<'a>(text: &'a str, mark: &str) -> Option<(&'a str, &'a str)> {
    let inside = text.strip_prefix(mark).filter(|inside| !inside.starts_with(char::is_whitespace))?;
    let is_end = |&end: &usize| {
        let backslashes = inside[..end].bytes().rev().take_while(|&byte| byte == b'\\').count();
        backslashes % 2 == 0 && inside[..end].ends_with(|c: char| !c.is_whitespace())
    };
    let end = inside.match_indices(mark).map(|(end, _)| end).find(is_end)?;
    Some((&inside[..end], &inside[end + mark.len()..]))
}

/// The address in `.. _name: address`.
fn link_target(name: &str, whole: &str) -> Option<String> {
    let mut targets = whole.lines().filter_map(|line| line.trim().strip_prefix(".. _")?.split_once(": "));
    targets.find(|(own, _)| own.trim_matches('`').eq_ignore_ascii_case(name)).map(|(_, url)| url.to_owned())
}

fn unescaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        out.extend(if c == '\\' { chars.next().filter(|c| !c.is_whitespace()) } else { Some(c) });
    }
    out
}
