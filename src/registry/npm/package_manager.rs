//! Which package manager a project uses, and how they differ.

use std::fmt;
use std::path::Path;
use std::process::Command;

use super::manifest::Manifest;
use crate::process::child;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PackageManager {
    Npm,
    Pnpm,
    YarnClassic,
    /// Yarn 2 and later.
    YarnBerry,
    Bun,
}

impl PackageManager {
    /// That of the first of `folders` that names one or has a lock file, and that folder. Only reads files.
    pub fn detect<'p>(folders: &[&'p Path]) -> (Self, Option<&'p Path>) {
        let declared = folders.iter().find_map(|folder| Self::declared_in(folder));
        let locked = folders.iter().find_map(|folder| Some((Self::by_files_in(folder)?, *folder)));
        (declared.or(locked.map(|(manager, _)| manager)).unwrap_or(Self::Npm), locked.map(|(_, folder)| folder))
    }

    fn declared_in(folder: &Path) -> Option<Self> {
        let manifest = Manifest::read(folder).ok()??;
        let pinned = manifest.json["packageManager"].as_str().map(|text| text.split_once('@').unwrap_or((text, "")));
        let (name, version) = pinned.or(manifest.dev_engine())?;
        let major = version.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
        match (name, major) {
            ("npm", _) => Some(Self::Npm),
            ("pnpm", _) => Some(Self::Pnpm),
            ("bun", _) => Some(Self::Bun),
            ("yarn", None) => Some(Self::yarn_in(folder)),
            ("yarn", Some("0" | "1")) => Some(Self::YarnClassic),
            ("yarn", Some(_)) => Some(Self::YarnBerry),
            _ => None,
        }
    }

    fn by_files_in(folder: &Path) -> Option<Self> {
        let has = |names: &[&str]| names.iter().any(|name| folder.join(name).is_file());
        if has(&["pnpm-lock.yaml", "pnpm-workspace.yaml"]) {
            Some(Self::Pnpm)
        } else if has(&["bun.lock", "bun.lockb"]) {
            // Before Yarn, because Bun can write a yarn.lock too.
            Some(Self::Bun)
        } else if has(&["yarn.lock", ".yarnrc.yml"]) {
            Some(Self::yarn_in(folder))
        } else if has(&["package-lock.json", "npm-shrinkwrap.json"]) {
            Some(Self::Npm)
        } else {
            None
        }
    }

    fn yarn_in(folder: &Path) -> Self {
        let lock = folder.join("yarn.lock");
        let lock = if lock.is_file() { std::fs::read_to_string(lock).unwrap_or_default() } else { String::new() };
        let has_settings = folder.join(".yarnrc.yml").exists() && !lock.contains("# yarn lockfile v1");
        if has_settings || lock.contains("\n__metadata:") { Self::YarnBerry } else { Self::YarnClassic }
    }

    /// Whether its `pack` turns `specifier` into one for a registry.
    pub fn resolves(self, specifier: &str) -> bool {
        let protocols: &[&str] = match self {
            Self::Npm | Self::YarnClassic => &[],
            Self::Pnpm | Self::YarnBerry => &["workspace:", "catalog:", "jsr:"],
            Self::Bun => &["workspace:", "catalog:"],
        };
        protocols.iter().any(|protocol| specifier.starts_with(protocol))
    }

    /// Whether npm would pack `manifest` wrongly in its place.
    pub fn is_needed_for(self, manifest: &Manifest) -> bool {
        matches!(self, Self::Pnpm | Self::YarnBerry) && manifest.has_overrides()
            || manifest.local_dependencies().any(|dependency| self.resolves(dependency.specifier))
    }

    pub fn program(self) -> &'static str {
        match self {
            Self::Npm => "npm",
            Self::Pnpm => "pnpm",
            Self::YarnClassic | Self::YarnBerry => "yarn",
            Self::Bun => "bun",
        }
    }

    /// `None` if it is not on PATH. Starts nothing.
    pub fn command(self, folder: &Path) -> Option<Command> {
        let endings: &[&str] = if cfg!(windows) { &[".exe", ".cmd"] } else { &[""] };
        let path = std::env::var_os("PATH")?;
        let candidates =
            |it: std::path::PathBuf| endings.iter().map(move |end| it.join(self.program().to_owned() + end));
        let file = std::env::split_paths(&path).flat_map(candidates).find(|file| file.is_file())?;
        let mut command = Command::new(file.file_name()?);
        // Corepack would otherwise add `packageManager` to a package.json that has none.
        command.current_dir(folder).env("COREPACK_ENABLE_AUTO_PIN", "0");
        Some(command)
    }

    /// The major version that runs in `folder`; `None` if none does, or the other kind of Yarn.
    /// This may run the project's own code, such as `yarnPath`.
    pub fn major_version(self, folder: &Path) -> Option<u64> {
        let mut command = self.command(folder)?;
        command.arg("--version");
        let output = child::ask(command).ok().filter(|output| output.status.success())?;
        let major = String::from_utf8_lossy(&output.stdout).lines().last()?.split('.').next()?.parse().ok()?;
        match self {
            Self::YarnClassic if major > 1 => None,
            Self::YarnBerry if major < 2 => None,
            _ => Some(major),
        }
    }
}

impl fmt::Display for PackageManager {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Npm | Self::Pnpm => self.program(),
            Self::YarnClassic => "Yarn 1",
            Self::YarnBerry => "Yarn 2 or later",
            Self::Bun => "Bun",
        })
    }
}

/// `folder` and those above it, up to `root`.
pub fn folders_up<'p>(folder: &'p Path, root: &Path) -> Vec<&'p Path> {
    folder.ancestors().take_while(|folder| folder.starts_with(root)).collect()
}
