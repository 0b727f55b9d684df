//! Versions in each scheme: how they are read, ordered and written.

mod pep440;
mod semantic;
mod version;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use semantic::{Requirement, is_label};
pub use version::Version;

/// How versions are numbered and spelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    /// `1.3.0` and `1.3.0-rc.1`.
    #[default]
    Semver,
    /// Python's versions: `1.3.0` and `1.3.0rc1`.
    Pep440,
    /// Calendar versions, such as `2024.01.0`, in the format that `calver` gives.
    Calver,
}
