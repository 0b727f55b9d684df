//! The version files that are found by themselves: a file per ecosystem.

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
mod msbuild;
mod npm;
mod npm_locks;
mod ocaml;
mod php;
mod plain;
mod python;
mod python_modules;
mod r;
mod ruby;
mod salesforce;
mod terraform;

use super::files::Files;
use super::survey::Survey;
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

/// Adds to a survey what an ecosystem has in a package's folder, with the workspace that it belongs to.
type Find = fn(&Files, &str, &mut Survey) -> Result<()>;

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

pub fn find_all(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    FINDERS.iter().try_for_each(|find| find(files, folder, survey))?;
    npm::demote_tooling(folder, survey);
    Ok(())
}
