//! What a forge puts around a title.

use super::lines::{is_padding, split_while, strip_prefix_in_any_case};

/// A header line without `Merged PR 12: ` and a final ` (#12)`, and that number.
pub(super) fn unwrap(line: &str) -> (&str, Option<u64>) {
    let line = line.trim_matches(is_padding);
    let (line, leading) = split_opening(line).map_or((line, None), |(number, rest)| (rest, Some(number)));
    let (line, trailing) = split_ending(line).map_or((line, None), |(rest, number)| (rest, Some(number)));
    (line.trim_matches(is_padding), leading.or(trailing))
}

/// A pull request's title without the marks of a draft, which are gone by the time it is merged.
pub(super) fn without_draft_marks(title: &str) -> &str {
    const MARKS: [&str; 6] = ["Draft:", "[Draft]", "(Draft)", "WIP:", "[WIP]", "(WIP)"];
    let mut title = title;
    while let Some(rest) = MARKS.iter().find_map(|mark| strip_prefix_in_any_case(title, mark)) {
        title = rest.trim_start();
    }
    title
}

/// The number that `text` starts with, and the rest.
pub(super) fn split_number(text: &str) -> Option<(u64, &str)> {
    let (digits, rest) = split_while(text, |c| c.is_ascii_digit());
    Some((digits.parse().ok()?, rest))
}

/// Azure's and Bitbucket Server's.
fn split_opening(line: &str) -> Option<(u64, &str)> {
    let (number, rest) =
        split_number(line.strip_prefix("Merged PR ").or_else(|| line.strip_prefix("Pull request #"))?)?;
    Some((number, rest.strip_prefix(": ")?))
}

/// GitHub's and Gitea's; with `!`, GitLab's.
pub(super) fn split_ending(line: &str) -> Option<(&str, u64)> {
    let open = line.strip_suffix(')')?;
    let before_digits = open.trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = before_digits.strip_suffix(['#', '!'])?.strip_suffix('(')?.strip_suffix(char::is_whitespace)?;
    Some((rest, open[before_digits.len()..].parse().ok()?))
}
