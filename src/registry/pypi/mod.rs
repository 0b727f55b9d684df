//! `[[publish]]` for PyPI: the sdist and the wheel of each Python project of a release, in dependency order.

mod destination;
mod index;
mod login;
mod project;
mod requirements;
mod sources;
mod tool;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::time::SystemTime;

use super::{
    Checkout, Context, Files, Presence, Published, Registry, ReleasedPackage, Upload, in_dependency_order, step_id,
};
use crate::git::without_credentials;
use crate::manifest::Ecosystem;
use crate::process::child::{self, ChildOutput};
use crate::project::files::WorkTree;
use crate::report::{Error, Result};
use destination::{Address, Destination};
use project::{FileName, Project, pep440, private_names};
use sources::Sources;
use tool::Tool;

/// How PyPI and pypiserver, Gitea, GitLab, Nexus and uv's own check say that they have a file of this name.
const ALREADY_THERE: [&str; 6] = [
    "already exist",
    "409 conflict",
    "has already been taken",
    "does not allow updating",
    "cannot be updated",
    "local file and index file do not match",
];

pub struct PypiRegistry<'a> {
    url: Option<&'a str>,
    context: Context<'a>,
    opened_at: SystemTime,
    /// The projects that were listed for each tag.
    listed: RefCell<BTreeMap<String, Vec<Project>>>,
    tool: OnceCell<Result<Rc<Tool>>>,
    destinations: RefCell<BTreeMap<Option<Address>, Rc<Destination>>>,
    sources: RefCell<Option<Rc<Sources<'a>>>>,
}

impl<'a> PypiRegistry<'a> {
    pub fn new(url: Option<&'a str>, context: Context<'a>) -> Self {
        let (listed, tool, destinations, sources) = Default::default();
        Self { url, context, opened_at: SystemTime::now(), listed, tool, destinations, sources }
    }

    fn tool(&self) -> Result<Rc<Tool>> {
        self.tool.get_or_init(|| Tool::find(self.context).map(Rc::new)).clone()
    }

    fn destination(&self, upload: &Upload) -> Result<Rc<Destination>> {
        let address = Address::in_checkout(self.url, self.context.repo.root()?, &upload.folder);
        if let Some(known) = self.destinations.borrow().get(&address) {
            return Ok(Rc::clone(known));
        }
        let destination = Rc::new(Destination::new(self.tool()?, address.clone(), self.context.trust)?);
        self.destinations.borrow_mut().insert(address, Rc::clone(&destination));
        Ok(destination)
    }

    fn sources(&self, checkout: &dyn Checkout) -> Result<Rc<Sources<'a>>> {
        let (commit, mut known) = (checkout.repo().head()?, self.sources.borrow_mut());
        let sources = match known.take().filter(|sources| sources.commit == commit) {
            Some(sources) => sources,
            None => Rc::new(Sources::copy(self.context.repo, checkout.repo(), checkout.prepared_during())?),
        };
        Ok(Rc::clone(known.insert(sources)))
    }

    fn project(&self, upload: &Upload) -> Option<Project> {
        self.listed.borrow().get(&upload.package.tag)?.iter().find(|it| it.folder == upload.folder).cloned()
    }

    /// The project as `prepare` left it; `None` if it is then private, or keeps a version of its own.
    fn prepared_project(&self, upload: &Upload, sources: &Sources<'_>) -> Result<Option<Project>> {
        let files = Files { tree: &WorkTree::new(&sources.scratch.repo)?, are_final: true };
        let projects = projects(std::slice::from_ref(&upload.package), files)?;
        Ok(projects.into_iter().flat_map(|(_, projects)| projects).find(|it| it.folder == upload.folder))
    }

    /// Builds into `output`, and returns the files there: wheels first, so that no installer builds from source.
    fn build(&self, upload: &Upload, sources: &Sources<'_>, output: &Path) -> Result<Vec<FileName>> {
        let (tool, reporter) = (self.tool()?, self.context.shell.reporter);
        reporter.working(&format!("building {}", upload.name));
        let (name, mut command) = tool.build(&sources.scratch.root().join(&upload.folder), output);
        let folder = command.get_current_dir().map(Path::to_owned);
        sources.scratch.repo.set_up_command(&mut command)?;
        command.current_dir(folder.unwrap_or_default());
        let ended = child::run(command, None)?;
        self.check(&ended, name).map_err(|error| error.context(format_args!("{} does not build", upload.name)))?;

        let mut names = Vec::new();
        for entry in fs_err::read_dir(output)?.collect::<Result<Vec<_>, _>>()? {
            if let Some(name) = FileName::parse(&entry.file_name().to_string_lossy()) {
                fs_err::rename(entry.path(), output.join(name.to_string()))?;
                names.push(name);
            }
        }
        if names.is_empty() {
            return Err(Error::new(format!("`{name}` made no sdist and no wheel of {}", upload.name))
                .hint("check `[build-system]` in its pyproject.toml"));
        }
        for sdist in names.iter().map(FileName::to_string).filter(|name| name.ends_with(".tar.gz")) {
            requirements::check(&upload.name, &output.join(sdist))?;
        }
        names.sort_by_key(|name| !name.is_wheel());
        Ok(names)
    }

    /// Shows the output of a program only if it failed.
    fn check(&self, ended: &ChildOutput, name: &str) -> Result<()> {
        if !ended.status.success() {
            ended.tail.iter().for_each(|line| self.context.shell.reporter.note(&format!("  {line}")));
        }
        ended.check(name)
    }

    fn report_left_out(&self, upload: &Upload, sources: &Sources<'_>) {
        let folder = Path::new(&upload.folder);
        let paths = sources.left_out.iter().filter(|it| it.starts_with(folder) && !it.starts_with(folder.join("dist")));
        let paths: Vec<_> = paths.map(|path| path.to_string_lossy()).collect();
        if !paths.is_empty() {
            self.context.shell.reporter.note(&format!(
                "{} is built without the untracked files that `prepare` did not write: {}",
                upload.name,
                crate::worktree::listed(paths)
            ));
        }
    }
}

