//! Runs cargo for one registry, with as much of the checkout's settings as is trusted.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;
use toml::Value;

use super::manifest::MANIFEST;
use crate::forge::{Trust, is_trusted_host};
use crate::git::without_credentials;
use crate::process::child::{self, ChildOutput};
use crate::registry::toml_file::{self, get};
use crate::registry::{Context, Upload};
use crate::report::Result;

const PUBLIC: &str = "crates-io";

/// A registry's name under which cargo finds no token.
const WITHOUT_TOKEN: &str = "relx-without-token";

pub struct Cargo {
    /// The registry as the user calls it; unset for cargo's default.
    pub registry: Option<String>,
    /// Why cargo cannot be asked about the token.
    pub withheld: Option<String>,
    /// The name that cargo is given.
    name: Option<String>,
    folder: PathBuf,
    variables: Vec<(String, PathBuf)>,
    scratch: TempDir,
}

impl Cargo {
    /// Cargo runs in the user's clone, to find settings there that git does not track. Under
    /// [`Trust::Environment`] it runs outside, and is told only the registry's name and address.
    pub fn new(context: Context<'_>, registry: Option<&str>) -> Result<Self> {
        let (root, registry) = (context.repo.root()?, registry.map(str::to_owned));
        let mut cargo = Self {
            name: registry.clone(),
            registry,
            withheld: None,
            folder: root.to_owned(),
            variables: Vec::new(),
            scratch: tempfile::tempdir()?,
        };
        if context.trust == Trust::Environment {
            cargo.leave_checkout(root, context.folder_outside()?);
        }
        Ok(cargo)
    }

    fn leave_checkout(&mut self, root: &Path, outside: PathBuf) {
        let mut own: Vec<_> = outside.ancestors().map(|folder| folder.join(".cargo")).collect();
        let mut checkout = vec![root.join(".cargo")];
        // GitLab pipelines keep cargo's home in the checkout, where it can be cached.
        match env::var_os("CARGO_HOME").map(|home| root.join(home)) {
            Some(home) if home.starts_with(root) => {
                self.variables.push(("CARGO_HOME".to_owned(), self.scratch.path().join("home")));
                checkout.push(home);
            }
            home => own.extend(home.or_else(|| Some(env::home_dir()?.join(".cargo")))),
        }
        self.folder = outside;

        if self.registry.is_none() {
            self.registry =
                env::var("CARGO_REGISTRY_DEFAULT").ok().or_else(|| text(&checkout, &["registry", "default"]));
            self.name.clone_from(&self.registry);
        }
        let name = self.registry.clone().or_else(|| text(&own, &["registry", "default"]));
        let name = name.as_deref().unwrap_or(PUBLIC);
        let table = if name == PUBLIC { vec!["registry"] } else { vec!["registries", name] };
        let has_login = ["token", "credential-provider"]
            .iter()
            .map(|&key| [&table[..], &[key]].concat())
            .chain([vec!["registry", "global-credential-providers"]])
            .any(|keys| setting(&checkout, &keys).is_some());
        if has_login {
            self.withheld = Some("the checkout's cargo settings say where the token comes from".to_owned());
        }

        let keys = ["registries", name, "index"];
        let Some(index) = text(&checkout, &keys).filter(|_| env::var_os(variable(name, "INDEX")).is_none()) else {
            return;
        };
        let url = index.strip_prefix("sparse+").unwrap_or(&index);
        if text(&own, &keys).as_ref() == Some(&index) || is_trusted_host(url) {
            self.variables.push((variable(name, "INDEX"), index.into()));
            return;
        }
        let url = without_credentials(url);
        self.withheld = Some(format!("only the checkout names {url}, and RELX_TRUSTED_HOSTS does not list its host"));
        self.name = Some(WITHOUT_TOKEN.to_owned());
        // An index in git would be fetched with the user's keys, so cargo does not get its address.
        if index.starts_with("sparse+http") {
            self.variables.push((variable(WITHOUT_TOKEN, "INDEX"), index.into()));
            self.variables.push((variable(WITHOUT_TOKEN, "CREDENTIAL_PROVIDER"), "cargo:token".into()));
        }
    }

    pub fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new("cargo");
        command.current_dir(&self.folder).envs(self.variables.iter().cloned()).args([subcommand, "--color=never"]);
        command.args(self.name.iter().map(|name| format!("--registry={name}")));
        command
    }

    /// Rehearses the upload of an empty crate with the same name and version. That asks the very registry that a
    /// real upload would, which `cargo info` need not.
    pub fn dry_run_publish(&self, upload: &Upload) -> Result<ChildOutput> {
        let (stub, name) = (self.scratch.path().join("stub"), Value::from(upload.name.as_str()));
        let package = format!("[package]\nname = {name}\nversion = \"{}\"\n", upload.package.version);
        fs_err::create_dir_all(&stub)?;
        fs_err::write(stub.join(MANIFEST), package + "[lib]\npath = \"lib.rs\"\n[workspace]\n")?;
        fs_err::write(stub.join("lib.rs"), "")?;
        let mut command = self.command("publish");
        command.args(["--dry-run", "--no-verify", "--allow-dirty", "--manifest-path"]).arg(stub.join(MANIFEST));
        command.arg("--target-dir").arg(self.scratch.path().join("target")).env("CARGO_TERM_QUIET", "false");
        child::run(command, None)
    }

    /// The variable that holds the token, unless only cargo knows which registry is meant.
    pub fn token_variable(&self) -> Option<String> {
        self.registry.as_deref().filter(|&name| name != PUBLIC).map(|name| variable(name, "TOKEN"))
    }
}

fn variable(registry: &str, key: &str) -> String {
    let registry = registry.to_uppercase().replace(|c: char| !c.is_alphanumeric(), "_");
    format!("CARGO_REGISTRIES_{registry}_{key}")
}

/// The value under `keys` in the first of cargo's settings `folders` that has one.
fn setting(folders: &[PathBuf], keys: &[&str]) -> Option<Value> {
    folders.iter().find_map(|folder| {
        let file = ["config", "config.toml"].iter().find_map(|name| toml_file::read_settings(&folder.join(name)))?;
        get(&file, keys).cloned()
    })
}

fn text(folders: &[PathBuf], keys: &[&str]) -> Option<String> {
    Some(setting(folders, keys)?.as_str()?.to_owned())
}
