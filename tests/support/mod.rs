//! What both suites build on: scratch repositories, and the services that releases talk to.

// Each suite uses its own part of this.
#![allow(dead_code, unused_imports)]

pub mod forge;
pub mod manual;
mod outcome;
mod repo;
#[path = "../../src/seeded.rs"]
mod seeded;
mod system;

pub use outcome::{Outcome, Run};
pub use repo::{RELX, Repo};
pub use seeded::cases as seeded;

/// Fails unless the project's file at `path` holds `expected`; with `RELX_BLESS=1`, writes it there.
#[track_caller]
pub fn assert_generated(path: &str, expected: &str) {
    let file = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("RELX_BLESS").is_some() {
        std::fs::write(&file, expected).unwrap();
    }
    let actual = std::fs::read_to_string(&file).unwrap_or_default();
    assert!(actual == expected, "{path} is stale; run `RELX_BLESS=1 cargo test` to write it again");
}

/// Reftable came with git 2.45. With an older git this is false, and says so past the test harness's capture.
pub fn git_has_reftable() -> bool {
    let has = Repo::folder().try_git(&["init", "--ref-format=reftable"]).code == Some(0);
    if !has {
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let notice = format!("NOTICE: this git has no reftable, so `{test}` covers the other formats only\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    has
}

/// The folder that `.ci/install-tools` fills, for the second suite.
pub fn tools() -> std::path::PathBuf {
    std::env::var_os("RELX_TEST_TOOLS").expect("run `.ci/install-tools`, then source the file that it names").into()
}