impl Registry for PypiRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>> {
        let mut all = Vec::new();
        for (package, projects) in projects(packages, files)? {
            self.listed.borrow_mut().insert(package.tag.clone(), projects.clone());
            all.extend(projects.into_iter().map(|project| (package, project)));
        }
        let to = self.url.map_or_else(String::new, |url| format!(" to {}", without_credentials(url)));
        let upload = |(package, project): (&Rc<ReleasedPackage>, Project)| {
            let name = project.name.unwrap_or_else(|| crate::manifest::child(&project.folder, "setup.py"));
            let version = pep440(&package.version).unwrap_or_else(|_| package.version.clone());
            Upload {
                id: step_id::of_package("pypi", &name, &package.version, self.url),
                description: format!("publish the Python package {name} {version}{to}"),
                name,
                folder: project.folder,
                lacks_manifest: false,
                package: Rc::clone(package),
            }
        };
        Ok(in_dependency_order(all, |(_, one), (_, other)| one.needs(other)).into_iter().map(upload).collect())
    }

    fn look_up(&self, upload: &Upload) -> Result<Presence> {
        let (Some(name), Ok(version)) = (self.project(upload).and_then(|it| it.name), pep440(&upload.package.version))
        else {
            return Ok(Presence::Undecided);
        };
        let (destination, reporter) = (self.destination(upload)?, self.context.shell.reporter);
        reporter.working(&format!("asking the index about {name}"));
        match destination.index.files(&name, destination.login()) {
            Ok(mut files) => {
                files.retain(|file| file.has_version(&version));
                let is_whole = files.iter().any(FileName::is_wheel) && !files.iter().all(FileName::is_wheel);
                Ok(if is_whole { Presence::Present } else { Presence::Absent })
            }
            Err(error) => {
                let withheld = destination.withheld.as_ref().map(|it| format!("; no login was sent: {it}"));
                let reason = format!("{error}{}", withheld.unwrap_or_default());
                reporter.warn(&format!("cannot tell whether {name} {version} is published: {reason}"));
                Ok(Presence::Undecided)
            }
        }
    }

    fn explain_no_uploads(&self) -> Result<()> {
        self.context.require_manifest("pypi", &["pyproject.toml", "setup.py", "setup.cfg"])?;
        self.context.shell.reporter.warn("every Python project is private, so nothing goes to a Python index");
        Ok(())
    }

    fn check_access(&self, uploads: &[&Upload]) -> Result<()> {
        let reporter = self.context.shell.reporter;
        let mut checked = Vec::new();
        for upload in uploads {
            pep440(&upload.package.version)?;
            let destination = self.destination(upload)?;
            if !checked.iter().any(|other| Rc::ptr_eq(other, &destination)) {
                destination.check_access(reporter)?;
                checked.push(destination);
            }
        }
        Ok(())
    }

    fn check_built(&self, uploads: &[&Upload]) -> Result<()> {
        if uploads.is_empty() {
            return Ok(());
        }
        let repo = self.context.repo;
        let sources = Sources::copy(repo, repo, Some(self.opened_at..=SystemTime::now()))?;
        let private = private_names(&WorkTree::new(&sources.scratch.repo)?)?;
        for upload in uploads {
            let Some(project) = self.prepared_project(upload, &sources)? else { continue };
            for name in private.iter().filter(|name| project.needs_name(name)) {
                self.context.shell.reporter.warn(&format!(
                    "{} needs {name}, which is private: its users must get {name} from elsewhere",
                    upload.name
                ));
            }
            let names = self.build(upload, &sources, tempfile::tempdir()?.path())?;
            // A version that comes from the tag cannot be right yet.
            if project.version.is_some() {
                check_version(upload, &project, &names)?;
            }
        }
        Ok(())
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        let (tool, destination, sources) = (self.tool()?, self.destination(upload)?, self.sources(checkout)?);
        let Some(project) = self.prepared_project(upload, &sources)? else { return Ok(Published::Skipped) };
        self.report_left_out(upload, &sources);
        let output = tempfile::tempdir()?;
        let names = self.build(upload, &sources, output.path())?;
        check_version(upload, &project, &names)?;

        let (index, folder) = (&destination.index, sources.scratch.root().join(&upload.folder));
        let has = |name: &FileName| index.files(&name.project, destination.login()).is_ok_and(|all| all.contains(name));
        let mut published = Published::Before;
        // One at a time: a file that is there already must not keep the next from going out.
        for name in names.iter().filter(|name| !has(name)) {
            self.context.shell.reporter.working(&format!("uploading {name}"));
            let file = output.path().join(name.to_string());
            let (program, ended) = tool.upload(&file, &index.upload_url, destination.login_for_upload()?, &folder)?;
            let output = ended.tail.iter().map(|line| line.to_lowercase()).collect::<Vec<_>>().join(" ");
            if output.contains("non-normalized filename") {
                return Err(
                    Error::new(format!("uv does not upload a file named {name}")).hint("upgrade the build backend")
                );
            }
            if !ended.status.success() && ALREADY_THERE.iter().any(|words| output.contains(words)) {
                continue;
            }
            // The index may have taken the file, and its reply been lost.
            if !ended.status.success() && !has(name) {
                self.check(&ended, program)?;
            }
            self.context.shell.reporter.note(&format!("uploaded {name}"));
            published = Published::Now;
        }
        Ok(published)
    }
}

