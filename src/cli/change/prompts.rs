//! The questions of `relx change`.

use rustc_hash::FxHashSet;

use crate::cli::prompt::{self, Question, Review};
use crate::manifest::upwards;
use crate::project::Project;
use crate::project::change_files::Choice;
use crate::report::{Error, Result};
use crate::version::{Bump, MAIN_NAMES};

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
    let ticked = listed.len();
    listed.extend(others);
    let names: Vec<String> = listed.iter().map(|choice| choice.name.clone()).collect();
    let picked = prompt::pick_several("Packages:", &names, ticked).map_err(not_written)?;
    Ok(picked.into_iter().map(|index| listed[index]).collect())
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
    let lines = BUMPS.map(|(bump, meaning)| format!("{bump:5}  {meaning}"));
    Ok(BUMPS[prompt::pick(&format!("Bump of {package}:"), &lines, 0).map_err(not_written)?].0)
}

pub fn note() -> Result<String> {
    let review =
        |text: &str| if text.is_empty() { Review::refusal("say what changed for users") } else { Review::default() };
    let (help, mut note) = ("one line for the changelog; you can add more in the file", String::new());
    Question { title: "Release note:", help, suggestions: &[], review: &review }.ask(&mut note).map_err(not_written)?;
    Ok(note)
}

fn not_written(error: Error) -> Error {
    error.context("nothing was written")
}
