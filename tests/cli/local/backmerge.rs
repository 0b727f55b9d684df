//! A back-merge into a branch that has made releases of its own.

use predicates::str::contains;

use crate::support::Repo;

/// `files` at 1.0.0, with each `{v}` filled in, and `beta` branched off.
fn start(config: &str, files: &[(&str, &str)], tags: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.write(".relx.toml", format!("[backmerge]\nbranches = ['beta']\nforce-push = true\n{config}"));
    for (path, text) in files {
        repo.write(path, text.replace("{v}", "1.0.0"));
    }
    repo.commit("feat: start");
    tags.iter().for_each(|tag| repo.tag(tag));
    repo.git(&["branch", "beta"]);
    repo
}

/// Commits `files` on `branch` and releases it. Ends on `main`.
fn release(repo: &Repo, branch: &str, message: &str, files: &[(&str, &str)]) {
    repo.git(&["checkout", "--quiet", branch]);
    files.iter().for_each(|(path, text)| repo.write(path, text));
    repo.commit(message);
    repo.relx(&["release"]).success();
    repo.git(&["checkout", "--quiet", "main"]);
}

fn on_beta(repo: &Repo, path: &str) -> String {
    repo.try_git(&["show", &format!("beta:{path}")]).success().stdout
}

/// The versions in a changelog on `beta`, from the top.
fn sections(repo: &Repo, path: &str) -> Vec<String> {
    let text = on_beta(repo, path);
    let headings = text.lines().filter(|line| line.starts_with("## "));
    headings.map(|line| line.split(' ').find(|word| word.contains('.')).unwrap().to_owned()).collect()
}

const FILES: [(&str, &str); 8] = [
    ("version.txt", "{v}\n"),
    ("package.json", "{\n  \"name\": \"app\",\n  \"version\": \"{v}\"\n}\n"),
    ("package-lock.json", "{\n\"version\": \"{v}\",\n\"packages\": {\"\": {\n\"version\": \"{v}\"\n}}\n}\n"),
    ("Cargo.toml", "[package]\nname = \"app\"\nversion = \"{v}\"\n"),
    ("Cargo.lock", "[[package]]\nname = \"app\"\nversion = \"{v}\"\n"),
    ("Chart.yaml", "apiVersion: v2\nname: app\nversion: {v}\n"),
    ("README.md", "Install {v} <!-- relx-version -->\n"),
    ("gradle.properties", "version={v}\n"),
];

#[test]
fn beta_keeps_its_version_and_gets_each_hotfix_section() {
    for strategy in ["merge", "rebase"] {
        let repo = start(&format!("strategy = '{strategy}'"), &FILES, &["v1.0.0"]);
        release(&repo, "beta", "feat: add paging", &[]);
        release(&repo, "main", "fix: stop a crash", &[("fix.txt", "one\n")]);
        repo.relx(&["backmerge"]).success();
        release(&repo, "main", "fix: stop a leak", &[("fix.txt", "two\n")]);
        repo.relx(&["backmerge"]).success();

        for (path, text) in FILES {
            assert_eq!(on_beta(&repo, path), text.replace("{v}", "1.1.0-beta.1"), "{strategy}");
        }
        let (of_beta, of_main) = (repo.git(&["show", "v1.1.0-beta.1:CHANGELOG.md"]), repo.read("CHANGELOG.md"));
        let hotfixes = &of_main[of_main.find("## 1.0.2").unwrap()..];
        assert_eq!(on_beta(&repo, "CHANGELOG.md"), format!("{of_beta}\n\n{hotfixes}"));
        assert_eq!(on_beta(&repo, "fix.txt"), "two\n");
        repo.git(&["merge-base", "--is-ancestor", "main", "beta"]);
    }
}

#[test]
fn a_higher_release_replaces_the_branchs_version() {
    for strategy in ["merge", "rebase"] {
        let old = ("CHANGELOG.md", "# Changelog\n\n## 1.0.0\n\nThe strat.\n");
        let repo = start(&format!("strategy = '{strategy}'\nconflicts = 'ours'"), &[FILES[0], old], &["v1.0.0"]);
        release(&repo, "beta", "feat: add paging", &[]);
        release(&repo, "main", "feat!: drop the old API", &[(old.0, &old.1.replace("strat", "start"))]);
        repo.relx(&["backmerge"]).success();
        assert_eq!(on_beta(&repo, "version.txt"), "2.0.0\n");
        assert_eq!(sections(&repo, "CHANGELOG.md"), ["2.0.0", "1.1.0-beta.1", "1.0.0"]);
        assert!(on_beta(&repo, "CHANGELOG.md").ends_with("\n\n## 1.0.0\n\nThe start.\n"));
    }
}

