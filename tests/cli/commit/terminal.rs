//! relx on a real pseudo-terminal, seen as a person would see it.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};

use crate::support::{RELX, Repo};

const ROWS: u16 = 60;
const COLUMNS: u16 = 120;

/// Only there so that a hang fails its test instead of stopping the suite.
const HUNG: Duration = Duration::from_secs(120);

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    screen: vt100::Parser,
    /// Closing it would hang up on the program.
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    pub fn run(repo: &Repo, args: &[&str]) -> Self {
        Self::run_program(repo, RELX, args)
    }

    pub fn run_program(repo: &Repo, program: &str, args: &[&str]) -> Self {
        let size = PtySize { rows: ROWS, cols: COLUMNS, pixel_width: 0, pixel_height: 0 };
        let pair = portable_pty::native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(args);
        command.cwd(&repo.root);
        command.env_clear();
        for (name, value) in repo.command(RELX).get_envs() {
            command.env(name, value.unwrap_or_default());
        }
        command.env("TERM", "xterm");
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                if sender.send(buffer[..length].to_vec()).is_err() {
                    break;
                }
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self {
            child,
            keyboard,
            output,
            screen: vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
            _master: pair.master,
        }
    }

    /// Waits until `text` is on the screen.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        while !self.contents().contains(text) {
            assert!(self.read(), "expected {text:?} on:\n{}", self.contents());
        }
        self
    }

    pub fn types(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for the open question that shows `sign`, then types `keys` and Enter.
    #[track_caller]
    pub fn answers(&mut self, sign: &str, keys: &str) -> &mut Self {
        self.sees(sign).types(keys).types("\r")
    }

    /// Waits for the end, and returns the screen.
    #[track_caller]
    pub fn code(&mut self, code: u32) -> String {
        while self.read() {}
        assert_eq!(self.child.wait().unwrap().exit_code(), code, "{}", self.contents());
        self.contents()
    }

    #[track_caller]
    pub fn success(&mut self) -> String {
        self.code(0)
    }

    pub fn contents(&self) -> String {
        self.screen.screen().contents()
    }

    /// False once the program has closed the terminal.
    #[track_caller]
    fn read(&mut self) -> bool {
        let received = self.output.recv_timeout(HUNG);
        assert!(received != Err(mpsc::RecvTimeoutError::Timeout), "relx is waiting at:\n{}", self.contents());
        received.map(|bytes| self.screen.process(&bytes)).is_ok()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            let _ = self.child.kill();
        }
    }
}
