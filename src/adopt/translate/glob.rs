//! micromatch's globs, and simple regexes, as relx's globs.

/// Alternatives, `(a|b)` and `@(a|b)`, become `{a,b}`. Negation and repetition have no counterpart.
pub fn glob(source: &str) -> Result<String, String> {
    let is_regex = source.len() > 2 && source.starts_with('/') && source.ends_with('/');
    if is_regex || source.starts_with('!') || ["!(", "+(", "*(", "?("].iter().any(|form| source.contains(form)) {
        return Err(format!("relx's globs have `*`, `?`, `[a-z]` and `{{a,b}}`, which cannot express `{source}`"));
    }
    let rewritten = |piece: &str| match piece.strip_suffix(')').and_then(|piece| piece.rsplit_once('(')) {
        Some((before, inside)) if inside.contains('|') && !before.ends_with('\\') => {
            format!("{}{{{}}}", before.trim_end_matches('@'), inside.replace('|', ","))
        }
        _ => piece.to_owned(),
    };
    Ok(source.split_inclusive(')').map(rewritten).collect())
}

/// A regex for a whole name, such as `^(main|release/.+)$`. A lone `.` is taken for the dot that was meant.
pub fn glob_of_regex(source: &str) -> Result<String, String> {
    let bare = source.trim_start_matches('^').trim_end_matches('$').replace("(?:", "(");
    let grouped = if bare.contains('|') && !bare.contains('(') { format!("({bare})") } else { bare };
    let wild = grouped.replace(".*", "\0").replace(".+", "\0").replace(r"\d+", "[0-9]\0").replace(r"\d", "[0-9]");
    let plain = wild.replace(r"\.", ".").replace(r"\/", "/").replace(r"\-", "-");
    let translated = glob(&plain).ok().filter(|glob| !plain.contains(['{', '}']) && !glob.contains(['(', ')', '|']));
    match translated {
        Some(glob) if !glob.contains(['\\', '?', '+', '*', '^', '$']) => Ok(glob.replace('\0', "*")),
        _ => Err(format!("relx matches branches with globs, which cannot express the regex `{source}`")),
    }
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
