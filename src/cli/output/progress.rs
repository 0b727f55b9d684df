//! A spinner that appears on a terminal once work has taken a second.

use std::cell::{OnceCell, RefCell};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Progress {
    began: OnceCell<Instant>,
    spinner: RefCell<Option<(Sender<String>, JoinHandle<()>)>>,
}

impl Progress {
    pub fn show(&self, text: impl FnOnce() -> String) {
        let mut spinner = self.spinner.borrow_mut();
        if spinner.is_none() && io::stderr().is_terminal() {
            let began = *self.began.get_or_init(Instant::now);
            let (sender, texts) = mpsc::channel();
            *spinner = thread::Builder::new().spawn(move || spin(began, &texts)).ok().map(|thread| (sender, thread));
        }
        if let Some((sender, _)) = &*spinner {
            let _ = sender.send(text());
        }
    }

    /// Returns once the line is empty again.
    pub fn clear(&self) {
        if let Some((sender, thread)) = self.spinner.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn spin(began: Instant, texts: &mpsc::Receiver<String>) {
    let mut text = String::new();
    let mut bar = None;
    loop {
        match texts.recv_timeout(TICK) {
            Ok(newer) => text = newer,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if began.elapsed() >= DELAY {
            let bar = bar.get_or_insert_with(ProgressBar::new_spinner);
            bar.set_message(text.clone());
            bar.tick();
        }
    }
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
}
