//! `packaging/install.sh`.

use std::process::Command;

use predicates::prelude::*;
use predicates::str::contains;

use super::Downloads;
use super::downloads::{BINARY, VERSION, checksum};
use crate::support::manual::{Page, ROOT};
use crate::support::{Outcome, Repo, Run};

const INSTALLED: &str = ".local/bin/relx";

struct Machine {
    home: Repo,
    downloads: Downloads,
}

impl Machine {
    fn new() -> Self {
        let home = Repo::folder().beside("home");
        Self { downloads: Downloads::start(&home), home }
    }

    /// The script as a part of relx's sources.
    fn installer(&self) -> Command {
        let mut script = self.downloads.command(&self.home, "sh");
        script.arg(format!("{ROOT}/packaging/install.sh"));
        script
    }

    fn installed(&self) -> Vec<String> {
        let entries = self.home.path(".local/bin").read_dir().unwrap();
        entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect()
    }

    #[track_caller]
    fn assert_has_relx(&self) {
        self.home.command(self.home.path(INSTALLED)).arg("--version").run().stdout(format!("relx {VERSION}\n"));
        assert_eq!(self.installed(), ["relx"]);
    }
}

#[track_caller]
fn assert_ends(run: &Outcome, code: i32, text: &str) {
    run.assert().code(code).stdout("").stderr(contains(text));
    run.assert().stderr(contains("the wrong binary ran").not()).stderr(contains("cargo was started").not());
}

#[test]
fn the_manual_s_command_installs_the_binary() {
    let machine = Machine::new();
    let latest = format!("{}/releases/latest/download", env!("CARGO_PKG_REPOSITORY"));
    let line = Page::read("docs/installing.md").command_with("curl -fsSL");
    assert!(line.contains(&latest), "{line}");
    let line = line.replace(&latest, &format!("{}/v{VERSION}", machine.downloads.url()));
    assert_ends(&machine.downloads.command(&machine.home, "sh").args(["-c", &line]).run(), 0, "add that folder");
    machine.assert_has_relx();
}

#[test]
fn a_wrong_checksum_is_refused_and_the_old_relx_stays() {
    let machine = Machine::new();
    machine.home.write(INSTALLED, "old");
    machine.downloads.corrupt();
    assert_ends(&machine.installer().run(), 2, "wrong checksum");
    assert_eq!((machine.installed(), machine.home.read(INSTALLED)), (vec!["relx".to_owned()], "old".to_owned()));
}

#[test]
fn a_broken_server_is_an_error_and_no_reason_to_build() {
    let machine = Machine::new();
    let forbidden = machine.downloads.url().replace("://", "://user:hunter2@") + "/forbidden";
    let refused = machine.installer().env("RELX_DOWNLOAD_URL", forbidden).run();
    assert_ends(&refused, 2, "(HTTP 403)");
    refused.stdout(contains("hunter2").not()).stderr(contains("hunter2").not());
    std::fs::remove_file(machine.downloads.release.path(&*BINARY)).unwrap();
    assert_ends(&machine.installer().run(), 2, "but does not have it");
    machine.downloads.release.write("SHA256SUMS", "<html>Please log in</html>");
    assert_ends(&machine.installer().run(), 2, "holds no checksums");
    assert_eq!(machine.installed(), [""; 0]);
}

#[test]
fn it_builds_if_no_binary_fits_and_says_why() {
    let machine = Machine::new();
    let release = &machine.downloads.release;
    machine.downloads.allow_builds();
    let other =
        machine.installer().args(["--version", "v9.9.9"]).env("RELX_REPOSITORY", "https://example.com/r.git").run();
    assert_ends(&other, 0, "/v9.9.9; building from source");
    assert_ends(&other, 0, "--git https://example.com/r --tag v9.9.9 relx");

    std::fs::remove_file(release.path(&*BINARY)).unwrap();
    release.write(&BINARY, "#!/bin/sh\nexit 1\n");
    release.write("SHA256SUMS", format!("{}  {}\n", checksum(&release.path(&*BINARY)), *BINARY));
    assert_ends(&machine.installer().run(), 0, "does not start here; building from source");

    machine.downloads.programs.script("uname", "echo Plan9");
    assert_ends(&machine.installer().arg("--no-build").run(), 3, "no binary for Plan9-Plan9");
    assert_ends(&machine.installer().run(), 0, &format!("--path {ROOT}"));
    machine.assert_has_relx();
}

#[test]
fn nothing_is_fetched_from_the_placeholder_s_address() {
    let machine = Machine::new();
    let mut installer = machine.installer();
    installer.env_remove("RELX_DOWNLOAD_URL").env("RELX_REPOSITORY", "https://github.com/OWNER/relx");
    assert_ends(&installer.args(["--version", "9.9.9"]).run(), 2, "set RELX_REPOSITORY");
}

#[test]
fn it_needs_no_more_than_wget_and_openssl() {
    let machine = Machine::new();
    let few = machine.home.beside("few");
    let link = "for name in sh wget openssl uname mkdir mktemp rm mv chmod grep awk sed tail; do ln -s \"$(command -v $name)\" .; done";
    few.command("sh").args(["-c", link]).run().success();
    assert_ends(&machine.installer().env("PATH", &few.root).run(), 0, "installed relx");
    machine.assert_has_relx();
    let missing = machine.installer().env("PATH", &few.root).args(["--no-build", "--version", "9.9.9"]).run();
    assert_ends(&missing, 3, "there is no release");
}

#[test]
fn bad_arguments_are_named() {
    let machine = Machine::new();
    for (args, text) in [
        (&["--to"][..], "needs a value"),
        (&["--version", "1.0.0/../x"], "not a version"),
        (&["-x"], "unknown argument"),
    ] {
        assert_ends(&machine.installer().args(args).run(), 2, text);
    }
}
