//! `[[publish]]` with a `command`.

use std::fmt;

use super::Item;
use super::checkout::Checkout;
use super::step::{Source, Step, Steps};
use crate::process::shell::{Session, Variables};
use crate::report::Result;

struct Custom<'a> {
    command: &'a str,
    done_if: Option<&'a str>,
    item: &'a Item,
    values: Variables,
    source: Source<'a>,
}

pub fn steps<'a>(items: &[&'a Item], command: &'a str, done_if: Option<&'a str>, source: Source<'a>) -> Steps<'a> {
    let step =
        |&item: &&'a Item| Box::new(Custom { command, done_if, item, values: item.release.values(), source }) as _;
    items.iter().map(step).collect()
}

impl Custom<'_> {
    fn shell(&self) -> Result<Session<'_>> {
        Ok(self.source.shell.session(self.source.repo, &self.values)?.with_forge_tokens())
    }
}

impl Step for Custom<'_> {
    fn item(&self) -> &Item {
        self.item
    }

    fn check_access(&self) -> Result<()> {
        Ok(())
    }

    fn is_done(&self) -> Result<Option<bool>> {
        self.done_if.map(|test| self.shell()?.succeeds(test)).transpose()
    }

    fn run(&self, _: &Checkout<'_>) -> Result<()> {
        self.shell()?.run(self.command)
    }
}

impl fmt::Display for Custom<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "publish {} with `{}`", self.values.tag, self.command)
    }
}
