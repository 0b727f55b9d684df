//! The forge clients and release pull requests, against the fakes.

mod access;
mod comments;
mod edits;
mod merging;
mod network;
mod overrides;
mod packages;
mod release_pr;
mod releases;
mod retries;
mod separate;
mod stale;
mod trust;
mod verbose;

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}

#[track_caller]
fn assert_once(text: &str, part: &str) {
    assert_eq!(text.matches(part).count(), 1, "expected {part:?} once in:\n{text}");
}

#[track_caller]
fn assert_lacks(text: &str, part: &str) {
    assert!(!text.contains(part), "did not expect {part:?} in:\n{text}");
}
