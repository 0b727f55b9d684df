//! npm registries. The project's own package manager packs, and npm does all that talks to the registry.

mod client;
mod endpoint;
mod entry_points;
mod installation;
mod manifest;
mod package_manager;
mod packer;
mod publish;
mod settings_file;
mod tarball;

pub use client::{Login, Npm};
pub use manifest::Manifest;
pub use package_manager::PackageManager;
pub use publish::NpmRegistry;
