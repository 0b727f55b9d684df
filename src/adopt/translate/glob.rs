//! micromatch's globs as relx's.

/// Alternatives, `(a|b)` and `@(a|b)`, become `{a,b}`. Negation and repetition have no counterpart.
pub fn glob(source: &str) -> Result<String, String> {
    let is_regex = source.len() > 2 && source.starts_with('/') && source.ends_with('/');
    if is_regex || source.starts_with('!') || ["!(", "+(", "*(", "?("].iter().any(|form| source.contains(form)) {
        return Err(format!("relx's globs have `*`, `?`, `[a-z]` and `{{a,b}}`, which cannot say `{source}`"));
    }
    let alternatives = source.split_once('(').and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
    Ok(match alternatives {
        Some((before, (inside, after))) if inside.contains('|') && !before.ends_with('\\') => {
            format!("{}{{{}}}{after}", before.trim_end_matches('@'), inside.replace('|', ","))
        }
        _ => source.to_owned(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alternatives_are_rewritten_and_negation_is_refused() {
        assert_eq!(glob("@(feat|fix)/*").unwrap(), "{feat,fix}/*");
        assert_eq!(glob("core-*").unwrap(), "core-*");
        assert!(glob("!(main)").is_err());
    }
}
