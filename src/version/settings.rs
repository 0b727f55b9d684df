//! The `[version]`, `[[branch]]` and `[[override]]` tables.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::branch::PLACEHOLDER;
use super::numbering::not_a_version;
use super::{Bump, Label, Range, Rule, TagPattern};
use crate::scheme::{CalendarFormat, Scheme, Version};
use crate::text::{Glob, path_globs};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct VersionSettings {
    /// Where changes come from: commit messages, change files in `.changeset`, or both. The largest bump wins.
    #[serde(deserialize_with = "sources")]
    pub sources: Vec<ChangeSource>,
    /// Fail `next`, `changelog` and `release` if an unreleased commit matches no convention.
    pub strict: bool,
    /// The form of release tags, such as `v{version}`. With `{name}` in it, it is the default for every package.
    /// Unset, `v1.2.3` and `1.2.3` are both read, and a new tag follows the last one's style, else takes the `v`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<TagPattern>,
    /// Earlier forms of release tags, such as `v{version}`. They are read, and never written.
    pub former_tags: Vec<TagPattern>,
    /// How versions are numbered and spelled.
    pub scheme: Scheme,
    /// The format of calendar versions, in calver.org's tokens. Unset, it is `YYYY.0M.MICRO`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calver: Option<CalendarFormat>,
    /// The first release's version, if no version file names one.
    #[serde(deserialize_with = "initial")]
    pub initial: Version,
    /// Before the first tag, count the version in the files as released, and bump from it. Otherwise it is released as it is.
    pub bump_first: bool,
    /// What a breaking change does to a 0.x version; `major` goes to 1.0.0.
    pub zero_breaking: Step,
    /// What a feature does to a 0.x version.
    pub zero_feature: Step,
    /// Follow only the first parent of each merge, and count the merge's title in place of the commits that it brings.
    pub first_parent: bool,
    /// Apply the conventions' usual rules (`feat` is minor, `fix` is patch) where no `[[version.rule]]` matches.
    pub default_rules: bool,
    /// The bump of a commit that no rule matches.
    pub default_bump: Bump,
    /// The largest bump that commits can cause. `--bump`, `--as` and `Release-As` go past it.
    pub max_bump: Step,
    /// Whether a major release needs to be confirmed.
    pub major: MajorPolicy,
    /// Files, folders or globs, relative to the repository's root. A commit that touches only these releases nothing.
    #[serde(deserialize_with = "path_globs")]
    pub exclude: Vec<Glob>,
    /// The number of a version's first pre-release: 1 gives `1.0.0-rc.1`.
    pub prerelease_start: u32,
    /// How the patch number is made.
    pub patch: PatchNumber,
    /// Which of the packages that need a released package are released with it.
    pub dependants: Dependants,
    /// For a workspace with one tag: each published member that changed takes the version, even if it lags behind.
    pub lockstep: bool,
    /// Gives a bump to the commits that match all of its other keys. Of the rules that match, the highest wins.
    #[serde(rename = "rule", skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
}

impl Default for VersionSettings {
    fn default() -> Self {
        Self {
            sources: vec![ChangeSource::Commits],
            strict: false,
            tag: None,
            former_tags: Vec::new(),
            scheme: Scheme::Semver,
            calver: None,
            initial: Version::new(0, 1, 0),
            bump_first: false,
            zero_breaking: Step::Minor,
            zero_feature: Step::Minor,
            first_parent: false,
            default_rules: true,
            default_bump: Bump::None,
            max_bump: Step::Major,
            major: MajorPolicy::Auto,
            exclude: Vec::new(),
            prerelease_start: 1,
            patch: PatchNumber::Counter,
            dependants: Dependants::Always,
            lockstep: false,
            rules: Vec::new(),
        }
    }
}

impl VersionSettings {
    pub fn uses_commits(&self) -> bool {
        self.sources.contains(&ChangeSource::Commits)
    }

