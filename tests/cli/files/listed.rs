//! `[[file]]` with a key or a pattern.

use predicates::str::contains;

use super::{assert_refused, assert_release, bumps, monorepo, refuses};
use crate::support::Repo;

fn table(path: &str, setting: &str) -> String {
    format!("[[file]]\npath = '{path}'\n{setting}\n")
}

#[test]
fn key_paths_reach_into_all_four_formats() {
    let json = r#"{"version": "1.2.0", "apps": [{"name": "a", "v": "1.2.0"}, {"name": "b", "v": "«»"}]}"#;
    let xml = r#"<app xmlns:x="urn:x" v="1.2.0"><part id="a"><v>1.2.0</v></part><part id="b"><v>«»</v></part></app>"#;
    let rows = [
        ("a.json", "apps[1].v", json),
        ("b.json", "apps.1.v", json),
        ("c.json", "$.apps[?(@.name=='b')].v", json),
        ("d.json", "$..v", r#"{"v": "«»", "deep": [{"v": "v«»"}]}"#),
        ("e.json", r#"labels["app.version"]"#, r#"{"labels": {"app.version": "«»"}}"#),
        (".apprc", "app.version", "// note\n{\"app.version\": \"«»\"}"),
        ("a.toml", "tool.*.version", "version = '1.2.0'\n[tool.a]\nversion = \"\"\"«»\"\"\"\n"),
        ("a.yaml", "info.version", "info: {title: \"修正\", version: «»}\n---\ninfo:\n  version: |\n    «»\n"),
        ("c.yml", "image", "image: example/app:«»-alpine\n"),
        ("b.yml", "image.tag", "shared: &v \"«»\"\nimage:\n  tag: *v\n"),
        ("a.xml", "app.part[1].v", xml),
        ("b.xml", "part[@id='b']/v", xml),
        ("c.xml", "//*[local-name()='app']/part[2]/v/text()", xml),
        ("d.xml", "/widget/@version", "<!DOCTYPE widget>\n<widget note='a > b' version = '«»'/>"),
        ("a.nuspec", "metadata.version", "<package><metadata><version><![CDATA[«»]]></version></metadata></package>"),
    ];
    let config = rows.map(|(path, key, _)| table(path, &format!("key = '''{key}'''"))).concat();
    bumps(&[&rows.map(|(path, _, text)| (path, text))[..], &[(".relx.toml", &config)]].concat());
}

#[test]
fn a_pattern_changes_every_version_that_it_matches() {
    let config =
        table("docs/**/*.md", r"pattern = 'v(?<version>\S+)'") + &table("app.ini", "pattern = '^v=(?<version>.+)$'");
    bumps(&[
        (".relx.toml", &config),
        ("docs/a.md", "Every version: v«». See `v«0.9.0-rc.2|1.3.0»`, app-v«»-linux.tar.gz, not 1.2.0.\n"),
        ("docs/deep/b.md", "Nothing here.\n"),
        ("app.ini", "a=1\r\nv=«1.2.0-fix-ab12.1|1.3.0»\r\nrev=1.2.0\r\n"),
    ]);
}

#[test]
fn what_is_listed_has_to_match() {
    let file = ("app.json", "{\n\"app_version\": \"latest\", \"list\": []}");
    for (path, setting, said) in [
        ("gone.json", "key = 'a'", "gone.json does not exist"),
        ("src/*.json", "key = 'a'", "no tracked file matches src/*.json"),
        ("app.json", "key = 'app_versoin'", "did you mean `app_version`?"),
        ("app.json", "key = 'app_version'", "app.json:2:17"),
        ("app.json", "key = 'list'", "does not contain a single value"),
        ("app.json", "pattern = 'release (?<version>.+)'", "matches nothing in app.json"),
        ("app.json", "pattern = ': .(?<version>[a-z]+)'", "is not SemVer"),
        ("app.json", "", "app.json has no version marker"),
    ] {
        refuses(&[(".relx.toml", &table(path, setting)), file]).stderr(contains(said));
    }
}

#[test]
fn a_bad_table_is_a_config_error() {
    let repo = Repo::new();
    for (setting, said) in [
        ("pattern = 'v(.+)'", "a group named `version`"),
        ("key = 'a[0'", "never closed"),
        ("key = 'a'\nskip = true", "only one of"),
    ] {
        repo.config(&table("a", setting));
        repo.relx(&["config"]).code(2).stderr(contains(".relx.toml:")).stderr(contains(said));
    }
}

#[test]
fn a_skipped_file_is_not_the_projects() {
    bumps(&[
        (".relx.toml", &table("package.json", "skip = true")),
        ("package.json", r#"{"version": "7"}"#),
        ("VERSION", "«»"),
    ]);
}

#[test]
fn the_config_may_say_how_to_read_a_file_that_is_found_by_itself() {
    bumps(&[(".relx.toml", &table("VERSION", "pattern = 'APP=(?<version>.+)'")), ("VERSION", "APP=«»\n")]);
}

#[test]
fn a_packages_files_are_relative_to_its_folder() {
    let config = "[[package]]\nname = 'a'\npath = 'a'\n\
                  [[package.file]]\npath = 'app.json'\nkey = 'v'\n[[package.file]]\npath = '../all.json'\nkey = 'a'\n\
                  [[package]]\nname = 'b'\npath = 'b'\n[[package.file]]\npath = 'app.json'\nkey = 'v'\n";
    let files = [
        (".relx.toml", config),
        ("all.json", r#"{"a": "«»", "b": "1.2.0"}"#),
        ("a/app.json", r#"{"v": "«»"}"#),
        ("b/app.json", r#"{"v": "1.2.0"}"#),
    ];
    assert_release(&monorepo(&[("a", "a"), ("b", "b")], &files, "a", "feat: add paging"), &[], &files);
}

#[test]
fn a_listed_file_names_the_first_version() {
    let repo = Repo::new();
    repo.write(".relx.toml", table("app.yaml", "key = 'v'"));
    repo.write("app.yaml", "v: 3.1.4\n");
    repo.commit("feat: start");
    repo.relx(&["next"]).success().stdout("3.1.4\n");
}

#[test]
fn a_glob_over_several_packages_needs_a_match_in_only_one() {
    let config = "[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'b'\npath = 'b'\n".to_owned()
        + &table("**/*.md", r"pattern = 'app@(?<version>\S+)'");
    let repo = |folder: &str, usage: &str| {
        let files = [(".relx.toml", &*config), ("a/usage.md", usage), ("b/usage.md", "none"), ("NOTES.md", "none")];
        monorepo(&[("a", "a"), ("b", "b")], &files, folder, "feat: add paging")
    };
    assert_release(&repo("a", "app@1.2.0"), &[], &[("a/usage.md", "app@1.3.0")]);
    assert_release(&repo("b", "app@1.2.0"), &[], &[("a/usage.md", "app@1.2.0")]);
    assert_refused(&repo("b", "none"), &[]).stderr(contains("matches nothing in b/usage.md"));
}
