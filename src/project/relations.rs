//! How packages bear on each other: dependencies and groups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::version::{PackageId, PackageSet};

pub struct Relations {
    needs: Vec<Vec<PackageId>>,
    /// For each package, the members of its group, itself included.
    groups: Vec<Vec<PackageId>>,
}

impl Relations {
    /// Both lists have an item for each package: its group, and the packages that it needs.
    pub fn new(groups: &[Option<&str>], mut needs: Vec<Vec<PackageId>>) -> Self {
        needs.resize(groups.len(), Vec::new());
        let all = || (0..groups.len()).map(PackageId::new);
        let members = |package: PackageId| match groups[package] {
            Some(_) => all().filter(|&other| groups[other] == groups[package]).collect(),
            None => vec![package],
        };
        Self { needs, groups: all().map(members).collect() }
    }

    pub fn needs(&self, package: PackageId) -> &[PackageId] {
        &self.needs[package]
    }

    pub fn group(&self, package: PackageId) -> &[PackageId] {
        &self.groups[package]
    }

    /// `packages` with the rest of their groups.
    pub fn with_groups(&self, packages: &[PackageId]) -> PackageSet {
        closure(packages, |package| self.groups[package].clone())
    }

    /// `packages` and all that can cause their release.
    pub fn with_causes(&self, packages: &[PackageId]) -> PackageSet {
        closure(packages, |package| [self.group(package), self.needs(package)].concat())
    }

    /// Every package after those that it needs, and otherwise in the config's order. A cycle is cut at its first.
    pub fn order(&self) -> Vec<PackageId> {
        let dependants = self.dependants();
        let mut waiting: Vec<Option<usize>> = self.needs.iter().map(|needs| Some(needs.len())).collect();
        let mut ready: BinaryHeap<_> = self.all().filter(|&package| waiting[package] == Some(0)).map(Reverse).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(package) = ready.pop().map(|first| first.0).or_else(|| self.in_cycle(&waiting)) {
            waiting[package] = None;
            order.push(package);
            for &dependant in &dependants[package] {
                waiting[dependant] = waiting[dependant].map(|count| count - 1);
                if waiting[dependant] == Some(0) {
                    ready.push(Reverse(dependant));
                }
            }
        }
        order
    }

    fn all(&self) -> impl Iterator<Item = PackageId> + use<> {
        (0..self.needs.len()).map(PackageId::new)
    }

    /// Each waiting package needs another, so following the needs for long enough ends within a cycle.
    fn in_cycle(&self, waiting: &[Option<usize>]) -> Option<PackageId> {
        let is_waiting = |&package: &PackageId| waiting[package].is_some();
        let needed = |&package: &PackageId| self.needs(package).iter().copied().find(is_waiting);
        let path = std::iter::successors(self.all().find(is_waiting), needed);
        path.skip(waiting.len()).take(waiting.len()).min()
    }

    /// For each package, those that need it.
    pub fn dependants(&self) -> Vec<Vec<PackageId>> {
        let mut dependants = vec![Vec::new(); self.needs.len()];
        for package in self.all() {
            self.needs(package).iter().for_each(|&need| dependants[need].push(package));
        }
        dependants
    }
}

/// `packages`, and all that `onward` leads to from them.
pub fn closure(packages: &[PackageId], onward: impl Fn(PackageId) -> Vec<PackageId>) -> PackageSet {
    let mut reached = PackageSet::new();
    let mut waiting = packages.to_vec();
    while let Some(package) = waiting.pop() {
        if reached.insert(package) {
            waiting.extend(onward(package));
        }
    }
    reached
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: PackageId = PackageId::new(0);
    const B: PackageId = PackageId::new(1);
    const C: PackageId = PackageId::new(2);
    const D: PackageId = PackageId::new(3);

    #[test]
    fn a_package_comes_after_those_that_it_needs() {
        let relations = Relations::new(&[None; 4], vec![vec![C], vec![], vec![D]]);
        assert_eq!(relations.order(), [B, D, C, A]);
    }

    #[test]
    fn a_cycle_is_cut_at_its_first_member_and_not_at_a_package_that_needs_it() {
        let relations = Relations::new(&[None; 3], vec![vec![C], vec![C], vec![B]]);
        assert_eq!(relations.order(), [B, C, A]);
    }

    #[test]
    fn a_release_spreads_through_groups_and_dependants() {
        // B needs A and shares a group with C.
        let relations = Relations::new(&[None, Some("g"), Some("g"), None], vec![vec![], vec![A]]);
        assert_eq!(relations.dependants()[A], [B]);
        assert_eq!(relations.with_causes(&[C]), [A, B, C].into());
        assert_eq!(relations.with_groups(&[C]), [B, C].into());
    }
}
