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

    /// The shell commands of its table.
    pub fn commands(&self) -> Vec<&String> {
        match self {
            Self::Command { command, done_if } => std::iter::once(command).chain(done_if).collect(),
            _ => Vec::new(),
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
    /// The kind of registry. Leave it out for a `command`.
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<PublishKind>,
    /// For npm: the folder to publish, such as a build folder. It is relative to the package's folder.
    ///
    /// It must have its own `package.json` once `prepare` has run. npm packs it unchanged. If it has `workspace:` or
    /// `catalog:` specifiers, the package's own `package.json` must have the same ones. relx then packs the sources
    /// too, and copies the resolved ranges from there.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    /// For npm, the registry's URL. For cargo, its name. For pypi, the upload URL.
    ///
    /// If unset, npm packages go to the first of these. In 2 and 3, a setting for the package's scope comes before a
    /// general one.
    ///
    /// 1. `publishConfig` in `package.json`.
    /// 2. npm's settings: `.npmrc` and the `npm_config_*` variables.
    /// 3. `.yarnrc.yml` or `bunfig.toml`, in the project or in your home folder. `npmPublishRegistry` always counts. A
    ///    registry to install from may be a mirror, so it counts only if those settings have a token for it.
    /// 4. npm's default.
    ///
    /// A crate goes to the only registry in its `publish` list, or else to cargo's default.
    ///
    /// Python projects go to the first of these:
    ///
    /// 1. `UV_PUBLISH_URL`, `TWINE_REPOSITORY_URL` or `TWINE_REPOSITORY`.
    /// 2. uv's `publish-url`, or `UV_PUBLISH_INDEX`.
    /// 3. PyPI.
    ///
    /// A Python release counts as published when the index lists its sdist and a wheel. relx looks for that list at
    /// `simple/`, below the upload URL or in place of a final `legacy/` or `upload/`. If your list is elsewhere, leave
    /// `registry` out, and set uv's `publish-url` and `check-url`. If relx cannot read the list, a fresh clone builds
    /// and uploads again. The answer "already exists" then counts as done.
    #[serde(skip_serializing_if = "Option::is_none")]
    registry: Option<String>,
    /// A shell command that publishes. It runs in the root of the tagged files, once for each released package.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
    /// A shell command that succeeds if this version is already published. relx then skips `command`.
    ///
    /// Without it, a rerun in another clone may run `command` again. A dry run never runs `done-if`, so it shows the
    /// step with that condition.
    #[serde(skip_serializing_if = "Option::is_none")]
    done_if: Option<String>,
    /// The packages to publish with this table, as names or globs. If empty, it applies to all released packages.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    packages: Vec<Glob>,
}

#[derive(Clone, Copy, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum PublishKind {
    /// Packs each public package with the project's package manager, and uploads it with npm. The scripts
    /// `prepublishOnly`, `prepack`, `prepare`, `postpack`, `publish` and `postpublish` each run once, in that order.
    /// With Yarn, `prepare` runs before `prepack`. If a script fails after the upload, the package still counts as
    /// published.
    Npm,
    /// Runs `cargo publish` for each crate, except those with `publish = false`. Untracked files are never packed.
    Cargo,
    /// Builds and uploads each Python project with uv, or else with build and twine. Any build backend works, including
    /// Poetry's and `setup.py`. relx skips a project with a `Private ::` classifier, uv's `package = false` or Poetry's
    /// `package-mode = false`. It also skips a workspace root without `[build-system]`. relx uploads only files that
    /// have the release's version. A rerun uploads only the files that the index lacks, even if the new build differs.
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
            (_, None) if done_if.is_some() => {
                return Err("`done-if` is only for `command`; relx asks a registry itself");
            }
            (Some(PublishKind::Npm), None) if path.as_deref().is_some_and(leaves_its_folder) => {
                return Err("`path` must be a folder within the package, such as `dist`");
            }
            (Some(PublishKind::Npm), None) => Target::Npm { path, registry },
            _ if path.is_some() => return Err("`path` is only for `kind = \"npm\"`"),
            (Some(PublishKind::Cargo), None) => Target::Cargo { registry },
            (Some(PublishKind::Pypi), None) if registry.as_deref().is_some_and(|url| !is_web_url(url)) => {
                return Err("for `kind = \"pypi\"`, `registry` is the upload URL, and starts with `https://`");
            }
            (Some(PublishKind::Pypi), None) => Target::Pypi { registry },
            _ if registry.is_some() => return Err("`registry` needs a `kind`: npm, cargo or pypi"),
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
    crate::forge::Url::parse_with_login(text).is_some()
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
