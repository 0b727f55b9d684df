//! How packages bear on each other: dependencies and groups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Package;

/// Packages are named by their index throughout.
pub struct Relations {
    needs: Vec<Vec<usize>>,
    /// For each package, the members of its group, itself included.
    groups: Vec<Vec<usize>>,
}

impl Relations {
    pub fn new(packages: &[Package<'_>], mut needs: Vec<Vec<usize>>) -> Self {
        needs.resize(packages.len(), Vec::new());
        let members = |(index, package): (usize, &Package<'_>)| match package.group {
            Some(_) => (0..packages.len()).filter(|&other| packages[other].group == package.group).collect(),
            None => vec![index],
        };
        Self { needs, groups: packages.iter().enumerate().map(members).collect() }
    }

    pub fn needs(&self, package: usize) -> &[usize] {
        &self.needs[package]
    }

    pub fn group(&self, package: usize) -> &[usize] {
        &self.groups[package]
    }

    /// `packages` with the rest of their groups.
    pub fn with_groups(&self, packages: &[usize]) -> Vec<bool> {
        self.spread(packages, |package| self.groups[package].clone())
    }

    /// `packages` and all that can cause their release.
    pub fn with_causes(&self, packages: &[usize]) -> Vec<bool> {
        self.spread(packages, |package| [self.group(package), self.needs(package)].concat())
    }

    /// `packages` and all among `allowed` whose release they cause.
    pub fn with_effects(&self, packages: &[usize], allowed: &[bool]) -> Vec<bool> {
        let dependants = self.dependants();
        self.spread(packages, |package| {
            self.group(package).iter().chain(&dependants[package]).copied().filter(|&other| allowed[other]).collect()
        })
    }

    /// Every package after those that it needs, and otherwise in the config's order. A cycle is cut at its first.
    pub fn order(&self) -> Vec<usize> {
        let dependants = self.dependants();
        let mut waiting: Vec<Option<usize>> = self.needs.iter().map(|needs| Some(needs.len())).collect();
        let mut ready: BinaryHeap<_> = (0..waiting.len()).filter(|&at| waiting[at] == Some(0)).map(Reverse).collect();
        let mut order = Vec::with_capacity(waiting.len());
        while let Some(package) = ready.pop().map(|first| first.0).or_else(|| self.in_cycle(&waiting)) {
            waiting[package] = None;
            order.push(package);
            for &dependant in &dependants[package] {
                waiting[dependant] = waiting[dependant].map(|count| count - 1);
                ready.extend((waiting[dependant] == Some(0)).then_some(Reverse(dependant)));
            }
        }
        order
    }

    /// Each waiting package needs another, so following the needs for long enough ends within a cycle.
    fn in_cycle(&self, waiting: &[Option<usize>]) -> Option<usize> {
        let needed = |&package: &usize| self.needs(package).iter().copied().find(|&need| waiting[need].is_some());
        let path = std::iter::successors(waiting.iter().position(Option::is_some), needed);
        path.skip(waiting.len()).take(waiting.len()).min()
    }

    fn dependants(&self) -> Vec<Vec<usize>> {
        let mut dependants = vec![Vec::new(); self.needs.len()];
        for (package, needs) in self.needs.iter().enumerate() {
            needs.iter().for_each(|&need| dependants[need].push(package));
        }
        dependants
    }

    fn spread(&self, packages: &[usize], onward: impl Fn(usize) -> Vec<usize>) -> Vec<bool> {
        let mut reached = vec![false; self.needs.len()];
        let mut waiting = packages.to_vec();
        while let Some(package) = waiting.pop() {
            if !std::mem::replace(&mut reached[package], true) {
                waiting.extend(onward(package));
            }
        }
        reached
    }
}
