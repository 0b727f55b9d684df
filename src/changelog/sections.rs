//! Which section a change is listed in, and the order of the sections.

pub const BREAKING_TITLE: &str = "BREAKING CHANGES";
pub const DEPENDENCIES_TITLE: &str = "Dependencies";
