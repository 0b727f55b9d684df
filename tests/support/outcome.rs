//! Running a program to its end, and asserting on what it did.

use std::fmt;
use std::process::Command;
use std::time::Duration;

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
        }
    }
}

impl Run for Command {
    fn run_with(&mut self, input: impl Into<Vec<u8>>) -> Outcome {
        let program = Command::new(self.get_program());
        assert_cmd::Command::from_std(std::mem::replace(self, program)).run_with(input)
    }
}

pub struct Outcome {
    command: String,
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:?}");
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    /// Standard output is exactly `expected`, final line ends aside.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Self {
        assert_eq!(self.line(), expected.trim_end_matches('\n'), "{self:?}");
        self
    }

    /// One of the two streams holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.holds(text), "expected {text:?} in {self:?}");
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.holds(text), "did not expect {text:?} in {self:?}");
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

    fn holds(&self, text: &str) -> bool {
        self.stdout.contains(text) || self.stderr.contains(text)
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { command, code, stdout, stderr } = self;
        write!(formatter, "{command}\nexit: {code:?}\n--- stdout\n{stdout}--- stderr\n{stderr}")
    }
}
