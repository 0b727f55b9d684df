//! Markdown that its author meant, made fit to stand inside a list item of a changelog.

use super::lines::{Part, lines};
use crate::text::{Fence, printable};

/// `markdown` as written, but for what would reach beyond its item: a heading could pass for a version's, and a fence
/// or a comment that is not closed would hide the releases below it.
pub fn blocks(markdown: &str) -> String {
    let last_comment_end = markdown.rfind("-->");
    let mut out: Vec<String> = Vec::new();
    for line in lines(markdown, false) {
        let text = line.text.trim_start();
        let indent = &line.text[..line.text.len() - text.len()];
        let title = text.trim_start_matches('#');
        let is_underline = ['-', '='].iter().any(|&mark| text.trim_end().chars().all(|c| c == mark));
        let is_open_comment = text.starts_with("<!--") && last_comment_end < Some(line.start);
        let fitted = if line.part != Part::Prose || text.is_empty() {
            line.text.to_owned()
        } else if title.len() < text.len() && (title.is_empty() || title.starts_with([' ', '\t'])) {
            let title = title.trim();
            if title.is_empty() { String::new() } else { format!("{indent}**{title}**\n") }
        } else if is_underline && out.last().is_some_and(|above| !above.trim().is_empty()) {
            // After a blank line it underlines nothing.
            if text.starts_with("---") { format!("\n{indent}***") } else { String::new() }
        } else if is_open_comment || Fence::on(text).is_some() {
            format!("{indent}\\{text}")
        } else {
            line.text.to_owned()
        };
        let is_second_blank = fitted.is_empty() && out.last().is_some_and(|above| above.ends_with('\n'));
        if !is_second_blank {
            out.push(fitted);
        }
    }
    printable(out.join("\n").trim_end()).into_owned()
}
