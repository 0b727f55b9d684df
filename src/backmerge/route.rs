//! Which branch is merged into which, after a release from one of them.

use super::settings::{BackmergeSettings, Strategy};
use crate::text::{StringOrTable, fill};

/// One merge of a back-merge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hop {
    pub from: String,
    pub to: String,
    /// The target is named after the released branch, and not every branch need have such a partner.
    pub is_optional: bool,
    /// `merge main into develop`.
    pub description: String,
    /// The same with a line for each `prepare` command, for a dry run.
    pub details: String,
}

/// The merges that follow a release from `branch`, in order. None leads back into `branch`.
pub fn hops(settings: &BackmergeSettings, branch: &str) -> Vec<Hop> {
    let mut reached = vec![branch.to_owned()];
    let mut hops = Vec::new();
    for entry in &settings.branches {
        let (from, target) = match entry {
            StringOrTable::String(target) => (reached.first(), target),
            // The branch that was reached last holds the most.
            StringOrTable::Table(route) => {
                (reached.iter().rev().find(|name| route.from.matches(name) && **name != route.to.0), &route.to)
            }
        };
        let to = fill(&target.0, &[("branch", branch)]);
        let Some(from) = from.filter(|from| **from != to && to != branch) else { continue };
        let description = match settings.strategy {
            Strategy::Merge => format!("merge {from} into {to}"),
            Strategy::Rebase => format!("rebase {to} onto {from}"),
        };
        let commands: String = settings.prepare.iter().map(|command| format!("\nrun `{command}` on {to}")).collect();
        let details = format!("{description}{commands}");
        let hop = Hop { from: from.clone(), is_optional: to != target.0, to, description, details };
        if !hops.contains(&hop) {
            reached.push(hop.to.clone());
            hops.push(hop);
        }
    }
    hops
}
