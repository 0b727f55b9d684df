//! `relx rules`.

use super::{Context, Exit};
use crate::report::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args, _context: &Context) -> Result<Exit> {
    Err(Error::new("this command is not built yet"))
}
