//! Lock files that lie beside no released manifest.

use super::*;

#[test]
fn a_uv_workspace_needs_no_project_at_its_root() {
    let lock = "[[package]]\nname = 'core'\nversion = '«»'\nsource = { editable = 'core' }\n";
    bumps(&[
        ("pyproject.toml", "[tool.uv.workspace]\nmembers = ['core']\n"),
        ("core/pyproject.toml", "[project]\nname = 'core'\nversion = '«»'\n"),
        ("uv.lock", lock),
        ("demo/uv.lock", &lock.replace("editable = 'core'", "directory = '../core'")),
        ("tests/broken/uv.lock", "[["),
    ]);
}

#[test]
fn a_nested_cargo_lock_follows_only_a_path_to_the_released_crate() {
    let user =
        |needs: &str| format!("[workspace]\n[package]\nname = 'user'\nversion = '1.2.0'\n[dependencies]\n{needs}\n");
    let lock = |version: &str| {
        format!("[[package]]\nname = 'core'\nversion = '{version}'\n[[package]]\nname = 'user'\nversion = '1.2.0'\n")
    };
    bumps(&[
        ("Cargo.toml", "[package]\nname = 'core'\nversion = '«»'\n"),
        ("fuzz/Cargo.toml", &user("core = { path = '..', version = '1' }")),
        ("fuzz/Cargo.lock", &lock("«»")),
        ("examples/a/Cargo.toml", &user("between.path = '../between'")),
        ("examples/a/Cargo.lock", &lock("«»")),
        (
            "examples/between/Cargo.toml",
            "[package]\nname = 'between'\n[dependencies]\ncore = { path = '../..', version = '=«»' }",
        ),
        ("tests/namesake/Cargo.toml", &user("core.path = 'core'")),
        ("tests/namesake/core/Cargo.toml", "[package]\nname = 'core'\nversion = '1.2.0'\n"),
        ("tests/namesake/Cargo.lock", &lock("1.2.0")),
        ("tests/broken/Cargo.toml", "[["),
        ("tests/broken/Cargo.lock", "[["),
    ]);
}
