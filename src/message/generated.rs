//! The headers that git, forges and release tools write. Only their exact shapes count.

use super::lines::{Lines, first_line, is_padding};
use super::revert::{self, is_commit_id};
use super::wrapper::{split_ending, split_number, unwrap};
use crate::scheme::Version;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generated {
    Merge,
    /// `Revert "…"` or `Reapply "…"`.
    Revert,
    /// `fixup!`, `squash!` or `amend!`.
    Autosquash,
    /// A bare version, as `npm version` writes it.
    Version,
    /// `chore(release): ` and the versions, as relx writes it.
    Release,
}

impl Generated {
    /// All but merges, which [`Merge::of`] tells.
    pub(super) fn of(header: &str) -> Option<Self> {
        if revert::quoted_header(header).is_some() {
            Some(Self::Revert)
        } else if ["fixup! ", "squash! ", "amend! "].iter().any(|mark| header.starts_with(mark)) {
            Some(Self::Autosquash)
        } else if is_version(without_ci_mark(header)) {
            Some(Self::Version)
        } else {
            names_a_release(header.strip_prefix("chore(release): ")?).then_some(Self::Release)
        }
    }
}

/// Whether `text` is what relx puts for `{version}` in a release commit: a version, a list of tags, or their count.
pub fn names_a_release(text: &str) -> bool {
    let released = without_ci_mark(text);
    split_number(released).is_some_and(|(_, noun)| noun == " packages") || released.split(", ").all(is_tag)
}

fn without_ci_mark(header: &str) -> &str {
    [" [skip ci]", " [ci skip]"].iter().find_map(|mark| header.strip_suffix(mark)).unwrap_or(header)
}

fn is_version(text: &str) -> bool {
    let bare = text.strip_prefix('v').unwrap_or(text);
    bare.starts_with(|c: char| c.is_ascii_digit()) && Version::from_semver(bare).is_some()
}

/// One word that holds `1.2.3`, or a calendar version such as `24.04`.
fn is_tag(text: &str) -> bool {
    let is_version = |run: &str| {
        let mut numbers = run.split('.').filter(|number| !number.is_empty());
        numbers.next().is_some_and(|first| numbers.count() >= if first.len() > 1 { 1 } else { 2 })
    };
    !text.contains(' ') && text.split(|c: char| !c.is_ascii_digit() && c != '.').any(is_version)
}

/// What a merge's message tells of the pull request behind it.
pub(super) struct Merge<'a> {
    /// Empty if it has none.
    pub title: &'a str,
    /// The lines under the title.
    pub details: &'a str,
    pub pull_request: Option<u64>,
}

impl<'a> Merge<'a> {
    pub fn of(header: &'a str, rest: &'a str) -> Option<Self> {
        if !header.starts_with("Merge") && !header.starts_with("Auto") {
            return None;
        }
        if let Some((title, number)) = of_gitea(header) {
            return Some(Self { title: title.trim_matches(is_padding), details: rest, pull_request: Some(number) });
        }
        let numbered = of_github(header).or_else(|| of_bitbucket(header));
        if numbered.is_none() && !is_of_git(header) && !is_between_branches(header) {
            return None;
        }
        let (line, details) = first_line(rest);
        // A squash may have no title, only the list of its commits.
        let is_list = line.trim_start_matches(is_padding).starts_with("* ");
        let (line, details) = if is_list { ("", rest) } else { (line, details) };
        let (title, own_number) = unwrap(line);
        Some(Self { title, details, pull_request: numbered.or_else(|| of_gitlab(rest)).or(own_number) })
    }
}

/// `Merge branch 'a' into b`, and the same for tags, commits, several of them, and a pulled address.
fn is_of_git(header: &str) -> bool {
    const KINDS: [&str; 8] = ["branch", "branches", "remote-tracking", "remote", "tag", "tags", "commit", "commits"];
    const LINKS: [&str; 4] = ["HEAD", "and", "(early", "part)"];
    let Some(merged) = without_ci_mark(header).strip_prefix("Merge ") else {
        return false;
    };
    let sources = match merged.rsplit_once(" into ") {
        Some((sources, target)) if !target.contains(' ') => sources,
        _ => merged,
    };
    // A ref's name has no spaces, but the folder that it was pulled from may.
    let names = sources.split_once(" of ").map_or(sources, |(names, _)| names);
    let words = || names.split(' ').map(|word| word.strip_suffix([',', ';']).unwrap_or(word));
    let is_name = |word: &str| word.len() > 2 && word.starts_with('\'') && word.ends_with('\'');
    let is_list = words().any(is_name)
        && words().next().is_some_and(|first| !is_name(first))
        && words().all(|word| is_name(word) || KINDS.contains(&word) || LINKS.contains(&word));
    is_list || is_address(sources)
}

/// A URL or a folder, which `.env` and `std::io` are not.
fn is_address(text: &str) -> bool {
    let is_folder = matches!(text.split('/').next(), Some("." | "..")) || text.starts_with('/') || text.contains('\\');
    !text.contains(' ') && (is_folder || text.contains(':') && !text.contains("::"))
}

/// GitHub's trial merges and advisory merges, and Bitbucket's syncs and cascades.
fn is_between_branches(header: &str) -> bool {
    match header.splitn(7, ' ').collect::<Vec<_>>()[..] {
        ["Merge", source, "into", target] => is_commit_id(source) && is_commit_id(target),
        ["Merge", "commit", "from", "fork"] | ["Merged" | "Auto-merged", _, "into", _] => true,
        ["Automatic", "merge", "from", _, "->", _] => true,
        _ => false,
    }
}

/// `Merge pull request #1 from a`. Azure leaves the `#` out, and Bitbucket Server says `in`.
fn of_github(header: &str) -> Option<u64> {
    let numbered = header.strip_prefix("Merge pull request ")?;
    let (number, rest) = split_number(numbered.strip_prefix('#').unwrap_or(numbered))?;
    (rest.starts_with(" from ") || rest.starts_with(" in ")).then_some(number)
}

/// `Merge pull request 'title' (#1) from a into b`.
fn of_gitea(header: &str) -> Option<(&str, u64)> {
    let quoted = header.strip_prefix("Merge pull request '")?;
    let (title, number) = split_ending(&quoted[..=quoted.rfind(") from ")?])?;
    Some((title.strip_suffix('\'')?, number))
}

/// `Merged in a (pull request #1)`.
fn of_bitbucket(header: &str) -> Option<u64> {
    let (_, number) = header.strip_prefix("Merged in ")?.strip_suffix(')')?.rsplit_once(" (pull request #")?;
    number.parse().ok()
}

/// `See merge request group/project!1`, in the body.
pub(super) fn of_gitlab(rest: &str) -> Option<u64> {
    let request = Lines::new(rest).filter_map(|line| line.content.strip_prefix("See merge request ")).last()?;
    request.rsplit_once('!').or_else(|| request.rsplit_once("/merge_requests/"))?.1.parse().ok()
}
