//! Adds to a draft the settings that the past releases clearly support.

use toml_edit::{Array, InlineTable, Value};

use super::draft::{Draft, Row};
use crate::config::{self, FILE_NAME};
use crate::git::Repo;
use crate::manifest::Tree;
use crate::replay::{Advice, Comparison, History, Remedy, Setting, Topic, USUAL_COUNT, VersionAdvice};
use crate::report::{Reporter, Result};

/// One setting can uncover the next: only a release that no longer stops shows the files that it misses.
const MOST_ROUNDS: usize = 3;

#[derive(Default)]
pub struct InferredSettings {
    /// The evidence for each setting that was added.
    pub taken: Vec<String>,
    /// What was seen and not added, with the reason and the remedy.
    pub left: Vec<String>,
    /// Under the finished draft.
    pub comparison: Comparison,
}

/// A history that cannot be compared is no reason to stop.
pub fn from_releases(repo: &Repo, tree: &dyn Tree, draft: &mut Draft, reporter: &dyn Reporter) -> InferredSettings {
    let mut inferred = InferredSettings::default();
    if let Err(error) = infer(repo, tree, draft, reporter, &mut inferred) {
        inferred.left.push(format!("cannot compare with past releases: {error}"));
    }
    inferred
}

fn infer(
    repo: &Repo,
    tree: &dyn Tree,
    draft: &mut Draft,
    reporter: &dyn Reporter,
    inferred: &mut InferredSettings,
) -> Result<()> {
    let mut config = config::parse(FILE_NAME, &draft.text())?;
    let history = History::read(repo, &config, USUAL_COUNT, reporter)?;
    let mut comparison = history.compare(&config, tree, VersionAdvice::Try)?;
    for _ in 0..MOST_ROUNDS {
        let known = inferred.taken.len();
        for advice in &comparison.advice {
            match follow(advice, draft) {
                Some(evidence) => inferred.taken.push(evidence),
                // No later round tries the habits again.
                None if advice.topic == Topic::Version && advice.is_notable() => {
                    inferred.left.push(reason_not_added(advice))
                }
                None => {}
            }
        }
        if inferred.taken.len() == known {
            break;
        }
        config = config::parse(FILE_NAME, &draft.text())?;
        comparison = history.compare(&config, tree, VersionAdvice::Skip)?;
    }
    let left = comparison.advice.iter().filter(|advice| advice.is_notable() && advice.topic != Topic::Version);
    inferred.left.extend(left.map(reason_not_added));
    inferred.left.extend(comparison.obstacle.map(|it| format!("{}; {}", it.message(), it.fix())));
    inferred.comparison = comparison;
    Ok(())
}

/// Returns what to tell the user, if the draft changed.
fn follow(advice: &Advice, draft: &mut Draft) -> Option<String> {
    let Remedy::Settings(settings) = &advice.remedy else { return None };
    let mut letters = advice.evidence.chars();
    let why = format!("{}{}.", letters.next()?.to_uppercase(), letters.as_str());
    let before = draft.text();
    settings.iter().for_each(|setting| add(setting, &why, draft));
    (draft.text() != before).then(|| advice.evidence.clone())
}

/// What another tool's config says stays: it may have been changed since those releases.
fn add(setting: &Setting, why: &str, draft: &mut Draft) {
    match setting {
        Setting::Key { table, key, value } => {
            if let Ok(value) = value.to_string().parse::<Value>() {
                draft.imply(why, &format!("{table}.{key}"), value);
            }
        }
        Setting::PatchRule { kind } => {
            draft.imply_row(why, "version.rule", Row::of("type", kind).with("bump", "patch"))
        }
        Setting::SkipFile { path } => draft.imply_row(why, "file", Row::of("path", path).with("skip", true)),
        Setting::File { package, path, pattern } => {
            let row = Row::of("path", path).with("pattern", pattern);
            match package {
                None => draft.imply_row(why, "file", row),
                Some(name) if row.load("file").is_ok() => draft.amend_package(why, name, |table| add_file(table, row)),
                Some(_) => {}
            }
        }
        Setting::PackageChangelog { package, path } => draft.amend_package(why, package, |table| {
            let changelog = table.entry("changelog").or_insert(InlineTable::new().into());
            let unset = changelog.as_inline_table_mut().filter(|changelog| !changelog.contains_key("path"));
            unset.map(|changelog| changelog.insert("path", path.into())).is_some()
        }),
    }
}

fn add_file(package: &mut InlineTable, file: Row) -> bool {
    let (file, files) = (Value::from(file), package.entry("file").or_insert(Array::new().into()));
    let is_same = |known: &Value| known.to_string().trim() == file.to_string().trim();
    let lacking = files.as_array_mut().filter(|files| !files.iter().any(is_same));
    lacking.map(|files| files.push(file)).is_some()
}

fn reason_not_added(advice: &Advice) -> String {
    let reason = match &advice.remedy {
        Remedy::Settings(_) => "an imported config has a different value",
        Remedy::Manual { reason, .. } => reason,
    };
    format!("{}; no setting was added: {reason}\n  {}", advice.evidence, advice.remedy.fix())
}