#[test]
fn files_that_spell_a_version_in_their_own_way_keep_the_branchs_text() {
    for (path, text) in [
        ("pyproject.toml", "[project]\nname = \"app\"\nversion = \"{v}\"\n"),
        ("pubspec.yaml", "name: app\nversion: {v}+7\n"),
        ("pom.xml", "<project>\n<artifactId>app</artifactId>\n<version>1.0.1-SNAPSHOT</version>\n</project>\n"),
        ("app.json", "{\"expo\": {\n\"version\": \"{v}\",\n\"android\": {\"versionCode\": 3}\n}}\n"),
        FILES[6],
    ] {
        let repo = start("", &[(path, text)], &["v1.0.0"]);
        for message in ["feat: add paging", "feat: add sorting", "feat: add filters"] {
            release(&repo, "beta", message, &[]);
        }
        release(&repo, "main", "fix: stop a crash", &[]);
        let before = on_beta(&repo, path);
        repo.relx(&["backmerge"]).success();
        assert_eq!(on_beta(&repo, path), before);
    }
}

#[test]
fn each_package_gets_the_higher_version_and_other_changes_are_merged() {
    let manifest = |name: &str, version: &str, needs: &str| {
        format!("{{\n\"name\": \"{name}\",\n\"version\": \"{version}\",\n\"dependencies\": {{{needs}}}\n}}\n")
    };
    let config: String =
        ["a", "b", "c"].map(|name| format!("[[package]]\nname = '{name}'\npath = '{name}'\n")).concat();
    let files = [
        ("package.json", r#"{"private": true, "workspaces": ["a", "b", "c"]}"#),
        ("a/package.json", &manifest("a", "1.0.0", "")),
        ("b/package.json", &manifest("b", "1.0.0", r#""a": "^1.0.0""#)),
        ("c/package.json", &manifest("c", "1.0.0", "")),
    ];
    let repo = start(&config, &files, &["a-v1.0.0", "b-v1.0.0", "c-v1.0.0"]);
    release(&repo, "beta", "feat: add paging", &[("a/paging.js", "")]);
    let (a, c) = (manifest("a", "1.0.0", r#""left": "1""#), manifest("c", "1.0.0", r#""a": "^1.0.0""#));
    release(&repo, "main", "fix: stop a crash", &[("a/package.json", &a), ("c/package.json", &c)]);
    repo.relx(&["backmerge"]).success();

    assert_eq!(on_beta(&repo, "a/package.json"), manifest("a", "1.1.0-beta.1", r#""left": "1""#));
    assert_eq!(on_beta(&repo, "b/package.json"), manifest("b", "1.0.1", r#""a": "^1.1.0-beta.1""#));
    assert_eq!(on_beta(&repo, "c/package.json"), manifest("c", "1.0.1", r#""a": "^1.1.0-beta.1""#));
    assert_eq!(sections(&repo, "a/CHANGELOG.md"), ["1.1.0-beta.1", "1.0.1"]);
}

#[test]
fn other_conflicts_fail_or_go_to_the_configured_side() {
    for strategy in ["merge", "rebase"] {
        for (conflicts, winner) in [("fail", None), ("ours", Some("beta")), ("theirs", Some("main"))] {
            let manifest =
                |version: &str, word: &str| format!("{{\n\"version\": \"{version}\",\n\n\"main\": \"{word}\"\n}}\n");
            let files = [("package.json", &*manifest("1.0.0", "old")), ("logo.bin", "\0old")];
            let repo = start(&format!("strategy = '{strategy}'\nconflicts = '{conflicts}'"), &files, &["v1.0.0"]);
            for (branch, message) in [("beta", "feat: add paging"), ("main", "fix: stop a crash")] {
                let files = [("package.json", &*manifest("1.0.0", branch)), ("logo.bin", &format!("\0{branch}"))];
                release(&repo, branch, message, &files);
            }
            let merged = repo.relx(&["backmerge"]);
            let Some(winner) = winner else {
                merged.code(2).stderr(contains("conflicts in logo.bin, package.json\n"));
                assert_eq!(repo.git(&["rev-parse", "beta"]), repo.git(&["rev-parse", "v1.1.0-beta.1^{}"]));
                continue;
            };
            merged.success();
            assert_eq!(on_beta(&repo, "package.json"), manifest("1.1.0-beta.1", winner));
            assert_eq!(on_beta(&repo, "logo.bin"), format!("\0{winner}"));
            assert_eq!(sections(&repo, "CHANGELOG.md"), ["1.1.0-beta.1", "1.0.1"]);
        }
    }
}

#[test]
fn a_members_changelog_gets_the_sections_of_both_branches() {
    let files = [
        ("package.json", "{\"private\": true, \"workspaces\": [\"a\"]}\n"),
        ("a/package.json", "{\"name\": \"a\", \"version\": \"{v}\"}\n"),
    ];
    let repo = start("[changelog]\nmembers = true\n", &files, &["v1.0.0"]);
    release(&repo, "beta", "feat: add paging", &[("a/page.js", "")]);
    release(&repo, "main", "fix: count from one", &[("a/count.js", "")]);
    repo.relx(&["backmerge"]).success();
    assert_eq!(sections(&repo, "a/CHANGELOG.md"), ["1.1.0-beta.1", "1.0.1"]);
}
