//! `relx changelog`: the notes, their links and templates, and the changelog file.

mod contributors;
mod file;
mod footers;
mod history;
mod links;
mod monorepo;
mod rst;
mod sections;
mod template;
mod text;
mod unreleased;

use crate::support::Repo;

/// A repository at v1.0.0, with `messages` committed since.
fn since_release(messages: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.commit("feat: begin");
    repo.tag("v1.0.0");
    for message in messages {
        repo.commit(message);
    }
    repo
}

/// What `relx changelog` prints, without the commit ids that end the entries.
#[track_caller]
fn notes(repo: &Repo, flags: &[&str]) -> String {
    without_ids(&repo.relx(&[&["changelog"], flags].concat()).success().stdout)
}

fn without_ids(notes: &str) -> String {
    regex::Regex::new(r" \([0-9a-f]{7}\)").unwrap().replace_all(notes, "").into_owned()
}
