//! Every config example loads, every command runs, and every transcript is what really happens.

use predicates::str::contains;
use regex::Regex;

use crate::support::manual::{self, Page};
use crate::support::{Repo, Run};

#[test]
fn every_config_example_loads() {
    let repo = Repo::new();
    for example in manual::examples(&["toml"]) {
        repo.config(&example.text);
        let loaded = repo.relx(&["config"]);
        assert_eq!(loaded.code, Some(0), "{}: {loaded:?}", example.place);
    }
}

#[test]
fn the_example_config_shows_the_defaults_and_its_commented_keys_load() {
    let repo = Repo::new();
    let defaults = repo.relx(&["config"]).success().stdout;
    let example = Page::read(".relx.toml.example").text;
    repo.config(&example);
    repo.relx(&["config"]).success().stdout(defaults.clone());

    let commented_key = Regex::new(r"(?m)^# (\[|[a-z-]+ = )").unwrap();
    repo.config(&commented_key.replace_all(&example, "$1"));
    repo.relx(&["config"]).success().stdout(contains("[[package]]"));
}

/// Some examples need a forge, a registry or a CI system, and stop at once without it. None may be
/// rejected for its arguments.
#[test]
fn every_command_example_is_understood() {
    let call = Regex::new(r#"(?m)(?:^\s*(?:- )?|run: |script: |sh '|\$\(|&& |\| |npx |exec )(relx (?:'[^'\n]*'|"[^"\n]*"|[^|>&;)#'"\n])*)"#).unwrap();
    let mut commands: Vec<(String, String)> = manual::examples(&["sh*", "yaml*", "groovy*"])
        .iter()
        // `help_examples` runs these, each in a repository that fits it.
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
        let repo = Repo::new();
        repo.write("version.txt", "1.2.0\n");
        repo.commit("feat: start");
        repo.tag("v1.2.0");
        repo.add_remote();
        repo.git(&["push", "--quiet", "--follow-tags", "--set-upstream", "origin", "main"]);
        repo.commit("feat(api): add paging");
        let ran = repo.command("sh").args(["-c", &command]).run();
        assert!(matches!(ran.code, Some(0..=3)) && !ran.stderr.contains("try '--help'"), "{place}: {ran:?}");
    }
}

#[test]
fn every_transcript_is_what_really_happens() {
    let mut steps_run = 0;
    for page in manual::pages() {
        let repo = Repo::new();
        if page.name == "README.md" {
            repo.write("version.txt", "1.2.0\n");
            repo.commit("feat: start");
            repo.tag("v1.2.0");
            repo.add_remote();
            repo.git(&["push", "--quiet", "--follow-tags", "--set-upstream", "origin", "main"]);
            repo.relx(&["hooks", "install"]).success();
            repo.write("paging.txt", "paging\n");
            repo.git(&["add", "paging.txt"]);
        }
        for example in page.examples(&["console"]) {
            for (command, expected) in steps(&example.text) {
                let shown = repo.command("sh").args(["-c", &format!("exec 2>&1\n{command}")]).run().stdout;
                assert!(
                    fits(&expected, &shown),
                    "{}: `{command}` printed\n{shown}\nand not\n{expected}",
                    example.place
                );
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

/// A line of `...` matches any lines, and `[..]` matches any text within a line.
fn fits(expected: &str, shown: &str) -> bool {
    let line = |line: &str| match line.trim_end() {
        "..." => "(?:.*\n)*".to_owned(),
        line => regex::escape(line).replace(r"\[\.\.\]", ".*") + " *\n",
    };
    let pattern: String = expected.trim_end().lines().map(line).collect();
    Regex::new(&format!("^{pattern}\n*$")).unwrap().is_match(&format!("{shown}\n"))
}
