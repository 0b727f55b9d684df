//! Markdown to blocks, and blocks to Markdown.

use super::block::{self, Block, Kind, Reader, Span, indentation};
use crate::changelog::escape::{escaped, push_line};
use crate::changelog::heading;
use crate::changelog::lines::{Part, lines};

pub fn read(markdown: &str) -> Vec<Block> {
    let lines = lines(markdown, true);
    let mut reader = Reader::default();
    let mut index = 0;
    while let Some(line) = lines.get(index) {
        let text = line.text.trim();
        let heading = heading::at(&lines, index).filter(|it| text.starts_with('#') || it.next_line > index + 1);
        let is_rule = text.len() > 2 && ['-', '*', '_'].iter().any(|&mark| text.chars().all(|c| c == mark));
        index += 1;
        if let Some(heading) = heading {
            reader.heading(heading.level, text.trim_start_matches('#').trim_start());
            index = heading.next_line;
        } else if line.part == Part::FenceStart {
            let code: Vec<_> = lines[index..].iter().take_while(|it| it.part == Part::Code).map(|it| it.text).collect();
            reader.code(indentation(line.text), &code);
            index += code.len() + 1;
        } else if line.part == Part::Hidden || is_rule {
            reader.line("");
        } else {
            reader.line(line.text.strip_prefix("> ").unwrap_or(line.text));
        }
    }
    reader.finish(spans)
}

fn spans(text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut offset = 0;
    while offset < text.len() {
        let (before, rest) = text.split_at(offset);
        let (found, after) = match emphasis(before, rest).or_else(|| link(rest)) {
            Some(marked) => marked,
            None => {
                let (span, after) = atom(rest);
                (vec![span], after)
            }
        };
        found.into_iter().for_each(|span| span.push_to(&mut spans));
        offset = text.len() - after.len();
    }
    spans
}

/// What `text` starts with that has no markup inside, and the rest.
fn atom(text: &str) -> (Span, &str) {
    let plain = |shown: &str, rest| (Span::Text(shown.to_owned()), rest);
    let (first, rest) = text.split_at(text.ceil_char_boundary(1));
    match first {
        "\\" if rest.starts_with(|c: char| c.is_ascii_punctuation()) => plain(&rest[..1], &rest[1..]),
        "&" => entity(rest).map_or(plain(first, rest), |(c, rest)| (Span::Text(c.into()), rest)),
        "<" if rest.starts_with("!--") => rest.split_once("-->").map_or(plain(first, rest), |(_, it)| plain("", it)),
        "<" if rest.starts_with("http") => rest.split_once('>').map_or(plain(first, rest), |(url, it)| plain(url, it)),
        "`" => {
            let (run, rest) = text.split_at(text.len() - text.trim_start_matches('`').len());
            let is_closer = |&at: &usize| !rest[..at].ends_with('`') && !rest[at + run.len()..].starts_with('`');
            match rest.match_indices(run).map(|(at, _)| at).find(is_closer) {
                Some(end) => (Span::Code(rest[..end].trim().replace('\n', " ")), &rest[end + run.len()..]),
                None => plain(run, rest),
            }
        }
        _ => plain(first, rest),
    }
}

fn entity(after_ampersand: &str) -> Option<(char, &str)> {
    let end = after_ampersand.bytes().take(10).position(|byte| byte == b';')?;
    let c = match &after_ampersand[..end] {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "nbsp" => '\u{A0}',
        name => {
            let number = name.strip_prefix('#')?;
            let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|c| !c.is_control())?
        }
    };
    Some((c, &after_ampersand[end + 1..]))
}

/// The first place outside escapes and code at which `is_end` holds for the text before and after it.
fn find_end(text: &str, mut is_end: impl FnMut(&str, &str) -> bool) -> Option<(&str, &str)> {
    let mut rest = text;
    while !rest.is_empty() {
        let before = &text[..text.len() - rest.len()];
        if is_end(before, rest) {
            return Some((before, rest));
        }
        rest = atom(rest).1;
    }
    None
}

fn emphasis<'a>(before: &str, text: &'a str) -> Option<(Vec<Span>, &'a str)> {
    let mark = ["**", "__", "*", "_"].into_iter().find(|mark| text.starts_with(mark))?;
    let (inside, is_underscore) = (&text[mark.len()..], mark.starts_with('_'));
    if inside.starts_with(char::is_whitespace) || is_underscore && before.ends_with(char::is_alphanumeric) {
        return None;
    }
    let (inner, rest) = find_end(inside, |inner, rest| {
        let Some(after) = rest.strip_prefix(mark) else { return false };
        let is_in_word = is_underscore && after.starts_with(char::is_alphanumeric);
        inner.ends_with(|c: char| !c.is_whitespace()) && !is_in_word && !is_of_inner_emphasis(inner, mark, after)
    })?;
    // reStructuredText cannot nest markup, and a link says more than its emphasis.
    let mut inner = spans(inner);
    if !inner.iter().any(|span| matches!(span, Span::Link { .. })) {
        let text = inner.iter().map(Span::text).collect();
        inner = vec![if mark.len() == 2 { Span::Strong(text) } else { Span::Emphasis(text) }];
    }
    Some((inner, &rest[mark.len()..]))
}

