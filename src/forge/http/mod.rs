//! A forge's REST API: authenticated calls, retried within bounds, that never leave the forge.

mod call;
mod paging;
mod proxy;
mod reply;
mod retry;
mod transport;

use std::cell::Cell;
use std::time::Instant;

use serde::de::DeserializeOwned;

pub use call::Call;
pub use reply::Reply;

use super::site::Site;
use super::token::{self, Token};
use super::{ForgeKind, Need};
use crate::report::{Error, Reporter, Result};
use retry::{Patience, Setback};
use transport::Transport;

pub struct Api<'a> {
    pub site: Site,
    pub token: Option<Token>,
    pub reporter: &'a dyn Reporter,
    transport: Transport,
    /// The end of a rate limit that was too long to wait for. Only a check of access is sent before it.
    limited_until: Cell<Option<Instant>>,
}

impl<'a> Api<'a> {
    pub fn new(site: Site, reporter: &'a dyn Reporter) -> Self {
        let token = Token::from_environment(&site);
        Self { site, token, reporter, transport: Transport::default(), limited_until: Cell::default() }
    }

    /// Sends a call that does no harm when repeated. A refusal is a reply like any other.
    pub fn send(&self, call: &Call) -> Result<Reply> {
        let mut patience = Patience::default();
        loop {
            match self.attempt(call)? {
                Ok(reply) => return Ok(reply),
                Err(setback) if self.waits_out(&setback, &mut patience) => {}
                Err(setback) => return Err(setback.into_error()),
            }
        }
    }

    /// Sends a call that does no harm when repeated, and reads its result.
    pub fn fetch<T: DeserializeOwned>(&self, call: &Call) -> Result<T> {
        self.accept(self.send(call)?)?.json()
    }

    /// As [`fetch`](Self::fetch), for something that may not exist.
    pub fn fetch_if_there<T: DeserializeOwned>(&self, call: &Call) -> Result<Option<T>> {
        let reply = self.send(call)?;
        if reply.status == 404 { Ok(None) } else { self.accept(reply)?.json().map(Some) }
    }

    /// Sends a call for its effect. Removing what is already gone succeeds.
    pub fn perform(&self, call: &Call) -> Result<()> {
        let reply = self.send(call)?;
        if call.is_removal() && reply.status == 404 { Ok(()) } else { self.accept(reply).map(drop) }
    }

    /// Sends a call that makes something. Whenever the forge may have acted without saying so, or says that
    /// the thing exists, `look` is asked for it before the call is repeated or given up.
    pub fn create<T: DeserializeOwned>(&self, call: &Call, look: impl Fn() -> Result<Option<T>>) -> Result<T> {
        let mut patience = Patience::default();
        loop {
            let setback = match self.attempt(call)? {
                Ok(reply) if matches!(reply.status, 400 | 409 | 422) => {
                    return look()?.ok_or_else(|| self.refusal(&reply));
                }
                Ok(reply) => return self.accept(reply)?.json(),
                Err(setback) => setback,
            };
            // The pause comes first, so that a forge that is still working on the call can finish.
            let goes_on = self.waits_out(&setback, &mut patience);
            if setback.may_have_acted()
                && let Some(made) = look()?
            {
                return Ok(made);
            }
            if !goes_on {
                return Err(setback.into_error());
            }
        }
    }

    /// Turns a refusal into an error.
    pub fn accept(&self, reply: Reply) -> Result<Reply> {
        if reply.is_success() { Ok(reply) } else { Err(self.refusal(&reply)) }
    }

    /// The token, which everything but reading needs.
    pub fn token_for(&self, need: Need) -> Result<Option<&Token>> {
        if self.token.is_none() && need != Need::Reading {
            let Site { kind, repository, .. } = &self.site;
            return Err(Error::new(format!("no token for {repository} on {kind}")).hint(self.token_advice()));
        }
        Ok(self.token.as_ref())
    }

    /// What the forge says of the repository. `None` if the token may not ask that but may read one of its `parts`,
    /// as can happen with one that is limited to certain endpoints.
    pub fn repository(&self, itself: &Call, parts: &[Call]) -> Result<Option<Reply>> {
        // A limit that comments ran into may not hold for other calls, and only asking tells.
        self.limited_until.set(None);
        let reply = self.send(itself)?;
        if reply.status == 404 {
            for part in parts {
                if self.send(part)?.is_success() {
                    return Ok(None);
                }
            }
        }
        self.accept(reply).map(Some)
    }

    /// The error for a token that `lacks` something, as in "may not push to".
    pub fn weak_token(&self, lacks: &str) -> Error {
        let variable = self.token.as_ref().map_or("the environment", |token| token.variable);
        Error::new(format!("the token in {variable} {lacks} {}", self.site.repository)).hint(self.token_advice())
    }

    pub fn check_not_archived(&self, is_archived: bool) -> Result<()> {
        if is_archived {
            return Err(
                Error::new(format!("{} is archived", self.site.repository)).hint("unarchive it in its settings")
            );
        }
        Ok(())
    }

    fn token_advice(&self) -> String {
        let rights = match self.site.kind {
            ForgeKind::Github => "`contents: write`, and `pull-requests: write` for pull requests (classic: `repo`)",
            ForgeKind::Gitlab => "the `api` scope and the Developer role or higher",
            ForgeKind::Gitea => "write access, and the scopes `write:repository` and `write:issue`",
        };
        let variables = token::variables(&self.site).join(" or ");
        format!("set {variables} to a token with {rights}")
    }

    fn refusal(&self, reply: &Reply) -> Error {
        let error = Error::new(reply.describe(self.site.kind, self.token.as_ref()));
        let repository = &self.site.repository;
        match (reply.status, &self.token) {
            (401, Some(token)) => error
                .context(format!("the token in {} is wrong or has expired", token.variable))
                .hint(self.token_advice()),
            (403, Some(token)) => {
                error.context(format!("the token in {} may not do this", token.variable)).hint(self.token_advice())
            }
            (404, Some(token)) => error.hint(format!(
                "check that {repository} is at {}, and that the token in {} has access to it",
                self.site.api, token.variable
            )),
            (401 | 403 | 404, None) => error.context(format!("no token for {repository}")).hint(self.token_advice()),
            (413, _) => error.hint("make it smaller, or have the forge's administrator raise the limit"),
            _ => error,
        }
    }

    /// One try. The outer error is final; a setback may pass.
    fn attempt(&self, call: &Call) -> Result<Result<Reply, Setback>> {
        let kind = self.site.kind;
        if let Some(left) = self.limited_until.get().and_then(|end| end.checked_duration_since(Instant::now())) {
            return Err(Setback::RateLimit { cause: format!("{call} was not sent to {kind}"), wait: left }.into_error());
        }
        let credentials = self.token.as_ref().map(|token| token.header(kind)).transpose()?;
        let outcome = self.transport.exchange(call, kind, credentials)?;
        Ok(outcome.and_then(|reply| match Setback::of(&reply, kind, || reply.describe(kind, self.token.as_ref())) {
            Some(setback) => Err(setback),
            None => Ok(reply),
        }))
    }

    /// Pauses as `setback` asks; false once that is not worth it.
    fn waits_out(&self, setback: &Setback, patience: &mut Patience) -> bool {
        let Some(pause) = patience.pause_for(setback) else {
            if let Setback::RateLimit { wait, .. } = setback {
                self.limited_until.set(Instant::now().checked_add(*wait));
            }
            return false;
        };
        self.reporter.note(&format!("{}; trying again in {:.1} s", setback.cause(), pause.as_secs_f32()));
        std::thread::sleep(pause);
        true
    }
}
