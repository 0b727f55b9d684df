//! Huge input under a cap on memory and processor time, and surroundings that must not matter.

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::{Outcome, Repo, Run};

/// Runs a shell line with 400 MB of address space. The time is a bound on runaway work, not a measure of speed.
/// Only Linux enforces both limits; elsewhere the tests check the results alone.
fn capped(repo: &Repo, line: &str) -> Outcome {
    let limits = if cfg!(target_os = "linux") { "ulimit -v 400000 && ulimit -t 60 && " } else { "" };
    repo.command("sh").args(["-c", &format!("{limits}{line}")]).run()
}

fn released_once() -> Repo {
    let repo = Repo::new();
    repo.write("version.txt", "1.0.0\n");
    repo.commit("feat: start");
    repo.tag("v1.0.0");
    repo.commit("fix: İyi 修正");
    repo
}

#[test]
fn a_100_mb_message_or_an_endless_one_is_turned_down() {
    let repo = Repo::new();
    repo.write("message", format!("fix: a\n\n{}", "word word\n".repeat(10_000_000)));
    for line in ["relx lint message", "relx hooks run commit-msg message", "yes | relx lint -"] {
        capped(&repo, line).code(2).stderr(contains("1 MiB"));
    }
    if cfg!(unix) {
        capped(&repo, "relx --config /dev/zero config").code(2).stderr(contains("1 MiB"));
    }
}

#[test]
fn a_line_of_brackets_or_backticks_at_the_limit_passes_through_every_reader() {
    let repo = released_once();
    for unit in ["(", "[", "`", "` ``", "<", "[a](", "#1 ", "@"] {
        let line = unit.repeat(((1 << 19) - 100) / unit.len());
        repo.commit(&format!("fix: {line}\n\nBREAKING CHANGE: {line}"));
    }
    capped(&repo, "relx lint --range v1.0.0..HEAD").code(1).stdout(contains("header-max-length"));
    capped(&repo, "relx next").success().stdout("2.0.0\n");
    capped(&repo, "relx changelog").success().stdout(contains("2.0.0"));
}

#[test]
fn a_deeply_nested_version_file_is_turned_down() {
    for (path, opening) in [("a.json", "["), ("a.yaml", "["), ("a.xml", "<a>"), ("a.toml", "a = {")] {
        let repo = released_once();
        repo.write(path, opening.repeat(1_000_000));
        repo.commit("chore: nest");
        repo.config(&format!("[[file]]\npath = '{path}'\nkey = 'a'"));
        capped(&repo, "relx release").code(2).stderr(contains(path));
    }
}

#[test]
fn a_huge_regex_and_an_endless_template_are_turned_down() {
    let repo = released_once();
    repo.config("[commit]\npatterns = ['(?<subject>((\\w{500}){500}){500})']");
    capped(&repo, "relx lint").code(2).stderr(contains("10 MiB"));

    repo.config("[changelog]\ntemplate = 'notes.j2'");
    let looping = "{% for a in range(9999) %}{% for b in range(9999) %}{% for c in range(9999) %}x{% endfor %}{% endfor %}{% endfor %}";
    for template in [looping, "{% include 'notes.j2' %}"] {
        repo.write("notes.j2", template);
        capped(&repo, "relx changelog").code(2).stderr(contains("notes.j2"));
    }
}

#[test]
fn locale_and_time_zone_change_nothing() {
    let repo = released_once();
    let everything = "relx lint; relx next --explain; relx changelog --all; relx release --dry-run";
    let plain = repo.command("sh").args(["-c", everything]).run().success().stdout(contains("2024-01-15"));
    for (locale, zone) in [("tr_TR.ISO-8859-9", "Pacific/Kiritimati"), ("C", "UTC+13"), ("ja_JP.eucJP", "nowhere")] {
        let settings = [("LC_ALL", locale), ("LANGUAGE", locale), ("TZ", zone)];
        repo.command("sh").args(["-c", everything]).envs(settings).run().success().stdout(plain.stdout.clone());
    }
}

