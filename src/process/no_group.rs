//! Stands in for `group.rs` on Windows, where programs share relx's console and each gets Ctrl-C directly.

use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};

pub struct Supervision(());

impl Supervision {
    pub fn begin(_lock_file: PathBuf) -> Self {
        Self(())
    }
}

pub fn stop_background_jobs() {}

pub struct Group(());

impl Group {
    pub fn spawn(command: &mut Command, _wants_terminal: bool) -> io::Result<(Child, Self)> {
        Ok((command.spawn()?, Self(())))
    }

    pub fn share_terminal(&mut self) -> bool {
        false
    }

    pub fn ask_to_stop(&self) {}

    pub fn kill(self) {}

    pub fn release(self) {}
}
