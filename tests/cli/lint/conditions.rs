//! Rules that depend on the type, the branch or the changed paths.

use predicates::str::{contains, starts_with};

use super::{accepts, configured, finds, report, rules_in};
use crate::support::Repo;

#[test]
fn types_and_breaking_limit_any_rule() {
    let folder = configured(
        "[lint.rules]\nscope-empty = { when = 'never', types = ['feat', 'fix'] }\nbody-empty = { breaking = true }\n\
         [[lint.custom]]\nname = 'tested'\npart = 'footer'\nrequire = '^Tested-by:'\ntypes = ['perf']\nbreaking = false",
    );
    finds(&folder, &["feat: a", "fix: a"], &["scope-empty"]);
    finds(&folder, &["docs!: a", "perf!: a"], &["body-empty"]);
    finds(&folder, &["perf: a"], &["tested"]);
    accepts(&folder, &["docs: a", "feat(io): a", "perf: a\n\nTested-by: CI"]);
}

#[test]
fn of_several_changes_only_those_that_meet_the_conditions_are_checked() {
    let folder =
        configured("commit.multiple-changes = true\nlint.rules.scope-empty = { when = 'never', types = ['feat'] }");
    let findings = &report(&folder, &["-m", "docs: a\n\nfeat: b"])["messages"][0]["findings"];
    assert_eq!((findings.as_array().unwrap().len(), &findings[0]["line"]), (1, &3.into()));
}

#[test]
fn a_type_that_no_commit_may_have_is_named() {
    let folder = configured("lint.rules.body-empty.types = ['feta']");
    folder.relx(&["lint", "-m", "feat: a"]).success().stderr(contains("`body-empty` is limited to the type `feta`"));
}

#[test]
fn branches_limit_a_rule_and_an_unknown_branch_is_said() {
    let repo = Repo::new();
    repo.config("lint.rules.body-empty.branches = ['main', 'release/*']");
    repo.commit("fix: a");
    finds(&repo, &["fix: a"], &["body-empty"]);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    accepts(&repo, &["fix: a"]);
    assert_eq!(rules_in(&report(&repo, &["--range", "main"])), ["body-empty"]);
    assert_eq!(rules_in(&report(&repo, &["--branch", "release/1"])), ["body-empty"]);
    repo.git(&["switch", "--quiet", "--detach"]);
    repo.relx(&["lint"]).success().stderr(contains("the branch is not known, which these rules need: body-empty"));
}

#[test]
fn nothing_is_checked_on_an_ignored_branch() {
    let repo = Repo::new();
    repo.config("lint.ignore-branches = ['wip/*']");
    repo.commit("junk");
    repo.git(&["switch", "--quiet", "--create", "wip/a"]);
    assert_eq!(report(&repo, &["-m", "junk"])["messages"][0]["skipped"], "ignored-branch");
    assert_eq!(report(&repo, &["--range", "HEAD"])["errors"], 0);
    assert_eq!(report(&repo, &["--range", "main"])["errors"], 1);
}

#[test]
fn a_local_only_message_passes_at_commit_warns_as_the_last_commit_and_fails_in_a_range() {
    let repo = Repo::new();
    repo.config(r"lint.local-only = ['(?i)^wip\b']");
    assert_eq!(report(&repo, &["-m", "WIP paging."])["messages"][0]["skipped"], "local-only");
    finds(&repo, &["wipe it"], &["header-format"]);
    repo.commit("WIP paging.");
    assert_eq!(rules_in(&report(&repo, &[])), ["(local-only)"]);
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["local-only"]);
    assert_eq!(rules_in(&report(&repo, &["--pr-title", "wip paging"])), ["local-only"]);
}

/// The type-paths finding for a commit of `paths`.
fn type_paths(repo: &Repo, header: &str, paths: &[&str]) -> Option<String> {
    paths.iter().for_each(|path| repo.write(path, repo.head()));
    repo.commit(header);
    report(repo, &[])["messages"][0]["findings"][0]["message"].as_str().map(str::to_owned)
}

