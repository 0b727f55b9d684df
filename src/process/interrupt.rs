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
pub struct Deferral {
    ended_at_once: bool,
}

impl Deferral {
    pub fn begin() -> Self {
        static HANDLERS: Once = Once::new();
        HANDLERS.call_once(|| {
            // Without a handler the signal acts as a kill, which the journal covers.
            for &signal in STOP_SIGNALS {
                let _ = flag::register_conditional_default(signal, &ENDS_AT_ONCE);
                let _ = flag::register(signal, &ASKED_TO_STOP);
            }
            // With any handler, a write past the file size limit is an error and not the end of the process.
            #[cfg(unix)]
            let _ = flag::register(consts::SIGXFSZ, std::sync::Arc::new(AtomicBool::new(false)));
        });
        Self { ended_at_once: ENDS_AT_ONCE.swap(false, SeqCst) }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        ENDS_AT_ONCE.store(self.ended_at_once, SeqCst);
    }
}

pub fn check() -> Result<()> {
    if ASKED_TO_STOP.load(SeqCst) { Err(Error::new("interrupted")) } else { Ok(()) }
}
