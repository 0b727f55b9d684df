//! The places where users keep their login for a Python index.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::variable;

pub const TOKEN_USER: &str = "__token__";

#[derive(Clone)]
pub struct Login {
    pub user: String,
    pub password: String,
    /// Where it was found, for messages.
    pub source: &'static str,
}

impl Login {
    pub fn new(user: Option<String>, password: String, source: &'static str) -> Self {
        Self { user: user.unwrap_or_else(|| TOKEN_USER.to_owned()), password, source }
    }

    pub fn of_token(token: String, source: &'static str) -> Self {
        Self::new(None, token, source)
    }

    /// The variables of the program that runs come first.
    pub fn from_environment(prefers_uv: bool) -> Option<Self> {
        let token = |name| Some(Self::of_token(variable(name)?, name));
        let pair = |user, password| Some(Self::new(variable(user), variable(password)?, password));
        let uv = token("UV_PUBLISH_TOKEN").or_else(|| pair("UV_PUBLISH_USERNAME", "UV_PUBLISH_PASSWORD"));
        let twine = pair("TWINE_USERNAME", "TWINE_PASSWORD");
        if prefers_uv { uv.or(twine) } else { twine.or(uv) }.or_else(|| token("PYPI_TOKEN"))
    }

    pub fn header(&self) -> String {
        format!("Basic {}", BASE64_STANDARD.encode(format!("{}:{}", self.user, self.password)))
    }
}

/// One section of `~/.pypirc`.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Section {
    pub repository: Option<String>,
    pub username: Option<String>,
    pub password: Option<String>,
}

/// The sections of the user's `~/.pypirc`, by name.
pub fn read_pypirc() -> BTreeMap<String, Section> {
    let bytes = std::env::home_dir().and_then(|home| fs_err::read(home.join(".pypirc")).ok());
    parse_pypirc(&String::from_utf8_lossy(&bytes.unwrap_or_default()))
}

fn parse_pypirc(text: &str) -> BTreeMap<String, Section> {
    let (mut sections, mut name) = (BTreeMap::<String, Section>::new(), "");
    for line in text.lines().map(str::trim) {
        if let Some(heading) = line.strip_prefix('[').and_then(|line| line.split(']').next()) {
            name = heading;
        } else if let Some((key, value)) = line.split_once(['=', ':']) {
            let section = sections.entry(name.to_owned()).or_default();
            let value = Some(value.trim().to_owned()).filter(|value| !value.is_empty());
            match key.trim().to_lowercase().as_str() {
                "repository" => section.repository = value,
                "username" => section.username = value,
                "password" => section.password = value,
                _ => {}
            }
        }
    }
    sections
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pypirc_takes_both_separators_and_comments() {
        let sections =
            parse_pypirc("[own]\r\nRepository: https://example.com/?a=b\n# username = old\n password = a:b=c\n");
        let (repository, password) = (Some("https://example.com/?a=b".to_owned()), Some("a:b=c".to_owned()));
        assert_eq!(sections["own"], Section { repository, username: None, password });
    }
}
