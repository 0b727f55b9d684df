//! The questions that lead to a message, each checked by the linter as it is answered.

use unicode_width::UnicodeWidthStr;

use super::composer::{Composer, Parts};
use super::flags::Flags;
use super::form::{Choice, Form};
use crate::cli::prompt::{self, Question, Review, Suggestion};
use crate::lint::Severity;
use crate::message::TicketPosition;
use crate::report::{Error, Result};
use crate::text::nearest;
use crate::version::Bump;

/// What the name of every rule starts with.
const EVERY_RULE: &[&str] = &[""];

pub struct Interview<'a> {
    pub composer: &'a Composer<'a>,
    /// The likeliest first.
    pub scopes: Vec<Suggestion>,
}

impl Interview<'_> {
    /// Asks for each part that `given` lacks. `parts` holds the answers so far, also if the user stops.
    pub fn run(&self, parts: &mut Parts, given: Option<&Flags>) -> Result<()> {
        let lacks = |has: fn(&Flags) -> bool| !given.is_some_and(has);
        if self.composer.settings().ticket_position == TicketPosition::Prefix && lacks(|flags| flags.ticket.is_some()) {
            self.ticket(parts, given.is_some())?;
        }
        if lacks(|flags| flags.kind.is_some()) {
            self.kind(parts, !lacks(|flags| flags.scope.is_some()) && !parts.scope.is_empty())?;
        }
        if parts.form.has_scope() && lacks(|flags| flags.scope.is_some()) {
            self.scope(parts)?;
        }
        if lacks(|flags| flags.subject.is_some()) {
            self.subject(parts)?;
        }
        if lacks(|flags| !flags.body.is_empty()) {
            self.body(parts)?;
        }
        if lacks(|flags| flags.breaking.is_some()) {
            self.breaking(parts)?;
        }
        if lacks(|flags| !flags.footers.is_empty()) {
            self.footers(parts)?;
        }
        Ok(())
    }

    fn ticket(&self, parts: &mut Parts, is_first_round: bool) -> Result<()> {
        if is_first_round && parts.ticket.is_empty() {
            parts.ticket = self.composer.branch_ticket.clone().unwrap_or_default();
        }
        let review = |ticket: &str| match self.composer.check_ticket(ticket) {
            Ok(()) => Review::default(),
            Err(error) => Review::refusal(&format!("{error}; {}", error.hints.concat())),
        };
        let help = "it goes before the header; Enter for none";
        Question { title: "Ticket:", help, suggestions: &[], review: &review }.ask(&mut parts.ticket)
    }

    fn kind(&self, parts: &mut Parts, needs_scope: bool) -> Result<()> {
        let mut choices = self.composer.choices();
        choices.retain(|choice| choice.form.has_scope() || !needs_scope);
        choices.retain(|choice| choice.kind.is_none() || self.review(&sample(choice), &["type-"]).error.is_none());
        let meaning = |choice: &Choice| {
            let described = choice.kind.as_deref().and_then(|kind| self.composer.description(kind));
            described.unwrap_or(choice.meaning).replace('\n', " ")
        };
        let labels = choices.iter().map(|choice| choice.label.width()).max().unwrap_or(0);
        let meanings = choices.iter().map(|choice| meaning(choice).width()).max().unwrap_or(0);
        let line = |choice: &Choice| {
            let (bump, _) = self.composer.bump(&self.composer.text(&sample(choice)));
            let bump = if bump == Bump::None || choice.kind.is_none() { "" } else { bump.as_str() };
            let gap = " ".repeat(labels - choice.label.width());
            format!("{}{gap}  {:meanings$}  {bump}", choice.label, meaning(choice)).trim_end().to_owned()
        };
        // A rejected draft may have a misspelt type.
        let kinds = || choices.iter().filter_map(|choice| choice.kind.as_deref());
        let meant = kinds().find(|kind| *kind == parts.kind).or_else(|| nearest(&parts.kind, kinds()));
        let earlier = choices.iter().position(|choice| !parts.kind.is_empty() && choice.kind.as_deref() == meant);
        let index = match choices.len() {
            0 | 1 => 0,
            _ => prompt::pick("Type:", &choices.iter().map(line).collect::<Vec<_>>(), earlier.unwrap_or(0))?,
        };
        let choice = choices.get(index).ok_or_else(|| {
            Error::new("no type fits the conventions, the lint rules and the flags together")
                .hint("leave `--scope` out, or check `relx rules`")
        })?;
        parts.form = choice.form;
        if let Some(kind) = &choice.kind {
            parts.kind.clone_from(kind);
        } else if choice.form != Form::Pattern {
            let review = |kind: &str| {
                self.review(&Parts { kind: kind.to_owned(), ..sample(choice) }, &["type-", "header-format"])
            };
            Question { title: "Type:", help: choice.meaning, suggestions: &[], review: &review }
                .ask(&mut parts.kind)?;
        }
        Ok(())
    }

    fn scope(&self, parts: &mut Parts) -> Result<()> {
        let help = if self.scopes.is_empty() { "Enter for none" } else { "↑↓ or Tab to pick; Enter for none" };
        let others = with_subject(parts);
        let review = |scope: &str| {
            self.review(&Parts { scope: scope.to_owned(), ..others.clone() }, &["scope-", "header-format"])
        };
        Question { title: "Scope:", help, suggestions: &self.scopes, review: &review }.ask(&mut parts.scope)
    }

    fn subject(&self, parts: &mut Parts) -> Result<()> {
        let patterns: Vec<&str> = self.composer.settings().patterns.iter().map(|pattern| pattern.as_str()).collect();
        let (title, help, rules): (_, _, &[&str]) = match parts.form {
            Form::Pattern => ("Header:", patterns.join(" or "), &["subject-", "header-", "type-", "scope-"]),
            Form::Convention(_) => {
                ("Subject:", "what changes, such as `add paging`".to_owned(), &["subject-", "header-"])
            }
        };
        let others = parts.clone();
        let review = |subject: &str| {
            if subject.is_empty() {
                return Review::refusal("say what changes");
            }
            self.with_bump(&Parts { subject: subject.to_owned(), ..others.clone() }, rules)
        };
        Question { title, help: &help, suggestions: &[], review: &review }.ask(&mut parts.subject)
    }

    fn body(&self, parts: &mut Parts) -> Result<()> {
        let others = parts.clone();
        let mut earlier = others.body.split("\n\n");
        let mut written = String::new();
        loop {
            let joined = |paragraph: &str| {
                let is_item = |line: &str| line.starts_with("- ") || line.starts_with("* ");
                let in_list = is_item(paragraph) && written.lines().last().is_some_and(is_item);
                [written.as_str(), paragraph].join(if in_list { "\n" } else { "\n\n" }).trim_matches('\n').to_owned()
            };
            // Whether the body is long enough shows only at its end.
            let review = |paragraph: &str| {
                let rules = [if paragraph.is_empty() { "body-" } else { "body-max" }, "body-case"];
                self.review(&Parts { body: joined(paragraph), ..others.clone() }, &rules)
            };
            let help = if written.is_empty() {
                "why it changes, a paragraph at a time; Enter for none"
            } else {
                "another paragraph; Enter to continue"
            };
            let mut paragraph = earlier.next().unwrap_or_default().to_owned();
            let asked = Question { title: "Body:", help, suggestions: &[], review: &review }.ask(&mut paragraph);
            written = joined(&paragraph);
            parts.body = earlier.clone().fold(written.clone(), |body, unasked| body + "\n\n" + unasked);
            asked?;
            if paragraph.is_empty() && earlier.clone().next().is_none() {
                return Ok(());
            }
        }
    }

    fn breaking(&self, parts: &mut Parts) -> Result<()> {
        // It reads like a question to say yes or no to, and `n` must never release a major.
        let meant = |answer: &str| match prompt::yes_or_no(answer) {
            Some(breaks) => breaks.then(String::new),
            None => some(answer),
        };
        let others = parts.clone();
        let review =
            |answer: &str| self.with_bump(&Parts { breaking: meant(answer), ..others.clone() }, &["footer-max"]);
        let mut answer = match others.breaking.as_deref() {
            Some("") => "yes".to_owned(),
            note => note.unwrap_or_default().to_owned(),
        };
        let help = "what users must change; Enter or `n` if nothing breaks";
        let asked = Question { title: "Breaking change:", help, suggestions: &[], review: &review }.ask(&mut answer);
        parts.breaking = meant(&answer);
        asked
    }

    fn footers(&self, parts: &mut Parts) -> Result<()> {
        let others = parts.clone();
        let mut earlier = others.footers.clone().into_iter();
        let mut written: Vec<String> = Vec::new();
        loop {
            let ticket = self.composer.branch_ticket.iter().filter(|ticket| **ticket != others.ticket);
            let footers = ticket.flat_map(|ticket| [format!("Refs: {ticket}"), format!("Closes: {ticket}")]);
            let suggestions: Vec<Suggestion> = footers
                .filter(|footer| !written.contains(footer))
                .map(|value| Suggestion { value, description: String::new() })
                .collect();
            let review = |footer: &str| {
                let parts = Parts { footers: written.iter().cloned().chain(some(footer)).collect(), ..others.clone() };
                if footer.is_empty() {
                    let status = self.review(&parts, EVERY_RULE).error.map(|error| format!("still to do: {error}"));
                    Review { error: None, status }
                } else if self.composer.is_footer(footer) {
                    self.review(&parts, &["footer-max"])
                } else {
                    Review::refusal("write `Token: value` or `Token #8`")
                }
            };
            let (help, mut footer) = ("such as `Closes #8`; Enter to finish", earlier.next().unwrap_or_default());
            let asked =
                Question { title: "Footer:", help, suggestions: &suggestions, review: &review }.ask(&mut footer);
            written.extend(some(&footer));
            parts.footers = [&written, earlier.as_slice()].concat();
            asked?;
            if footer.is_empty() && earlier.len() == 0 {
                return Ok(());
            }
        }
    }

    /// What the rules whose names start with one of `rules` say; the others wait for their own question.
    fn review(&self, parts: &Parts, rules: &[&str]) -> Review {
        if [&parts.kind, &parts.scope, &parts.subject].iter().any(|part| part.contains('\n')) {
            return Review::refusal("the header is one line");
        }
        let findings = self.composer.findings(&self.composer.text(parts));
        let first = |severity| {
            let found = findings
                .iter()
                .find(|found| found.severity == severity && rules.iter().any(|rule| found.rule.starts_with(rule)))?;
            let advice =
                found.label.as_ref().or(found.help.as_ref()).map(|advice| format!("; {advice}")).unwrap_or_default();
            Some(format!("{}{advice} [{}]", found.message, found.rule))
        };
        Review {
            error: first(Severity::Error),
            status: first(Severity::Warning).map(|warning| format!("warning: {warning}")),
        }
    }

    fn with_bump(&self, parts: &Parts, rules: &[&str]) -> Review {
        let review = self.review(parts, rules);
        let text = self.composer.text(parts);
        let length = text.lines().next().unwrap_or_default().chars().count();
        let limit = self.composer.limit("header-max-length").map(|limit| format!(" of {limit}")).unwrap_or_default();
        let summary = format!("✓ header {length}{limit} characters, bump: {}", self.composer.bump(&text).0);
        Review { status: review.status.or(Some(summary)), ..review }
    }
}

fn some(answer: &str) -> Option<String> {
    Some(answer.to_owned()).filter(|answer| !answer.is_empty())
}

/// A header needs a subject before its other parts can be checked.
fn with_subject(parts: &Parts) -> Parts {
    Parts { subject: "change it".to_owned(), ..parts.clone() }
}

fn sample(choice: &Choice) -> Parts {
    with_subject(&Parts { form: choice.form, kind: choice.kind.clone().unwrap_or_default(), ..Parts::default() })
}
