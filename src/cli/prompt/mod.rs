//! Single questions on the terminal.
//!
//! They are built on crossterm itself: the prompt libraries type Ctrl-U as `u`, and drop the answer at Ctrl-C.

mod line_editor;
mod screen;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::io;

use crossterm::event::{self, Event, KeyCode, KeyEventKind, KeyModifiers};
use owo_colors::Style;

use crate::report::{Error, Result};
use line_editor::LineEditor;
use screen::Screen;
pub use screen::set_colored;

/// How many lines of a list are shown at once.
const PAGE: usize = 12;

/// What there is to say about an answer as it is.
#[derive(Default)]
pub struct Review {
    /// Why it cannot be taken.
    pub error: Option<String>,
    /// A line that is shown while there is no error.
    pub status: Option<String>,
}

impl Review {
    pub fn refusal(why: &str) -> Self {
        Self { error: Some(why.to_owned()), status: None }
    }
}

/// An answer that can be picked.
pub struct Suggestion {
    pub value: String,
    /// May be empty.
    pub description: String,
}

pub struct Question<'a> {
    pub title: &'a str,
    pub help: &'a str,
    /// The likeliest first.
    pub suggestions: &'a [Suggestion],
    pub review: &'a dyn Fn(&str) -> Review,
}

/// The keys that mean something to a question; all others go to its editor.
enum Key {
    Enter,
    Cancel,
    Tab,
    Up,
    Down,
    Edit,
    Other,
}

impl Key {
    /// The line that is picked after this key, in a list of `length`.
    fn moves(self, picked: usize, length: usize) -> usize {
        match self {
            Self::Up if length > 0 => (picked + length - 1) % length,
            Self::Down | Self::Tab if length > 0 => (picked + 1) % length,
            Self::Edit => 0,
            _ => picked,
        }
    }
}

impl Question<'_> {
    /// Lets the user edit `answer`. It holds what was typed even if they stop.
    pub fn ask(&self, answer: &mut String) -> Result<()> {
        let mut editor = LineEditor::new(answer);
        let ended = self.edit(&mut editor);
        // An answer that was left as it is keeps its indent.
        if editor.text() != answer {
            editor.text().trim().clone_into(answer);
        }
        ended.map_err(unusable)?.ok_or_else(cancelled)
    }

    /// `None` if the user stops.
    fn edit(&self, editor: &mut LineEditor) -> io::Result<Option<()>> {
        const MOST_SUGGESTIONS: usize = 6;
        let mut screen = Screen::open()?;
        let (mut picked, mut was_refused) = (None::<usize>, false);
        loop {
            let typed = editor.text().trim().to_lowercase();
            let fits = |suggestion: &&Suggestion| suggestion.value.to_lowercase().contains(&typed);
            let fitting: Vec<&Suggestion> = self.suggestions.iter().filter(fits).collect();
            let Review { error, status } = (self.review)(editor.text().trim());
            let lines = fitting.iter().map(|it| format!("{}  {}", it.value, it.description));
            let mut below = page(lines.collect(), picked, MOST_SUGGESTIONS);
            // An empty answer is no mistake until it is entered.
            match error.filter(|_| was_refused || !typed.is_empty()) {
                Some(error) => below.push((format!("  ✗ {error}"), Style::new().red())),
                None => below.extend(status.map(|status| (format!("  {status}"), Style::new()))),
            }
            below.push(help_line(self.help));
            screen.draw(self.title, editor, &below)?;

            let chosen = |index: Option<usize>| Some(LineEditor::new(&fitting.get(index?)?.value));
            match read_key(editor)? {
                Key::Enter => {
                    if let Some(chosen) = chosen(picked.take()) {
                        *editor = chosen;
                    }
                    was_refused = (self.review)(editor.text().trim()).error.is_some();
                    if !was_refused {
                        return screen.close(self.title, editor.text().trim()).map(Some);
                    }
                }
                Key::Cancel => return screen.close(self.title, editor.text()).map(|()| None),
                Key::Tab => {
                    if let Some(chosen) = chosen(picked.take().or(Some(0))) {
                        *editor = chosen;
                    }
                }
                Key::Up => picked = picked.unwrap_or(fitting.len()).checked_sub(1),
                Key::Down => picked = Some(picked.map_or(0, |index| index + 1)).filter(|&next| next < fitting.len()),
                Key::Edit => picked = None,
                Key::Other => {}
            }
        }
    }
}

/// Returns the index of the line that was picked. Typing narrows the list.
pub fn pick(title: &str, lines: &[String], start: usize) -> Result<usize> {
    pick_line(title, lines, start).map_err(unusable)?.ok_or_else(cancelled)
}

fn pick_line(title: &str, lines: &[String], start: usize) -> io::Result<Option<usize>> {
    let (mut screen, mut editor, mut picked) = (Screen::open()?, LineEditor::new(""), start);
    loop {
        let found = search(lines, editor.text());
        let mut below = page(found.iter().map(|&at| lines[at].clone()).collect(), Some(picked), PAGE);
        below.push(help_line(if found.is_empty() { "nothing matches" } else { "type to search, ↑↓ to move" }));
        screen.draw(title, &editor, &below)?;
        match (read_key(&mut editor)?, found.get(picked)) {
            (Key::Enter, Some(&index)) => return screen.close(title, name(&lines[index])).map(|()| Some(index)),
            (Key::Cancel, _) => return screen.close(title, "").map(|()| None),
            (key, _) => picked = key.moves(picked, found.len()),
        }
    }
}

