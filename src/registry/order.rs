//! Dependency order.

/// `items`, each after those that it `needs`, and otherwise as given. A ring is cut at its first item.
pub fn in_dependency_order<T>(items: Vec<T>, needs: impl Fn(&T, &T) -> bool) -> Vec<T> {
    let all = 0..items.len();
    let needed_by = |item| all.clone().filter(|&other| other != item && needs(&items[item], &items[other])).collect();
    let needed: Vec<Vec<usize>> = all.clone().map(needed_by).collect();
    let mut waiting: Vec<_> = items.into_iter().map(Some).collect();
    let mut ordered = Vec::new();
    loop {
        let mut left = all.clone().filter(|&item| waiting[item].is_some());
        let ready = left.clone().find(|&item| needed[item].iter().all(|&other| waiting[other].is_none()));
        let Some(next) = ready.or_else(|| left.next()) else {
            return ordered;
        };
        ordered.extend(waiting[next].take());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn needs_come_first_and_a_ring_loses_nothing() {
        let order = |edges: &[(char, char)]| {
            String::from_iter(in_dependency_order("abcd".chars().collect(), |&a, &b| edges.contains(&(a, b))))
        };
        assert_eq!(order(&[('a', 'c'), ('c', 'd')]), "bdca");
        assert_eq!(order(&[('a', 'b'), ('b', 'a')]), "cdab");
    }
}
