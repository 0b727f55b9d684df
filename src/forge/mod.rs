//! GitHub, GitLab and Gitea behind one interface.

mod settings;

pub use settings::ForgeSettings;
