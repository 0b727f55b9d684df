//! A decision to notes; notes and the old changelog to the new one.

mod cut;
mod document;
mod escape;
mod heading;
mod layout;
mod lines;
mod notes;
mod remote;
mod sections;
mod settings;

pub use cut::cut;
pub use document::{Document, Placement, body};
pub use escape::escaped;
pub use layout::{markdown, plain};
pub use notes::{Dependency, Entry, Notes, Reference, Section};
pub use remote::{Remote, RemoteKind};
pub use settings::{ChangelogSettings, InnerPath};
