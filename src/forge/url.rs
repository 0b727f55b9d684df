//! Web addresses, compared by origin so that a token stays with its forge.

use std::fmt;
use std::net::IpAddr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use ureq::http::Uri;

/// An absolute http or https URL without credentials.
#[derive(Clone, Debug)]
pub struct Url {
    text: String,
    uri: Uri,
    host: String,
    port: u16,
}

impl Url {
    pub fn parse(text: &str) -> Option<Self> {
        let uri: Uri = text.parse().ok()?;
        let default_port = match uri.scheme_str()? {
            "https" => 443,
            "http" => 80,
            _ => return None,
        };
        let authority = uri.authority().filter(|authority| !authority.as_str().contains('@'))?;
        let port = match authority.as_str().strip_prefix(authority.host())? {
            "" => default_port,
            _ => authority.port_u16()?,
        };
        let host = authority.host().trim_matches(['[', ']']).to_ascii_lowercase();
        (!host.is_empty()).then(|| Self { text: text.to_owned(), uri, host, port })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// In lower case, and an IPv6 address without its brackets.
    pub fn host(&self) -> &str {
        &self.host
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    pub fn path(&self) -> &str {
        self.uri.path()
    }

    pub fn is_https(&self) -> bool {
        self.uri.scheme_str() == Some("https")
    }

    pub fn is_loopback(&self) -> bool {
        self.host == "localhost" || self.host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    }

    pub fn has_origin_of(&self, other: &Self) -> bool {
        (self.is_https(), &self.host, self.port) == (other.is_https(), &other.host, other.port)
    }

    /// `https://host:port`, as it was written.
    pub fn origin(&self) -> String {
        format!("{}://{}", self.scheme(), self.uri.authority().map_or("", |authority| authority.as_str()))
    }

    /// Where a `Location` header points, seen from here.
    pub fn resolve(&self, reference: &str) -> Option<Self> {
        if reference.starts_with("//") {
            Self::parse(&format!("{}:{reference}", self.scheme()))
        } else if reference.starts_with('/') {
            Self::parse(&format!("{}{reference}", self.origin()))
        } else {
            Self::parse(reference)
        }
    }

    fn scheme(&self) -> &'static str {
        if self.is_https() { "https" } else { "http" }
    }
}

impl fmt::Display for Url {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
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
}
