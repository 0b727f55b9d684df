//! A decision to notes; notes and the old changelog to the new one.

mod compose;
mod cut;
mod document;
mod escape;
mod heading;
mod layout;
mod lines;
mod links;
mod merge;
mod notes;
mod outline;
#[cfg(test)]
mod properties;
mod remote;
mod sections;
mod settings;
mod template;

pub use compose::Composer;
pub use cut::cut;
pub use document::{Document, Placement, body};
pub use escape::escaped;
pub use layout::{markdown, plain};
pub use merge::merge;
pub use notes::{Entry, Notes, Reference};
pub use remote::{Remote, RemoteKind};
pub use settings::ChangelogSettings;
pub use template::Template;
