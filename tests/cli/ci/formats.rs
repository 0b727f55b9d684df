//! `--format github`, `gitlab` and `azure`.

use predicates::prelude::*;
use predicates::str::{contains, starts_with};

use super::Checkout;
use crate::support::Repo;

#[test]
fn on_github_findings_become_annotations_and_a_step_summary() {
    let run = Checkout::new(&["feta: 100% <b> | @a"]);
    let runner = run.repo.beside("runner");
    runner.write("summary.md", "Earlier");
    let id = &run.head[..7];
    run.pull_request("fix: a", &[]).code(1).stdout(contains("error[type-enum]")).stdout(contains(format!(
        "\n::error title=type-enum::unknown type `feta`%0Ain commit {id}: feta: 100%25 <b> | @a%0A"
    )));
    let shown = "100% &lt;b&gt; \\| `@a`";
    assert_eq!(
        runner.read("summary.md").split_once("\n### Release preview\n").unwrap().0,
        format!(
            "Earlier\n### Commit messages\n\nrelx checked 2 messages: 1 error, 0 warnings.\n\n\
             | Where | Header | Finding | Fix |\n|---|---|---|---|\n\
             | commit {id} | feta: {shown} | error `type-enum`: unknown type `feta` | feat: {shown} |\n"
        )
    );
    run.pull_request("fix: a", &["--format", "text"])
        .code(1)
        .stdout(starts_with("error[type-enum]"))
        .stdout(contains("::error").not());
}

#[test]
fn a_summary_that_cannot_be_written_does_not_change_the_verdict() {
    let run = Checkout::new(&["fix: a"]);
    run.github("pull_request", &run.pull_request_event("fix: a"), &[("GITHUB_STEP_SUMMARY", "no/such/file")], &[])
        .success()
        .stderr(contains("warning: cannot write the step summary"));
}

#[test]
fn a_finding_in_a_file_has_its_place() {
    let repo = Repo::new();
    repo.write("a,b;c", "fix: a\nb\n");
    let stdout = |format| {
        repo.relx(&["lint", "./a,b;c", "--format", format]).success().stderr(contains("warning[body-leading-blank]"))
    };
    stdout("github").stdout(starts_with("::warning file=./a%2Cb;c,line=2,col=1,title=body-leading-blank::"));
    stdout("azure").stdout(starts_with(
        "##vso[task.logissue type=warning;sourcepath=./a,b%3Bc;linenumber=2;columnnumber=1;code=body-leading-blank]",
    ));
    let finding = &stdout("gitlab").json()[0];
    assert_eq!(finding["location"], serde_json::json!({"path": "a,b;c", "lines": {"begin": 2}}));
    assert_eq!([&finding["severity"], &finding["check_name"]], ["minor", "body-leading-blank"]);
}

#[test]
fn the_code_quality_report_keeps_equal_findings_apart_and_exists_when_clean() {
    let run = Checkout::new(&["junk", "junk"]);
    let report = run.pull_request("junk", &["--format", "gitlab"]).code(1).json();
    let findings = report.as_array().unwrap();
    let fingerprints: std::collections::HashSet<_> =
        findings.iter().map(|it| it["fingerprint"].as_str().unwrap()).collect();
    assert_eq!(fingerprints.len(), 3);
    assert!(
        findings.iter().all(|it| it["severity"] == "major" && it["description"].as_str().unwrap().contains(": junk"))
    );
    run.repo.relx(&["lint", "-m", "fix: a", "--format", "gitlab"]).success().stdout("[]\n");
}

#[test]
fn on_azure_findings_become_logging_commands() {
    Checkout::new(&["feta: 5%"])
        .lint(&[("TF_BUILD", "True"), ("BUILD_SOURCEBRANCH", "refs/heads/topic")], &[])
        .code(1)
        .stdout(contains("##vso[task.logissue type=error;code=type-enum]unknown type `feta`; in commit "))
        .stdout(contains("try: feat: 5%AZP25\n"));
}

#[test]
fn commands_and_escapes_in_a_header_are_text_in_every_format() {
    let header = "::error::a ##vso[task.complete] ##[group] \x1b[2J %0A::warning::b\r::notice::c";
    let run = Checkout::new(&[header, "feat!: ##vso[task.complete]"]);
    for format in ["text", "json", "github", "gitlab", "azure"] {
        for title in [header, "fix: a"] {
            let outcome = run.pull_request(title, &["--format", format]).code(1);
            let outcome = outcome
                .stdout(contains("##vso[task.complete").not())
                .stderr(contains("##vso[task.complete").not())
                .stdout(contains("##[").not())
                .stderr(contains("##[").not())
                .stdout(contains("\x1b").not())
                .stderr(contains("\x1b").not())
                .stdout(contains("\r").not())
                .stderr(contains("\r").not());
            let mut lines = outcome.stdout.lines().chain(outcome.stderr.lines()).map(str::trim_start);
            let is_own = |line: &str| format == "github" && line.split("::").nth(1).unwrap().contains(" title=");
            assert!(lines.all(|line| !line.starts_with("::") || is_own(line)), "{outcome:?}");
        }
    }
}
