//! release-plz.

use super::{init, left, next_after_touching, release, table, tags_at_head, with_files};

fn manifest(name: &str, keys: &str) -> String {
    format!("[package]\nname = \"{name}\"\n{keys}\n")
}

#[test]
fn with_only_its_action_any_change_to_the_crate_is_a_patch() {
    let repo = with_files(&[
        (".github/workflows/release.yml", "jobs:\n  a:\n    steps:\n      - uses: release-plz/action@v0.5\n"),
        ("Cargo.toml", &manifest("app", "version = \"0.4.0\"\n[workspace]\nmembers = [\"xtask\"]")),
        ("xtask/Cargo.toml", &manifest("xtask", "version = \"0.1.0\"\npublish = false")),
    ]);
    repo.tag("v0.4.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [""; 0]);
    assert_eq!(config["publish"], table("publish = [{ kind = 'cargo' }]")["publish"]);
    assert_eq!(release(&repo), ["CHANGELOG.md", "Cargo.toml"]);
    for (file, message, next) in
        [("a.rs", "feat: a", "0.4.2"), ("a.rs", "feat!: a", "0.5.0"), ("xtask/a.rs", "fix: a", "")]
    {
        assert_eq!(next_after_touching(&repo, file, message), next, "{message}");
    }
}

#[test]
fn each_public_crate_is_a_package_with_its_own_settings() {
    let config = "[workspace]\nrelease_commits = '^(feat|fix|docs)[(:]'\nsemver_check = true\n\
        [[package]]\nname = 'cli'\nchangelog_path = './CHANGELOG.md'\nchangelog_include = ['core']\npublish = false\n\
        features_always_increment_minor = true\n[[package]]\nname = 'old'\nrelease = false\n[[package]]\nname = 'gone'\n";
    let repo = with_files(&[
        ("release-plz.toml", config),
        ("Cargo.toml", "[workspace]\nmembers = [\"crates/*\"]\n"),
        ("crates/cli/Cargo.toml", &manifest("cli", "version = \"0.4.0\"")),
        ("crates/core/Cargo.toml", &manifest("core", "version = \"0.2.0\"")),
        ("crates/old/Cargo.toml", &manifest("old", "version = \"0.1.0\"")),
    ]);
    repo.tag("cli-v0.4.0");
    repo.tag("core-v0.2.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), ["release-plz.toml: workspace.semver_check", "release-plz.toml: package[2]"]);
    assert_eq!(config["publish"], table("publish = [{ kind = 'cargo', packages = ['core'] }]")["publish"]);
    assert_eq!(next_after_touching(&repo, "crates/cli/a.rs", "chore: a"), "");
    assert_eq!(next_after_touching(&repo, "crates/cli/a.rs", "docs: a"), "cli 0.4.1");

    repo.write("crates/core/a.rs", "");
    repo.commit("feat: a");
    let changed = ["CHANGELOG.md", "crates/cli/Cargo.toml", "crates/core/CHANGELOG.md", "crates/core/Cargo.toml"];
    assert_eq!(release(&repo), changed);
    assert_eq!(tags_at_head(&repo), ["cli-v0.5.0", "core-v0.2.1"]);
    assert!(repo.read("CHANGELOG.md").contains("### Added"));
}

#[test]
fn a_dependant_is_released_when_its_requirement_has_to_be_rewritten() {
    for (requirement, next) in [("0.2.0", "core 0.2.1\ncli 1.0.1"), ("0.2", "core 0.2.1")] {
        let needs =
            format!("version = '1.0.0'\n[dependencies]\ncore = {{ path = '../core', version = '{requirement}' }}");
        let repo = with_files(&[
            ("release-plz.toml", ""),
            ("Cargo.toml", "[workspace]\nmembers = ['cli', 'core']\n"),
            ("cli/Cargo.toml", &manifest("cli", &needs)),
            ("core/Cargo.toml", &manifest("core", "version = '0.2.0'")),
        ]);
        repo.tag("cli-v1.0.0");
        repo.tag("core-v0.2.0");
        init(&repo);
        assert_eq!(next_after_touching(&repo, "core/a.rs", "fix: a"), next, "{requirement}");
    }
}

#[test]
fn crates_with_one_version_and_one_tag_are_released_as_one() {
    let config = "[workspace]\ngit_tag_enable = false\nchangelog_update = false\n[[package]]\nname = 'cli'\n\
        git_tag_enable = true\ngit_tag_name = 'v{{ version }}'\nchangelog_update = true\nchangelog_path = 'CHANGELOG.md'\n";
    let repo = with_files(&[
        ("release-plz.toml", config),
        ("Cargo.toml", "[workspace]\nmembers = [\"cli\", \"core\"]\n[workspace.package]\nversion = \"1.0.0\"\n"),
        ("cli/Cargo.toml", &manifest("cli", "version.workspace = true")),
        ("core/Cargo.toml", &manifest("core", "version.workspace = true")),
    ]);
    repo.tag("v1.0.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    repo.write("core/a.rs", "");
    repo.commit("feat: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "Cargo.toml"]);
    assert_eq!(tags_at_head(&repo), ["v1.1.0"]);
}
