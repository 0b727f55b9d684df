//! The files that `[forge] assets` names.

use std::path::Path;

use crate::forge::{Asset, Limits};
use crate::registry::ReleasedPackage;
use crate::report::{Error, Result};
use crate::text::{Glob, fill};

/// One entry of `assets`, for one release.
#[derive(Clone)]
pub struct AssetPattern(Glob);

impl AssetPattern {
    /// The entries for `package`. One that lies within a package's folder is for that package alone.
    pub fn of(globs: &[Glob], package: &ReleasedPackage) -> Result<Vec<Self>> {
        let (version, name) = (package.version.to_string(), package.name.as_deref().unwrap_or_default());
        let values = [("version", &*version), ("tag", &package.tag), ("package", name)];
        let filled = globs.iter().map(|glob| fill(glob.as_str().trim_start_matches("./"), &values));
        let ours = filled.filter(|text| !package.belongs_elsewhere(text));
        ours.map(|text| Glob::try_from(text).map(Self).map_err(Error::new)).collect()
    }

    pub fn step_id(&self, tag: &str) -> String {
        format!("upload:{tag}:{self}")
    }

    /// The asset's name, if the entry names one file.
    pub fn name(&self) -> Option<&str> {
        self.0.as_str().rsplit('/').next().filter(|_| self.0.is_literal())
    }

    /// The matching files below `root`, in order.
    pub fn find(&self, root: &Path, package: &ReleasedPackage) -> Result<Vec<Asset>> {
        let parts: Vec<&str> = self.0.as_str().split('/').collect();
        let fixed = parts.iter().take_while(|part| !part.contains(['*', '?', '[', '{', '\\'])).count();
        let depth = if self.0.as_str().contains("**") { usize::MAX } else { parts.len() - fixed };
        let mut found = Vec::new();
        let mut pending = vec![(parts[..fixed].join("/"), depth)];
        while let Some((path, depth)) = pending.pop() {
            let place = root.join(&path);
            if place.is_file() && self.0.matches_path(&path) && !package.belongs_elsewhere(&path) {
                found.push(Asset { name: path.rsplit('/').next().unwrap_or_default().to_owned(), path: place });
            } else if depth > 0 && place.is_dir() {
                for entry in fs_err::read_dir(&place)? {
                    let entry = entry?;
                    let name = entry.file_name().to_string_lossy().into_owned();
                    // A link to a folder may lead round in a circle.
                    let below = if entry.file_type()?.is_symlink() { 0 } else { depth - 1 };
                    if name != ".git" {
                        pending.push((if path.is_empty() { name } else { format!("{path}/{name}") }, below));
                    }
                }
            }
        }
        found.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(found)
    }

    /// A pattern for any package's files, such as `packages/*/dist/*`, may have none for this one.
    pub fn is_required(&self, package: &ReleasedPackage) -> bool {
        package.name.is_none() || self.0.is_literal() || package.holds(self.0.as_str())
    }

    pub fn unmatched(&self) -> Error {
        Error::new(format!("`{}` in `[forge] assets` matches no file", self.0))
    }
}

impl std::fmt::Display for AssetPattern {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

/// `assets` with each file once. Fails on what a forge would refuse.
pub fn checked(assets: Vec<Asset>, limits: Limits) -> Result<Vec<Asset>> {
    let mut unique: Vec<Asset> = Vec::new();
    for asset in assets {
        match unique.iter().find(|other| other.name == asset.name) {
            Some(other) if other.path == asset.path => continue,
            Some(other) => {
                let (one, other) = (other.path.display(), asset.path.display());
                return Err(Error::new(format!("two assets are named {}: {one} and {other}", asset.name))
                    .hint("rename one of them: the assets of a release have no folders"));
            }
            None => {}
        }
        let size = fs_err::File::open(&asset.path)?.metadata()?.len();
        if size == 0 && !limits.takes_empty_assets {
            return Err(Error::new(format!(
                "{} is empty, and the forge does not accept empty assets",
                asset.path.display()
            ))
            .hint("check the build, or leave the file out of `[forge] assets`"));
        }
        if let Some(limit) = limits.asset.filter(|&limit| size > limit) {
            return Err(Error::new(format!(
                "{} has {size} bytes, and the forge's limit is {limit}",
                asset.path.display()
            ))
            .hint("split or compress it"));
        }
        unique.push(asset);
    }
    Ok(unique)
}
