//! Strings from the config with `{name}` in them.

/// `template` with each `{name}` replaced by its value. Values are not looked into; other braces stay.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut filled = String::with_capacity(template.len());
    let mut rest = template;
    while let Some(open) = rest.find('{') {
        let after = &rest[open + 1..];
        filled.push_str(&rest[..open]);
        let known =
            values.iter().find_map(|(name, value)| Some((*value, after.strip_prefix(name)?.strip_prefix('}')?)));
        let (value, remaining) = known.unwrap_or(("{", after));
        filled.push_str(value);
        rest = remaining;
    }
    filled + rest
}

/// Fails if `template` holds a `{word}` that is not among the `known` names.
pub fn check_placeholders(template: &str, known: &[&str]) -> Result<(), String> {
    let is_word =
        |name: &&str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c));
    let mut names = template.split('{').skip(1).filter_map(|after| Some(after.split_once('}')?.0)).filter(is_word);
    match names.find(|name| !known.contains(name)) {
        None => Ok(()),
        Some(name) => {
            Err(format!("unknown placeholder `{{{name}}}`; this setting accepts `{{{}}}`", known.join("}`, `{")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_never_filled_in_itself() {
        assert_eq!(fill("{a} {b} {c} {", &[("a", "{b}"), ("b", "2")]), "{b} 2 {c} {");
    }

    #[test]
    fn an_unknown_name_is_refused_with_the_known_ones() {
        assert_eq!(check_placeholders("{a} { x }", &["a"]), Ok(()));
        let refusal = check_placeholders("{c}", &["a", "b"]).unwrap_err();
        assert_eq!(refusal, "unknown placeholder `{c}`; this setting accepts `{a}`, `{b}`");
    }
}
