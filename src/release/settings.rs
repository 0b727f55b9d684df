//! The `[release]` table, and the others that a release reads.

use crate::process::shell::Shell;
use crate::report::Reporter;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::message::MessageTemplate;
use crate::backmerge::BackmergeSettings;
use crate::deprecate::DeprecateSettings;
use crate::project::FloatingPattern;
use crate::registry::PublishSettings;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ReleaseSettings {
    /// The release commit's message, with `{version}`, `{tag}` and `{notes}`. With packages, `{version}` lists
    /// their tags, or counts them if that is too long.
    #[schemars(with = "String")]
    pub message: MessageTemplate,
    /// Commit the changed files. Without a commit they stay changed in the work tree, and the tag goes on HEAD.
    pub commit: bool,
    /// Make an annotated tag for each released package.
    pub tag: bool,
    /// Add the notes to the changelog.
    pub changelog: bool,
    /// Write the version into the version files.
    pub files: bool,
    /// Sign the commit and the tags. Unset: as `commit.gpgSign` and `tag.gpgSign` say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign: Option<bool>,
    /// Put the notes into the tag's message.
    pub tag_notes: bool,
    /// Push the branch and the tags, all or none.
    pub push: bool,
    /// Push, then make the forge's release and run each `[[publish]]`.
    pub publish: bool,
    /// Shell commands to run after the bump, in the repository's root, once for each released package.
    /// Tracked files that they change, and new ones that they stage, join the release commit.
    pub prepare: Vec<String>,
    /// Tags that are moved to the highest stable release of their range, such as `v{major}` and `v{major}.{minor}`.
    /// `{name}` stands for the package.
    #[schemars(with = "Vec<String>")]
    pub floating_tags: Vec<FloatingPattern>,
    /// `relx release-pr` keeps one pull request for each package or group, in place of one for all.
    pub separate_pull_requests: bool,
    /// The shell that runs the commands of this config, such as `sh` or `bash`. Unset: `sh`, and `cmd` on Windows.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "shell")]
    pub shell: Option<String>,
}

fn shell<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let shell = String::deserialize(deserializer)?;
    if shell.trim().is_empty() {
        return Err(de::Error::custom("the shell's name is empty; leave the key out for the default"));
    }
    Ok(Some(shell))
}

impl Default for ReleaseSettings {
    fn default() -> Self {
        Self {
            message: MessageTemplate::default(),
            commit: true,
            tag: true,
            changelog: true,
            files: true,
            sign: None,
            tag_notes: false,
            push: false,
            publish: false,
            prepare: Vec::new(),
            floating_tags: Vec::new(),
            separate_pull_requests: false,
            shell: None,
        }
    }
}

impl ReleaseSettings {
    pub fn shell<'a>(&'a self, reporter: &'a dyn Reporter) -> Shell<'a> {
        Shell { program: self.shell.as_deref(), reporter }
    }
}

/// The tables that a release is made with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub project: crate::project::Settings<'a>,
    pub release: &'a ReleaseSettings,
    pub publish: &'a [PublishSettings],
    pub backmerge: &'a BackmergeSettings,
    pub deprecate: Option<&'a DeprecateSettings>,
}
