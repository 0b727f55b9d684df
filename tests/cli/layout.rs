//! The layout that `docs/architecture.md` describes holds for the sources.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::support::manual::{Page, ROOT};

/// The modules, in the order in which `main.rs` lists them.
fn modules() -> Vec<String> {
    let main = Page::read("src/main.rs").text;
    let product = main.split("#[cfg(test)]").next().unwrap();
    let modules: Vec<String> =
        product.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).map(str::to_owned).collect();
    assert!(["git", "cli"].iter().all(|name| modules.iter().any(|module| module == name)), "{modules:?}");
    modules
}

/// Each file of a module, without its unit tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let read = |path: PathBuf| match fs::read_to_string(&path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => Vec::new(),
        Ok(text) => vec![(path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())],
        Err(_) => sources(&path),
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

#[track_caller]
fn assert_free_of(modules: &[String], forbidden: &str) {
    let forbidden = Regex::new(forbidden).unwrap();
    for (path, text) in modules.iter().flat_map(|module| sources(&Path::new(ROOT).join("src").join(module))) {
        assert_eq!(forbidden.find(&text).map(|found| found.as_str()), None, "in {}", path.display());
    }
}

#[test]
fn a_module_imports_only_from_those_before_it() {
    let modules = modules();
    for later in 1..modules.len() {
        assert_free_of(&modules[later - 1..later], &import_of("crate", &modules[later..].join("|")));
    }
}

/// A regex for a path from `root` through one of `names`, alone or in a list such as `crate::{a::{b, c}, d}`.
fn import_of(root: &str, names: &str) -> String {
    format!(r"{root}::(\{{(([^{{}};]|\{{([^{{}};]|\{{[^{{}};]*\}})*\}})*,)?\s*)?({names})\b")
}

#[test]
fn an_import_is_seen_in_a_list_too() {
    let import = Regex::new(&import_of("crate", "git")).unwrap();
    for seen in
        ["crate::git::Oid", "use crate::{git, text};", "use crate::{\n    text::{a, b::{c}},\n    git::Oid,\n};"]
    {
        assert!(import.is_match(seen), "{seen}");
    }
    for unseen in ["use crate::{text::{a, git}, github};", "use crate::{a, b}; f(x, git)"] {
        assert!(!import.is_match(unseen), "{unseen}");
    }
}

#[test]
fn one_file_names_the_semver_crate() {
    let names_it = Regex::new(r"\bsemver::|use semver\b").unwrap();
    let root = Path::new(ROOT).join("src");
    let files = sources(&root).into_iter().filter(|(_, text)| names_it.is_match(text)).map(|(path, _)| path);
    assert_eq!(files.collect::<Vec<_>>(), [root.join("scheme/semantic.rs")]);
}

#[test]
fn the_modules_before_git_touch_nothing_outside() {
    let pure: Vec<String> = modules().into_iter().take_while(|module| module != "git").collect();
    assert_free_of(&pure, &import_of("std", "fs|env|process"));
    assert_free_of(&pure, r"TcpStream|fs_err::|use fs_err\b|::now\b");
}

#[test]
fn only_the_command_line_prints_or_exits() {
    let below: Vec<String> = modules().into_iter().filter(|module| module != "cli").collect();
    assert_free_of(&below, &import_of("io", "stdout|stderr"));
    assert_free_of(&below, &import_of("process", "exit|ExitCode"));
}