#[test]
fn a_closed_pipe_ends_quietly_but_a_full_disk_is_an_error() {
    let repo = released_once();
    for args in [&["changelog", "--all"][..], &["schema"], &["completions", "bash"], &["man"], &["rules"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = repo.command(crate::support::RELX).args(args).stdout(writer).output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()), "{args:?}");
    }
    if cfg!(target_os = "linux") {
        capped(&repo, "relx next > /dev/full").code(2).stderr(contains("cannot write to standard output"));
    }
}

#[test]
fn a_long_range_is_reported_whole_and_in_order() {
    let repo = Repo::new();
    let message =
        |number: usize| if number.is_multiple_of(100) { format!("junk {number}") } else { "fix: a".to_owned() };
    repo.import((0..=2500).map(message));

    let report = repo.relx(&["lint", "--range", "main~2500..main", "--format", "json"]).code(1).json();
    let headers: Vec<&str> =
        report["messages"].as_array().unwrap().iter().map(|one| one["header"].as_str().unwrap()).collect();
    assert_eq!(report["checked"], 2500);
    assert_eq!(headers, (1..=25).rev().map(|hundreds| message(hundreds * 100)).collect::<Vec<_>>());
    repo.relx(&["lint", "--range", "main~2501..main"]).code(2).stderr(contains("`main~2501` names no commit"));
}

#[test]
fn a_secret_of_several_lines_is_masked_in_each_line_that_a_command_prints() {
    let repo = Repo::new();
    repo.config("[release]\nprepare = ['echo \"$SIGNING_SECRET\"']");
    repo.commit("feat: a");
    let mut relx = repo.command(crate::support::RELX);
    let log = relx.arg("release").env("SIGNING_SECRET", "line-one\r\n  line-two\n").run().success().stderr;
    assert!(log.matches("***").count() == 2 && !log.contains("line-"), "{log}");
}

#[test]
fn a_result_that_matches_a_password_by_chance_is_intact_and_a_token_in_one_is_masked() {
    let repo = Repo::new();
    repo.config("[version]\ntag = 'my_shop-{version}'");
    repo.commit("feat: a");
    repo.tag("my_shop-1.0.0");
    repo.commit("fix: revoke npm_4fT9x2LqZ81b");
    let run = |args: &[&str]| {
        let secrets = [("DB_PASSWORD", "my_shop"), ("NPM_TOKEN", "npm_4fT9x2LqZ81b")];
        repo.command(crate::support::RELX).args(args).envs(secrets).run().success()
    };
    run(&["next", "--tag"]).stdout("my_shop-1.0.1\n");
    run(&["next", "--output", "dotenv"]).stdout("RELX_RELEASED=true\nRELX_VERSION=1.0.1\nRELX_TAG=my_shop-1.0.1\n");
    let release = &run(&["next", "--format", "json"]).json()["releases"][0];
    assert_eq!([&release["tag"], &release["commits"][0]["header"]], ["my_shop-1.0.1", "fix: revoke ***"]);
    run(&["changelog"]).stdout(contains("revoke ***"));
}

#[test]
fn a_short_token_is_masked_but_a_plain_word_is_not() {
    let repo = Repo::new();
    repo.commit("tok123 true");
    let variables = [("GITHUB_TOKEN", "tok123"), ("USE_TOKEN", "true")];
    repo.command(crate::support::RELX)
        .arg("lint")
        .envs(variables)
        .run()
        .code(1)
        .stdout(contains("*** true"))
        .stdout(contains("tok123").not())
        .stderr(contains("tok123").not());
}

#[test]
fn a_folder_in_the_place_of_a_file_is_named_with_a_remedy() {
    let repo = released_once();
    repo.write("CHANGELOG.md/inside", "");
    repo.commit("docs: misplace");
    repo.relx(&["release"]).code(2).stderr(contains("CHANGELOG.md")).stderr(contains("move the folder away"));
    repo.relx(&["lint", "CHANGELOG.md"]).code(2).stderr(contains("CHANGELOG.md")).stderr(contains("correct the path"));
    repo.write(".relx.toml/inside", "");
    repo.relx(&["next"]).code(2).stderr(contains(".relx.toml")).stderr(contains("move the folder away"));
}
