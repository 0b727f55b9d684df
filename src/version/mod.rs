//! Changes, tags and a branch to a decision that carries its reasons.

mod branch;
mod bump;
mod cancel;
mod commit;
mod count;
mod decision;
mod next;
mod prerelease;
mod release_commit;
mod rule;
mod settings;
mod tag;

pub use branch::{Branch, MAIN_NAMES, Range};
pub use bump::{Bump, parse_version};
pub use commit::{Commit, Correction, RawCommit, Reader, Role, restored, short_id};
pub use count::{Change, RangeCommit, count};
pub use decision::{Decision, DependencyBump, Release};
pub use next::{ReleaseAs, Request, VersionState};
pub use prerelease::Label;
pub use release_commit::ReleaseHeader;
pub use rule::{Rule, Verdict};
pub use settings::{BranchSettings, OverrideSettings, PatchNumber, VersionSettings};
pub use tag::{TagPattern, TagStyle, fault_in_tag};
