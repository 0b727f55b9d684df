//! Why a setting is not imported, where the same reason holds for many tools.

pub const AFTER: &str = "run it after `relx release`, or make it a `[[publish]]` command";
pub const BEFORE: &str = "run it before `relx release`; `release.prepare` runs after the bump";
pub const FORGE_RELEASE: &str = "the forge's release has the tag as its name, and the notes as its text";
pub const GIT_FLAGS: &str = "relx passes no flags of yours to git, and runs the git hooks";
pub const LAYOUT: &str = "relx writes its own notes; `changelog.template` changes their layout";
pub const LINKS: &str = "relx links in the way of the remote's forge";
pub const NO_FORGE_RELEASE: &str = "`relx release --publish` makes the forge's release for every package";
pub const PRERELEASE: &str = "pre-releases come from a `[[branch]]` with `prerelease`, or from `--pre LABEL`";
pub const PULL_REQUEST: &str = "`relx release-pr` writes and labels the pull request in one way";
