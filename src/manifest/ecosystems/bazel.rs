//! Bazel: `module(version = "…")` in `MODULE.bazel`.

use super::Ecosystem;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "MODULE.bazel");
    if let Some(source) = files.source(&path)? {
        let script = Script::new(source, &Syntax::HASH);
        let argument = |name| script.after(&[name, "="]).into_iter().find(|&at| script.caller(at) == Some("module"));
        // An empty version is left for a registry to fill in.
        let version = argument("version").and_then(|at| script.literal(at, Spelling::SemVer));
        let computed = version.is_none() && argument("version").is_some();
        let component = Component::new(Ecosystem::Bazel, &path, version.filter(|field| !field.text().is_empty()));
        inventory.add(Component { computed, ..component.named(argument("name").and_then(|at| script.string(at))) });
    }
    Ok(())
}
