//! Python: `pyproject.toml`, `setup.cfg`, `setup.py`, and `__version__` in the project's package.
//!
//! In `pyproject.toml`, the version is under `project` or `tool.poetry`. relx follows a dynamic version to its file or
//! attribute for setuptools, Hatch, PDM and Flit. A version that setuptools-scm, hatch-vcs or poetry-dynamic-versioning
//! takes from the tag needs no change, and causes no warning.
//!
//! Members of a uv workspace and the requirements on them change too. So does every `uv.lock` and `poetry.lock` with a
//! path to them.
//!
//! 1.3.0-rc.1 is written as `1.3.0rc1`. The only labels are alpha, beta, rc and dev.

mod modules;

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Kind, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::{Spelling, is_placeholder};
use crate::manifest::syntax::key_value;
use crate::manifest::syntax::script::{Script, Syntax};
use crate::report::Result;
use modules::{Modules, variable};

const MANIFEST: &str = "pyproject.toml";
const LOCKS: [&str; 2] = ["uv.lock", "poetry.lock"];

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let mut workspace = None;
    if files.has(&paths::child(folder, MANIFEST)) {
        for above in paths::upwards(folder) {
            let document = files.document(&paths::child(above, MANIFEST), Format::Toml)?;
            if let Some(root) = document.filter(|it| it.root.get(&["tool", "uv", "workspace"]).is_some()) {
                workspace = Some((above, root));
                break;
            }
        }
    }
    if files.has(&paths::child(folder, MANIFEST)) && inventory.first_visit("[python locks]") {
        // Each names its entries by their folders, so the lock file of any other project is safe to follow.
        for lock in files.under("").filter(|path| LOCKS.contains(&paths::file_name(path))) {
            let is_foreign = paths::is_foreign(lock);
            inventory.add_lock(
                Ecosystem::Python,
                files,
                lock.to_owned(),
                if is_foreign { read_foreign_lock } else { read_lock },
            );
        }
    }
    let root = workspace.as_ref().map(|(_, root)| &**root);
    add_project(files, folder, root, inventory)?;
    if let Some((above, root)) =
        workspace.as_ref().filter(|(above, _)| inventory.first_visit(&paths::child(above, "[uv]")))
    {
        let list = |key| root.root.texts(&["tool", "uv", "workspace", key]);
        let excluded: Vec<String> = list("exclude").map(|glob| format!("!{glob}")).collect();
        let members = files.members(above, list("members").chain(excluded.iter().map(String::as_str)), MANIFEST);
        for member in members.iter().map(String::as_str).chain([*above]) {
            add_project(files, member, Some(root), inventory)?;
        }
    }
    Ok(())
}

/// What a project's manifests say.
#[derive(Default)]
struct ProjectMetadata {
    manifest: Option<String>,
    name: Option<String>,
    versions: Vec<VersionField>,
    /// A plugin of the build takes the version from the tag.
    from_tag: bool,
    /// A manifest says that there is a version, whether or not it could be found.
    expected: bool,
}

