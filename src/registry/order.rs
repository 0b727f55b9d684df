//! Dependency order.

use std::collections::BTreeSet;

/// `items`, each after those that it `needs`, and otherwise as given. A ring is cut at its first item.
/// `needs` is asked once about each pair.
pub fn in_dependency_order<T>(items: Vec<T>, needs: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let (mut dependencies, mut dependants) = (vec![Vec::new(); items.len()], vec![Vec::new(); items.len()]);
    for (at, item) in items.iter().enumerate() {
        for other in (0..items.len()).filter(|&other| other != at && needs(item, &items[other])) {
            dependencies[at].push(other);
            dependants[other].push(at);
        }
    }
    let mut unmet: Vec<usize> = dependencies.iter().map(Vec::len).collect();
    let mut ready: BTreeSet<usize> = (0..items.len()).filter(|&at| unmet[at] == 0).collect();
    let mut waiting: Vec<_> = items.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    while let Some(next) = ready.pop_first().or_else(|| first_of_a_ring(&waiting, &dependencies)) {
        ordered.extend(waiting[next].take());
        for &dependant in &dependants[next] {
            unmet[dependant] -= 1;
            if unmet[dependant] == 0 && waiting[dependant].is_some() {
                ready.insert(dependant);
            }
        }
    }
    ordered
}

/// Every waiting item needs another, so following the needs ends in a ring. What only leads there keeps waiting.
fn first_of_a_ring<T>(waiting: &[Option<T>], dependencies: &[Vec<usize>]) -> Option<usize> {
    let mut at = waiting.iter().position(Option::is_some)?;
    let (mut path, mut is_on_path) = (Vec::new(), vec![false; waiting.len()]);
    while !is_on_path[at] {
        is_on_path[at] = true;
        path.push(at);
        at = *dependencies[at].iter().find(|&&other| waiting[other].is_some())?;
    }
    path.into_iter().skip_while(|&step| step != at).min()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn needs_come_first_and_a_ring_loses_nothing() {
        let order = |edges: &[(char, char)]| {
            String::from_iter(in_dependency_order("abcd".chars().collect(), |&a, &b| edges.contains(&(a, b))))
        };
        assert_eq!(order(&[('a', 'c'), ('c', 'd')]), "bdca");
        assert_eq!(order(&[('a', 'b'), ('b', 'a')]), "cdab");
        assert_eq!(order(&[('a', 'c'), ('b', 'c'), ('c', 'b')]), "dbca");
    }

    #[test]
    fn each_pair_of_many_is_asked_about_once() {
        let asked = Cell::new(0);
        let ordered = in_dependency_order((0..400).collect(), |one, other| {
            asked.set(asked.get() + 1);
            one < other
        });
        assert_eq!((ordered, asked.get()), ((0..400).rev().collect(), 400 * 399));
    }
}
