//! The `[forge]` table.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::profile::Profile;
use super::url::Url;
use crate::changelog::RemoteKind;
use crate::text::Glob;

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ForgeSettings {
    /// The forge's software. Unset: told from `api-url`, the remote's host or the CI system.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<ForgeKind>,
    /// The root of the forge's API, such as `https://git.example.com/api/v4`. The token is sent there.
    /// Unset: from the remote or the CI system.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub api_url: Option<ApiUrl>,
    /// The repository as `owner/name`; on GitLab, a path with subgroups or a project's number.
    /// Unset: from the remote or the CI system.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub repository: Option<RepositoryPath>,
    /// The git remote that is pushed to, and whose URL names the forge.
    /// Unset: the one that the branch follows, else `origin`, else the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remote: Option<String>,
    /// Files to attach to the forge's release: paths or globs, from the repository's root.
    pub assets: Vec<Glob>,
    /// Leave the forge's release as a draft, for a person to publish. GitLab has no drafts.
    pub draft: bool,
    /// Comment on the issues and pull requests that a release holds, once each.
    pub comment: bool,
    /// Read `BEGIN_COMMIT_OVERRIDE` blocks from the descriptions of merged pull requests too.
    /// Working out a version then asks the forge about each unreleased commit; hooks and `lint` never do.
    pub overrides: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ForgeKind {
    /// github.com, GitHub Enterprise Server, and Enterprise Cloud on ghe.com.
    Github,
    /// gitlab.com, or a GitLab of your own.
    Gitlab,
    /// Gitea or Forgejo, such as Codeberg.
    #[serde(alias = "forgejo")]
    Gitea,
}

impl From<ForgeKind> for RemoteKind {
    fn from(kind: ForgeKind) -> Self {
        match kind {
            ForgeKind::Github => Self::Github,
            ForgeKind::Gitlab => Self::Gitlab,
            ForgeKind::Gitea => Self::Gitea,
        }
    }
}

impl fmt::Display for ForgeKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(Profile::of(*self).name)
    }
}

/// An http or https URL with no credentials, query or fragment.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct ApiUrl(pub(super) Url);

impl ApiUrl {
    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl TryFrom<String> for ApiUrl {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Url::parse(text.trim_end_matches('/')).filter(|_| !text.contains(['?', '#'])).map(Self).ok_or(
            "expected a URL such as `https://git.example.com/api/v4`, with no user, password or query; \
             tokens come from the environment",
        )
    }
}

impl From<ApiUrl> for String {
    fn from(url: ApiUrl) -> Self {
        url.as_str().to_owned()
    }
}

/// `owner/name`, `group/subgroup/name` or a number.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct RepositoryPath(String);

impl RepositoryPath {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for RepositoryPath {
    type Error = &'static str;

    fn try_from(path: String) -> Result<Self, Self::Error> {
        let is_name = |part: &str| {
            !matches!(part, "" | "." | "..") && part.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c))
        };
        let is_valid = path.parse::<u64>().is_ok() || path.contains('/') && path.split('/').all(is_name);
        if is_valid { Ok(Self(path)) } else { Err("expected `owner/name`, as in the repository's web address") }
    }
}

impl From<RepositoryPath> for String {
    fn from(path: RepositoryPath) -> Self {
        path.0
    }
}
