//! Running a program to its end, and asserting on what it did.

use std::fmt;
use std::process::{Command, Output};
use std::time::Duration;

use assert_cmd::assert::{Assert, IntoOutputPredicate};
use predicates::Predicate;

pub trait Run {
    /// Runs with `input` on standard input.
    fn run_with(&mut self, input: impl Into<Vec<u8>>) -> Outcome;

    fn run(&mut self) -> Outcome {
        self.run_with("")
    }
}

impl Run for assert_cmd::Command {
    fn run_with(&mut self, input: impl Into<Vec<u8>>) -> Outcome {
        // Only there so that a hang fails its test instead of stopping the suite.
        const HUNG: Duration = Duration::from_secs(600);
        let command = format!("{:?} {:?}", self.get_program(), self.get_args().collect::<Vec<_>>());
        let output = self
            .write_stdin(input)
            .timeout(HUNG)
            .output()
            .unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
        Outcome {
            command,
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
            output,
        }
    }
}

impl Run for Command {
    fn run_with(&mut self, input: impl Into<Vec<u8>>) -> Outcome {
        let program = Command::new(self.get_program());
        assert_cmd::Command::from_std(std::mem::replace(self, program)).run_with(input)
    }
}

/// A finished run. It has the assertions of [`Assert`], and keeps the streams as strings for a test to read.
pub struct Outcome {
    command: String,
    output: Output,
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Starts a chain of assertions that only borrows the outcome.
    pub fn assert(&self) -> Assert {
        Assert::new(self.output.clone()).append_context("command", self.command.clone())
    }

    #[track_caller]
    pub fn success(self) -> Self {
        self.assert().success();
        self
    }

    #[track_caller]
    pub fn code(self, code: i32) -> Self {
        self.assert().code(code);
        self
    }

    /// A signal ended it.
    #[track_caller]
    pub fn interrupted(self) -> Self {
        self.assert().interrupted();
        self
    }

    /// `expected` is a predicate, or a string that must equal the whole stream.
    #[track_caller]
    pub fn stdout<P: Predicate<[u8]>>(self, expected: impl IntoOutputPredicate<P>) -> Self {
        self.assert().stdout(expected);
        self
    }

    #[track_caller]
    pub fn stderr<P: Predicate<[u8]>>(self, expected: impl IntoOutputPredicate<P>) -> Self {
        self.assert().stderr(expected);
        self
    }

    /// Standard output without its final line ends.
    pub fn line(&self) -> &str {
        self.stdout.trim_end_matches('\n')
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }

    /// The ids of the `steps` in the JSON of `relx release`.
    #[track_caller]
    pub fn steps(&self) -> Vec<String> {
        self.json()["steps"].as_array().unwrap().iter().map(|step| step["id"].as_str().unwrap().to_owned()).collect()
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { command, code, stdout, stderr, .. } = self;
        write!(formatter, "{command}\nexit: {code:?}\n--- stdout\n{stdout}--- stderr\n{stderr}")
    }
}
