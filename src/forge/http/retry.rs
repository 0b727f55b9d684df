//! Which failures may pass, and how long they are waited for.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::Reply;
use crate::forge::ForgeKind;
use crate::forge::profile::Profile;
use crate::report::Error;
use crate::text::counted;

const RETRIES: u32 = 3;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
/// The most that one call waits, in all. It covers the minute that GitHub's short limits last.
const LONGEST_WAIT: Duration = Duration::from_secs(90);

pub enum RetryableError {
    /// The forge refused to look at the call until `wait` has passed.
    RateLimit { cause: String, wait: Duration },
    /// The call never reached the forge.
    Unreachable { cause: String, source: ureq::Error },
    /// The forge failed, or its reply was lost.
    Transient { cause: String, wait: Option<Duration>, source: Option<ureq::Error> },
}

impl RetryableError {
    pub fn of(reply: &Reply, kind: ForgeKind, cause: impl FnOnce() -> String) -> Option<Self> {
        let asked = retry_after(reply);
        let is_spent = reply.number("x-ratelimit-remaining") == Some(0);
        let is_limit = reply.status == 429
            || reply.status == 403 && (asked.is_some() || is_spent || reply.words().contains("rate limit"));
        if is_limit {
            let reset = if is_spent { reply.number("x-ratelimit-reset") } else { reply.number("ratelimit-reset") };
            // A reset time is cut to whole seconds.
            let wait = asked
                .or_else(|| Some(until(reply, reset?.saturating_add(1))))
                .unwrap_or(Profile::of(kind).rate_limit_wait);
            return Some(Self::RateLimit { cause: cause(), wait });
        }
        let may_pass = reply.status == 408 || reply.status >= 500 && reply.status != 501;
        may_pass.then(|| Self::Transient { cause: cause(), wait: asked, source: None })
    }

    pub fn cause(&self) -> &str {
        match self {
            Self::RateLimit { cause, .. } | Self::Unreachable { cause, .. } | Self::Transient { cause, .. } => cause,
        }
    }

    pub fn may_have_acted(&self) -> bool {
        matches!(self, Self::Transient { .. })
    }

    pub fn into_error(self) -> Error {
        match self {
            Self::RateLimit { cause, wait } => {
                let minutes = counted(wait.as_secs().div_ceil(60).max(1) as usize, "minute");
                Error::new(format!("rate limit reached: {cause}")).hint(format!("run the command again in {minutes}"))
            }
            Self::Unreachable { cause, source } => Error::new(cause)
                .with_source(source)
                .hint("check the network, HTTPS_PROXY and NO_PROXY, and `api-url` under [forge]; then run it again"),
            Self::Transient { cause, source, .. } => {
                let error = Error::new(cause).hint("run the command again once the forge is back");
                match source {
                    Some(source) => error.with_source(source),
                    None => error,
                }
            }
        }
    }
}

/// What one call has spent on retries.
#[derive(Default)]
pub struct RetryBudget {
    retries: u32,
    waited: Duration,
}

impl RetryBudget {
    pub fn pause_for(&mut self, failure: &RetryableError) -> Option<Duration> {
        let pause = match failure {
            RetryableError::RateLimit { wait, .. } | RetryableError::Transient { wait: Some(wait), .. } => *wait,
            RetryableError::Unreachable { .. } | RetryableError::Transient { wait: None, .. } => {
                FIRST_PAUSE * (1 << self.retries)
            }
        };
        self.retries += 1;
        self.waited = self.waited.saturating_add(pause);
        (self.retries <= RETRIES && self.waited <= LONGEST_WAIT).then_some(pause)
    }
}

/// `Retry-After` holds seconds, or a date.
fn retry_after(reply: &Reply) -> Option<Duration> {
    let seconds = reply.number("retry-after").map(Duration::from_secs);
    seconds.or_else(|| Some(until(reply, date(reply, "retry-after")?)))
}

/// The time left until a Unix time, by the forge's clock, since this machine's may differ.
fn until(reply: &Reply, time: u64) -> Duration {
    let local = || SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    Duration::from_secs(time.saturating_sub(date(reply, "date").unwrap_or_else(local)))
}

fn date(reply: &Reply, header: &str) -> Option<u64> {
    let time = jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(reply.header(header)?).ok()?;
    time.as_second().try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Unix time 1705320000.
    const NOW: (&str, &str) = ("date", "Mon, 15 Jan 2024 12:00:00 GMT");

    fn first_pause(status: u16, headers: &[(&'static str, &str)]) -> Option<f32> {
        let headers = headers.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect();
        let reply = Reply { call: String::new(), status, headers, body: Vec::new() };
        let failure = RetryableError::of(&reply, ForgeKind::Github, String::new)?;
        RetryBudget::default().pause_for(&failure).map(|pause| pause.as_secs_f32())
    }

    #[test]
    fn a_rate_limit_is_waited_for_as_long_as_the_forge_says() {
        assert_eq!(first_pause(429, &[("retry-after", "7")]), Some(7.0));
        assert_eq!(first_pause(403, &[NOW, ("retry-after", "Mon, 15 Jan 2024 12:00:09 GMT")]), Some(9.0));
        let spent = [NOW, ("x-ratelimit-remaining", "0"), ("x-ratelimit-reset", "1705320020")];
        assert_eq!(first_pause(403, &spent), Some(21.0));
        assert_eq!(first_pause(429, &[NOW, ("ratelimit-reset", "1705320003")]), Some(4.0));
        assert_eq!(first_pause(429, &[]), Some(60.0));
    }

    #[test]
    fn a_refusal_or_a_long_wait_is_not_retried() {
        assert_eq!(first_pause(403, &[("x-ratelimit-remaining", "4000")]), None);
        assert_eq!(first_pause(429, &[("retry-after", "18446744073709551615")]), None);
    }

    #[test]
    fn pauses_double_and_end() {
        let (mut budget, failure) = (
            RetryBudget::default(),
            RetryableError::Unreachable { cause: String::new(), source: ureq::Error::ConnectionFailed },
        );
        let pauses: Vec<_> = std::iter::from_fn(|| budget.pause_for(&failure)).map(|p| p.as_millis()).collect();
        assert_eq!(pauses, [500, 1000, 2000]);
    }
}
