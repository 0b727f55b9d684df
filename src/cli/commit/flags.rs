//! The parts of a message that the command line gives.

use super::composer::{Composer, Parts};
use super::form::Form;
use crate::message::Parser;
use crate::report::{Error, Result};

const MESSAGE: &str = "Message options";

#[derive(clap::Args)]
pub struct Flags {
    /// The type, such as `feat`, or a gitmoji (its emoji, `:shortcode:` or name)
    #[arg(short = 't', long = "type", value_name = "TYPE", help_heading = MESSAGE)]
    pub kind: Option<String>,
    /// The part of the project that changes
    #[arg(long, help_heading = MESSAGE)]
    pub scope: Option<String>,
    /// What changes, in one line
    ///
    /// If the config sets `commit.patterns` and you give no `--type`, this is the whole header.
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = MESSAGE)]
    pub subject: Option<String>,
    /// Why it changes; repeat it for more paragraphs. Long lines are wrapped
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = MESSAGE)]
    pub body: Vec<String>,
    /// Mark the change as breaking, and describe what breaks
    ///
    /// If TEXT is empty, the subject is the description.
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = MESSAGE)]
    pub breaking: Option<String>,
    /// A footer, such as `Refs: #8`; can be repeated
    #[arg(long = "footer", value_name = "TEXT", help_heading = MESSAGE)]
    pub footers: Vec<String>,
    /// A ticket, such as `AB-12`; `commit.ticket-position` sets where it goes
    #[arg(long, value_name = "KEY", help_heading = MESSAGE)]
    pub ticket: Option<String>,
}

impl Flags {
    /// The flags that a header still needs.
    pub fn missing(&self, composer: &Composer<'_>) -> Vec<&'static str> {
        let flags = [(self.determines_form(composer), "--type"), (self.subject.is_some(), "--subject")];
        flags.into_iter().filter(|(has, _)| !has).map(|(_, flag)| flag).collect()
    }

    pub fn are_empty(&self) -> bool {
        [&self.kind, &self.scope, &self.subject, &self.breaking, &self.ticket].iter().all(|flag| flag.is_none())
            && self.body.is_empty()
            && self.footers.is_empty()
    }

    /// `own`, which these flags gave, with the `earlier` answers in place of the flags that are missing.
    pub fn over(&self, own: Parts, earlier: Parts) -> Parts {
        let (form, kind) = if self.kind.is_some() { (own.form, own.kind) } else { (earlier.form, earlier.kind) };
        Parts {
            form,
            kind,
            scope: if self.scope.is_some() { own.scope } else { earlier.scope },
            subject: if self.subject.is_some() { own.subject } else { earlier.subject },
            body: if self.body.is_empty() { earlier.body } else { own.body },
            breaking: own.breaking.or(earlier.breaking),
            footers: if self.footers.is_empty() { earlier.footers } else { own.footers },
            ticket: if self.ticket.is_some() { own.ticket } else { earlier.ticket },
        }
    }

    /// Whether the form of the header is known without asking for a type.
    fn determines_form(&self, composer: &Composer<'_>) -> bool {
        self.kind.is_some() || composer.settings().conventions.is_empty() || self.is_whole_header(composer)
    }

    fn is_whole_header(&self, composer: &Composer<'_>) -> bool {
        let is_pattern = |subject: &str| {
            Parser::new(composer.settings())
                .parse(subject)
                .head()
                .is_some_and(|head| head.matches() && head.convention().is_none())
        };
        self.subject.as_deref().is_some_and(is_pattern)
    }

    /// The parts so far. Until a type is chosen, the form is that of a pattern.
    pub fn parts(&self, composer: &Composer<'_>) -> Result<Parts> {
        let line = |flag: &str, value: &Option<String>| match value.as_deref().unwrap_or_default().trim() {
            text if text.contains(['\n', '\r']) => {
                Err(Error::new(format!("`{flag}` has more than one line")).hint("give the other lines as `--body`"))
            }
            text => Ok(text.to_owned()),
        };
        let (kind, scope, subject) =
            (line("--type", &self.kind)?, line("--scope", &self.scope)?, line("--subject", &self.subject)?);
        let form = if self.kind.is_some() { Form::of_type(&kind, composer.settings())? } else { Form::Pattern };
        if self.determines_form(composer) && !scope.is_empty() && !form.has_scope() {
            return Err(Error::new(match form {
                Form::Convention(convention) => {
                    format!("a header in {} has no scope: `{}`", convention.name(), convention.shape())
                }
                Form::Pattern => "relx cannot put a scope into a header of `commit.patterns`".to_owned(),
            })
            .hint("leave `--scope` out"));
        }
        let footers: Vec<String> = self.footers.iter().map(|footer| footer.trim().to_owned()).collect();
        if let Some(footer) = footers.iter().find(|footer| !composer.is_footer(footer)) {
            return Err(Error::new(format!("`{footer}` is not a footer")).hint(
                "write `Token: value` or `Token #8`, with hyphens for spaces in the token; other text goes in `--body`",
            ));
        }
        let breaking = self.breaking.as_deref().map(|note| note.trim().to_owned());
        let ticket = line("--ticket", &self.ticket)?;
        composer.check_ticket(&ticket)?;
        Ok(Parts { form, kind, scope, subject, body: self.body.join("\n\n"), breaking, footers, ticket })
    }
}
