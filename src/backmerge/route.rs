//! Which branch is merged into which, after a release from one of them.

use super::settings::BackmergeSettings;
use crate::text::{WordOrTable, fill};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub from: String,
    pub to: String,
    /// The target is named after the released branch, and not every branch need have such a partner.
    pub is_optional: bool,
}

/// The merges that follow a release from `branch`, in order. None leads back into `branch`.
pub fn steps(settings: &BackmergeSettings, branch: &str) -> Vec<Step> {
    let mut reached = vec![branch.to_owned()];
    let mut steps = Vec::new();
    for entry in &settings.branches {
        let (from, target) = match entry {
            WordOrTable::Word(target) => (reached.first(), target),
            // The branch that was reached last holds the most.
            WordOrTable::Table(route) => {
                (reached.iter().rev().find(|name| route.from.matches(name) && **name != route.to.0), &route.to)
            }
        };
        let to = fill(&target.0, &[("branch", branch)]);
        let Some(from) = from.filter(|from| **from != to && to != branch) else { continue };
        let step = Step { from: from.clone(), is_optional: to != target.0, to };
        if !steps.contains(&step) {
            reached.push(step.to.clone());
            steps.push(step);
        }
    }
    steps
}
