//! Making a fake forge fail.

use std::sync::Arc;

use super::{Kind, Request, Response};

/// Which requests a fault hits.
#[derive(Clone, Debug)]
pub enum When {
    /// Only the Nth, counted from 1 and from when the fault was set.
    Nth(usize),
    /// The Nth and all after it.
    From(usize),
    /// The first with this method and this text in its path or query.
    Once(&'static str, &'static str),
    /// All such.
    Always(&'static str, &'static str),
}

#[derive(Clone)]
pub enum Fault {
    /// Answers with this status and does nothing. A server error asks for a retry at once.
    Status(u16),
    /// Answers as this forge does at its rate limit, asking for a pause of so many seconds.
    RateLimit(u64),
    /// Answers so, and does nothing.
    Reply(Response),
    /// Acts, but a gateway answers 502 and asks for a retry at once.
    LostReply,
    /// Acts, and closes the connection. relx pauses for half a second before it goes on.
    HangUp,
    /// Stores a GitHub asset as cut off, and answers 502. Elsewhere as `Status(502)`.
    CutUpload,
    /// Acts, calls back and hangs up: the place to kill relx.
    After(Arc<dyn Fn() + Send + Sync>),
}

#[derive(Default)]
pub(super) struct Faults {
    rules: Vec<Rule>,
}

struct Rule {
    when: When,
    fault: Fault,
    /// How many requests it has looked at, for `Nth` and `From`.
    count: usize,
    has_fired: bool,
    must_fire: bool,
}

impl Faults {
    pub fn add(&mut self, when: When, fault: Fault, must_fire: bool) {
        self.rules.push(Rule { when, fault, count: 0, has_fired: false, must_fire });
    }

    pub fn any_fired(&self) -> bool {
        self.rules.iter().any(|rule| rule.has_fired)
    }

    /// The faults that had to hit a request, and hit none.
    pub fn missed(self) -> Vec<When> {
        self.rules.into_iter().filter(|rule| rule.must_fire && !rule.has_fired).map(|rule| rule.when).collect()
    }

    pub fn for_request(&mut self, request: &Request) -> Option<Fault> {
        let matches = |method: &str, text: &str| {
            request.method == method
                && (request.path.contains(text) || request.query.iter().any(|(_, value)| value.contains(text)))
        };
        let mut found = None;
        for rule in &mut self.rules {
            if let When::Once(method, text) | When::Always(method, text) = rule.when
                && !matches(method, text)
            {
                continue;
            }
            rule.count += 1;
            let hits = match rule.when {
                When::Nth(n) => rule.count == n,
                When::From(n) => rule.count >= n,
                When::Once(..) => !rule.has_fired,
                When::Always(..) => true,
            };
            if hits && found.is_none() {
                rule.has_fired = true;
                found = Some(rule.fault.clone());
            }
        }
        found
    }
}

pub(super) fn failure(status: u16) -> Response {
    let response = Response::error(status, "injected fault");
    if status >= 500 { response.with("Retry-After", 0) } else { response }
}

pub(super) fn rate_limit(kind: Kind, seconds: u64) -> Response {
    let response = match kind {
        Kind::Github => Response::error(403, "You have exceeded a secondary rate limit."),
        Kind::Gitlab | Kind::Gitea => Response::text(429, "Retry later"),
    };
    response.with("Retry-After", seconds)
}
