//! A release of relx on loopback, and a machine that has no relx and cannot compile one.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, LazyLock, Mutex};
use std::{env, fs, thread};

use crate::support::manual::{Page, ROOT};
use crate::support::{RELX, Repo, Run};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The name of this system's binary in a release.
pub static BINARY: LazyLock<String> = LazyLock::new(|| {
    let cpu = env::consts::ARCH.replace("x86_64", "x64").replace("aarch64", "arm64");
    format!("relx-{}-{cpu}", env::consts::OS.replace("macos", "darwin"))
});

static CHECKSUM: LazyLock<String> = LazyLock::new(|| checksum(Path::new(RELX)));

pub fn checksum(file: &Path) -> String {
    Command::new("sha256sum").arg(file).run().success().stdout[..64].to_owned()
}

pub struct Downloads {
    /// The files of the release.
    pub release: Repo,
    /// Programs that come first on the machine's PATH.
    pub programs: Repo,
    server: Arc<tiny_http::Server>,
    /// What was asked of another host, through this server as the proxy.
    strays: Arc<Mutex<Vec<String>>>,
}

impl Downloads {
    /// Serves the binary under test.
    pub fn start(sandbox: &Repo) -> Self {
        let site = sandbox.beside("downloads");
        let release = site.within(format!("v{VERSION}"));
        std::os::unix::fs::symlink(RELX, release.path(&*BINARY)).unwrap();
        release.write("SHA256SUMS", format!("{}  {}\n", *CHECKSUM, *BINARY));
        release.write("install.sh", Page::read("packaging/install.sh").text);
        let programs = sandbox.beside("programs");
        programs.script("cargo", "echo 'cargo was started' >&2; exit 9");

        let server = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let strays = Arc::<Mutex<Vec<String>>>::default();
        let (listener, asked, root) = (Arc::clone(&server), Arc::clone(&strays), site.root);
        thread::spawn(move || {
            for request in listener.incoming_requests() {
                let path = request.url().strip_prefix('/').map(|path| root.join(path));
                if path.is_none() {
                    asked.lock().unwrap().push(request.url().to_owned());
                }
                let _ = match path.map(fs::File::open) {
                    Some(Ok(file)) => request.respond(tiny_http::Response::from_file(file)),
                    _ if request.url().starts_with("/forbidden/") => request.respond(tiny_http::Response::empty(403)),
                    _ => request.respond(tiny_http::Response::empty(404)),
                };
            }
        });
        Self { release, programs, server, strays }
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.server.server_addr())
    }

    /// `program` on that machine. A request to another host ends at this server, and fails the test.
    pub fn command(&self, place: &Repo, program: &str) -> Command {
        let inherited = env::var_os("PATH").unwrap();
        let others = env::split_paths(&inherited).filter(|folder| !folder.join("relx").exists());
        let mut command = place.command(program);
        command
            .env("PATH", env::join_paths([self.programs.root.clone()].into_iter().chain(others)).unwrap())
            .env("RELX_DOWNLOAD_URL", self.url())
            .envs(["http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"].map(|name| (name, self.url())))
            .envs(["no_proxy", "NO_PROXY"].map(|name| (name, "127.0.0.1")));
        command
    }

    /// Replaces the binary, as a broken mirror would, and keeps its checksum.
    pub fn corrupt(&self) {
        fs::remove_file(self.release.path(&*BINARY)).unwrap();
        self.release.write(&BINARY, format!("#!/bin/sh\necho 'the wrong binary ran' >&2\necho relx {VERSION}\n"));
    }

    /// A cargo whose `install` gives the binary under test. It prints its arguments.
    pub fn allow_builds(&self) {
        let install = format!(
            "echo \"cargo $*\" >&2\nwhile [ \"$1\" != --root ]; do shift; done\nmkdir -p \"$2/bin\"\nln -s '{RELX}' \"$2/bin/relx\""
        );
        self.programs.script("cargo", &install);
    }

    /// Copies relx's own files at `paths` into `to`.
    pub fn copy_sources(to: &Repo, paths: &[&str]) {
        let list = "git ls-files -z --cached --others --exclude-standard \"$@\"";
        let copy = format!("{list} | rsync --archive --from0 --ignore-missing-args --files-from=- . \"$0\"");
        Command::new("sh").args(["-c", &copy]).arg(&to.root).args(paths).current_dir(ROOT).run().success();
    }
}

impl Drop for Downloads {
    fn drop(&mut self) {
        self.server.unblock();
        if !thread::panicking() {
            assert_eq!(*self.strays.lock().unwrap(), [""; 0], "another host was asked");
        }
    }
}
