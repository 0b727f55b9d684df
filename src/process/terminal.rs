//! Lends relx's terminal to another process group, so that its programs can ask the user.

use std::fs::File;

use nix::sys::signal::{SigSet, Signal};
use nix::unistd::{Pid, getpgrp, tcgetpgrp, tcsetpgrp};

/// Dropped, it takes the terminal back.
pub struct Foreground {
    terminal: File,
}

impl Foreground {
    /// If relx is a background job, the system first stops it until the user brings it back.
    pub fn lend(group: Pid) -> Option<Self> {
        let terminal = File::open("/dev/tty").ok()?;
        tcsetpgrp(&terminal, group).ok()?;
        // relx is in the background now, where this signal would stop it for printing, or for taking the terminal back.
        let _ = SigSet::from(Signal::SIGTTOU).thread_block();
        Some(Self { terminal })
    }

    pub fn lend_if_held(group: Pid) -> Option<Self> {
        let holder = tcgetpgrp(File::open("/dev/tty").ok()?).ok()?;
        if holder == getpgrp() { Self::lend(group) } else { None }
    }
}

impl Drop for Foreground {
    fn drop(&mut self) {
        let _ = tcsetpgrp(&self.terminal, getpgrp());
        let _ = SigSet::from(Signal::SIGTTOU).thread_unblock();
    }
}
