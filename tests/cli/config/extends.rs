//! `extends` and `min-version`.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use crate::git::path_with_logged_git;
use crate::support::{Outcome, RELX, Repo, Run};

fn with_files(files: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    repo.write(".gitignore", "node_modules\nprivate\n");
    files.iter().for_each(|(path, text)| repo.write(path, text));
    repo
}

fn settings(repo: &Repo) -> Value {
    repo.relx(&["config", "--format", "json"]).success().json()
}

#[track_caller]
fn refused(outcome: Outcome, words: &[&str]) -> Outcome {
    let outcome = outcome.code(2).stdout("");
    assert!(words.iter().all(|word| outcome.stderr.contains(word)), "{words:?} in {outcome:?}");
    outcome
}

#[test]
fn a_later_file_wins_key_by_key_and_the_repositorys_own_wins_last() {
    let repo = with_files(&[
        ("tools/a.toml", "[commit]\ntypes = ['a']\nscopes = ['a']\n[lint]\nstrict = false\nsince = 'a'"),
        ("tools/b.toml", "[commit]\ntypes = ['b']\n[lint]\nsince = 'b'"),
        (".relx.toml", "extends = ['tools/a.toml', './tools/b.toml']\nlint.since = 'own'"),
    ]);
    let found = settings(&repo.within("deep/down"));
    assert_eq!([&found["commit"]["types"], &found["commit"]["scopes"]], [&json!(["b"]), &json!(["a"])]);
    assert_eq!([&found["lint"]["strict"], &found["lint"]["since"]], [&json!(false), &json!("own")]);
    repo.relx(&["lint", "-m", "b(a): x"]).success();
    repo.relx(&["lint", "-m", "feat(a): x"]).code(1);
}

#[test]
fn a_file_that_two_others_extend_does_not_undo_the_first_of_them() {
    let repo = with_files(&[
        ("base.toml", "version.initial = '1.0.0'"),
        ("team/a.toml", "extends = ['../base.toml']\nversion.initial = '2.0.0'"),
        ("team/b.toml", r"extends = ['..\base.toml']"),
        (".relx.toml", "extends = ['team/a.toml', 'team/b.toml']"),
    ]);
    assert_eq!(settings(&repo)["version"]["initial"], "2.0.0");
}

#[test]
fn a_rules_level_and_its_value_can_come_from_different_files() {
    let repo = with_files(&[
        ("org.toml", "[lint.rules]\nheader-max-length = { value = 20 }\nbody-max-line-length = 'warning'"),
        (
            ".relx.toml",
            "extends = ['org.toml']\n[lint.rules]\nheader-max-length = 'warning'\nbody-max-line-length.value = 9",
        ),
    ]);
    let rules = &settings(&repo)["lint"]["rules"];
    assert_eq!(rules["header-max-length"], json!({"level": "warning", "value": 20}));
    assert_eq!(rules["body-max-line-length"], json!({"level": "warning", "value": 9}));
}

#[test]
fn a_package_of_the_monorepo_inherits_from_extended_files_too() {
    let repo = with_files(&[
        ("org.toml", "version.initial = '3.0.0'"),
        (".relx.toml", "extends = ['org.toml']\n[[package]]\nname = 'a'\npath = 'a'\nversion.strict = true"),
        ("a/x", ""),
    ]);
    repo.commit("feat: start");
    repo.relx(&["next"]).success().stdout(contains("3.0.0"));
}

#[test]
#[cfg(unix)]
fn packages_are_found_as_npm_and_pnpm_install_them() {
    use std::os::unix::fs::symlink;
    let store = "node_modules/.pnpm/team@1/node_modules";
    let repo = with_files(&[
        (".relx.toml", "extends = ['team', '@acme/relx-config', '@acme/relx-config/strict.toml']"),
        ("node_modules/@acme/relx-config/relx.toml", "extends = ['parts/types.toml']"),
        ("node_modules/@acme/relx-config/parts/types.toml", "commit.types = ['acme']"),
        ("node_modules/@acme/relx-config/strict.toml", "version.strict = true"),
        (&format!("{store}/team/relx.toml"), "extends = ['base']"),
        (&format!("{store}/base/relx.toml"), "commit.scopes = ['base']"),
    ]);
    symlink(".pnpm/team@1/node_modules/team", repo.path("node_modules/team")).unwrap();
    let found = settings(&repo);
    assert_eq!([&found["commit"]["types"], &found["commit"]["scopes"]], [&json!(["acme"]), &json!(["base"])]);
    assert_eq!(found["version"]["strict"], true);
}

