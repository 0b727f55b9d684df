//! Operations on files that several of the later folders need.

mod display;
mod optional;
mod replace;

pub use display::display;
pub use optional::{if_there, read_if_there, remove_if_there};
pub use replace::{replace, replace_executable, with_suffix};