    pub fn uses_change_files(&self) -> bool {
        self.sources.contains(&ChangeSource::ChangeFiles)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ChangeSource {
    /// Commit messages.
    Commits,
    /// The files `.changeset/*.md`, as `relx change` and changesets write them.
    ChangeFiles,
}

fn sources<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<ChangeSource>, D::Error> {
    let sources = Vec::deserialize(deserializer)?;
    if sources.is_empty() {
        return Err(de::Error::custom(
            "with no source, nothing is ever released; list `commits`, `change-files` or both",
        ));
    }
    Ok(sources)
}

fn initial<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Version, D::Error> {
    let text = String::deserialize(deserializer)?;
    let version = Version::from_semver(text.strip_prefix(['v', 'V']).unwrap_or(&text));
    let version = version.ok_or_else(|| de::Error::custom(not_a_version(&text)))?;
    if !version.is_stable() {
        return Err(de::Error::custom("the initial version is X.Y.Z alone; a branch or `--pre` adds the label"));
    }
    Ok(version)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum MajorPolicy {
    /// A breaking change is enough.
    Auto,
    /// `release` refuses it until `--bump major`, `--as`, `Release-As` or a merged release pull request asks for it.
    Confirm,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Dependants {
    /// All of them, but for those with a peer range that still fits.
    #[default]
    Always,
    /// Those whose requirement does not admit the new version.
    OutOfRange,
    /// None, and their requirements stay.
    Never,
}

/// A bump that makes a release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Step {
    Major,
    Minor,
    Patch,
}

impl From<Step> for Bump {
    fn from(step: Step) -> Self {
        match step {
            Step::Major => Self::Major,
            Step::Minor => Self::Minor,
            Step::Patch => Self::Patch,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PatchNumber {
    /// Counts up, from 0 in each minor version.
    Counter,
    /// `yyyymmddNN`: the day in UTC, and the release's number on that day, from 01 to 99.
    Date,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct BranchSettings {
    /// The branch's name, or a glob in which `*` matches `/` too.
    pub name: Glob,
    /// Make pre-releases under this label. `{branch}` stands for the branch's name, made valid SemVer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prerelease: Option<LabelTemplate>,
    /// Release only versions in this range, such as `1.x` or `1.2.x`. Unset, a stable branch named like `1.x` keeps that range.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<Range>,
    /// The channel of its releases: the npm dist-tag and `RELX_CHANNEL`. `{branch}` stands for the branch's name.
    /// The default is the name of a pre-release branch, `release-1.x` for a range, and otherwise none.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "channel")]
    pub channel: Option<String>,
}

fn channel<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let channel = String::deserialize(deserializer)?;
    let sample = channel.replace(PLACEHOLDER, "branch");
    if sample.is_empty() || sample.contains(|c: char| c.is_whitespace() || c.is_control() || "{}".contains(c)) {
        return Err(de::Error::custom("a channel is one word, such as `next`; its only placeholder is `{branch}`"));
    }
    Ok(Some(channel))
}

/// A pre-release label, which may hold `{branch}`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String", inline)]
pub struct LabelTemplate(String);

impl LabelTemplate {
    pub fn for_branch(&self, name: &str) -> Label {
        let filled = self.0.replace(PLACEHOLDER, name);
        Label::parse(&filled).unwrap_or_else(|_| Label::made_from(&filled))
    }
}

impl TryFrom<String> for LabelTemplate {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match Label::parse(&text.replace(PLACEHOLDER, "branch")) {
            Ok(_) => Ok(Self(text)),
            Err(_) => {
                Err(format!("`{text}` is not a pre-release label; use letters, digits, hyphens and `{{branch}}`"))
            }
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct OverrideSettings {
    /// The commit's id, or at least its first 7 digits.
    #[serde(deserialize_with = "commit_id")]
    pub commit: String,
    /// What the message should have said. Versions and notes read this in its place.
    pub message: String,
}

fn commit_id<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let id = String::deserialize(deserializer)?;
    if !(7..=64).contains(&id.len()) || !id.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err(de::Error::custom(
            "expected a commit's id: at least 7 hexadecimal digits, as `git log` shows them",
        ));
    }
    Ok(id.to_ascii_lowercase())
}
