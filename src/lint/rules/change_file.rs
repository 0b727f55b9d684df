//! The rule that asks a pull request for a change file.

use crate::lint::Rule;

pub const REQUIRED: Rule = Rule {
    name: "change-file",
    summary: "A pull request that changes a package has a change file.",
    reason: "If change files decide the releases, a change without one is never released. `relx change` writes one, \
             and `relx change --empty` says that no release is needed. The rule also reports a change file that \
             cannot be read. Only `relx lint --ci` checks it, and only on a pull request.",
    ..Rule::OFF
};
