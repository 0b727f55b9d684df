//! python-semantic-release.

use super::{init, left, next_after, release, tags_at_head, with_files};

#[test]
fn its_first_release_is_one_unless_zero_is_allowed() {
    for (key, first) in [("", "1.0.0"), ("allow_zero_version = true", "0.1.0")] {
        let repo = with_files(&[("pyproject.toml", &format!("[tool.semantic_release]\n{key}\n"))]);
        assert_eq!(left(&init(&repo).1), [""; 0]);
        assert_eq!(next_after(&repo, "feat: a"), first);
    }
}

#[test]
fn its_files_build_and_notes_are_carried_over() {
    let config = r#"[tool.app]
version = "0.4.0"
[tool.semantic_release]
version_toml = ["pyproject.toml:tool.app.version"]
version_variables = ["docs/conf.py:release", "action.yml:acme/app:tf"]
build_command = "echo $NEW_VERSION > stamp"
commit_message = "chore: release v{version}"
add_partial_tags = true
commit_author = "A Bot <bot@example.com>"
commit_parser_options = { patch_tags = ["fix", "docs"] }
changelog = { exclude_commit_patterns = ['chore(?:\([^)]*?\))?: .+', 'build\(deps\)'] }
"#;
    let repo = with_files(&[
        ("pyproject.toml", config),
        ("docs/conf.py", "release = '0.4.0'\nsphinx_release = '7.0.0'\n"),
        ("action.yml", "uses: acme/app@v0.4.0\n"),
        ("stamp", ""),
    ]);
    repo.tag("v0.4.0");
    let skipped = ["commit_author", r#"changelog.exclude_commit_patterns["build\(deps\)"]"#];
    assert_eq!(left(&init(&repo).1), skipped.map(|key| format!("pyproject.toml: tool.semantic_release.{key}")));
    assert_eq!(next_after(&repo, "perf: a"), "");
    assert_eq!(next_after(&repo, "feat!: a"), "1.0.0");

    repo.commit("test: cover paging");
    repo.commit("docs: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "action.yml", "docs/conf.py", "pyproject.toml", "stamp"]);
    assert_eq!(repo.read("docs/conf.py"), "release = '0.4.1'\nsphinx_release = '7.0.0'\n");
    assert_eq!((repo.read("action.yml").trim(), repo.read("stamp").trim()), ("uses: acme/app@v0.4.1", "0.4.1"));
    assert_eq!(tags_at_head(&repo), ["v0", "v0.4", "v0.4.1"]);
    let notes = repo.read("CHANGELOG.md");
    assert!(notes.contains("cover paging") && !notes.contains("adopt relx"), "{notes}");
}

#[test]
fn the_config_of_version_7_is_read_from_setup_cfg() {
    let config = "[options]\ninstall_requires =\n    a\n    b>=1\n[semantic_release]\nbranch = stable\n\
        version_variable = a.py:VERSION,b.py:VERSION\nupload_to_pypi = True\n";
    let repo = with_files(&[("setup.cfg", config), ("a.py", "VERSION = '1.0.0'\n"), ("b.py", "VERSION = '1.0.0'\n")]);
    repo.tag("v1.0.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [""; 0]);
    assert_eq!(config["publish"][0]["kind"].as_str(), Some("pypi"));
    repo.git(&["switch", "--quiet", "--create", "stable"]);
    repo.commit("fix: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "a.py", "b.py"]);
}

#[test]
fn branches_keep_their_order_and_a_regex_that_no_glob_says_is_named() {
    let config = "[tool.semantic_release.branches]\nstable = { match = '^(main|master)$' }\n\
        odd = { match = '(?!main)' }\nfeatures = { match = '^(feat|fix)/.+', prerelease = true, prerelease_token = 'alpha' }\n\
        any = { match = '.*', prerelease = true }\n";
    let repo = with_files(&[("pyproject.toml", config)]);
    repo.tag("v1.0.0");
    assert_eq!(left(&init(&repo).1), ["pyproject.toml: tool.semantic_release.branches.odd"]);
    repo.commit("fix: a");
    for (branch, next) in [("main", "1.0.1"), ("fix/a", "1.0.1-alpha.1"), ("other", "1.0.1-rc.1")] {
        repo.relx(&["next", "--branch", branch]).success().stdout(format!("{next}\n"));
    }
}
