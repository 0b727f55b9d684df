//! The rule `change-file`, which needs the files of a whole pull request.

use super::{Checker, Report};
use crate::ci::Range;
use crate::cli::Context;
use crate::git::Repo;
use crate::project::Project;
use crate::project::change_files::{Coverage, coverage};
use crate::report::{Error, Result};

pub const RULE: &str = "change-file";

/// The finding goes to the title, or else to the header of the last commit.
pub fn check(
    context: &Context,
    checker: &Checker<'_>,
    (repo, range): (&Repo, &Range),
    title: Option<&str>,
    report: &mut Report,
) -> Result<()> {
    let Some(&tip) = range.commits.first() else { return Ok(()) };
    let project = Project::open(repo, context.config()?.project(), &context.console)?;
    let (message, help) = match coverage(&project, tip, &range.commits)? {
        Coverage::Covered => return Ok(()),
        Coverage::Invalid(error) => (error.to_string(), first_hint(&error)),
        Coverage::Missing(packages) => {
            let names: Vec<String> = packages.iter().filter_map(|it| Some(format!("`{}`", it.name?))).collect();
            let what = if names.is_empty() { String::new() } else { format!("changes {} but ", names.join(", ")) };
            let help = "run `relx change`, or `relx change --empty` if it needs no release, and commit the file";
            (format!("this pull request {what}has no change file"), help.to_owned())
        }
    };
    let commits = range.commits.iter().map(|&id| repo.commit(id)).collect::<Result<Vec<_>>>()?;
    let header =
        commits.iter().find(|commit| commit.parents.len() < 2).and_then(|commit| commit.message.lines().next());
    checker.add_to_title(report, title.or(header).unwrap_or_default(), RULE, message, help);
    Ok(())
}

fn first_hint(error: &Error) -> String {
    error.hints.first().cloned().unwrap_or_else(|| "correct the file".to_owned())
}
