//! Go: no file changes, because the tag is the version.
//!
//! A module is tagged as Go expects: `api/v0.1.0` for `api/go.mod`, and `v0.1.0` at the root. relx does not update the
//! `require` lines between modules.
//!
//! - If the module's path ends in `/v2`, its first version is 2.0.0, and a `v2` folder is not part of the tag. relx
//!   warns if the path lacks the `/vN` that the version needs.
//! - A module keeps another form of tags if it already has them, such as `api-v1.2.0`, or if it has a `tag` setting.
//!   relx warns that Go cannot use them.
//! - A tag is not a version of the modules in subfolders. relx warns about those that have no `[[package]]`, if they
//!   are in a `go.work` or have tags of their own.
//! - `relx init` writes a `[[package]]` for each module in a `go.work`, unless all releases so far have one tag for the
//!   whole repository.

use super::Ecosystem;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::report::Result;

const MANIFEST: &str = "go.mod";

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, MANIFEST);
    if let Some(module) = files.source(&path)?.and_then(|source| module_path(&source)) {
        inventory.add_check(folder, move |version| {
            let wanted = path_for(&module, version.major);
            (wanted != module).then(|| {
                format!(
                    "{path} names the module `{module}`, so Go will not accept {version} as a version of it; rename \
                     it to `{wanted}`, there and in its imports"
                )
            })
        });
    }
    let Some(work) = files.source(&paths::child(folder, GoModule::WORKSPACE))? else { return Ok(()) };
    for member in used_folders(&work).into_iter().filter_map(|used| paths::join(folder, used)) {
        let path = paths::child(&member, MANIFEST);
        if let Some(module) = files.source(&path)?.and_then(|source| module_path(&source))
            && inventory.first_visit(&path)
        {
            let name = if member.is_empty() { paths::file_name(without_major(&module)) } else { &member };
            inventory.add(Component::new(Ecosystem::Go, &path, None).named(Some(name)));
        }
    }
    Ok(())
}

/// How Go expects a module's releases to be tagged.
#[derive(Clone, Debug)]
pub struct GoModule {
    /// What comes before the version, such as `api/v`.
    pub tag_prefix: String,
    /// The number that the module's path ends in, as in `/v2`.
    pub major: Option<u64>,
}

impl GoModule {
    pub const MANIFEST: &str = MANIFEST;
    pub const WORKSPACE: &str = "go.work";

    /// `bytes` are those of the `go.mod` in `folder`.
    pub fn read(folder: &str, bytes: &[u8]) -> Option<Self> {
        let module = module_path(&Source::new(MANIFEST, bytes))?;
        let suffix = &module[without_major(&module).len()..];
        // A major version may have a folder of its own, which is no part of its tags.
        let is_major_folder = suffix.strip_prefix('/') == Some(paths::file_name(folder));
        let tag_prefix = paths::child(if is_major_folder { paths::parent(folder) } else { folder }, "v");
        Some(Self { tag_prefix, major: suffix.get(2..).and_then(|number| number.parse().ok()) })
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let code = line.split("//").next().unwrap_or_default();
    code.split([' ', '\t', '(', ')', '"', '`']).filter(|word| !word.is_empty())
}

fn module_path(source: &Source) -> Option<String> {
    let mut words = source.lines().flat_map(|(_, line)| words(line));
    words.find(|&word| word == "module")?;
    words.next().map(str::to_owned)
}

/// The folders of a `go.work`'s `use` lines and blocks.
fn used_folders(work: &Source) -> Vec<&str> {
    let (mut folders, mut is_in_use) = (Vec::new(), false);
    for word in work.lines().flat_map(|(_, line)| words(line)) {
        match word {
            "use" | "go" | "toolchain" | "godebug" | "replace" => is_in_use = word == "use",
            folder if is_in_use => folders.push(folder),
            _ => {}
        }
    }
    folders
}

fn major_mark(module: &str) -> &'static str {
    if module.starts_with("gopkg.in/") { ".v" } else { "/v" }
}

fn without_major(module: &str) -> &str {
    let is_number = |(_, number): &(&str, &str)| number.parse::<u64>().is_ok();
    module.rsplit_once(major_mark(module)).filter(is_number).map_or(module, |(base, _)| base)
}

fn path_for(module: &str, major: u64) -> String {
    let (base, mark) = (without_major(module), major_mark(module));
    if major < 2 && mark == "/v" { base.to_owned() } else { format!("{base}{mark}{major}") }
}