#[test]
fn a_type_must_fit_the_changed_paths() {
    let repo = Repo::new();
    repo.commit("chore: begin");
    repo.config("lint.rules.type-paths = 'error'");
    let check = |header, paths: &[&str]| type_paths(&repo, header, paths);
    assert_eq!(check("docs: a", &["README.md", "src/a.rs"]).unwrap(), "the type `docs` does not fit src/a.rs");
    assert_eq!(check("docs: a", &["tests/a.rs"]).unwrap(), "the type `docs` does not fit tests/a.rs");
    let on_tests = check("feat: a", &["a.test.ts", "tests/a.rs"]);
    assert_eq!(on_tests.unwrap(), "the type `feat` does not fit a.test.ts and 1 more file");
    assert_eq!(check("feat: a", &["src/a.rs", "tests/a.rs"]), None);
    assert_eq!(check("fix: a", &["src/changelog.rs"]), None);
    assert_eq!(check("docs: a", &["LICENSE-MIT", "website/site.js"]), None);
    assert_eq!(check("test: a", &["README.md", "tests/a.rs"]), None);
    assert_eq!(check("ci: a", &[".github/workflows/a.yml"]), None);
    assert_eq!(check("refactor: a", &["tests/a.rs"]), None);
    assert_eq!(check("docs: a", &[]), None);

    repo.config("lint.rules.type-paths.value = { docs = ['manual', '*.txt'] }");
    assert_eq!(check("docs: a", &["manual/a.html", "a.txt"]), None);
    assert_eq!(check("feat: a", &["tests/a.rs"]), None);
    assert!(check("docs: a", &["README.md"]).is_some());
}

#[test]
fn a_maintenance_branch_refuses_what_it_can_never_release() {
    let repo = Repo::new();
    repo.config("lint.rules.release-range = 'error'");
    for tag in ["v0.3.0", "v1.2.0"] {
        repo.commit("feat: a");
        repo.tag(tag);
    }
    let refusal = |branch: &str, message: &str| {
        let report = report(&repo, &["--branch", branch, "-m", message]);
        report["messages"][0]["findings"][0]["message"].as_str().map(str::to_owned)
    };
    assert_eq!(
        refusal("1.2.x", "feat: a").unwrap(),
        "the branch `1.2.x` releases only 1.2.x, but this change needs a minor release"
    );
    assert!(refusal("1.x", "fix!: a").unwrap().ends_with("needs a major release"));
    assert!(refusal("1.x", "chore: a\n\nRelease-As: 2.0.0").unwrap().ends_with("`Release-As` asks for 2.0.0"));
    // Before 1.0.0 a break is a minor, and `2.x` has yet to make its major.
    for (branch, message) in
        [("1.2.x", "fix: a"), ("1.x", "feat: a"), ("0.x", "feat!: a"), ("2.x", "feat!: a"), ("main", "feat!: a")]
    {
        assert_eq!(refusal(branch, message), None, "{message} on {branch}");
    }
    repo.config("lint.rules.release-range = 'error'\n[[version.rule]]\ntype = 'feat'\nbump = 'patch'");
    assert_eq!(refusal("1.2.x", "feat: a"), None);
}

#[test]
fn an_amend_is_checked_with_the_files_of_the_commit_that_it_replaces() {
    let repo = Repo::new();
    repo.config("lint.rules.type-paths = 'error'");
    repo.relx(&["hooks", "install"]).success();
    repo.write("src/a.rs", "");
    repo.commit("feat: a");
    repo.write("tests/a.rs", "");
    repo.git(&["add", "."]);
    for refused in [&["commit", "-m", "feat: a"][..], &["commit", "--amend", "-m", "test: a"]] {
        repo.try_git(refused).code(1).stderr(starts_with("error[type-paths]"));
    }
    repo.git(&["commit", "--amend", "-m", "feat: a"]);
}
