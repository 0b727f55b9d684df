//! Crates, workspaces and `Cargo.lock`.

use predicates::str::contains;

use super::{assert_refused, assert_release, bumps, monorepo, refuses};

#[test]
fn a_dependency_at_the_same_version_stays() {
    let manifest = r#"
[dependencies.other]
version = "1.2.0"

[package] # version = "1.2.0"
name = "app"
version    = '«»'   # released
rust-version = "1.2.0"
"#;
    let lock = r#"
[[package]]
name = "app"
version = "1.1.0"
source = "registry+https://registry.example.com/"

[[package]]
name = "app"
version = "«»"
dependencies = ["other"]

[[package]]
name = "other"
version = "1.2.0"
source = "registry+https://registry.example.com/"
dependencies = ["app 1.1.0"]

[[package]]
name = "vendored"
version = "1.2.0"
dependencies = ["app «»"]
"#;
    bumps(&[("Cargo.toml", manifest), ("Cargo.lock", lock)]);
}

#[test]
fn an_inherited_version_changes_where_it_is_defined() {
    let root = r#"
[workspace]
members = ["crates/*"]
exclude = ["crates/old"]
package.version = "«»"
dependencies.core = { path = "crates/core", version = "=«»" }
"#;
    let app = r#"
package = { name = "app", version.workspace = true }
dependencies.core.workspace = true
[target.'cfg(unix)'.dev-dependencies]
renamed = { package = "core", path = "../core", version = "«1.2|1.3»" }
macros = { path = "../../macros", version = ">=1.0, <2" }
"#;
    let lock = r#"package = [
  { name = "app", version = "«»" }, { name = "core", version = "«»" }, { name = "macros", version = "«»" },
  { name = "old", version = "1.2.0" }, { name = "own", version = "0.4.0" },
]"#;
    bumps(&[
        ("Cargo.toml", root),
        ("Cargo.lock", lock),
        ("crates/app/Cargo.toml", app),
        ("crates/core/Cargo.toml", "[package]\nname = \"core\"\nversion = \"«»\"\n"),
        ("crates/old/Cargo.toml", "[package]\nname = \"old\"\nversion = \"1.2.0\"\n"),
        ("crates/own/Cargo.toml", "[package]\nname = \"own\"\nversion = \"0.4.0\"\n"),
        ("macros/Cargo.toml", "[package]\nname = \"macros\"\nversion = { workspace = true }\n"),
    ])
    .stderr(contains("crates/own/Cargo.toml:3"));
}

#[test]
fn build_metadata_stays() {
    bumps(&[
        ("Cargo.toml", "[package]\nname = \"z-sys\"\nversion = \"«»+z.1.5.7\"\n"),
        ("Cargo.lock", "[[package]]\nname = \"z-sys\"\nversion = \"«»+z.1.5.7\"\n"),
    ]);
}

#[test]
fn members_with_versions_of_their_own_need_packages() {
    refuses(&[
        ("Cargo.toml", "[workspace]\nmembers = [\"a\", \"b\"]\n"),
        ("a/Cargo.toml", "[package]\nname = \"a\"\nversion = \"0.1.0\"\n"),
        ("b/Cargo.toml", "[package]\nname = \"b\"\nversion = \"0.2.0\"\n"),
    ])
    .stderr(contains("b/Cargo.toml:3"))
    .stderr(contains("[[package]]"));
}

#[test]
fn dependants_keep_their_style_and_share_the_lock_file() {
    let app = r#"
package = { name = "app", version = "«1.2.0|1.2.1»" }
dependencies.lib = { path = "../lib", version = "~«1.2.0|1.2.1»" }
build-dependencies.core = { path = "../core", version = "«>=1.1, <2|2.0.0»" }
dev-dependencies.core = { path = "../core", version = "*" }
"#;
    let lib = r#"
package = { name = "lib", version = "«1.2.0|1.2.1»" }
dependencies.core = { path = "../core", version = "«1|2»" }
"#;
    let lock = r#"package = [
  { name = "app", version = "«1.2.0|1.2.1»" }, { name = "core", version = "«1.2.0|2.0.0»" },
  { name = "lib", version = "«1.2.0|1.2.1»" },
]"#;
    let files = [
        ("Cargo.toml", "workspace.members = [\"app\", \"core\", \"lib\"]"),
        ("Cargo.lock", lock),
        ("app/Cargo.toml", app),
        ("core/Cargo.toml", "package = { name = \"core\", version = \"«1.2.0|2.0.0»\" }"),
        ("lib/Cargo.toml", lib),
    ];
    let repo = monorepo(&[("app", "app"), ("core", "core"), ("lib", "lib")], &files, "core", "feat!: drop v1");
    assert_release(&repo, &[], &files);
}

#[test]
fn a_version_that_an_unreleased_package_shares_is_not_moved() {
    let files = [
        ("Cargo.toml", "[workspace]\nmembers = [\"a\", \"b\"]\npackage.version = \"1.2.0\"\n"),
        ("a/Cargo.toml", "package = { name = \"a\", version.workspace = true }"),
        ("b/Cargo.toml", "package = { name = \"b\", version.workspace = true }"),
    ];
    let repo = monorepo(&[("a", "a"), ("b", "b")], &files, "a", "feat: add paging");
    assert_refused(&repo, &[]).stderr(contains("Cargo.toml:3")).stderr(contains("`group`"));
}

#[test]
fn an_ignored_lock_file_is_left_to_cargo() {
    bumps(&[
        (".gitignore", "Cargo.lock\n"),
        ("Cargo.toml", "package = { name = \"a\", version = \"«»\" }"),
        ("Cargo.lock", "package = [{ name = \"a\", version = \"1.2.0\" }]"),
    ]);
}
