//! The guide that stands, as comments, under a new message.

use super::{likely_scopes, ticket};
use crate::git::Repo;
use crate::message::{Convention, GITMOJIS};
use crate::project::Settings;
use crate::report::Result;

/// Leaves room for the comment mark within git's 72 columns.
const WIDTH: usize = 64;

/// A long list of scopes would push git's own notes off the screen.
const MOST_SCOPES: usize = 30;

pub fn guide(repo: &Repo, settings: Settings<'_>) -> Result<Vec<String>> {
    let commit = settings.commit;
    let mut lines: Vec<String> =
        commit.patterns.iter().map(|pattern| format!("Pattern: {}", pattern.as_str())).collect();
    for &convention in &commit.conventions {
        lines.push(format!("Header: {}", convention.shape()));
        lines.extend(listed("Types", commit.types_of(convention)));
        if convention == Convention::Gitmoji {
            let bumping = GITMOJIS.iter().filter(|gitmoji| gitmoji.impact.is_some()).map(|gitmoji| gitmoji.code);
            lines.extend(listed("Gitmoji", bumping.take(12).chain(["..."])));
        }
    }
    let scopes = commit.scopes.iter().map(|scope| scope.as_str()).take(MOST_SCOPES);
    lines.extend(listed("Scopes", scopes.chain((commit.scopes.len() > MOST_SCOPES).then_some("..."))));
    let likely = likely_scopes(&repo.staged_paths()?, commit, settings.packages);
    lines.extend(listed("Likely scopes", likely.iter().map(String::as_str)));
    if let Some(keyword) = commit.breaking_keywords.first() {
        lines.push(format!("If it breaks something, add a footer: {keyword}: what"));
    }
    if let Some(ticket) = repo.branch()?.as_deref().and_then(ticket) {
        lines.push(format!("Ticket, from the branch's name: Refs: {ticket}"));
    }
    // A line end in a folder's name or a pattern would start a line that is no comment.
    Ok(lines.into_iter().map(|line| line.replace(char::is_control, " ")).collect())
}

/// `Label: a, b, c`, wrapped; nothing for an empty list.
fn listed<'a>(label: &str, items: impl Iterator<Item = &'a str>) -> Vec<String> {
    let items = items.collect::<Vec<_>>().join(", ");
    if items.is_empty() {
        return Vec::new();
    }
    let options = textwrap::Options::new(WIDTH)
        .subsequent_indent("  ")
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&format!("{label}: {items}"), options).into_iter().map(String::from).collect()
}
