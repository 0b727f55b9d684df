//! Runs another program with its output passed through the reporter, which masks secrets.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::process::{Child, Command, ExitStatus, Output, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anstream::adapter::strip_str;

use super::group::Group;
use super::{interrupt, reason};
use crate::report::{Error, Reporter, Result};

const POLL: Duration = Duration::from_millis(20);

/// How long a program has to end when it is asked to, and to finish its output after it has ended:
/// a daemon that it started may hold the pipe for good.
const GRACE: Duration = Duration::from_secs(1);

/// How long to wait for a program that has left its process group, and so cannot be stopped.
pub const PATIENCE: Duration = Duration::from_secs(10);

const LONGEST_LINE: u64 = 1 << 20;
const LINES_KEPT: usize = 200;

pub struct ChildOutput {
    pub status: ExitStatus,
    /// The last lines that it printed.
    pub tail: VecDeque<String>,
}

impl ChildOutput {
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
        let reason = reason::find(self.tail.iter().map(String::as_str));
        let reason = reason.map(|line| format!(": {line}")).unwrap_or_default();
        Err(Error::new(format!("`{name}` failed with {ending}{reason}")))
    }
}

/// Runs `command` to its end with no input. Its lines go to `reporter`, if there is one, as they come.
pub fn run(mut command: Command, reporter: Option<&dyn Reporter>) -> Result<ChildOutput> {
    let (reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    Running::start(command, reader, reporter, false)?.finish()
}

/// As [`run`], but if a person is at a terminal, the program can ask them: its input and standard output are that
/// terminal. Only its standard error is then masked, and kept in [`ChildOutput::tail`].
pub fn run_on_terminal(mut command: Command, reporter: &dyn Reporter) -> Result<ChildOutput> {
    const SCREEN: &str = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };
    if io::stdin().is_terminal()
        && reporter.is_on_terminal()
        && let Ok(screen) = File::options().read(true).write(true).open(SCREEN)
    {
        reporter.pause();
        let (reader, writer) = io::pipe()?;
        command.stdin(Stdio::inherit()).stdout(screen).stderr(writer);
        return Running::start(command, reader, Some(reporter), true)?.finish();
    }
    run(command, Some(reporter))
}

/// Runs `command` for its answer, which is not shown.
pub fn ask(mut command: Command) -> Result<Output> {
    let ((mut answer, stdout), (reader, stderr)) = (io::pipe()?, io::pipe()?);
    command.stdin(Stdio::null()).stdout(stdout).stderr(stderr);
    let running = Running::start(command, reader, None, false)?;
    let reading = thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        answer.read_to_end(&mut bytes).map(|_| bytes)
    })?;
    let ChildOutput { status, tail } = running.finish()?;
    let stdout = reading.join().map_err(|_| Error::new("cannot read the output of a program"))??;
    Ok(Output { status, stdout, stderr: Vec::from(tail).join("\n").into_bytes() })
}

struct Running<'a> {
    child: Child,
    group: Group,
    output: Lines<'a>,
}

impl<'a> Running<'a> {
    /// `command` holds the writing end of `reader`, which sees no end until that is dropped here.
    fn start(
        mut command: Command,
        reader: io::PipeReader,
        reporter: Option<&'a dyn Reporter>,
        wants_terminal: bool,
    ) -> Result<Self> {
        interrupt::check()?;
        log::debug!("{}", crate::git::command_line(&command));
        let output = Lines { receiver: read_lines(reader)?, reporter, tail: VecDeque::new() };
        let (child, group) =
            Group::spawn(&mut command, wants_terminal).map_err(|error| cannot_start(&command, error))?;
        Ok(Self { child, group, output })
    }

    /// Unless the program succeeds, all that it started has ended too when this returns.
    fn finish(mut self) -> Result<ChildOutput> {
        let ended = self.wait();
        let Self { mut child, group, mut output } = self;
        if ended.as_ref().is_ok_and(ExitStatus::success) {
            output.ends_within(GRACE);
            group.release();
        } else {
            group.ask_to_stop();
            output.ends_within(GRACE);
            group.kill();
            let _ = child.kill().and_then(|()| child.wait());
            if !output.ends_within(PATIENCE)
                && let Some(reporter) = output.reporter
            {
                reporter.warn("a program that the command started is still running, and may change files");
            }
        }
        interrupt::check()?;
        Ok(ChildOutput { status: ended?, tail: output.tail })
    }

    fn wait(&mut self) -> Result<ExitStatus> {
        let mut pause = Duration::from_micros(200);
        loop {
            if self.output.ends_within(POLL) {
                thread::sleep(pause);
                pause = POLL.min(pause * 2);
            }
            if self.group.share_terminal()
                && let Some(reporter) = self.output.reporter
            {
                reporter.pause();
            }
            interrupt::check()?;
            if let Some(status) = self.child.try_wait()? {
                return Ok(status);
            }
        }
    }
}

/// What a program prints.
struct Lines<'a> {
    receiver: Receiver<String>,
    reporter: Option<&'a dyn Reporter>,
    tail: VecDeque<String>,
}

impl Lines<'_> {
    /// Passes lines on for up to `time`. Returns whether every program has closed the output.
    fn ends_within(&mut self, time: Duration) -> bool {
        let deadline = Instant::now() + time;
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            let line = match self.receiver.recv_timeout(left) {
                Ok(line) => line,
                Err(error) => return error == RecvTimeoutError::Disconnected,
            };
            if let Some(reporter) = self.reporter {
                reporter.note(&format!("  {line}"));
            }
            if self.tail.len() == LINES_KEPT {
                self.tail.pop_front();
            }
            self.tail.push_back(line);
        }
        false
    }
}

fn read_lines(reader: io::PipeReader) -> io::Result<Receiver<String>> {
    let (sender, lines) = mpsc::sync_channel(LINES_KEPT);
    thread::Builder::new().spawn(move || {
        let mut reader = BufReader::new(reader);
        let mut line = Vec::new();
        while reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
            // The pipe is drained even when nobody listens, so that a daemon's next write does not kill it.
            let _ = sender.send(without_colors(&line));
            line.clear();
        }
    })?;
    Ok(lines)
}

/// Many programs use colours even in a pipe. Their codes would be shown as text, and would hide what the line says.
fn without_colors(line: &[u8]) -> String {
    strip_str(&String::from_utf8_lossy(line)).to_string().trim_end().to_owned()
}

fn cannot_start(command: &Command, error: io::Error) -> Error {
    let program = command.get_program().to_string_lossy();
    Error::caused(format_args!("cannot run `{program}`"), error).hint(format!("install {program}, and put it on PATH"))
}
