//! `extends`: a config with the shared configs beneath it, as far as they are data in the work tree.

use super::{ConfigFiles, Document, Setting, Value, dotted_scripts};
use crate::manifest::{join, parent};
use crate::report::Result;

/// How many shared configs one tool may pull in; this also ends a cycle.
const MOST_FILES: usize = 16;

/// What a shared config sets, if the importer knows it by its name.
type KnownConfigs<'a> = &'a dyn Fn(&str) -> Option<Document>;

/// One tool's way of extending.
pub struct Inheritance<'a> {
    files: ConfigFiles<'a>,
    /// Tables whose keys are inherited one by one.
    merged: &'a [&'a str],
    known: KnownConfigs<'a>,
    /// Whether one of the known configs is extended.
    pub has_known: bool,
    /// Whether every shared config was either known or read.
    pub is_complete: bool,
    files_read: usize,
}

impl<'a> Inheritance<'a> {
    pub fn new(files: ConfigFiles<'a>, merged: &'a [&'a str], known: KnownConfigs<'a>) -> Self {
        Self { files, merged, known, has_known: false, is_complete: true, files_read: 0 }
    }

    /// Of several shared configs the later wins, and the config itself wins over all.
    pub fn resolve(&mut self, config: &mut Document) -> Result<()> {
        let Some(extends) = config.remove("extends").or_else(|| config.remove("Extends")) else { return Ok(()) };
        for item in extends.root().items().into_iter().rev() {
            let name = item.text();
            if let Some(base) = name.and_then(self.known) {
                self.has_known = true;
                config.inherit(base, self.merged);
            } else if self.files_read >= MOST_FILES {
                item.skip(format!("the configs extend each other more than {MOST_FILES} times"));
                self.is_complete = false;
            } else if let Some(name) = name
                && let Some(mut base) = find_module(self.files, extends.file(), name)?
            {
                self.files_read += 1;
                self.is_complete &= !base.root().has_code();
                self.resolve(&mut base)?;
                config.inherit(base, self.merged);
            } else {
                item.skip("this shared config is not in the work tree; install it, then run `relx init --force`");
                self.is_complete = false;
            }
        }
        config.attach(extends);
        Ok(())
    }
}

/// The module whose name `setting` holds, if that is a file in the work tree.
pub fn read_module(files: ConfigFiles<'_>, setting: Setting<'_>) -> Result<Option<Document>> {
    let (Some(from), Some(name)) = (setting.file(), setting.peek_text()) else { return Ok(None) };
    // Installed presets are code; the importers know the usual ones by name.
    let module = if name.starts_with("conventional-changelog-") { None } else { find_module(files, from, name)? };
    if module.is_some() {
        setting.accept();
    }
    Ok(module)
}

fn find_module(files: ConfigFiles<'_>, from: &str, name: &str) -> Result<Option<Document>> {
    let beside = join(parent(from), name);
    let installed = join("node_modules", name).filter(|_| !name.starts_with('.'));
    let mut modules: Vec<String> = beside.into_iter().collect();
    if let Some(package) = installed {
        modules.extend(entry_point(files, &package)?.and_then(|main| join(&package, &main)));
        modules.push(package);
    }
    let candidates = modules.iter().flat_map(|module| {
        let endings = ["", ".json", "/index.js", "/index.json"].map(str::to_owned).into_iter().chain(dotted_scripts());
        endings.map(move |ending| format!("{module}{ending}"))
    });
    match candidates.into_iter().find(|file| files.has(file)) {
        Some(file) => files.read(&file),
        None => Ok(None),
    }
}

/// The entry point of an installed npm package.
fn entry_point(files: ConfigFiles<'_>, package: &str) -> Result<Option<String>> {
    let Some(Value::Map(entries)) = files.value(&format!("{package}/package.json"))? else { return Ok(None) };
    Ok(entries.into_iter().find_map(|(key, value)| match (key.as_str(), value) {
        ("main" | "exports", Value::Text(main)) => Some(main),
        _ => None,
    }))
}
