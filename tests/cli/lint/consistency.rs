//! The hook, a range and a title give a header the same verdict.

use proptest::prelude::*;
use proptest::sample::select;

use super::{report, rules_in};
use crate::support::{Repo, seeded};

fn hooked() -> Repo {
    let repo = Repo::new();
    repo.config("commit.scopes = ['@a/b', 'io', 'ui']");
    repo.commit("chore: start");
    repo.relx(&["hooks", "install"]).success();
    repo
}

/// The rules that fail `header`, once all three are seen to agree on them.
fn failed_by_all(repo: &Repo, header: &str) -> Vec<String> {
    let hook = repo.try_git(&["commit", "--allow-empty", "--message", header]);
    if hook.code != Some(0) {
        repo.commit(header);
    }
    let rules = rules_in(&report(repo, &["--range", "HEAD~1..HEAD"]));
    assert_eq!(rules_in(&report(repo, &["--pr-title", header])), rules, "{header}");
    let errors: Vec<String> = rules.into_iter().filter(|rule| !rule.starts_with('(')).collect();
    let of_hook: Vec<&str> =
        hook.stderr.lines().filter_map(|line| line.strip_prefix("error[")?.split(']').next()).collect();
    assert_eq!(of_hook, errors, "{hook:?}");
    assert_eq!(hook.code == Some(0), errors.is_empty(), "{hook:?}");
    errors
}

#[test]
fn listed_scopes_pass_everywhere_and_others_fail_everywhere() {
    let repo = hooked();
    assert!(failed_by_all(&repo, "fix(@a/b): x").is_empty());
    assert!(failed_by_all(&repo, "fix(io, ui): x").is_empty());
    assert_eq!(failed_by_all(&repo, "fix(zz): x"), ["scope-enum"]);
}

#[test]
fn any_header_has_one_verdict() {
    let repo = hooked();
    let parts = [
        vec!["fix", "fix", "Feat", "feta", "🐛 fix", "#7", " docs"],
        vec!["", "", "(io)", "(zz)", "[ui]", "()!"],
        vec![": ", ": ", ": ", ":", " ", "：", ":  "],
        vec!["trim", "Trim", "TLS retry", "修正.", "trim (#7)"],
    ];
    proptest!(seeded(25), |(parts in parts.map(select))| {
        failed_by_all(&repo, &parts.concat());
    });
}
