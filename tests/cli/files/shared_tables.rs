//! Cargo's `[workspace.dependencies]`, and catalogs: each entry belongs to the packages that use it.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;

const PACKAGES: [(&str, &str); 3] = [("a", "a"), ("b", "b"), ("root", ".")];

/// Commits the changes that `files` describe as a fix.
fn updated(files: &[File]) -> Repo {
    let repo = monorepo(&PACKAGES, files, "a", "chore: tidy");
    for (path, text) in files {
        repo.write(path, after(text));
    }
    repo.commit("fix(deps): update left");
    repo
}

#[test]
fn a_change_to_a_cargo_entry_is_a_patch_for_each_crate_that_uses_it() {
    for (members, released) in [("'a', 'b'", "a 1.2.1"), ("'a', 'b'«|, 'c'»", "a 1.2.1\nroot 1.2.1")] {
        let root = format!("[workspace]\nmembers = [{members}]\n[workspace.dependencies]\nleft = '«»'\nright = '1'\n");
        let repo = updated(&[
            ("Cargo.toml", &root),
            ("a/Cargo.toml", "[package]\nname = 'a'\n[target.'cfg(unix)'.dependencies]\nleft.workspace = true\n"),
            ("b/Cargo.toml", "[package]\nname = 'b'\n[dependencies]\nright.workspace = true\nleft = '1'\n"),
        ]);
        repo.relx(&["next"]).success().stdout(format!("{released}\n"));
        repo.relx(&["release"]).success();
        repo.relx(&["changelog", "--all", "--package", "a"]).success().stdout(contains("update left"));
    }
}

#[test]
fn a_change_to_a_catalog_entry_is_a_patch_for_each_package_that_uses_it() {
    let yaml = "catalog: {left: ^1.0.0}\ncatalogs:\n  new:\n    left: ^«»\n";
    let workspaces = ("package.json", r#"{"workspaces": ["a", "b"]}"#);
    let bun =
        r#"{"workspaces": {"packages": ["a", "b"], "catalog": {"left": "1"}, "catalogs": {"new": {"left": "«»"}}}}"#;
    for tables in [
        &[workspaces, ("pnpm-workspace.yaml", yaml)][..],
        &[workspaces, (".yarnrc.yml", yaml)],
        &[("package.json", bun)],
    ] {
        let members = [
            ("a/package.json", r#"{"name": "a", "dependencies": {"left": "catalog:new"}}"#),
            ("b/package.json", r#"{"name": "b", "dependencies": {"left": "catalog:"}}"#),
        ];
        updated(&[tables, &members].concat()).relx(&["next"]).success().stdout("a 1.2.1\n");
    }
}

fn catalog_workspace(resolved: &str, in_catalog: &str) -> Outcome {
    let lock = format!(
        "catalogs:\n  default:\n    b:\n      specifier: ^«1.0.0|2.0.0»\n      version: {in_catalog}\n\
         importers:\n  a:\n    dependencies:\n      b:\n        specifier: 'catalog:'\n        version: {resolved}\n"
    );
    let files = [
        ("pnpm-workspace.yaml", "packages: [a, b]\ncatalog:\n  b: ^«1.0.0|2.0.0» # ours\n  other: ^1.0.0\n"),
        ("pnpm-lock.yaml", &lock),
        ("a/package.json", r#"{"name": "a", "version": "«1.2.0|1.2.1»", "dependencies": {"b": "catalog:"}}"#),
        ("b/package.json", r#"{"name": "b", "version": "«1.2.0|2.0.0»"}"#),
    ];
    assert_release(&monorepo(&PACKAGES[..2], &files, "b", "feat!: drop v1"), &[], &files)
}

#[test]
fn a_sibling_in_a_catalog_is_updated_and_its_dependant_released() {
    catalog_workspace("link:../b", "«1.2.0|2.0.0»").stderr(contains("warning").not());
    catalog_workspace("1.2.0", "1.2.0").stderr(contains("installs `b` from a registry; run `pnpm install`"));
}

#[test]
fn an_entry_that_is_also_a_peer_range_stays_while_it_fits() {
    let a = r#"{"name": "a", "version": "1.2.0", "peerDependencies": {"b": "catalog:"}, "devDependencies": {"b": "catalog:"}}"#;
    let files = [
        ("pnpm-workspace.yaml", "packages: [a, b]\ncatalog:\n  b: ^1.0.0\n"),
        ("a/package.json", a),
        ("b/package.json", r#"{"name": "b", "version": "«»"}"#),
    ];
    assert_release(&monorepo(&PACKAGES[..2], &files, "b", "feat: add paging"), &[], &files);
}
