//! Knows a release commit by its header.

use crate::message::names_a_release;

/// The first line of `[release] message`, as the strings around its placeholders.
pub struct ReleaseHeader<'a> {
    literals: Vec<&'a str>,
}

impl<'a> ReleaseHeader<'a> {
    pub fn new(template: &'a str) -> Self {
        let line = template.trim_start().lines().next().unwrap_or_default().trim_end();
        Self { literals: line.split("{version}").flat_map(|part| part.split("{tag}")).collect() }
    }

    pub fn matches(&self, header: &str) -> bool {
        match &self.literals[..] {
            [first, between @ .., last] => {
                let Some(mut rest) = header.strip_prefix(first).and_then(|rest| rest.strip_suffix(last)) else {
                    return false;
                };
                for literal in between.iter().filter(|literal| !literal.is_empty()) {
                    rest = rest.rsplit_once(literal).map_or("", |(before, _)| before);
                }
                names_a_release(rest)
            }
            // It names no version, and may be a header that people write too.
            _ => false,
        }
    }
}
