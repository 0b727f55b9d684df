//! What `relx doctor` says about the next commit and the next release.

use predicates::str::ends_with;

use super::{Project, agreement, doctor, problems, text};
use crate::support::Repo;

#[test]
fn a_sound_repository_has_no_problems_and_stays_as_it_is() {
    let Project { repo, .. } = &Project::at("1.0.0", &[]);
    repo.commit("fix: a");
    repo.relx(&["release"]).success();
    repo.relx(&["hooks", "install"]).success();
    repo.commit("feat: b");
    let state =
        || (repo.git(&["status", "--porcelain", "--ignored"]), repo.git(&["show-ref"]), repo.git(&["count-objects"]));
    let before = state();

    repo.relx(&["doctor"]).success().stdout("no problems found\nagrees with 1 of the last 1 release\n").stderr("");
    assert_eq!(state(), before);
}

#[test]
fn a_repository_without_commits_or_releases_has_nothing_to_compare() {
    let repo = Repo::new();
    assert_eq!(agreement(&doctor(&repo, 0)), "0 of 0");
    repo.commit("feat: start");
    repo.relx(&["doctor"]).success().stdout(ends_with("\nno past release was compared\n"));
}

#[test]
fn missing_hooks_are_an_error_only_once_they_were_installed() {
    let repo = Repo::new();
    let problem = &doctor(&repo, 0)["problems"][0];
    assert_eq!(
        [&problem["check"], &problem["level"], &problem["fix"]],
        ["hooks", "warning", "run `relx hooks install`"]
    );

    repo.relx(&["hooks", "install"]).success();
    std::fs::remove_file(repo.path(".git/hooks/commit-msg")).unwrap();
    let report = doctor(&repo, 1);
    assert!(text(&report["problems"][0]["message"]).starts_with("git will not run relx for commit-msg"), "{report}");
}

#[test]
fn a_config_that_does_not_load_is_a_finding_and_no_failure() {
    let repo = Repo::new();
    repo.config("[version]\nzero-featur = \"patch\"\n");
    let found = problems(&doctor(&repo, 1));
    assert!(matches!(&found[..], [only] if only.starts_with("error config: .relx.toml:2:1: ")), "{found:?}");
}

#[test]
fn another_release_tools_config_is_an_error_until_relx_has_its_own() {
    let Project { repo, .. } = &Project::at("1.0.0", &[(".releaserc.json", "{\"tagFormat\": \"v${version}\"}")]);
    let message = "other-tool: .releaserc.json configures semantic-release, and relx does not read it";
    assert_eq!(problems(&doctor(repo, 1)), [format!("error {message}")]);
    repo.relx(&["init"]).success();
    assert_eq!(problems(&doctor(repo, 0)), [format!("warning {message}")]);
}

#[test]
fn a_later_tag_in_another_form_is_an_error_until_it_is_read() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.repo;
    repo.commit("feat: a");
    repo.tag("release-1.1.0");
    let report = doctor(repo, 1);
    let message = "the tag `release-1.1.0` looks like a release, and relx does not read it, so the next version would follow 1.0.0";
    assert_eq!(problems(&report), [format!("error unread-tag: {message}")]);
    assert!(text(&report["problems"][0]["fix"]).contains("`former-tags = [\"release-{version}\"]`"));

    project.write("1.1.0");
    repo.config("[version]\nformer-tags = [\"release-{version}\"]\n");
    assert_eq!(problems(&doctor(repo, 0)), [""; 0]);
}

#[test]
fn version_files_that_disagree_are_found_though_no_release_is_due() {
    let Project { repo, .. } = &Project::at("1.0.0", &[("VERSION", "0.9.0\n")]);
    let found = problems(&doctor(repo, 1));
    assert!(found[0].starts_with("error stale-file: ") && found[0].contains("the version files disagree"), "{found:?}");
}

#[test]
fn a_file_behind_the_tag_is_a_warning_and_one_ahead_is_an_error() {
    let project = Project::at("1.0.0", &[]);
    project.write("0.9.0");
    let behind = "warning stale-file: package.json has the version 0.9.0, but the last release is 1.0.0";
    assert_eq!(problems(&doctor(&project.repo, 0)), [behind]);
    project.write("2.0.0");
    let ahead = "error stale-file: package.json has the version 2.0.0, but the last release is 1.0.0, so the next one would lower it";
    assert_eq!(problems(&doctor(&project.repo, 1)), [ahead]);
}

#[test]
fn a_file_that_the_next_release_would_leave_behind_is_an_error_unless_a_command_may_write_it() {
    let project = Project::at("1.0.0", &[("src/app.h", "#define APP \"{}\"\n")]);
    let repo = &project.release("fix: a", "1.0.1").release("fix: b", "1.0.2").repo;
    let report = doctor(repo, 1);
    let message = "stale-file: the last 2 releases wrote the version into src/app.h";
    assert_eq!(problems(&report), [format!("error {message}. The next release will not")]);
    let fix = r#"add a `[[file]]` with `path = "src/app.h"` and `pattern = '^#define APP "(?<version>\d[\w.+-]*)'`"#;
    assert_eq!(report["problems"][0]["fix"], fix);

    repo.config("[release]\nprepare = [\"touch ran\"]\n");
    assert_eq!(
        problems(&doctor(repo, 0)),
        [format!("warning {message}. relx will not, unless a `prepare` command does")]
    );
    assert!(!repo.path("ran").exists());
}

#[test]
fn a_feature_branch_is_no_problem_but_a_release_outside_its_range_is() {
    let Project { repo, .. } = &Project::at("1.0.0", &[]);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    repo.commit("feat: a");
    assert_eq!(problems(&doctor(repo, 0)), [""; 0]);
    repo.git(&["switch", "--quiet", "--create", "1.0.x"]);
    assert!(problems(&doctor(repo, 1))[0].starts_with("error release: 1.1.0 is outside 1.0.x"));
}

#[test]
fn shallow_partial_and_bare_clones_say_what_they_could_compare() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.release("fix: a", "1.0.1").release("fix: b", "1.0.2").release("fix: c", "1.0.3").repo;
    let shallow = doctor(&repo.clone_as("shallow", &["--no-local", "--depth=4"]), 0);
    assert_eq!(agreement(&shallow), "1 of 1");
    assert!(problems(&shallow)[0].starts_with("warning history: this clone is shallow"));

    repo.git(&["config", "uploadpack.allowFilter", "true"]);
    let partial = doctor(&repo.clone_as("partial", &["--no-local", "--filter=blob:none"]), 0);
    assert_eq!(agreement(&partial), "0 of 0");
    assert!(problems(&partial)[0].starts_with("warning history: this is a partial clone"));

    assert_eq!(agreement(&doctor(&repo.clone_as("bare", &["--bare"]), 0)), "3 of 3");
}

#[test]
fn a_tag_that_only_holds_a_packages_name_asks_for_a_package_of_its_own() {
    let Project { repo, .. } = &Project::at("1.0.0", &[]);
    repo.config("[[package]]\nname = 'app'\npath = '.'\ntag = 'v{version}'\n");
    repo.commit("docs: a");
    repo.tag("js-app-v0.4.0");
    let report = doctor(repo, 0);
    let problem = report["problems"].as_array().unwrap().iter().find(|it| it["check"] == "unread-tag").unwrap();
    assert_eq!(problem["fix"], "if it is one, add a `[[package]]` with `tag = \"js-app-v{version}\"`");
}
