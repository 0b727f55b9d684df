//! Reading `.relx.toml`.

mod discovery;
mod extends;

use predicates::str::contains;

use crate::support::{Outcome, Repo};

fn loading(config: impl AsRef<[u8]>) -> Outcome {
    let repo = Repo::folder();
    repo.write(".relx.toml", config);
    repo.relx(&["config"])
}

#[test]
fn an_unknown_table_is_shown_at_its_place_with_the_nearest_name() {
    let repo = Repo::new();
    repo.config("# ours\n[comit]\n");
    repo.within("deep/down")
        .relx(&["config"])
        .code(2)
        .stderr(contains("unknown key `comit`"))
        .stderr(contains(".relx.toml:2:2"))
        .stderr(contains("did you mean `commit`?"));
}

#[test]
fn each_kind_of_mistake_names_its_place_and_its_remedy() {
    for (config, place, remedy) in [
        ("[version]\nzero_breaking = 'major'", "2:1", "did you mean `zero-breaking`?"),
        ("[version]\nmax-bump = 'minr'", "2:12", "did you mean `minor`?"),
        ("[hooks]\ncolour = 1", "2:1", "the keys here are: pre-push-lint"),
        ("[release]\npush = 'yes'", "2:8", "`true` or `false`, without quotes"),
        ("[commit]\ntypes = 'feat'", "2:9", "an array in brackets"),
        ("[package]\nname = 'a'", "1:1", "double brackets"),
        ("[[package]]\npath = 'a'", "1:1", "missing key `name`"),
        ("[lint]\nignore = ['ok', '(']", "2:17", "invalid regex: unclosed group"),
        ("[lint]\nignore = ['(\\w{999}){999}']", "2:11", "limit of 10 MiB"),
        ("[commit]\nscopes = ['a[']", "2:11", "invalid glob"),
        ("[[version.rule]]\nbump = 'patch'\nscop = 'a'", "3:1", "did you mean `scope`?"),
        ("[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'a'\npath = 'b'", "5:1", "a name of its own"),
        ("[[package]]\nname = 'a'\npath = 'a'\nwatch = ['b', '!b/tests']", "4:15", "`exclude = [\"b/tests\"]`"),
        ("[[package]]\nname = 'a'\npath = 'a'\n[package.version]\nstrikt = true", "5:1", "did you mean `strict`?"),
        ("[[package]]\nname = 'a'\npath = 'a'\nversion = '1.0.0'", "4:11", "expected a table"),
        ("[[package]]\nname = 'a'\npath = 'a'\nversion.max-bump = 'minr'", "4:20", "did you mean `minor`?"),
        ("[[package]]\nname = 'a'\npath = 'a'\nversion.exclude = ['a', 'b[']", "4:25", "invalid glob"),
        ("[[package]]\nname = 'a'\npath = 'a'\n[[package.version.rule]]\nbump = 'none'\nscop = 'a'", "6:1", "`scope`?"),
        ("[[package]]\nname = 'a'\npath = 'a'\nchangelog.path = '../../A.md'", "4:18", "outside the repository"),
        ("[[package]]\nname = 'a'\npath = 'a'\nchangelog.path = '.'", "4:18", "names no file"),
        ("[[package]]\nname = 'a'\npath = 'a'\nrelease.push = true", "4:9", "prepare, floating-tags"),
        ("[deprecate]\nrules = ['support-lastest']", "2:10", "did you mean `support-latest`?"),
        ("[deprecate]\nrules = [{ range = '1.x' }]", "2:10", "`action`"),
        ("[backmerge]\nbranches = ['{brnch}']", "2:13", "`{branch}`"),
        ("[[publish]]\nkind = 'npm'\n[[publish]]\npath = 'a'", "3:1", "or a `command`"),
        ("[version]\ntag = “v{version}”", "2:7", "a straight quote"),
        ("```toml\n[version]\n```", "1:", "belong to Markdown"),
        ("[lint]\nextends = ['a.toml']", "2:1", "move it above the first table"),
        ("[version]\rstrict = true\r", "1:10", "LF or CRLF"),
        ("[version]\nstrict\u{A0}= true", "2:7", "a plain space"),
    ] {
        loading(config).code(2).stderr(contains(format!(".relx.toml:{place}"))).stderr(contains(remedy));
    }
}

#[test]
fn setting_one_key_keeps_the_other_defaults() {
    let defaults = loading("").success().stdout;
    loading("[version]\ninitial = '1.0.0'").success().stdout(defaults.replace("\"0.1.0\"", "\"1.0.0\""));
}

#[test]
fn the_printed_settings_load_as_a_config() {
    let config =
        "[deprecate]\n[[upstream]]\nname = 'a'\ncommand = 'b'\n[backmerge]\nbranches = ['a', { from = 'a', to = 'b' }]";
    let printed = loading(config).success().stdout(contains("support-latest")).stdout;
    loading(&printed).success().stdout(printed.clone());
}

#[test]
fn a_config_is_read_however_it_was_saved() {
    let text = "[commit]\r\n\tscopes = ['缓存']";
    let expected = loading(text).success().stdout(contains("缓存")).stdout;
    let units = || text.encode_utf16();
    for saved in [
        [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
        [0xFEFF].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
        units().flat_map(u16::to_le_bytes).collect(),
    ] {
        loading(saved).success().stdout(expected.clone());
    }
    loading(b"[commit]\nscopes = ['caf\xE9']")
        .code(2)
        .stderr(contains(".relx.toml:2:15"))
        .stderr(contains("save it as UTF-8"));
}

#[test]
fn a_string_of_several_lines_is_the_same_under_crlf() {
    let text = "[release]\nprepare = ['''\ncd web\nmake\n''']\n";
    loading(text.replace('\n', "\r\n")).success().stdout(loading(text).success().stdout.clone());
}

#[test]
fn a_config_past_the_limits_is_turned_down() {
    loading("#".repeat(1 << 20)).success();
    loading("#".repeat((1 << 20) + 1)).code(2).stderr(contains("limit of 1 MiB"));
    loading(format!("a = {}", "[".repeat(500_000))).code(2).stderr(contains(".relx.toml:1"));
}

#[test]
fn another_file_and_another_folder_can_be_chosen() {
    let repo = Repo::new();
    repo.write("other.toml", "[version]\ninitial = '7.0.0'");
    repo.beside("elsewhere")
        .relx(&["-C", "../repo", "--config", "other.toml", "config"])
        .success()
        .stdout(contains("7.0.0"));
    repo.relx(&["--config", "absent.toml", "config"]).code(2).stderr(contains("absent.toml does not exist"));
    repo.relx(&["-C", "absent", "config"]).code(2).stderr(contains("cannot enter absent"));
}

#[test]
fn the_printed_config_accepts_the_same_types_in_a_pattern() {
    for (types, exit) in [("", 0), ("types = ['feat']", 1)] {
        for flags in [&["config"][..], &["config", "--show-origin"]] {
            let folder = Repo::folder();
            folder.config(&format!("[commit]\npatterns = ['^(?<type>[a-z]+) - (?<subject>.+)']\n{types}"));
            folder.relx(&["lint", "-m", "ours - a"]).code(exit);
            folder.config(&folder.relx(flags).success().stdout);
            folder.relx(&["lint", "-m", "ours - a"]).code(exit);
        }
    }
}
