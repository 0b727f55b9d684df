//! `relx current`.

use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::selection::package_line;
use super::{Context, Exit, help};
use crate::git::Repo;
use crate::project::{Project, Selection};
use crate::report::{Reporter, Result};
use crate::scheme::Version;

#[derive(clap::Args)]
#[command(after_help = help::CURRENT)]
pub struct Args {
    /// Print a valid version that is unique to the commit, even if it is not released
    #[arg(long, conflicts_with = "tag")]
    describe: bool,
    /// Print the tag name instead of the version
    #[arg(long)]
    tag: bool,
    /// Select this package of a monorepo; can be repeated
    #[arg(long = "package", value_name = "NAME")]
    packages: Vec<String>,
    /// Use REV instead of HEAD
    #[arg(long, value_name = "REV")]
    to: Option<String>,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
}

/// What `relx current --format json` prints.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Currents")]
pub(super) struct CurrentVersions<'a> {
    /// One for each package.
    releases: Vec<CurrentReport<'a>>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Current")]
struct CurrentReport<'a> {
    /// The package's name; null in a repository without packages.
    package: Option<&'a str>,
    /// The last released version; null before the first release.
    current: Option<&'a Version>,
    /// Its tag; null if it has none.
    tag: Option<&'a str>,
    /// What `--describe` prints.
    describe: &'a Version,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let (console, config) = (&context.console, context.config()?);
    let repo = Repo::discover()?;
    let selection = Selection { to: args.to, packages: args.packages, ..Selection::default() };
    let found = Project::open(&repo, config.project(), console)?.current(&selection)?;
    let releases = found.iter().map(|current| CurrentReport {
        package: current.package,
        current: current.release.as_ref().map(|release| &release.version),
        tag: current.release.as_ref().and_then(|release| release.tag.as_deref()),
        describe: &current.described,
    });
    if args.format == Format::Json {
        return console.json(&CurrentVersions { releases: releases.collect() }).map(|()| Exit::Done);
    }
    for report in releases {
        let value = match (args.describe, args.tag) {
            (true, _) => Some(report.describe.to_string()),
            (_, true) => report.tag.map(str::to_owned),
            _ => report.current.map(Version::to_string),
        };
        let name = report.package.map(|name| format!("{name}: ")).unwrap_or_default();
        match (value, report.current) {
            (Some(value), _) => console.result(&package_line(&selection, report.package, &value)),
            (None, Some(version)) => console.note(&format!("{name}{version} has no tag")),
            (None, None) => console.note(&format!("{name}no release yet")),
        }
    }
    Ok(Exit::Done)
}
