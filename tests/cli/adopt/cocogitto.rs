//! `cog.toml`.

use super::{init, left, lints, next_after, next_after_touching, npm, release, tags_at_head, with_files};

#[test]
fn an_empty_config_releases_for_features_and_fixes_and_changes_no_manifest() {
    let repo = with_files(&[("cog.toml", ""), ("package.json", &npm("app", "0.1.0", ""))]);
    repo.tag("0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after(&repo, "perf: a"), "");
    repo.commit("feat!: a");
    assert_eq!(release(&repo), ["CHANGELOG.md"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "0.5.0"]), "chore(version): 0.5.0");
    assert!(repo.read("CHANGELOG.md").contains("adopt relx"));
}

#[test]
fn its_types_scopes_and_hooks_are_carried_over() {
    let config = "tag_prefix = 'v'\nscopes = ['api']\npost_bump_hooks = ['git push']\n\
        pre_bump_hooks = ['echo {{latest}} {{version}} > stamp', 'echo {{version+1minor}}']\n\
        [commit_types]\nhotfix = { changelog_title = 'Hotfixes', bump_patch = true }\n";
    let repo = with_files(&[("cog.toml", config), ("stamp", "")]);
    repo.tag("v1.0.0");
    let skipped = ["cog.toml: post_bump_hooks", r#"cog.toml: pre_bump_hooks["echo {{version+1minor}}"]"#];
    assert_eq!(left(&init(&repo).1), skipped);
    lints(&repo, "hotfix(api): a", 0);
    lints(&repo, "fix(ui): a", 1);
    repo.commit("hotfix: a");
    release(&repo);
    assert_eq!(repo.read("stamp"), "1.0.0 1.0.1\n");
    assert!(repo.read("CHANGELOG.md").contains("Hotfixes"));
}

#[test]
fn a_monorepo_keeps_its_global_tag_beside_those_of_its_packages() {
    for table in ["packages", "monorepo.packages"] {
        let config = format!(
            "pre_package_bump_hooks = ['echo {{{{package}}}} {{{{version}}}} > stamp']\n[{table}]\n\
            a = {{ path = 'a', ignore = ['a/tests/**'] }}\nb = {{ path = 'b', public_api = false }}\n"
        );
        let repo = with_files(&[("cog.toml", &config), ("a/stamp", ""), ("b/stamp", "")]);
        ["3.0.0", "a-1.0.0", "b-0.1.0"].into_iter().for_each(|tag| repo.tag(tag));
        assert_eq!(left(&init(&repo).1), [""; 0]);
        assert_eq!(next_after_touching(&repo, "b/a.c", "feat: a"), "b 0.2.0");
        assert_eq!(next_after_touching(&repo, "a/tests/a.c", "fix: a"), "root 3.0.1");
        repo.write("a/a.c", "");
        repo.commit("feat: a");
        assert_eq!(release(&repo), ["CHANGELOG.md", "a/CHANGELOG.md", "a/stamp"]);
        assert_eq!(tags_at_head(&repo), ["3.1.0", "a-1.1.0"]);
        assert_eq!(repo.read("a/stamp"), "a 1.1.0\n");
    }
}
