//! Everything that reaches the terminal goes through here.

mod console;
mod diagnostic;
mod json;
pub mod logger;
mod progress;
mod secrets;

pub use console::Console;
pub use diagnostic::Diagnostic;
pub use json::render as render_json;
