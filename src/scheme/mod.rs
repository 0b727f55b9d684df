//! Versions in each scheme: how they are read, ordered and written.

mod calendar;
mod pep440;
mod range;
mod semantic;
mod version;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use calendar::{CalendarError, CalendarFormat, Counter};
pub use range::VersionRange;
pub use semantic::is_label;
pub use version::Version;

/// A first number this large is taken for a year.
pub const FIRST_YEAR: u64 = 1900;

/// How versions are numbered and spelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    /// `1.3.0` and `1.3.0-rc.1`. Python's files still get `1.3.0rc1`, and tags such as `v1.3.0rc1` are still read.
    #[default]
    Semver,
    /// Python's versions: `1.3.0` and `1.3.0rc1`. relx reads every spelling that PEP 440 allows, and sorts as pip does.
    /// It writes the normal form with three numbers. A post-release is stable. An epoch, as in `1!2.0.0`, stays in all
    /// later versions. A local version, after `+`, is ignored.
    Pep440,
    /// Calendar versions, such as `2024.01.0`, in the format of `calver`.
    Calver,
}

impl Scheme {
    /// Whether `text` is a version in this scheme's own grammar.
    pub fn allows(self, text: &str) -> bool {
        match self {
            Self::Semver => Version::from_semver(text).is_some(),
            Self::Pep440 => text.contains('.') && Version::from_pep440(text).is_some(),
            Self::Calver => Version::from_dotted(text).is_some_and(|version| version.numbers().count() > 1),
        }
    }
}
