//! Single questions on the terminal.

use std::cell::RefCell;

use inquire::autocompletion::{Autocomplete, Replacement};
use inquire::ui::RenderConfig;
use inquire::validator::Validation;
use inquire::{Confirm, CustomUserError, InquireError, Select, Text};

use crate::report::{Error, Result};
use crate::text::printable;

/// What there is to say about an answer as it stands.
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

pub struct Question<'a> {
    pub title: &'a str,
    pub help: &'a str,
    pub initial: &'a str,
    /// Answers to pick from, the likeliest first.
    pub offers: &'a [String],
    pub review: &'a dyn Fn(&str) -> Review,
}

pub fn set_colored(colored: bool) {
    inquire::set_global_render_config(if colored { RenderConfig::default_colored() } else { RenderConfig::empty() });
}

impl Question<'_> {
    pub fn ask(&self) -> Result<String> {
        let shown = RefCell::default();
        let live = Live { question: self, shown: &shown };
        let validator = move |answer: &str| {
            Ok(match (self.review)(&live.meant(answer)).error {
                Some(error) => Validation::Invalid(printable(&error).as_ref().into()),
                None => Validation::Valid,
            })
        };
        let formatter = |answer: &str| live.meant(answer);
        let prompt = Text::new(self.title).with_help_message(self.help).with_initial_value(self.initial);
        let answer = prompt.with_autocomplete(live).with_validator(validator).with_formatter(&formatter).prompt();
        Ok(live.meant(&answer.map_err(stopped)?))
    }
}

/// The library calls back on each key only to ask for completions, so the review is shown as the last of them.
#[derive(Clone, Copy)]
struct Live<'a> {
    question: &'a Question<'a>,
    shown: &'a RefCell<Shown>,
}

#[derive(Default)]
struct Shown {
    typed: String,
    review: Option<String>,
}

impl Live<'_> {
    /// The review's line can be picked like any completion; that stands for what was typed.
    fn meant(&self, answer: &str) -> String {
        let shown = self.shown.borrow();
        if shown.review.as_deref() == Some(answer) { &shown.typed } else { answer }.trim().to_owned()
    }

    fn offers(&self, typed: &str) -> impl Iterator<Item = String> {
        const MOST: usize = 6;
        let typed = typed.trim().to_lowercase();
        let fitting = self.question.offers.iter().filter(move |offer| offer.to_lowercase().contains(&typed));
        fitting.take(MOST).map(|offer| printable(offer).into_owned())
    }
}

impl Autocomplete for Live<'_> {
    fn get_suggestions(&mut self, typed: &str) -> Result<Vec<String>, CustomUserError> {
        let Review { error, status } = (self.question.review)(typed.trim());
        let line = error.filter(|_| !typed.is_empty()).map(|error| format!("✗ {error}")).or(status);
        let review = line.map(|line| printable(&line).into_owned());
        self.shown.replace(Shown { typed: typed.to_owned(), review: review.clone() });
        Ok(self.offers(typed).chain(review).collect())
    }

    fn get_completion(&mut self, typed: &str, picked: Option<String>) -> Result<Replacement, CustomUserError> {
        Ok(picked.map(|picked| self.meant(&picked)).or_else(|| self.offers(typed).next()))
    }
}

/// Returns the index of the line that was picked. Typing narrows the list, names that begin so first.
pub fn pick(title: &str, lines: &[String], start: usize) -> Result<usize> {
    const PAGE: usize = 12;
    let score = |typed: &str, _: &String, line: &str, index: usize| {
        let (typed, line) = (typed.trim().to_lowercase(), line.to_lowercase());
        let name = line.split("  ").next().unwrap_or_default();
        let mut words = name.split([' ', ':']).filter(|word| !word.is_empty());
        let ranks = [
            line.contains(&typed),
            name.contains(&typed),
            words.clone().any(|word| word.starts_with(&typed)),
            words.any(|word| word == typed),
        ];
        let rank = ranks.iter().rposition(|&holds| holds)?;
        i64::try_from(rank * lines.len() + lines.len() - index).ok()
    };
    let formatter = |picked: inquire::list_option::ListOption<&String>| {
        picked.value.split("  ").next().unwrap_or_default().to_owned()
    };
    let shown = lines.iter().map(|line| printable(line).into_owned()).collect();
    let prompt = Select::new(title, shown)
        .with_page_size(PAGE)
        .with_starting_cursor(start)
        .with_help_message("type to search, ↑↓ to move");
    Ok(prompt.with_scorer(&score).with_formatter(&formatter).raw_prompt().map_err(stopped)?.index)
}

/// Enter says yes.
pub fn confirm(title: &str) -> Result<bool> {
    Confirm::new(title).with_default(true).prompt().map_err(stopped)
}

fn stopped(error: InquireError) -> Error {
    match error {
        InquireError::OperationCanceled | InquireError::OperationInterrupted => cancelled(),
        other => Error::new(format!("cannot ask on this terminal: {other}")).hint("give `--type` and `--subject`"),
    }
}

pub fn cancelled() -> Error {
    Error::new("cancelled; nothing was committed")
}
