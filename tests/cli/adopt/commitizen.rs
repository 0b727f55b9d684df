//! Python's commitizen.

use super::{init, left, lints, next_after, release, tags_at_head, with_files};

#[test]
fn its_defaults_are_carried_over_and_its_own_file_keeps_the_version() {
    let repo = with_files(&[(".cz.yaml", "commitizen:\n  version: 0.4.0\n")]);
    repo.tag("0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    lints(&repo, "bump: version 1.0.0", 0);
    assert_eq!(next_after(&repo, "feat!: a"), "1.0.0");
    repo.commit("refactor: a");
    repo.relx(&["next", "--pre", "rc"]).success().stdout("0.4.1rc0\n");
    assert_eq!(release(&repo), [".cz.yaml"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "0.4.1"]), "bump: version 0.4.1");
}

#[test]
fn version_files_change_only_where_the_projects_version_stood() {
    let pyproject = "[tool.commitizen]\nversion = \"1.2.0\"\ntag_format = \"v${major}.${minor}.${patch}${prerelease}\"\n\
        update_changelog_on_bump = true\npre_bump_hooks = [\"echo $CZ_PRE_NEW_VERSION > stamp\"]\n\
        version_files = [\"conf/*.cfg:version\", \"README.md\", \"two.yml:rev\", \"gone.py\"]\n";
    let repo = with_files(&[
        ("pyproject.toml", pyproject),
        ("conf/a.cfg", "version = 1.2.0\npython_version = 3.12.1\nother = 1.2.0\n"),
        ("README.md", "Get /v1.2.0/app-1.2.0.zip\n"),
        ("two.yml", "rev: 1.2.0\nrev: 5.0.0\n"),
        ("stamp", ""),
    ]);
    repo.tag("v1.2.0");
    let skipped =
        ["two.yml:rev", "gone.py"].map(|it| format!("pyproject.toml: tool.commitizen.version_files[\"{it}\"]"));
    assert_eq!(left(&init(&repo).1), skipped);
    repo.commit("feat: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "README.md", "conf/a.cfg", "pyproject.toml", "stamp"]);
    assert_eq!(repo.read("conf/a.cfg"), "version = 1.3.0\npython_version = 3.12.1\nother = 1.2.0\n");
    assert_eq!(repo.read("README.md"), "Get /v1.3.0/app-1.3.0.zip\n");
    assert_eq!(repo.read("stamp"), "1.3.0\n");
    assert_eq!(tags_at_head(&repo), ["v1.3.0"]);
}

#[test]
fn customized_bumps_and_lint_settings_are_carried_over() {
    let config = "[tool.commitizen]\nname = 'cz_customize'\nmajor_version_zero = true\nmessage_length_limit = 20\n\
        allowed_prefixes = ['Merge', 'Auto-sync']\nlegacy_tag_formats = ['old-$version']\ntag_format = 'new-$version'\n\
        [tool.commitizen.customize]\nbump_pattern = '^(new|docs|fix)'\nquestions = [1]\n\
        bump_map = { '^.+!$' = 'MAJOR', new = 'MINOR', '^(docs|fix)' = 'PATCH', 'fix\\(ui' = 'MINOR' }\n";
    let repo = with_files(&[("cz.toml", config)]);
    repo.tag("old-0.4.0");
    let skipped = ["questions", r"bump_map.fix\(ui"].map(|key| format!("cz.toml: tool.commitizen.customize.{key}"));
    assert_eq!(left(&init(&repo).1), skipped);
    for (message, next) in [("new: a", "0.5.0"), ("docs: a", "0.4.1"), ("feat: a", ""), ("fix!: a", "0.5.0")] {
        assert_eq!(next_after(&repo, message), next, "{message}");
    }
    lints(&repo, "Auto-sync the translations", 0);
    lints(&repo, "fix: a header that is too long", 1);
}
