//! Installing, chaining, and the three hooks.

mod draft;
mod editing;
mod file;
mod guide;
mod hook;
mod message_file;
mod push;
mod settings;
mod setup;
mod state;
mod suggest;

pub use draft::Draft;
pub use editing::Editing;
pub use guide::guide;
pub use hook::{Hook, is_skipped};
pub use message_file::MessageFile;
pub use push::Push;
pub use settings::HookSettings;
pub use setup::{Health, Setup};
pub use suggest::{likely_scopes, ticket};