fn add_project(files: &Files, folder: &str, workspace: Option<&Document>, inventory: &mut Inventory) -> Result<()> {
    if !inventory.first_visit(&paths::child(folder, MANIFEST)) {
        return Ok(());
    }
    for lock in LOCKS {
        inventory.add_lock(Ecosystem::Python, files, paths::child(folder, lock), read_lock);
    }
    let modules = Modules { files, folder };
    let mut declared = ProjectMetadata::default();
    let pyproject = files.document(&paths::child(folder, MANIFEST), Format::Toml)?;
    if let Some(pyproject) = &pyproject {
        declared.read_pyproject(pyproject, &modules, inventory)?;
    }
    declared.read_setup_cfg(&modules, inventory)?;
    declared.read_setup_py(&modules)?;

    let ProjectMetadata { manifest, name, mut versions, from_tag, expected } = declared;
    let mut variables = modules.versions(name.as_deref());
    variables.retain(|(field, _)| versions.iter().all(|known| known.id() != field.id()));
    let is_only = manifest.is_some() && versions.is_empty() && variables.len() == 1;
    for (field, is_own) in variables {
        if from_tag && field.version().is_some_and(|version| is_placeholder(&version)) {
            continue;
        }
        if (is_own || is_only) && !from_tag {
            versions.push(field);
        } else {
            inventory.add(Component { follower: true, ..Component::of_field(Ecosystem::Python, folder, field) });
        }
    }
    let Some(manifest) = manifest else {
        return Ok(());
    };
    let computed = expected && !from_tag && versions.is_empty();
    let mut versions = versions.into_iter();
    let classifiers = pyproject.iter().flat_map(|it| it.root.texts(&["project", "classifiers"]));
    let private = classifiers.into_iter().any(|classifier| classifier.starts_with("Private ::"));
    inventory.add(Component {
        id: name.as_deref().map(normalised),
        private,
        computed,
        links: pyproject.as_deref().map(|it| links(it, workspace, folder)).unwrap_or_default(),
        ..Component::new(Ecosystem::Python, &manifest, versions.next()).named(name.as_deref())
    });
    versions.for_each(|field| {
        inventory.add(Component { private, ..Component::new(Ecosystem::Python, &manifest, Some(field)) })
    });
    Ok(())
}

impl ProjectMetadata {
    fn declare(&mut self, manifest: &str, name: Option<&str>, version: Option<VersionField>) {
        if name.is_some() || version.is_some() {
            self.manifest.get_or_insert_with(|| manifest.to_owned());
        }
        self.name = self.name.take().or_else(|| name.map(str::to_owned));
        self.versions.extend(version);
    }

    fn read_pyproject(&mut self, pyproject: &Document, modules: &Modules, inventory: &mut Inventory) -> Result<()> {
        let path = paths::child(modules.folder, MANIFEST);
        let tool = |keys: &[&str]| pyproject.root.get(&[&["tool"], keys].concat());
        let text = |keys: &[&str]| tool(keys).and_then(|node| node.text().or_else(|| node.children().first()?.text()));
        let by_poetry_plugin = text(&["poetry-dynamic-versioning", "enable"]) == Some("true");
        self.from_tag = by_poetry_plugin
            || ["setuptools_scm", "versioneer", "versioningit", "uv-dynamic-versioning"]
                .iter()
                .any(|it| tool(&[it]).is_some())
            || text(&["hatch", "version", "source"]) == Some("vcs")
            || text(&["pdm", "version", "source"]) == Some("scm");
        for table in [&["project"][..], &["tool", "poetry"]].into_iter().filter_map(|keys| pyproject.root.get(keys)) {
            let version = table.get(&["version"]).filter(|node| node.kind != Kind::Map && !by_poetry_plugin);
            self.declare(&path, table.text_at(&["name"]), version.map(|node| pyproject.field(node, Spelling::Pep440)));
        }
        self.expected = pyproject.root.texts(&["project", "dynamic"]).any(|field| field == "version");
        let file = text(&["setuptools", "dynamic", "version", "file"])
            .or_else(|| text(&["hatch", "version", "path"]))
            .or_else(|| text(&["pdm", "version", "path"]));
        let dynamic = match (text(&["setuptools", "dynamic", "version", "attr"]), file) {
            _ if self.from_tag => None,
            (Some(attribute), _) => modules.attribute(attribute)?,
            (None, Some(file)) => modules.file(file, inventory)?,
            (None, None) => None,
        };
        self.declare(
            &path,
            text(&["flit", "module", "name"]).or_else(|| text(&["flit", "metadata", "module"])),
            dynamic,
        );
        Ok(())
    }

    fn read_setup_cfg(&mut self, modules: &Modules, inventory: &mut Inventory) -> Result<()> {
        let path = paths::child(modules.folder, "setup.cfg");
        let Some(source) = modules.files.source(&path)? else {
            return Ok(());
        };
        let version = key_value::value(&source, "metadata", "version").filter(|span| !span.is_empty());
        self.expected |= version.is_some();
        let version = match version.map(|span| (span, span.of(source.text()).split_once(':'))) {
            Some((_, Some(("attr", attribute)))) => modules.attribute(attribute.trim())?,
            Some((_, Some(("file", file)))) => modules.file(file.trim(), inventory)?,
            Some((span, _)) => Some(VersionField::new(&source, span, Spelling::Pep440)),
            None => None,
        };
        self.declare(&path, key_value::value(&source, "metadata", "name").map(|span| span.of(source.text())), version);
        Ok(())
    }

