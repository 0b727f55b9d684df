//! Installing, chaining, and the three hooks.

mod settings;

pub use settings::HookSettings;
