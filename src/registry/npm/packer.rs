//! Packs one package, and runs the scripts that `npm publish` runs for a folder but not for a tarball.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::client::Npm;
use super::entry_points::unbuilt;
use super::manifest::{DEPENDENCY_TABLES, Dependency, Manifest};
use super::package_manager::PackageManager;
use super::tarball::Tarball;
use crate::git::Repo;
use crate::manifest::{Ecosystem, Manifests};
use crate::process::child;
use crate::project::files::WorkTree;
use crate::report::{Error, Reporter, Result};

/// From this version on, pnpm resolves `workspace:` without an install.
const PNPM_WITHOUT_INSTALL: u64 = 12;

const PACK_SCRIPTS: [&str; 3] = ["prepublishOnly", "prepack", "prepare"];

pub struct Packer<'a> {
    pub npm: Npm<'a>,
    /// The project's own, or npm in its place.
    pub manager: PackageManager,
    pub major_version: u64,
    /// The folder of the lock file.
    pub workspace: PathBuf,
    /// The package's own folder.
    pub sources: PathBuf,
    /// What is published: `sources`, or a build folder within it.
    pub folder: PathBuf,
    /// That of `folder`.
    pub manifest: Manifest,
    /// `sources`, relative to the repository's root.
    pub path: String,
    /// The private members of the workspace that it needs, and that no registry has.
    pub unpublished: Vec<String>,
    pub repo: &'a Repo,
    pub reporter: &'a dyn Reporter,
}