#[test]
fn a_mistake_is_shown_in_the_file_that_has_it() {
    for (base, place, remedy) in [
        ("\n[comit]", "2:2", "did you mean `commit`?"),
        ("[lint]\n\nignore = ['ok', '(']", "3:17", "unclosed group"),
        ("[lint]\nstrict = 'yes'", "2:10", "`true` or `false`"),
        ("[lint.rules]\nheader-max-length = 'eror'", "2:21", "did you mean `error`?"),
        ("[[version.rule]]\nbump = 'patch'\nscop = 'a'", "3:1", "did you mean `scope`?"),
        ("[version]\ntag = “v{version}”", "2:7", "a straight quote"),
        ("extends = 'a.toml'", "1:11", "expected a list"),
        ("extends = ['first.toml']", "1:12", "there is no file tools/first.toml"),
        ("extends = ['@acme/gone']", "1:12", "npm install"),
        ("extends = ['empty']", "1:12", "the package `empty` has no relx.toml"),
        ("extends = ['https://example.com/a.toml']", "1:12", "downloads no config"),
        ("extends = ['org.toml']", "1:12", "cycle: tools/org.toml -> tools/org.toml"),
        ("extends = ['../.relx.toml']", "1:12", "cycle: .relx.toml -> tools/org.toml -> .relx.toml"),
    ] {
        let repo = with_files(&[
            ("first.toml", "# 缓存\n[commit]\nscopes = ['a']\n"),
            ("tools/org.toml", base),
            ("node_modules/empty/package.json", "{}"),
            (".relx.toml", "extends = ['first.toml', 'tools/org.toml']\nlint.rules.header-max-length.value = 9"),
        ]);
        refused(repo.relx(&["config"]), &[&format!("tools/org.toml:{place}"), remedy]);
    }
    let repo =
        with_files(&[("org.toml", "[lint]\nstrict = true"), (".relx.toml", "extends = ['org.toml']\nlint.strikt = 1")]);
    refused(repo.relx(&["config"]), &[".relx.toml:2:6", "did you mean `strict`?"]);
}

#[test]
fn an_endless_chain_is_turned_down() {
    let repo = with_files(&[(".relx.toml", "extends = ['0.toml']")]);
    (0..70).for_each(|number| repo.write(&format!("{number}.toml"), format!("extends = ['{}.toml']", number + 1)));
    refused(repo.relx(&["config"]), &["limit of 64 files"]);
}

#[test]
#[cfg(unix)]
fn no_file_that_is_ignored_or_outside_the_repository_is_read() {
    use std::os::unix::fs::symlink;
    crate::git::in_every_format(|repo| {
        repo.write(".gitignore", "node_modules\nprivate\n");
        for file in ["private/a.toml", "../home/a.toml", "../home/relx.toml", ".git/a.toml"] {
            repo.write(file, "lint.since = 'open-sesame'");
        }
        repo.write("node_modules/climber/relx.toml", "extends = ['../../private/a.toml']");
        repo.write("../home/node_modules/a.toml", "lint.since = 'open-sesame'");
        symlink("private/a.toml", repo.path("in.toml")).unwrap();
        symlink("../home", repo.path("out")).unwrap();
        symlink("../../home", repo.path("node_modules/linked")).unwrap();
        repo.commit("chore: start");
        let absolute = repo.beside("home").path("a.toml").display().to_string();
        let ignored = ["private/a.toml", "in.toml", "climber"].map(|entry| (entry, "git ignores"));
        let outside =
            ["../home/a.toml", "../home/node_modules/a.toml", &absolute, "out/a.toml", ".git/a.toml", "linked"]
                .map(|it| (it, "outside"));
        for (entry, reason) in ignored.into_iter().chain(outside) {
            repo.write(".relx.toml", format!("extends = ['{entry}']"));
            refused(repo.relx(&["config"]), &[reason])
                .stdout(contains("open-sesame").not())
                .stderr(contains("open-sesame").not());
        }
        repo.git(&["add", "--force", "private/a.toml"]);
        repo.write(".relx.toml", "extends = ['in.toml']");
        assert_eq!(settings(&repo)["lint"]["since"], "open-sesame");
    });
}

#[test]
fn a_chosen_config_outside_the_repository_extends_its_neighbours() {
    let repo = Repo::new();
    repo.write("../policy/main.toml", "extends = ['base.toml']");
    repo.write("../policy/base.toml", "commit.types = ['ours']");
    repo.relx(&["--config", "../policy/main.toml", "lint", "-m", "ours: x"]).success();
}

#[test]
fn a_file_that_a_sparse_checkout_hides_is_read_from_git() {
    let repo =
        with_files(&[("tools/org.toml", "commit.types = ['ours']"), (".relx.toml", "extends = ['tools/org.toml']")]);
    repo.commit("ours: start");
    repo.git(&["sparse-checkout", "set", "src"]);
    assert!(!repo.path("tools").exists());
    assert_eq!(settings(&repo)["commit"]["types"], json!(["ours"]));
}

