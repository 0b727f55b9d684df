//! `relx config`: the effective settings.

use serde_json::{Map, json};

use super::args::Format;
use super::{Context, Exit, help};
use crate::config::{self, Config, Origins};
use crate::git::Repo;
use crate::report::Result;

#[derive(clap::Args)]
#[command(after_help = help::CONFIG)]
pub struct Args {
    /// The output format; `text` is TOML that you can use as a config
    #[arg(long, default_value = "text")]
    format: Format,
    /// Show the file and line of each value; always on in `text` if the config uses `extends`
    ///
    /// A value without an origin is a default. With `--format json`, the result is an object with the keys `config`,
    /// `files` and `origins`.
    #[arg(long)]
    show_origin: bool,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (config, console) = (context.config()?, &context.console);
    warn_of_unread(context, config)?;
    match args.format {
        Format::Text if args.show_origin || config.layers.names().count() > 1 => {
            console.result(&format!("# A value without a comment is a default.\n{}", Origins::of(config)?.toml));
        }
        Format::Text => console.result(&config.to_toml()?),
        Format::Json if args.show_origin => {
            let origins = Origins::of(config)?.by_key.into_iter();
            let origins: Map<_, _> =
                origins.map(|(key, at)| (key, json!({"file": at.file, "line": at.line}))).collect();
            let files: Vec<&str> = config.layers.names().collect();
            console.json(&json!({"config": config, "files": files, "origins": origins}))?;
        }
        Format::Json => console.json(config)?,
    }
    Ok(Exit::Done)
}

/// Of the configs in subfolders, beyond those that every command warns of.
pub(super) fn warn_of_unread(context: &Context, config: &Config) -> Result<()> {
    if context.config_file().is_none()
        && let Ok(Some(repo)) = Repo::find()
    {
        let told = config::unread_nearby(config, &config::Root::find()?);
        for path in config::unread_tracked(config, &repo)?.iter().filter(|path| !told.contains(path)) {
            context.warn_of_unread(path);
        }
    }
    Ok(())
}
