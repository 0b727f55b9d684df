//! Keeps a program and all that it starts in one process group, which cannot outlive a run that failed or was killed.
//!
//! A daemon leaves the group by itself, and so is never stopped.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::sys::signal::{Signal, kill, killpg};
use nix::sys::wait::{WaitPidFlag, WaitStatus, waitpid};
use nix::unistd::{Pid, getpgrp, getpid};

use super::interrupt;
use super::terminal::Foreground;

/// The watchdog is a member of the group. Its input ends when relx does, and only a line before that spares the group.
/// It passes Ctrl-C on to `$1`, a target of `kill`. The pause lets a git among the programs remove its lock files.
const WATCHDOG: &str = r#"trap '' HUP TERM; trap 'kill -s INT -- "$1"' INT QUIT
read -r line || { kill -s TERM 0; kill -s CONT 0; sleep 0.2; kill -s KILL 0; }"#;

static SUPERVISED: Mutex<Option<Supervised>> = Mutex::new(None);

struct Supervised {
    lock_file: PathBuf,
    /// The groups in which a program that succeeded left a job running.
    background: Vec<Watchdog>,
}

/// While this lives, background jobs stay under watch, and programs hold a lock that the next run can wait for.
pub struct Supervision(());

impl Supervision {
    pub fn begin(lock_file: PathBuf) -> Self {
        *supervised() = Some(Supervised { lock_file, background: Vec::new() });
        Self(())
    }
}

impl Drop for Supervision {
    fn drop(&mut self) {
        if let Some(Supervised { lock_file, background }) = supervised().take() {
            background.into_iter().for_each(Watchdog::dismiss);
            let _ = std::fs::remove_file(lock_file);
        }
    }
}

/// Stops the jobs that earlier programs left running, before their work is undone.
pub fn stop_background_jobs() {
    if let Some(supervised) = &mut *supervised() {
        supervised.background.iter_mut().for_each(Watchdog::trigger);
        supervised.background.clear();
    }
}

/// Dropped, it stops all of its members.
pub struct Group {
    foreground: Option<Foreground>,
    watchdog: Watchdog,
}

impl Group {
    pub fn spawn(command: &mut Command, wants_terminal: bool) -> io::Result<(Child, Self)> {
        // The watchdog comes first, so that there is no moment at which the program runs without it.
        let watchdog = Watchdog::start(None)?;
        // A program that ignores this signal, as in bash's `$(relx release)`, cannot ask for the terminal later.
        let cannot_ask = interrupt::is_listed_as_ignored(Signal::SIGTTIN as i32).unwrap_or(true);
        let foreground = if wants_terminal || cannot_ask { Foreground::lend_if_held(watchdog.group) } else { None };
        // This reaches a program that makes a group of its own, as `timeout` does.
        let lock = shared_lock();
        if let Some(lock) = &lock {
            fcntl(lock, FcntlArg::F_SETFD(FdFlag::empty()))?;
        }
        let child = command.process_group(watchdog.group.as_raw()).spawn()?;
        Ok((child, Self { foreground, watchdog }))
    }

    /// Does a shell's job control. Returns whether the group has just been given the terminal.
    ///
    /// The system stops a whole group when a member uses a terminal that it does not have, or on Ctrl-Z.
    pub fn share_terminal(&mut self) -> bool {
        let Some(signal) = self.watchdog.stopped_by() else { return false };
        self.foreground = None;
        if signal == Signal::SIGTSTP {
            let _ = kill(own_group(getpgrp(), getpid()), signal);
        }
        self.foreground = Foreground::lend(self.watchdog.group);
        if self.foreground.is_none() {
            self.signal(Signal::SIGHUP);
        }
        self.signal(Signal::SIGCONT);
        true
    }

    pub fn ask_to_stop(&self) {
        self.signal(Signal::SIGTERM);
        self.signal(Signal::SIGCONT);
    }

    pub fn kill(mut self) {
        self.signal(Signal::SIGKILL);
        self.watchdog.trigger();
    }

    /// For a program that succeeded: what it left running goes on, unless the run is rolled back or killed.
    pub fn release(self) {
        let Self { foreground, watchdog } = self;
        drop(foreground);
        let group = watchdog.group;
        watchdog.dismiss();
        if supervised().is_some()
            && killpg(group, None).is_ok()
            && let Ok(watchdog) = Watchdog::start(Some(group))
            && let Some(supervised) = &mut *supervised()
        {
            supervised.background.push(watchdog);
        }
    }

    fn signal(&self, signal: Signal) {
        let _ = killpg(self.watchdog.group, signal);
    }
}

struct Watchdog {
    process: Child,
    group: Pid,
}

impl Watchdog {
    /// In `group`, or as the first member of a new one.
    fn start(group: Option<Pid>) -> io::Result<Self> {
        let process = Command::new("/bin/sh")
            .args(["-c", WATCHDOG, "relx-watchdog", &own_group(getpgrp(), getpid()).to_string()])
            .current_dir("/")
            .process_group(group.map_or(0, Pid::as_raw))
            .stdin(Stdio::piped())
            .stdout(shared_lock().map_or_else(Stdio::null, Stdio::from))
            .stderr(Stdio::null())
            .spawn()
            .map_err(|error| io::Error::other(format!("cannot start /bin/sh to watch it: {error}")))?;
        Ok(Self { group: group.unwrap_or(pid(&process)), process })
    }

    fn stopped_by(&self) -> Option<Signal> {
        match waitpid(pid(&self.process), Some(WaitPidFlag::WUNTRACED | WaitPidFlag::WNOHANG)) {
            Ok(WaitStatus::Stopped(_, signal)) if signal != Signal::SIGSTOP => Some(signal),
            _ => None,
        }
    }

    fn dismiss(mut self) {
        if let Some(input) = &mut self.process.stdin {
            let _ = input.write_all(b"\n");
        }
    }

    fn trigger(&mut self) {
        self.process.stdin = None;
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = killpg(self.group, Signal::SIGCONT);
        let _ = self.process.wait();
    }
}

/// relx's own group as a target of `kill`. In a container the group can be 1, or 0 if it lies outside. To `kill`, -1
/// is every process and 0 is the sender's group, so relx alone is the target then.
fn own_group(group: Pid, relx: Pid) -> Pid {
    if group.as_raw() > 1 { Pid::from_raw(-group.as_raw()) } else { relx }
}

fn pid(process: &Child) -> Pid {
    Pid::from_raw(process.id().cast_signed())
}

fn shared_lock() -> Option<File> {
    let file = File::options().create(true).append(true).read(true).open(&supervised().as_ref()?.lock_file).ok()?;
    file.try_lock_shared().ok().map(|()| file)
}

fn supervised() -> MutexGuard<'static, Option<Supervised>> {
    SUPERVISED.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_signal_for_the_first_group_of_a_container_goes_to_relx_alone() {
        let target = |group| own_group(Pid::from_raw(group), Pid::from_raw(7)).as_raw();
        assert_eq!([target(5), target(1), target(0)], [-5, 7, 7]);
    }
}
