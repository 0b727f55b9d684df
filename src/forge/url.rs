//! Web addresses, compared by origin so that a token stays with its forge.

use std::fmt;
use std::net::IpAddr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::git::without_credentials;

/// An absolute http or https URL without credentials. It is sent in its normal form, so the host that was checked
/// is the host that is reached.
#[derive(Clone, Debug)]
pub struct Url(::url::Url);

impl Url {
    pub fn parse(text: &str) -> Option<Self> {
        Self::checked(::url::Url::parse(text).ok()?)
    }

    /// Reads a URL that may hold a login, and drops the login. `None` if the host is ambiguous, as in
    /// `https://a.example#@b.example`: npm and cargo go to the first host, and the text without its login names the second.
    pub fn parse_with_login(text: &str) -> Option<Self> {
        let origin = ::url::Url::parse(text).ok()?.origin();
        Self::parse(&without_credentials(text)).filter(|url| url.0.origin() == origin)
    }

    fn checked(url: ::url::Url) -> Option<Self> {
        let is_valid =
            matches!(url.scheme(), "http" | "https") && url.username().is_empty() && url.password().is_none();
        is_valid.then_some(Self(url))
    }

    /// With no `/` after a bare origin, so that a path can follow.
    pub fn as_str(&self) -> &str {
        let text = self.0.as_str();
        if self.path() == "/" { text.strip_suffix('/').unwrap_or(text) } else { text }
    }

    /// In lower case, and an IPv6 address without its brackets.
    pub fn host(&self) -> &str {
        self.0.host_str().unwrap_or_default().trim_matches(['[', ']'])
    }

    pub fn port(&self) -> u16 {
        self.0.port_or_known_default().unwrap_or_default()
    }

    /// `example.com:443` or `[::1]:3000`.
    pub fn host_and_port(&self) -> String {
        format!("{}:{}", self.0.host_str().unwrap_or_default(), self.port())
    }

    pub fn path(&self) -> &str {
        self.0.path()
    }

    pub fn is_https(&self) -> bool {
        self.0.scheme() == "https"
    }

    pub fn is_loopback(&self) -> bool {
        self.host() == "localhost" || self.host().parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    }

    pub fn has_origin_of(&self, other: &Self) -> bool {
        self.0.origin() == other.0.origin()
    }

    /// `https://host`, with the port if it is not the usual one.
    pub fn origin(&self) -> String {
        self.0.origin().ascii_serialization()
    }

    /// Where a `Location` header points, seen from here.
    pub fn resolve(&self, reference: &str) -> Option<Self> {
        Self::checked(self.0.join(reference).ok()?)
    }
}

impl fmt::Display for Url {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

/// `text` as one segment of a path, or one value of a query.
pub fn encode(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, RESERVED).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn url(text: &str) -> Url {
        Url::parse(text).unwrap()
    }

    #[test]
    fn an_origin_is_its_scheme_host_and_port() {
        let api = url("https://git.example.com/api/v4");
        assert!(api.has_origin_of(&url("https://GIT.example.com:443/other")));
        for other in ["http://git.example.com", "https://git.example.com:8443", "https://git.example.com.example.org"] {
            assert!(!api.has_origin_of(&url(other)), "{other}");
        }
    }

    #[test]
    fn credentials_other_schemes_and_bad_ports_are_refused() {
        for text in ["https://a:b@example.com", "ftp://example.com", "example.com", "/api", "http://example.com:99999"]
        {
            assert!(Url::parse(text).is_none(), "{text}");
        }
    }

    #[test]
    fn a_reference_without_a_scheme_may_still_name_another_host() {
        let api = url("https://example.com/api");
        assert_eq!(api.resolve("/x?a=1").unwrap().as_str(), "https://example.com/x?a=1");
        assert_eq!(api.resolve("//example.org/x").unwrap().host(), "example.org");
    }

    #[test]
    fn a_login_is_dropped_unless_it_makes_the_host_ambiguous() {
        let plain = Url::parse_with_login("https://me:p@ss@example.com/a@b").unwrap();
        assert_eq!(plain.as_str(), "https://example.com/a@b");
        for end_of_host in ['#', '?', '\\'] {
            let text = format!("https://example.org{end_of_host}@example.com/");
            assert!(Url::parse_with_login(&text).is_none(), "{text}");
        }
    }
}
