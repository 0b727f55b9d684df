//! The version in a Python project's modules: `__version__`, or the variable or file that a manifest names.

use crate::manifest::ecosystems::plain;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::Inventory;
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;

/// Where a project may keep its importable packages.
const ROOTS: [&str; 4] = ["", "src", "lib", "python"];
/// The modules of a package that by custom hold its version.
const HOLDERS: [&str; 6] = ["__init__.py", "__about__.py", "__version__.py", "_version.py", "about.py", "version.py"];

pub struct Modules<'a> {
    pub files: &'a Files<'a>,
    pub folder: &'a str,
}

impl Modules<'_> {
    /// The `__version__` of each top-level package, with whether that package is named after the project.
    pub fn versions(&self, project: Option<&str>) -> Vec<(VersionField, bool)> {
        let project = project.map(|name| name.to_lowercase().replace(['-', '.'], "_"));
        let mut found = Vec::new();
        for path in self.files.under(self.folder).filter(|path| path.ends_with(".py")) {
            let Some(below) = paths::below(self.folder, path).filter(|below| !paths::is_foreign(below)) else {
                continue;
            };
            let module = ROOTS.iter().rev().find_map(|root| paths::below(root, below)).unwrap_or(below);
            let is_holder = HOLDERS.contains(&paths::file_name(module));
            // A namespace package has the project's name in several folders: `acme/tools` for `acme-tools`.
            let name = if is_holder { paths::parent(module) } else { module.trim_end_matches(".py") };
            let is_own = (is_holder || !module.contains('/')) && project == Some(name.to_lowercase().replace('/', "_"));
            // These files are only a guess, so one that cannot be read stops nothing.
            if (is_own || is_holder && !name.contains('/'))
                && let Ok(Some(source)) = self.files.source(path)
                && source.text().contains("__version__")
                && let Some(field) = variable(&Script::new(source, &Syntax::HASH), "__version__")
                && field.text().trim_start_matches('v').starts_with(|c: char| c.is_ascii_digit())
            {
                found.push((field, is_own));
            }
        }
        found
    }

    /// `package.module.variable`, which a package may take from one of its modules.
    pub fn attribute(&self, attribute: &str) -> Result<Option<VersionField>> {
        let (module, name) = attribute.rsplit_once('.').unwrap_or(("", attribute));
        for base in
            ROOTS.iter().filter_map(|root| paths::join(&paths::child(self.folder, root), &module.replace('.', "/")))
        {
            for path in [format!("{base}.py")].into_iter().chain(HOLDERS.map(|holder| paths::child(&base, holder))) {
                if let Some(field) =
                    self.files.source(&path)?.and_then(|it| variable(&Script::new(it, &Syntax::HASH), name))
                {
                    return Ok(Some(field));
                }
            }
        }
        Ok(None)
    }

    /// A module that sets a version, or a file that is only one.
    pub fn file(&self, relative: &str, inventory: &mut Inventory) -> Result<Option<VersionField>> {
        let Some(path) = paths::join(self.folder, relative) else {
            return Ok(None);
        };
        if paths::extension(&path) != "py" {
            // Hatch can pick the version out of any file with a regex of the user's.
            let field = plain::claim(self.files, &path, Spelling::Pep440, inventory)?;
            return Ok(field.filter(|field| field.version().is_some() || field.source.text().trim() == field.text()));
        }
        Ok(self.files.source(&path)?.and_then(|source| {
            let script = Script::new(source, &Syntax::HASH);
            ["__version__", "VERSION", "version"].iter().find_map(|name| variable(&script, name))
        }))
    }
}

/// The string that a module gives a variable. An indented assignment is a fallback, not the version.
pub fn variable(script: &Script, name: &str) -> Option<VersionField> {
    let at_top = |&at: &usize| script.tokens[at - 1].indent == Some(0) && script.caller(at - 1).is_none();
    script.after(&[name]).into_iter().rev().filter(at_top).find_map(|at| {
        // Past a type, and past the other names of `__version__ = version = "…"`.
        let line = (at..script.tokens.len()).take_while(|&next| script.tokens[next].indent.is_none());
        let equals =
            line.take_while(|&next| !matches!(script.word(next), "(" | ";")).filter(|&next| script.word(next) == "=");
        let value = equals.last().filter(|_| matches!(script.word(at), "=" | ":"))? + 1;
        script.literal(value + usize::from(script.word(value) == "u"), Spelling::Pep440)
    })
}
