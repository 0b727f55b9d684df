//! Keeps tokens out of the output, whichever program or server repeated them.

use std::borrow::Cow;
use std::cell::OnceCell;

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
        .filter(|(name, _)| name.to_str().is_some_and(names_a_secret))
        .filter_map(|(_, value)| Some(value.to_str()?.trim().to_owned()))
        .filter(|value| !is_ordinary_text(value))
        .collect();
    // One secret may hold another.
    secrets.sort_by_key(|secret| std::cmp::Reverse(secret.len()));
    secrets
}

fn names_a_secret(name: &str) -> bool {
    let name = name.to_ascii_uppercase();
    ["TOKEN", "PASSWORD", "SECRET", "_PAT", "_AUTH"].iter().any(|ending| name.ends_with(ending))
}

/// Masking `1` or a word like `password` would spoil every message that holds it.
fn is_ordinary_text(value: &str) -> bool {
    value.len() < 6 || value.len() < 10 && value.chars().all(char::is_alphabetic)
}
