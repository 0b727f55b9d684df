//! Why a setting is not imported, where the same reason holds for many tools.

pub const AFTER: &str = "run it after `relx release`, or make it a `[[publish]]` command";
pub const BEFORE: &str = "run it before `relx release`; `release.prepare` runs after the bump";
pub const FORGE_RELEASE: &str = "the forge's release has the tag as its name, and the notes as its text";
pub const GIT_FLAGS: &str = "relx does not pass custom flags to git, and runs the git hooks";
pub const LAYOUT: &str = "relx writes its own notes; `changelog.template` changes their layout";
pub const LINKS: &str = "relx uses the link format of the remote's forge";
pub const NO_FORGE_RELEASE: &str = "`relx release --publish` makes the forge's release for every package";
pub const PRERELEASE: &str = "pre-releases come from a `[[branch]]` with `prerelease`, or from `--pre LABEL`";
pub const PULL_REQUEST: &str = "`relx release-pr` uses a fixed text and fixed labels for the pull request";