    fn read_setup_py(&mut self, modules: &Modules) -> Result<()> {
        let path = paths::child(modules.folder, "setup.py");
        let Some(source) = modules.files.source(&path)? else {
            return Ok(());
        };
        let script = Script::new(source, &Syntax::HASH);
        let argument = |name| {
            let in_call = |callee| script.after(&[name, "="]).into_iter().find(|&at| script.caller(at) == Some(callee));
            let at = in_call("setup").or_else(|| in_call("dict"))?;
            let is_variable = matches!(script.word(at + 1), "," | ")");
            script.literal(at, Spelling::Pep440).or_else(|| is_variable.then(|| variable(&script, script.word(at)))?)
        };
        self.from_tag |= ["use_scm_version", "versioneer"].iter().any(|word| !script.after(&[word]).is_empty());
        self.expected |= !script.after(&["version", "="]).is_empty();
        self.manifest.get_or_insert_with(|| path.clone());
        self.declare(&path, argument("name").as_ref().map(VersionField::text), argument("version"));
        Ok(())
    }
}

/// A project's name as PEP 503 compares it.
fn normalised(name: &str) -> String {
    name.to_lowercase().replace(['_', '.'], "-")
}

/// The dependencies that uv or Poetry take from the repository rather than from an index.
fn links(pyproject: &Document, workspace: Option<&Document>, folder: &str) -> Vec<Link> {
    let root = &pyproject.root;
    let sources =
        [Some(pyproject), workspace].into_iter().flatten().flat_map(|it| it.root.each(&["tool", "uv", "sources"]));
    let is_local = |source: &&Node| source.get(&["workspace"]).or_else(|| source.get(&["path"])).is_some();
    let local: rustc_hash::FxHashSet<String> =
        sources.filter(is_local).map(|source| normalised(&source.name)).collect();
    let link = |node: &Node, needed: bool| {
        // `name[extra] (>=1.2) ; marker`, with or without the parentheses.
        let written = node.span.of(pyproject.source.text()).split([';', ')']).next()?;
        let name = written.split(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).next().map(normalised)?;
        let clause =
            written.find(['=', '~', '>', '<', '!']).map(|at| node.span.start + at..node.span.start + written.len());
        let field =
            clause.map(|span| VersionField::new(&pyproject.source, span, Spelling::Requirement(Dialect::Python)));
        local
            .contains(&name)
            .then(|| Link { kind: LinkKind::runtime_if(needed), ..Link::new(folder, Target::Name(name), field) })
    };
    let grouped = |keys: &[&str]| root.each(keys).iter().flat_map(Node::children);
    let needed = root.each(&["project", "dependencies"]).iter().chain(grouped(&["project", "optional-dependencies"]));
    let by_poetry = root.each(&["tool", "poetry", "dependencies"]).iter().filter_map(|entry| {
        let target = Target::Folder(paths::join(folder, entry.text_at(&["path"])?)?);
        Some(Link { kind: LinkKind::Runtime, ..Link::new(folder, target, None) })
    });
    let for_development = grouped(&["dependency-groups"]).filter_map(|node| link(node, false));
    needed.filter_map(|node| link(node, true)).chain(for_development).chain(by_poetry).collect()
}

/// A test's lock file may be broken on purpose.
fn read_foreign_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    Ok(read_lock(source).unwrap_or_default())
}

fn read_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Toml)?;
    let link = |entry: &Node| {
        let source = entry.get(&["source"])?;
        let by_poetry = source.text_at(&["url"]).filter(|_| source.text_at(&["type"]) == Some("directory"));
        let folder =
            ["editable", "virtual", "directory"].iter().find_map(|kind| source.text_at(&[kind])).or(by_poetry)?;
        Link::lock_entry(&lock, entry, folder, Spelling::Pep440)
    };
    Ok(lock.root.each(&["package"]).iter().filter_map(link).collect())
}
