//! `[[publish]]` for cargo: the crates of a release, in dependency order.

use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use super::{
    Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload, in_dependency_order, step_id,
};
use crate::manifest::{Ecosystem, Manifests};
use crate::process::child;
use crate::report::{Error, Result};

const ALREADY_THERE: &str = "already exists on";

pub struct CargoRegistry<'a> {
    pub name: Option<&'a str>,
    pub context: Context<'a>,
}

impl CargoRegistry<'_> {
    /// Cargo runs in the user's clone, to find settings there that git does not track.
    fn cargo(&self, words: &[&str]) -> Result<Command> {
        let mut command = Command::new("cargo");
        command.current_dir(self.context.repo.root()?).args(words).arg("--color=never");
        command.args(self.name.iter().map(|registry| format!("--registry={registry}")));
        Ok(command)
    }

    fn cargo_publish(&self, upload: &Upload, root: &Path) -> Result<Command> {
        let mut command = self.cargo(&["publish", "--package", &upload.name])?;
        command.arg("--manifest-path").arg(root.join(&upload.folder).join("Cargo.toml"));
        Ok(command)
    }
}

impl Registry for CargoRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>> {
        let mut members = Manifests::new(files.tree, Vec::new(), &[]).members()?;
        members.retain(|member| member.ecosystem == Ecosystem::Cargo && !member.private);
        let mut uploads = Vec::new();
        for member in in_dependency_order(members, |member, other| member.dependencies.contains(&other.path)) {
            let Some(package) = packages.iter().find(|package| package.holds(&member.path)) else { continue };
            let Some(name) = member.name.filter(|_| member.version.as_ref() == Some(&package.version)) else {
                continue;
            };
            let to = self.name.map(|registry| format!(" to {registry}")).unwrap_or_default();
            uploads.push(Upload {
                id: step_id::of_package("cargo", &name, &package.version, self.name),
                description: format!("publish the crate {name} {}{to}", package.version),
                name,
                folder: member.path,
                package: Rc::clone(package),
            });
        }
        Ok(uploads)
    }

    fn look_up(&self, _: &Upload) -> Result<Presence> {
        Ok(Presence::Undecided)
    }

    fn check_access(&self, uploads: &[&Upload]) -> Result<()> {
        let Some(upload) = uploads.first() else { return Ok(()) };
        // The one harmless request for which cargo looks up the token. Only a plain refusal counts.
        let asked = child::run(self.cargo(&["owner", "--list", &upload.name])?, None)?;
        if !asked.said("no token found") && !asked.said("401 Unauthorized") {
            return Ok(());
        }
        let variable = match self.name.filter(|&registry| registry != "crates-io") {
            Some(registry) => format!("CARGO_REGISTRIES_{}_TOKEN", registry.to_uppercase().replace('-', "_")),
            // Cargo knows which registry is the default, and names its variable if no token is set.
            None => asked.word("CARGO_REGISTR").unwrap_or("CARGO_REGISTRY_TOKEN").to_owned(),
        };
        Err(Error::new(format!("cargo has no valid token to publish {} with", upload.name))
            .hint(format!("set {variable}, or run `cargo login`")))
    }

    fn check_built(&self, _: &[&Upload], _: &Path) -> Result<()> {
        Ok(())
    }

    fn is_done(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<bool> {
        self.context.shell.reporter.working(&format!("asking cargo about {}", upload.name));
        // A rehearsal asks the very registry that a real run would, which `cargo info` need not.
        let target = tempfile::tempdir()?;
        let mut command = self.cargo_publish(upload, checkout.repo().root()?)?;
        command.args(["--dry-run", "--no-verify", "--allow-dirty", "--target-dir"]).arg(target.path());
        Ok(child::run(command, None)?.said(ALREADY_THERE))
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        let is_committed = upload.package.is_committed;
        let root = if is_committed { checkout.pristine()? } else { checkout.repo().root()? };
        let mut command = self.cargo_publish(upload, root)?;
        command.args((!is_committed).then_some("--allow-dirty"));
        let ended = child::run(command, Some(self.context.shell.reporter))?;
        // An index that lags, or an older cargo, leaves it to the upload to tell.
        if ended.said(ALREADY_THERE) || ended.said("is already uploaded") {
            return Ok(Published::Before);
        }
        ended.check("cargo publish").map(|()| Published::Now)
    }
}
