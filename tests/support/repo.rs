//! A real git repository in a sandbox with its own home, git config, environment and clock.

use std::cell::Cell;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::rc::Rc;

use tempfile::TempDir;

use super::system::{clear_environment, portable, with_sh};
use super::{Outcome, Run};

/// The binary under test.
pub const RELX: &str = env!("CARGO_BIN_EXE_relx");

/// 2024-01-15 12:00 UTC: the date of every release, and the time of the first commit.
const EPOCH: u64 = 1_705_320_000;

const GIT_CONFIG: &str = "\
[user]\nname = Test\nemail = test@example.com\n\
[init]\ndefaultBranch = main\n\
[core]\nfsync = none\n\
[gc]\nauto = 0\n\
[maintenance]\nauto = false\n\
[protocol \"file\"]\nallow = always\n";

struct Sandbox {
    /// Held so that the folder goes when the last repository in it does.
    _folder: TempDir,
    root: PathBuf,
    clock: Cell<u64>,
}

#[derive(Clone)]
pub struct Repo {
    sandbox: Rc<Sandbox>,
    pub root: PathBuf,
}

impl Repo {
    /// An empty repository on `main`.
    pub fn new() -> Self {
        Self::init(&[])
    }

    /// An empty repository made with more arguments for `git init`.
    pub fn init(flags: &[&str]) -> Self {
        let repo = Self::folder();
        repo.git(&[&["init", "--quiet"], flags].concat());
        repo
    }

    /// A folder that is not a repository.
    pub fn folder() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = portable(folder.path().canonicalize().unwrap());
        let sandbox = Rc::new(Sandbox { _folder: folder, root: root.clone(), clock: Cell::new(EPOCH) });
        let top = Self { sandbox, root };
        top.write("home/.gitconfig", GIT_CONFIG);
        top.beside("repo")
    }

    /// Another folder of the same sandbox, made if it is not there.
    pub fn beside(&self, name: &str) -> Self {
        self.within(self.sandbox.root.join(name))
    }

    /// The same sandbox seen from a subfolder, made if it is not there.
    pub fn within(&self, path: impl AsRef<Path>) -> Self {
        let root = self.path(path);
        fs::create_dir_all(&root).unwrap();
        Self { sandbox: Rc::clone(&self.sandbox), root }
    }

    /// Adds a new bare repository as `origin`, and returns it. Nothing is pushed.
    pub fn add_remote(&self) -> Self {
        let remote = self.beside("origin.git");
        let format = self.git(&["rev-parse", "--show-object-format"]);
        remote.git(&["init", "--quiet", "--bare", &format!("--object-format={format}")]);
        self.git(&["remote", "add", "origin", &remote.url()]);
        remote
    }

    /// Clones this repository into the sandbox's folder `name`.
    pub fn clone_as(&self, name: &str, flags: &[&str]) -> Self {
        let clone = self.beside(name);
        clone.git(&[&["clone", "--quiet"], flags, &[&self.url(), "."]].concat());
        clone
    }

    pub fn url(&self) -> String {
        format!("file://{}", self.root.display())
    }

    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        portable(self.root.join(path))
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let content = if path == ".relx.toml" { &with_sh(content.as_ref()) } else { content.as_ref() };
        let path = self.path(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    /// Writes an executable `sh` script.
    pub fn script(&self, path: &str, body: &str) {
        let script = format!("#!/bin/sh\n{body}\n");
        if cfg!(windows) {
            // There, the first line is what makes a script executable.
            return self.write(path, script);
        }
        // A child writes it: were the file open in this process while another test's thread forks,
        // running it could fail with "text file busy".
        self.write(path, "");
        fs::remove_file(self.path(path)).unwrap();
        self.command("sh").args(["-c", r#"cat > "$1" && chmod 755 "$1""#, "sh", path]).run_with(script).success();
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
    }

    /// Writes `.relx.toml`, which git is told to overlook so that the tree stays clean.
    pub fn config(&self, toml: &str) {
        self.write(".relx.toml", toml);
        self.beside("home").write(".config/git/ignore", ".relx.toml\n");
    }

    /// A program set to run here, with relx first on its PATH. Each one sees the clock a minute on.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let now = format!("{} +0000", self.sandbox.clock.replace(self.sandbox.clock.get() + 60));
        let mut command = Command::new(program);
        let home = portable(self.sandbox.root.join("home"));
        clear_environment(&mut command)
            .current_dir(&self.root)
            .env("PATH", search_path())
            .envs([("HOME", &home), ("USERPROFILE", &home)])
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .env("GIT_CEILING_DIRECTORIES", &self.sandbox.root)
            .env("GIT_TERMINAL_PROMPT", "0")
            .env("GIT_AUTHOR_DATE", &now)
            .env("GIT_COMMITTER_DATE", &now)
            .env("SOURCE_DATE_EPOCH", EPOCH.to_string());
        command
    }

    /// Starts the script at `path` as git starts a hook.
    pub fn script_command(&self, path: &str) -> Command {
        if cfg!(unix) {
            return self.command(self.path(path));
        }
        let mut sh = self.command("sh");
        sh.arg(self.path(path));
        sh
    }

    pub fn relx(&self, args: &[&str]) -> Outcome {
        self.command(RELX).args(args).run()
    }

    pub fn try_git(&self, args: &[&str]) -> Outcome {
        self.command("git").args(args).run()
    }

    /// Runs git, which must succeed, and returns what it printed.
    #[track_caller]
    pub fn git(&self, args: &[&str]) -> String {
        self.try_git(args).success().line().to_owned()
    }

    /// Commits every change, or none, with exactly this message and past the hooks. Returns the id.
    #[track_caller]
    pub fn commit(&self, message: &str) -> String {
        self.git(&["add", "--all"]);
        self.command("git")
            .args(["-c", "core.hooksPath=/dev/null", "commit", "--quiet", "--allow-empty", "--allow-empty-message"])
            .args(["--cleanup=verbatim", "--file=-"])
            .run_with(message)
            .success();
        self.head()
    }

    /// Starts `main` with an empty commit for each message, oldest first, and packs them.
    #[track_caller]
    pub fn import(&self, messages: impl Iterator<Item = String>) {
        let commit = |message: String| {
            let length = message.len();
            format!("commit refs/heads/main\ncommitter Test <test@example.com> 0 +0000\ndata {length}\n{message}\n")
        };
        self.command("git").arg("fast-import").run_with(messages.map(commit).collect::<String>()).success();
    }

    /// Puts an annotated tag on HEAD.
    #[track_caller]
    pub fn tag(&self, name: &str) {
        self.git(&["tag", "--annotate", "--message", name, name]);
    }

    #[track_caller]
    pub fn head(&self) -> String {
        self.git(&["rev-parse", "HEAD"])
    }
}

fn search_path() -> OsString {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let own = Path::new(RELX).parent().unwrap().to_owned();
    std::env::join_paths(std::iter::once(own).chain(std::env::split_paths(&inherited))).unwrap()
}
