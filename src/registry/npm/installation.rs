//! The `npm` on PATH: its version, and where its settings are.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use serde_json::Value;
use tempfile::TempDir;

use super::manifest::version_in;
use crate::forge::Trust;
use crate::process::child;
use crate::report::{Error, Result};
use crate::scheme::Version;

const PROGRAM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// What npm says of itself, without any project's settings.
pub struct Installation {
    pub version: Option<Version>,
    /// `None` if npm hides it, as it does with a URL that holds a secret.
    pub registry: Option<String>,
    /// The user's `.npmrc`, then the global one.
    pub settings_files: Vec<PathBuf>,
}

impl Installation {
    /// Starts npm only the first time.
    pub fn get(root: &Path, trust: Trust) -> Result<&'static Self> {
        static KNOWN: OnceLock<Installation> = OnceLock::new();
        if let Some(known) = KNOWN.get() {
            return Ok(known);
        }
        let empty = empty_project()?;
        // A version manager picks npm by the folder.
        let mut command = npm_in(if trust == Trust::Config { root } else { empty.path() });
        command.args(["config", "list", "--json", "--global"]);
        let output = child::ask(command)?;
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(Error::new(format!("npm cannot read its settings: {}", complaint.trim())));
        }
        let settings: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        let files = ["userconfig", "globalconfig"].iter().filter_map(|key| settings[key].as_str());
        Ok(KNOWN.get_or_init(|| Self {
            version: version_in(&settings["npm-version"]),
            registry: settings["registry"].as_str().map(str::to_owned),
            settings_files: files.map(PathBuf::from).collect(),
        }))
    }
}

pub fn npm_in(folder: &Path) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(folder).env("npm_config_update_notifier", "false");
    command
}

/// A folder in which npm finds no project's settings, whatever is above it.
pub fn empty_project() -> Result<TempDir> {
    let folder = tempfile::Builder::new().prefix("relx-npm-").tempdir()?;
    fs_err::write(folder.path().join("package.json"), "{}")?;
    Ok(folder)
}
