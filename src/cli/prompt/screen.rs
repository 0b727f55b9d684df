//! The rows of the terminal that one question takes, drawn again after each key.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::cursor::{MoveToColumn, MoveUp};
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, Clear, ClearType};
use crossterm::{execute, queue};
use owo_colors::{OwoColorize, Style};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::line_editor::LineEditor;
use crate::text::printable;

static COLORED: AtomicBool = AtomicBool::new(false);

pub fn set_colored(colored: bool) {
    COLORED.store(colored, Ordering::Relaxed);
}

/// While it lives, the terminal hands over each key, and a paste as one piece.
pub struct Screen {
    /// How far the cursor is below the question's first row.
    cursor_row: usize,
}

impl Screen {
    pub fn open() -> io::Result<Self> {
        terminal::enable_raw_mode()?;
        // Old Windows consoles lack it, and send a paste as keys.
        let _ = execute!(io::stderr(), EnableBracketedPaste);
        Ok(Self { cursor_row: 0 })
    }

    /// Shows the question with its answer so far, and the lines `below` it.
    pub fn draw(&mut self, title: &str, editor: &LineEditor, below: &[(String, Style)]) -> io::Result<()> {
        let (width, height) = size();
        let opening = format!("? {title} ");
        let mut shown = rows(&format!("{opening}{}", editor.text()), width);
        let up_to_cursor = rows(&format!("{opening}{}", editor.split_at_cursor().0), width);
        let (mut row, column) = (up_to_cursor.len() - 1, up_to_cursor.last().map_or(0, |last| last.width()));
        // Rows that scroll off the screen could not be drawn again.
        let hidden = (row + 1).saturating_sub(height.div_ceil(2));
        shown.drain(..hidden);
        row -= hidden;
        for (line, style) in below {
            shown.extend(rows(line, width).iter().map(|row| styled(row, *style)));
        }
        shown.truncate(height);

        let mut output = self.erased()?;
        output.extend(shown.join("\r\n").bytes());
        move_up(&mut output, shown.len() - 1 - row)?;
        queue!(output, MoveToColumn(column.try_into().unwrap_or(u16::MAX)))?;
        self.cursor_row = row;
        io::stderr().write_all(&output)
    }

    /// Leaves the question and its answer behind, without the help under it.
    pub fn close(self, title: &str, answer: &str) -> io::Result<()> {
        let mut output = self.erased()?;
        for row in rows(&format!("> {title} {answer}"), size().0) {
            output.extend(format!("{row}\r\n").bytes());
        }
        io::stderr().write_all(&output)
    }

    fn erased(&self) -> io::Result<Vec<u8>> {
        let mut output = b"\r".to_vec();
        move_up(&mut output, self.cursor_row)?;
        queue!(output, Clear(ClearType::FromCursorDown))?;
        Ok(output)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let _ = execute!(io::stderr(), DisableBracketedPaste);
        let _ = terminal::disable_raw_mode();
    }
}

/// Columns and rows. The last column stays empty, since terminals differ in when they wrap there.
fn size() -> (usize, usize) {
    let (columns, rows) = terminal::size().ok().filter(|&(columns, rows)| columns > 2 && rows > 0).unwrap_or((80, 24));
    (usize::from(columns) - 1, rows.into())
}

/// A terminal reads a move of 0 as a move of 1.
fn move_up(output: &mut Vec<u8>, rows: usize) -> io::Result<()> {
    if rows > 0 {
        queue!(output, MoveUp(rows.try_into().unwrap_or(u16::MAX)))?;
    }
    Ok(())
}

/// `text` made safe to show, in at least one row.
fn rows(text: &str, width: usize) -> Vec<String> {
    let mut rows = Vec::new();
    for line in printable(text).replace('\t', " ").split('\n') {
        let (mut row, mut used) = (String::new(), 0);
        for grapheme in line.graphemes(true) {
            if used + grapheme.width() > width {
                rows.push(std::mem::take(&mut row));
                used = 0;
            }
            row.push_str(grapheme);
            used += grapheme.width();
        }
        rows.push(row);
    }
    rows
}

fn styled(text: &str, style: Style) -> String {
    if COLORED.load(Ordering::Relaxed) { text.style(style).to_string() } else { text.to_owned() }
}
