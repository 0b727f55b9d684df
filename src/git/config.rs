//! Git's own settings, with those that `git -c` hands down through the environment.

use std::env;

/// Every setting, from the weakest source to the strongest. Keys are given as git lists them: section
/// and name in lower case, a subsection as it is written.
#[derive(Clone, Debug, Default)]
pub struct GitConfig {
    /// A key with no value is git's way to write `true`.
    entries: Vec<(String, Option<String>)>,
}

impl GitConfig {
    /// The effective value.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.last_of(&[key])
    }

    /// The effective value of a setting that goes by several names.
    pub fn last_of(&self, keys: &[&str]) -> Option<&str> {
        let keys: Vec<String> = keys.iter().map(|key| canonical(key)).collect();
        self.entries().rfind(|(name, _)| keys.iter().any(|key| key == name)).map(|(_, value)| value)
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (&str, &str)> {
        self.entries.iter().map(|(key, value)| (key.as_str(), value.as_deref().unwrap_or("true")))
    }

    pub(super) fn push(&mut self, key: &[u8], value: Option<&[u8]>) {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        self.entries.push((canonical(&text(key)), value.map(text)));
    }

    /// Adds `GIT_CONFIG_COUNT`'s pairs, then `git -c`'s, which beat them. libgit2 reads neither.
    pub(super) fn push_environment(&mut self) {
        let variable = |name: &str| env::var_os(name).map(|value| value.to_string_lossy().into_owned());
        let count = variable("GIT_CONFIG_COUNT").and_then(|count| count.parse().ok()).unwrap_or(0_usize);
        let counted = (0..count).map_while(|index| {
            Some((variable(&format!("GIT_CONFIG_KEY_{index}"))?, variable(&format!("GIT_CONFIG_VALUE_{index}"))))
        });
        for (key, value) in counted.chain(parameters(&variable("GIT_CONFIG_PARAMETERS").unwrap_or_default())) {
            self.entries.push((canonical(&key), value));
        }
    }
}

fn canonical(key: &str) -> String {
    let mut key = key.to_owned();
    let (section_end, name_start) = (key.find('.').unwrap_or(0), key.rfind('.').unwrap_or(0));
    key[..section_end].make_ascii_lowercase();
    key[name_start..].make_ascii_lowercase();
    key
}

/// Reads `'key'='value' 'flag'= 'key=value'`; the last form is that of gits before 2.31.
fn parameters(mut text: &str) -> Vec<(String, Option<String>)> {
    let mut pairs = Vec::new();
    while let Some((word, rest)) = quoted(text.trim_start()) {
        let (pair, rest) = match rest.strip_prefix('=') {
            Some(rest) => match quoted(rest) {
                Some((value, rest)) => ((word, Some(value)), rest),
                None => ((word, None), rest),
            },
            None => match word.split_once('=') {
                Some((key, value)) => ((key.to_owned(), Some(value.to_owned())), rest),
                None => ((word, None), rest),
            },
        };
        pairs.push(pair);
        text = rest;
    }
    pairs
}

/// Takes one word in git's shell quoting, where `'\''` is a quote and `'\!'` an exclamation mark.
fn quoted(text: &str) -> Option<(String, &str)> {
    let mut word = String::new();
    let mut rest = text.strip_prefix('\'')?;
    loop {
        let (piece, after) = rest.split_once('\'')?;
        word.push_str(piece);
        match after.as_bytes() {
            [b'\\', escaped @ (b'\'' | b'!'), b'\'', ..] => word.push(char::from(*escaped)),
            _ => return Some((word, after)),
        }
        rest = &after[3..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parameters_are_read_in_the_new_form_and_the_old() {
        let pair = |key: &str, value: Option<&str>| (key.to_owned(), value.map(str::to_owned));
        assert_eq!(
            parameters(r"'a.b'='it'\''s'\!'' 'a.flag'= 'a.empty'='' 'a.old=x=y' 'unclosed"),
            [pair("a.b", Some("it's!")), pair("a.flag", None), pair("a.empty", Some("")), pair("a.old", Some("x=y"))]
        );
    }

    #[test]
    fn the_last_value_wins_and_only_a_subsection_minds_case() {
        let mut config = GitConfig::default();
        config.push(b"Remote.Up.URL", Some(b"old"));
        config.push(b"remote.Up.url", Some(b"new"));
        config.push(b"tag.gpgsign", None);
        assert_eq!(config.get("remote.Up.url"), Some("new"));
        assert_eq!(config.get("remote.up.url"), None);
        assert_eq!(config.get("tag.gpgSign"), Some("true"));
    }
}
