//! Changes, tags and a branch to a decision that carries its reasons.

mod branch;
mod bump;
mod change;
mod change_file;
mod commit;
mod copies;
mod count;
mod decision;
mod graph;
mod next;
pub mod numbering;
mod package_id;
mod prerelease;
mod release_commit;
mod revert;
mod rule;
mod settings;
mod tag;

pub use branch::{Branch, MAIN_NAMES, Range};
pub use bump::Bump;
pub use change::{Change, DependencyBump, add_change_files};
pub use change_file::{ChangeFile, Note};
pub use commit::{Commit, Correction, RawCommit, Reader, Role, RulesId, short_id};
pub use copies::{Copies, Duplicate};
pub use count::{RangeCommit, Relevance, count};
pub use decision::{Decision, DescribedChange, Release};
pub use graph::CommitGraph;
pub use next::{ReleaseAs, Request, VersionState};
pub use numbering::parse_version;
pub use package_id::{PackageId, PackageSet};
pub use prerelease::Label;
pub use release_commit::ReleaseHeader;
pub use rule::{Rule, RuleBump, Verdict};
pub use settings::{BranchSettings, Dependants, MajorPolicy, OverrideSettings, PatchNumber, VersionSettings};
pub use tag::{TagPattern, TagStyle, VersionTag, tag_name_error};
