//! The conventions, types and scopes that the latest commits use.

use std::collections::BTreeMap;

use crate::adopt::draft::{Draft, list};
use crate::git::Repo;
use crate::message::{Change, CommitSettings, Convention, Parser};
use crate::report::Result;
use crate::text::{counted, nearest};

/// Enough to see a habit, and few enough to see the present one.
const LATEST: usize = 200;

/// In a history of any length, a word used less often than this is a slip, not a type or a scope.
const MIN_USES: usize = 3;

/// The conventions that can be told from free text; the others fit any `word: text` or `[word] text`.
const RECOGNISABLE: [Convention; 5] =
    [Convention::Conventional, Convention::Gitmoji, Convention::Eslint, Convention::Ember, Convention::Jshint];

/// With `has_linter`, an imported config has said what is allowed, and history adds nothing to it.
pub fn detect(repo: &Repo, has_linter: bool, draft: &mut Draft) -> Result<Vec<String>> {
    let usual = CommitSettings::default();
    let messages = latest(repo, &usual)?;
    let mut observations = Vec::new();
    if !has_linter && !draft.has("commit.conventions") && !draft.has("commit.patterns") {
        observations.extend(conventions(&messages, draft));
    }

    let settings = draft.commit_settings()?;
    let parser = Parser::new(&settings);
    let changes: Vec<Change<'_>> =
        messages.iter().filter_map(|message| parser.parse(message).head().cloned()).collect();
    if !has_linter && settings.conventions.contains(&Convention::Conventional) {
        types(&changes, &usual, draft);
    }
    let scopes = frequent_words(changes.iter().flat_map(Change::scopes), MIN_USES.min(1 + changes.len() / 25));
    if !scopes.is_empty() {
        observations.push(format!("scopes: {}", scopes.join(", ")));
        if settings.scopes.is_empty() {
            let quoted: Vec<String> = scopes.iter().map(|scope| format!("{scope:?}")).collect();
            draft.comment(
                "commit",
                format!("Any scope is allowed. To allow only those in use:\nscopes = [{}]", quoted.join(", ")),
            );
        }
    }
    Ok(observations)
}

/// The latest messages that people wrote.
fn latest(repo: &Repo, settings: &CommitSettings) -> Result<Vec<String>> {
    let Some(head) = repo.try_resolve("HEAD")? else { return Ok(Vec::new()) };
    let mut messages = Vec::new();
    for id in repo.history().newest_commits(head, LATEST)? {
        let commit = repo.commit(id)?;
        if !commit.author_name.ends_with("[bot]") && Parser::new(settings).parse(&commit.message).generated.is_none() {
            messages.push(commit.message);
        }
    }
    Ok(messages)
}

fn conventions(messages: &[String], draft: &mut Draft) -> Option<String> {
    let candidates =
        RECOGNISABLE.map(|convention| CommitSettings { conventions: vec![convention], ..CommitSettings::default() });
    let follows = |message: &str, settings: &CommitSettings| {
        let types = settings.conventions.iter().flat_map(|&convention| settings.types_of(convention));
        let is_known = |change: &Change<'_>| change.kind.is_none_or(|kind| types.clone().any(|known| known == kind));
        Parser::new(settings).parse(message).head().is_some_and(|change| change.matches() && is_known(change))
    };
    let followed: Vec<usize> = messages
        .iter()
        .filter_map(|message| candidates.iter().position(|settings| follows(message, settings)))
        .collect();
    let count = |index: usize| followed.iter().filter(|&&found| found == index).count();
    let in_use: Vec<usize> =
        (0..RECOGNISABLE.len()).filter(|&index| count(index) > 0 && count(index) * 4 >= messages.len()).collect();
    let names: Vec<&str> = in_use.iter().map(|&index| RECOGNISABLE[index].name()).collect();
    let share = |following: usize| format!("{following} of the last {}", counted(messages.len(), "commit"));
    if in_use.is_empty() {
        return (!messages.is_empty())
            .then(|| format!("convention: none so far; Conventional Commits, the default, fits {}", share(count(0))));
    }
    let share = share(in_use.iter().map(|&index| count(index)).sum());
    draft.imply(&format!("Used by {share}."), "commit.conventions", list(names.iter().copied()));
    Some(format!("convention: {} ({share})", names.join(" and ")))
}

/// Adds to the usual types those that the history or an imported setting has, so that lint accepts them.
fn types(changes: &[Change<'_>], usual: &CommitSettings, draft: &mut Draft) {
    let usual = || usual.types.iter().map(String::as_str);
    let kinds = || changes.iter().filter_map(|change| change.kind);
    // Where `word: text` names a part of the code, its words are no types.
    let is_conventional = kinds().filter(|kind| usual().any(|known| known == *kind)).count() * 2 >= changes.len();
    let used = frequent_words(kinds(), MIN_USES)
        .into_iter()
        .filter(|kind| is_conventional && nearest(kind, usual()).is_none());
    let named = std::mem::take(&mut draft.named_types);
    let mut types: Vec<&str> = usual().collect();
    for kind in named.iter().map(String::as_str).chain(used).take(LATEST) {
        if !kind.is_empty()
            && kind.chars().all(|c| c.is_lowercase() || c.is_ascii_digit() || c == '-')
            && !types.contains(&kind)
        {
            types.push(kind);
        }
    }
    draft.imply("The usual types, then this repository's own.", "commit.types", list(types));
}

/// The words used `at_least` so often, the most frequent first.
fn frequent_words<'a>(words: impl Iterator<Item = &'a str>, at_least: usize) -> Vec<&'a str> {
    const MOST: usize = 12;
    let mut counts = BTreeMap::new();
    words.for_each(|word| *counts.entry(word).or_insert(0) += 1);
    let mut frequent: Vec<(&str, usize)> = counts.into_iter().filter(|&(_, count)| count >= at_least).collect();
    frequent.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    frequent.into_iter().take(MOST).map(|(word, _)| word).collect()
}
