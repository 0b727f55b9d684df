//! A packed package, in a temporary folder.

use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use super::manifest::Manifest;
use crate::report::{Error, Result};

pub struct Tarball {
    pub path: PathBuf,
    /// The `package.json` in it.
    pub manifest: Manifest,
    folder: TempDir,
}

impl Tarball {
    /// The one that a package manager has written into `folder`.
    pub fn find(folder: TempDir) -> Result<Self> {
        let Some(file) = fs_err::read_dir(folder.path())?.next() else {
            return Err(Error::new("the package manager wrote no tarball"));
        };
        let path = file?.path();
        for entry in tar::Archive::new(GzDecoder::new(fs_err::File::open(&path)?)).entries()? {
            let mut entry = entry?;
            if is_manifest(&entry.path()?) {
                let mut bytes = Vec::new();
                entry.read_to_end(&mut bytes)?;
                return Ok(Self { manifest: Manifest::parse("the packed package.json", &bytes)?, path, folder });
            }
        }
        Err(Error::new("the packed tarball has no package.json"))
    }

    /// Gives dependencies other specifiers: each change is a table, a name and the specifier.
    pub fn set_dependencies(&mut self, changes: Vec<(&str, &str, String)>) -> Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        for (table, name, specifier) in changes {
            self.manifest.json[table][name] = specifier.into();
        }
        let manifest = format!("{:#}\n", self.manifest.json);
        let new = tempfile::NamedTempFile::new_in(self.folder.path())?;
        let mut builder = tar::Builder::new(GzEncoder::new(new.as_file(), Compression::default()));
        for entry in tar::Archive::new(GzDecoder::new(fs_err::File::open(&self.path)?)).entries()? {
            let entry = entry?;
            let (mut header, path) = (entry.header().clone(), entry.path()?.into_owned());
            if is_manifest(&path) {
                header.set_size(manifest.len() as u64);
                builder.append_data(&mut header, path, manifest.as_bytes())?;
            } else {
                builder.append_data(&mut header, path, entry)?;
            }
        }
        builder.into_inner()?.finish()?;
        new.persist(&self.path).map_err(|error| error.error)?;
        Ok(())
    }
}

/// All files are in one top folder, usually `package`.
fn is_manifest(path: &Path) -> bool {
    path.components().count() == 2 && path.ends_with("package.json")
}
