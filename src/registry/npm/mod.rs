//! npm registries.

mod client;
mod login;
mod manifest;
mod publish;

pub use client::Npm;
pub use manifest::Manifest;
pub use publish::NpmRegistry;
