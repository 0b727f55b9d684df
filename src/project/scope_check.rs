//! Warns of a breaking change whose scope names one package, and whose files give it to others as well.

use std::collections::BTreeMap;

use super::{Package, Project};
use crate::version::{Bump, Decision};

pub fn warn_of_mismatches(project: &Project<'_>, decisions: &[Decision]) {
    let mut unnamed: BTreeMap<_, Vec<&Package<'_>>> = BTreeMap::new();
    for decision in decisions {
        let package = &project.packages[decision.package_id];
        for change in decision.changes.iter().filter(|change| change.bump() == Bump::Major) {
            if !package.is_named_by(change.scopes()) {
                unnamed.entry((change.origin(), change.scopes())).or_default().push(package);
            }
        }
    }
    for ((commit, scopes), mut others) in unnamed {
        let named: Vec<_> = project.packages.iter().filter(|package| package.is_named_by(scopes)).collect();
        // A group shares the bump in any case.
        others.retain(|other| other.group.is_none() || named.iter().all(|named| named.group != other.group));
        if !named.is_empty() && !others.is_empty() {
            project.warn(format!(
                "the scope of commit {commit} names {}, but its files make it a breaking change of {} too; \
                 if those files should not count, add them to `exclude` in that `[[package]]`",
                names(&named),
                names(&others),
            ));
        }
    }
}

fn names(packages: &[&Package<'_>]) -> String {
    packages.iter().filter_map(|package| package.name).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}
