//! Rules on what a branch's history may hold.

use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Rule, Stage};
use crate::message::Change;

pub const NO_MERGE_COMMITS: Rule = Rule {
    name: "no-merge-commits",
    summary: "The commit is not a merge.",
    reason: "It keeps the history linear. The commit's parents decide, not its message. To allow the merges that a \
             forge makes on the main branch, limit the rule with `branches`.",
    check: Check::Commit(no_merge_commits),
    ..Rule::OFF
};

pub const RELEASE_RANGE: Rule = Rule {
    name: "release-range",
    summary: "The branch can release the change.",
    reason: "A maintenance branch such as `1.2.x` can never release a feature, and `1.x` never a breaking change. \
             One such commit blocks every release from the branch. For a pull request, the rule uses the target \
             branch. Your version rules decide the bump. A range that has no stable release yet accepts any change.",
    check: Check::Change(release_range),
    ..Rule::OFF
};

fn no_merge_commits(context: &RuleContext<'_>) -> Option<Finding> {
    if !context.submission.is_merge {
        return None;
    }
    Some(context.at(context.message.header, "merge commits are not allowed").help(match context.submission.stage {
        Stage::Commit => "run `git merge --abort`, then `git rebase`",
        Stage::Push | Stage::Range | Stage::Title => "remove it with `git rebase`",
    }))
}

fn release_range(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let submission = context.submission;
    let reason = submission.release_range?.excludes(context.message, change, submission.paths.unwrap_or_default())?;
    let cause = context.message.release_as.or(change.marker).or(change.kind).unwrap_or(change.header);
    Some(context.at(cause, reason).help("make this change on another branch"))
}
