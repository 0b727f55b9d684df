//! What relx does on the user's own machine: the programs that it runs, and the files that it reads and writes.

mod backmerge;
mod ignored;
mod line_ends;
mod processes;
mod reverted_edits;
mod scratch;
mod shell;
mod sparse;
mod windows;

use crate::support::Repo;

/// A project for which 1.3.0 is due, with `config` committed.
fn project(config: &str) -> Repo {
    let repo = Repo::new();
    repo.write(".relx.toml", config);
    repo.write("version.txt", "1.2.0\n");
    repo.write("generated.txt", "");
    repo.commit("feat: start");
    repo.tag("v1.2.0");
    repo.commit("feat: add paging");
    repo
}

fn status(repo: &Repo) -> String {
    repo.git(&["status", "--porcelain"])
}
