//! Markdown's code fences, in messages, changelogs and READMEs alike.

/// A line that may open a block of code, or close one.
#[derive(Clone, Copy, Debug)]
pub struct Fence {
    /// A backtick or a tilde.
    pub mark: char,
    pub length: usize,
    /// Whether it names no language, and so can close a block.
    pub is_bare: bool,
}

impl Fence {
    /// `None` also if the mark comes again, as it does around a code span.
    pub fn on(line: &str) -> Option<Self> {
        let line = line.trim_start();
        let mark = line.chars().next().filter(|mark| matches!(mark, '`' | '~'))?;
        let info = line.trim_start_matches(mark);
        let length = line.len() - info.len();
        (length >= 3 && !info.contains(mark)).then(|| Self { mark, length, is_bare: info.trim_end().is_empty() })
    }

    pub fn is_closed_by(self, line: &str) -> bool {
        Self::on(line).is_some_and(|other| other.is_bare && other.mark == self.mark && other.length >= self.length)
    }
}
