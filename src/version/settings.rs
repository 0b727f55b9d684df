//! The `[version]`, `[[branch]]` and `[[override]]` tables.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::branch::PLACEHOLDER;
use super::numbering::not_a_version;
use super::rule::BumpRules;
use super::{Bump, Label, Range, Rule, TagPattern};
use crate::scheme::{CalendarFormat, Scheme, Version};
use crate::text::{Glob, path_globs};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct VersionSettings {
    /// Where changes come from: commit messages, change files in `.changeset`, or both.
    ///
    /// With both, the largest bump wins. With change files alone, commits cause no release and no note, but a
    /// `Release-As` footer still works. With commits alone, relx warns if there are change files.
    ///
    /// With both, a change file's text replaces the note of the commit that added the file. If that commit has the same
    /// bump or a larger one, the entry keeps its type and scope. Other commits of the same pull request keep their own
    /// notes.
    #[serde(deserialize_with = "sources")]
    pub sources: Vec<ChangeSource>,
    /// Make `next`, `changelog` and `release` exit with 1 if an unreleased commit matches no convention.
    ///
    /// relx still accepts merges, commits that were reverted, and commits that match a `[[version.rule]]`.
    pub strict: bool,
    /// The form of release tags, such as `v{version}`. Only tags of this form count.
    ///
    /// If unset, relx reads both `v1.2.3` and `1.2.3`. A new tag follows the style of the last one, and the first tag
    /// has the `v`. A form with `{name}` is the default for every package.
    ///
    /// - Build metadata, such as `+build.5`, is ignored.
    /// - A tag may have two or four numbers, or Python's spelling. The next version has three numbers again. A fix
    ///   gives 1.2.1 after `v1.2` or `v1.2.0.post1`, and 1.2.4 after `v1.2.3.4`.
    /// - `v1` is never a release. `v1.2` is not a release if `v1.2.0` exists, or if a full tag of 1.2.x is on the same
    ///   commit. These are floating tags.
    /// - A tag that starts with a year is not read if there are SemVer tags that do not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<TagPattern>,
    /// Earlier forms of release tags, such as `v{version}`. relx reads them, and never writes them.
    ///
    /// For example, give the package `core` the list `["v{version}"]`. After `v3.2.0`, a feature is then tagged
    /// `core-v3.3.0`. Under `[version]`, the list applies to every package, and may use `{name}`. If another package
    /// still writes a former form, only the tags below this package's first own tag count.
    pub former_tags: Vec<TagPattern>,
    /// How versions are numbered and written.
    ///
    /// Each version file gets the version in a form that its ecosystem accepts. If there is no such form, `release`
    /// stops before it writes anything. Go reads its versions from tags, and accepts only SemVer there.
    ///
    /// | Files | `2024.01.0` | `24.04` | `2024.01.15.1` | `1.3.0rc1` | `1.3.0.post1` |
    /// |---|---|---|---|---|---|
    /// | `VERSION`, listed files, markers | `2024.01.0` | `24.04` | `2024.01.15.1` | `1.3.0rc1` | `1.3.0.post1` |
    /// | Python | `2024.1.0` | `24.4` | `2024.1.15.1` | `1.3.0rc1` | `1.3.0.post1` |
    /// | Maven, Gradle, Ruby, opam | `2024.01.0` | `24.04` | `2024.01.15.1` | their own pre-release form | refused |
    /// | npm, Cargo and the others | `2024.1.0` | `24.4.0` | refused | `1.3.0-rc.1` | refused |
    pub scheme: Scheme,
    /// The format of calendar versions. The default is `YYYY.0M.MICRO`.
    ///
    /// A format has two to four numbers, separated by dots. Padded tokens can share a number, as in `YYYY0M0D.MICRO`. A
    /// counter at the end counts every release. Without a counter, there is one release in each period, and a second
    /// one is an error.
    ///
    /// | Token | On 5 January 2024 | Meaning |
    /// |---|---|---|
    /// | `YYYY` | 2024 | the year |
    /// | `YY`, `0Y` | 24 | the years since 2000 |
    /// | `MM`, `0M` | 1, 01 | the month |
    /// | `WW`, `0W` | 1, 01 | the ISO week; the year is then the week's year |
    /// | `DD`, `0D` | 5, 05 | the day |
    /// | `MICRO` | | counts releases from 0, and starts again when a number before it changes |
    /// | `MINOR` | | the same, but counts only features and breaking changes |
    /// | `MAJOR` | | the same, but counts only breaking changes |
    ///
    /// - `--as` and `Release-As` must fit the format. relx reads `2024.3.0` as `2024.03.0`.
    /// - `--bump` forces a release. The `bump` in the JSON is the size of the changes.
    /// - A pre-release that becomes stable in a later period gets the new date.
    /// - A maintenance branch such as `2024.01.x` stays in its period: a fix in March is `2024.01.2`.
    /// - A release pull request keeps the version that it was merged with, even if the period has ended.
    /// - `initial` and `patch` have no effect.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub calver: Option<CalendarFormat>,
    /// The version of the first release, if no version file has one.
    #[serde(deserialize_with = "initial")]
    pub initial: Version,
    /// Before the first tag, treat the version in the files as released, and bump from it.
    ///
    /// Set this if that version was published without a tag. All commits of the package then count for the bump. If
    /// false, the first release has the version in the files. `relx init` sets this for release-please and Lerna, which
    /// work that way.
    pub bump_first: bool,
    /// The bump of a breaking change while the version is 0.x. `major` goes to 1.0.0.
    pub zero_breaking: Step,
    /// The bump of a feature while the version is 0.x.
    pub zero_feature: Step,
    /// Follow only the first parent of each merge, and use the merge's title instead of the merged commits.
    ///
    /// If false, the merged commits count. A pull request's title then counts only if none of them matches a
    /// convention. A conventional header that someone wrote for the merge itself counts too, unless one of the merged
    /// commits has the same header.
    pub first_parent: bool,
    /// Apply the usual rules (`feat` is minor, `fix` is patch) if no `[[version.rule]]` matches. If false, only your
    /// rules and breaking changes cause a release.
    pub default_rules: bool,
    /// The bump of a commit that no rule matches.
    pub default_bump: Bump,
    /// The largest bump that commits can cause. It does not limit `--bump`, `--as` or `Release-As`.
    pub max_bump: Step,
    /// Whether you must confirm a major release.
    ///
    /// You confirm once: after `2.0.0-rc.1`, relx releases `2.0.0` without asking. `next` prints the version and
    /// `release-pr` proposes it, even if it is not confirmed. With calendar versions, you confirm each release that has
    /// a breaking change, but not a new year.
    pub major: MajorPolicy,
    /// Files, folders or globs, relative to the repository's root. A commit that touches only these causes no release
    /// and no note.
    ///
    /// The `Release-As` footer of such a commit still applies. In a glob, `*` stays within a folder, and `**` includes
    /// subfolders.
    #[serde(deserialize_with = "path_globs")]
    pub exclude: Vec<Glob>,
    /// The number of a version's first pre-release: 1 gives `1.0.0-rc.1`.
    ///
    /// Later numbers continue from all tags, reachable or not, so a rebase never causes a number to be used twice. A
    /// series that another tool started keeps its spelling: `1.3.0-rc2` follows `1.3.0-rc1`, and `1.3.0rc2` follows
    /// `1.3.0rc1`.
    pub prerelease_start: u32,
    /// How the patch number is made.
    pub patch: PatchNumber,
    /// Which of the packages that depend on a released package are released with it.
    ///
    /// Under `[package.version]`, the key applies to the dependants of that package.
    ///
    /// - `workspace:*` counts as the exact old version. `workspace:^` and `workspace:~` count as that operator on it.
    /// - A dependency with no range, such as `file:../core`, is never out of range.
    /// - A peer range that still fits does not change, and causes no release. If the new version is outside it, relx
    ///   updates the range and gives the dependant a patch. It warns, because this breaks the dependant's users. With
    ///   `never`, a peer range is treated like any other requirement.
    /// - A requirement in a shared table, such as a catalog, is updated in that table. While it fits, it is kept if it
    ///   would be kept for any of its users.
    pub dependants: Dependants,
    /// For a workspace with one tag: let members that have an older version catch up.
    ///
    /// A published member gets the new version if it has changed, or if it depends on a member that gets it. It is then
    /// published with the others. A member with a higher version never goes down. If there is no tag yet and the
    /// members differ, the first release takes the highest of their versions.
    pub lockstep: bool,
    /// Gives a bump to the commits that match all of its other keys.
    ///
    /// You can also use the name of a group in a `[commit] patterns` regex as a key. Strings are globs, in which `*`
    /// matches `/` too. relx picks the bump in this order:
    ///
    /// 1. `bump = "skip"` wins over everything.
    /// 2. A breaking change stays major, unless a matching rule has `breaking = true`.
    /// 3. Among the matching rules, the highest bump wins, even if that is `none`.
    /// 4. The default rules apply only if no rule matches.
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

    /// The format of its versions, if they are calendar versions.
    pub fn calendar(&self) -> Option<CalendarFormat> {
        (self.scheme == Scheme::Calver).then(|| self.calver.clone().unwrap_or_default())
    }

    /// The size of the release from `old` to `new`; `None` for calendar versions, whose numbers do not tell.
    pub fn bump_between(&self, old: &Version, new: &Version) -> Option<Bump> {
        (self.scheme != Scheme::Calver).then(|| Bump::between(old, new).max(Bump::Patch))
    }

    /// Whether a version depends on the day of its release.
    pub fn is_dated(&self) -> bool {
        self.scheme == Scheme::Calver || self.patch == PatchNumber::Date
    }

    pub(super) fn has_date_patch(&self) -> bool {
        self.scheme != Scheme::Calver && self.patch == PatchNumber::Date
    }

    /// The step that changes of this size make from `version`, under the 0.x settings and `max-bump`.
    pub fn limit(&self, bump: Bump, version: &Version) -> Bump {
        let bump = match bump {
            Bump::Major if version.major == 0 => self.zero_breaking.into(),
            Bump::Minor if version.major == 0 => self.zero_feature.into(),
            other => other,
        };
        bump.min(self.max_bump.into())
    }

    pub fn bump_rules(&self) -> BumpRules<'_> {
        BumpRules { rules: &self.rules, default_rules: self.default_rules, default_bump: self.default_bump }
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
    /// `release` refuses it until you confirm with `--bump major`, `--as`, `Release-As` or a merged release pull
    /// request.
    Confirm,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Dependants {
    /// All of them. Their requirements are updated.
    #[default]
    Always,
    /// Those whose requirement does not allow the new version. The requirement is also updated if the dependant is
    /// released for another reason.
    OutOfRange,
    /// None. A requirement is updated only if the workspace would not build otherwise: in Cargo, and for `workspace:`
    /// ranges. relx warns about each range that no longer fits.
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
    /// `yyyymmddNN`: the day in UTC or from `SOURCE_DATE_EPOCH`, and a count from 01 within the minor version. A fix
    /// takes 1.2.2024011403 to 1.2.2024011501, and a feature to 1.3.2024011501. A hundredth release in one day is an
    /// error.
    Date,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct BranchSettings {
    /// The branch's name, or a glob in which `*` matches `/` too.
    pub name: Glob,
    /// Make pre-releases with this label. `{branch}` is replaced by the branch's name, made valid for SemVer.
    ///
    /// - Another pre-release with the same label needs a releasable commit since the last one.
    /// - The next version is never below the X.Y.Z of a reachable pre-release, unless `--as` or `Release-As` names it.
    /// - A released version gets no more pre-releases. Once 1.3.0 has a tag anywhere, a fix on `beta` is
    ///   `1.3.1-beta.1`.
    /// - A pre-release branch keeps its own label when it merges another one. But `release` refuses a pre-release that
    ///   sorts below an earlier one on the branch, such as `1.3.0-beta.1` after `1.3.0-rc.1`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prerelease: Option<LabelTemplate>,
    /// Release only versions in this range, such as `1.x` or `1.2.x`. If unset, a stable branch with a name like `1.x`
    /// has that range.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<Range>,
    /// The channel of its releases: the npm dist-tag and `RELX_CHANNEL`. `{branch}` is replaced by the branch's name.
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
    /// The message to use for versions and notes. An empty string drops the commit.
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
