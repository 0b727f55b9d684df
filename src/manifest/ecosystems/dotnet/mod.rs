//! .NET: `Version`, or `VersionPrefix` and `VersionSuffix`, in project files.
//!
//! relx reads `*.csproj`, `*.fsproj`, `*.vbproj`, `Directory.Build.props` and what they import. `PackageVersion`,
//! `InformationalVersion`, `AssemblyVersion` and `FileVersion` change too if they equal the version. So does
//! `packages.lock.json`.
//!
//! An assembly version is written as `1.3.0.0`, also for a pre-release. It cannot hold a number over 65534, such as a
//! date patch. This limits `Version` too, unless `AssemblyVersion` is pinned to another value.

mod msbuild;

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::Spelling;
use crate::report::Result;
use msbuild::{Properties, SHARED};

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let marks_solution = |path: &str| matches!(paths::extension(path), "sln" | "slnx") || path.ends_with(SHARED);
    let in_folder = || files.under(folder).filter_map(|path| Some((path, paths::below(folder, path)?)));
    let is_solution = in_folder().any(|(_, below)| marks_solution(below) && matches!(paths::parent(below), "" | "src"));
    let mut has_own_project = false;
    for (path, below) in
        in_folder().filter(|(path, _)| matches!(paths::extension(path), "csproj" | "fsproj" | "vbproj"))
    {
        // Without a solution, a project far down is a tool or a binding of some other kind of project.
        let stem = stem(path);
        let is_near =
            matches!(paths::parent(below), "" | "src") || below.starts_with("src/") || paths::parent(below) == stem;
        if (is_solution || is_near) && !paths::is_foreign(below) {
            has_own_project |= paths::parent(below).is_empty();
            if inventory.first_visit(path) {
                inventory.add(project(files, path)?);
            }
        }
    }
    let shared = paths::child(folder, SHARED);
    if files.has(&shared) {
        inventory.add(Component { follower: has_own_project, ..component(&Properties::of(files, &shared)?, &shared) });
    }
    if (is_solution || has_own_project) && inventory.first_visit("[packages.lock.json]") {
        for lock in files.under("").filter(|path| paths::file_name(path) == "packages.lock.json") {
            inventory.add_lock(Ecosystem::DotNet, files, lock.to_owned(), read_lock);
        }
    }
    Ok(())
}

fn stem(path: &str) -> &str {
    paths::file_name(path).rsplit_once('.').map_or(path, |(stem, _)| stem)
}

fn project(files: &Files, path: &str) -> Result<Component> {
    let properties = Properties::of(files, path)?;
    let name = properties.literal("PackageId").map_or_else(|| stem(path).to_owned(), |id| id.text().to_owned());
    let folder = paths::parent(path);
    let document = files.document(path, Format::Xml)?;
    let items = document.iter().flat_map(|it| it.root.all("ItemGroup")).flat_map(|group| group.all("ProjectReference"));
    let links = items.filter_map(|item| {
        let other = paths::join(folder, &item.text_at(&["@Include"])?.replace('\\', "/"))?;
        Some(Link {
            kind: LinkKind::Runtime,
            ..Link::new(folder, Target::Folder(paths::parent(&other).to_owned()), None)
        })
    });
    Ok(Component {
        id: Some(name.to_lowercase()),
        private: properties.is("IsPackable", "false") || properties.is("IsTestProject", "true"),
        links: links.collect(),
        ..component(&properties, path).named(Some(&name))
    })
}

fn component(properties: &Properties, path: &str) -> Component {
    let spelled = |name, spelling| properties.literal(name).map(|field| VersionField { spelling, ..field });
    let mut full = ["Version", "VersionPrefix", "PackageVersion", "InformationalVersion"]
        .into_iter()
        .filter_map(|name| Some((name, spelled(name, Spelling::DotNet)?)));
    let mut assembly =
        ["AssemblyVersion", "FileVersion"].into_iter().filter_map(|name| spelled(name, Spelling::Assembly));
    let Some((name, mut version)) = full.next().or_else(|| assembly.next().map(|field| ("AssemblyVersion", field)))
    else {
        let computed = properties.is_set("Version") || properties.is_set("VersionPrefix");
        return Component { computed, ..Component::new(Ecosystem::DotNet, path, None) };
    };

    // A property with another value is pinned there on purpose, as an assembly version often is.
    let current = version.version();
    let repeats = |field: &VersionField| current.as_ref().is_some_and(|current| field.holds(current));
    let others = full.map(|(name, field)| VersionField {
        spelling: if name == "VersionPrefix" { Spelling::Numbers } else { Spelling::SemVer },
        ..field
    });
    let mut copies: Vec<VersionField> =
        others.chain(assembly).filter(|field| field.id() != version.id()).filter(repeats).collect();

    let derives_assembly_version = matches!(name, "Version" | "VersionPrefix")
        && !properties.is("GenerateAssemblyInfo", "false")
        && (!properties.is_set("AssemblyVersion")
            || properties.literal("AssemblyVersion").is_some_and(|it| repeats(&it)));
    let suffix = properties.unconditional("VersionSuffix").filter(|_| name == "VersionPrefix");
    version.spelling = match (&suffix, derives_assembly_version) {
        _ if name == "AssemblyVersion" => Spelling::Assembly,
        (Some(_), true) => Spelling::Assembly,
        (Some(_), false) => Spelling::Numbers,
        (None, false) if Spelling::SemVer.read(version.text()).is_some() => Spelling::SemVer,
        (None, _) => Spelling::DotNet,
    };
    copies.extend(suffix.map(|field| VersionField { spelling: Spelling::Label, ..field }));
    Component { copies, ..Component::new(Ecosystem::DotNet, path, Some(version)) }
}

/// One project asks for another as `"Core": "[1.2.0, )"`.
fn read_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Json)?;
    let entries = lock.root.each(&["dependencies"]).iter().flat_map(Node::children);
    let projects = entries.filter(|entry| entry.text_at(&["type"]) == Some("Project"));
    let link = |entry: &Node| {
        let range = entry.text()?;
        let version = range.trim_start_matches('[');
        let start = entry.span.start + range.len() - version.len();
        let span = start..start + version.find([',', ']']).unwrap_or(version.len());
        let field = VersionField::new(source, span, Spelling::Requirement(Dialect::Exact));
        Some(Link::new(paths::parent(&source.path), Target::Name(entry.name.to_lowercase()), Some(field)))
    };
    Ok(projects.flat_map(|project| project.each(&["dependencies"])).filter_map(link).collect())
}
