//! Standard output for results, standard error for all else.

use std::cell::RefCell;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use owo_colors::{OwoColorize, Style};
use serde::Serialize;

use super::diagnostic::Diagnostic;
use super::progress::Progress;
use super::secrets;
use crate::report::{Error, Reporter, Result};
use crate::text::printable;

/// Text is made printable and cleared of secrets on its way out, so no caller can forget to.
///
/// A failed write never stops a command midway: a reader that has gone is ignored, and any other
/// failure is reported by [`finish`](Self::finish).
pub struct Console {
    color: ColorChoice,
    quiet: bool,
    progress: Progress,
    failure: RefCell<Option<io::Error>>,
}

impl Console {
    pub fn new(color: ColorChoice, quiet: bool) -> Self {
        Self { color, quiet, progress: Progress::default(), failure: RefCell::default() }
    }

    /// Prints a result, and a line end if it lacks one. Empty text prints nothing.
    pub fn result(&self, text: &str) {
        self.stdout(&printable(&secrets::mask_in_result(text)));
    }

    /// Prints a result made of pieces, each in its own style.
    pub fn styled_result<'a>(&self, pieces: impl IntoIterator<Item = (&'a str, Style)>) {
        let colored = self.colored(&io::stdout());
        let styled = |(text, style)| if colored { safe(text).style(style).to_string() } else { safe(text) };
        self.stdout(&pieces.into_iter().map(styled).collect::<String>());
    }

    /// Prints a result as JSON.
    pub fn json(&self, value: &impl Serialize) -> Result<()> {
        self.stdout(&secrets::mask_in_result(&super::json::render(value)?));
        Ok(())
    }

    /// Prints a result exactly, such as a CI system's logging commands. The caller has made any
    /// foreign text in it [`printable`].
    pub fn verbatim(&self, text: &str) {
        self.stdout(&secrets::mask_in_result(text));
    }

    /// Prints a diagnostic as a result.
    pub fn diagnostic_result(&self, diagnostic: &Diagnostic<'_>) {
        self.stdout(&secrets::mask(&diagnostic.render(self.colored(&io::stdout()))));
    }

    /// Prints a diagnostic to standard error.
    pub fn diagnostic(&self, diagnostic: &Diagnostic<'_>) {
        self.stderr(&secrets::mask(&diagnostic.render(self.colors_stderr())));
    }

    pub fn error(&self, error: &Error) {
        self.diagnostic(&Diagnostic::from(error));
        for source in error.sources() {
            log::debug!("caused by: {source}");
        }
    }

    /// Prints to standard error even under `--quiet`: for what the user must act on.
    pub fn alert(&self, text: &str) {
        self.stderr(&safe(text));
    }

    pub fn colors_stderr(&self) -> bool {
        self.colored(&io::stderr())
    }

    /// Ends the output. Fails if a result could not be written.
    pub fn finish(&self) -> Result<()> {
        self.progress.clear();
        match self.failure.take() {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::from(error).context("cannot write to standard output"))
            }
            _ => Ok(()),
        }
    }

    fn colored(&self, stream: &impl anstream::stream::RawStream) -> bool {
        let choice = if self.color == ColorChoice::Auto { AutoStream::choice(stream) } else { self.color };
        choice != ColorChoice::Never
    }

    fn stdout(&self, text: &str) {
        if self.failure.borrow().is_none() {
            self.progress.clear();
            self.failure.replace(write_line(io::stdout().lock(), text).err());
        }
    }

    fn stderr(&self, text: &str) {
        self.progress.clear();
        // There is nowhere left to report a failure to write here.
        let _ = write_line(io::stderr().lock(), text);
    }
}

impl Reporter for Console {
    fn note(&self, text: &str) {
        if !self.quiet {
            self.alert(text);
        }
    }

    fn warn(&self, text: &str) {
        let style = if self.colors_stderr() { Style::new().yellow().bold() } else { Style::new() };
        self.stderr(&format!("{}: {}", "warning".style(style), safe(text)));
    }

    fn is_on_terminal(&self) -> bool {
        std::io::IsTerminal::is_terminal(&std::io::stderr())
    }

    fn working(&self, text: &str) {
        // The lines of `--verbose` would run into the spinner.
        if !self.quiet && log::max_level() == log::LevelFilter::Off {
            self.progress.show(|| safe(text));
        }
    }

    fn pause(&self) {
        self.progress.clear();
    }
}

fn safe(text: &str) -> String {
    printable(&secrets::mask(text)).into_owned()
}

fn write_line(
    stream: impl anstream::stream::RawStream + anstream::stream::AsLockedWrite,
    text: &str,
) -> io::Result<()> {
    // Colour was decided when the text was made; this only lets old Windows consoles show it.
    let mut stream = AutoStream::always(stream);
    stream.write_all(text.as_bytes())?;
    if !text.is_empty() && !text.ends_with('\n') {
        stream.write_all(b"\n")?;
    }
    stream.flush()
}
