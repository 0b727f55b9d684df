//! Asks the index about one path without opening the repository, which would cost more than a whole lint.

use std::path::Path;

/// Whether git tracks `path` for sure. False also for an index that this cannot read: version 4, split or SHA-256.
pub fn is_surely_tracked(git_dir: &Path, path: &str) -> bool {
    let index = std::fs::read(git_dir.join("index")).unwrap_or_default();
    contains(&index, path.as_bytes()).unwrap_or(false)
}

/// Reads to the last entry even after a match, since that is what shows the format to be the expected one.
fn contains(index: &[u8], path: &[u8]) -> Option<bool> {
    const BEFORE_FLAGS: usize = 60;
    const IS_EXTENDED: u16 = 0x4000;
    const NAME_LENGTH: u16 = 0x0FFF;
    let rest = index.strip_prefix(b"DIRC\0\0\0\x02").or_else(|| index.strip_prefix(b"DIRC\0\0\0\x03"))?;
    let (count, mut entries) = rest.split_first_chunk()?;
    let mut is_found = false;
    for _ in 0..u32::from_be_bytes(*count) {
        let flags = u16::from_be_bytes(*entries.get(BEFORE_FLAGS..)?.first_chunk()?);
        let start = BEFORE_FLAGS + if flags & IS_EXTENDED == 0 { 2 } else { 4 };
        let length = memchr::memchr(0, entries.get(start..)?)?;
        if length != usize::from(flags & NAME_LENGTH) {
            return None;
        }
        is_found |= &entries[start..start + length] == path;
        entries = entries.get((start + length + 1).next_multiple_of(8)..)?;
    }
    Some(is_found)
}
