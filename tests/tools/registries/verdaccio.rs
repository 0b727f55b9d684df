//! A real npm registry on loopback, which knows of no other.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::Repo;

const CONFIG: &str = "\
storage: ./storage
auth: { htpasswd: { file: ./htpasswd } }
uplinks: {}
web: { enable: false }
packages: { '**': { access: $all, publish: $authenticated, unpublish: $authenticated } }
log: { type: stdout, format: pretty, level: warn }
";

pub struct Verdaccio {
    /// That of a user who may publish.
    pub token: String,
    address: String,
    process: Child,
    sandbox: Repo,
}

impl Verdaccio {
    /// Starts a registry, and makes it the one that npm uses, logged in, throughout the sandbox of `repo`.
    pub fn start(repo: &Repo) -> Self {
        let folder = repo.beside("verdaccio");
        folder.write("config.yaml", CONFIG);
        let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().to_string();
        let mut command = folder.command("verdaccio");
        command.args(["--config", "config.yaml", "--listen", &address]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().expect("verdaccio is on PATH");
        let mut log = BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let mut registry = Self { token: String::new(), address, process, sandbox: folder };
        assert!(log.any(|line| line.contains("http address")), "verdaccio did not start");
        std::thread::spawn(move || log.count());

        let user = json!({ "name": "test", "password": "only-for-tests" });
        let reply = registry.request("PUT", "/-/user/org.couchdb.user:test", &user.to_string());
        registry.token = reply["token"].as_str().unwrap().to_owned();
        registry.log_in(Some(&registry.token));
        registry
    }

    pub fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Writes the sandbox's `~/.npmrc`, with this token or none.
    pub fn log_in(&self, token: Option<&str>) {
        let login = token.map(|token| format!("//{}/:_authToken={token}\n", self.address)).unwrap_or_default();
        let settings = format!("registry={}\nupdate-notifier=false\nfetch-retries=0\n{login}", self.url());
        self.sandbox.beside("home").write(".npmrc", settings);
    }

    /// All that the registry says of a package: `versions`, `dist-tags` and so on.
    pub fn package(&self, name: &str) -> Value {
        self.request("GET", &format!("/{}", name.replace('/', "%2f")), "")
    }

    /// In the order of their publishing.
    pub fn versions(&self, name: &str) -> Vec<String> {
        self.package(name)["versions"].as_object().map(|all| all.keys().cloned().collect()).unwrap_or_default()
    }

    fn request(&self, method: &str, path: &str, body: &str) -> Value {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let headers =
            format!("Host: {}\r\nContent-Type: application/json\r\nContent-Length: {}", self.address, body.len());
        write!(stream, "{method} {path} HTTP/1.0\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        serde_json::from_str(reply.split_once("\r\n\r\n").unwrap().1)
            .unwrap_or_else(|error| panic!("{error} in {reply}"))
    }
}

impl Drop for Verdaccio {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
