//! Notes and changelogs by package.

use super::{notes, without_ids};
use crate::support::Repo;

/// `app` needs `core`, and only `core` has changed since both were 1.0.0.
fn workspace() -> Repo {
    let repo = Repo::new();
    repo.config("package = [{ name = 'app', path = 'app' }, { name = 'core', path = 'core' }]");
    repo.write("package.json", r#"{"private": true, "workspaces": ["app", "core"]}"#);
    repo.write("app/package.json", r#"{"name": "app", "version": "1.0.0", "dependencies": {"core": "^1.0.0"}}"#);
    repo.write("core/package.json", r#"{"name": "core", "version": "1.0.0"}"#);
    repo.commit("feat: begin");
    repo.tag("app-v1.0.0");
    repo.tag("core-v1.0.0");
    repo.write("core/a.js", "");
    repo.commit("feat: a");
    repo
}

const CORE: &str = "## core 1.1.0 (2024-01-15)\n\n### Features\n\n- a\n";
const APP: &str = "## app 1.0.1 (2024-01-15)\n\n### Dependencies\n\n- update core from 1.0.0 to 1.1.0\n";

#[test]
fn each_package_has_its_notes_and_a_dependant_names_the_update() {
    let repo = workspace();
    assert_eq!(notes(&repo, &[]), format!("{CORE}\n{APP}"));
    assert_eq!(notes(&repo, &["--package", "core"]), CORE);
    repo.tag("core-v1.1.0");
    repo.tag("app-v1.0.1");
    assert_eq!(notes(&repo, &["app-v1.0.1"]), APP);
    assert_eq!(notes(&repo, &["1.1.0"]), CORE);
    assert_eq!(notes(&repo, &["1.0.0"]).matches(" 1.0.0 (").count(), 2);
}

#[test]
fn each_package_has_a_changelog_in_its_folder() {
    let repo = workspace();
    repo.within("app").relx(&["changelog", "--write"]).success();
    assert_eq!(without_ids(&repo.read("core/CHANGELOG.md")), format!("# Changelog\n\n{CORE}"));
    assert_eq!(repo.read("app/CHANGELOG.md"), format!("# Changelog\n\n{APP}"));
}

#[cfg(unix)]
#[test]
fn packages_that_share_a_file_keep_their_equal_versions_apart() {
    let repo = workspace();
    std::os::unix::fs::symlink("../core/CHANGELOG.md", repo.path("app/CHANGELOG.md")).unwrap();
    repo.relx(&["changelog", "--all", "--write", "--package", "app"]).success();
    repo.relx(&["changelog", "--all", "--write"]).success();
    let written = repo.read("core/CHANGELOG.md");
    assert_eq!(["## core 1.0.0", "## app 1.0.0", "\n## "].map(|heading| written.matches(heading).count()), [1, 1, 4]);
}

/// `py` at 1.0 under PEP 440, and `js` at 5.0.0, which share the changelog `file`.
fn sharing(file: &str) -> Repo {
    let repo = Repo::new();
    let table = |name: &str| format!("[[package]]\nname = '{name}'\npath = '{name}'\nchangelog.path = '../{file}'\n");
    repo.write(".relx.toml", format!("{}{}version.scheme = 'pep440'\n", table("js"), table("py")));
    ["js/a", "py/a"].iter().for_each(|path| repo.write(path, ""));
    repo.commit("feat: start");
    ["js-v5.0.0", "py-v1.0"].iter().for_each(|tag| repo.tag(tag));
    ["js/b", "py/b"].iter().for_each(|path| repo.write(path, ""));
    repo.commit("feat: add paging");
    repo
}

#[test]
fn in_a_shared_file_a_past_release_goes_below_the_later_ones_of_its_own_package() {
    for file in ["NEWS.md", "NEWS.rst"] {
        let repo = sharing(file);
        repo.relx(&["release"]).success();
        for _ in 0..2 {
            repo.relx(&["changelog", "--all", "--write"]).success();
        }
        let text = repo.read(file);
        let titles = text.lines().filter(|line| line.contains("js ") || line.contains("py "));
        let titles: Vec<_> = titles.filter_map(|line| line.trim_start_matches("## ").split(" (").next()).collect();
        assert_eq!(titles, ["py 1.1.0", "js 5.1.0", "js 5.0.0", "py 1.0"], "{text}");
    }
}
