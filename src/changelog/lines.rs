//! A Markdown text's lines, told apart by whether a heading or a list could appear on them.
//!
//! A CommonMark parser does not fit here. It lets a fence that is never closed hide the rest of the file, and it knows
//! no heading such as `##1.2.0`. pulldown-cmark 0.13 also adds 4,750 relocations, which every hook pays at its start.

use crate::text::Fence;

/// Opens a comment that represents a heading, such as that of notes whose template writes none.
pub const MARKER: &str = "relx:";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Prose,
    FenceStart,
    Code,
    FenceEnd,
    /// Front matter, or a comment of several lines.
    Hidden,
}

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub start: usize,
    /// Without its line end.
    pub text: &'a str,
    pub part: Part,
}

impl Line<'_> {
    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// Some tools put `<a name="1.2.0"></a>` above a version's heading; reStructuredText has `.. _v1.2.0:`.
    pub fn is_anchor(&self) -> bool {
        let text = self.text.trim();
        let is_tag = text.starts_with("<a ") && (text.ends_with("></a>") || text.ends_with("/>"));
        self.part == Part::Prose && (is_tag || self.text.starts_with(".. _") && text.ends_with(':'))
    }
}

/// Only in a `whole_file` are front matter and comments looked for.
///
/// A fence or a comment that is never closed counts as prose: it must not hide the rest of a changelog.
pub fn lines(text: &str, whole_file: bool) -> Vec<Line<'_>> {
    let mut lines = split(text);
    let longest_closers = longest_closers(&lines);
    let last_comment_end = lines.iter().rposition(|line| closes_comment(line.text));
    let mut index = if whole_file { front_matter(&lines) } else { 0 };
    lines[..index].iter_mut().for_each(|line| line.part = Part::Hidden);
    let mut is_in_list = false;
    while let Some(&line) = lines.get(index) {
        let rest = &mut lines[index..];
        if !line.is_blank() && !line.text.starts_with("  ") && !line.text.starts_with('\t') {
            is_in_list = whole_file && starts_item(line.text);
        }
        let opened =
            Fence::on(line.text).filter(|opening| longest_closers[index + 1][kind(*opening)] >= opening.length);
        let last = if let Some(opening) = opened {
            // A fence in a list ends with its item, so a later item's fence does not close it.
            let ends_item = |text: &str| is_in_list && (starts_item(text) || text.starts_with("##"));
            let is_end = |line: &Line<'_>| opening.is_closed_by(line.text) || ends_item(line.text);
            let last = rest.iter().skip(1).position(is_end).map_or(0, |at| at + 1);
            if ends_item(rest[last].text) {
                index += last;
                continue;
            }
            rest[..last].iter_mut().for_each(|line| line.part = Part::Code);
            rest[0].part = Part::FenceStart;
            rest[last].part = Part::FenceEnd;
            last
        } else if whole_file && opens_comment(line.text) && last_comment_end > Some(index) {
            let last = rest.iter().position(|line| closes_comment(line.text)).unwrap_or(0);
            rest[..=last].iter_mut().for_each(|line| line.part = Part::Hidden);
            last
        } else {
            0
        };
        index += last + 1;
    }
    lines
}

/// The lines of a document in any markup, all as prose.
pub fn split(text: &str) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let end = memchr::memchr2(b'\n', b'\r', &text.as_bytes()[start..]).map_or(text.len(), |length| start + length);
        lines.push(Line { start, text: &text[start..end], part: Part::Prose });
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    lines
}

/// Whether `line` starts an item of a list that is not nested.
fn starts_item(line: &str) -> bool {
    let line = line.strip_prefix(' ').unwrap_or(line);
    ["- ", "* ", "+ "].iter().any(|bullet| line.starts_with(bullet))
}

/// How many lines it has.
fn front_matter(lines: &[Line<'_>]) -> usize {
    let Some(mark @ ("---" | "+++")) = lines.first().map(|line| line.text.trim_end()) else {
        return 0;
    };
    // A rule that opens the file has a blank line after it, and no keys.
    if lines.get(1).is_none_or(Line::is_blank) {
        return 0;
    }
    lines.iter().skip(1).position(|line| [mark, "..."].contains(&line.text.trim_end())).map_or(0, |at| at + 2)
}

pub fn opens_comment(line: &str) -> bool {
    line.trim_start().starts_with("<!--") && !line.contains("-->")
}

/// A comment that relx adds does not close one that was left open above it: that would hide the new section.
fn closes_comment(line: &str) -> bool {
    line.contains("-->") && !line.strip_prefix("<!-- ").is_some_and(|comment| comment.starts_with(MARKER))
}

fn kind(fence: Fence) -> usize {
    usize::from(fence.mark == '~')
}

/// For each line and kind of fence, the longest closing one from there on; so no search for one fails.
fn longest_closers(lines: &[Line<'_>]) -> Vec<[usize; 2]> {
    let mut longest = vec![[0; 2]; lines.len() + 1];
    for (index, line) in lines.iter().enumerate().rev() {
        longest[index] = longest[index + 1];
        if let Some(fence) = Fence::on(line.text).filter(|fence| fence.is_bare) {
            longest[index][kind(fence)] = longest[index][kind(fence)].max(fence.length);
        }
    }
    longest
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines of a file that can be headings, separated by `|`.
    fn prose(text: &str) -> String {
        let prose = lines(text, true).into_iter().filter(|line| line.part == Part::Prose);
        prose.map(|line| line.text.trim()).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn front_matter_comments_and_code_are_no_prose() {
        assert_eq!(prose("---\ntitle: a\n---\na\r\n<!--\n## 1.0.0\n-->\nb"), "a|b");
        assert_eq!(prose("a\n````md\n```\n## 1.0.0\n~~~~\n````\nb"), "a|b");
        assert_eq!(prose("a\n  ```\n## 1.0.0\n- b\n  ```\nc"), "a|c");
        assert_eq!(prose("- a\n  ```sh\n# not indented\n  ```\n- b"), "- a|- b");
    }

    #[test]
    fn what_is_never_closed_hides_nothing() {
        assert_eq!(prose("```\n## 1.0.0"), "```|## 1.0.0");
        assert_eq!(prose("<!--\n## 1.0.0\n<!-- relx: 1.1.0 -->"), "<!--|## 1.0.0|<!-- relx: 1.1.0 -->");
    }

    #[test]
    fn a_fence_in_a_list_ends_with_its_item() {
        let text = "- a\n  ```\n  b\n  ``` (#1)\n## 1.0.0\n- c\n  ```\n  d\n  ```\n## 0.9.0";
        assert_eq!(prose(text), "- a|```|b|``` (#1)|## 1.0.0|- c|## 0.9.0");
    }
}
