//! A small cargo registry on loopback: a sparse index, uploads and downloads.

use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};
use tiny_http::{Request, Response, Server};

use crate::support::Run;

pub const TOKEN: &str = "crate-token-3b9d41c7";

pub struct CrateRegistry {
    server: Arc<Server>,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
pub struct State {
    /// Each crate's line of the index and its archive, in the order of their arrival.
    crates: Vec<(Value, Vec<u8>)>,
    /// The crate whose uploads are refused.
    pub refuses: Option<&'static str>,
    /// Whether the list of a crate's owners needs a login. On the public registry it does not.
    pub guards_owners: bool,
    /// Whether any request has brought the token.
    pub has_seen_token: bool,
}

impl CrateRegistry {
    pub fn start() -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let registry = Self { server: Arc::clone(&server), state: Arc::default() };
        let state = Arc::clone(&registry.state);
        std::thread::spawn(move || {
            for mut request in server.incoming_requests() {
                let origin = format!("http://{}", server.server_addr());
                let (status, body) = state.lock().unwrap().answer(&mut request, &origin);
                let _ = request.respond(Response::from_data(body).with_status_code(status));
            }
        });
        registry
    }

    /// Cargo settings in which this is the registry `local`, and the default one.
    pub fn config(&self) -> String {
        let index = format!("sparse+http://{}/index/", self.server.server_addr());
        format!("[registry]\ndefault = \"local\"\n[registries.local]\nindex = \"{index}\"\n[net]\nretry = 0\n")
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn published(&self) -> Vec<String> {
        self.state()
            .crates
            .iter()
            .map(|(line, _)| format!("{} {}", line["name"], line["vers"]).replace('"', ""))
            .collect()
    }

    /// The paths in the archive that arrived last.
    pub fn last_files(&self) -> String {
        let archive = self.state().crates.last().unwrap().1.clone();
        std::process::Command::new("tar").arg("tzf").arg("-").run_with(archive).success().stdout
    }
}

impl Drop for CrateRegistry {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

impl State {
    fn answer(&mut self, request: &mut Request, origin: &str) -> (u16, Vec<u8>) {
        let error =
            |status, detail: &str| (status, json!({ "errors": [{ "detail": detail }] }).to_string().into_bytes());
        let url = request.url().to_owned();
        let has_token =
            request.headers().iter().any(|header| header.field.equiv("Authorization") && header.value == TOKEN);
        self.has_seen_token |= has_token;
        match url.split('/').skip(1).collect::<Vec<_>>()[..] {
            ["index", "config.json"] => {
                (200, json!({ "dl": format!("{origin}/dl"), "api": origin }).to_string().into())
            }
            ["index", .., name] => {
                let lines: String = self.named(name).map(|(line, _)| format!("{line}\n")).collect();
                (if lines.is_empty() { 404 } else { 200 }, lines.into())
            }
            ["dl", name, version, _] => {
                (200, self.named(name).find(|(line, _)| line["vers"] == version).unwrap().1.clone())
            }
            ["api", "v1", "crates", name, "owners"] if has_token || !self.guards_owners => {
                match self.named(name).next() {
                    Some(_) => (200, json!({ "users": [] }).to_string().into()),
                    None => error(404, "no such crate"),
                }
            }
            ["api", ..] if !has_token => error(401, "wrong token"),
            ["api", "v1", "crates", "new"] => {
                let (line, archive) = read_upload(request);
                if self.refuses.is_some_and(|name| line["name"] == name) {
                    return error(503, "not now");
                }
                self.crates.push((line, archive));
                (200, b"{}".to_vec())
            }
            _ => error(404, "not found"),
        }
    }

    fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a (Value, Vec<u8>)> {
        self.crates.iter().filter(move |(line, _)| line["name"] == name)
    }
}

/// An upload is the metadata and then the archive, each after its length.
fn read_upload(request: &mut Request) -> (Value, Vec<u8>) {
    let mut body = Vec::new();
    request.as_reader().read_to_end(&mut body).unwrap();
    let (length, rest) = body.split_first_chunk().unwrap();
    let (metadata, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
    let (mut line, archive): (Value, _) = (serde_json::from_slice(metadata).unwrap(), rest[4..].to_vec());
    for dependency in line["deps"].as_array_mut().unwrap() {
        dependency["req"] = dependency["version_req"].clone();
    }
    line["cksum"] = std::process::Command::new("sha256sum").run_with(archive.clone()).stdout[..64].into();
    (line, archive)
}
