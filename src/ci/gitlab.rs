//! The event of a GitLab pipeline.

use super::{Base, CiValue, Event, variable};

pub fn event() -> Event {
    let default_branch = variable("CI_DEFAULT_BRANCH");
    let checked_out = CiValue::variable("CI_COMMIT_SHA");
    let Some(number) = variable("CI_MERGE_REQUEST_IID") else {
        // Manual and scheduled pipelines have zeros there too, though their branch is not new.
        return match variable("CI_PIPELINE_SOURCE").filter(|source| source != "push") {
            Some(source) => {
                Event { name: format!("{source} pipeline"), default_branch, ..Event::push(None, checked_out) }
            }
            None => Event { default_branch, ..Event::push(CiValue::variable("CI_COMMIT_BEFORE_SHA"), checked_out) },
        };
    };
    // These two are set only where CI_COMMIT_SHA is a trial merge.
    let target = CiValue::variable("CI_MERGE_REQUEST_TARGET_BRANCH_SHA");
    let source = CiValue::variable("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA");
    let base = Base::Target {
        commit: target.or_else(|| CiValue::variable("CI_MERGE_REQUEST_DIFF_BASE_SHA")),
        branch: CiValue::variable("CI_MERGE_REQUEST_TARGET_BRANCH_NAME"),
    };
    Event {
        name: format!("merge request !{number}"),
        title: CiValue::variable("CI_MERGE_REQUEST_TITLE"),
        default_branch,
        ..Event::pull_request(None, base, source.or(checked_out))
    }
}
