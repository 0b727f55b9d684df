//! The small languages inside other tools' settings, put into relx's. An error is the reason why not.

mod glob;
mod regex;
mod template;

pub use self::regex::{header_pattern, regex};
pub use glob::glob;
pub use template::{Placeholders, shell_command, text_template};
