//! The small languages inside other tools' settings, put into relx's. An error is the reason why not.

mod glob;
mod regex;
mod template;

pub use self::regex::{header_pattern, regex, types_in};
pub use glob::{glob, glob_of_regex};
pub use template::{Placeholders, Syntax};
