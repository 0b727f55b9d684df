//! The questions that lead to a message, each checked by the linter as it is answered.

use unicode_width::UnicodeWidthStr;

use super::composer::{Composer, Parts};
use super::flags::Flags;
use super::form::{Choice, Form};
use super::prompt::{self, Question, Review};
use crate::lint::Severity;
use crate::report::{Error, Result};
use crate::text::printable;
use crate::version::Bump;

/// What the name of every rule starts with.
const EVERY_RULE: &[&str] = &[""];

pub struct Interview<'a> {
    pub composer: &'a Composer<'a>,
    /// The likeliest first.
    pub scopes: Vec<String>,
    /// The ticket that the branch is named after.
    pub ticket: Option<String>,
}

impl Interview<'_> {
    /// Asks for each part that `given` lacks. `parts` holds the answers so far, also if the user breaks off.
    pub fn run(&self, parts: &mut Parts, given: Option<&Flags>) -> Result<()> {
        let lacks = |has: fn(&Flags) -> bool| !given.is_some_and(has);
        if lacks(|flags| flags.kind.is_some()) {
            self.kind(parts, given.is_some() && !parts.scope.is_empty())?;
        }
        if parts.form.has_scope() && lacks(|flags| flags.scope.is_some()) {
            let help = if self.scopes.is_empty() { "Enter for none" } else { "↑↓ or Tab to pick; Enter for none" };
            let review = |scope: &str| {
                self.review(&Parts { scope: scope.to_owned(), ..with_subject(parts) }, &["scope-", "header-format"])
            };
            parts.scope =
                Question { title: "Scope:", help, initial: &parts.scope, offers: &self.scopes, review: &review }
                    .ask()?;
        }
        if lacks(|flags| flags.subject.is_some()) {
            self.subject(parts)?;
        }
        if lacks(|flags| !flags.body.is_empty()) {
            self.body(parts)?;
        }
        if lacks(|flags| flags.breaking.is_some()) {
            let review = |note: &str| self.with_bump(&Parts { breaking: some(note), ..parts.clone() }, &["footer-max"]);
            let (help, initial) =
                ("what users must change; Enter if nothing breaks", parts.breaking.as_deref().unwrap_or_default());
            parts.breaking =
                some(&Question { title: "Breaking change:", help, initial, offers: &[], review: &review }.ask()?);
        }
        if lacks(|flags| !flags.footers.is_empty()) {
            self.footers(parts)?;
        }
        Ok(())
    }

    fn kind(&self, parts: &mut Parts, needs_scope: bool) -> Result<()> {
        let mut choices = self.composer.choices();
        choices.retain(|choice| choice.form.has_scope() || !needs_scope);
        choices.retain(|choice| choice.kind.is_none() || self.review(&sample(choice), &["type-"]).error.is_none());
        let widest = |of: fn(&Choice) -> &str| choices.iter().map(|choice| of(choice).width()).max().unwrap_or(0);
        let (labels, meanings) = (widest(|choice| &choice.label), widest(|choice| choice.meaning));
        let line = |choice: &Choice| {
            let (bump, _) = self.composer.bump(&self.composer.text(&sample(choice)));
            let bump = if bump == Bump::None || choice.kind.is_none() { "" } else { bump.as_str() };
            let gap = " ".repeat(labels - choice.label.width());
            format!("{}{gap}  {:meanings$}  {bump}", choice.label, choice.meaning).trim_end().to_owned()
        };
        let earlier = choices.iter().position(|choice| choice.kind.as_ref() == Some(&parts.kind));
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
            parts.kind =
                Question { title: "Type:", help: choice.meaning, initial: &parts.kind, offers: &[], review: &review }
                    .ask()?;
        }
        Ok(())
    }

    fn subject(&self, parts: &mut Parts) -> Result<()> {
        let patterns: Vec<&str> = self.composer.settings().patterns.iter().map(|pattern| pattern.as_str()).collect();
        let (title, help, rules): (_, _, &[&str]) = match parts.form {
            Form::Pattern => ("Header:", patterns.join(" or "), &["subject-", "header-", "type-", "scope-"]),
            Form::Convention(_) => {
                ("Subject:", "what changes, such as `add paging`".to_owned(), &["subject-", "header-"])
            }
        };
        let review = |subject: &str| {
            if subject.is_empty() {
                return Review::refusal("say what changes");
            }
            self.with_bump(&Parts { subject: subject.to_owned(), ..parts.clone() }, rules)
        };
        let help = printable(&help);
        parts.subject = Question { title, help: &help, initial: &parts.subject, offers: &[], review: &review }.ask()?;
        Ok(())
    }

    fn body(&self, parts: &mut Parts) -> Result<()> {
        let earlier = parts.body.clone();
        let mut earlier = earlier.split("\n\n");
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
                self.review(&Parts { body: joined(paragraph), ..parts.clone() }, &rules)
            };
            let help = if written.is_empty() {
                "why it changes, a paragraph at a time; Enter for none"
            } else {
                "another paragraph; Enter to go on"
            };
            let paragraph = Question {
                title: "Body:",
                help,
                initial: earlier.next().unwrap_or_default(),
                offers: &[],
                review: &review,
            }
            .ask()?;
            written = joined(&paragraph);
            parts.body = earlier.clone().fold(written.clone(), |body, unasked| body + "\n\n" + unasked);
            if paragraph.is_empty() && earlier.clone().next().is_none() {
                return Ok(());
            }
        }
    }

    fn footers(&self, parts: &mut Parts) -> Result<()> {
        let mut earlier = parts.footers.clone().into_iter();
        let mut written: Vec<String> = Vec::new();
        loop {
            let offers = self.ticket.iter().flat_map(|ticket| [format!("Refs: {ticket}"), format!("Closes: {ticket}")]);
            let offers: Vec<String> = offers.filter(|offer| !written.contains(offer)).collect();
            let review = |footer: &str| {
                let parts = Parts { footers: written.iter().cloned().chain(some(footer)).collect(), ..parts.clone() };
                if footer.is_empty() {
                    let status = self.review(&parts, EVERY_RULE).error.map(|error| format!("still to do: {error}"));
                    Review { error: None, status }
                } else if self.composer.is_footer(footer) {
                    self.review(&parts, &["footer-max"])
                } else {
                    Review::refusal("write `Token: value` or `Token #8`")
                }
            };
            let (help, initial) = ("such as `Closes #8`; Enter to finish", earlier.next().unwrap_or_default());
            let footer =
                Question { title: "Footer:", help, initial: &initial, offers: &offers, review: &review }.ask()?;
            written.extend(some(&footer));
            parts.footers = [&written, earlier.as_slice()].concat();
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

/// A header needs a subject before its other parts can be judged.
fn with_subject(parts: &Parts) -> Parts {
    Parts { subject: "change it".to_owned(), ..parts.clone() }
}

fn sample(choice: &Choice) -> Parts {
    with_subject(&Parts { form: choice.form, kind: choice.kind.clone().unwrap_or_default(), ..Parts::default() })
}
