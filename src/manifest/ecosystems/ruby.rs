//! Ruby: `*.gemspec`, or the `version.rb` or `VERSION` that it reads.
//!
//! `Gemfile.lock` and `gemfiles/*.lock` change too. A pre-release is written as `1.3.0.rc.1`.

use std::rc::Rc;

use super::{Ecosystem, plain};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link, Target};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

const RUBY: Syntax = Syntax {
    line_comments: &["#"],
    block_comment: Some(("=begin", "\n=end")),
    quotes: &["\"", "'"],
    long_strings: false,
};

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let gemspecs = files.with_extension(folder, "gemspec");
    for &path in &gemspecs {
        let Some(source) = files.source(path)? else { continue };
        let script = Script::new(source, &RUBY);
        let setting = |name| script.after(&[".", name, "="]).first().copied();
        let stem = paths::file_name(path).trim_end_matches(".gemspec");
        let name = setting("name").and_then(|at| script.string(at)).unwrap_or(stem);
        let literal = setting("version").and_then(|at| script.literal(at, Spelling::Gem));
        let constant = constant(files, folder, Some((&script, name)))?;
        let version = match (literal, constant) {
            (Some(literal), constant) => {
                inventory.add(Component::follower(Ecosystem::Ruby, path, constant));
                Some(literal)
            }
            (None, Some(constant)) => Some(constant),
            (None, None) => from_file(files, folder, inventory)?,
        };
        inventory.add(Component {
            computed: version.is_none(),
            ..Component::new(Ecosystem::Ruby, path, version).named(Some(name))
        });
    }
    if gemspecs.is_empty() {
        if let Some(field) = constant(files, folder, None)? {
            inventory.add(Component::of_field(Ecosystem::Ruby, folder, field));
        }
        return Ok(());
    }
    let beside =
        paths::upwards(folder).flat_map(|above| ["Gemfile.lock", "gems.locked"].map(|it| paths::child(above, it)));
    let appraisals = files.with_extension(&paths::child(folder, "gemfiles"), "lock");
    for lock in beside.chain(appraisals.into_iter().map(str::to_owned)) {
        inventory.add_lock(Ecosystem::Ruby, files, lock, read_lock);
    }
    Ok(())
}

/// `VERSION = "…"` in the file that the gemspec requires, or that is named after the gem, or in the only candidate.
fn constant(files: &Files, folder: &str, gemspec: Option<(&Script, &str)>) -> Result<Option<VersionField>> {
    let lib = paths::child(folder, "lib");
    let mut stems: Vec<String> = Vec::new();
    if let Some((script, name)) = gemspec {
        let strings = (0..script.tokens.len()).filter_map(|at| script.string(at)).map(|it| it.trim_end_matches(".rb"));
        let required = strings.filter(|it| it.ends_with("/version"));
        stems.extend(required.map(|it| it.split_once("lib/").map_or(it, |(_, below)| below).to_owned()));
        for name in [name.to_owned(), name.replace('-', "/"), name.replace('-', "_")] {
            stems.extend([format!("{name}/version"), name]);
        }
    }
    let mut candidates: Vec<String> = stems.iter().map(|stem| format!("{lib}/{stem}.rb")).collect();
    let is_candidate = |path: &&str| {
        paths::below(&lib, path).is_some_and(|it| paths::file_name(it) == "version.rb" && !paths::is_foreign(it))
    };
    if let [only] = files.under(&lib).filter(is_candidate).collect::<Vec<_>>()[..] {
        candidates.push(only.to_owned());
    }
    for path in candidates {
        let Some(source) = files.source(&path)? else { continue };
        let script = Script::new(source, &RUBY);
        let values = [script.after(&["VERSION", "="]), script.after(&["Version", "="])].concat();
        if let Some(field) = values.into_iter().find_map(|at| script.literal(at, Spelling::Gem)) {
            return Ok(Some(field));
        }
    }
    Ok(None)
}

fn from_file(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<Option<VersionField>> {
    let path = plain::NAMES.map(|name| paths::child(folder, name)).into_iter().find(|path| files.has(path));
    match path {
        Some(path) => plain::claim(files, &path, Spelling::Gem, inventory),
        None => Ok(None),
    }
}

/// The repository's own gems are those under `PATH`; `CHECKSUMS` repeats them, with no checksum.
fn read_lock(lock: &Rc<Source>) -> Result<Vec<Link>> {
    let mut links = Vec::new();
    let mut own = rustc_hash::FxHashSet::default();
    let mut section = "";
    for (start, line) in lock.lines() {
        let entry = line.trim_start();
        let indent = line.len() - entry.len();
        let Some((name, rest)) = entry.split_once(" (").filter(|_| indent > 0) else {
            section = if indent == 0 { entry.trim_end() } else { section };
            continue;
        };
        if (section, indent) == ("PATH", 4) || section == "CHECKSUMS" && own.contains(name) {
            own.insert(name);
            // A platform may follow: `1.2.0-java`.
            let start = start + line.len() - rest.len();
            let field =
                VersionField::new(lock, start..start + rest.find([')', '-']).unwrap_or(rest.len()), Spelling::Gem);
            links.push(Link::new(paths::parent(&lock.path), Target::Name(name.to_owned()), Some(field)));
        }
    }
    Ok(links)
}
