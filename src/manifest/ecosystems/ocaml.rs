//! OCaml: `dune-project`, `*.opam` and `esy.json`.
//!
//! For opam and dune, a pre-release is written as `1.3.0~rc.1`.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

const DUNE: Syntax = Syntax { line_comments: &[";"], block_comment: None, quotes: &["\""], long_strings: true };
const OPAM: Syntax =
    Syntax { line_comments: &["#"], block_comment: Some(("(*", "*)")), quotes: &["\"\"\"", "\""], long_strings: true };

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    // `dev` and `%%VERSION%%` represent what `dune subst` takes from the tag.
    let mut add = |path: &str, version: Option<VersionField>| {
        let is_set = |field: &VersionField| {
            !matches!(field.text(), "" | "dev" | "~dev" | "master") && !field.text().contains('%')
        };
        inventory.add(Component::new(Ecosystem::OCaml, path, version.filter(is_set)));
    };
    let path = paths::child(folder, "dune-project");
    if let Some(source) = files.source(&path)? {
        add(&path, dune_version(&Script::new(source, &DUNE)));
    }
    for path in [files.with_extension(folder, "opam"), vec![&paths::child(folder, "opam")]].concat() {
        if let Some(source) = files.source(path)? {
            let script = Script::new(source, &OPAM);
            let is_top_level = |&at: &usize| script.tokens[at - 2].indent.is_some() && script.caller(at).is_none();
            let start = script.after(&["version", ":"]).into_iter().find(is_top_level);
            add(path, start.and_then(|at| script.literal(at, Spelling::Opam)));
        }
    }
    let path = paths::child(folder, "esy.json");
    if let Some(manifest) = files.document(&path, Format::Json)? {
        add(&path, manifest.field_at(&["version"], Spelling::SemVer));
    }
    Ok(())
}

/// `(version 1.2.0)` at the top level.
fn dune_version(script: &Script) -> Option<VersionField> {
    let at = script.after(&["(", "version"]).into_iter().find(|&at| script.tokens[at - 2].inside.is_none())?;
    script.literal(at, Spelling::Opam).or_else(|| {
        let start = script.tokens.get(at)?.span.start;
        let length = script.source.text()[start..].find(|c: char| c.is_whitespace() || matches!(c, ')' | ';'))?;
        Some(VersionField::new(&script.source, start..start + length, Spelling::Opam))
    })
}
