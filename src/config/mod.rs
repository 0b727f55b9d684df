//! `.relx.toml` to the settings that the other folders each own.

mod error_span;
mod errors;
mod extends;
mod file;
mod layers;
mod load;
mod merge;
mod origins;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::backmerge::BackmergeSettings;
use crate::changelog::ChangelogSettings;
use crate::deprecate::DeprecateSettings;
use crate::forge::{ForgeSettings, Trust};
use crate::hooks::HookSettings;
use crate::lint::LintSettings;
use crate::manifest::FileSettings;
use crate::message::CommitSettings;
use crate::project::PackageSettings;
use crate::registry::PublishSettings;
use crate::release::ReleaseSettings;
use crate::report::{Error, Result};
use crate::scheme::Scheme;
use crate::upstream::UpstreamSettings;
use crate::version::{BranchSettings, OverrideSettings, VersionSettings};

pub use layers::Layers;
pub use load::{FILE_NAME, Root, load, load_at, load_file, parse, unread_nearby, unread_tracked};
pub use origins::Origins;

/// The settings of relx, from `.relx.toml` at the repository's root. Every key is optional.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(title = "relx")]
pub struct Config {
    /// Shared configs to build on: TOML files in the repository, or packages in `node_modules` that have a `relx.toml`.
    /// A later entry overrides an earlier one, and this file overrides them all.
    ///
    /// A path is relative to the file that has the entry. `@acme/relx-config/strict.toml` names another file of a
    /// package. Other paths in an extended file, such as a changelog template, are relative to the repository's root.
    ///
    /// An extended file can extend others, up to 64 files in all. A cycle is an error. A file that is extended twice is
    /// applied once, at its first position.
    ///
    /// relx refuses a file that git ignores, and a file outside the repository. That includes a link such as `npm link`
    /// makes. A config outside the repository, given with `--config`, may extend other files there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub extends: Vec<String>,
    /// The oldest version of relx that may read this config.
    ///
    /// An older relx stops and asks for an upgrade, instead of reporting unknown keys. The key is checked in every
    /// extended file. A relx that is older than this key reports it as unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_version: Option<String>,
    /// How commit messages are read.
    pub commit: CommitSettings,
    /// How commit messages are checked.
    pub lint: LintSettings,
    /// What the git hooks do.
    pub hooks: HookSettings,
    /// How the next version is calculated.
    pub version: VersionSettings,
    /// Corrects a merged commit's message without rewriting history. It wins over any `BEGIN_COMMIT_OVERRIDE` block.
    #[serde(rename = "override", skip_serializing_if = "Vec::is_empty")]
    pub overrides: Vec<OverrideSettings>,
    /// A release branch. These tables come before the default branches, and the first match wins.
    #[serde(rename = "branch", skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<BranchSettings>,
    /// A file that holds the version, in addition to those that are detected automatically. With neither `key` nor
    /// `pattern`, relx updates its markers and template blocks.
    #[serde(rename = "file", skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileSettings>,
    /// How release notes look, and where they go.
    pub changelog: ChangelogSettings,
    /// What `relx release` does.
    pub release: ReleaseSettings,
    /// A package of a monorepo, with its own version, tags and changelog.
    #[serde(rename = "package", skip_serializing_if = "Vec::is_empty")]
    pub packages: Vec<PackageSettings>,
    /// The forge that holds releases and pull requests.
    pub forge: ForgeSettings,
    /// A registry or a command to publish a release with. The tables run in order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub publish: Vec<PublishSettings>,
    /// The branches that a release is merged back into.
    pub backmerge: BackmergeSettings,
    /// Which npm versions stay supported. With this table, a published release deprecates the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deprecate: Option<DeprecateSettings>,
    /// An input of generated code, such as an API document. The library's version follows the input's version.
    #[serde(rename = "upstream", skip_serializing_if = "Vec::is_empty")]
    pub upstreams: Vec<UpstreamSettings>,
    /// The files that it was read from.
    #[serde(skip)]
    pub layers: Layers,
}

impl Config {
    pub fn to_toml(&self) -> Result<String> {
        let text = toml::to_string(self).map_err(|error| Error::caused("cannot write the settings as TOML", error))?;
        if self.commit.types.is_set || self.commit.patterns.is_empty() {
            return Ok(text);
        }
        // Once it is written down, the default list would also limit the types of `patterns`.
        let (above, below) =
            text.split_at(text.find("\ntypes = [\"feat\"").map_or(text.len(), |line_end| line_end + 1));
        Ok(format!("{above}# The default. If you set it, it also applies to `patterns`.\n# {below}"))
    }

    /// The version schemes that its packages use.
    pub fn schemes(&self) -> Vec<Scheme> {
        self.project().version_tables().map(|table| table.scheme).collect()
    }

    /// The settings that decide versions, notes and version files.
    pub fn project(&self) -> crate::project::Settings<'_> {
        crate::project::Settings {
            commit: &self.commit,
            version: &self.version,
            overrides: &self.overrides,
            branches: &self.branches,
            files: &self.files,
            changelog: &self.changelog,
            packages: &self.packages,
            forge: &self.forge,
            trust: Trust::Environment,
            release_message: self.release.message.as_str(),
            prepare: &self.release.prepare,
            floating_tags: &self.release.floating_tags,
        }
    }

    /// The settings that a release needs.
    pub fn releasing(&self, trust: Trust) -> crate::release::Settings<'_> {
        crate::release::Settings {
            project: crate::project::Settings { trust, ..self.project() },
            release: &self.release,
            publish: &self.publish,
            backmerge: &self.backmerge,
            deprecate: self.deprecate.as_ref(),
        }
    }
}
