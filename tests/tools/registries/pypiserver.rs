//! A real Python index on loopback, which checks passwords and knows of no other index.

use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{Repo, Run};

pub const USER: &str = "test";
pub const PASSWORD: &str = "only-for-tests-71c4";

pub struct Pypiserver {
    pub url: String,
    /// Holds the uploaded files, in `packages/`.
    pub folder: Repo,
    process: Child,
}

impl Pypiserver {
    /// `guarded` lists the actions that need the password, such as `update,list`.
    pub fn start(repo: &Repo, guarded: &str) -> Self {
        let folder = repo.beside("pypiserver");
        std::fs::create_dir_all(folder.path("packages")).unwrap();
        let add_user = "import sys, passlib.apache as a; f = a.HtpasswdFile('users', new=True)\n\
                        for user in sys.argv[2:]: f.set_password(user, sys.argv[1])\nf.save()";
        folder.command("python3").args(["-c", add_user, PASSWORD, USER, "__token__"]).run().success();

        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
        let mut command = folder.command("pypi-server");
        command.args(["run", "-i", "127.0.0.1", "-p", &address.port().to_string(), "-P", "users", "-a", guarded]);
        command.args(["--disable-fallback", "--backend", "simple-dir", "packages"]);
        let process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("pypi-server is on PATH");
        let mut server = Self { url: format!("http://{address}/"), folder, process };
        while TcpStream::connect(address).is_err() {
            assert!(server.process.try_wait().unwrap().is_none(), "pypi-server did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
        server
    }

    /// Sorted by name.
    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.folder.path("packages")).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The paths in an sdist.
    pub fn contents(&self, name: &str) -> String {
        self.folder.command("tar").args(["tzf", &format!("packages/{name}")]).run().success().stdout
    }
}

impl Drop for Pypiserver {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
