//! `relx config`: the settings in force.

use super::args::Format;
use super::{Context, Exit};
use crate::report::Result;

#[derive(clap::Args)]
pub struct Args {
    /// `text` is TOML that loads as a config
    #[arg(long, default_value = "text")]
    format: Format,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let config = context.config()?;
    match args.format {
        Format::Text => context.console.result(&config.to_toml()?),
        Format::Json => context.console.json(config)?,
    }
    Ok(Exit::Done)
}
