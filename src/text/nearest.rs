//! "Did you mean": the known name that a mistyped one is closest to.

/// The candidate that `typed` most likely means, if any is close enough. The first wins a tie.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 200;
    if typed.len() > LONGEST_NAME {
        return None;
    }
    let typed = fold(typed);
    let length = typed.chars().count();
    candidates
        .into_iter()
        .filter_map(|candidate| {
            let known = fold(candidate);
            let distance = strsim::osa_distance(&typed, &known);
            let shorter = length.min(known.chars().count());
            let extends = shorter >= 3 && (typed.starts_with(&known) || known.starts_with(&typed));
            (distance <= length.max(3) / 3 && distance < shorter || extends).then_some((distance, candidate))
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn fold(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_and_longer_forms_are_recognised_but_other_words_are_not() {
        let types = ["feat", "fix", "test", "ci"];
        assert_eq!(nearest("feta", types), Some("feat"));
        assert_eq!(nearest("Feature", types), Some("feat"));
        assert_eq!(nearest("wip", types), None);
        assert_eq!(nearest("x", types), None);
    }
}
