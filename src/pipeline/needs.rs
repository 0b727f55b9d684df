//! The programs, logins and permissions that a config's release needs.

use std::path::Path;

use crate::config::Config;
use crate::registry::Target;
use crate::registry::npm::PackageManager;

pub struct Needs {
    pub toolchains: Vec<Toolchain>,
    pub logins: Vec<Login>,
    /// Whether the release comments on issues and pull requests.
    pub comments: bool,
    /// Whether it reads the descriptions of pull requests.
    pub overrides: bool,
    /// Whether the config has shell commands, whose needs can only be guessed.
    pub has_commands: bool,
}

pub enum Toolchain {
    /// With the commands that install the package manager and the dependencies.
    Node(Vec<&'static str>),
    Rust,
    Python,
}

pub struct Login {
    pub registry: Registry,
    /// The variable that takes a token.
    pub variable: String,
    /// Whether it is the public registry, which has trusted publishing.
    pub is_public: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Registry {
    Npm,
    Cargo,
    Pypi,
}

impl Needs {
    pub fn of(config: &Config, root: &Path) -> Self {
        let mut commands: Vec<&String> = config.release.prepare.iter().chain(&config.backmerge.prepare).collect();
        commands.extend(config.packages.iter().flat_map(|package| package.release.prepare.iter().flatten()));
        let mut logins: Vec<Login> = Vec::new();
        for table in &config.publish {
            let (registry, variable, address) = match &table.target {
                Target::Npm { registry, .. } => (Registry::Npm, "NPM_TOKEN".to_owned(), registry),
                Target::Pypi { registry } => (Registry::Pypi, "PYPI_TOKEN".to_owned(), registry),
                Target::Cargo { registry } => (Registry::Cargo, cargo_variable(registry.as_deref()), registry),
                Target::Command { command, done_if } => {
                    commands.extend([command].into_iter().chain(done_if));
                    continue;
                }
            };
            match logins.iter_mut().find(|login| login.variable == variable) {
                Some(login) => login.is_public &= address.is_none(),
                None => logins.push(Login { registry, variable, is_public: address.is_none() }),
            }
        }
        // Trusted publishing cannot deprecate.
        if config.deprecate.is_some() {
            logins.retain(|login| login.registry != Registry::Npm);
            logins.push(Login { registry: Registry::Npm, variable: "NPM_TOKEN".to_owned(), is_public: false });
        }

        let words: Vec<&str> = commands
            .iter()
            .flat_map(|command| command.split(|c: char| c.is_whitespace() || ";&|(".contains(c)))
            .collect();
        let uses = |registry, programs: &[&str]| {
            logins.iter().any(|login| login.registry == registry) || words.iter().any(|word| programs.contains(word))
        };
        let mut toolchains = Vec::new();
        if uses(Registry::Npm, &["node", "npm", "npx", "pnpm", "yarn", "bun", "bunx"]) {
            toolchains.push(Toolchain::Node(node_commands(root)));
        }
        if uses(Registry::Cargo, &["cargo"]) {
            toolchains.push(Toolchain::Rust);
        }
        if uses(Registry::Pypi, &["python", "python3", "pip", "uv", "uvx"]) {
            toolchains.push(Toolchain::Python);
        }
        let (comments, overrides) = (config.forge.comment, config.forge.overrides);
        Self { toolchains, logins, comments, overrides, has_commands: !commands.is_empty() }
    }

    pub fn commands_advice(&self) -> Option<String> {
        self.has_commands.then(|| {
            "Check that the release job has the programs and secrets that the config's commands use.".to_owned()
        })
    }
}

impl Toolchain {
    /// What to run once the toolchain itself is there.
    pub fn commands(&self) -> &[&'static str] {
        match self {
            Self::Node(commands) => commands,
            Self::Rust => &[],
            Self::Python => &["pip install uv"],
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Node(_) => "Node",
            Self::Rust => "Rust",
            Self::Python => "Python",
        }
    }
}

impl Login {
    /// How to set up trusted publishing for the pipeline in `file`.
    pub fn trust_advice(&self, file: &str) -> String {
        let first = match self.registry {
            Registry::Npm => " A new package needs a token in NPM_TOKEN for its first version.",
            Registry::Cargo => " Publish a new crate's first version by hand.",
            Registry::Pypi => "",
        };
        format!("On {}, add this repository and {file} as a trusted publisher.{first}", self.registry_name())
    }

    /// How to store a token, where the CI system calls its store `store`.
    pub fn token_advice(&self, store: &str) -> String {
        format!("Store a token for {} as the {store} {}.", self.registry_name(), self.variable)
    }

    fn registry_name(&self) -> &'static str {
        match self.registry {
            Registry::Npm => "the npm registry",
            Registry::Cargo => "the cargo registry",
            Registry::Pypi => "the Python index",
        }
    }
}

fn cargo_variable(registry: Option<&str>) -> String {
    let Some(name) = registry.filter(|name| *name != "crates-io") else {
        return "CARGO_REGISTRY_TOKEN".to_owned();
    };
    format!("CARGO_REGISTRIES_{}_TOKEN", name.to_ascii_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
}

/// A package's scripts may build it, so the dependencies are installed. That must not change a lock file.
fn node_commands(root: &Path) -> Vec<&'static str> {
    if !root.join("package.json").is_file() {
        return Vec::new();
    }
    let (manager, locked) = PackageManager::detect(&[root]);
    match (manager, locked.is_some()) {
        (PackageManager::Npm, true) => vec!["npm ci"],
        (PackageManager::Npm, false) => vec!["npm install --no-package-lock"],
        // In CI, these two refuse by default to change a lock file.
        (PackageManager::Pnpm, _) => vec!["corepack enable", "pnpm install"],
        (PackageManager::YarnBerry, _) => vec!["corepack enable", "yarn install"],
        (PackageManager::YarnClassic, _) => vec!["corepack enable", "yarn install --frozen-lockfile"],
        (PackageManager::Bun, _) => vec!["npm install --global bun", "bun install --frozen-lockfile"],
    }
}
