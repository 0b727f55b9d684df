//! The id of a git object, in a SHA-1 or a SHA-256 repository.

use std::fmt;
use std::hash::{Hash, Hasher};

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

use crate::version::short_id;

const SHA1: usize = 20;
const SHA256: usize = 32;

/// Shown and serialised as full hexadecimal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, JsonSchema)]
#[schemars(with = "String", inline, description = "", extend("pattern" = "^([0-9a-f]{40}|[0-9a-f]{64})$"))]
pub struct Oid {
    bytes: [u8; SHA256],
    length: u8,
}

impl Oid {
    /// Reads a full id of 40 or 64 hexadecimal digits.
    pub fn parse(hex: impl AsRef<[u8]>) -> Option<Self> {
        let hex = hex.as_ref();
        if hex.len() != 2 * SHA1 && hex.len() != 2 * SHA256 {
            return None;
        }
        // Digits and letters come at random, so a branch on each would mostly be guessed wrong.
        let is_hex = hex.iter().fold(true, |is_hex, byte| is_hex & byte.is_ascii_hexdigit());
        let digit = |byte: u8| (byte & 15) + 9 * (byte >> 6);
        let mut bytes = [0; SHA256];
        for (byte, &[high, low]) in bytes.iter_mut().zip(hex.as_chunks().0) {
            *byte = digit(high) << 4 | digit(low);
        }
        is_hex.then_some(Self { bytes, length: (hex.len() / 2) as u8 })
    }

    pub(super) fn from_bytes(raw: &[u8]) -> Option<Self> {
        let mut bytes = [0; SHA256];
        bytes.get_mut(..raw.len())?.copy_from_slice(raw);
        matches!(raw.len(), SHA1 | SHA256).then_some(Self { bytes, length: raw.len() as u8 })
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }

    /// Git and forges write all zeros for "no object".
    pub fn is_zero(&self) -> bool {
        self.bytes == [0; SHA256]
    }

    pub fn short(&self) -> String {
        short_id(&self.to_string()).to_owned()
    }
}

/// An id is a hash already, so a few of its bytes are enough.
impl Hash for Oid {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write(&self.bytes[..8]);
    }
}

impl fmt::Display for Oid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        let mut hex = [0; 2 * SHA256];
        for (pair, byte) in hex.as_chunks_mut().0.iter_mut().zip(self.bytes) {
            *pair = [DIGITS[usize::from(byte >> 4)], DIGITS[usize::from(byte & 15)]];
        }
        formatter.pad(str::from_utf8(&hex[..2 * usize::from(self.length)]).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Oid {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Oid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Oid {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(String::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("not a full object id"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_of_both_lengths_are_shown_as_they_were_read() {
        for hex in ["0123456789abcdef0123".repeat(2), "0123456789abcdef".repeat(4)] {
            assert_eq!(Oid::parse(&hex).unwrap().to_string(), hex);
            assert_eq!(Oid::parse(hex.to_uppercase()), Oid::parse(&hex));
        }
    }

    #[test]
    fn only_a_full_id_parses() {
        assert_eq!(Oid::parse("0123abc"), None);
        assert_eq!(Oid::parse("g".repeat(40)), None);
        assert!(Oid::parse("0".repeat(64)).unwrap().is_zero());
    }
}
