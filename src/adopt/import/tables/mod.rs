//! Builds relx's tables from the kinds of setting that several tools have.

pub mod packages;
pub mod parser_options;
pub mod sections;
pub mod version_files;
pub mod versions;