impl Packer<'_> {
    /// Whether `npm publish` can do it all in one go.
    pub fn is_needless(&self) -> bool {
        self.manager == PackageManager::Npm
            && self.manifest.local_dependencies().next().is_none()
            && self.unpublished.is_empty()
    }

    pub fn has_pack_script(&self) -> bool {
        PACK_SCRIPTS.iter().any(|script| self.manifest.has_script(script))
    }

    /// Fails if the package lacks its build.
    pub fn check_is_built(&self) -> Result<()> {
        // A build folder has a manifest only once it is built.
        if self.folder != self.sources {
            return Ok(());
        }
        let Some(entry) = unbuilt(self.repo, &self.path, &self.manifest)?.into_iter().next() else { return Ok(()) };
        Err(Error::new(format!("{} is not built: its package.json names {entry}, which is missing", self.npm.name))
            .hint("build it in `prepare` under `[release]`, or in a `prepack` script")
            .hint("a build from before relx ran counts only in a clean checkout of the release"))
    }

    /// Fails if nobody could install or load the tarball. If only packing can tell, returns the tarball.
    pub fn check(&self) -> Result<Option<Tarball>> {
        if !self.has_pack_script() {
            self.check_is_built()?;
        }
        let sources = Manifest::read(&self.sources)?;
        let will_resolve = |it: &Dependency<'_>| {
            self.manager.resolves(it.specifier)
                && sources.as_ref().is_some_and(|sources| sources.json[it.table][it.name] == it.specifier)
        };
        let unresolved = self.manifest.local_dependencies().find(|it| !will_resolve(it));
        let obstacle = unresolved.map(|it| self.uninstallable(&it)).or_else(|| self.needs_private(&self.manifest));
        let Some(obstacle) = obstacle else { return Ok(None) };
        if !self.has_pack_script() && !self.manifest.has_directory() {
            return Err(obstacle);
        }
        // A script may rewrite the manifest, and that is not to be committed.
        let file = self.folder.join("package.json");
        let before = fs_err::read(&file)?;
        let tarball = self.pack(None);
        fs_err::write(&file, before)?;
        tarball.map(Some)
    }

    /// A tarball that others can install.
    pub fn pack(&self, dist_tag: Option<&str>) -> Result<Tarball> {
        self.reporter.working(&format!("packing {}", self.npm.name));
        self.install()?;
        self.run_script("prepublishOnly", dist_tag)?;
        let mut tarball = if self.folder == self.sources {
            if matches!(self.manager, PackageManager::YarnClassic | PackageManager::YarnBerry) {
                // Yarn leaves it out.
                self.run_script("prepare", dist_tag)?;
            }
            self.run_pack(self.manager, &self.folder)?
        } else {
            self.pack_build_folder()?
        };
        if self.manager == PackageManager::Bun {
            self.correct_workspace_versions(&mut tarball)?;
        }

        let packed = &tarball.manifest;
        if let Some(dependency) = packed.local_dependencies().next() {
            return Err(self.uninstallable(&dependency));
        }
        if let Some(error) = self.needs_private(packed) {
            return Err(error);
        }
        // `postpack` may have cleaned the build away.
        if !self.manifest.has_script("postpack") {
            self.check_is_built()?;
        }
        if (&packed.name, &packed.version) != (&self.manifest.name, &self.manifest.version) {
            let message = format!("the tarball of {} has another name or version than its package.json", self.npm.name);
            return Err(Error::new(message).hint("build `publishConfig.directory` in `prepare`, after the bump"));
        }
        Ok(tarball)
    }

    pub fn run_script(&self, name: &str, dist_tag: Option<&str>) -> Result<()> {
        if !self.manifest.has_script(name) || self.npm.ignores_scripts() {
            return Ok(());
        }
        // Only Yarn can run a script under Plug'n'Play.
        let is_yarn = self.manager == PackageManager::YarnBerry && self.folder == self.sources;
        let manager = if is_yarn { self.manager } else { PackageManager::Npm };
        let mut command = self.command(manager, &self.folder)?;
        command.args(["run", name]).envs(dist_tag.map(|tag| ("npm_config_tag", tag)));
        // Else `npm run publish` would run `prepublish` and `postpublish` too.
        if !is_yarn && ["pre", "post"].iter().any(|prefix| self.manifest.has_script(&format!("{prefix}{name}"))) {
            command.arg("--ignore-scripts");
        }
        self.run(command, &format!("{} run {name}", manager.program()))
    }

    /// A build folder is no member of the workspace, so its specifiers are taken from the packed sources.
    fn pack_build_folder(&self) -> Result<Tarball> {
        let mut tarball = self.run_pack(PackageManager::Npm, &self.folder)?;
        let local: Vec<_> = self.manifest.local_dependencies().collect();
        if local.iter().any(|dependency| self.manager.resolves(dependency.specifier)) {
            let sources = self.run_pack(self.manager, &self.sources)?.manifest.json;
            let resolved = local.iter().filter(|it| tarball.manifest.json[it.table][it.name] == it.specifier);
            let resolved =
                resolved.filter_map(|it| Some((it.table, it.name, sources[it.table][it.name].as_str()?.into())));
            tarball.set_dependencies(resolved.collect())?;
        }
        Ok(tarball)
    }

    fn run_pack(&self, manager: PackageManager, folder: &Path) -> Result<Tarball> {
        let output = tempfile::Builder::new().prefix("relx-pack-").tempdir()?;
        let (into, file) = (output.path(), output.path().join("package.tgz"));
        let mut command = self.command(manager, folder)?;
        match manager {
            PackageManager::Npm => command.args(["pack", "--foreground-scripts", "--pack-destination"]).arg(into),
            PackageManager::Pnpm => command.args(["pack", "--pack-destination"]).arg(into),
            PackageManager::YarnClassic => command.args(["pack", "--non-interactive", "--filename"]).arg(file),
            PackageManager::YarnBerry => command.args(["pack", "--out"]).arg(file),
            PackageManager::Bun => command.args(["pm", "pack", "--destination"]).arg(into),
        };
        // Of the sources of a build folder, only the manifest is wanted. Yarn has no such flag.
        match manager {
            PackageManager::Pnpm if folder != self.folder => command.arg("--config.ignore-scripts=true"),
            PackageManager::Bun if folder != self.folder => command.arg("--ignore-scripts"),
            _ => &mut command,
        };
        self.run(command, &format!("{} pack", manager.program()))?;
        Tarball::find(output)
    }

    /// Installs the workspace if the package manager cannot pack without that, as in a fresh clone.
    fn install(&self) -> Result<()> {
        let has = |name: &str| self.workspace.join(name).exists();
        let mut command = self.command(self.manager, &self.workspace)?;
        command.arg("install");
        match self.manager {
            PackageManager::Pnpm if self.major_version < PNPM_WITHOUT_INSTALL && self.lacks_linked_member()? => {
                command.args(["--ignore-scripts", "--config.confirm-modules-purge=false"]);
                command.arg(if has("pnpm-lock.yaml") { "--frozen-lockfile" } else { "--no-lockfile" });
            }
            PackageManager::YarnBerry
                if !has(".pnp.cjs") && !has(".pnp.js") && !has("node_modules/.yarn-state.yml") =>
            {
                let mut scripts = PACK_SCRIPTS.iter().chain(&["postpack", "publish", "postpublish"]);
                // To pack without scripts, the lock file is enough.
                if has("yarn.lock") && !scripts.any(|script| self.manifest.has_script(script)) {
                    return Ok(());
                }
                command.arg(if self.major_version == 2 { "--skip-builds" } else { "--mode=skip-build" });
                command.env("YARN_ENABLE_IMMUTABLE_INSTALLS", has("yarn.lock").to_string());
            }
            _ => return Ok(()),
        }
        let name = format!("{} install", self.manager.program());
        self.reporter.note(&format!("running `{name}`, which packing {} needs", self.npm.name));
        self.run(command, &name).map_err(|error| error.hint("install the dependencies, then run the command again"))
    }

    fn lacks_linked_member(&self) -> Result<bool> {
        let Some(manifest) = Manifest::read(&self.sources)? else { return Ok(false) };
        let tables = DEPENDENCY_TABLES.into_iter().chain(["devDependencies"]);
        let mut all = tables.flat_map(|table| manifest.dependencies(table));
        let modules = self.sources.join("node_modules");
        Ok(all.any(|it| it.specifier.starts_with("workspace:") && !modules.join(it.name).exists()))
    }

    /// Some versions of Bun take a member's version from the lock file, which may be older than its package.json.
    fn correct_workspace_versions(&self, tarball: &mut Tarball) -> Result<()> {
        let tree = WorkTree::new(self.repo)?;
        let members = Manifests::new(&tree, Vec::new(), &[]).members()?;
        let mut changes = Vec::new();
        for Dependency { table, name, specifier } in self.manifest.local_dependencies() {
            let Some(operator @ ("*" | "^" | "~")) = specifier.strip_prefix("workspace:") else { continue };
            let member = members.iter().find(|it| it.ecosystem == Ecosystem::Npm && it.name.as_deref() == Some(name));
            let Some(version) = member.and_then(|member| member.version.as_ref()) else { continue };
            let right = format!("{}{version}", operator.trim_matches('*'));
            if tarball.manifest.json[table][name].as_str().is_some_and(|packed| packed != right) {
                changes.push((table, name, right));
            }
        }
        tarball.set_dependencies(changes)
    }

    fn needs_private(&self, manifest: &Manifest) -> Option<Error> {
        let name =
            manifest.required_dependencies().find(|it| self.unpublished.iter().any(|name| name == it.name))?.name;
        let error = Error::new(format!(
            "nobody could install {}: it needs {name}, which is private and not on the registry",
            self.npm.name
        ));
        Some(error.hint(format!("publish {name} too, or move it to `devDependencies` if the build includes its code")))
    }

    fn uninstallable(&self, Dependency { name, specifier, .. }: &Dependency<'_>) -> Error {
        let error = Error::new(format!(
            "nobody could install {}: its package.json would still have `\"{name}\": \"{specifier}\"`",
            self.npm.name
        ));
        let error = error.hint("give the dependency a range of versions, or move it to `devDependencies`");
        if self.manager.resolves("workspace:") || !PackageManager::Pnpm.resolves(specifier) {
            return error;
        }
        error.hint(
            "only pnpm, Yarn 2 or later and Bun resolve `workspace:` and `catalog:`; name yours in `packageManager`",
        )
    }

    fn command(&self, manager: PackageManager, folder: &Path) -> Result<Command> {
        let mut command = match manager {
            PackageManager::Npm => self.npm.command_in(folder),
            _ => manager.command(folder).ok_or_else(|| Error::new(format!("{manager} is not on PATH")))?,
        };
        command.envs(self.npm.variables());
        Ok(command)
    }

    fn run(&self, command: Command, name: &str) -> Result<()> {
        child::run(command, Some(self.reporter))?.check(name)
    }
}
