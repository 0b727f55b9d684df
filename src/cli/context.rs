//! What every command starts from: the console, and the config, read when first asked for.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anstream::ColorChoice;

use super::args::{Color, Global};
use super::output::{Console, logger};
use crate::config::{self, Config};
use crate::forge::Trust;
use crate::report::{Error, Reporter, Result};

/// A dry run may meet a stranger's branch, so only a real run trusts the config.
pub fn trust(dry_run: bool) -> Trust {
    if dry_run { Trust::Environment } else { Trust::Config }
}

pub struct Context {
    pub console: Console,
    config_file: Option<PathBuf>,
    config: OnceCell<Config>,
}

impl Context {
    pub fn new(global: &Global) -> Self {
        let color = match global.color {
            Color::Auto => ColorChoice::Auto,
            Color::Always => ColorChoice::Always,
            Color::Never => ColorChoice::Never,
        };
        if global.verbose {
            logger::install();
        }
        Self { console: Console::new(color, global.quiet), config_file: global.config.clone(), config: OnceCell::new() }
    }

    /// Obeys `-C`. From here on, paths are relative to that folder, as they do for git.
    pub fn enter(&self, global: &Global) -> Result<()> {
        let Some(directory) = &global.directory else {
            return Ok(());
        };
        std::env::set_current_dir(directory).map_err(|error| {
            Error::caused(format_args!("cannot enter {}", directory.display()), error)
                .hint("give `-C` a folder that exists")
        })
    }

    /// The file that `--config` names.
    pub fn config_file(&self) -> Option<&Path> {
        self.config_file.as_deref()
    }

    pub fn config(&self) -> Result<&Config> {
        if let Some(config) = self.config.get() {
            return Ok(config);
        }
        let config = match self.config_file() {
            Some(path) => config::load_file(path)?,
            None => {
                let root = config::Root::find()?;
                let config = config::load(&root)?;
                config::unread_nearby(&config, &root).iter().for_each(|path| self.warn_of_unread(path));
                config
            }
        };
        Ok(self.config.get_or_init(|| config))
    }

    /// For a config in a subfolder.
    pub fn warn_of_unread(&self, path: &str) {
        self.console.warn(&format!(
            "{path} is not used: relx reads only the {} at the top of the repository. \
             Move its settings there, or name it in `extends`",
            config::FILE_NAME
        ));
    }
}
