//! What git does to a message file before it stores the message, and the limit on a message's size.

use crate::report::{Error, Result};

/// The most bytes that a message may have, after the scissors cut.
pub const SIZE_LIMIT: usize = 1 << 20;

const SCISSORS: &str = " ------------------------ >8 ------------------------";

/// The characters that `core.commentChar=auto` picks from, in git's order.
const AUTO_COMMENTS: [&str; 10] = ["#", ";", "@", "!", "$", "%", "^", "&", "|", ":"];

pub fn check_size(message: &str) -> Result<()> {
    if message.len() <= SIZE_LIMIT {
        return Ok(());
    }
    Err(Error::new("the message is over the limit of 1 MiB").hint("shorten it; long logs and data belong in a file"))
}

/// Git's `--cleanup` modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CleanupMode {
    /// Takes out comment lines and spare white space.
    Strip,
    /// Takes out spare white space. Git's `scissors` mode is this too, as the cut is always made.
    Whitespace,
    Verbatim,
}

impl CleanupMode {
    /// The mode that git uses, from `commit.cleanup` and whether an editor ran.
    pub fn of(setting: Option<&str>, edited: bool) -> Self {
        match setting {
            Some("strip") => Self::Strip,
            Some("whitespace" | "scissors") => Self::Whitespace,
            Some("verbatim") => Self::Verbatim,
            _ if edited => Self::Strip,
            _ => Self::Whitespace,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Cleanup<'a> {
    pub mode: CleanupMode,
    /// What a comment line starts with.
    pub comment: &'a str,
}

impl<'a> Cleanup<'a> {
    /// `comment` is git's `core.commentString` or `core.commentChar`. For `auto`, `file` shows what git picked.
    pub fn new(mode: CleanupMode, comment: Option<&'a str>, file: &str) -> Self {
        let comment = match comment {
            Some(auto) if auto.eq_ignore_ascii_case("auto") => picked_comment(file),
            Some(comment) if !comment.is_empty() => comment,
            _ => "#",
        };
        Self { mode, comment }
    }

    /// `file` up to the scissors line, under which `git commit --verbose` shows the diff.
    pub fn cut<'t>(&self, file: &'t str) -> &'t str {
        let line_start = |(offset, _): (usize, &str)| {
            let above = file[..offset].strip_suffix(self.comment)?;
            let below = &file[offset + SCISSORS.len()..];
            let starts_line = above.trim_start_matches('\u{FEFF}').is_empty() || above.ends_with('\n');
            (starts_line && (below.is_empty() || below.starts_with(['\n', '\r']))).then_some(above)
        };
        file.match_indices(SCISSORS).find_map(line_start).unwrap_or(file)
    }

    pub fn scissors_line(&self) -> String {
        [self.comment, SCISSORS].concat()
    }

    /// Whether the message ends in git's status, which has lines of the mark alone, or in its list of conflicts.
    pub fn ends_in_git_comments(&self, file: &str) -> bool {
        let filled = self.cut(file).lines().rev().filter(|line| !line.trim().is_empty());
        filled.map_while(|line| line.strip_prefix(self.comment)).any(|text| matches!(text, "" | " Conflicts:"))
    }

    /// The message as git will store it.
    pub fn apply(&self, file: &str) -> Cleaned {
        let kept = self.cut(file);
        if self.mode == CleanupMode::Verbatim {
            return Cleaned { text: kept.to_owned(), lines: Vec::new() };
        }
        let mut cleaned = Cleaned { text: String::with_capacity(kept.len() + 1), lines: Vec::new() };
        let mut blank = None;
        let mut next = 0;
        for line in kept.split_inclusive('\n') {
            let start = next;
            next += line.len();
            let content = line.trim_end_matches([' ', '\t', '\r', '\n']);
            if self.mode == CleanupMode::Strip && line.starts_with(self.comment) {
                continue;
            }
            if content.is_empty() {
                blank.get_or_insert(start);
                continue;
            }
            if let Some(blank) = blank.take().filter(|_| !cleaned.text.is_empty()) {
                cleaned.push("", blank);
            }
            cleaned.push(content, start);
        }
        cleaned
    }
}

/// Git ends the file with its comments, in which the mark appears alone or before a space.
fn picked_comment(file: &str) -> &'static str {
    let opens = |line: &str, mark: &str| {
        line.strip_prefix(mark).is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
    };
    let scissors = file.lines().find(|line| line.get(1..) == Some(SCISSORS));
    let last = scissors.or_else(|| file.lines().rfind(|line| !line.trim().is_empty())).unwrap_or_default();
    let unused = || AUTO_COMMENTS.into_iter().find(|mark| !file.lines().any(|line| line.starts_with(mark)));
    AUTO_COMMENTS.into_iter().find(|mark| opens(last, mark)).or_else(unused).unwrap_or("#")
}

/// A cleaned message, and where its lines came from.
#[derive(Clone, Debug)]
pub struct Cleaned {
    pub text: String,
    /// For each line: its start in `text`, and in the file.
    lines: Vec<(usize, usize)>,
}

impl Cleaned {
    /// The place in the file of a place in the text.
    pub fn source_offset(&self, offset: usize) -> usize {
        let line = self.lines.partition_point(|&(start, _)| start <= offset).checked_sub(1);
        line.and_then(|line| self.lines.get(line)).map_or(offset, |&(start, source)| source + offset - start)
    }

    fn push(&mut self, line: &str, source: usize) {
        self.lines.push((self.text.len(), source));
        self.text.push_str(line);
        self.text.push('\n');
    }
}
