//! Keeps tokens out of the output, whichever program or server repeated them.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::forge::TOKEN_VARIABLES;

const MASK: &str = "***";

/// The values of the environment variables that are named like secrets.
#[derive(Default)]
pub struct Secrets(OnceCell<Vec<String>>);

impl Secrets {
    pub fn hide<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let mut text = Cow::Borrowed(text);
        for secret in self.0.get_or_init(from_environment) {
            if text.contains(secret) {
                text = Cow::Owned(text.replace(secret, MASK));
            }
        }
        text
    }
}

fn from_environment() -> Vec<String> {
    let mut secrets: Vec<String> = std::env::vars_os()
        .filter_map(|(name, value)| Some((shortest_secret(name.to_str()?)?, value.to_str()?.trim().to_owned())))
        .filter_map(|(shortest, value)| (value.len() >= shortest).then_some(value))
        .collect();
    // One secret may hold another.
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    secrets
}

/// The length from which a variable's value is masked; `None` if it is not named like a secret.
fn shortest_secret(name: &str) -> Option<usize> {
    let name = name.to_ascii_uppercase();
    let is_for_cargo = name.starts_with("CARGO_") && name.ends_with("_TOKEN");
    if TOKEN_VARIABLES.contains(&name.as_str()) || name == "NPM_TOKEN" || is_for_cargo {
        return Some(6);
    }
    // In a variable that only looks like one, a short value is a word such as `true` or `password`.
    ["TOKEN", "PASSWORD", "SECRET", "_PAT", "_AUTH"].iter().any(|ending| name.ends_with(ending)).then_some(10)
}
