//! The version files that are found by themselves: a file per ecosystem.

mod cargo;
mod npm;
mod npm_locks;
mod plain;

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

const FINDERS: &[Find] = &[cargo::find, npm::find, plain::find];

pub fn find_all(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    FINDERS.iter().try_for_each(|find| find(files, folder, survey))
}
