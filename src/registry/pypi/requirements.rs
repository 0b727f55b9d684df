//! What a built package needs, as its sdist states it.

use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;

use crate::report::{Error, Result};

/// Fails if the sdist at `file` needs a path, as Poetry writes it for `{ path = "../lib" }`.
pub fn check(name: &str, file: &Path) -> Result<()> {
    let metadata = metadata(file)?;
    let headers = metadata.lines().take_while(|line| !line.is_empty());
    let mut urls = headers.filter_map(|line| line.strip_prefix("Requires-Dist:")?.split_once('@'));
    let is_local = |url: &str| !url.contains("://") && !url.contains('@') || url.contains("file:");
    let Some((needed, _)) = urls.find(|(_, url)| is_local(url)) else { return Ok(()) };
    let needed = needed.trim();
    Err(Error::new(format!("nobody could install {name}: it needs {needed} from a path on this machine"))
        .hint(format!("give {needed} a range of versions in `[project] dependencies`"))
        .hint("keep the path for development in `[tool.uv.sources]`, or in a dependency group of Poetry"))
}

fn metadata(file: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    for entry in tar::Archive::new(GzDecoder::new(fs_err::File::open(file)?)).entries()? {
        let mut entry = entry?;
        let path = entry.path()?;
        if path.components().count() == 2 && path.ends_with("PKG-INFO") {
            entry.read_to_end(&mut bytes)?;
            break;
        }
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
