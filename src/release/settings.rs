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
    /// The message of the release commit, with the placeholders `{version}`, `{tag}` and `{notes}`.
    ///
    /// With `[[package]]` tables, `{version}` and `{tag}` list the tags: `core-v2.0.0, app-v1.0.1`. If the header would
    /// be longer than 100 characters, they give a count such as `12 packages`, and the tags go into the body. `{notes}`
    /// has each package's notes under its name.
    ///
    /// relx's own hooks accept the default message with any convention and any rules.
    #[schemars(with = "String")]
    pub message: MessageTemplate,
    /// Commit the changed files. If false, they stay uncommitted, and the tag goes on HEAD.
    pub commit: bool,
    /// Make an annotated tag for each released package.
    ///
    /// The tag's message ends with a line such as
    /// `Relx-Release: format=1 version=1.3.0 previous=1.2.0 branch=main publish=true`. With it, any clone can finish
    /// the release.
    ///
    /// If false, no tag is made or printed, but the JSON and `--output` still give its name. A later release with tags
    /// adds the tag without a second commit. relx recognises a pre-release without a tag by its release commit. For
    /// that, the first line of `message` must contain `{version}` or `{tag}`.
    pub tag: bool,
    /// Add the notes to the changelog.
    pub changelog: bool,
    /// Write the version into the version files.
    pub files: bool,
    /// Whether to sign the commit and the tags. If unset, git's `commit.gpgSign` and `tag.gpgSign` decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sign: Option<bool>,
    /// Put the notes into the tag's message.
    pub tag_notes: bool,
    /// Push the branch and the release's tags in one atomic push, as `--push` does.
    ///
    /// relx pushes no other tags. It first fetches the version tags of the branch's history that the clone lacks. If
    /// the remote does not support atomic pushes, it gets the branch first and then the tags, and relx warns.
    pub push: bool,
    /// Push, make the forge's release and run each `[[publish]]`, as `--publish` does.
    pub publish: bool,
    /// Shell commands to run after the bump and before the commit.
    ///
    /// They run in the repository's root, with no input. In a monorepo, they run once for each released package, in
    /// dependency order.
    ///
    /// - Tracked files that they change or delete are committed. So are new files that they stage with `git add`. Other
    ///   new files stay in the work tree, for assets and registries.
    /// - A command or a git hook may format the files that relx changed. If it replaces the new version, or takes a
    ///   file out of the commit, the release is rolled back.
    /// - Their output goes to standard error, with secrets masked.
    /// - A command can prompt on the terminal, as `ssh` and `gpg` do.
    /// - If a command fails, or if relx is stopped or killed, relx stops all programs that the commands started. It
    ///   does not stop a daemon, such as Gradle's, or a background job of a release that succeeded. On Windows, it
    ///   stops only the command itself.
    /// - Under `nohup`, a release continues when the terminal closes.
    pub prepare: Vec<String>,
    /// Tags that move to the highest stable release of their range, such as `v{major}` and `v{major}.{minor}`.
    ///
    /// After 1.3.0, a fix for 1.2 moves `v1.2`, but not `v1`. With `--push`, relx force-pushes the tags after the
    /// release. With `--publish`, it does so once the release is published. In a monorepo, `{name}` is the package:
    /// `{name}-v{major}`.
    #[schemars(with = "Vec<String>")]
    pub floating_tags: Vec<FloatingPattern>,
    /// Make `relx release-pr` keep one pull request for each package or group, instead of one for all.
    ///
    /// Each comes from the branch `relx/release/BRANCH--NAME`. relx closes those that have nothing left to release.
    /// `--package` limits the run to those packages and their groups.
    ///
    /// - You can merge them in any order. The next run refreshes the others, which also removes conflicts in shared
    ///   files such as a lock file.
    /// - The pull request of `core` updates the requirement in its dependant `app`. If `app` has no changes of its own,
    ///   it gets its pull request after `core` is released. For that, keep the title if you squash.
    /// - You can merge several before a release. One `release --publish` tags each at its own commit, oldest first. A
    ///   dry run shows the steps of the first. If one has an outdated version, those merged after it wait until its
    ///   correction is merged.
    /// - If you change this setting, the next run without `--package` opens the new pull requests and closes the old
    ///   ones. Your edits are not carried over, but the old branches are kept.
    pub separate_pull_requests: bool,
    /// The shell for the commands of `[release]`, `[[publish]]`, `[backmerge]`, `[deprecate]` and `[[upstream]]`. The
    /// default is `sh`, and `cmd` on Windows.
    ///
    /// Give one program with no arguments: a name on `PATH`, or a path. A path may be relative to the repository's
    /// root. If the program is missing, relx stops before it changes anything.
    ///
    /// A variable is `$RELX_VERSION` in `sh`, `%RELX_VERSION%` in `cmd`, and `$env:RELX_VERSION` in PowerShell. relx
    /// warns if a command uses the form of another shell. Set `sh` to run the same commands on every system.
    ///
    /// - `pwsh` and `powershell` run with `-NoProfile -NonInteractive -Command`. They stop at a PowerShell error, and
    ///   exit with the code of the last program.
    /// - `cmd` runs with `/d /s /c`.
    /// - Any other shell runs with `-c`.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "shell")]
    pub shell: Option<String>,
}

fn shell<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let shell = String::deserialize(deserializer)?;
    if shell.trim().is_empty() {
        return Err(de::Error::custom("the shell's name is empty; remove the key to use the default"));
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
