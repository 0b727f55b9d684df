//! Holds Ctrl-C back while the repository is between two states, so that the work can be undone first.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use signal_hook::{consts, flag};

use crate::report::{Error, Result};

static ENDS_AT_ONCE: AtomicBool = AtomicBool::new(true);
static ASKED_TO_STOP: AtomicBool = AtomicBool::new(false);

#[cfg(unix)]
const STOP_SIGNALS: &[i32] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const STOP_SIGNALS: &[i32] = &[consts::SIGINT, consts::SIGTERM];

/// While this lives, a request to stop makes [`check`] fail instead of ending the process.
pub struct InterruptGuard {
    ended_at_once: bool,
}

impl InterruptGuard {
    pub fn begin() -> Self {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            // Without a handler the signal acts as a kill, which the journal covers.
            for &signal in STOP_SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
                let _ = flag::register_conditional_default(signal, &ENDS_AT_ONCE);
                let _ = flag::register(signal, &ASKED_TO_STOP);
            }
            // With any handler, a write past the file size limit is an error and not the end of the process.
            #[cfg(unix)]
            if is_listed_as_ignored(consts::SIGXFSZ) != Some(true) {
                let _ = flag::register(consts::SIGXFSZ, std::sync::Arc::new(AtomicBool::new(false)));
            }
        });
        Self { ended_at_once: ENDS_AT_ONCE.swap(false, SeqCst) }
    }
}

impl Drop for InterruptGuard {
    fn drop(&mut self) {
        ENDS_AT_ONCE.store(self.ended_at_once, SeqCst);
    }
}

pub fn check() -> Result<()> {
    if ASKED_TO_STOP.load(SeqCst) { Err(Error::new("interrupted")) } else { Ok(()) }
}

/// A handler would undo what `nohup` asked for, in relx and in the programs that it starts.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    is_listed_as_ignored(signal).unwrap_or_else(|| {
        // A child inherits the setting, so it survives the signal only if that is ignored.
        let mut probe = std::process::Command::new("/bin/sh");
        probe.args(["-c", &format!("kill -{signal} $$")]).output().is_ok_and(|output| output.status.success())
    })
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}

/// `None` on a system without Linux's `/proc`.
#[cfg(unix)]
pub(super) fn is_listed_as_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? & (1 << (signal - 1)) != 0)
}
