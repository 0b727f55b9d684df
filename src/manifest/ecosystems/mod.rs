//! The version files that are detected automatically: a module per ecosystem.

mod bazel;
mod cargo;
mod dart;
mod deno;
mod dotnet;
mod elixir;
mod expo;
mod go;
mod gradle;
mod helm;
mod julia;
mod kpt;
mod maven;
mod npm;
mod ocaml;
mod php;
mod plain;
mod python;
mod r;
mod ruby;
mod salesforce;
mod terraform;

pub use cargo::outside_crates;
pub use go::GoModule;
pub use npm::yarn_key;

use super::files::Files;
use super::inventory::Inventory;
use crate::report::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ecosystem {
    Cargo,
    Npm,
    Deno,
    Expo,
    Python,
    DotNet,
    Maven,
    Gradle,
    Go,
    Helm,
    Dart,
    Elixir,
    Ruby,
    Php,
    Julia,
    R,
    Bazel,
    OCaml,
    Salesforce,
    Terraform,
    Kpt,
    /// `version.txt` and `VERSION`.
    Plain,
}

/// Adds to the inventory what an ecosystem has in a package's folder, with the workspace that it belongs to.
type Find = fn(&Files, &str, &mut Inventory) -> Result<()>;

/// `plain` is last, since another ecosystem may claim its files.
const FINDERS: &[Find] = &[
    cargo::find,
    npm::find,
    deno::find,
    expo::find,
    python::find,
    dotnet::find,
    maven::find,
    gradle::find,
    go::find,
    helm::find,
    dart::find,
    elixir::find,
    ruby::find,
    php::find,
    julia::find,
    r::find,
    bazel::find,
    ocaml::find,
    salesforce::find,
    terraform::find,
    kpt::find,
    plain::find,
];

pub fn find_all(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    FINDERS.iter().try_for_each(|find| find(files, folder, inventory))?;
    npm::demote_tooling(folder, inventory);
    Ok(())
}
