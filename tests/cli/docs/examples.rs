//! Every config example loads, every command runs, and every transcript is what really happens.

use predicates::str::contains;
use regex::Regex;

use super::example_project::assert_works;
use crate::support::manual::{self, Page};
use crate::support::{Outcome, Repo, Run};

#[test]
fn every_config_example_loads() {
    let repo = Repo::new();
    for example in manual::examples(&["toml"]) {
        repo.config(&example.text);
        repo.relx(&["config"]).assert().append_context("example", example.place).success();
    }
}

#[test]
fn the_example_config_shows_the_defaults_and_its_commented_keys_load() {
    let repo = Repo::new();
    let defaults = repo.relx(&["config"]).success().stdout;
    let example = Page::read(".relx.toml.example").text;
    repo.config(&example);
    repo.relx(&["config"]).success().stdout(defaults);

    let commented_key = Regex::new(r"(?m)^# (\[|[a-z-]+ = )").unwrap();
    repo.config(&commented_key.replace_all(&example, "$1"));
    repo.relx(&["config"]).success().stdout(contains("[[package]]"));
}

#[test]
fn every_command_example_works() {
    let call = Regex::new(r#"(?m)(?:^\s*(?:- )?|run: |script: |sh '|\$\(|&& |\| |npx |exec )(relx (?:'[^'\n]*'|"[^"\n]*"|[^|>&;)#'"\n])*)"#).unwrap();
    let mut commands: Vec<(String, String)> = manual::examples(&["sh*", "yaml*", "groovy*"])
        .iter()
        // `help_examples` runs these.
        .filter(|example| !example.place.starts_with("docs/commands.md"))
        .flat_map(|example| {
            call.captures_iter(&example.text)
                .map(|found| (found[1].trim().to_owned(), example.place.clone()))
                .collect::<Vec<_>>()
        })
        .collect();
    commands.sort();
    commands.dedup_by(|one, other| one.0 == other.0);
    assert!(commands.len() > 25, "only {} commands were found", commands.len());

    for (command, place) in commands {
        assert_works(&command, &place);
    }
}

#[test]
fn every_transcript_is_what_really_happens() {
    let mut steps_run = 0;
    for page in manual::pages() {
        let repo = Repo::new();
        for example in page.examples(&["console"]) {
            for (command, expected) in steps(&example.text) {
                let ran = repo.command("sh").args(["-c", &format!("exec 2>&1\n{command}")]).run();
                assert_step(&ran, &expected, &example.place);
                steps_run += 1;
            }
        }
    }
    assert!(steps_run > 0);
}

/// A command starts with `$ ` and goes on in lines that start with `> `; its output follows.
fn steps(transcript: &str) -> Vec<(String, String)> {
    let mut steps: Vec<(String, String)> = Vec::new();
    for line in transcript.lines() {
        match (line.strip_prefix("$ "), steps.last_mut()) {
            (Some(command), _) => steps.push((command.to_owned(), String::new())),
            (None, Some((command, output))) if output.is_empty() && (line == ">" || line.starts_with("> ")) => {
                *command += &format!("\n{}", line.get(2..).unwrap_or_default());
            }
            (None, Some((_, output))) => *output += &format!("{line}\n"),
            (None, None) => panic!("a transcript starts with a command, not {line:?}"),
        }
    }
    steps
}

/// In `expected`, a line of `...` matches any lines, and `[..]` matches any text within a line.
/// A command must succeed, unless the page shows its error.
#[track_caller]
fn assert_step(ran: &Outcome, expected: &str, place: &str) {
    // A page cannot show spaces at the end of a line, or empty lines at the end of the output.
    let trimmed =
        |text: &str| text.trim_end().lines().map(|line| line.trim_end().to_owned() + "\n").collect::<String>();
    let snapshot = snapbox::Assert::new().normalize_paths(false);
    if let Err(difference) = snapshot.try_eq(None, trimmed(&ran.stdout).into(), trimmed(expected).into()) {
        panic!("{place}: {difference}\n{ran:?}");
    }

    let shows_error = Regex::new(r"(?m)^(remote: )?error[:\[]").unwrap().is_match(expected);
    let codes = if shows_error { vec![1, 2] } else { vec![0] };
    ran.assert().append_context("example", place.to_owned()).code(codes);
}
