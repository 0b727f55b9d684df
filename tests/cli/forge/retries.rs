//! Failures that pass are waited out within bounds, and nothing is ever made twice.

use predicates::prelude::*;
use predicates::str::contains;

use super::assert_once;
use crate::support::forge::{Fault, Hosted, Kind, RELEASE_BRANCH, Response, When};

fn with_asset_and_issue(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.config("assets = ['app.zip']\ncomment = true");
    hosted.repo.write("app.zip", "zip");
    hosted.forge.state().issues.push(7);
    hosted.land("fix: a\n\nCloses #7");
    hosted
}

#[track_caller]
fn assert_released_once(hosted: &Hosted) {
    let state = hosted.forge.state();
    let [release] = &state.releases[..] else { panic!("{:?}", state.releases) };
    let assets: Vec<_> = release.assets.iter().map(|asset| (&*asset.name, &*asset.content)).collect();
    assert_eq!((release.draft, assets), (false, vec![("app.zip", &b"zip"[..])]));
    assert_eq!((state.comments.len(), state.package_files.len()), (1, usize::from(hosted.forge.kind == Kind::Gitlab)));
}

#[test]
fn every_reply_to_a_write_that_makes_something_is_lost_and_one_run_still_makes_each_once() {
    for kind in Kind::ALL {
        let hosted = with_asset_and_issue(kind);
        hosted.forge.fail(When::Always("POST", ""), Fault::LostReply);
        // GitLab takes an asset by PUT. The others publish their draft by PATCH.
        let other_write = if kind == Kind::Gitlab { When::Always("PUT", "") } else { When::Once("PATCH", "") };
        hosted.forge.fail(other_write, Fault::LostReply);
        hosted.publish().success().stderr(contains("502")).stderr(contains("warning").not());
        assert_released_once(&hosted);
    }
}

#[test]
fn each_kind_of_request_is_refused_once_and_one_run_still_ends() {
    for (kind, fault) in
        Kind::ALL.into_iter().flat_map(|kind| [(kind, Fault::Status(503)), (kind, Fault::RateLimit(0))])
    {
        let hosted = with_asset_and_issue(kind);
        let reads = ["widget", "/releases", "/issues"].map(|text| ("GET", text));
        let writes = match kind {
            Kind::Gitlab => &[("PUT", "app.zip"), ("POST", "/releases"), ("POST", "/issues")][..],
            _ => &[("POST", "/releases"), ("POST", "app.zip"), ("PATCH", ""), ("POST", "/issues")],
        };
        for &(method, text) in reads.iter().chain(writes) {
            hosted.forge.fail(When::Once(method, text), fault.clone());
        }
        hosted.publish().success().stderr(contains("trying again")).stderr(contains("warning").not());
        assert_released_once(&hosted);
    }
}

#[test]
fn a_connection_that_drops_after_the_forge_acted_makes_no_second_draft() {
    let hosted = with_asset_and_issue(Kind::Github);
    hosted.forge.fail(When::Once("POST", "/releases"), Fault::HangUp);
    hosted.publish().success();
    assert_released_once(&hosted);
}

#[test]
fn an_upload_that_was_cut_off_is_replaced_in_the_same_run_or_the_next() {
    let hosted = with_asset_and_issue(Kind::Github);
    hosted.forge.fail(When::Once("POST", "app.zip"), Fault::CutUpload);
    hosted.forge.fail(When::Once("DELETE", ""), Fault::Status(403));
    hosted.publish().code(2);
    assert!(hosted.forge.releases()[0].assets[0].is_cut_off);

    hosted.forge.fail(When::Once("POST", "app.zip"), Fault::CutUpload);
    hosted.publish().success();
    assert_released_once(&hosted);
}

#[test]
fn a_failure_that_lasts_is_tried_four_times_and_a_refusal_once() {
    let hosted = Hosted::new(Kind::Gitlab);
    for (fault, words, requests) in [
        (Fault::Status(503), "503 Service Unavailable", 4),
        (Fault::RateLimit(0), "rate limit reached", 4),
        (Fault::RateLimit(3600), "again in 60 minutes", 1),
        (Fault::Reply(Response::error(403, "Forbidden")), "GITLAB_TOKEN may not do this", 1),
    ] {
        hosted.forge.recover();
        hosted.forge.state().requests.clear();
        hosted.forge.fail(When::From(1), fault);
        hosted.propose().code(2).stderr(contains(words));
        assert_eq!(hosted.forge.requests().len(), requests, "{words}");
    }
}

#[test]
fn a_pull_request_is_finished_by_a_rerun_whichever_request_failed() {
    for kind in Kind::ALL {
        let hosted = Hosted::new(kind);
        hosted.land("fix: a");
        // Each run gets one request further than the last, as what is done needs no second write.
        for nth in 1.. {
            hosted.forge.fail_if_asked(When::Nth(nth), Fault::LostReply);
            hosted.forge.fail_if_asked(When::From(nth + 1), Fault::Status(503));
            let outcome = hosted.propose();
            let was_hit = hosted.forge.a_fault_has_fired();
            hosted.forge.recover();
            if !was_hit {
                assert!(nth > 1, "no request was made");
                outcome.success();
                break;
            }
            assert!(nth < 20, "{outcome:?}");
        }
        let [pull] = &hosted.forge.pulls()[..] else { panic!("{:?}", hosted.forge.pulls()) };
        assert_eq!(pull.labels, ["autorelease: pending"]);
        assert_once(&pull.body, "- a");
        assert!(hosted.forge.state().labels.len() <= 1);
        assert_eq!(hosted.remote.git(&["rev-list", "--count", &format!("main..{RELEASE_BRANCH}")]), "1");
    }
}
