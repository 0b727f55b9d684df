//! The questions of `relx change`.

use inquire::list_option::ListOption;
use inquire::validator::Validation;
use inquire::{InquireError, MultiSelect, Select, Text};
use rustc_hash::FxHashSet;

use crate::manifest::upwards;
use crate::project::Project;
use crate::project::change_files::Choice;
use crate::report::{Error, Result};
use crate::text::printable;
use crate::version::{Bump, MAIN_NAMES};

const PAGE: usize = 12;

/// The packages that this branch changes come first, and are ticked.
pub fn packages<'c>(project: &Project<'_>, choices: &'c [Choice]) -> Result<Vec<&'c Choice>> {
    let folders: FxHashSet<&str> = choices.iter().map(|choice| choice.folder.as_str()).collect();
    let paths = changed_paths(project);
    let changed: FxHashSet<&str> = paths
        .split('\0')
        .filter(|path| !path.is_empty())
        .filter_map(|path| upwards(path).find(|it| folders.contains(it)))
        .collect();
    let (mut listed, others): (Vec<&Choice>, Vec<&Choice>) =
        choices.iter().partition(|it| changed.contains(it.folder.as_str()));
    let ticked: Vec<usize> = (0..listed.len()).collect();
    listed.extend(others);
    let names = listed.iter().map(|choice| printable(&choice.name).into_owned()).collect();
    let prompt = MultiSelect::new("Packages", names)
        .with_default(&ticked)
        .with_page_size(PAGE)
        .with_help_message("space to tick, type to search, enter to go on")
        .with_validator(|picked: &[ListOption<&String>]| {
            Ok(required(!picked.is_empty(), "tick at least one, with space"))
        });
    Ok(prompt.raw_prompt().map_err(stopped)?.into_iter().map(|picked| listed[picked.index]).collect())
}

/// What differs from where the branch left the default one, committed or not. It is only a suggestion, so no error counts.
fn changed_paths(project: &Project<'_>) -> String {
    let repo = project.repo();
    let mut trunks = MAIN_NAMES.iter().copied().chain(["origin/HEAD"]);
    let fork = trunks.find_map(|trunk| repo.git(["merge-base", "HEAD", trunk]).run().ok());
    let tracked =
        repo.git(["diff", "--name-only", "--no-renames", "-z", fork.as_deref().unwrap_or("HEAD"), "--"]).run();
    let new = repo.git(["ls-files", "--others", "--exclude-standard", "-z"]).run();
    tracked.unwrap_or_default() + &new.unwrap_or_default()
}

pub fn bump(package: &str) -> Result<Bump> {
    const BUMPS: [(Bump, &str); 4] = [
        (Bump::Patch, "a fix"),
        (Bump::Minor, "a new feature"),
        (Bump::Major, "a breaking change"),
        (Bump::None, "no release"),
    ];
    let lines = BUMPS.iter().map(|(bump, meaning)| format!("{bump:5}  {meaning}")).collect();
    let title = format!("Bump of {}", printable(package));
    let formatter = |picked: ListOption<&String>| BUMPS[picked.index].0.to_string();
    let prompt = Select::new(&title, lines).with_help_message("type to search, ↑↓ to move").with_formatter(&formatter);
    Ok(BUMPS[prompt.raw_prompt().map_err(stopped)?.index].0)
}

pub fn note() -> Result<String> {
    let prompt = Text::new("Release note")
        .with_help_message("one line for the changelog; you can add more in the file")
        .with_validator(|text: &str| Ok(required(!text.trim().is_empty(), "say what changed for users")));
    Ok(prompt.prompt().map_err(stopped)?.trim().to_owned())
}

fn required(is_given: bool, advice: &str) -> Validation {
    if is_given { Validation::Valid } else { Validation::Invalid(advice.into()) }
}

fn stopped(error: InquireError) -> Error {
    match error {
        InquireError::OperationCanceled | InquireError::OperationInterrupted => {
            Error::new("cancelled; nothing was written")
        }
        other => {
            Error::new(format!("cannot ask on this terminal: {other}")).hint("give `--package`, `--bump` and `-m`")
        }
    }
}
