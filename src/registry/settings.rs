//! The `[[publish]]` table.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Serialize};

use crate::project::Project;
use crate::report::{Error, Result};
use crate::text::Glob;

/// A `[[publish]]` table whose keys fit together.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "PublishTable", into = "PublishTable")]
pub struct PublishSettings {
    pub target: Target,
    packages: Vec<Glob>,
}

#[derive(Clone, Debug)]
pub enum Target {
    Npm { path: Option<String>, registry: Option<String> },
    Cargo { registry: Option<String> },
    Pypi { registry: Option<String> },
    Command { command: String, done_if: Option<String> },
}

impl Target {
    /// What a message calls its table.
    pub fn label(&self) -> &str {
        match self {
            Self::Npm { .. } => "npm",
            Self::Cargo { .. } => "cargo",
            Self::Pypi { .. } => "pypi",
            Self::Command { command, .. } => command,
        }
    }
}

impl PublishSettings {
    pub fn applies_to(&self, package: Option<&str>) -> bool {
        self.packages.is_empty() || package.is_some_and(|name| self.packages.iter().any(|glob| glob.matches(name)))
    }

    /// Whether `packages` spells out this name, and does not only match it.
    pub fn names(&self, package: &str) -> bool {
        self.packages.iter().any(|glob| glob.to_string() == package)
    }

    /// Fails if it names packages that the project does not have.
    pub fn check_packages(&self, project: &Project<'_>) -> Result<()> {
        let names = || project.packages().iter().filter_map(|package| package.name);
        let Some(glob) = self.packages.iter().find(|glob| !names().any(|name| glob.matches(name))) else {
            return Ok(());
        };
        let what = self.target.label();
        Err(Error::new(format!("`{glob}` in the `[[publish]]` for `{what}` matches no package"))
            .hint("give it the `name` of a `[[package]]`"))
    }
}

#[derive(Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct PublishTable {
    /// The registry's kind. Leave it out for a `command`.
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<PublishKind>,
    /// For npm: the folder to publish, such as a build folder, counted from the package's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    /// For npm, the registry's URL; for cargo, its name; for pypi, the upload URL.
    /// Unset: as that program is set up.
    #[serde(skip_serializing_if = "Option::is_none")]
    registry: Option<String>,
    /// A shell command that publishes, run in the repository's root, once for each released package.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
    /// A shell command that succeeds if this version is published already; `command` is then left out.
    /// Without it, a rerun of an unfinished release runs `command` again.
    #[serde(skip_serializing_if = "Option::is_none")]
    done_if: Option<String>,
    /// The packages that this is for, as names or globs. Empty: all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    packages: Vec<Glob>,
}

#[derive(Clone, Copy, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum PublishKind {
    /// `npm publish`, with the branch's channel as the dist-tag.
    Npm,
    /// `cargo publish`, for each crate in dependency order.
    Cargo,
    /// Builds and uploads each Python project with uv, or else with build and twine.
    Pypi,
    /// The same as leaving `kind` out.
    Command,
}

impl TryFrom<PublishTable> for PublishSettings {
    type Error = &'static str;

    fn try_from(table: PublishTable) -> Result<Self, Self::Error> {
        let PublishTable { kind, path, registry, command, done_if, packages } = table;
        let target = match (kind, command) {
            (Some(PublishKind::Npm | PublishKind::Cargo | PublishKind::Pypi), Some(_)) => {
                return Err("`kind` and `command` exclude each other; give each a `[[publish]]` of its own");
            }
            (None | Some(PublishKind::Command), None) => {
                return Err(
                    "`[[publish]]` needs `kind = \"npm\"`, `kind = \"cargo\"`, `kind = \"pypi\"` or a `command`",
                );
            }
            (_, None) if done_if.is_some() => return Err("`done-if` goes with `command`; a registry is asked by relx"),
            (Some(PublishKind::Npm), None) if path.as_deref().is_some_and(leaves_its_folder) => {
                return Err("`path` must be a folder within the package, such as `dist`");
            }
            (Some(PublishKind::Npm), None) => Target::Npm { path, registry },
            _ if path.is_some() => return Err("`path` goes with `kind = \"npm\"`"),
            (Some(PublishKind::Cargo), None) => Target::Cargo { registry },
            (Some(PublishKind::Pypi), None) if registry.as_deref().is_some_and(|url| !is_web_url(url)) => {
                return Err("for `kind = \"pypi\"`, `registry` is the upload URL, and starts with `https://`");
            }
            (Some(PublishKind::Pypi), None) => Target::Pypi { registry },
            _ if registry.is_some() => return Err("`registry` goes with a `kind`: npm, cargo or pypi"),
            (_, Some(command))
                if command.trim().is_empty() || done_if.as_ref().is_some_and(|c| c.trim().is_empty()) =>
            {
                return Err("an empty command always succeeds, so nothing would be published");
            }
            (_, Some(command)) => Target::Command { command, done_if },
        };
        Ok(Self { target, packages })
    }
}

fn is_web_url(text: &str) -> bool {
    crate::forge::Url::parse(&crate::git::without_credentials(text)).is_some()
}

fn leaves_its_folder(path: &str) -> bool {
    path.starts_with(['/', '\\']) || path.contains(':') || path.split(['/', '\\']).any(|part| part == "..")
}

impl From<PublishSettings> for PublishTable {
    fn from(settings: PublishSettings) -> Self {
        let table = Self { packages: settings.packages, ..Self::default() };
        match settings.target {
            Target::Npm { path, registry } => Self { kind: Some(PublishKind::Npm), path, registry, ..table },
            Target::Cargo { registry } => Self { kind: Some(PublishKind::Cargo), registry, ..table },
            Target::Pypi { registry } => Self { kind: Some(PublishKind::Pypi), registry, ..table },
            Target::Command { command, done_if } => Self { command: Some(command), done_if, ..table },
        }
    }
}

impl JsonSchema for PublishSettings {
    fn schema_name() -> Cow<'static, str> {
        "PublishSettings".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        PublishTable::json_schema(generator)
    }
}
