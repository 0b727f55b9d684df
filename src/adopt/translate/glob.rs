//! micromatch's globs as relx's.

/// Alternatives, `(a|b)` and `@(a|b)`, become `{a,b}`. Negation and repetition have no counterpart.
pub fn glob(source: &str) -> Result<String, String> {
    let is_regex = source.len() > 2 && source.starts_with('/') && source.ends_with('/');
    if is_regex || source.starts_with('!') || ["!(", "+(", "*(", "?("].iter().any(|form| source.contains(form)) {
        return Err(format!("relx's globs have `*`, `?`, `[a-z]` and `{{a,b}}`, which cannot say `{source}`"));
    }
    let rewritten = |piece: &str| match piece.strip_suffix(')').and_then(|piece| piece.rsplit_once('(')) {
        Some((before, inside)) if inside.contains('|') && !before.ends_with('\\') => {
            format!("{}{{{}}}", before.trim_end_matches('@'), inside.replace('|', ","))
        }
        _ => piece.to_owned(),
    };
    Ok(source.split_inclusive(')').map(rewritten).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn alternatives_are_rewritten_and_negation_is_refused() {
        assert_eq!(glob("@(feat|fix)/*").unwrap(), "{feat,fix}/*");
        assert_eq!(glob("(x)(a|b)-(c|d)").unwrap(), "(x){a,b}-{c,d}");
        assert_eq!(glob("core-*").unwrap(), "core-*");
        assert!(glob("!(main)").is_err());
    }
}
