//! The registry: commitlint's rules under its names, and relx's own.

mod body;
mod breaking;
mod casing;
mod change_file;
mod decoding;
mod directive;
mod footer;
mod format;
mod header;
mod history;
mod kind;
mod part;
mod reference;
mod scope;
mod scope_paths;
mod stage;
mod subject;
mod type_paths;

use super::Rule;

pub const AUTOSQUASH: &str = stage::AUTOSQUASH.name;
pub(super) const HEADER_FORMAT: &str = format::FORMAT.name;
pub const LOCAL_ONLY: &str = stage::LOCAL_ONLY.name;
pub const NO_MERGE_COMMITS: &str = history::NO_MERGE_COMMITS.name;
pub const RELEASE_RANGE: &str = history::RELEASE_RANGE.name;
pub(super) const TYPE_PATHS: &str = type_paths::PATHS.name;
pub(super) const MESSAGE_SIZE: &str = decoding::SIZE.name;
pub(super) const SCOPE_PATHS: &str = scope_paths::PATHS.name;
pub const TITLE_BUMP: &str = stage::TITLE_BUMP.name;
pub const TYPE_ENUM: &str = kind::ENUM.name;

/// In the order of a message's parts.
pub static RULES: &[&Rule] = &[
    &format::FORMAT,
    &header::TRIM,
    &header::CASE,
    &header::FULL_STOP,
    &header::MAX_LENGTH,
    &header::MIN_LENGTH,
    &kind::ENUM,
    &kind::CASE,
    &kind::EMPTY,
    &kind::MAX_LENGTH,
    &kind::MIN_LENGTH,
    &type_paths::PATHS,
    &scope::ENUM,
    &scope::CASE,
    &scope::EMPTY,
    &scope::DELIMITER_STYLE,
    &scope::MAX_LENGTH,
    &scope::MIN_LENGTH,
    &scope_paths::PATHS,
    &subject::CASE,
    &subject::EMPTY,
    &subject::FULL_STOP,
    &subject::EXCLAMATION_MARK,
    &subject::MAX_LENGTH,
    &subject::MIN_LENGTH,
    &body::LEADING_BLANK,
    &body::CASE,
    &body::EMPTY,
    &body::FULL_STOP,
    &body::MAX_LENGTH,
    &body::MAX_LINE_LENGTH,
    &body::MIN_LENGTH,
    &footer::LEADING_BLANK,
    &footer::EMPTY,
    &footer::MAX_LENGTH,
    &footer::MAX_LINE_LENGTH,
    &footer::MIN_LENGTH,
    &footer::SIGNED_OFF_BY,
    &footer::TRAILER_EXISTS,
    &reference::EMPTY,
    &reference::TICKET,
    &breaking::EXCLAMATION_MARK,
    &breaking::FORMAT,
    &directive::RELEASE_AS,
    &directive::OVERRIDE,
    &stage::AUTOSQUASH,
    &stage::LOCAL_ONLY,
    &history::NO_MERGE_COMMITS,
    &history::RELEASE_RANGE,
    &stage::TITLE_BUMP,
    &change_file::REQUIRED,
    &decoding::ENCODING,
    &decoding::SIZE,
];

/// Pairs of rules that see the same mistake when they point at the same place. Other things equal, the first is kept.
pub(super) const SUPERSEDED: &[(&str, &str)] = &[
    (kind::EMPTY.name, HEADER_FORMAT),
    (kind::CASE.name, kind::ENUM.name),
    (kind::CASE.name, header::CASE.name),
    (scope::CASE.name, scope::ENUM.name),
    (scope::ENUM.name, SCOPE_PATHS),
    (subject::FULL_STOP.name, header::FULL_STOP.name),
    (footer::SIGNED_OFF_BY.name, footer::TRAILER_EXISTS.name),
    (reference::TICKET.name, reference::EMPTY.name),
];

pub(super) fn find_rule(name: &str) -> Option<&'static Rule> {
    RULES.iter().copied().find(|rule| rule.name == name)
}
