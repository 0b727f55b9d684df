//! Hands the version, the tag and whether there is a release to a pipeline's later steps.

use std::io::Write;

use serde::Serialize;

use super::{azure_command, variable};
use crate::report::{Error, Result};
use crate::text::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Output {
    /// Step outputs, appended to the file at GITHUB_OUTPUT
    Github,
    /// A GitLab dotenv file, printed in place of the usual result
    Dotenv,
    /// Azure Pipelines output variables, printed as logging commands
    Azure,
}

/// What a run decided for one package; version and tag are `None` if it has no release.
#[derive(Clone, Debug, Serialize)]
pub struct Released<'a> {
    pub package: Option<&'a str>,
    pub version: Option<String>,
    pub tag: Option<String>,
}

impl Output {
    /// Fails if the results could not be handed over, so that this is known before a release is made.
    pub fn check(self) -> Result<()> {
        match self {
            Self::Github => append(&step_outputs_file()?, ""),
            Self::Dotenv | Self::Azure => Ok(()),
        }
    }

    /// Whether standard output must hold nothing but what [`deliver`](Self::deliver) returns.
    pub fn replaces_result(self) -> bool {
        self == Self::Dotenv
    }

    /// Writes the results where the pipeline reads them, and returns what is to be printed verbatim.
    pub fn deliver(self, packages: &[Released<'_>]) -> Result<String> {
        // GitLab takes only 20 variables from a dotenv file.
        let values = values(packages, self != Self::Dotenv);
        let line = |(name, value): &(String, String)| match self {
            Self::Github => format!("{name}={}\n", one_line(value)),
            Self::Dotenv => format!("RELX_{}={}\n", name.to_uppercase(), one_line(value)),
            Self::Azure => azure_command("task.setvariable", &[("variable", name), ("isoutput", "true")], value),
        };
        let lines: String = values.iter().map(line).collect();
        match self {
            Self::Github => append(&step_outputs_file()?, &lines).map(|()| String::new()),
            Self::Dotenv | Self::Azure => Ok(lines),
        }
    }
}

/// Adds Markdown to the page of a GitHub run, if there is one.
pub fn append_step_summary(markdown: &str) -> Result<()> {
    variable("GITHUB_STEP_SUMMARY").map_or(Ok(()), |path| append(&path, markdown))
}

fn values(packages: &[Released<'_>], per_package: bool) -> Vec<(String, String)> {
    let released: Vec<_> = packages.iter().filter(|package| package.version.is_some()).collect();
    // Were these set whenever one package of many is released, what they name would vary from run to run.
    let only = packages.first().filter(|_| packages.len() == 1);
    let mut values = vec![
        ("released".to_owned(), (!released.is_empty()).to_string()),
        ("version".to_owned(), only.and_then(|only| only.version.clone()).unwrap_or_default()),
        ("tag".to_owned(), only.and_then(|only| only.tag.clone()).unwrap_or_default()),
    ];
    if packages.iter().any(|package| package.package.is_some()) {
        values.push(("releases".to_owned(), serde_json::json!(released).to_string()));
    }
    for package in released.iter().filter(|_| per_package) {
        if let Some(name) = package.package {
            let name = name.trim_start_matches('@').replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            values.push((format!("{name}_version"), package.version.clone().unwrap_or_default()));
            values.push((format!("{name}_tag"), package.tag.clone().unwrap_or_default()));
        }
    }
    values
}

fn one_line(value: &str) -> String {
    printable(value).replace('\n', " ")
}

fn step_outputs_file() -> Result<String> {
    variable("GITHUB_OUTPUT").ok_or_else(|| {
        Error::new("`--output github` writes to the file at GITHUB_OUTPUT, which is not set")
            .hint("run it in a step of GitHub Actions, or use `--output dotenv` to print the values")
    })
}

fn append(path: &str, text: &str) -> Result<()> {
    let mut file = fs_err::OpenOptions::new().create(true).append(true).open(path)?;
    Ok(file.write_all(text.as_bytes())?)
}
