//! What the linter says of the commits that are being pushed.

use crate::cli::Context;
use crate::cli::lint::Checker;
use crate::git::{Oid, Repo};
use crate::hooks::Push;
use crate::lint::Stage;
use crate::report::Result;

pub enum Verdict {
    Passed,
    Rejected,
}

/// Prints the findings. Whose a commit is gets settled only for those that have some.
pub fn of_push(repo: &Repo, push: &Push<'_>, context: &Context) -> Result<Verdict> {
    let checker = Checker::new(context)?;
    let first_look = checker.commits(repo, &push.candidates()?, Stage::Push)?;
    let faulty = first_look.messages.iter().filter(|judged| !judged.findings.is_empty());
    let suspects: Vec<Oid> = faulty.filter_map(|judged| judged.commit).collect();
    if suspects.is_empty() {
        return Ok(Verdict::Passed);
    }
    let report = checker.commits(repo, &push.own(&suspects)?, Stage::Push)?;
    report.show(&context.console);
    Ok(if report.passes() { Verdict::Passed } else { Verdict::Rejected })
}
