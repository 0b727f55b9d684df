//! What a stable release does to the change files: it removes those that it used.

use rustc_hash::FxHashSet;

use super::FileOp;
use crate::manifest::Tree;
use crate::manifest::change_file::{Content, PRE_MODE_FILE, PreMode, Request, is_change_file};
use crate::project::Project;
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Bump, Change, Decision};

/// A file that also names a package that is not released loses only the lines of the others. A file that asks for
/// no release goes too.
pub fn removals(project: &Project<'_>, tree: &dyn Tree, due: &[&Decision]) -> Result<Vec<FileOp>> {
    let uses_files = |decision: &Decision| project.packages()[decision.package_id].version.uses_change_files();
    let stable: Vec<_> =
        due.iter().filter(|it| it.next.as_ref().is_some_and(Version::is_stable) && uses_files(it)).collect();
    if stable.is_empty() {
        return Ok(Vec::new());
    }
    let files = stable.iter().flat_map(|decision| &decision.changes).filter_map(Change::file);
    let released: FxHashSet<(&str, &str)> =
        files.flat_map(|file| file.names.iter().map(|name| (file.path.as_str(), name.as_str()))).collect();
    let mut ops = Vec::new();
    for path in tree.list()?.into_iter().filter(|path| is_change_file(path) || path == PRE_MODE_FILE) {
        let Some(old) = tree.read(&path)? else { continue };
        if path == PRE_MODE_FILE {
            if PreMode::parse(&old)? == PreMode::Exited {
                ops.push(FileOp::Remove { path, old });
            }
            continue;
        }
        let content = Content::parse(&path, &old)?;
        let stays = |request: &Request| !released.contains(&(path.as_str(), request.package.as_str()));
        if !content.requests.iter().any(|request| stays(request) && request.bump > Bump::None) {
            ops.push(FileOp::Remove { path, old });
        } else if !content.requests.iter().all(stays) {
            ops.push(FileOp::Write { new: content.retaining(stays), path, old: Some(old) });
        }
    }
    Ok(ops)
}
