//! Whether the checkout may say where tokens go, and the hosts that the environment allows.

use super::url::Url;

/// How far a command believes the files of the checkout, which may be a stranger's branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// A command that only reads: tokens go only where the clone or the environment says.
    Environment,
    /// A command that releases: the config and the other files of the checkout are trusted too.
    Config,
}

/// Whether `RELX_TRUSTED_HOSTS` names the host of `url`, which is an http or https URL.
pub fn is_trusted_host(url: &str) -> bool {
    let hosts = std::env::var("RELX_TRUSTED_HOSTS").unwrap_or_default();
    Url::parse_with_login(url).is_some_and(|url| is_listed(&url, &hosts))
}

fn is_listed(url: &Url, hosts: &str) -> bool {
    let with_port = url.host_and_port();
    let host = with_port.rsplit_once(':').map_or("", |(host, _)| host);
    let mut entries = hosts.split(|c: char| c == ',' || c.is_whitespace());
    entries.any(|entry| entry.eq_ignore_ascii_case(host) || entry.eq_ignore_ascii_case(&with_port))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_names_one_whole_host_and_perhaps_its_port() {
        for (url, hosts, is_trusted) in [
            ("https://git.example.com/api/v4", "example.org, Git.Example.com", true),
            ("https://git.example.com:8443", "example.org git.example.com", true),
            ("https://git.example.com", "git.example.com:443", true),
            ("http://[::1]:3000", "[::1]:3000", true),
            ("http://git.example.com", "git.example.com:443", false),
            ("https://git.example.com", "example.com", false),
            ("https://git.example.com.example.org", "git.example.com", false),
            ("https://git.example.com", " , *", false),
        ] {
            assert_eq!(is_listed(&Url::parse(url).unwrap(), hosts), is_trusted, "{url} in {hosts}");
        }
    }
}
