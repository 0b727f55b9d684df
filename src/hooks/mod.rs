//! Installing, chaining, and the work of each hook.

mod commands;
mod commit_arguments;
mod draft;
mod editing;
mod file;
mod guide;
mod hook;
mod message_file;
mod pending_commit;
mod push;
mod script;
mod settings;
mod setup;
mod state;
mod suggest;
mod ticket;
mod trailers;

pub use commands::{HookCommands, first_line};
pub use commit_arguments::{CommitArguments, shell_quoted};
pub use draft::Drafts;
pub use editing::{Editing, editor_shows_file};
pub use guide::guide;
pub use hook::{Hook, is_skipped};
pub use message_file::MessageFile;
pub use pending_commit::{Operation, PendingCommit};
pub use push::{Push, Update};
pub use script::commands_in;
pub use settings::{HookSettings, Preview};
pub use setup::{Health, Setup};
pub use state::Consent;
pub use suggest::likely_scopes;
pub use ticket::{add_ticket, branch_ticket, insert_ticket};
pub use trailers::{add_sign_off, sign_off};
