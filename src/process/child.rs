//! Runs another program with its output passed through the reporter, which masks secrets.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::interrupt;
use crate::report::{Error, Reporter, Result};

const POLL: Duration = Duration::from_millis(20);

/// How long a program has to end by itself after Ctrl-C, and to finish its output after it has ended:
/// a daemon that it started may hold the pipe for good.
const GRACE: Duration = Duration::from_secs(1);

const LONGEST_LINE: u64 = 1 << 20;
const LINES_KEPT: usize = 200;

pub struct Ended {
    pub status: ExitStatus,
    /// The last lines that it printed.
    pub tail: VecDeque<String>,
}

impl Ended {
    pub fn said(&self, text: &str) -> bool {
        self.tail.iter().any(|line| line.contains(text))
    }

    /// The first word that starts with `start`.
    pub fn word(&self, start: &str) -> Option<&str> {
        self.tail.iter().flat_map(|line| line.split_whitespace()).find(|word| word.starts_with(start))
    }

    /// Fails unless the program, called `name`, succeeded. The error holds its likeliest reason, for `--quiet`.
    pub fn check(&self, name: &str) -> Result<()> {
        if self.status.success() {
            return Ok(());
        }
        let ending = self.status.code().map_or_else(|| self.status.to_string(), |code| format!("exit code {code}"));
        let mut lines = self.tail.iter().map(|line| line.trim()).filter(|line| !line.is_empty());
        let reason = lines.clone().find(|line| line.starts_with("error") || line.starts_with("npm error"));
        let reason = reason.or_else(|| lines.next_back()).map(|line| format!(": {line}")).unwrap_or_default();
        Err(Error::new(format!("`{name}` failed with {ending}{reason}")))
    }
}

/// Runs `command` to its end with no input. Its lines go to `reporter`, if there is one, as they come.
pub fn run(mut command: Command, reporter: Option<&dyn Reporter>) -> Result<Ended> {
    interrupt::check()?;
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    log::debug!("{}", crate::git::command_line(&command));
    let mut child = command.spawn().map_err(|error| cannot_start(&command, &error))?;
    // The command holds the pipe's writing end, and the reader sees no end until that is closed.
    drop(command);

    let lines = read_lines(reader)?;
    let mut tail = VecDeque::new();
    let mut deadline = None;
    while deadline.is_none_or(|deadline| Instant::now() < deadline) {
        match lines.recv_timeout(POLL) {
            Ok(line) => {
                reporter.inspect(|reporter| reporter.note(&format!("  {line}")));
                if tail.len() == LINES_KEPT {
                    tail.pop_front();
                }
                tail.push_back(line);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if deadline.is_none() && (interrupt::check().is_err() || child.try_wait()?.is_some()) {
            deadline = Some(Instant::now() + GRACE);
        }
    }
    Ok(Ended { status: wait(&mut child)?, tail })
}

fn wait(child: &mut Child) -> Result<ExitStatus> {
    let mut pause = Duration::from_micros(200);
    loop {
        if let Err(interrupted) = interrupt::check() {
            child.kill().and_then(|()| child.wait())?;
            return Err(interrupted);
        }
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        thread::sleep(pause);
        pause = POLL.min(pause * 2);
    }
}

fn read_lines(reader: io::PipeReader) -> io::Result<Receiver<String>> {
    let (sender, lines) = mpsc::sync_channel(LINES_KEPT);
    thread::Builder::new().spawn(move || {
        let mut reader = BufReader::new(reader);
        let mut line = Vec::new();
        while reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            // The pipe is drained even when nobody listens, so that a daemon's next write does not kill it.
            let _ = sender.send(String::from_utf8_lossy(&line).trim_end().to_owned());
            line.clear();
        }
    })?;
    Ok(lines)
}

/// Runs `command` for its answer, which is not shown.
pub fn ask(mut command: Command) -> Result<std::process::Output> {
    log::debug!("{}", crate::git::command_line(&command));
    command.stdin(Stdio::null()).output().map_err(|error| cannot_start(&command, &error))
}

fn cannot_start(command: &Command, error: &io::Error) -> Error {
    let program = command.get_program().to_string_lossy();
    Error::new(format!("cannot run `{program}`: {error}")).hint(format!("install {program}, and put it on PATH"))
}
