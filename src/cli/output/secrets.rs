//! Keeps secrets out of the output, whichever program or server repeated them.

use std::borrow::Cow;
use std::sync::LazyLock;

use crate::forge::TOKEN_VARIABLES;

const MASK: &str = "***";
const SHORTEST: usize = 6;

/// How the names of variables end that hold what a service issued, and what a person may have chosen.
const TOKEN_NAMES: [&str; 6] = ["TOKEN", "_PAT", "_AUTH", "API_KEY", "ACCESS_KEY", "PRIVATE_KEY"];
const PASSWORD_NAMES: [&str; 4] = ["PASSWORD", "PASSPHRASE", "SECRET", "SECRET_KEY"];

static SECRETS: LazyLock<Vec<Secret>> = LazyLock::new(|| {
    let mut secrets = Vec::new();
    for (name, value) in std::env::vars_os() {
        if let (Some(name), Some(value)) = (name.to_str(), value.to_str()) {
            secrets.extend(secrets_in(&name.to_ascii_uppercase(), value.trim()));
        }
    }
    // One secret may hold another.
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.text.len()));
    secrets
});

struct Secret {
    text: String,
    /// Whether a tag, a package or a path could have the same text by chance.
    may_be_a_name: bool,
}

/// For messages, logs and the output of other programs.
pub fn mask(text: &str) -> Cow<'_, str> {
    replace(text, SECRETS.iter())
}

/// For results, which programs read. They are made from the repository, so a password such as `my_shop` is in one
/// only by chance, and to mask it would give a wrong tag and also tell the password.
pub fn mask_in_result(text: &str) -> Cow<'_, str> {
    replace(text, SECRETS.iter().filter(|secret| !secret.may_be_a_name))
}

fn replace<'a, 's>(text: &'a str, secrets: impl Iterator<Item = &'s Secret>) -> Cow<'a, str> {
    let mut text = Cow::Borrowed(text);
    for secret in secrets {
        if text.contains(&secret.text) {
            text = Cow::Owned(text.replace(&secret.text, MASK));
        }
    }
    text
}

fn secrets_in(name: &str, value: &str) -> Vec<Secret> {
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    // Masking `1` or a word like `password` would spoil every message that holds it.
    let is_ordinary = value.len() < SHORTEST || value.len() < 10 && value.chars().all(char::is_alphabetic);
    if is_ordinary || !ends_in(&TOKEN_NAMES) && !ends_in(&PASSWORD_NAMES) {
        return Vec::new();
    }
    // The output of a program is passed on a line at a time.
    let lines = value.lines().map(str::trim).filter(|line| line.len() >= SHORTEST);
    let mut secrets = Vec::new();
    for text in std::iter::once(value).chain(lines.filter(|&line| line != value)) {
        let is_token = TOKEN_VARIABLES.contains(&name) || ends_in(&TOKEN_NAMES) && text.len() >= 16;
        let may_be_a_name = !is_token && reads_like_a_name(text);
        let quoted = serde_json::Value::from(text).to_string();
        let in_json = &quoted[1..quoted.len() - 1];
        if in_json != text {
            secrets.push(Secret { text: in_json.to_owned(), may_be_a_name });
        }
        secrets.push(Secret { text: text.to_owned(), may_be_a_name });
    }
    secrets
}

/// Words and numbers with a name's punctuation between them. A long mix of letters and digits is no word.
fn reads_like_a_name(text: &str) -> bool {
    text.split(['-', '_', '.', '/', '@']).all(|part| {
        let is_word = part.trim_end_matches(|c: char| c.is_ascii_digit()).chars().all(char::is_alphabetic);
        part.chars().all(char::is_alphanumeric) && part.len() <= if is_word { 19 } else { 7 }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_secret_that_could_be_a_name_is_left_in_results() {
        for (name, value, may_be_a_name) in [
            ("DB_PASSWORD", "my_shop", true),
            ("DB_PASSWORD", "@acme/k8s-operator2", true),
            ("SHOP_TOKEN", "my_shop", true),
            ("GITHUB_TOKEN", "my_shop", false),
            ("NPM_TOKEN", "some-long-token-value", false),
            ("DB_PASSWORD", "x7Kq2mZp", false),
            ("DB_PASSWORD", "my shop!", false),
        ] {
            assert_eq!(secrets_in(name, value)[0].may_be_a_name, may_be_a_name, "{name}={value}");
        }
    }
}
