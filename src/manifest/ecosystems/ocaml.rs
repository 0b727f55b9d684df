//! OCaml: `dune-project`, `*.opam` and `esy.json`.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::script::{Script, Syntax};
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

const DUNE: Syntax = Syntax { line_comments: &[";"], block_comment: None, quotes: &["\""], long_strings: true };
const OPAM: Syntax =
    Syntax { line_comments: &["#"], block_comment: Some(("(*", "*)")), quotes: &["\"\"\"", "\""], long_strings: true };

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    // `dev` and `%%VERSION%%` stand for what `dune subst` takes from the tag.
    let mut add = |path: &str, version: Option<Site>| {
        let is_set = |site: &Site| !matches!(site.text(), "" | "dev" | "~dev" | "master") && !site.text().contains('%');
        survey.add(Unit::new(Ecosystem::OCaml, path, version.filter(is_set)));
    };
    let path = paths::child(folder, "dune-project");
    if let Some(source) = files.source(&path)? {
        add(&path, dune_version(&Script::new(source, &DUNE)));
    }
    for path in [files.with_extension(folder, "opam"), vec![&paths::child(folder, "opam")]].concat() {
        if let Some(source) = files.source(path)? {
            let script = Script::new(source, &OPAM);
            let is_field = |&at: &usize| script.tokens[at - 2].indent.is_some() && script.caller(at).is_none();
            let field = script.after(&["version", ":"]).into_iter().find(is_field);
            add(path, field.and_then(|at| script.literal(at, Spelling::Opam)));
        }
    }
    let path = paths::child(folder, "esy.json");
    if let Some(manifest) = files.document(&path, Format::Json)? {
        add(&path, manifest.site_at(&["version"], Spelling::SemVer));
    }
    Ok(())
}

/// `(version 1.2.0)` at the top level.
fn dune_version(script: &Script) -> Option<Site> {
    let at = script.after(&["(", "version"]).into_iter().find(|&at| script.tokens[at - 2].inside.is_none())?;
    script.literal(at, Spelling::Opam).or_else(|| {
        let start = script.tokens.get(at)?.span.start;
        let length = script.source.text()[start..].find(|c: char| c.is_whitespace() || matches!(c, ')' | ';'))?;
        Some(Site::new(&script.source, start..start + length, Spelling::Opam))
    })
}
