//! `[[publish]]` for cargo: the crates of a release, in dependency order.

mod client;
mod manifest;

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::{
    Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload, in_dependency_order, step_id,
};
use crate::manifest::{Ecosystem, Tree, child as child_path};
use crate::process::child;
use crate::project::files::WorkTree;
use crate::report::{Error, Result};
use client::Cargo;
use manifest::{Crate, MANIFEST};

const ALREADY_THERE: &str = "already exists on";

pub struct CargoRegistry<'a> {
    name: Option<&'a str>,
    context: Context<'a>,
    /// The crates that were listed for each tag.
    listed: RefCell<BTreeMap<String, Vec<Crate>>>,
}

impl<'a> CargoRegistry<'a> {
    pub fn new(name: Option<&'a str>, context: Context<'a>) -> Self {
        Self { name, context, listed: RefCell::default() }
    }

    fn registry_of(&self, upload: &Upload) -> Option<String> {
        let listed = self.listed.borrow();
        let own = listed.get(&upload.package.tag).into_iter().flatten().find(|it| it.folder == upload.folder);
        self.name.or_else(|| own?.only_registry()).map(str::to_owned)
    }

    fn cargo(&self, upload: &Upload) -> Result<Cargo> {
        Cargo::new(self.context, self.registry_of(upload).as_deref())
    }

    /// Whether the crate has the release's version in the built files. Fails if no crate of its package does.
    fn is_released(&self, upload: &Upload, built: &dyn Tree) -> Result<bool> {
        let ReleasedPackage { tag, version, .. } = &*upload.package;
        let has_version = |folder: &str| -> Result<bool> {
            Ok(Crate::read(built, folder)?.is_some_and(|it| it.is_public() && it.has_version(version)))
        };
        if has_version(&upload.folder)? {
            return Ok(true);
        }
        for other in self.listed.borrow().get(tag).into_iter().flatten() {
            if has_version(&other.folder)? {
                return Ok(false);
            }
        }
        Err(Error::new(format!("{} does not have the version {version}", child_path(&upload.folder, MANIFEST)))
            .hint("let relx write the version files"))
    }

    fn check_token(&self, upload: &Upload) -> Result<()> {
        let cargo = self.cargo(upload)?;
        if let Some(reason) = &cargo.withheld {
            self.context.shell.reporter.warn(&format!("cargo's token for {} is not checked: {reason}", upload.name));
            return Ok(());
        }
        // The one harmless request for which cargo looks up the token. Only a plain refusal counts.
        let mut command = cargo.command("owner");
        command.args(["--list", "--", &upload.name]);
        let asked = child::run(command, None)?;
        if !asked.said("no token found") && !asked.said("401 Unauthorized") {
            return Ok(());
        }
        // Cargo knows which registry is the default, and names its variable if no token is set.
        let variable = cargo.token_variable();
        let variable = variable.as_deref().or_else(|| asked.word("CARGO_REGISTR")).unwrap_or("CARGO_REGISTRY_TOKEN");
        Err(Error::new(format!("cargo has no valid token to publish {} with", upload.name))
            .hint(format!("set {variable}, or run `cargo login`")))
    }
}

impl Registry for CargoRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>> {
        let packages: Vec<_> = packages.iter().map(|package| package.in_semver()).collect();
        let mut all = Vec::new();
        for (package, members) in files.members(&packages, Ecosystem::Cargo)? {
            if files.tree.read(&files.tree.real_path(&child_path(&package.folder, MANIFEST))?)?.is_none() {
                continue;
            }
            let mut crates = Vec::new();
            for member in members {
                crates.extend(Crate::read(files.tree, &member.path)?.filter(Crate::is_public));
            }
            // If none has the version, all stay, and the check of the built files says so.
            if files.are_final && crates.iter().any(|it| it.has_version(&package.version)) {
                crates.retain(|it| it.has_version(&package.version));
            }
            self.listed.borrow_mut().insert(package.tag.clone(), crates.clone());
            all.extend(crates.into_iter().map(|it| (package, it)));
        }
        let ordered = in_dependency_order(all, |(_, one), (_, other)| one.needs.contains(&other.name));
        let upload = |(package, it): (&Rc<ReleasedPackage>, Crate)| {
            let to = self.name.or(it.only_registry()).map(|registry| format!(" to {registry}")).unwrap_or_default();
            Upload {
                id: step_id::of_package("cargo", &it.name, &package.version, self.name),
                description: format!("publish the crate {} {}{to}", it.name, package.version),
                name: it.name,
                folder: it.folder,
                lacks_manifest: false,
                package: Rc::clone(package),
            }
        };
        Ok(ordered.into_iter().map(upload).collect())
    }

    fn look_up(&self, upload: &Upload) -> Result<Presence> {
        let (cargo, reporter) = (self.cargo(upload)?, self.context.shell.reporter);
        reporter.working(&format!("asking cargo about {}", upload.name));
        let asked = cargo.dry_run_publish(upload)?;
        if asked.said(ALREADY_THERE) {
            return Ok(Presence::Present);
        }
        let Err(error) = asked.check("cargo publish --dry-run") else { return Ok(Presence::Absent) };
        let reason = cargo.withheld.unwrap_or(error.message);
        reporter
            .warn(&format!("cannot tell whether {} {} is published: {reason}", upload.name, upload.package.version));
        Ok(Presence::Undecided)
    }

    fn explain_no_uploads(&self) -> Result<()> {
        self.context.require_manifest("cargo", &[MANIFEST])?;
        self.context.shell.reporter.warn("every crate has `publish = false`, so nothing goes to a cargo registry");
        Ok(())
    }

    fn check_access(&self, uploads: &[&Upload]) -> Result<()> {
        let mut checked = BTreeSet::new();
        uploads.iter().filter(|it| checked.insert(self.registry_of(it))).try_for_each(|it| self.check_token(it))
    }

    fn check_built(&self, uploads: &[&Upload]) -> Result<()> {
        let built = WorkTree::new(self.context.repo)?;
        uploads.iter().try_for_each(|upload| self.is_released(upload, &built).map(drop))
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        if !self.is_released(upload, &WorkTree::new(checkout.repo())?)? {
            return Ok(Published::Skipped);
        }
        let (cargo, is_committed) = (self.cargo(upload)?, upload.package.is_committed);
        let root = if is_committed { checkout.pristine()? } else { checkout.repo().root()? };
        let mut command = cargo.command("publish");
        command.arg(format!("--package={}", upload.name));
        command.arg("--manifest-path").arg(root.join(&upload.folder).join(MANIFEST));
        if !is_committed {
            command.arg("--allow-dirty");
        }
        let ended = child::run(command, Some(self.context.shell.reporter))?;
        // An index that lags, or an older cargo, leaves it to the upload to tell.
        if ended.said(ALREADY_THERE) || ended.said("is already uploaded") {
            return Ok(Published::Before);
        }
        ended.check("cargo publish").map(|()| Published::Now)
    }
}
