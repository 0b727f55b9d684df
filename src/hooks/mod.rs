//! Installing, chaining, and the work of each hook.

mod cleanup;
mod commands;
mod commit_arguments;
mod draft;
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
mod suggested_scopes;
mod ticket;
mod trailers;

pub use cleanup::{CleanupSettings, editor_shows_file};
pub use commands::{HookCommands, first_line};
pub use commit_arguments::{CommitArguments, shell_quoted};
pub use draft::Drafts;
pub use guide::guide;
pub use hook::{Hook, is_skipped};
pub use message_file::MessageFile;
pub use pending_commit::{Operation, PendingCommit};
pub use push::{Push, Update};
pub use script::commands_in;
pub use settings::{HookSettings, Preview};
pub use setup::{HookStatus, Setup};
pub use state::Consent;
pub use suggested_scopes::likely_scopes;
pub use ticket::{add_ticket, branch_ticket, insert_ticket};
pub use trailers::{add_sign_off, sign_off};
