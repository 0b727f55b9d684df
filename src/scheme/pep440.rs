//! Python's versions (PEP 440): every spelling is read, and the normal form is written.

use std::fmt;

use pep440_rs::PrereleaseKind;

use super::semantic::Prerelease;
use super::version::Extras;
use super::{Scheme, Version};

pub(super) fn parse(text: &str) -> Option<Version> {
    if !text.starts_with(|c: char| c.is_ascii_digit()) || text.ends_with(char::is_whitespace) {
        return None;
    }
    let read: pep440_rs::Version = text.parse().ok()?;
    let mut version = Version::from_numbers(read.release(), Scheme::Pep440);
    if let Some(pre) = read.pre() {
        // With these words, SemVer's order is that of PEP 440.
        let word = match pre.kind {
            PrereleaseKind::Alpha => "alpha",
            PrereleaseKind::Beta => "beta",
            PrereleaseKind::Rc => "rc",
        };
        version.pre = Prerelease::new(&format!("{word}.{}", pre.number)).ok()?;
    }
    let extras = Extras { epoch: read.epoch(), post: read.post(), dev: read.dev(), ..version.extras().clone() };
    Some(version.with_extras(extras))
}

/// Writes what follows the numbers.
pub(super) fn write_suffix(version: &Version, formatter: &mut impl fmt::Write) -> fmt::Result {
    if let Some((word, number)) = version.pre.split_once('.') {
        write!(formatter, "{}{number}", if word == "rc" { word } else { &word[..1] })?;
    }
    if let Some(post) = version.extras().post {
        write!(formatter, ".post{post}")?;
    }
    match version.extras().dev {
        Some(dev) => write!(formatter, ".dev{dev}"),
        None => Ok(()),
    }
}
