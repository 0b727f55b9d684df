//! Installing, chaining, and the work of each hook.

mod commands;
mod draft;
mod editing;
mod file;
mod guide;
mod hook;
mod message_file;
mod push;
mod script;
mod settings;
mod setup;
mod state;
mod suggest;

pub use commands::{HookCommands, first_line};
pub use draft::Draft;
pub use editing::Editing;
pub use guide::guide;
pub use hook::{Hook, is_skipped};
pub use message_file::MessageFile;
pub use push::{Push, Update};
pub use script::commands_in;
pub use settings::HookSettings;
pub use setup::{Health, Setup};
pub use state::Consent;
pub use suggest::{likely_scopes, ticket};