/// Whether the `mark` between `inner` and `after` belongs to emphasis within emphasis, as in `*a **b** c*` or `***a***`.
fn is_of_inner_emphasis(inner: &str, mark: &str, after: &str) -> bool {
    let single = &mark[..1];
    if after.starts_with(single) {
        return mark == single || inner.contains(single);
    }
    mark == single && inner.strip_suffix(single).is_some_and(|before| !before.ends_with(['\\', '*', '_']))
}

/// An image becomes a link to it, since reStructuredText has no image inside a line.
fn link(text: &str) -> Option<(Vec<Span>, &str)> {
    let (label, rest) = enclosed(text.strip_prefix('!').unwrap_or(text), '[', ']')?;
    let (target, rest) = enclosed(rest, '(', ')')?;
    let url = unescaped(target.split_whitespace().next()?.trim_matches(['<', '>']));
    Some((vec![Span::Link { text: spans(label).iter().map(Span::text).collect(), url }], rest))
}

/// A link's destination with its entities and backslashes resolved.
fn unescaped(mut written: &str) -> String {
    let mut url = String::new();
    while let Some(at) = written.find(['&', '\\']) {
        let (span, rest) = atom(&written[at..]);
        url.extend([&written[..at], span.text()]);
        written = rest;
    }
    url + written
}

/// The text between the `open` that `text` starts with and its `close`, and the rest.
fn enclosed(text: &str, open: char, close: char) -> Option<(&str, &str)> {
    let mut depth = 1;
    let (inner, rest) = find_end(text.strip_prefix(open)?, |_, rest| {
        depth += i32::from(rest.starts_with(open)) - i32::from(rest.starts_with(close));
        depth == 0
    })?;
    Some((inner, &rest[1..]))
}

/// The highest headings get `###`, as they are under a version's.
pub fn write(blocks: &[Block]) -> String {
    let text = |block: &Block| match block.kind {
        Kind::Heading(level) => format!("{} {}", "#".repeat((level + 2).min(6)), inline(&block.spans)),
        Kind::Item(_) | Kind::Paragraph => inline(&block.spans),
        Kind::Code => {
            let code: String = block.spans.iter().map(Span::text).collect();
            format!("{fence}\n{code}\n{fence}", fence = backticks_around(&code, 3))
        }
    };
    block::join(blocks, text, |above, block| {
        matches!(block.kind, Kind::Item(_)) && (matches!(above.kind, Kind::Item(_)) || above.depth > block.depth)
    })
}

fn inline(spans: &[Span]) -> String {
    let count = |mark: char| spans.iter().map(|span| span.text().matches(mark).count()).sum::<usize>();
    let has_pairs = count('~') > 1 || count('$') > 1;
    let mut out = String::new();
    for span in spans {
        match span {
            Span::Text(text) => {
                for line in text.split_inclusive('\n') {
                    let (words, after) = line.split_at(line.trim_end().len());
                    out.push_str(&words[..words.len() - words.trim_start().len()]);
                    if words.trim_start() == ":" && !out.is_empty() && !out.ends_with('\n') {
                        out.push(':');
                    } else if has_pairs {
                        out.push_str(&escaped(words));
                    } else {
                        push_line(&mut out, words, &[]);
                    }
                    out.push_str(after);
                }
            }
            Span::Code(code) => {
                let (run, space) = (backticks_around(code, 1), if code.contains('`') { " " } else { "" });
                out.extend([&run, space, code, space, &run]);
            }
            Span::Strong(text) => out.extend(["**", &escaped(text), "**"]),
            Span::Emphasis(text) => out.extend(["*", &escaped(text), "*"]),
            Span::Link { text, url } => {
                if out.ends_with('!') {
                    out.insert(out.len() - 1, '\\');
                }
                out.extend(["[", &escaped(text), "](", &url.replace('(', "%28").replace(')', "%29"), ")"]);
            }
        }
    }
    out
}

fn backticks_around(code: &str, least: usize) -> String {
    "`".repeat(code.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inline_markup_is_read_as_commonmark_reads_it() {
        let text = |text: &str| Span::Text(text.to_owned());
        let link = |url: &str| Span::Link { text: "a".to_owned(), url: url.to_owned() };
        for (markdown, expected) in [
            ("&#x60;a&#96; &b", vec![text("`a` &b")]),
            (r"[a](/b\_c?d&#x3D;1&amp;e)", vec![link("/b_c?d=1&e")]),
            ("![a](a.png)", vec![link("a.png")]),
            (r"\![a](b)", vec![text("!"), link("b")]),
            ("*by [**a**](b)*", vec![text("by "), link("b")]),
            ("*a **b** c*", vec![Span::Emphasis("a b c".to_owned())]),
            ("*a **b***", vec![Span::Emphasis("a b".to_owned())]),
            (r"*a\**", vec![Span::Emphasis("a*".to_owned())]),
            ("***a***", vec![Span::Strong("a".to_owned())]),
        ] {
            assert_eq!(spans(markdown), expected, "{markdown}");
        }
    }
}
