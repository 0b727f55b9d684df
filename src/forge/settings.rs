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
    /// The forge's software. It is detected automatically if unset.
    ///
    /// relx looks at the end of `api-url` (`/api/v3`, `/api/v4`, `/api/v1`), then at the CI system. Then it looks for
    /// `github`, `gitlab`, `gitea` or `forgejo` in the remote's host name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<ForgeKind>,
    /// The root of the forge's API, such as `https://git.example.com/api/v4`. The token is sent there.
    ///
    /// If unset, it comes from the CI system (`GITHUB_API_URL`, `CI_API_V4_URL`), or else from the remote's host. The
    /// CI system counts only if the remote is on the forge that runs the job. So a GitLab job can release to a GitHub
    /// mirror.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub api_url: Option<ApiUrl>,
    /// The repository as `owner/name`. On GitLab, it can be a path with subgroups or a project's number.
    ///
    /// If unset, it comes from the remote's path, or else from the CI system (`GITHUB_REPOSITORY`, `CI_PROJECT_PATH`).
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub repository: Option<RepositoryPath>,
    /// The git remote to push to. Its URL also names the forge. The default is the remote that the branch tracks, else
    /// `origin`, else the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remote: Option<String>,
    /// Files to attach to the forge's release: paths or globs, relative to the repository's root. They may use
    /// `{version}`, `{tag}` and `{package}`.
    ///
    /// - The release stops before the commit if an entry matches nothing, or if two files have the same name.
    /// - In a monorepo, a file in a package's folder goes to that package's release. Any other file goes to each
    ///   release.
    /// - A rerun does not upload an attached file again. It replaces one whose upload was cut off.
    /// - On GitHub, a file must be under 2 GiB and not empty. GitHub rewrites spaces and other unusual characters in
    ///   its name, so relx sets the original name as its label.
    /// - On GitLab, the files go into the generic package `release-assets`, and the release links to them. The package
    ///   registry must be turned on.
    /// - On GitLab and Gitea, the server sets the size limit. Gitea's also sets the allowed file types.
    pub assets: Vec<Glob>,
    /// Leave the forge's release as a draft, for a person to publish. relx then posts no comments. On GitLab, which has
    /// no drafts, this is an error.
    pub draft: bool,
    /// Comment on each pull request of a release, and on each issue that one of its commits closes.
    ///
    /// Each comment has a hidden mark with the tag, so it is posted only once. A rerun posts none where it cannot read
    /// the comments. A comment that fails is a warning.
    pub comment: bool,
    /// Also read `BEGIN_COMMIT_OVERRIDE` blocks from the descriptions of merged pull requests.
    ///
    /// Such a block replaces the messages of all the pull request's commits. `next`, `changelog` and `release` then
    /// make one request to the forge for each unreleased commit. Hooks and `lint` never do. Gitea knows a pull request
    /// only by its last commit, so after a rebase merge the block replaces only that commit.
    pub overrides: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ForgeKind {
    /// github.com, GitHub Enterprise Server, and Enterprise Cloud on ghe.com.
    Github,
    /// gitlab.com, or a self-hosted GitLab.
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