/// Returns the indexes of the lines that were ticked, at least one. The first `ticked` lines start so.
pub fn pick_several(title: &str, lines: &[String], ticked: usize) -> Result<Vec<usize>> {
    tick_lines(title, lines, (0..ticked).collect()).map_err(unusable)?.ok_or_else(cancelled)
}

fn tick_lines(title: &str, lines: &[String], mut ticked: BTreeSet<usize>) -> io::Result<Option<Vec<usize>>> {
    let (mut screen, mut editor, mut picked) = (Screen::open()?, LineEditor::new(""), 0);
    loop {
        let typed = editor.text().to_owned();
        let found = search(lines, &typed);
        let boxed = |at: &usize| format!("[{}] {}", if ticked.contains(at) { 'x' } else { ' ' }, lines[*at]);
        let mut below = page(found.iter().map(boxed).collect(), Some(picked), PAGE);
        let ending = if ticked.is_empty() { "select at least one" } else { "Enter to continue" };
        below.push(help_line(&format!("space to select, type to search; {ending}")));
        screen.draw(title, &editor, &below)?;
        match read_key(&mut editor)? {
            Key::Enter if !ticked.is_empty() => {
                let names: Vec<&str> = ticked.iter().map(|&at| name(&lines[at])).collect();
                return screen.close(title, &names.join(", ")).map(|()| Some(ticked.into_iter().collect()));
            }
            Key::Cancel => return screen.close(title, "").map(|()| None),
            Key::Edit if editor.text().contains(' ') => {
                editor = LineEditor::new(&typed);
                if let Some(&at) = found.get(picked)
                    && !ticked.remove(&at)
                {
                    ticked.insert(at);
                }
            }
            key => picked = key.moves(picked, found.len()),
        }
    }
}

/// The indexes of the lines that match, the best first.
fn search(lines: &[String], typed: &str) -> Vec<usize> {
    let mut found: Vec<usize> = (0..lines.len()).filter(|&at| rank(&lines[at], typed).is_some()).collect();
    found.sort_by_cached_key(|&at| Reverse(rank(&lines[at], typed)));
    found
}

/// How well `line` matches a search: best by a whole word of its name, worst by its description.
fn rank(line: &str, typed: &str) -> Option<usize> {
    let (typed, line) = (typed.trim().to_lowercase(), line.to_lowercase());
    let words = || name(&line).split([' ', ':']).filter(|word| !word.is_empty());
    let ranks = [
        line.contains(&typed),
        name(&line).contains(&typed),
        words().any(|word| word.starts_with(&typed)),
        words().any(|word| word == typed),
    ];
    ranks.iter().rposition(|&holds| holds)
}

/// Two spaces separate a line's name from its description.
fn name(line: &str) -> &str {
    line.split("  ").next().unwrap_or_default()
}

/// Enter says yes.
pub fn confirm(title: &str) -> Result<bool> {
    let review = |answer: &str| {
        if answer.is_empty() || yes_or_no(answer).is_some() {
            Review::default()
        } else {
            Review::refusal("type y or n")
        }
    };
    let mut answer = String::new();
    Question { title, help: "Y/n", suggestions: &[], review: &review }.ask(&mut answer)?;
    Ok(yes_or_no(&answer).unwrap_or(true))
}

/// `None` for an answer that says more.
pub fn yes_or_no(answer: &str) -> Option<bool> {
    match answer.trim_end_matches(['.', '!']).to_lowercase().as_str() {
        "y" | "yes" | "true" => Some(true),
        "n" | "no" | "nope" | "none" | "nothing" | "false" | "n/a" | "na" | "-" => Some(false),
        _ => None,
    }
}

/// At most `size` of the lines, with the picked one among them and marked.
fn page(lines: Vec<String>, picked: Option<usize>, size: usize) -> Vec<(String, Style)> {
    let first = picked.map_or(0, |picked| (picked + 1).saturating_sub(size));
    let marked = |(index, line): (usize, String)| {
        if Some(index) == picked {
            (format!("> {}", line.trim_end()), Style::new().cyan())
        } else {
            (format!("  {}", line.trim_end()), Style::new())
        }
    };
    lines.into_iter().enumerate().skip(first).take(size).map(marked).collect()
}

fn help_line(help: &str) -> (String, Style) {
    (format!("[{help}]"), Style::new().dimmed())
}

fn read_key(editor: &mut LineEditor) -> io::Result<Key> {
    let before = editor.text().to_owned();
    match event::read()? {
        Event::Paste(text) => editor.paste(&text),
        Event::Key(key) if key.kind != KeyEventKind::Release => match (key.code, key.modifiers) {
            // An Enter that was typed ahead of the question arrives as Ctrl-J.
            (KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL) => return Ok(Key::Enter),
            (KeyCode::Esc, _) | (KeyCode::Char('c' | 'g'), KeyModifiers::CONTROL) => return Ok(Key::Cancel),
            (KeyCode::Char('d'), KeyModifiers::CONTROL) if before.is_empty() => return Ok(Key::Cancel),
            (KeyCode::Tab, _) => return Ok(Key::Tab),
            (KeyCode::Up | KeyCode::BackTab, _) | (KeyCode::Char('p'), KeyModifiers::CONTROL) => return Ok(Key::Up),
            (KeyCode::Down, _) | (KeyCode::Char('n'), KeyModifiers::CONTROL) => return Ok(Key::Down),
            _ => editor.press(key),
        },
        _ => {}
    }
    Ok(if editor.text() == before { Key::Other } else { Key::Edit })
}

fn unusable(error: io::Error) -> Error {
    Error::from(error).context("cannot show prompts on this terminal").hint("give the answers as flags")
}

pub fn cancelled() -> Error {
    Error::new("cancelled")
}
