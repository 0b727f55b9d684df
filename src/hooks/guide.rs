//! The guide that is shown, as comments, under a new message.

use super::{HookSettings, branch_ticket, likely_scopes};
use crate::git::Repo;
use crate::message::{CommitSettings, Convention, GITMOJIS, TicketPosition};
use crate::project::Settings;
use crate::report::Result;

/// Leaves room for the comment mark within git's 72 columns.
const WIDTH: usize = 64;

/// A long list of scopes would push git's own notes off the screen.
const MOST_SCOPES: usize = 30;

pub fn guide(repo: &Repo, settings: Settings<'_>, hooks: &HookSettings) -> Result<Vec<String>> {
    let commit = settings.commit;
    let mut lines: Vec<String> =
        commit.patterns.iter().map(|pattern| format!("Pattern: {}", pattern.as_str())).collect();
    let prefix = if commit.ticket_position == TicketPosition::Prefix { "[TICKET] " } else { "" };
    for &convention in &commit.conventions {
        lines.push(format!("Header: {prefix}{}", convention.shape()));
        lines.extend(listed("Types", commit.types_of(convention)));
        lines.extend(described(commit, commit.types_of(convention)));
        if convention == Convention::Gitmoji {
            let bumping = GITMOJIS.iter().filter(|gitmoji| gitmoji.impact.is_some()).map(|gitmoji| gitmoji.code);
            lines.extend(listed("Gitmoji", bumping.take(12).chain(["..."])));
        }
    }
    let scopes = commit.scopes.iter().map(|scope| scope.as_str()).take(MOST_SCOPES);
    lines.extend(listed("Scopes", scopes.chain((commit.scopes.len() > MOST_SCOPES).then_some("..."))));
    // With no list, a description is all that names a scope.
    let is_type = |name: &str| commit.conventions.iter().any(|&it| commit.types_of(it).any(|kind| kind == name));
    let is_listed = |name: &str| commit.scopes.iter().any(|scope| scope.matches(name));
    let is_scope = |name: &&str| !is_type(name) && (commit.scopes.is_empty() || is_listed(name));
    let described_scopes =
        described(commit, commit.descriptions.keys().map(String::as_str).filter(is_scope).take(MOST_SCOPES));
    if commit.scopes.is_empty() && !described_scopes.is_empty() {
        lines.push("Scopes:".to_owned());
    }
    lines.extend(described_scopes);
    let likely = likely_scopes(&repo.staged_paths()?, commit, settings.packages);
    lines.extend(listed("Likely scopes", likely.iter().map(String::as_str)));
    if let Some(keyword) = commit.breaking_keywords.first() {
        lines.push(format!("If it breaks something, add a footer: {keyword}: what"));
    }
    match branch_ticket(repo, commit)? {
        Some(ticket) if hooks.insert_ticket => lines.push(format!("Ticket: relx adds {ticket} if you name none")),
        Some(ticket) if !prefix.is_empty() => lines.push(format!("Ticket, from the branch's name: [{ticket}]")),
        Some(ticket) => lines.push(format!("Ticket, from the branch's name: Refs: {ticket}")),
        None => {}
    }
    Ok(lines)
}

/// A line for each of `names` that has a description.
fn described<'a>(commit: &CommitSettings, names: impl Iterator<Item = &'a str>) -> Vec<String> {
    names.filter_map(|name| Some(format!("  {name}: {}", commit.descriptions.get(name)?))).collect()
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
