//! The `[backmerge]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::text::{Glob, StringOrTable, check_placeholders};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct BackmergeSettings {
    /// The branches to merge a release into, in order. Each entry is a branch's name, or a table with `from` and `to`.
    ///
    /// A name applies after a release from any other branch. It is an error if the branch does not exist. `{branch}` in
    /// a name is replaced by the released branch, and a missing branch is then only a warning.
    ///
    /// A table applies if `from` is the released branch, or one that an earlier entry merged into.
    pub branches: Vec<StringOrTable<TargetName, Route>>,
    /// How the release gets into a branch.
    pub strategy: Strategy,
    /// What to do about lines that both sides changed.
    ///
    /// This applies to what is left after relx has resolved versions and changelogs. Neither `ours` nor `theirs`
    /// resolves a file that one side deleted. relx finishes a merge that had conflicts with `git commit`, so your
    /// commit hooks run.
    pub conflicts: Conflicts,
    /// Whether a merge may, or must, be a fast-forward.
    pub fast_forward: FastForward,
    /// Let a rebase replace the branch on the remote, unless someone has pushed to it since the fetch.
    pub force_push: bool,
    /// Shell commands to run on each branch after the merge.
    ///
    /// Tracked files that they change, and new files that they stage, are committed. They run in a temporary worktree.
    /// relx copies your `node_modules`, `.npmrc` and Yarn files into it, and never commits those.
    ///
    /// They get the same `RELX_*` variables as `[release] prepare`. With `relx backmerge`, these describe the last
    /// release. `RELX_BUMP` is then its bump from the stable release before it. `RELX_PREVIOUS_VERSION` and the notes
    /// are empty.
    pub prepare: Vec<String>,
    /// The message of the merge commit and of the commit after `prepare`, with `{from}`, `{to}`, `{branch}`,
    /// `{version}` and `{tag}`. The default passes lint with any rules.
    #[serde(deserialize_with = "message")]
    pub message: String,
}

impl Default for BackmergeSettings {
    fn default() -> Self {
        Self {
            branches: Vec::new(),
            strategy: Strategy::Merge,
            conflicts: Conflicts::Fail,
            fast_forward: FastForward::Ff,
            force_push: false,
            prepare: Vec::new(),
            // Git's default message, which lint skips under any convention and rules.
            message: "Merge branch '{from}' into {to}".to_owned(),
        }
    }
}

fn message<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let message = String::deserialize(deserializer)?;
    if message.trim().is_empty() {
        return Err(de::Error::custom("git does not accept an empty message; remove the key to use the default"));
    }
    check_placeholders(&message, &["from", "to", "branch", "version", "tag"]).map_err(de::Error::custom)?;
    Ok(message)
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Route {
    /// The branch to merge, or a glob.
    pub from: Glob,
    /// The branch to merge it into.
    pub to: TargetName,
}

/// A branch's name, which may hold `{branch}`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String", inline)]
pub struct TargetName(pub String);

impl TryFrom<String> for TargetName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if name.is_empty() || name.starts_with('-') || name.contains(|c: char| c <= ' ' || "*?[~^:\\".contains(c)) {
            return Err(format!("`{name}` is not a branch name; name one branch, such as `develop`"));
        }
        check_placeholders(&name, &["branch"]).map(|()| Self(name))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Strategy {
    /// Merge the release into the branch.
    Merge,
    /// Put the branch's own commits on top of the release. If it has any, this needs `force-push`.
    Rebase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Conflicts {
    /// Leave the branch as it was, and exit 2.
    Fail,
    /// Keep the lines of the branch that is merged into. Unlike in git, a rebase does not swap the sides.
    Ours,
    /// Take the released lines, also in a rebase.
    Theirs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FastForward {
    /// Make a merge commit only if the branch has commits of its own.
    Ff,
    /// Always make a merge commit.
    NoFf,
    /// Fail if the branch has commits of its own.
    FfOnly,
}
