//! Lines that a comment marks as holding the version, or one of its numbers.

use super::in_text;
use crate::manifest::files::Source;
use crate::report::Result;
use crate::scheme::Version;
use crate::text::Span;

const PREFIXES: [&str; 2] = ["relx-", "x-release-please-"];

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Version,
    /// 0 for the major number, 1 for the minor, 2 for the patch.
    Number(usize),
}

#[derive(Clone, Copy)]
enum Marker {
    Line(Part),
    Start(Part),
    End,
}

pub fn any(source: &Source) -> bool {
    source.lines().any(|(_, line)| matches!(marker(line), Some((Marker::Line(_) | Marker::Start(_), _))))
}

fn marker(line: &str) -> Option<(Marker, Span)> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    PREFIXES.iter().flat_map(|prefix| line.match_indices(prefix)).find_map(|(start, prefix)| {
        let rest = &line[start + prefix.len()..];
        let name = rest[..rest.bytes().take(32).take_while(|&byte| is_word(byte.into())).count()].trim_end_matches('-');
        let span = Span::new(start, start + prefix.len() + name.len());
        let (before, after) = (&line[..start], &line[span.end..]);
        // Prose about a marker, or a setting that is named like one, marks nothing.
        let is_quoted = before.ends_with('`') && after.starts_with('`');
        let is_setting = after.starts_with([':', '=']) && before.trim().is_empty();
        if is_quoted || is_setting || before.trim_end_matches("<!--").ends_with(is_word) {
            return None;
        }
        let part = |name: &str| match name {
            "version" | "version-date" => Some(Part::Version),
            _ => ["major", "minor", "patch"].iter().position(|&known| known == name).map(Part::Number),
        };
        let marker = match name.strip_prefix("start-") {
            Some(name) => Marker::Start(part(name)?),
            None if name == "end" => Marker::End,
            None => Marker::Line(part(name)?),
        };
        Some((marker, span))
    })
}

/// The replacements that the markers ask for, and the faults of those that cannot be obeyed.
/// Lines within the sorted spans `ignored` are skipped.
pub fn replacements(
    source: &Source,
    version: &Version,
    known: &[Version],
    ignored: &[Span],
) -> Vec<Result<(Span, String)>> {
    /// An error takes a pass over the file to place, and the first few tell the story.
    const MOST_FAULTS: usize = 10;
    let mut found = Vec::new();
    let mut faults = Vec::new();
    // The open block's part and marker, and how much had been found before it.
    let mut block: Option<(Part, Span, usize)> = None;
    for (start, line) in source.lines() {
        if ignored.get(ignored.partition_point(|span| span.end <= start)).is_some_and(|span| span.start <= start) {
            continue;
        }
        let replace =
            |part| in_line(line, part, version, known).into_iter().map(|(span, new)| (span.shifted(start), new));
        match (marker(line), block) {
            (Some((Marker::Line(part), span)), _) => {
                let before = found.len();
                found.extend(replace(part));
                if found.len() == before {
                    faults.push((span.shifted(start), "the line of this marker contains no version"));
                }
            }
            (Some((Marker::Start(part), span)), None) => {
                block = Some((part, span.shifted(start), found.len()));
                if PREFIXES.iter().any(|prefix| line[span.end..].contains(&format!("{prefix}end"))) {
                    found.extend(replace(part));
                    block = None;
                }
            }
            (Some((Marker::End, _)), Some((_, span, before))) => {
                if found.len() == before {
                    faults.push((span, "the block of this marker contains no version"));
                }
                block = None;
            }
            (_, Some((part, ..))) => found.extend(replace(part)),
            _ => {}
        }
    }
    if let Some((_, span, before)) = block {
        found.truncate(before);
        faults.push((span, "the block of this marker never ends"));
    }
    let faults = faults.into_iter().take(MOST_FAULTS).map(|(span, message)| {
        Err(source.error(span, message).hint(
            "put a version such as `1.2.0` on a marked line; a block ends at `relx-end` or `x-release-please-end`",
        ))
    });
    faults.chain(found.into_iter().map(Ok)).collect()
}

/// The line's first version changes, wherever it is repeated; a known version is preferred to the first.
fn in_line(line: &str, part: Part, version: &Version, known: &[Version]) -> Vec<(Span, String)> {
    let versions = in_text::all(line, known);
    let is_known = |span: &&Span| known.iter().chain([version]).any(|known| known.to_string() == span.of(line));
    let chosen = versions.iter().find(is_known).or(versions.first());
    let Part::Number(index) = part else {
        let repeats = versions.iter().filter(|span| chosen.is_some_and(|chosen| chosen.of(line) == span.of(line)));
        return repeats.map(|&span| (span, version.clone().with_build("").to_string())).collect();
    };
    let new = version.number(index);
    number(line, chosen.map(|span| span.start), index).map(|span| (span, new)).into_iter().collect()
}

/// The number at `index` in the line's version, or in its first dotted numbers; else its first number.
fn number(line: &str, version: Option<usize>, index: usize) -> Option<Span> {
    let bytes = line.as_bytes();
    let digits =
        |start: usize| Span::new(start, start + bytes[start..].iter().take_while(|it| it.is_ascii_digit()).count());
    // Digits in a name, as in `uint32_t`, are not a number; those of `v2` are.
    let stands_alone = |&start: &usize| {
        let before = line[..start].strip_suffix(['v', 'V']).unwrap_or(&line[..start]);
        !before.ends_with(char::is_alphanumeric) && !line[digits(start).end..].starts_with('_')
    };
    let first =
        digits(version.or_else(|| (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).find(stands_alone))?);
    let next =
        |span: &Span| (bytes.get(span.end) == Some(&b'.')).then(|| digits(span.end + 1)).filter(|it| !it.is_empty());
    Some(std::iter::successors(Some(first), next).nth(index).unwrap_or(first))
}
