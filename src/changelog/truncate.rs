//! Shortens notes to what a forge takes: between entries, with the breaking changes kept first.

use super::heading;
use super::lines::{Part, lines};
use crate::text::counted;

/// A heading, an entry of a list with the lines under it, or a line of other text.
struct Block<'a> {
    text: &'a str,
    is_heading: bool,
    /// The heading that it is under.
    parent: Option<usize>,
    is_breaking: bool,
    kept: Option<&'a str>,
}

/// `markdown` in at most `limit` bytes. If entries have to go, it says so and links to `rest`.
///
/// It works on the text, so notes from a template and notes that people edited are cut as well.
pub fn truncate(markdown: &str, limit: usize, rest: Option<&str>) -> String {
    if markdown.len() <= limit {
        return markdown.to_owned();
    }
    let mut blocks = blocks(markdown);
    let whole_room = limit.saturating_sub(closing(blocks.len(), rest).len() + 2);
    let mut room = whole_room;
    let entries = |breaking| -> Vec<usize> {
        (0..blocks.len()).filter(|&index| !blocks[index].is_heading && blocks[index].is_breaking == breaking).collect()
    };
    let (breaking, others) = (entries(true), entries(false));
    // Every breaking change gets its first line before any gets more.
    for &index in &breaking {
        let first_line = blocks[index].text.split_inclusive('\n').next().unwrap_or_default();
        keep(&mut blocks, index, first_line, &mut room);
    }
    for &index in breaking.iter().chain(&others) {
        let Block { text, is_breaking, .. } = blocks[index];
        if !keep(&mut blocks, index, text, &mut room) && !is_breaking && text.len() <= whole_room / 2 {
            break;
        }
    }
    let left_out = blocks.iter().filter(|block| !block.is_heading && block.kept != Some(block.text)).count();
    let kept: String = blocks.iter().filter_map(|block| block.kept).collect();
    let mut text = format!("{}\n\n{}", kept.trim_end(), closing(left_out, rest)).trim_start().to_owned();
    text.truncate(text.floor_char_boundary(limit));
    text
}

fn closing(left_out: usize, rest: Option<&str>) -> String {
    let place = rest.map_or_else(|| "the changelog".to_owned(), |url| format!("[the full notes]({url})"));
    format!("{} did not fit here; see {place}.\n", counted(left_out, "more change"))
}

/// Keeps `text` of the block at `index`, and the headings above it, if there is room for them all.
fn keep<'a>(blocks: &mut [Block<'a>], index: usize, text: &'a str, room: &mut usize) -> bool {
    let headings: Vec<usize> = std::iter::successors(blocks[index].parent, |&above| blocks[above].parent)
        .filter(|&above| blocks[above].kept.is_none())
        .collect();
    let needed = text.len() - blocks[index].kept.map_or(0, str::len)
        + headings.iter().map(|&above| blocks[above].text.len()).sum::<usize>();
    let Some(left) = room.checked_sub(needed) else { return false };
    *room = left;
    blocks[index].kept = Some(text);
    for above in headings {
        blocks[above].kept = Some(blocks[above].text);
    }
    true
}

fn blocks(markdown: &str) -> Vec<Block<'_>> {
    let lines = lines(markdown, false);
    let mut blocks: Vec<Block<'_>> = Vec::new();
    // The level and the block of each heading that the line is under.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let (mut start, mut heading_end) = (0, 0);
    for (index, line) in lines.iter().enumerate() {
        let continues = line.is_blank() || line.text.starts_with([' ', '\t']) || index < heading_end;
        if index > 0 && (continues || matches!(line.part, Part::Code | Part::FenceEnd)) {
            continue;
        }
        if let Some(last) = blocks.last_mut() {
            last.text = &markdown[start..line.start];
        }
        start = line.start;
        let heading = heading::at(&lines, index);
        if let Some(heading) = &heading {
            open.retain(|&(level, _)| level < heading.level);
        }
        let parent = open.last().map(|&(_, block)| block);
        let is_breaking = parent.is_some_and(|above| blocks[above].is_breaking)
            || line.text.contains("BREAKING")
            || heading.is_some() && line.text.to_lowercase().contains("breaking");
        if let Some(heading) = &heading {
            open.push((heading.level, blocks.len()));
            heading_end = heading.next_line;
        }
        blocks.push(Block { text: &markdown[start..], is_heading: heading.is_some(), parent, is_breaking, kept: None });
    }
    blocks
}
