//! A decision to notes; notes and the old changelog to the new one.

mod compose;
mod document;
mod escape;
mod heading;
mod layout;
mod lines;
mod links;
mod markup;
mod merge;
mod nested;
mod notes;
mod outline;
#[cfg(test)]
mod property_tests;
mod remote;
mod sections;
mod settings;
mod template;
mod truncate;
mod unreleased;

pub use compose::{Composer, person_name};
pub use document::{Document, Placement, body};
pub use escape::escaped;
pub use layout::{markdown, plain};
pub use merge::merge;
pub use notes::{Contributor, Entry, Notes, Reference};
pub use remote::{Remote, RemoteKind};
pub use settings::{ChangelogSettings, Unreleased};
pub use template::Template;
pub use truncate::truncate;
