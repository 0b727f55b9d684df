//! Go: the tag is the version, but from 2.0.0 on the module's path has to end in the major number.

use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::Inventory;
use crate::manifest::paths;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "go.mod");
    if let Some(module) = files.source(&path)?.and_then(|source| module_path(&source)) {
        inventory.add_check(folder, move |version| {
            let wanted = path_for(&module, version.major);
            (wanted != module).then(|| {
                format!(
                    "{path} names the module `{module}`, so Go will not take {version} as a version of it; \
                     rename it to `{wanted}`, there and in its imports"
                )
            })
        });
    }
    Ok(())
}

fn module_path(source: &Source) -> Option<String> {
    let code = source.lines().map(|(_, line)| line.split("//").next().unwrap_or_default());
    let mut words = code.flat_map(|line| line.split([' ', '\t', '(', '"', '`'])).filter(|word| !word.is_empty());
    words.find(|&word| word == "module")?;
    words.next().map(str::to_owned)
}

fn path_for(module: &str, major: u64) -> String {
    let mark = if module.starts_with("gopkg.in/") { ".v" } else { "/v" };
    let is_number = |(_, number): &(&str, &str)| number.parse::<u64>().is_ok();
    let base = module.rsplit_once(mark).filter(is_number).map_or(module, |(base, _)| base);
    if major < 2 && mark == "/v" { base.to_owned() } else { format!("{base}{mark}{major}") }
}
