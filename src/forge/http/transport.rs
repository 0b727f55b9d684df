//! One exchange on the wire: timeouts, certificates, the proxy, and redirects within the forge.

use std::cell::RefCell;
use std::io::ErrorKind;
use std::sync::Arc;
use std::time::Duration;

use ureq::http::{HeaderValue, Method, Request};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, SendBody, Timeout};

use super::retry::RetryableError;
use super::{Call, Reply, proxy};
use crate::forge::ForgeKind;
use crate::forge::profile::Profile;
use crate::forge::url::Url;
use crate::report::{Error, Result};

const CONNECTING: Duration = Duration::from_secs(15);
/// Bounds each read and write rather than the whole, which for a large asset may rightly take an hour.
const SILENCE: Duration = Duration::from_secs(60);
const RECEIVING: Duration = Duration::from_secs(300);
const LARGEST_REPLY: u64 = 128 << 20;
const MOST_REDIRECTS: usize = 5;

type Credentials = Option<(&'static str, HeaderValue)>;

/// Keeps the connections to each origin.
#[derive(Default)]
pub struct Transport(RefCell<Vec<(Url, Agent)>>);

impl Transport {
    pub fn exchange(
        &self,
        call: &Call,
        kind: ForgeKind,
        credentials: Credentials,
    ) -> Result<Result<Reply, RetryableError>> {
        let mut url = call.url()?;
        for _ in 0..=MOST_REDIRECTS {
            let reply = match self.send(call, &url, kind, &credentials)? {
                Ok(reply) => reply,
                Err(error) => {
                    log::debug!("{} {url}: {error}", call.method);
                    return classify(call, error).map(Err);
                }
            };
            log::debug!("{} {url}: {}", call.method, reply.status);
            // A renamed repository answers so. After a 303 the work is done, and only reading may follow it.
            let has_moved =
                matches!(reply.status, 301 | 302 | 307 | 308) || reply.status == 303 && call.method == Method::GET;
            let Some(location) = reply.header("location").filter(|_| has_moved) else {
                return Ok(Ok(reply));
            };
            url = match url.resolve(location) {
                Some(next) if next.has_origin_of(&url) => next,
                elsewhere => {
                    let place = elsewhere.map_or("an invalid URL".to_owned(), |next| next.origin());
                    return Err(Error::new(format!(
                        "{call} is redirected to {place}, and relx sends the token only to its forge"
                    ))
                    .hint("if the forge has moved, set `api-url` under [forge] to its new address"));
                }
            };
        }
        Err(Error::new(format!("{call} is redirected more than {MOST_REDIRECTS} times"))
            .hint("check `api-url` under [forge]"))
    }

    fn send(
        &self,
        call: &Call,
        url: &Url,
        kind: ForgeKind,
        credentials: &Credentials,
    ) -> Result<Result<Reply, ureq::Error>> {
        let mut request = Request::builder().method(&call.method).uri(url.as_str());
        for &(name, value) in Profile::of(kind).headers {
            request = request.header(name, value);
        }
        if let Some((name, value)) = credentials {
            request = request.header(*name, value);
        }
        let body = match call.payload()? {
            Some(payload) => {
                request = request.header("content-type", payload.content_type).header("content-length", payload.length);
                SendBody::from_owned_reader(payload.bytes)
            }
            None => SendBody::none(),
        };
        let agent = self.agent(url)?;
        let response = request.body(body).map_err(ureq::Error::from).and_then(|request| agent.run(request));
        Ok(response.and_then(|response| {
            let (head, body) = response.into_parts();
            let body = body.into_with_config().limit(LARGEST_REPLY).read_to_vec()?;
            Ok(Reply { call: call.to_string(), status: head.status.as_u16(), headers: head.headers, body })
        }))
    }

    fn agent(&self, url: &Url) -> Result<Agent> {
        let mut agents = self.0.borrow_mut();
        if let Some((_, agent)) = agents.iter().find(|(origin, _)| origin.has_origin_of(url)) {
            return Ok(agent.clone());
        }
        let agent = agent_for(url)?;
        agents.push((url.clone(), agent.clone()));
        Ok(agent)
    }
}

/// A client for the server of `url`, which follows no redirect.
pub fn agent_for(url: &Url) -> Result<Agent> {
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but aws-lc runs code at every hook's start")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).unversioned_rustls_crypto_provider(provider);
    let config = Agent::config_builder()
        .user_agent(concat!("relx/", env!("CARGO_PKG_VERSION")))
        .http_status_as_error(false)
        .max_redirects(0)
        .proxy(proxy::for_url(url)?)
        .tls_config(tls.build())
        .timeout_resolve(Some(CONNECTING))
        .timeout_connect(Some(CONNECTING))
        .timeout_per_read(Some(SILENCE))
        .timeout_per_write(Some(SILENCE))
        .timeout_recv_body(Some(RECEIVING));
    Ok(config.build().new_agent())
}

/// Sorts a failure into one that may pass and one that will not.
fn classify(call: &Call, source: ureq::Error) -> Result<RetryableError> {
    use ureq::Error::{BodyExceedsLimit, ConnectProxyFailed, ConnectionFailed, HostNotFound, Io, Rustls, Tls};
    const CERTIFICATE: &str =
        "if the forge has its own certificate authority, add it to the system's or to SSL_CERT_FILE";
    let cause = match &source {
        Io(error) => format!("{call} failed: {error}"),
        error => format!("{call} failed: {error}"),
    };
    let hint = match &source {
        Tls(_) | Rustls(_) => CERTIFICATE,
        // This is how rustls reports a failed handshake.
        Io(error) if error.kind() == ErrorKind::InvalidData => CERTIFICATE,
        BodyExceedsLimit(_) => "check `api-url` under [forge]",
        HostNotFound
        | ConnectionFailed
        | ConnectProxyFailed(_)
        | ureq::Error::Timeout(Timeout::Resolve | Timeout::Connect) => {
            return Ok(RetryableError::Unreachable { cause, source });
        }
        // The standard library gives a failed look-up no kind.
        Io(error) if error.kind() == ErrorKind::ConnectionRefused || cause.contains("failed to lookup address") => {
            return Ok(RetryableError::Unreachable { cause, source });
        }
        _ => return Ok(RetryableError::Transient { cause, wait: None, source: Some(source) }),
    };
    Err(Error::new(cause).with_source(source).hint(hint))
}