/// The projects that each of `packages` publishes.
fn projects<'p>(
    packages: &'p [Rc<ReleasedPackage>],
    files: Files<'_>,
) -> Result<Vec<(&'p Rc<ReleasedPackage>, Vec<Project>)>> {
    let mut all = Vec::new();
    for (package, members) in files.members(packages, Ecosystem::Python)? {
        let mut projects = Vec::new();
        for member in members {
            projects.extend(Project::read(files.tree, member)?);
        }
        // If none has the version, all stay, and the check of the built files says so.
        if files.are_final && projects.iter().any(|project| project.may_have(&package.version)) {
            projects.retain(|project| project.may_have(&package.version));
        }
        all.push((package, projects));
    }
    Ok(all)
}

fn check_version(upload: &Upload, project: &Project, built: &[FileName]) -> Result<()> {
    let expected = pep440(&upload.package.version)?;
    // A local part is meant only if a file states it. After a version from git, it tells of uncommitted changes.
    let fits =
        |name: &&FileName| name.has_version(&expected) && (project.version.is_some() || !name.version.contains('+'));
    let Some(other) = built.iter().find(|name| !fits(name)) else { return Ok(()) };
    let hint = match project.version {
        Some(_) => "let relx write the version files".to_owned(),
        None => {
            format!("make the build read the tag {}, or name the version's file in a `[[file]]`", upload.package.tag)
        }
    };
    Err(Error::new(format!("the build made {other}, which does not have the version {expected}")).hint(hint))
}

/// A CI system sets a variable to nothing if its secret does not exist.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}
