//! Terraform: `module_name` in a `provider_meta` block.
//!
//! Submodules and a blueprint's `metadata.yaml` change too. So does the module's `version` in the README's first
//! example.

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

const HCL: Syntax =
    Syntax { line_comments: &["#", "//"], block_comment: Some(("/*", "*/")), quotes: &["\""], long_strings: false };

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    if files.with_extension(folder, "tf").is_empty() {
        return Ok(());
    }
    let readme = |folder: &str| ["README.md", "readme.md"].map(|name| paths::child(folder, name));
    let own_readme = readme(folder).iter().find_map(|path| files.source(path).ok().flatten());
    // The first example in a module's README shows that module.
    let address = own_readme.and_then(|source| usages(&source).into_iter().next()).map(|(address, _)| address);
    for path in files.under(folder).filter(|path| !paths::below(folder, path).is_some_and(paths::is_foreign)) {
        let is_top = paths::parent(path) == folder;
        match paths::file_name(path) {
            name if matches!(name, "versions.tf" | "versions.tf.tmpl") || is_top && name.ends_with(".tf") => {
                for field in files.source(path)?.map(module_names).unwrap_or_default() {
                    inventory.add(Component {
                        follower: !is_top,
                        ..Component::new(Ecosystem::Terraform, path, Some(field))
                    });
                }
            }
            "metadata.yaml" => {
                let metadata = files.document_with("BlueprintMetadata", path, Format::Yaml)?;
                let version = metadata.and_then(|it| it.field_at(&["spec", "info", "version"], Spelling::SemVer));
                inventory.add(Component::follower(Ecosystem::Terraform, path, version));
            }
            "README.md" | "readme.md" => {
                let found = files.source(path).ok().flatten().map(|source| usages(&source)).unwrap_or_default();
                for (_, field) in found.into_iter().filter(|(used, _)| Some(used) == address.as_ref()) {
                    inventory.add(Component::follower(Ecosystem::Terraform, path, field));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// `module_name = "blueprints/terraform/network/v1.2.0"`, in a `provider_meta` block.
fn module_names(source: Rc<Source>) -> Vec<VersionField> {
    let script = Script::new(source, &HCL);
    let version = |at: usize| {
        let block = script.tokens.get(at)?.inside?.checked_sub(2)?;
        let (_, version) = script.string(at)?.rsplit_once("/v").filter(|_| script.word(block) == "provider_meta")?;
        let end = script.tokens[at].span.end;
        let field = VersionField::new(&script.source, end - version.len()..end, Spelling::SemVer);
        version.starts_with(|c: char| c.is_ascii_digit()).then_some(field)
    };
    script.after(&["module_name", "="]).into_iter().filter_map(version).collect()
}

/// The address and version constraint of each `module` block in a Markdown file.
fn usages(readme: &Rc<Source>) -> Vec<(String, Option<VersionField>)> {
    let mut found: Vec<(String, Option<VersionField>)> = Vec::new();
    let mut depth = 0_usize;
    for (start, line) in readme.lines() {
        if line.trim_start().starts_with("module ") && line.contains('{') {
            found.push((String::new(), None));
            depth = 1;
            continue;
        }
        let mut parts = line.split('"');
        if let (1, Some((address, field)), Some(name), Some(value)) =
            (depth, found.last_mut(), parts.next(), parts.next())
        {
            let start = start + name.len() + 1;
            match name.trim().strip_suffix('=').map(str::trim) {
                Some("source") => value.split("//").next().unwrap_or_default().clone_into(address),
                Some("version") => {
                    *field = Some(VersionField::new(
                        readme,
                        start..start + value.len(),
                        Spelling::Requirement(Dialect::Terraform),
                    ));
                }
                _ => {}
            }
        }
        if depth > 0 {
            depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
        }
    }
    found
}
