//! `relx lint --ci`.

use super::{Judge, Report};
use crate::cli::Context;
use crate::report::{Error, Result};

pub(super) fn run(_context: &Context, _judge: &Judge<'_>) -> Result<Report> {
    Err(Error::new("`--ci` is not built yet"))
}

pub(super) fn annotate(_report: &Report, _context: &Context) -> Result<()> {
    Err(Error::new("`--ci` is not built yet"))
}
