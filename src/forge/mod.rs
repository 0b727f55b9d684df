//! GitHub, GitLab and Gitea behind one interface.

mod comment;
mod gitea;
mod github;
mod gitlab;
mod http;
mod interface;
mod model;
mod profile;
mod repos_api;
mod settings;
mod site;
mod token;
mod trust;
mod url;

pub use self::url::Url;
pub use http::agent_for;
pub use interface::Forge;
pub use model::{Asset, Limits, Need, NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread};
pub use settings::{ForgeKind, ForgeSettings};
pub use token::{GitLogin, LoginPriority, TOKEN_VARIABLES};
pub use trust::{Trust, is_trusted_host};

use crate::ci::Ci;
use crate::report::{Reporter, Result};
use site::Locator;
use token::Token;

/// Finds the forge and its token, from the settings, the URL of the git remote and the CI system. Sends nothing.
pub fn connect<'a>(
    settings: &ForgeSettings,
    remote_url: Option<&str>,
    trust: Trust,
    reporter: &'a dyn Reporter,
) -> Result<Box<dyn Forge + 'a>> {
    let api = http::Api::new(locator(remote_url).site(settings)?, trust, reporter);
    Ok(match api.site.kind {
        ForgeKind::Github => Box::new(github::Github::new(api)),
        ForgeKind::Gitlab => Box::new(gitlab::Gitlab::new(api, settings.draft)),
        ForgeKind::Gitea => Box::new(gitea::Gitea::new(api)),
    })
}

/// Whether there is a forge to [`connect`] to, or the settings expect one.
pub fn is_expected(settings: &ForgeSettings, remote_url: Option<&str>) -> bool {
    let is_configured = settings.api_url.is_some() || !settings.assets.is_empty() || settings.draft || settings.comment;
    is_configured || locator(remote_url).kind(settings).is_some()
}

/// The token as git takes it, if `remote_url` is a web address on the token's own forge, or on a trusted host.
pub fn git_login(settings: &ForgeSettings, remote_url: &str) -> Option<GitLogin> {
    let site = locator(Some(remote_url)).site(settings).ok()?;
    if !site.serves(remote_url) && !is_trusted_host(remote_url) {
        return None;
    }
    // The token goes to the remote alone, and the config cannot name that.
    let token = Token::find(&site, Trust::Config).ok()??;
    Some(token.into_git_login(&site))
}

fn locator(remote_url: Option<&str>) -> Locator {
    Locator::new(remote_url, Ci::detect().and_then(Ci::forge))
}
