//! A message, with what is known around it.

/// Where on its way into history a message is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Commit,
    Push,
    /// Among the commits of a range or a pull request.
    Range,
    /// As a pull request's title.
    Title,
}

#[derive(Clone, Copy, Debug)]
pub struct Submission<'a> {
    /// As git stores it.
    pub text: &'a str,
    pub stage: Stage,
    /// The changed paths, where they are known and [`needs_paths`](super::Linter::needs_paths) asks for them.
    pub paths: Option<&'a [String]>,
    /// Name and e-mail address.
    pub author: Option<(&'a str, &'a str)>,
    /// Whether `text` is only the start of a message that is over the size limit.
    pub is_oversized: bool,
}

impl<'a> Submission<'a> {
    pub fn new(text: &'a str, stage: Stage) -> Self {
        Self { text, stage, paths: None, author: None, is_oversized: false }
    }
}
