//! Whether relx will do the right thing in this repository. It only reads.

mod commit_types;
mod next_release;
mod problem;
mod setup;

use schemars::JsonSchema;
use serde::Serialize;

use crate::config::Config;
use crate::git::Repo;
use crate::manifest::Tree;
use crate::project::files::{CommitTree, WorkTree};
use crate::replay::{Advice, Comparison, History, Remedy, Topic, VersionAdvice};
use crate::report::{Error, Reporter, Result};
use problem::Check;
pub use problem::{Level, Problem};

/// What `relx doctor --format json` prints.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Doctor")]
pub struct Report {
    /// The errors first.
    pub problems: Vec<Problem>,
    /// The comparison with past releases.
    pub history: Comparison,
}

/// `releases` is how many past releases to compare.
pub fn examine(repo: &Repo, config: Result<&Config>, releases: usize, reporter: &dyn Reporter) -> Result<Report> {
    let mut problems = Vec::new();
    let mut history = Comparison::default();
    let work_tree = if repo.work_tree().is_some() { Some(WorkTree::new(repo)?) } else { None };
    let commands = config.as_ref().map(|config| config.hooks.run.clone()).unwrap_or_default();
    problems.extend(setup::hooks(repo, &commands)?);
    match (config, repo.try_resolve("HEAD")?) {
        (Err(error), _) => problems.push(Problem::from_error(Check::Config, &error)),
        (Ok(config), head) => {
            problems.extend(commit_types::check(config));
            if let Some(tree) = &work_tree {
                problems.extend(setup::leftover_commitlint(repo, tree, &commands)?);
                problems.extend(setup::unread_configs(repo, config)?);
                problems.extend(setup::other_tools(tree, config));
            }
            if let Some(head) = head {
                let committed = CommitTree::new(repo, head);
                let tree = work_tree.as_ref().map_or(&committed as &dyn Tree, |tree| tree);
                problems.extend(next_release::check(repo, config, tree)?);
                match History::read(repo, config, releases, reporter)
                    .and_then(|it| it.compare(config, tree, VersionAdvice::Try))
                {
                    Ok(comparison) => history = comparison,
                    Err(error) => problems.push(cannot_compare(error)),
                }
                problems.extend(history.advice.iter().filter_map(|advice| from_advice(advice, config)));
                problems.extend(history.obstacle.map(|it| Problem::warning(Check::History, it.message(), it.fix())));
            }
        }
    }
    problems.sort_by_key(|problem| problem.level);
    Ok(Report { problems, history })
}

fn cannot_compare(error: Error) -> Problem {
    let problem = Problem::from_error(Check::History, &error.context("cannot compare with past releases"));
    Problem { level: Level::Warning, ..problem }
}

fn from_advice(advice: &Advice, config: &Config) -> Option<Problem> {
    let (evidence, fix) = (&advice.evidence, advice.remedy.fix());
    let has_commands = !config.release.prepare.is_empty()
        || config.packages.iter().any(|package| package.release.prepare.as_ref().is_some_and(|it| !it.is_empty()));
    let message = match &advice.remedy {
        Remedy::Settings(_) => evidence.clone(),
        Remedy::Manual { reason, .. } => format!("{evidence}; {reason}"),
    };
    Some(match advice.topic {
        _ if !advice.is_notable() => return None,
        Topic::StaleFile if has_commands => {
            let message = format!("{message}. relx will not, unless a `prepare` command does");
            Problem::warning(Check::StaleFile, message, fix)
        }
        Topic::StaleFile => Problem::error(Check::StaleFile, format!("{message}. The next release will not"), fix),
        _ => Problem::warning(Check::History, message, fix),
    })
}
