//! Hands the version, the tag and whether there is a release to a pipeline's later steps.

use std::collections::HashMap;
use std::io::Write;

use serde::Serialize;

use super::{azure_command, variable};
use crate::report::{Error, Result};
use crate::text::printable;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Output {
    /// Step outputs, appended to the file that GITHUB_OUTPUT names
    Github,
    /// A GitLab dotenv file, printed instead of the usual output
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
    /// Fails if the results of these packages could not be handed over, so that this is known before a release is made.
    pub fn check<'a>(self, packages: impl IntoIterator<Item = &'a str>) -> Result<()> {
        match self {
            Self::Github => {
                check_names(packages)?;
                append(&step_outputs_file()?, "")
            }
            Self::Azure => check_names(packages),
            Self::Dotenv => Ok(()),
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
    match variable("GITHUB_STEP_SUMMARY") {
        Some(path) => append(&path, markdown),
        None => Ok(()),
    }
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
            let name = output_prefix(name);
            values.push((format!("{name}_version"), package.version.clone().unwrap_or_default()));
            values.push((format!("{name}_tag"), package.tag.clone().unwrap_or_default()));
        }
    }
    values
}

fn output_prefix(package: &str) -> String {
    package.trim_start_matches('@').replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

fn check_names<'a>(packages: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let mut owners = HashMap::new();
    for package in packages {
        let prefix = output_prefix(package);
        // Both systems ignore case in these names.
        if let Some(other) = owners.insert(prefix.to_ascii_lowercase(), package) {
            return Err(Error::new(format!(
                "the packages `{other}` and `{package}` would both set the output `{prefix}_version`"
            ))
            .hint("rename one and keep its tags with `tag`, choose one with `--package`, or use `--format json`"));
        }
    }
    Ok(())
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
