//! The reading commands and dry runs print no file that git ignores.
#![cfg(unix)]

use std::os::unix::fs::symlink;

use predicates::prelude::*;
use predicates::str::contains;

use super::project;
use crate::support::{Outcome, Repo};

const SECRET: &str = "open-sesame";

fn with_secrets(config: &str) -> Repo {
    let repo = project(config);
    repo.write(".gitignore", ".env\nprivate/\nnode_modules\n");
    repo.write(".env", format!("WORD={SECRET}\n"));
    repo.write("private/keys.json", format!(r#"{{"word": "{SECRET}", "version": "3.1.0"}}"#));
    symlink(".env", repo.path("link")).unwrap();
    symlink("private", repo.path("folder")).unwrap();
    repo.commit("chore: ignore the secrets");
    repo
}

#[track_caller]
fn keeps_the_secret(outcome: Outcome, code: i32, reason: &str) {
    outcome.code(code).stdout(contains(SECRET).not()).stderr(contains(SECRET).not()).stderr(contains(reason));
}

#[test]
fn an_ignored_file_is_no_template() {
    for template in [".env", "link", "folder/keys.json", "include.md", "extends.md"] {
        let repo = with_secrets(&format!("[changelog]\ntemplate = '{template}'\n"));
        repo.write("include.md", "{% include '.env' %}");
        repo.write("extends.md", "{% extends 'link' %}");
        keeps_the_secret(repo.relx(&["changelog"]), 2, "git ignores");
        keeps_the_secret(repo.relx(&["release", "--dry-run"]), 2, "git ignores");
    }
}

#[test]
fn a_template_may_be_installed_new_or_tracked_by_force() {
    let repo = with_secrets("");
    for template in ["node_modules/style/notes.md", "new.md", "private/notes.md"] {
        repo.write(".relx.toml", format!("[changelog]\ntemplate = '{template}'\n"));
        repo.write(template, "Now {{ version }}\n");
        if template.starts_with("private") {
            repo.git(&["add", "--force", template]);
        }
        repo.relx(&["changelog"]).success().stdout("Now 1.3.0\n");
    }
}

#[test]
fn a_dry_run_shows_no_ignored_changelog_or_version_file() {
    for path in [".env", "link"] {
        let repo = with_secrets(&format!("[changelog]\npath = '{path}'\n"));
        keeps_the_secret(repo.relx(&["release", "--dry-run"]), 0, "git ignores .env");
        repo.relx(&["release"]).success().stdout(contains(SECRET).not()).stderr(contains(SECRET).not());
        assert!(repo.read(".env").contains(SECRET) && repo.read(".env").contains("add paging"));

        let repo = with_secrets(&format!("[[file]]\npath = '{path}'\npattern = 'WORD=(?<version>.*)'\n"));
        keeps_the_secret(repo.relx(&["release", "--dry-run"]), 2, "git does not track");
    }
}

#[test]
fn a_config_that_is_a_link_gives_nothing_away() {
    let repo = with_secrets("");
    repo.beside("home").write("word", SECRET);
    repo.write(".git/word", SECRET);
    repo.beside("home").write("shared.toml", "[version]\ntag = 'app-{version}'\n");
    let through = |target: &str| {
        std::fs::remove_file(repo.path(".relx.toml")).unwrap();
        symlink(target, repo.path(".relx.toml")).unwrap();
        repo.relx(&["config"])
    };
    keeps_the_secret(through(".env"), 2, "git ignores");
    keeps_the_secret(through("../home/word"), 2, "outside the work tree");
    keeps_the_secret(through(".git/word"), 2, "outside the work tree");
    through("../home/shared.toml").success().stdout(contains("app-{version}"));
}

#[test]
fn only_the_version_of_an_ignored_upstream_file_is_shown() {
    let upstream = |key: &str| {
        let config = format!("[[upstream]]\nname = 'api'\nfile = 'private/keys.json'\nkey = '{key}'\n");
        with_secrets(&config).relx(&["upstream", "--dry-run"])
    };
    keeps_the_secret(upstream("word"), 2, "git ignores");
    keeps_the_secret(upstream("missing"), 2, "git ignores");
    keeps_the_secret(upstream("version"), 0, "would record api 3.1.0");
}

#[test]
fn init_imports_no_ignored_file() {
    let repo = with_secrets("");
    repo.write("private/lint.json", format!(r#"{{"rules": {{"type-enum": [2, "always", ["{SECRET}"]]}}}}"#));
    repo.write(".commitlintrc.json", r#"{"extends": ["./private/lint.json"]}"#);
    symlink(".env", repo.path(".releaserc.json")).unwrap();
    keeps_the_secret(repo.relx(&["init", "--dry-run"]), 0, "git ignores it");
}
