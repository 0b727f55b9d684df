//! The events of the systems that tell little: Azure, Bitbucket, Jenkins and CircleCI.

use super::{Base, Ci, CiValue, Event, variable};

pub fn azure() -> Event {
    let checked_out = CiValue::variable("BUILD_SOURCEVERSION");
    if !Ci::Azure.is_pull_request() {
        return Event::push(None, checked_out);
    }
    // For a repository on GitHub the id is an internal one, and the number is the one that people see.
    let number =
        variable("SYSTEM_PULLREQUEST_PULLREQUESTNUMBER").or_else(|| variable("SYSTEM_PULLREQUEST_PULLREQUESTID"));
    let base = Base::Target { commit: None, branch: CiValue::variable("SYSTEM_PULLREQUEST_TARGETBRANCH") };
    Event::pull_request(number, base, CiValue::variable("SYSTEM_PULLREQUEST_SOURCECOMMITID").or(checked_out))
}

pub fn bitbucket() -> Event {
    let head = CiValue::variable("BITBUCKET_COMMIT");
    let Some(number) = variable("BITBUCKET_PR_ID") else {
        return Event::push(None, head);
    };
    let base = Base::Target {
        commit: CiValue::variable("BITBUCKET_PR_DESTINATION_COMMIT"),
        branch: CiValue::variable("BITBUCKET_PR_DESTINATION_BRANCH"),
    };
    Event::pull_request(Some(number), base, head)
}

pub fn jenkins() -> Event {
    let head = CiValue::variable("GIT_COMMIT");
    let Some(number) = variable("CHANGE_ID") else {
        return Event {
            name: "build".to_owned(),
            ..Event::push(CiValue::variable("GIT_PREVIOUS_SUCCESSFUL_COMMIT"), head)
        };
    };
    let base = Base::Target { commit: None, branch: CiValue::variable("CHANGE_TARGET") };
    let author = variable("CHANGE_AUTHOR").map(|name| (name, variable("CHANGE_AUTHOR_EMAIL").unwrap_or_default()));
    Event { title: CiValue::variable("CHANGE_TITLE"), author, ..Event::pull_request(Some(number), base, head) }
}

pub fn circle() -> Event {
    let head = CiValue::variable("CIRCLE_SHA1");
    match variable("CIRCLE_PULL_REQUEST") {
        Some(url) => {
            let number = url.trim_end_matches('/').rsplit('/').next().map(str::to_owned);
            Event::pull_request(number, Base::Target { commit: None, branch: None }, head)
        }
        None => Event::push(None, head),
    }
}
