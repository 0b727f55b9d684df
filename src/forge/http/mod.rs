//! A forge's REST API: authenticated calls, retried within bounds, that never leave the forge.

mod call;
mod proxy;
mod reply;
mod retry;
mod transport;

use std::cell::Cell;
use std::time::Instant;

use serde::de::DeserializeOwned;

pub use call::Call;
pub use reply::Reply;
pub use transport::agent_for;

use super::profile::Profile;
use super::site::Site;
use super::token::{self, Token, WithheldToken};
use super::{Need, Trust};
use crate::report::{Error, Kind, Reporter, Result};
use retry::{RetryBudget, RetryableError};
use transport::Transport;

/// Stops a server that always promises one more.
const MOST_PAGES: usize = 1000;

pub struct Api<'a> {
    pub site: Site,
    pub token: Option<Token>,
    /// Why there is no token, although one is set.
    withheld: Option<WithheldToken>,
    has_sent: Cell<bool>,
    pub reporter: &'a dyn Reporter,
    transport: Transport,
    /// The end of a rate limit that was too long to wait for. Only a check of access is sent before it.
    limited_until: Cell<Option<Instant>>,
}

impl<'a> Api<'a> {
    pub fn new(site: Site, trust: Trust, reporter: &'a dyn Reporter) -> Self {
        let (token, withheld) = match Token::find(&site, trust) {
            Ok(token) => (token, None),
            Err(withheld) => (None, Some(withheld)),
        };
        let (has_sent, limited_until) = Default::default();
        Self { site, token, withheld, has_sent, reporter, transport: Transport::default(), limited_until }
    }

