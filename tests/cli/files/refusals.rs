//! Version files that stop a release before anything is written.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_refused, bumps, project, refuses};

#[test]
fn a_malformed_manifest_is_named_with_the_place() {
    for (path, text, place) in [
        ("package.json", "{\n  \"name\": \"a\"\n  \"version\": \"1.2.0\"\n}", "package.json:"),
        ("package.json", "{\n  \"version\": \"1.2.0\",\n}", "package.json:3:1"),
        ("package.json", "", "package.json:1:1"),
        ("Cargo.toml", "[package]\nversion = 1.2.0\n", "Cargo.toml:2:"),
        ("Cargo.toml", "[package]\nversion.workspace = true\n", "Cargo.toml:2:1"),
        ("Chart.yaml", "é: 1\nversion: [1.2.0\nname: a\n", "Chart.yaml:3:"),
        ("pom.xml", "<project>\n<version>1.2.0</verison>\n</project>", "pom.xml:2:15"),
        ("setup.py", "setup(\n  version=\"1.2.0,\n)\n", "setup.py:2:11"),
    ] {
        refuses(&[(path, text), ("VERSION", "1.2.0")]).stderr(contains(place));
    }
}

#[test]
fn a_lock_file_with_a_merge_conflict_stops_the_manifest_too() {
    refuses(&[("package.json", r#"{"version": "1.2.0"}"#), ("package-lock.json", "{\n<<<<<<< HEAD\n}")])
        .stderr(contains("package-lock.json:2:1"));
}

#[test]
fn a_version_that_is_not_semver_is_named_with_the_place() {
    for (path, text, place) in [
        ("package.json", "{\n  \"version\": \"1.2\"\n}", "package.json:2:15"),
        ("package.json", "{\n  \"version\": 12\n}", "package.json:2:14"),
        ("version.txt", "1.2.x\n", "version.txt:1:1"),
        ("pyproject.toml", "[project]\nversion = \"1.2.final\"\n", "pyproject.toml:2:12"),
    ] {
        refuses(&[(path, text)]).stderr(contains(place)).stderr(contains("not SemVer"));
    }
}

#[test]
fn files_that_disagree_are_both_named() {
    refuses(&[("package.json", "{\n\"version\": \"1.2.0\"}"), ("version.txt", "1.1.0\n")])
        .stderr(contains("package.json:2 has 1.2.0"))
        .stderr(contains("version.txt:1 has 1.1.0"))
        .stderr(contains("skip = true"));
}

#[test]
fn files_follow_the_tags_but_going_down_is_said() {
    bumps(&[("version.txt", "«1.0.0|1.3.0»")]).stderr(contains("warning").not());
    bumps(&[("version.txt", "«4.0.0|1.3.0»")]).stderr(contains("goes down from 4.0.0"));
}

#[test]
fn a_member_that_was_deleted_is_said() {
    let member = ("lib/package.json", r#"{"version": "1.2.0"}"#);
    let repo = project(&[("package.json", r#"{"version": "1.2.0", "workspaces": ["lib"]}"#), member]);
    repo.git(&["update-index", "--skip-worktree", member.0]);
    std::fs::remove_file(repo.path(member.0)).unwrap();
    repo.relx(&["release"]).success().stderr(contains("not checked out")).stderr(contains(member.0));
}

#[test]
fn no_path_leaves_the_repository() {
    for path in ["../outside/VERSION", "../outside/*", ".git/config"] {
        let repo = project(&[(".relx.toml", &format!("[[file]]\npath = '{path}'\n"))]);
        repo.beside("outside").write("VERSION", "1.2.0");
        assert_refused(&repo, &[]).stderr(contains("outside the repository"));
        assert_eq!(repo.beside("outside").read("VERSION"), "1.2.0");
    }
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use predicates::str::contains;

    use super::super::{assert_refused, released};
    use crate::support::Repo;

    #[test]
    fn a_link_that_leaves_the_repository_is_not_followed() {
        for (link, target, config) in [
            ("version.txt", "../outside/version.txt", ""),
            ("folder", "../outside", "[[file]]\npath = 'folder/version.txt'\n"),
        ] {
            let repo = Repo::new();
            repo.beside("outside").write("version.txt", "1.2.0");
            symlink(target, repo.path(link)).unwrap();
            repo.config(config);
            released(&repo);
            assert_refused(&repo, &[]).stderr(contains("version.txt leads outside the repository"));
            assert_eq!(repo.beside("outside").read("version.txt"), "1.2.0");
        }
    }

    #[test]
    fn a_link_within_the_repository_stays_a_link() {
        let repo = Repo::new();
        repo.write("app/release", "1.2.0\n");
        symlink("app/release", repo.path("VERSION")).unwrap();
        symlink(repo.path("app/release"), repo.path("version.txt")).unwrap();
        symlink("README.md", repo.path("README.md")).unwrap();
        released(&repo);
        repo.relx(&["release"]).success().stderr(contains("README.md was not searched"));
        assert_eq!(repo.read("app/release"), "1.3.0\n");
        assert!(repo.path("VERSION").is_symlink() && repo.path("version.txt").is_symlink());
        assert_eq!(repo.git(&["status", "--porcelain"]), "");
    }
}

#[test]
fn a_fault_under_a_configured_key_points_at_the_key_and_not_at_skipping_its_file() {
    let config = (".relx.toml", "[[file]]\npath = 'a.json'\nkey = 'v'\n");
    for value in ["dev", "1.0.0"] {
        let files = [config, ("version.txt", "1.2.0"), ("a.json", &format!(r#"{{"v": "{value}"}}"#))];
        refuses(&files)
            .stderr(contains("a.json:1:8"))
            .stderr(contains("`key` in the config"))
            .stderr(contains("skip").not());
    }
}

#[test]
fn causes_that_a_parser_does_not_name_are_hinted_at() {
    refuses(&[("Chart.yaml", "name:\u{A0}a\nversion: 1.2.0\n")])
        .stderr(contains("line 1 has a space that is not an ordinary one"));
    refuses(&[("Chart.yaml", "name: a\nversion:\u{A0}1.2.0\n")])
        .stderr(contains("line 2 has a space that is not an ordinary one"));
    refuses(&[("package.json", r#"{"version": "1.2.0",}"#)]).stderr(contains("trailing comma"));
}
