//! Findings in the forms that CI systems read.

use super::{Format, Report};
use crate::cli::Context;
use crate::report::{Error, Result};

pub(super) fn print(_format: Format, _report: &Report, _context: &Context) -> Result<()> {
    Err(Error::new("this format is not built yet"))
}
