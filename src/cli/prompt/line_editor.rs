//! The text of an answer while it is typed, with the editing keys of a shell.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use unicode_segmentation::UnicodeSegmentation;

use crate::text::is_unprintable;

pub struct LineEditor {
    text: String,
    /// In bytes.
    cursor: usize,
    /// What Ctrl-Y puts back.
    killed: String,
}

impl LineEditor {
    pub fn new(text: &str) -> Self {
        Self { text: text.to_owned(), cursor: text.len(), killed: String::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text before the cursor, and the rest.
    pub fn split_at_cursor(&self) -> (&str, &str) {
        self.text.split_at(self.cursor)
    }

    /// A key with no meaning here does nothing: it is never typed as its letter.
    pub fn press(&mut self, key: KeyEvent) {
        use KeyCode::{Backspace, Char, Delete, End, Home, Left, Right};
        const CTRL: KeyModifiers = KeyModifiers::CONTROL;
        const ALT: KeyModifiers = KeyModifiers::ALT;
        let (cursor, end) = (self.cursor, self.text.len());
        match (key.code, key.modifiers & (CTRL | ALT)) {
            (Char('b'), ALT) | (Left, CTRL | ALT) => self.cursor = self.word_start(char::is_alphanumeric),
            (Char('f'), ALT) | (Right, CTRL | ALT) => self.cursor = self.word_end(),
            (Char('a'), CTRL) | (Home, _) => self.cursor = 0,
            (Char('e'), CTRL) | (End, _) => self.cursor = end,
            (Char('b'), CTRL) | (Left, _) => self.cursor = self.previous(),
            (Char('f'), CTRL) | (Right, _) => self.cursor = self.next(),
            (Char('u'), CTRL) => self.kill(0..cursor),
            (Char('k'), CTRL) => self.kill(cursor..end),
            (Char('w'), CTRL) => self.kill(self.word_start(|c| !c.is_whitespace())..cursor),
            (Backspace, CTRL | ALT) => self.kill(self.word_start(char::is_alphanumeric)..cursor),
            (Char('d'), ALT) | (Delete, CTRL) => self.kill(cursor..self.word_end()),
            (Char('y'), CTRL) => self.insert(&self.killed.clone()),
            (Char('h'), CTRL) | (Backspace, _) => self.delete(self.previous()..cursor),
            (Char('d'), CTRL) | (Delete, _) => self.delete(cursor..self.next()),
            (Char(_), CTRL | ALT) => {}
            // Windows reports AltGr, which types `@` and `{` on many keyboards, as Ctrl and Alt together.
            (Char(c), held) if held.is_empty() || cfg!(windows) => self.insert(c.encode_utf8(&mut [0; 4])),
            _ => {}
        }
    }

    /// Terminals send a pasted line end as CR.
    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        self.insert(text.replace(is_unprintable, "").trim_end_matches('\n'));
    }

    fn insert(&mut self, text: &str) {
        self.text.insert_str(self.cursor, text);
        self.cursor += text.len();
    }

    fn delete(&mut self, range: Range<usize>) {
        self.cursor = range.start;
        self.text.replace_range(range, "");
    }

    fn kill(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.killed = self.text[range.clone()].to_owned();
            self.delete(range);
        }
    }

    fn previous(&self) -> usize {
        self.cursor - self.split_at_cursor().0.graphemes(true).next_back().map_or(0, str::len)
    }

    fn next(&self) -> usize {
        self.cursor + self.split_at_cursor().1.graphemes(true).next().map_or(0, str::len)
    }

    fn word_start(&self, is_in_word: fn(char) -> bool) -> usize {
        self.split_at_cursor().0.trim_end_matches(|c| !is_in_word(c)).trim_end_matches(is_in_word).len()
    }

    fn word_end(&self) -> usize {
        let word = self.split_at_cursor().1.trim_start_matches(|c: char| !c.is_alphanumeric());
        self.text.len() - word.trim_start_matches(char::is_alphanumeric).len()
    }
}