#[test]
#[cfg_attr(windows, ignore = "a script cannot stand in for git.exe")]
fn tracked_files_and_packages_are_read_without_a_run_of_git() {
    let repo = with_files(&[
        ("org.toml", "commit.types = ['ours']"),
        ("node_modules/team/relx.toml", "commit.scopes = ['a']"),
        (".relx.toml", "extends = ['org.toml', 'team']"),
    ]);
    repo.commit("ours: start");
    for version in ["2", "3", "4"] {
        repo.git(&["update-index", "--index-version", version]);
        repo.command(RELX).args(["lint", "-m", "ours(a): x"]).env("PATH", path_with_logged_git(&repo)).run().success();
        assert_eq!(repo.read("../git.log"), "");
    }
}

#[test]
fn each_value_is_shown_with_its_origin() {
    let repo = with_files(&[
        ("org.toml", "min-version = '0.1'\n[commit]\nscopes = ['a']\n[lint.rules]\nheader-max-length.value = 50"),
        (".relx.toml", "extends = ['org.toml']\nlint.rules.header-max-length = 'warning'\n[[branch]]\nname = 'x'"),
    ]);
    let printed = repo.relx(&["config"]).success().stdout;
    let commented: Vec<&str> = printed.lines().filter(|line| line.contains(" # ")).collect();
    let expected = [
        r#"min-version = "0.1" # org.toml:1"#,
        r#"scopes = ["a"] # org.toml:3"#,
        r#"level = "warning" # .relx.toml:2"#,
        "value = 50 # org.toml:5",
        r#"name = "x" # .relx.toml:4"#,
    ];
    assert_eq!(commented, expected);
    let shown = repo.relx(&["config", "--format", "json", "--show-origin"]).success().json();
    assert_eq!(shown["files"], json!(["org.toml", ".relx.toml"]));
    assert_eq!(shown["origins"]["branch.0.name"], json!({"file": ".relx.toml", "line": 4}));

    repo.write(".relx.toml", printed);
    assert_eq!(settings(&repo), shown["config"]);
    repo.relx(&["config"]).success().stdout(contains(" # ").not());
    repo.relx(&["config", "--show-origin"]).success().stdout(contains(r#""0.1" # .relx.toml:2"#));
}

#[test]
fn a_config_for_a_newer_relx_says_so_before_any_other_mistake() {
    let newer = "min-version = '999.1.0'\nextends = ['gone.toml']\n[future]\n";
    refused(
        with_files(&[(".relx.toml", newer)]).relx(&["config"]),
        &["needs relx 999.1.0", ".relx.toml:1:15", "upgrade"],
    );
    let own = "min-version = '0.0.1'\nextends = ['org.toml']\n[future]\n";
    refused(with_files(&[(".relx.toml", own), ("org.toml", newer)]).relx(&["config"]), &["org.toml:1:15", "999.1.0"]);
    for invalid in ["0.2", "'>=0.2'", "''"] {
        let repo = with_files(&[(".relx.toml", &format!("min-version = {invalid}"))]);
        refused(repo.relx(&["config"]), &["expected a version"]);
    }
    let current = format!("min-version = '{}'", env!("CARGO_PKG_VERSION"));
    let repo = with_files(&[(".relx.toml", "min-version = '0.0.1'\nextends = ['org.toml']"), ("org.toml", &current)]);
    assert_eq!(settings(&repo)["min-version"], env!("CARGO_PKG_VERSION"));
}

#[test]
fn custom_rules_add_up_and_one_can_be_changed_by_its_name() {
    let rule = |word: &str| format!("[[lint.custom]]\nname = 'no-{word}'\npart = 'subject'\nforbid = '{word}'\n");
    let own = format!("extends = ['org.toml']\n{}[[lint.custom]]\nname = 'no-wip'\nlevel = 'off'\n", rule("hack"));
    let repo = with_files(&[("org.toml", &(rule("wip") + &rule("todo"))), (".relx.toml", &own)]);
    let codes = || ["wip", "todo", "hack"].map(|word| repo.relx(&["lint", "-m", &format!("fix: {word}")]).code);
    assert_eq!(codes(), [Some(0), Some(1), Some(1)]);
    repo.relx(&["config"]).stdout(contains("forbid = \"wip\" # org.toml:4\n"));
    repo.write(".relx.toml", "extends = ['org.toml']\nlint.custom = []");
    assert_eq!(codes(), [Some(0); 3]);
}
