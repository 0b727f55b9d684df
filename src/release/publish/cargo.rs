//! `[[publish]]` for cargo: the crates of a release, in dependency order.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use semver::Version;
use serde::Deserialize;

use super::Item;
use super::checkout::Checkout;
use super::step::{Files, Source, Step, Steps};
use crate::process::child;
use crate::registry::order::in_dependency_order;
use crate::report::{Error, Result};

const ALREADY_THERE: &str = "already exists on";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Member>,
}

#[derive(Clone, Deserialize)]
struct Member {
    name: String,
    version: Version,
    manifest_path: PathBuf,
    /// The registries that it may go to: unset for any, empty for none.
    publish: Option<Vec<String>>,
    dependencies: Vec<Dependency>,
}

#[derive(Clone, Deserialize)]
struct Dependency {
    name: String,
    kind: Option<String>,
    req: String,
}

struct Crate<'a> {
    member: Member,
    /// From the repository's root.
    manifest: PathBuf,
    registry: Option<String>,
    item: &'a Item,
    source: Source<'a>,
}

pub fn steps<'a>(items: &[&'a Item], registry: Option<&str>, source: Source<'a>) -> Result<Steps<'a>> {
    let root = source.repo.root()?;
    let (mut members, mut crates) = (Vec::<(PathBuf, Member)>::new(), Vec::new());
    for &item in items {
        let manifest = Path::new(&item.folder).join("Cargo.toml");
        if !root.join(&manifest).exists() && item.package().is_some() {
            continue;
        }
        if members.iter().all(|(known, _)| *known != manifest) {
            members = workspace(root, &manifest)?;
        }
        let is_held = |manifest: &Path| item.holds(&manifest.with_file_name("").to_string_lossy().replace('\\', "/"));
        let is_public = |member: &Member| member.publish.as_ref().is_none_or(|registries| !registries.is_empty());
        let mut ours: Vec<_> = members.iter().filter(|(path, member)| is_held(path) && is_public(member)).collect();
        let version = &item.release.stamp.version;
        if let Some((first, _)) = ours.first().copied().filter(|_| source.files != Files::Unreleased) {
            ours.retain(|(_, member)| member.version == *version);
            if ours.is_empty() {
                return Err(Error::new(format!("{} does not have the version {version}", first.display()))
                    .hint("let relx write the version files"));
            }
        } else if ours.is_empty() && item.package().is_none() && source.files == Files::Unreleased {
            source.reporter.warn("every crate has `publish = false`, so nothing goes to a cargo registry");
        }
        for (manifest, member) in ours.into_iter().cloned() {
            let only = member.publish.as_deref().filter(|registries| registries.len() == 1).and_then(<[_]>::first);
            let registry = registry.map(str::to_owned).or_else(|| only.cloned());
            crates.push(Crate { member, manifest, registry, item, source });
        }
    }
    let ordered = in_dependency_order(crates, |one, other| one.member.needs(&other.member));
    Ok(ordered.into_iter().map(|step| Box::new(step) as _).collect())
}

/// The members of the workspace that `manifest` is in, each after its manifest's path from `root`.
fn workspace(root: &Path, manifest: &Path) -> Result<Vec<(PathBuf, Member)>> {
    let root = fs_err::canonicalize(root)?;
    let mut command = Command::new("cargo");
    command.current_dir(&root).args(["metadata", "--no-deps", "--offline", "--format-version=1", "--manifest-path"]);
    command.arg(manifest);
    let output = child::ask(command)?;
    let metadata: Metadata = serde_json::from_slice(&output.stdout).map_err(|_| {
        let complaint = String::from_utf8_lossy(&output.stderr);
        Error::new(format!("cargo cannot read {}: {}", manifest.display(), complaint.trim()))
    })?;
    let relative =
        |member: &Member| Some(member.manifest_path.canonicalize().ok()?.strip_prefix(&root).ok()?.to_owned());
    Ok(metadata.packages.into_iter().filter_map(|member| Some((relative(&member)?, member))).collect())
}

impl Member {
    /// Cargo drops a development dependency that has no version, and wants every other one in the registry.
    fn needs(&self, other: &Self) -> bool {
        let is_dropped = |dependency: &Dependency| dependency.kind.as_deref() == Some("dev") && dependency.req == "*";
        self.dependencies.iter().any(|dependency| dependency.name == other.name && !is_dropped(dependency))
    }
}

impl Crate<'_> {
    /// Cargo runs in the user's clone, to find settings there that git does not track.
    fn cargo(&self, words: &[&str]) -> Result<Command> {
        let mut command = Command::new("cargo");
        command.current_dir(self.source.home.root()?).args(words).arg("--color=never");
        command.args(self.registry.iter().map(|registry| format!("--registry={registry}")));
        Ok(command)
    }

    fn publish(&self, root: &Path) -> Result<Command> {
        let mut command = self.cargo(&["publish", "--package", &self.member.name])?;
        command.arg("--manifest-path").arg(root.join(&self.manifest));
        Ok(command)
    }
}

impl Step for Crate<'_> {
    fn item(&self) -> &Item {
        self.item
    }

    fn check_access(&self) -> Result<()> {
        // The one harmless request for which cargo looks up the token. Only a plain refusal counts.
        let asked = child::run(self.cargo(&["owner", "--list", &self.member.name])?, None)?;
        if !asked.said("no token found") && !asked.said("401 Unauthorized") {
            return Ok(());
        }
        let variable = match self.registry.as_deref().filter(|&registry| registry != "crates-io") {
            Some(registry) => format!("CARGO_REGISTRIES_{}_TOKEN", registry.to_uppercase().replace('-', "_")),
            // Cargo knows which registry is the default, and names its variable if no token is set.
            None => asked.word("CARGO_REGISTR").unwrap_or("CARGO_REGISTRY_TOKEN").to_owned(),
        };
        Err(Error::new(format!("cargo has no valid token to publish {} with", self.member.name))
            .hint(format!("set {variable}, or run `cargo login`")))
    }

    fn is_done(&self) -> Result<Option<bool>> {
        self.source.reporter.working(&format!("asking cargo about {}", self.member.name));
        // A rehearsal asks the very registry that a real run would, which `cargo info` need not.
        let target = tempfile::tempdir()?;
        let mut command = self.publish(self.source.repo.root()?)?;
        command.args(["--dry-run", "--no-verify", "--allow-dirty", "--target-dir"]).arg(target.path());
        Ok(Some(child::run(command, None)?.said(ALREADY_THERE)))
    }

    fn run(&self, checkout: &Checkout<'_>) -> Result<()> {
        let is_committed = self.item.release.stamp.committed;
        let root = if is_committed { checkout.pristine()? } else { self.source.repo.root()? };
        let mut command = self.publish(root)?;
        command.args((!is_committed).then_some("--allow-dirty"));
        let ended = child::run(command, Some(self.source.reporter))?;
        // An index that lags, or an older cargo, leaves it to the upload to tell.
        if ended.said(ALREADY_THERE) || ended.said("is already uploaded") {
            Ok(())
        } else {
            ended.check("cargo publish")
        }
    }
}

impl fmt::Display for Crate<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "publish the crate {} {}", self.member.name, self.item.release.stamp.version)?;
        self.registry.iter().try_for_each(|registry| write!(formatter, " to {registry}"))
    }
}