    /// Sends a call that does no harm when repeated. A refusal is a reply like any other.
    pub fn send(&self, call: &Call) -> Result<Reply> {
        let mut budget = RetryBudget::default();
        loop {
            match self.attempt(call)? {
                Ok(reply) => return Ok(reply),
                Err(failure) if self.wait_to_retry(&failure, &mut budget) => {}
                Err(failure) => return Err(failure.into_error()),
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
        let mut budget = RetryBudget::default();
        loop {
            let failure = match self.attempt(call)? {
                Ok(reply) if matches!(reply.status, 400 | 409 | 422) => {
                    return look()?.ok_or_else(|| self.refusal(&reply));
                }
                Ok(reply) => return self.accept(reply)?.json(),
                Err(failure) => failure,
            };
            // The pause comes first, so that a forge that is still working on the call can finish.
            let goes_on = self.wait_to_retry(&failure, &mut budget);
            if failure.may_have_acted()
                && let Some(made) = look()?
            {
                return Ok(made);
            }
            if !goes_on {
                return Err(failure.into_error());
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
            return Err(self.with_missing_token_hints(Error::new(format!("no token for {repository} on {kind}"))));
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
    pub fn permission_error(&self, lacks: &str) -> Error {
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
        let mut variables = token::variables(&self.site);
        // In CI, the job's token is good only at the forge that runs the job.
        if let Some(ci) = self.site.ci_kind.filter(|_| !self.site.runs_this_job) {
            variables.retain(|&name| name != Profile::of(ci).job_token.variable);
        }
        format!("set {} to a token with {}", variables.join(" or "), self.site.profile().token_rights)
    }

    fn with_missing_token_hints(&self, mut error: Error) -> Error {
        if self.withheld.as_ref().is_some_and(|withheld| withheld.is_for_lack_of_trust) {
            error.kind = Kind::Untrusted;
        }
        match &self.withheld {
            Some(WithheldToken { reason, remedy, .. }) if self.site.ci_kind.is_some() => {
                error.hint(reason).hint(remedy).hint(format!("or {}", self.token_advice()))
            }
            Some(WithheldToken { reason, remedy, .. }) => error.hint(reason).hint(remedy),
            None => error.hint(self.token_advice()),
        }
    }

    fn refusal(&self, reply: &Reply) -> Error {
        let kind = match reply.status {
            403 => Kind::Forbidden,
            404 => Kind::NotFound,
            _ => Kind::Failed,
        };
        let error = Error::new(reply.describe(self.site.kind, self.token.as_ref())).with_kind(kind);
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
            (401 | 403 | 404, None) => {
                self.with_missing_token_hints(error.context(format!("no token for {repository}")))
            }
            (413, _) => error.hint("make it smaller, or have the forge's administrator raise the limit"),
            _ => error,
        }
    }

    /// One try. The outer error is final; the inner one may pass.
    fn attempt(&self, call: &Call) -> Result<Result<Reply, RetryableError>> {
        let kind = self.site.kind;
        if let Some(left) = self.limited_until.get().and_then(|end| end.checked_duration_since(Instant::now())) {
            return Err(
                RetryableError::RateLimit { cause: format!("{call} was not sent to {kind}"), wait: left }.into_error()
            );
        }
        if !self.has_sent.replace(true)
            && let Some(WithheldToken { reason, remedy, .. }) = &self.withheld
        {
            self.reporter.warn(&format!("{reason}; {remedy}"));
        }
        let credentials = match &self.token {
            Some(token) => Some(token.header(kind)?),
            None => None,
        };
        let outcome = self.transport.exchange(call, kind, credentials)?;
        Ok(outcome.and_then(|reply| {
            match RetryableError::of(&reply, kind, || reply.describe(kind, self.token.as_ref())) {
                Some(failure) => Err(failure),
                None => Ok(reply),
            }
        }))
    }

    /// Pauses as `failure` asks; false once that is not worth it.
    fn wait_to_retry(&self, failure: &RetryableError, budget: &mut RetryBudget) -> bool {
        let Some(pause) = budget.pause_for(failure) else {
            if let RetryableError::RateLimit { wait, .. } = failure {
                self.limited_until.set(Instant::now().checked_add(*wait));
            }
            return false;
        };
        self.reporter.note(&format!("{}; trying again in {:.1} s", failure.cause(), pause.as_secs_f32()));
        std::thread::sleep(pause);
        true
    }

    /// The first item of a list that is `wanted`. A list that does not exist holds nothing.
    ///
    /// Pages are asked for by number. A `Link` header only says that there is another: its URL may name
    /// a host that must not see the token, as it does when a forge behind a proxy misreads its own address.
    pub fn find<T: DeserializeOwned>(&self, list: &Call, mut wanted: impl FnMut(&T) -> bool) -> Result<Option<T>> {
        let (size_name, size) = self.site.profile().page_size;
        let mut seen = 0;
        for page in 1..=MOST_PAGES {
            let reply = self.send(&list.clone().query(size_name, size).query("page", &page.to_string()))?;
            if reply.status == 404 && page == 1 {
                return Ok(None);
            }
            let reply = self.accept(reply)?;
            let items: Vec<T> = reply.json()?;
            seen += items.len() as u64;
            let is_last = items.is_empty() || !promises_more(&reply, seen);
            let found = items.into_iter().find(&mut wanted);
            if found.is_some() || is_last {
                return Ok(found);
            }
        }
        Err(Error::new(format!("{list} has more than {MOST_PAGES} pages, which is the limit")))
    }

    /// A whole list.
    pub fn list<T: DeserializeOwned + Clone>(&self, list: &Call) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.find(list, |item: &T| {
            items.push(item.clone());
            false
        })?;
        Ok(items)
    }
}

fn promises_more(reply: &Reply, seen: u64) -> bool {
    let mut links = reply.headers.get_all("link").iter().filter_map(|value| value.to_str().ok());
    links.any(|link| link.contains("rel=\"next\"") || link.contains("rel=next"))
        || reply.number("x-next-page").is_some()
        || reply.number("x-total-count").is_some_and(|total| seen < total)
}
