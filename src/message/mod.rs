//! Bytes to a parsed message with spans: conventions, clean-up, footers.
//!
//! Every part of a [`Message`] is a slice of its text, so parsing copies nothing, and
//! [`Message::span`] tells where any part is.

mod change;
mod cleanup;
mod convention;
mod emoji;
mod entries;
mod footer;
mod generated;
mod gitmoji;
mod grammar;
mod lines;
mod parsed;
mod parser;
mod reference;
mod revert;
mod settings;
mod ticket;
mod wrap;
mod wrapper;

#[cfg(test)]
mod tests;

pub use change::{Change, Syntax};
pub use cleanup::{Cleanup, CleanupMode, SIZE_LIMIT, check_size};
pub use convention::{Convention, Impact};
pub use emoji::{Emoji, without_selector};
pub use footer::{CHANGELOG_NOTE, CHERRY_PICKED, Footer, Sections};
pub use generated::{Generated, names_a_release};
pub use gitmoji::{GITMOJIS, Gitmoji};
pub use lines::{Line, Lines, is_invisible, is_padding};
pub use parsed::Message;
pub use parser::{BEGIN_OVERRIDE, Parser};
pub use reference::{Reference, is_closing};
pub use revert::Revert;
pub use settings::{CommitSettings, HeaderPattern};
pub use ticket::{TicketPosition, Tickets};
pub use wrap::wrap;
