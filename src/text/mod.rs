//! Text as people save it and as terminals show it: encodings, spans, patterns, safe display.

mod decode;
mod fence;
mod glob;
mod nearest;
mod pattern;
mod placeholders;
mod printable;
mod span;
mod string_or_table;

pub use decode::{TextFile, decode};
pub use fence::Fence;
pub use glob::{Glob, normal_path, path_globs};
pub use nearest::nearest;
pub use pattern::Pattern;
pub use placeholders::{check_placeholders, fill};
pub use printable::{is_unprintable, printable, printable_with_span};
pub use span::{Position, Span, line_start};
pub use string_or_table::StringOrTable;

/// `1 commit`, `2 commits`: a count with a noun whose plural adds an `s`, or `es` after `x`, `s` or `ch`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with(['x', 's']) || noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}

/// The 64-bit FNV-1a hash, for names that are stored: it is the same in every build.
pub fn stable_hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xCBF2_9CE4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

/// `a, b, c`, or for a longer list `a, b, c and 2 more`.
pub fn first_few(items: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 3;
    let shown: Vec<&str> = items.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
