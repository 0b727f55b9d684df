//! What a revert undoes.

use super::lines::{Lines, split_while, strip_prefix_in_any_case};

#[derive(Clone, Debug, Default)]
pub struct Revert<'a> {
    /// The undone commit's header, as far as the revert tells it. It may end in that commit's own ` (#12)`.
    pub header: &'a str,
    /// The undone commits' ids, whole or abbreviated.
    pub commits: Vec<&'a str>,
    /// The undone pull request, where a forge's button made the revert.
    pub pull_request: Option<u64>,
    /// Whether git called it `Reapply`: it undoes a revert of `header`.
    pub reapplies: bool,
}

impl<'a> Revert<'a> {
    pub(super) fn new(subject: &'a str, reapplies: bool) -> Self {
        let unquoted = subject.strip_prefix('"').and_then(|open| open.strip_suffix('"'));
        Self { header: unquoted.unwrap_or(subject), reapplies, ..Self::default() }
    }

    /// Reads git's and the forges' sentences, and the `Refs:` footer that Conventional Commits suggests.
    pub(super) fn read_targets(&mut self, details: &'a str) {
        for line in Lines::new(details).filter(|line| !line.quoted).map(|line| line.content) {
            if let Some(named) = strip_prefix_in_any_case(line, "This reverts commit ") {
                let (id, _) = split_while(named, |c| c.is_ascii_alphanumeric());
                self.commits.extend(Some(id).filter(|id| is_commit_id(id)));
            } else if let Some(named) = strip_prefix_in_any_case(line, "Refs: ") {
                self.commits.extend(named.split([',', ' ']).filter(|id| is_commit_id(id)));
            } else if let Some(named) =
                line.strip_prefix("Reverts ").or(line.strip_prefix("This reverts merge request "))
            {
                self.pull_request = named.rsplit_once(['#', '!']).and_then(|(_, number)| number.parse().ok());
            }
        }
    }
}

/// The header inside git's `Revert "…"` or `Reapply "…"`.
pub(super) fn quoted_header(header: &str) -> Option<&str> {
    let quoted = header.strip_prefix("Revert \"").or_else(|| header.strip_prefix("Reapply \""))?;
    quoted.strip_suffix('"')
}

pub(super) fn is_commit_id(word: &str) -> bool {
    (7..=64).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}
