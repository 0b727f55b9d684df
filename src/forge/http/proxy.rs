//! The proxy for a URL, from the variables that curl and git read.

use std::net::IpAddr;

use ureq::{Proxy, ProxyProtocol};

use crate::forge::url::Url;
use crate::report::{Error, Result};

pub fn for_url(url: &Url) -> Result<Option<Proxy>> {
    let own = if url.is_https() { ["https_proxy", "HTTPS_PROXY"] } else { ["http_proxy", "HTTP_PROXY"] };
    let Some((variable, address)) = first_set(own).or_else(|| first_set(["all_proxy", "ALL_PROXY"])) else {
        return Ok(None);
    };
    if first_set(["no_proxy", "NO_PROXY"]).is_some_and(|(_, list)| is_exempt(url, &list)) {
        return Ok(None);
    }
    let is_web_proxy = |proxy: &Proxy| matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    let proxy = Proxy::new(&address).ok().filter(is_web_proxy);
    // To a proxy elsewhere, `localhost` is another machine.
    let is_local = |proxy: &Proxy| Url::parse(&format!("http://{}", proxy.host())).is_some_and(|url| url.is_loopback());
    if url.is_loopback() {
        return Ok(proxy.filter(is_local));
    }
    // The address may hold a password, so the message names only the variable.
    proxy.map(Some).ok_or_else(|| {
        Error::new(format!("{variable} is not the URL of an http or https proxy"))
            .hint(format!("set it to `http://HOST:PORT`, or add {} to NO_PROXY", url.host()))
    })
}

fn first_set(variables: [&'static str; 2]) -> Option<(&'static str, String)> {
    variables.into_iter().find_map(|variable| {
        let value = std::env::var(variable).ok()?.trim().to_owned();
        (!value.is_empty()).then_some((variable, value))
    })
}

/// Each entry is `*`, a domain with all below it, an address or a network, and may end in a port.
fn is_exempt(url: &Url, list: &str) -> bool {
    let port = format!(":{}", url.port());
    list.to_ascii_lowercase().split([',', ' ']).filter(|entry| !entry.is_empty()).any(|entry| {
        let name = entry.strip_suffix(&port).unwrap_or(entry).trim_matches(['[', ']']);
        match url.host().parse() {
            _ if name == "*" => true,
            Ok(address) => is_in_network(address, name).unwrap_or(false),
            Err(_) => {
                let above = url.host().strip_suffix(name.trim_start_matches(['*', '.']));
                above.is_some_and(|above| above.is_empty() || above.ends_with('.'))
            }
        }
    })
}

fn is_in_network(address: IpAddr, network: &str) -> Option<bool> {
    let (start, prefix) = network.split_once('/').unwrap_or((network, "128"));
    let (differing, width) = match (address, start.parse().ok()?) {
        (IpAddr::V4(a), IpAddr::V4(b)) => ((a.to_bits() ^ b.to_bits()).leading_zeros(), 32),
        (IpAddr::V6(a), IpAddr::V6(b)) => ((a.to_bits() ^ b.to_bits()).leading_zeros(), 128),
        _ => return None,
    };
    Some(differing >= prefix.parse::<u32>().ok()?.min(width))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proxy_names_domains_ports_addresses_and_networks() {
        for (url, list, exempt) in [
            ("https://git.example.com", "other.test, Example.com", true),
            ("https://git.example.com", ".example.com", true),
            ("https://git.example.com", "*.example.com:443", true),
            ("https://git.example.com", "*", true),
            ("https://git.example.com", "example.com:8443", false),
            ("https://git.example.com", "ample.com,.", false),
            ("http://192.0.2.7", "192.0.2.0/24", true),
            ("http://192.0.2.7", "192.0.2.7", true),
            ("http://192.0.2.7", "192.0.2.128/25,2.7", false),
            ("http://[::1]:3000", "[::1]:3000", true),
            ("http://[::1]:3000", "::1", true),
        ] {
            assert_eq!(is_exempt(&Url::parse(url).unwrap(), list), exempt, "{url} in {list}");
        }
    }
}
