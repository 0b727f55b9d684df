//! The log that `--verbose` writes to standard error.

use std::io::{self, Write};

use log::{LevelFilter, Log, Metadata, Record};

use super::secrets;
use crate::git::without_credentials;
use crate::text::printable;

struct Logger;

pub fn install() {
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(LevelFilter::Debug);
    }
}

impl Log for Logger {
    /// The HTTP and TLS libraries log too, and may show what relx would not.
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.target().split("::").next() == Some(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let text = without_credentials(&secrets::mask(&record.args().to_string()));
            let line = format!("debug: {}\n", printable(&text).replace('\n', "\\n"));
            // There is nowhere left to report a failure to write here.
            let _ = io::stderr().write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}
