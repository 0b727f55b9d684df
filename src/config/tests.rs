//! From a config's text to its packages: merged settings, and which files belong to whom.

use super::parse;
use crate::project::{Owners, Package};
use crate::version::{Bump, Relevance};

const TWO: &str = "[[package]]\nname = 'a'\npath = 'libs/a'\n[[package]]\nname = 'b'\npath = 'libs/b'\n";

/// One letter for each package: `B`elongs, `E`xcluded, or `-`.
fn relevance(config: &str, paths: &[&str], scope: &str) -> String {
    let config = parse("config", config).unwrap();
    let packages = config.project().resolve_packages().unwrap();
    let touched = Owners::new(&packages).of(&paths.iter().map(|&path| path.to_owned()).collect::<Vec<_>>(), &[]);
    let letter = |package: &Package<'_>| match touched.relevance(package, &[scope.to_owned()]) {
        Relevance::Belongs => 'B',
        Relevance::Excluded => 'E',
        Relevance::Unrelated => '-',
    };
    packages.iter().map(letter).collect()
}

#[test]
fn a_package_takes_its_own_keys_and_inherits_the_others() {
    let shared = "[version]\nstrict = true\ndefault-bump = 'patch'\nrule = [{ type = 'docs', bump = 'patch' }]\n";
    let config = parse("config", &format!("{shared}{TWO}version = {{ default-bump = 'none', rule = [] }}")).unwrap();
    let packages = config.project().resolve_packages().unwrap();
    let seen =
        |package: &Package<'_>| (package.version.strict, package.version.default_bump, package.version.rules.len());
    assert_eq!(packages.iter().map(seen).collect::<Vec<_>>(), [(true, Bump::Patch, 1), (true, Bump::None, 0)]);
}

#[test]
fn a_file_belongs_to_the_deepest_package_and_to_those_that_watch_it() {
    let config = format!("{TWO}watch = ['proto/*.proto']\n[[package]]\nname = 'root'\npath = '.'");
    assert_eq!(relevance(&config, &["libs/a/x"], ""), "B--");
    assert_eq!(relevance(&config, &["libs/ab"], ""), "--B");
    assert_eq!(relevance(&config, &["proto/x.proto"], ""), "-BB");
    assert_eq!(relevance(&config, &[], ""), "---");
}

#[test]
fn excluded_files_do_not_count_but_other_files_and_scopes_do() {
    let config = format!("{TWO}exclude = ['libs/b/tests']\nscopes = ['bee']");
    assert_eq!(relevance(&config, &["libs/a/x", "libs/b/tests/x"], ""), "BE");
    assert_eq!(relevance(&config, &["libs/b/tests/x", "libs/b/x"], ""), "-B");
    assert_eq!(relevance(&config, &["libs/b/tests/x"], "bee"), "-B");
}

#[test]
fn a_commit_of_only_files_that_the_version_table_excludes_counts_under_no_scope() {
    let shared = "[version]\nexclude = ['**/*.md']\n";
    let config = format!("{shared}{TWO}scopes = ['bee']");
    assert_eq!(relevance(&config, &["README.md"], "bee"), "-E");
    assert_eq!(relevance(&config, &["README.md"], ""), "--");
    assert_eq!(relevance(&config, &["libs/a/README.md", "libs/b/x"], ""), "EB");
    assert_eq!(relevance(shared, &["README.md"], ""), "E");
    assert_eq!(relevance(shared, &[], ""), "B");
}
