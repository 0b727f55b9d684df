//! GitHub, GitLab and Gitea behind one interface.

mod interface;
mod model;
mod settings;
mod url;

pub use interface::Forge;
pub use model::{Asset, Limits, Need, NewPullRequest, NewRelease, PullRequest, Release, Thread};
pub use settings::{ForgeKind, ForgeSettings};

use crate::report::{Error, Reporter, Result};

/// Finds the forge and its token, from the settings, the URL of the git remote and the CI system. Sends nothing.
pub fn connect<'a>(
    _settings: &ForgeSettings,
    _remote_url: Option<&str>,
    _reporter: &'a dyn Reporter,
) -> Result<Box<dyn Forge + 'a>> {
    Err(Error::new("the forge clients are not built yet"))
}
