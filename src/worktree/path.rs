//! A path as git names it: bytes, from the repository's root, with `/` between the parts.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(from = "String", into = "String")]
pub struct GitPath(Vec<u8>);

impl GitPath {
    pub fn new(bytes: impl AsRef<[u8]>) -> Self {
        Self(bytes.as_ref().to_vec())
    }

    /// The paths of a git command's `-z` output.
    pub fn split(output: &[u8]) -> impl Iterator<Item = Self> {
        output.split(|&byte| byte == 0).filter(|path| !path.is_empty()).map(Self::new)
    }

    /// The input of a git command's `-z --stdin`.
    pub fn join<'a>(paths: impl IntoIterator<Item = &'a Self>) -> Vec<u8> {
        paths.into_iter().flat_map(|path| path.0.iter().copied().chain([0])).collect()
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    #[cfg(unix)]
    fn to_path(&self) -> PathBuf {
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(&self.0).into()
    }

    #[cfg(not(unix))]
    fn to_path(&self) -> PathBuf {
        self.to_string().into()
    }

    pub fn under(&self, folder: &Path) -> PathBuf {
        folder.join(self.to_path())
    }

    /// `HEAD:path`, git's name for the committed file.
    pub fn in_head(&self) -> OsString {
        let mut name = OsString::from("HEAD:");
        name.push(self.to_path());
        name
    }
}

/// A few of `paths`, for a message.
pub fn listed(paths: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const SHOWN: usize = 5;
    let mut paths = paths.into_iter();
    let shown = paths.by_ref().take(SHOWN).map(|path| path.to_string()).collect::<Vec<_>>().join(", ");
    match paths.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

impl fmt::Display for GitPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(&self.0))
    }
}

impl From<String> for GitPath {
    fn from(encoded: String) -> Self {
        Self(percent_decode_str(&encoded).collect())
    }
}

impl From<GitPath> for String {
    fn from(path: GitPath) -> Self {
        percent_encode(&path.0, ESCAPED).to_string()
    }
}
